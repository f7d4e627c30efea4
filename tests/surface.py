"""Everything public that can be called, with its annotations as they are written in the source."""

import ast
import importlib
import inspect
import sys
from dataclasses import dataclass, is_dataclass
from enum import Enum
from functools import cache
from pathlib import Path

from tests.project.test_architecture import PACKAGE, PUBLIC

MODULES = [importlib.import_module("persuasion" + suffix) for suffix in PUBLIC]
EXPORTED = {name: getattr(module, name) for module in MODULES for name in module.__all__}


@dataclass(frozen=True)
class Entry:
    name: str
    """`function`, `Class` or `Class.method`."""
    module: str
    takes: dict
    """Each parameter's annotation."""
    gives: str
    is_record: bool = False
    """A dataclass that stores its fields as they come."""


@cache
def _definitions(module):
    tree = ast.parse(Path(sys.modules[module].__file__).read_text("utf-8"))
    return {node.name: node for node in tree.body if hasattr(node, "name")}


@cache
def _stubs():
    """What callers are told, where the source has the types that a body sees."""
    trees = (ast.parse(path.read_text("utf-8")) for path in PACKAGE.glob("*/__init__.pyi"))
    return {node.name: node for tree in trees for node in tree.body if hasattr(node, "name")}


def _text(annotation):
    return ast.unparse(annotation).replace("'", "")


def _function(name, module, node):
    given = [*node.args.posonlyargs, *node.args.args, *node.args.kwonlyargs]
    takes = {x.arg: _text(x.annotation) for x in given if x.annotation}
    return Entry(name, module, takes, _text(node.returns))


def _entries(name, thing):
    node = _stubs().get(name) or _definitions(thing.__module__).get(thing.__name__)
    if isinstance(node, ast.FunctionDef):
        yield _function(name, thing.__module__, node)
    if not isinstance(node, ast.ClassDef) or issubclass(thing, Enum):
        return
    methods = {x.name: x for x in node.body if isinstance(x, ast.FunctionDef)}
    if "__init__" in methods:
        yield _function(name, thing.__module__, methods["__init__"])
    elif is_dataclass(thing):
        takes = {
            x.target.id: _text(x.annotation) for x in node.body if isinstance(x, ast.AnnAssign)
        }
        yield Entry(name, thing.__module__, takes, "None", is_record=True)
    for method, definition in methods.items():
        if method == "__call__" or not method.startswith("_"):
            yield _function(f"{name}.{method}", thing.__module__, definition)


ENTRIES = [
    entry
    for name, thing in EXPORTED.items()
    if (inspect.isfunction(thing) or inspect.isclass(thing))
    and thing.__module__.startswith("persuasion")
    for entry in _entries(name, thing)
]
