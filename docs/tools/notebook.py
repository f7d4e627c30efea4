"""Running a notebook of plain Python cells in this process, to store what each cell shows."""

import ast
import base64
import io
import json
from contextlib import redirect_stdout
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.text import Text

TUTORIAL = Path(__file__).parent.parent / "tutorial.ipynb"


def read_notebook(path: Path) -> dict:
    return json.loads(path.read_text("utf-8"))


def executed(path: Path) -> dict:
    """The notebook, with fresh outputs. They hold no date and no timing."""
    notebook, names = read_notebook(path), {"__name__": "notebook"}
    cells = (cell for cell in notebook["cells"] if cell["cell_type"] == "code")
    for count, cell in enumerate(cells, 1):
        printed, shown = _run("".join(cell["source"]), names)
        cell["execution_count"], cell["outputs"] = count, []
        if printed:
            cell["outputs"].append({"name": "stdout", "output_type": "stream", "text": printed})
        if shown is not None:
            result = {"data": _data(shown), "execution_count": count, "metadata": {}}
            cell["outputs"].append(result | {"output_type": "execute_result"})
    return notebook


def refresh_notebook(path: Path) -> None:
    path.write_text(json.dumps(executed(path), indent=1, ensure_ascii=False) + "\n", "utf-8")


def _run(source: str, names: dict) -> tuple[list[str], object]:
    """The lines that a cell prints, and the value of its last line if that is an expression."""
    code = ast.parse(source)
    last = code.body.pop().value if isinstance(code.body[-1], ast.Expr) else None
    with redirect_stdout(io.StringIO()) as printed:
        exec(compile(code, "cell", "exec"), names)
        shown = last and eval(compile(ast.Expression(last), "cell", "eval"), names)
    return printed.getvalue().splitlines(keepends=True), shown


def _data(shown: object) -> dict:
    """A figure's text is its titles and legends, so that a change shows without its pixels."""
    if not isinstance(shown, Figure):
        return {"text/plain": repr(shown).splitlines(keepends=True)}
    parts = [part for axes in shown.axes for part in (axes.title, axes.get_legend()) if part]
    words = (text.get_text() for part in parts for text in part.findobj(Text))
    picture = base64.b64encode(shown._repr_png_()).decode("ascii")
    return {"image/png": picture, "text/plain": ["; ".join(filter(None, words))]}
