"""The package's shape: three circles of trust, a blind learner, strict types and a kept public surface."""

import ast
import importlib
import inspect
import json
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from persuasion.cli.parser import build_parsers
from tests.support import ROOT

PACKAGE = ROOT / "reference" / "persuasion"
PAPER = ["model", "algorithms", "lemmas", "programs", "strategies"]
GROUND = ["errors", "limits", "numerics"]
TOOLS = ["conformance", "sweeps", "comparing", "learners", "plots", "cli"]
MACHINERY = ["_io", "_solver", "_system", "simulation"]
PARTS = ["kernel", *PAPER, *GROUND, *TOOLS, *MACHINERY]
PUBLIC = [
    "",
    ".algorithms",
    ".comparing",
    ".conformance",
    ".learners",
    ".lemmas",
    ".model",
    ".numerics",
    ".plots",
    ".programs",
    ".programs.models",
    ".simulation",
    ".strategies",
    ".sweeps",
]


def imports(part):
    for path in [*PACKAGE.glob(f"{part}/**/*.py"), *PACKAGE.glob(f"{part}.py")]:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("persuasion"):
                yield from (f"{node.module}.{alias.name}".split(".") for alias in node.names)


def loaded_by(statement):
    """The modules that a fresh interpreter has after a statement, each with its file."""
    script = f"import json, sys; {statement}; print(json.dumps({{k: vars(m).get('__file__') for k, m in sys.modules.items()}}))"
    return json.loads(subprocess.check_output([sys.executable, "-c", script]))


def test_the_kernel_imports_nothing_of_ours():
    assert list(imports("kernel")) == []


@pytest.mark.parametrize("part", [*PAPER, *GROUND, *MACHINERY])
def test_only_a_tool_imports_a_tool(part):
    assert [name for name in imports(part) if name[1] in TOOLS] == []


def test_the_papers_algorithms_load_no_solver_and_little_else():
    modules = loaded_by("import persuasion.algorithms")
    ours = {name: file for name, file in modules.items() if name.startswith("persuasion") and file}
    assert {name.split(".")[1] for name in ours if "." in name} <= {"algorithms", "model", "_io", "_system", *GROUND}  # fmt: skip
    assert modules.keys().isdisjoint(["pyomo", "swiglpk"])
    assert sum(len(Path(file).read_bytes().splitlines()) for file in ours.values()) < 6000


def test_no_module_imports_itself_by_way_of_others():
    """An import inside a function is how the paper's code asks for a faster form, and may do so."""
    graph = {}
    for path in PACKAGE.rglob("*.py"):
        name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        body = ast.parse(path.read_text("utf-8")).body
        graph[name.removesuffix(".__init__")] = [x for x in body if isinstance(x, ast.ImportFrom)]

    def targets(node):
        for alias in node.names:
            yield full if (full := f"{node.module}.{alias.name}") in graph else node.module

    needs = {name: {x for node in nodes for x in targets(node)} for name, nodes in graph.items()}
    assert "persuasion.lemmas" in list(TopologicalSorter(needs).static_order())


@pytest.mark.parametrize(("old", "name"), [("auditing", "audit"), ("results", "Result")])
def test_a_module_that_listed_its_names_and_has_moved_still_answers(old, name):
    assert loaded_by(f"from persuasion.{old} import *; {name}")
    assert loaded_by(f"import persuasion.{old}; persuasion.{old}.{name}")


@pytest.mark.parametrize("part", ["algorithms", "learners"])
def test_the_learner_cannot_name_the_private_scheme(part):
    assert [name for name in imports(part) if name[-1] == "Instance" or "receiver" in name] == []


def test_only_the_race_imports_our_own_learner():
    users = {part for part in PARTS if any(name[1] == "learners" for name in imports(part))}
    assert users == {"learners", "comparing"}


def test_the_source_never_escapes_its_types():
    escapes = re.compile(r"type: *ignore|\bcast\(|import .*\bAny\b")
    assert [
        path.name for path in PACKAGE.rglob("*.py") if escapes.search(path.read_text("utf-8"))
    ] == []


def public_surface():
    """Each public name with its parameters, and each command's flags."""
    for suffix in PUBLIC:
        module = importlib.import_module("persuasion" + suffix)
        for name in module.__all__:
            thing = getattr(module, name)
            takes = inspect.isfunction(thing) or (
                hasattr(thing, "__dataclass_fields__") and inspect.isclass(thing)
            )
            parameters = inspect.signature(thing).parameters if takes else ()
            yield " ".join([f"{module.__name__}.{name}", *parameters]) + " "
    for command, parser in build_parsers()[1].items():
        yield from (
            f"persuade {command} {flag} "
            for flag in sorted(set(re.findall(r"--[a-z-]+", parser.format_usage())))
        )


def test_the_released_surface_is_kept_and_new_names_are_recorded():
    """Parameters may be appended. Record a new name by adding its line to public_api.txt."""
    recorded, current = (
        (ROOT / "tests" / "public_api.txt").read_text("utf-8").splitlines(),
        list(public_surface()),
    )
    assert [
        line for line in recorded if not any(now.startswith(line + " ") for now in current)
    ] == []
    assert len(recorded) == len(current)


def test_every_part_has_a_circle_and_few_are_in_sight():
    parts = {path.stem for path in PACKAGE.iterdir() if path.suffix == ".py" or (path / "__init__.py").exists()}  # fmt: skip
    assert parts - {"__init__", "__main__"} == set(PARTS)
    assert len([path for path in PACKAGE.iterdir() if not path.name.startswith("_")]) <= 18


def test_the_lp_engine_knows_nothing_of_persuasion():
    others = [name for name in imports("_solver/lp") if name[1:3] != ["_solver", "lp"]]
    assert {name[1] for name in others} <= {*GROUND, "_system"}


def test_the_kits_imports_follow_a_cases_way():
    steps = ["cases", "talking", "judging", "ops", "reporting"]
    for rank, step in enumerate(steps):
        used = {name[2] for name in imports(f"conformance/{step}") if name[1] == "conformance"}
        assert used.isdisjoint(steps[rank + 1 :]), step
