"""`python .ci/stubs.py` writes the `__init__.pyi` of each package whose functions are `@checked`.

The source gives the exact type that a body sees. The stub gives the `…Like` type that a caller may
pass, as the door's own table has it. A test fails if a stub is out of date.
"""

import ast
import builtins
import inspect
import subprocess
import sys
import textwrap
from importlib import import_module
from pathlib import Path

from persuasion.model.arguments import reader_of

PACKAGE = Path(__file__).resolve().parent.parent / "reference" / "persuasion"
PARTS = ["algorithms", "lemmas", "model"]
HEADER = '"""What a caller may pass. .ci/stubs.py writes this file from the source."""\n'
OURS = ["numerics", "model.domain", "model.estimate", "model.instance", "simulation.truth"]
HOMES = ["collections.abc", "fractions", *(f"persuasion.{name}" for name in OURS)]
"""Where to look for a name in a signature, if the function's own module does not have it."""


def is_checked(thing):
    return inspect.isfunction(thing) and hasattr(thing, "__wrapped__")


def signature(function):
    """Its definition, with the caller's types, and with only its docstring for a body."""
    (node,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    for argument in [*node.args.args, *node.args.kwonlyargs]:
        reader = reader_of(function.__annotations__.get(argument.arg))
        if reader and reader.like:
            is_optional = ast.unparse(argument.annotation).endswith("| None")
            argument.annotation = ast.parse(reader.like + " | None" * is_optional).body[0].value
    unsaid = ast.Constant(...)
    node.args.defaults = [unsaid] * len(node.args.defaults)
    node.args.kw_defaults = [default and unsaid for default in node.args.kw_defaults]
    node.decorator_list = []
    node.body = node.body[:1] if ast.get_docstring(node) else [ast.Expr(unsaid)]
    return node


def imported_from(module):
    """The module that each name comes from, as this one imports or defines it."""
    body, homes = ast.parse(inspect.getsource(module)).body, {}
    for node in body:
        if isinstance(node, ast.ImportFrom):
            homes |= {alias.name: node.module for alias in node.names}
    return dict.fromkeys(vars(module), module.__name__) | homes


def stub(part):
    package = import_module(f"persuasion.{part}")
    exported, imports, definitions = imported_from(package), {}, []
    for name in package.__all__:
        thing = getattr(package, name)
        if is_checked(thing):
            node = signature(thing)
        elif inspect.isclass(thing) and is_checked(thing.__init__):
            methods = [x for key, x in vars(thing).items() if key in ("__init__", "__call__")]
            docstring = ast.Expr(ast.Constant(thing.__doc__))
            node = ast.ClassDef(name, [], [], [docstring, *map(signature, methods)], [])
        else:
            home = exported.get(name, package.__name__)
            imports[name] = thing.__module__ if home == package.__name__ else home
            continue
        definitions.append(ast.unparse(node))
        own = imported_from(sys.modules[thing.__module__])
        for word in {x.id for x in ast.walk(node) if isinstance(x, ast.Name)} - set(dir(builtins)):
            others = (home for home in HOMES if hasattr(import_module(home), word))
            imports.setdefault(word, own.get(word) or next(others))
    lines = [f"from {home} import {name}" for name, home in imports.items()]
    return "\n".join([HEADER, *lines, f"__all__ = {package.__all__}", *definitions])


def path(part):
    return PACKAGE / part / "__init__.pyi"


if __name__ == "__main__":
    for part in PARTS:
        path(part).write_text(stub(part), "utf-8")
        for job in (["check", "--fix", "--select", "I"], ["format"]):
            subprocess.run([sys.executable, "-m", "ruff", *job, "-q", path(part)], check=True)
