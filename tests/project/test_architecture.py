"""The package's shape: one-way imports, a blind learner, strict types and a kept public surface."""

import ast
import importlib
import inspect
import re

import pytest

from persuasion.cli.parser import build_parsers
from tests.support import ROOT

PACKAGE = ROOT / "reference" / "persuasion"
LAYERS = [
    ["errors", "kernel", "limits", "workers"],
    ["pickles"],
    ["numerics"],
    ["inputs"],
    ["lp", "model"],
    ["formats"],
    ["files"],
    ["results", "child"],
    ["programs", "learners"],
    ["algorithms"],
    ["simulation"],
    ["lemmas"],
    ["auditing"],
    ["generators", "sweeps"],
    ["conformance", "comparing", "strategies"],
    ["plots"],
    ["cli"],
]
RANK = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}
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


@pytest.mark.parametrize("part", RANK)
def test_imports_point_downwards(part):
    assert [name for name in imports(part) if name[1] != part and RANK[name[1]] >= RANK[part]] == []


@pytest.mark.parametrize("part", ["algorithms", "learners"])
def test_the_learner_cannot_name_the_private_scheme(part):
    assert [name for name in imports(part) if name[-1] == "Instance" or "receiver" in name] == []


def test_only_the_race_imports_our_own_learner():
    users = {part for part in RANK if any(name[1] == "learners" for name in imports(part))}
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
        (ROOT / "tests" / "public_api.txt").read_text().splitlines(),
        list(public_surface()),
    )
    assert [
        line for line in recorded if not any(now.startswith(line + " ") for now in current)
    ] == []
    assert len(recorded) == len(current)


def test_every_part_has_a_layer():
    parts = {path.stem for path in PACKAGE.iterdir() if path.suffix == ".py" or (path / "__init__.py").exists()}  # fmt: skip
    assert parts - {"__init__", "__main__"} == set(RANK)


def test_the_lp_engine_knows_nothing_of_persuasion():
    assert {name[1] for name in imports("lp")} <= {"lp", "numerics", "errors", "limits", "workers"}


def test_the_kits_imports_follow_a_cases_way():
    steps = ["cases", "talking", "judging", "ops", "reporting"]
    for rank, step in enumerate(steps):
        used = {name[2] for name in imports(f"conformance/{step}") if name[1] == "conformance"}
        assert used.isdisjoint(steps[rank + 1 :]), step
