"""A Sphinx extension that applies notation.py to every page."""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

from .notation import BREAKS, errata_mentions, scripts, split_formula, split_name

ERRATA = "specs/errata"

_CODE = (
    nodes.literal,
    nodes.FixedTextElement,
    nodes.math,
    addnodes.desc_signature,
    addnodes.literal_strong,
    addnodes.literal_emphasis,
)
_NO_LINK = (nodes.reference, nodes.title, addnodes.pending_xref)


class Typeset(SphinxTransform):
    """Links the errata, sets sub- and superscripts, and lets a wide formula wrap."""

    default_priority = 800  # Before the titles are copied into the tables of contents.

    def apply(self) -> None:
        in_errata = self.env.docname == ERRATA
        if in_errata:
            self._number_errata()
        for block in list(self.document.findall(_is_plain_formula)):
            lines = (nodes.line("", line) for line in block.astext().splitlines())
            block.replace_self(nodes.line_block("", *lines, classes=["formula"]))
        for text in self._prose(but=_NO_LINK):
            pieces = errata_mentions(text.astext(), in_errata)
            text.parent.replace(text, [self._linked(*piece) for piece in pieces])
        for text in self._prose():
            text.parent.replace(text, _with_scripts(text.astext()))
        for block in list(self.document.findall(nodes.math_block)):
            formula = _breakable(block.astext(), BREAKS)
            block.replace_self(nodes.paragraph("", "", *formula, classes=["formula"]))

    def _prose(self, but: tuple[type, ...] = ()) -> list[nodes.Text]:
        return [x for x in self.document.findall(nodes.Text) if not _within(x, (*_CODE, *but))]

    def _linked(self, words: str, number: str | None) -> nodes.Node:
        if number is None:
            return nodes.Text(words)
        return nodes.reference("", words, refuri=_address(self.env.docname, number), internal=True)

    def _number_errata(self) -> None:
        """Give each erratum an anchor, and link the numbers that begin the rows of a table."""
        for title in self.document.findall(nodes.title):
            if number := re.match(r"(\d+)\. ", title.astext()):
                title.parent["ids"].append(f"erratum-{number[1]}")
        for row in self.document.findall(nodes.row):
            if (number := row[0].astext()).isdigit():
                row[0][:] = [nodes.paragraph("", "", self._linked(number, number))]


def _is_plain_formula(node: nodes.Node) -> bool:
    """An indented block with a sub- or superscript in it. Code is fenced, and names a language."""
    is_indented = isinstance(node, nodes.literal_block) and node.get("language") == "none"
    return is_indented and any(kind != "text" for kind, _ in scripts(node.astext()))


def _within(node: nodes.Node | None, kinds: tuple[type, ...]) -> bool:
    return node is not None and (isinstance(node, kinds) or _within(node.parent, kinds))


def _address(page: str, number: str) -> str:
    """If there is no such erratum, the check of the site's links says so."""
    return f"{'../' * page.count('/')}{ERRATA}.html#erratum-{number}"


def _with_scripts(text: str) -> list[nodes.Node]:
    raised = {"sub": nodes.subscript, "sup": nodes.superscript}
    return [
        nodes.Text(words) if kind == "text" else raised[kind]("", "", *_with_scripts(words))
        for kind, words in scripts(text)
    ]


def _breakable(tex: str, levels: tuple[tuple[str, ...], ...]) -> list[nodes.Node]:
    """Boxes within boxes, so that a line breaks between formulas before it breaks within one."""
    if not levels:
        return [nodes.math("", r"\displaystyle {}" + tex + " {}")]
    boxes = []
    for part in split_formula(tex, levels[0]):
        gap = re.match(r"\\q?quad\b", part)  # At the start of a line it would be an indent.
        if gap and boxes:
            boxes[-1]["classes"].append(gap[0][1:])
        inner = _breakable(part[gap.end() :] if gap else part, levels[1:])
        boxes.append(nodes.inline("", "", *inner, classes=["part"]))
    return boxes


def _finish_code(app: Sphinx, page: str, template: str, context: dict, tree: object) -> None:
    """On the page's HTML: say where code and formulas may break, and link errata in comments."""

    def name(match: re.Match) -> str:
        return "<wbr>".join(f'<span class="pre">{part}</span>' for part in split_name(match[1]))

    def command(match: re.Match) -> str:
        return re.sub(r"(?<=</span>)-[-\w]+", r'<span class="pre">\g<0></span>', match[0])

    def comment(match: re.Match) -> str:
        return "".join(
            f'<a href="{_address(page, number)}">{words}</a>' if number else words
            for words, number in errata_mentions(match[0])
        )

    for pattern, change in (
        (r'<span class="math [^>]*>[^<]*</span>[.,;:)]+', r'<span class="joined">\g<0></span>'),
        (r'<span class="gp">\$ .*', r'<span class="typed">\g<0></span>'),
        (r'<span class="pre">([^<]*)</span>', name),
        (r"(?<=<h1>)(persuasion\.[\w.]+)", name),
        (r'(?s)<div class="highlight-(sh|console) .*?</pre>', command),
        (r'<span class="c1">[^<]*', comment),
    ):
        context["body"] = re.sub(pattern, change, context.get("body", ""))


def _draw_formulas_as_pictures(app: Sphinx, config: object) -> None:
    """So that one which cannot be broken can shrink to fit."""
    app.config.mathjax_path = "mathjax/tex-svg.js"


def setup(app: Sphinx) -> None:
    app.add_transform(Typeset)
    app.connect("config-inited", _draw_formulas_as_pictures)
    app.connect("html-page-context", _finish_code)
