"""Running a notebook of plain Python cells in this process, for the tests and for the site."""

import ast
import io
import json
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class RunCell:
    kind: str
    source: str
    printed: str = ""
    shown: object = None
    """The value of the last line, if that is an expression."""


def run_notebook(path: Path) -> Iterator[RunCell]:
    namespace = {"__name__": "notebook"}
    for cell in json.loads(path.read_text("utf-8"))["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] != "code":
            yield RunCell(cell["cell_type"], source)
            continue
        code = ast.parse(source)
        last = code.body.pop().value if isinstance(code.body[-1], ast.Expr) else None
        with redirect_stdout(io.StringIO()) as printed:
            exec(compile(code, path.name, "exec"), namespace)
            shown = last and eval(compile(ast.Expression(last), path.name, "eval"), namespace)
        yield RunCell("code", source, printed.getvalue(), shown)
