"""What the API reference is made from: each public function says what goes in and what comes out."""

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
IN_FULL = ["persuasion", "persuasion.conformance", "persuasion.plots", "persuasion.strategies"]
"""What a notebook or a test calls."""
CALLED = {name for module in IN_FULL for name in importlib.import_module(module).__all__}
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT / "reference").with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.glob("reference/persuasion/**/*.py"))
    if ">>> " in path.read_text("utf-8")
]
ENTRY_POINTS = ["solve", "evaluate", "repair", "learn", "audit", "regret_curve", "plot_instance"]


def faults(function):
    text, signature = inspect.getdoc(function) or "", inspect.signature(function)
    section = re.search(r"^Args:\n((?:    .*\n?)+)", text, re.M)
    named = re.findall(r"^    \**(\w+):", section[1], re.M) if section else []
    if named != list(signature.parameters):
        yield f"Args has {named}, for {list(signature.parameters)}"
    returns = signature.return_annotation not in (None, "None")
    if returns and not re.search(r"^(Returns|Yields):$", text, re.M):
        yield "no Returns"


def test_what_a_notebook_calls_documents_its_parameters_and_its_result():
    called = (f for f in FUNCTIONS.values() if f.__name__ in CALLED)
    assert {f.__name__: found for f in called if (found := list(faults(f)))} == {}


def test_every_public_function_has_a_docstring():
    assert [name for name, f in FUNCTIONS.items() if not f.__doc__] == []


def test_a_missing_parameter_or_result_is_noticed():
    def f(a, b) -> int:  # noqa: D417
        """Add.

        Args:
            a: Not b: that is left out.
        """

    assert list(faults(f)) == ["Args has ['a'], for ['a', 'b']", "no Returns"]


def test_each_entry_point_has_an_example():
    shown = {f.__name__ for f in FUNCTIONS.values() if ">>> " in (f.__doc__ or "")}
    assert set(ENTRY_POINTS) - shown == set()


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_in_the_docstrings_run(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testmod(importlib.import_module(module), optionflags=doctest.ELLIPSIS)
    assert (failed, tried > 0) == (0, True)
