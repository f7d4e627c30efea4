"""The exact solver of allocation programs, and the linear algebra under it."""

import random
from fractions import Fraction as F

import numpy as np
import pytest
from flint import fmpq

from persuasion._solver.lp import simplex
from persuasion._solver.lp.allocation import dual_simplex as allocation_simplex
from persuasion._solver.lp.allocation import from_guess as allocating
from persuasion._solver.lp.allocation.from_guess import allocate
from persuasion._solver.lp.allocation.program import AllocationBasis, AllocationProgram, Block
from persuasion._solver.lp.deadline import Deadline
from persuasion._solver.lp.float_batch import PENALTY, best_mixtures
from persuasion._solver.lp.program import LinearProgram, Row
from persuasion._solver.lp.square_system import SquareSystem
from persuasion.numerics.integer_arrays import integer_columns, to_floats, weighted_sum
from tests import oracle


def random_program(rng, n):
    """Its entries are small, so it has many ties. Some supplies are 0, and it may be infeasible."""

    def table(*shape):
        return np.array([rng.randint(-2, 2) for _ in range(np.prod(shape))], object).reshape(shape)

    blocks = [
        Block(table(n), table(rng.randint(0, 3), n), fmpq(rng.choice([0, 0, 0, 1, -1]), 3))
        for _ in range(rng.randint(1, 4))
    ]
    supplies = [fmpq(rng.randint(0, 4), rng.randint(1, 3)) for _ in range(n)]
    return AllocationProgram(supplies, table(n) + 3, blocks)


def random_guess(rng, program):
    n, count = len(program.supplies), len(program.blocks)
    rows = [(k, i) for k, block in enumerate(program.blocks) for i in range(len(block.rows))]
    return AllocationBasis(
        [rng.randrange(count) for _ in range(n)],
        [(rng.randrange(count), rng.randrange(n)) for _ in range(rng.randint(0, 4))],
        {row: fmpq(rng.randint(-1, 4), 3) for row in rows if rng.random() < 0.6},
    )


def written_out(program):
    """The same program, for the general simplex method."""
    n, count = len(program.supplies), len(program.blocks)
    costs = [x for b in program.blocks for x in map(fmpq, b.costs, program.denominators)]
    rows = [
        Row({k * n + j: fmpq(1) for k in range(count)}, supply, True)
        for j, supply in enumerate(program.supplies)
    ]
    for k, block in enumerate(program.blocks):
        for row in block.rows:
            rows.append(
                Row(dict(enumerate(map(fmpq, row, program.denominators), k * n)), block.bound)
            )
    return LinearProgram(costs, rows)


def assert_proved(program, optimum):
    """Both solutions are feasible, and have the same value."""
    n, whole = len(program.supplies), written_out(program)
    x = [shares.get(j, 0) for shares in optimum.shares for j in range(n)]
    rows = [(k, i) for k, block in enumerate(program.blocks) for i in range(len(block.rows))]
    y = [*optimum.prices, *(optimum.basis.multipliers.get(row, 0) for row in rows)]
    assert min(x + y[n:]) >= 0
    assert oracle.dot(x, whole.objective) == optimum.value
    assert oracle.dot(y, [row.bound for row in whole.rows]) == optimum.value
    for row in whole.rows:
        total = sum(a * x[j] for j, a in row.terms.items())
        assert total == row.bound or (total < row.bound and not row.is_equality)
    for j, cost in enumerate(whole.objective):
        assert oracle.dot(y, [row.terms.get(j, 0) for row in whole.rows]) >= cost


@pytest.mark.parametrize("route", ["plain", "perturbed", "Bland's rule"])
def test_any_guess_leads_to_the_optimum(route, monkeypatch):
    if route == "perturbed":
        monkeypatch.setattr(allocating, "_PIVOTS", ())
        monkeypatch.setattr(allocating, "_IDLE_PIVOTS", 0)
    if route == "Bland's rule":  # Every basis looks like one that has been seen.
        monkeypatch.setattr(allocation_simplex, "hash", lambda _: 0, raising=False)
    rng, feasible = random.Random(route), set()
    for _ in range(100):
        program = random_program(rng, rng.randint(1, 7))
        optimum = allocate(program, rng.choice([None, *[random_guess(rng, program)] * 3]))
        feasible.add(optimum is not None)
        if optimum is None:
            assert simplex.maximise(written_out(program)) is None
        else:
            assert_proved(program, optimum)
    assert feasible == {False, True}


def test_one_long_step_fills_a_knapsack():
    """Items 1 to 100 weigh what their numbers say, and the first 10 and half the 11th fit."""
    ones, ticks = np.ones(100, object), []
    bag = Block(ones, np.arange(100, 0, -1).astype(object)[None], fmpq(121, 2))
    program = AllocationProgram(
        [fmpq(1)] * 100, ones, [Block(0 * ones, np.empty((0, 100), object)), bag]
    )
    optimum = allocate(program, deadline=Deadline(progress=ticks.append))
    assert (optimum.value, len(ticks)) == (fmpq(21, 2), 1)


@pytest.mark.parametrize(("size", "density"), [(0, 1), (5, 1), (40, 0.03), (40, 0.3), (120, 0.01)])
def test_a_square_system_is_solved_both_ways_and_a_singular_one_refused(size, density):
    rng = random.Random(size)
    rows = [
        {j: fmpq(rng.randint(-3, 3)) for j in range(size) if rng.random() < density}
        | {i: fmpq(200)}
        for i in rng.sample(range(size), size)
    ]
    right = [fmpq(rng.randint(-9, 9), 7) for _ in rows]
    system = SquareSystem(rows, Deadline())
    x, y = system.solve(right), system.solve_transposed(right)
    assert [sum(a * x[j] for j, a in row.items()) for row in rows] == right
    assert [oracle.dot(y, [row.get(j, 0) for row in rows]) for j in range(size)] == right
    if size:
        with pytest.raises(ZeroDivisionError):
            SquareSystem([rows[-1], *rows[1:]], Deadline()).solve(right)


def test_a_batch_of_float_programs_has_no_duality_gap():
    rng = np.random.default_rng(0)
    costs, rows = rng.normal(size=(200, 6)), rng.normal(size=(200, 5, 6))
    x, multipliers = best_mixtures(costs, rows, Deadline())
    broken = np.einsum("bij,bj->bi", rows, x).max(axis=1).clip(0)
    assert 0 < (broken > 1e-6).sum() < 200
    assert x.sum(axis=1) == pytest.approx(1)
    bounds = (costs - np.einsum("bi,bij->bj", multipliers, rows)).max(axis=1)
    assert bounds == pytest.approx((costs * x).sum(axis=1) - PENALTY * broken, abs=1e-6)


@pytest.mark.parametrize("scale", [F(1, 10**400), 1, 10**400])
def test_integer_tables_hold_the_rationals_that_they_were_made_from(scale):
    columns = [(F(j, j + 1) * scale, F(-1, 3) * scale) for j in range(100)]
    table, denominators = integer_columns(columns)
    tops, bottom = weighted_sum(table, {j: fmpq(1, d) for j, d in enumerate(denominators)})
    assert [F(int(top), int(bottom)) for top in tops] == list(map(sum, zip(*columns, strict=True)))
    floats, unit = to_floats(table, denominators)
    assert 1 / 4 < floats.max() < 2
    assert floats[0, 99] == float(columns[99][0] / F(int(unit.p), int(unit.q)))
