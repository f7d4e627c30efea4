"""The fast path's hints. A broken one leaves answers exact but slow, so these tests count work."""

import pytest

from benchmarks.instances import KINDS, random_instance
from persuasion import solve
from persuasion.programs import generation, simplex


@pytest.mark.parametrize("kind", KINDS)
def test_floats_do_nearly_all_the_work_on_a_plain_instance(kind, monkeypatch):
    """A broken hint leaves the answer exact but slow. Count the exact work, rather than time it."""
    instance, programs, ticks = random_instance(7, 7, 1, kind), [], []
    expected = solve(instance, "corners").value
    monkeypatch.setattr(
        generation,
        "maximise_feasible",
        lambda *a, **k: programs.append(a) or simplex.maximise_feasible(*a, **k),
    )
    solution = solve(instance, progress=ticks.append)
    assert (solution.value, solution.method) == (expected, "generation")
    assert "pivoting exactly" not in ticks
    assert len(programs) <= 1 + instance.n
    assert len(solution.proof) <= 2**instance.m // 2
    assert len(ticks) <= 500


@pytest.mark.parametrize(
    ("size", "method"),
    [((3, 3), "corners"), ((3, 40), "corners"), ((6, 6), "generation"), ((30, 2), "generation")],
)
def test_the_default_method_follows_the_shape(size, method):
    assert solve(random_instance(*size, 0)).method == method
