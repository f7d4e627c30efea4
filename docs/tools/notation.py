"""Finding what the site should typeset, link or break, in text that also reads well as it is."""

import re
from collections.abc import Iterator
from itertools import pairwise

_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_SYMBOL = r"(?<![A-Za-z_])[A-Za-z]|[Α-ω∑]|(?<![\w.])(?:min|max|log)(?!_\w\w)"
_SCRIPT = re.compile(
    rf"(?:{_SYMBOL})[\u0300-\u036f*]*_(?P<sub>{_BRACED}|[^\W_]++(?!_|\.\w))"
    r"|(?:μ|\ba(?=[01]))(?P<bare>[01]|[−+](?!\())(?!\w)"
    rf"|(?<=\S)\^(?P<sup>{_BRACED}|\([^()]*\)|[-−]?(?:\d+\.\d+|[^\W_]+))"
)
_MENTION = r"\b(?:{})\s+\d+(?:(?:,\s+|,?\s+(?:and|or|to)\s+)\d+)*\b(?![.,]\d)"

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.S)
_OPENS = {"{", "(", "[", r"\{", r"\lceil", r"\lfloor", r"\left", r"\begin"}
_CLOSES = {"}", ")", "]", r"\}", r"\rceil", r"\rfloor", r"\right", r"\end"}
RELATIONS = (*"=≤≥<>≠≈", r"\le", r"\leq", r"\ge", r"\geq", r"\approx")
BREAKS = ((r"\quad", r"\qquad"), RELATIONS, ("+",), (r"\sum",))
"""What a displayed formula may break before, from the best place to the worst."""

_LONG_WORD = re.compile(r"\w{25}")


def scripts(text: str) -> Iterator[tuple[str, str]]:
    """The text in pieces, each marked "text", "sub" or "sup".

    A subscript follows a single letter, so μ_min has one and test_errata.py has none. The pages
    write μ0, μ−, μ+, a0 and a1 with no underscore.
    """
    done = 0
    for match in _SCRIPT.finditer(text):
        kind = match.lastgroup
        yield "text", text[done : match.start(kind) - (kind != "bare")]
        script = match[kind][1:-1] if match[kind][0] in "{(" else match[kind]
        yield "sup" if kind == "sup" else "sub", script.replace("-", "−")
        done = match.end()
    yield "text", text[done:]


def errata_mentions(text: str, in_errata: bool = False) -> Iterator[tuple[str, str | None]]:
    """The text in pieces, each with the number of the erratum that it names, if it names one."""
    done, words = 0, "erratum|errata" + "|entry|entries" * in_errata
    for mention in re.finditer(_MENTION.format(words), text, re.I):
        for piece in re.finditer(r"(?:^\w+\s+)?(\d+)", mention[0]):
            yield text[done : mention.start() + piece.start()], None
            yield piece[0], piece[1]
            done = mention.start() + piece.end()
    yield text[done:], None


def split_formula(tex: str, marks: tuple[str, ...]) -> list[str]:
    """A formula, cut before each of these marks that is outside all brackets."""
    cuts, depth, previous = [0], 0, ""
    for match in _TOKEN.finditer(tex):
        token = match[0]
        if previous not in (r"\left", r"\right"):  # Their bracket is already counted.
            depth += (token in _OPENS) - (token in _CLOSES)
        if depth < 0 or (depth == 0 and token in (r"\\", r"\tag")):
            return [tex]
        if depth == 0 and token in marks and previous not in ("^", "_", r"\not"):
            cuts.append(match.start())
        previous = token.strip() or previous
    return [tex[a:b] for a, b in pairwise([*cuts, len(tex)]) if tex[a:b].strip()]


def split_name(name: str) -> list[str]:
    """A name from the code, cut where a line may break: between its parts, never inside a word."""
    parts = re.split(r"(?<=\w\w[./(\[,])(?=[A-Za-z_])", name)
    return [
        piece
        for part in parts
        for piece in (re.split(r"(?<=\w_)(?=\w)", part) if _LONG_WORD.search(part) else [part])
    ]
