"""The docstrings, from which the API reference is made, agree with the code."""

import doctest
import importlib
import inspect
import re

import pytest

from docs.tools.surface import public_modules
from tests.support import ROOT

FUNCTIONS = {
    f"{thing.__module__}.{name}": thing
    for module in public_modules()
    for name in module.__all__
    if inspect.isroutine(thing := getattr(module, name))
}
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT / "reference").with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.glob("reference/persuasion/**/*.py"))
    if ">>> " in path.read_text("utf-8")
]


def test_every_public_function_has_a_docstring():
    assert [name for name, f in FUNCTIONS.items() if not f.__doc__] == []


def test_a_docstring_that_lists_parameters_lists_those_of_the_signature():
    listed = {
        name: re.findall(r"^    \**(\w+):", section[1], re.M)
        for name, f in FUNCTIONS.items()
        if (section := re.search(r"^Args:\n((?:    .*\n?)+)", inspect.getdoc(f) or "", re.M))
    }
    assert listed
    assert listed == {name: list(inspect.signature(FUNCTIONS[name]).parameters) for name in listed}


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_in_the_docstrings_run(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testmod(importlib.import_module(module), optionflags=doctest.ELLIPSIS)
    assert (failed, tried > 0) == (0, True)
