"""The fast path's hints. A broken one leaves answers exact but slow, so these tests count work."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest

from benchmarks.instances import KINDS, random_instance
from persuasion import solve
from persuasion._solver import arrangement, from_pyomo, pricing
from persuasion._solver.certificate import preorder
from persuasion._solver.float_pricing import FloatSearch, float_pricing
from persuasion._solver.integer_payoffs import Payoffs
from persuasion._solver.lp import float_batch, glpk, simplex
from persuasion._solver.lp.allocation.from_guess import allocate
from persuasion._solver.lp.deadline import Deadline
from persuasion._solver.lp.program import Basis
from persuasion._solver.master import CappedSignal
from persuasion._solver.optimal_splits import Problem
from persuasion._solver.pricing import Pricing
from persuasion.model import Action
from persuasion.numerics import Vector
from persuasion.programs import models


def counted(monkeypatch, module, name):
    """The list of calls that a function gets from now on."""
    calls, real = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *a, **k: calls.append(a) or real(*a, **k))
    return calls


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("n", "m", "k"), [(6, 7, 2), (4, 3, 4)])
def test_floats_do_nearly_all_the_work_on_a_plain_instance(n, m, k, kind, monkeypatch):
    instance, ticks = random_instance(n, m, 1, kind, k), []
    expected = solve(instance, "corners").value
    programs = counted(monkeypatch, pricing, "maximise_feasible")
    solution = solve(instance, progress=ticks.append)
    assert (solution.value, solution.method) == (expected, "generation")
    assert Counter(ticks)["pivoting exactly"] <= 2
    assert len(programs) <= n
    assert len(solution.proof) < k**m
    assert len(ticks) <= 500


@pytest.mark.parametrize(
    ("size", "method"),
    [((3, 3), "corners"), ((3, 40), "generation"), ((6, 6), "generation"), ((30, 2), "generation")],
)
def test_the_default_method_follows_the_shape(size, method):
    assert solve(random_instance(*size, 0)).method == method


def test_glpk_solves_a_program_worked_out_by_hand():
    """Maximise 3x + 2y with x + y ≤ 4 and x ≤ 3y: x = 3 and y = 1, with duals 11/4 and 1/4."""

    def set_matrix(*rows):
        i, j = np.nonzero(rows)
        solver.set_matrix(i, j, np.array(rows, float)[i, j])

    with glpk.glpk() as solver:
        solver.add_rows([4, 0])
        solver.add_columns([3, 2])
        set_matrix([1, 1], [1, -3])
        assert solver.simplex(Deadline())
        assert (*solver.x(), *solver.duals()) == pytest.approx((3, 1, 2.75, 0.25))
        assert solver.basis() == Basis(frozenset([0, 1]), frozenset([0, 1]))
        solver.add_rows([5], is_equality=True)
        set_matrix([1, 1], [1, -3], [1, 0])
        assert not solver.simplex(Deadline())


def test_glpk_is_silent_and_goes_on_after_each_slice_of_iterations(monkeypatch, capfd):
    monkeypatch.setattr(glpk, "_WORK", 0)
    model, ticks = models.pattern_model(random_instance(8, 3, 0)), []
    program = from_pyomo._extract(model, Deadline())
    basis = glpk.propose_basis(program, Deadline(progress=ticks.append))
    assert set(ticks) == {"running GLPK"}
    assert simplex.maximise(program, basis, Deadline(progress=ticks.append))
    assert "pivoting exactly" not in ticks
    assert solve(random_instance(2, 2, 0), "milp").certified
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("capped", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_float_basis_is_optimal_and_its_multipliers_close_the_loose_leaves(seed, capped):
    """The program is far from unit scale, so that every change of units is tested."""
    problem, ticks = Problem(random_instance(5, 4, seed)), []
    plain = problem.program.payoffs
    payoffs = Payoffs(plain.receiver, plain.sender * 10**430, plain.denominators * 10**20)
    program = replace(problem.program, payoffs=payoffs)
    if capped:
        program = replace(program, capped=CappedSignal(program.ideal, F(1, 4)))
    best = allocate(program.restricted([program.block(y) for y in product((0, 1), repeat=4)]))
    with float_pricing(program, Deadline()) as floats:
        floats.add([problem.silent_pattern])
        floats.generate()
        patterns, guess = floats.guess([problem.silent_pattern])
    restricted = program.restricted([program.block(y) for y in patterns])
    optimum = allocate(restricted, guess, Deadline(progress=ticks.append))
    assert (optimum.value, ticks) == (best.value, [])
    for row, estimate in guess.multipliers.items():
        assert abs(estimate - optimum.basis.multipliers[row]) <= (estimate + 10**430) / 10**6
    raised = Vector.from_flint(optimum.prices) + Vector.ones(5) * 10**403
    safe, doubtful = floats.search.exact_leaves(floats.search.rounded_prices(raised))
    assert len(preorder(safe, 2)) == 2 * len(safe) - 1
    assert not doubtful
    assert all(map(Pricing(program, raised, Deadline()).closes, safe))


def test_most_empty_cells_are_ruled_out_without_a_program(monkeypatch):
    programs = counted(monkeypatch, arrangement, "maximise_feasible")
    found = arrangement.cells(random_instance(2, 40, 0, "floats"))
    assert len(found) == 41
    assert len(programs) < 600  # One for each cell at each level would be over 800.


def test_a_child_never_inherits_the_duals_of_padding(monkeypatch):
    """Paths of two lengths are solved together, by an engine that gives each row of zeros a dual."""

    def careless(costs, rows, deadline):
        mixtures, duals = float_batch.best_mixtures(costs, rows, deadline)
        return mixtures, duals + ~rows.any(axis=2)

    monkeypatch.setattr("persuasion._solver.float_pricing.best_mixtures", careless)
    search = FloatSearch(Problem(random_instance(3, 3, 1)).program, Deadline())
    (root,) = search._leaves
    (root, _), *_ = search._solve([root, search._child(root, 0, Action.A0)], np.zeros(3))
    assert not search._child(root, 1, Action.A1).multipliers.any()
