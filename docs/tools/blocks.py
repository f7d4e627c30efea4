"""The generated blocks of a page. Each runs from one of these comments to `<!-- end -->`.

- `<!-- code e2 5-16 -->`: the code that bears those marks in Algorithm E2.
- `<!-- source persuasion.algorithms.bisect -->`: a function, without its docstring.
- `<!-- table phases -->`: the table that this function of tables.py makes.
"""

import re
from pathlib import Path

from . import excerpts, tables
from .running_example import running_example

_DOCS = Path(__file__).parent.parent
PAGES = [*sorted((_DOCS / "annotated").glob("*.md")), _DOCS / "pyomo.md"]

_BLOCK = re.compile(r"^<!-- (code|source|table) ([^\n]*) -->\n.*?^<!-- end -->", re.M | re.S)


def refreshed(text: str) -> str:
    return _BLOCK.sub(lambda m: f"<!-- {m[1]} {m[2]} -->\n{_body(m[1], m[2])}\n<!-- end -->", text)


def programs(text: str, language: str = "python") -> list[str]:
    """A page's blocks of code. One under `<!-- continued -->` is joined to the block before it."""
    found: list[str] = []
    for joined, code in re.findall(rf"(<!-- continued -->\n)?```{language}\n(.*?)```", text, re.S):
        found.append(found.pop() + code if joined else code)
    return found


def _body(kind: str, words: str) -> str:
    if kind == "table":
        return f"\n{tables.markdown(getattr(tables, words)(running_example()))}\n"
    code = excerpts.by_marks(*words.split()) if kind == "code" else excerpts.by_name(words)
    return f"```py\n{code}\n```"  # The tests run the blocks marked `python`; these are fragments.
