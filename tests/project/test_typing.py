"""Mistakes are type errors, right uses and the docs are not, and no signature is left loose."""

import ast
import os
import re
import runpy
import subprocess
import sys
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import pytest

from tests.project.test_docs import blocks
from tests.support import ROOT
from tests.surface import ENTRIES, EXPORTED

CASES = ROOT / "tests" / "typing_cases"
STUBS = runpy.run_path(str(ROOT / ".ci" / "stubs.py"))
SNIPPETS = [
    pytest.param(f"snippet_{i}", *block.values, id=block.id)
    for i, block in enumerate(blocks("python"))
]
ALGORITHMS = sorted((ROOT / "reference/persuasion/algorithms").glob("[!_]*.py"))


def swapped(path):
    """The code, with an accuracy and the δ after it changing places in each call; and how many."""
    tree, count = ast.parse(path.read_text("utf-8")), 0
    for args in (node.args for node in ast.walk(tree) if isinstance(node, ast.Call)):
        for i, (a, b) in enumerate(pairwise(map(ast.unparse, args))):
            if re.match(r"[\w.]*(epsilon|[pz]_min)", a) and re.match(r"[\w.]*delta", b):
                args[i : i + 2], count = [args[i + 1], args[i]], count + 1
                break
    return ast.unparse(tree), count


SWAPS = {path.stem: swap for path in ALGORITHMS if (swap := swapped(path))[1]}


@pytest.fixture(scope="module")
def errors(tmp_path_factory):
    """From one run of mypy: for each file's stem, the message on each line."""
    folder = tmp_path_factory.mktemp("typing")
    for snippet in SNIPPETS:
        name, code = snippet.values
        (folder / f"{name}.py").write_text(code, "utf-8")
    for name, (code, _) in SWAPS.items():
        (folder / f"swapped_{name}.py").write_text(code, "utf-8")
    run = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", *CASES.glob("*.py"), *folder.glob("*.py")],
        cwd=ROOT,
        env=os.environ | {"MYPYPATH": str(ROOT / "reference"), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert run.returncode == 1, run.stdout + run.stderr
    found = defaultdict(dict)
    for path, line, message in re.findall(r"^(.+?):(\d+): error: (.*)", run.stdout, re.M):
        found[Path(path).stem][int(line)] = message
    return found


def test_mypy_flags_each_mistake_and_nothing_else(errors):
    """This is one test so that parallel workers do not each run mypy."""
    lines = dict(enumerate((CASES / "mistakes.py").read_text("utf-8").splitlines(), 1))
    flagged = [lines[number] for number in sorted(errors["mistakes"])]
    assert flagged == [line for line in lines.values() if line.endswith("# wrong")]
    reasons = ("[arg-type]", "[list-item]", "[misc]")
    assert [text for text in errors["mistakes"].values() if not text.endswith(reasons)] == []
    assert errors["right_uses"] == {}
    assert len(SWAPS) >= 8
    assert {
        name: [text[-10:] for text in errors[f"swapped_{name}"].values()] for name in SWAPS
    } == {name: ["[arg-type]"] * count for name, (_, count) in SWAPS.items()}
    assert {x.id: errors[x.values[0]] for x in SNIPPETS if errors[x.values[0]]} == {}


@pytest.mark.parametrize("part", STUBS["PARTS"])
def test_each_stub_is_what_the_source_gives(part):
    """If not, run `python .ci/stubs.py`."""

    def statements(text):
        for node in ast.parse(text).body:
            if isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)
            else:
                yield " ".join(ast.unparse(node).split())  # Ruff indents the docstrings again.

    written = STUBS["path"](part).read_text("utf-8")
    assert sorted(statements(written)) == sorted(statements(STUBS["stub"](part)))


KINDS = {
    "PosteriorLike": "mu mu_minus mu_plus u v prior posterior queried",
    "ProfileLike": "estimate",
    "LikelihoodLike": "likelihood likelihoods r0 r1",
    "NormalLike": "normal",
    "PayoffLike": "prices",
    "SchemeLike": "scheme private_scheme",
    "UtilityLike": "sender_utility receiver_utility",
    "AccuracyLike": "epsilon epsilon_m epsilon_h eta eta_sep p_min z z_min gamma gamma_min rho",
    "FailureProbabilityLike": "delta",
}
KIND_OF = {name: kind for kind, names in KINDS.items() for name in names.split()}
ANY_VECTOR = {"entries", "other", "weights", "direction", "horizons", "s1", "s2"}
"""The parameters that take a vector of any kind."""
EXACT_ALREADY = {
    "World.commit",
    "Learner.observe",
    "SimulatedWorld.commit",
    "Vector.from_fractions",
}


def fault(entry, name, annotation):
    words = set(re.findall(r"\w+", annotation))
    if name in ("method", "simulator", "preset", "kind") and "str" in words:
        return "should be a Literal"
    if "Callable" in words or entry.name in EXACT_ALREADY:
        return None
    if entry.is_record and entry.name not in ("Overrides", "Options"):
        return None
    if name in KIND_OF and KIND_OF[name] not in words:
        return f"should take {KIND_OF[name]}"
    if words & {"Numbers", "Vector"} and name not in ANY_VECTOR:
        return "should say which kind of vector it takes"
    if words & {"int", "float", "Fraction", "Scheme", "Table"}:
        return "should take Whole, Number or a Like type"
    return None


def test_each_parameter_has_the_type_of_its_kind():
    assert [
        f"{entry.module}: {entry.name}({name}: {annotation}) {why}"
        for entry in ENTRIES
        for name, annotation in entry.takes.items()
        if (why := fault(entry, name, annotation))
    ] == []


def test_each_type_in_a_public_signature_is_public():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("reference/**/*.py"))
    ours = {x or y for x, y in re.findall(r"^class (\w+)|^(\w+): TypeAlias", source, re.M)}
    assert {
        f"{entry.module}.{word}"
        for entry in ENTRIES
        for word in re.findall(r"\w+", " ".join([*entry.takes.values(), entry.gives]))
        if word in ours - set(EXPORTED)
        and getattr(sys.modules[entry.module], word, Path) is not Path
    } == set()
