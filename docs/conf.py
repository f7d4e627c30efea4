"""Sphinx's settings. Run docs/build_site.py, which gathers the pages first."""

import ast
import inspect
import re
import textwrap

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

project = html_title = "persuasion-reference"
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "tools.typesetting",
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
highlight_language = "python"

default_role = "code"
napoleon_use_ivar = True
napoleon_numpy_docstring = False
add_module_names = False
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
python_maximum_signature_line_length = 80
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_show_copyright = html_copy_source = False


def _plain_text(
    app: Sphinx, kind: str, name: str, thing: object, options: object, lines: list[str]
):
    """Docstrings write |Θ|, V* and μ_ for themselves, and not as reStructuredText."""
    in_example = False
    for i, line in enumerate(lines):
        in_example = line.lstrip().startswith(">>>") or (in_example and bool(line.strip()))
        if not in_example:
            line = re.sub(r"(`[^`]*`)|([|*]|_(?!\w))", lambda m: m[1] or f"\\{m[2]}", line)
            lines[i] = re.sub(r"(`[^`\s]+`)(?=\w)", r"\1\\ ", line)  # As in `Fraction`s.


def _no_types(app: Sphinx, kind: str, name: str, thing: object, options: object, lines: list[str]):
    """Napoleon takes what comes before a colon for a type, so give it an empty one."""
    if kind in ("attribute", "property") and lines and ":" in lines[0]:
        lines[0] = f": {lines[0]}"


def _as_written(app: Sphinx, kind: str, name: str, thing: object, *_: object):
    """A signature from the source, where `PosteriorLike` has not yet become a long union."""
    function = thing.__init__ if inspect.isclass(thing) else thing
    if kind in ("module", "attribute", "property") or not inspect.isfunction(function):
        return None
    try:
        (node,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    except OSError:  # It has no source, like the `__init__` of a dataclass.
        return None
    parameters = re.sub(r"^(self|cls)\b(, )?", "", ast.unparse(node.args))
    has_result = node.returns is not None and function is thing
    return f"({parameters})", ast.unparse(node.returns) if has_result else ""


def _link_names(app: Sphinx, page: nodes.document) -> None:
    """Make `persuasion.x.y` a link to the API reference, where it is there."""
    for code in list(page.findall(nodes.literal)):
        is_name = re.fullmatch(r"persuasion(\.\w+)*", code.astext())
        if is_name and not isinstance(code.parent, nodes.reference | addnodes.pending_xref):
            link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=code.astext())
            code.replace_self(link)
            link += code


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _plain_text, priority=400)  # Before Napoleon.
    app.connect("autodoc-process-docstring", _no_types, priority=400)
    app.connect("autodoc-process-signature", _as_written)
    app.connect("doctree-read", _link_names)
