"""The exact step: right from any starting basis, and with nothing to do from GLPK's."""

import random
from fractions import Fraction as F

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from persuasion._solver.lp import simplex
from persuasion._solver.lp.deadline import Deadline
from persuasion._solver.lp.program import Basis, LinearProgram, Row
from persuasion.numerics.rationals import to_flint, to_fraction
from tests import oracle
from tests.support import examples


def program(objective, rows):
    exact = [
        Row({j: to_flint(x) for j, x in enumerate(a) if x}, to_flint(b), equal)
        for a, b, equal in rows
    ]
    return LinearProgram([to_flint(c) for c in objective], exact)


@st.composite
def problems(draw):
    n = draw(st.integers(1, 4))
    vectors = st.lists(st.integers(-3, 3), min_size=n, max_size=n)
    rows = draw(
        st.lists(
            st.tuples(vectors, st.integers(-2, 3), st.sampled_from([False, False, True])),
            max_size=4,
        )
    )
    return draw(vectors), [*rows, ([1] * n, 5, False)]


def assert_proved(objective, rows, optimum):
    x, y = (
        [to_fraction(v.get(i, fmpq(0))) for i in range(k)]
        for v, k in ((optimum.x, len(objective)), (optimum.duals, len(rows)))
    )
    assert (
        oracle.dot(objective, x)
        == to_fraction(optimum.value)
        == oracle.dot(y, [b for _, b, _ in rows])
    )
    assert min(x) >= 0
    assert all(
        oracle.dot(a, x) == b or (not equal and oracle.dot(a, x) < b) for a, b, equal in rows
    )
    assert all(dual >= 0 or equal for dual, (_, _, equal) in zip(y, rows, strict=True))
    assert all(oracle.dot(y, [a[j] for a, _, _ in rows]) >= c for j, c in enumerate(objective))


@examples(2.5)
@given(problems(), st.data())
def test_any_starting_basis_leads_to_the_optimum(problem, data):
    objective, rows = problem
    size = data.draw(st.integers(0, min(len(objective), len(rows))))
    columns, tight = (data.draw(st.permutations(range(len(x))))[:size] for x in problem)
    expected = oracle.linear_program(objective, rows)
    for start in (Basis(frozenset(columns), frozenset(tight)), Basis(frozenset([0])), None):
        optimum = simplex.maximise(program(objective, rows), start)
        assert (optimum and to_fraction(optimum.value)) == expected
        if optimum:
            assert_proved(objective, rows, optimum)


def test_a_program_that_cycles_under_the_largest_coefficient_rule():
    """Chvátal's example, whose optimum is 1; and its dual, for the dual simplex method."""
    c, h = [10, -57, -9, -24], F(1, 2)
    rows = [
        ([h, -11 * h, -5 * h, 9], 0, False),
        ([h, -3 * h, -h, 1], 0, False),
        ([1, 0, 0, 0], 1, False),
    ]
    dual = [([-a[j] for a, _, _ in rows], -c[j], False) for j in range(4)]
    for objective, constraints, value in ((c, rows, 1), ([0, 0, -1], dual, -1)):
        ticks = iter(range(100))
        deadline = Deadline(progress=lambda _, ticks=ticks: next(ticks))
        assert simplex.maximise(program(objective, constraints), Basis(), deadline).value == value


@pytest.mark.parametrize("scale", [1, F(1, 10**400), 10**400])
def test_glpks_basis_needs_no_pivot_on_a_plain_program_at_any_scale(scale):
    rows = [([2, 1, 1], 4, False), ([1, 3, 0], 6, False), ([1, 1, 1], 3, True)]
    scaled = [([x * scale for x in a], b * scale, equal) for a, b, equal in rows]
    ticks = []
    optimum = simplex.maximise(
        program([3 * scale, 2 * scale, -scale], scaled), deadline=Deadline(progress=ticks.append)
    )
    assert to_fraction(optimum.value) == oracle.linear_program([3, 2, -1], rows) * scale
    assert ticks == []


def test_a_margin_that_glpk_cannot_see_decides_feasibility():
    tiny = F(1, 10**30)
    assert simplex.maximise(program([1], [([1], 1, False), ([-1], -1 - tiny, False)])) is None
    assert simplex.maximise(
        program([-1], [([1], 1, False), ([-1], tiny - 1, False)])
    ).value == to_flint(tiny - 1)


def test_programs_that_should_not_arise_are_errors():
    with pytest.raises(ArithmeticError, match=r"^the program is unbounded$"):
        simplex.maximise(program([1], [([-1], 0, False)]))
    with pytest.raises(ArithmeticError, match=r"^a program that was built to be feasible is not$"):
        simplex.maximise_feasible(program([1], [([1], -1, False)]))


@given(problems())
def test_the_dual_method_keeps_a_dual_feasible_basis_so(problem):
    """With no positive cost the slack basis is dual feasible, so feasibility is optimality."""
    objective, rows = (
        [-abs(c) - 1 for c in problem[0]],
        [(a, b - 1, False) for a, b, _ in problem[1]],
    )
    tableau = simplex._Tableau(program(objective, rows), Basis(), Deadline())
    reached = simplex._reach_feasibility(tableau, tableau.vertex())
    value = reached and sum(
        c * to_fraction(reached[1].get(j, fmpq(0))) for j, c in enumerate(objective)
    )
    assert value == oracle.linear_program(objective, rows)


@pytest.mark.parametrize("seed", range(8))
def test_the_dual_method_solves_a_covering_program_by_itself(seed):
    rng = random.Random(seed)
    objective = [-rng.randint(5, 9) for _ in range(4)]
    rows = [([-rng.randint(0, 9) for _ in range(4)], -rng.randint(5, 9), False) for _ in range(4)]
    tableau = simplex._Tableau(program(objective, rows), Basis(), Deadline())
    _, x = simplex._reach_feasibility(tableau, tableau.vertex())
    assert oracle.dot(
        objective, [to_fraction(x.get(j, fmpq(0))) for j in range(4)]
    ) == oracle.linear_program(objective, rows)


@pytest.mark.parametrize(
    "problem", [([1, 5], [([1, 1], 1, False)]), ([-1], [([-1], -1, False), ([-1], -5, False)])]
)
def test_the_largest_violation_goes_first(problem):
    """Taking the first violation instead would need two pivots."""
    ticks = []
    assert (
        abs(simplex.maximise(program(*problem), Basis(), Deadline(progress=ticks.append)).value)
        == 5
    )
    assert ticks == ["pivoting exactly"]
