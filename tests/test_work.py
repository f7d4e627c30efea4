"""The fast path's hints. A broken one leaves answers exact but slow, so these tests count work."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import product
from math import comb, inf

import pytest

from benchmarks.instances import KINDS, random_instance
from persuasion import solve
from persuasion.lp import glpk, simplex
from persuasion.lp.deadline import Deadline
from persuasion.lp.program import Basis
from persuasion.model import pattern
from persuasion.numerics import Vector
from persuasion.numerics.rationals import to_fraction
from persuasion.programs import arrangement, column_generation, from_pyomo, models, solving
from persuasion.programs.float_pricing import FloatPricing, float_pricing
from persuasion.programs.master import CappedSignal, pattern_program


@pytest.mark.parametrize("kind", KINDS)
def test_floats_do_nearly_all_the_work_on_a_plain_instance(kind, monkeypatch):
    """A broken hint leaves the answer exact but slow. Count the exact work, rather than time it."""
    instance, programs, ticks = random_instance(7, 7, 1, kind), [], []
    expected = solve(instance, "corners").value
    monkeypatch.setattr(
        column_generation,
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


def test_the_rule_for_the_default_method():
    for n, m in product(range(1, 25), range(1, 40)):
        few = comb(m + n, n - 1) <= 250 + min(2**m / 8, m**3)
        assert solving._fastest(n, m) == ("corners" if few else "generation")


def test_glpk_solves_a_program_worked_out_by_hand():
    """Maximise 3x + 2y with x + y ≤ 4 and x ≤ 3y: x = 3 and y = 1, with duals 11/4 and 1/4."""
    with glpk.glpk() as solver:
        solver.add_row([], 4)
        solver.add_column(3, [(0, 1)])
        solver.add_column(2, [(0, 1)])
        solver.add_row([(0, 1), (1, -3)])
        assert solver.simplex(Deadline())
        assert (solver.value(), *solver.x(2), *solver.duals([0, 1])) == pytest.approx(
            (11, 3, 1, 2.75, 0.25)
        )
        assert solver.basis() == Basis(frozenset([0, 1]), frozenset([0, 1]))
        solver.enforce(1, False)
        assert solver.simplex(Deadline())
        assert solver.x(2) == pytest.approx([4, 0])
        solver.enforce(1, True)
        solver.set_costs([1, -9])
        assert solver.simplex(Deadline())
        assert solver.x(2) == pytest.approx([0, 0])
        solver.add_row([(0, 1)], 5, is_equality=True)
        assert not solver.simplex(Deadline())


def test_glpk_is_silent_and_goes_on_after_each_slice_of_iterations(monkeypatch, capfd):
    monkeypatch.setattr(glpk, "_SLICE", 1)
    program, ticks = (
        pattern_program(random_instance(4, 2, 0)).restricted(product((0, 1), repeat=2)),
        [],
    )
    basis = glpk.propose_basis(program, Deadline(progress=ticks.append))
    assert set(ticks) == {"running GLPK"}
    assert simplex.maximise(program, basis).basis == basis
    assert solve(random_instance(2, 2, 0), "milp").certified
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("seconds", "milliseconds"), [(2.5, 2500), (-1, 1), (inf, 2**31 - 1)])
def test_glpks_search_is_given_the_time_that_is_left(seconds, milliseconds, monkeypatch):
    seen = []
    monkeypatch.setattr(Deadline, "seconds_left", lambda _: seconds)
    monkeypatch.setattr(
        glpk.glp,
        "glp_intopt",
        lambda _, options: seen.append(options.tm_lim) or glpk.glp.GLP_ETMLIM,
    )
    assert from_pyomo.propose_binaries(models.milp_model(random_instance(2, 2, 0)), Deadline()) == (
        [],
        False,
    )
    assert seen == [milliseconds]


def scaled(seed, capped):
    """A pattern program far from unit scale, with or without a capped signal."""
    program = pattern_program(random_instance(5, 4, seed))
    gains = tuple(gain * 10**30 for gain in program.gains)
    constraints = tuple((a / 10**20, b * 10**20) for a, b in program.constraints)
    program = replace(program, gains=gains, constraints=constraints)
    return (
        replace(program, capped=CappedSignal(program.best_gain(()), F(1, 4))) if capped else program
    )


@pytest.mark.parametrize("capped", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_float_basis_is_optimal_and_its_multipliers_close_the_loose_branches(seed, capped):
    program, ticks = scaled(seed, capped), []
    best = column_generation.solve_over(program, list(product((0, 1), repeat=4)))
    seeds = [pattern(random_instance(5, 4, seed), program.prior)]
    with float_pricing(program, Deadline(progress=ticks.append)) as pricing:
        pricing.add(seeds)
        nodes = pricing.generate()
        patterns, basis = pricing.basis(keep=seeds)
        optimum = simplex.maximise(program.restricted(patterns), basis)
        assert (optimum.basis, to_fraction(optimum.value)) == (basis, best.value)
        assert seeds[0] in patterns
        assert sum(F(1, 2 ** len(node.path)) for node in nodes) == 1
        assert ticks[0] == "pricing, with 1 patterns"
        raised = program.split(patterns, optimum).prices + Vector.ones(5) * 10**22
        for node in nodes:
            surplus = program.best_gain(node.path) - raised
            for multipliers in (node.multipliers, pricing.multipliers(node.path, surplus)):
                assert column_generation._closes(program, node.path, surplus, multipliers)
        assert pricing.multipliers((), Vector.ones(5) * 10**400) is None


def test_where_glpk_fails_on_a_branch_the_exact_step_takes_over(monkeypatch):
    instance = random_instance(4, 4, 0)
    expected, real = solve(instance, "corners").value, FloatPricing._solve
    monkeypatch.setattr(
        FloatPricing,
        "_solve",
        lambda self, path, surplus: len(path) != 2 and real(self, path, surplus),
    )
    assert solve(instance, "generation").value == expected


def test_most_empty_cells_are_ruled_out_without_a_program(monkeypatch):
    programs = []
    monkeypatch.setattr(
        arrangement,
        "maximise_feasible",
        lambda x: programs.append(x) or simplex.maximise_feasible(x),
    )
    found = arrangement.cells(random_instance(2, 40, 0, "floats"))
    assert len(found) == 41
    assert len(programs) < 600  # One for each cell at each level would be over 800.
