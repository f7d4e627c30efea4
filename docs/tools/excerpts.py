"""Pieces of the source, chosen by their `# line k` marks or by name."""

import ast
import inspect
import pkgutil
import re
import textwrap

MARK = re.compile(r"# lines? (\d+)(?:-(\d+))?")


def algorithm_source(name: str) -> str:
    return inspect.getsource(pkgutil.resolve_name(f"persuasion.algorithms.algorithm_{name}"))


def by_marks(name: str, span: str) -> str:
    """The code of some lines of an algorithm, such as ("e2", "5-16"), function by function."""
    source, ends = algorithm_source(name), [int(k) for k in span.split("-")]
    lines = dict(enumerate(source.splitlines(), 1))
    marks = {row: MARK.search(line) for row, line in lines.items()}
    wanted = [
        row
        for row, mark in marks.items()
        if mark and ends[0] <= int(mark[1]) and int(mark[2] or mark[1]) <= ends[-1]
    ]
    pieces = {}
    for function in (node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)):
        if rows := [row for row in wanted if function.lineno <= row <= function.end_lineno]:
            shown = _widened(function, lines, min(rows), max(rows))
            pieces[function.name] = textwrap.dedent("\n".join(lines[row] for row in shown))
    if not pieces:
        raise LookupError(f"Algorithm {name} has no mark within lines {span}")
    first, *helpers = pieces
    return "\n\n".join([pieces[first], *(f"# In {x}:\n{pieces[x]}" for x in helpers)])


def _widened(function: ast.FunctionDef, lines: dict[int, str], first: int, last: int) -> range:
    """Whole statements, with the comments and the unmarked assignments just above them."""
    statements = {
        row: range(node.lineno, node.end_lineno + 1)
        for node in ast.walk(function)
        if isinstance(node, ast.Assign | ast.AnnAssign | ast.Return)
        for row in range(node.lineno, node.end_lineno + 1)
    }
    first, last = statements.get(first, [first])[0], statements.get(last, [last])[-1]
    while first - 1 in statements or lines[first - 1].lstrip().startswith("#"):
        above = statements.get(first - 1, [first - 1])
        if any(MARK.search(lines[row]) for row in above):
            break
        first = above[0]
    return range(first, last + 1)


def by_name(name: str) -> str:
    """A function or method, without its docstring."""
    source = textwrap.dedent(inspect.getsource(pkgutil.resolve_name(name)))
    (function,), lines = ast.parse(source).body, source.splitlines()
    if ast.get_docstring(function):
        del lines[function.body[0].lineno - 1 : function.body[0].end_lineno]
    return "\n".join(lines)
