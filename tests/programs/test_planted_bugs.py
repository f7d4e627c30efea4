"""A bug in the machinery may cost a certificate. It never gives a wrong one, or a clean audit.

Each bug is a change to the text of one function. It must be seen to *matter*: with the kernel
switched off, it gives some wrong answer.
"""

import inspect
import textwrap
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from pkgutil import resolve_name

import pytest

from benchmarks.instances import random_instance
from persuasion import CertificateError, Overrides, audit, kernel, load_example, solve
from persuasion._solver import signaling, signaling_bound
from persuasion.algorithms import LearnedSignal, signaling_problem
from persuasion.simulation import knowledge
from tests import oracle
from tests.support import game

INSTANCES = [
    load_example("marketplace"),
    load_example("adviser"),
    game([2, -1], [[0.1, 0.2, 0.7], [0.2, 0.4, 0.4]], sender=[[0.25, 0], [1, 0.75]]),
    random_instance(3, 4, 1),
    random_instance(3, 4, 4, "eager"),
]
IN_SOLVE = [
    ("_solver.integer_payoffs:integer_payoffs", "products[:, :k], products[:, k:]", "products[:, :k], products[::-1, k:]"),
    ("_solver.integer_payoffs:integer_payoffs", "products[:, :k], products[:, k:]", "products[:, :k] + products[:, k:], products[:, k:]"),
    ("_solver.integer_payoffs:integer_payoffs", "of_utilities * of_likelihoods", "2 * of_utilities * of_likelihoods"),
    ("_solver.integer_payoffs:Valuer.value_of_products", "products[-1]", "products[-1] + 1"),
    ("model.receiver:choices", "zip(receiver[a],", "zip(sender[a],"),
    ("_solver.corners:corners", "len(normals) + 1) + 1", "len(normals) + 1)"),
    ("_solver.corners:corners", "combinations(signal, 2))", "combinations(signal, 2)); next(pairs)"),
    ("_solver.corners:_kernel", "return b, -a", "return a, -b"),
    ("model.geometry:first_alike", "islice((theta for theta, row in enumerate(rows) if row[r]), _SAMPLE))", "[0]); rows = rows[:1]"),
    ("model.geometry:distinct_signals", "groups.setdefault(first, [])", "groups.setdefault(first // 2, [])"),
    ("model.schemes:from_sparse_joints", "to_fraction(x / mass)", "to_fraction(x)"),
    ("model.schemes:from_sparse_joints", "return tuple(rows)", "return tuple(rows[::-1])"),
    ("numerics.integer_arrays:integer_columns", "top * (denominator // bottom)", "top"),
    ("numerics.rationals:to_fraction", "Fraction(int(x.p), int(x.q))", "Fraction(int(x.p), int(x.q)).limit_denominator(999)"),
    ("_solver.master:PatternProgram.payoff_bound", "in path:", "in path[:-1]:"),
    ("_solver.master:PatternProgram.incentive_rows", "others - (receiver[action]", "others - (2 * receiver[action]"),
    ("_solver.master:PatternProgram.split", "to_fraction(optimum.value)", "to_fraction(optimum.value) + Fraction(1, 10**30)"),
    ("_solver.column_generation:generate", "if not found.better:", "if True:", "_solver.float_pricing:FloatPricing.generate", "self.add(found)", "break"),
    ("_solver.column_generation:few_patterns", "repeat=program.m))", "repeat=program.m))[::2]"),
    ("_solver.optimal_splits:solve_by_corners", "optimum.value - lift", "optimum.value"),
    ("_solver.lp.simplex:maximise_from_origin", "lines[-1][j].p < 0]", "lines[-1][j] * 20 < -1]"),
    ("_solver.lp.allocation.dual_simplex:DualSimplex.dual_value", "bottom * self.denominator", "bottom"),
]  # fmt: skip
IN_F1 = [
    ("_solver.signaling:_pattern_program", "denominators), problem.margin", "denominators), 3 * problem.margin"),
    ("_solver.signaling:_pattern_program", "denominators), problem.margin", "denominators), 0 * problem.margin"),
    ("_solver.signaling:_pattern_program", "np.stack([zeros, table[m:-1]], 1)", "np.stack([zeros, table[m:-1][::-1]], 1)"),
    ("_solver.signaling:_search", "payoff_bound(path), problem.cap)", "payoff_bound(path), problem.cap / 2)"),
    ("_solver.signaling:_search", "payoff_bound(path), problem.cap)", "payoff_bound(path), problem.cap * 2)"),
    ("_solver.signaling:_search", "for action in Action]", "for action in [Action.A0]]"),
    ("_solver.signaling:_search", "-least.value > problem.cap", "True"),
    ("_solver.signaling:_undecided", ".any(axis=1).all():", ".any(axis=1).all() and False:"),
    ("_solver.signaling:_search", "joints, best.capped)", "[best.capped, *joints[1:]], joints[0])"),
    ("_solver.master:PatternProgram.restricted", "denominators[None]", "2 * denominators[None]"),
    ("_solver.master:PatternProgram.incentive_rows", "- self.margins)", "- 3 * self.margins)"),
    ("model.estimate:SignalingProblem.gains", "(u[1] - u[0])", "u[1]"),
]  # fmt: skip


def plant(monkeypatch, name, right, wrong, *more):
    function = resolve_name(f"persuasion.{name}")
    function = inspect.unwrap(getattr(function, "func", function))
    source, space = textwrap.dedent(inspect.getsource(function)), {}
    assert right in source, "the code has changed: move this bug with it"
    exec(source[source.index("def ") :].replace(right, wrong, 1), function.__globals__, space)
    monkeypatch.setattr(function, "__code__", space[function.__name__].__code__)
    if more:
        plant(monkeypatch, *more)


@cache
def optimum(i):
    solution = solve(INSTANCES[i])
    oracle.assert_optimal(INSTANCES[i], solution)
    return solution.value


def wrong_answers(optima):
    for instance, value in zip(INSTANCES, optima, strict=True):
        for method in ("corners", "generation"):
            try:
                found = solve(replace(instance), method, time_limit=2)
            except Exception:  # To fail is allowed.
                continue
            with suppress(AssertionError):  # The oracle refuses what is not a scheme.
                if not found.certified or found.value == value == oracle.scheme_value(
                    instance, found.scheme
                ):
                    continue
            yield method, found.value


@pytest.mark.parametrize("bug", IN_SOLVE, ids=lambda bug: bug[0])
def test_no_bug_in_solve_ends_in_a_wrong_certified_value(bug, monkeypatch):
    optima = list(map(optimum, range(len(INSTANCES))))
    plant(monkeypatch, *bug)
    assert list(wrong_answers(optima)) == []
    monkeypatch.setattr(kernel, "check", lambda _: None)
    monkeypatch.setattr("persuasion._solver.solving.preorder", lambda *_: [])
    assert next(wrong_answers(optima), None)


LEARNED = [
    game([1, -2], [[0.6, 0.4], [0.1, 0.9]], prior=[0.3, 0.7], sender=[[0.25, 0.25], [1, 0]]),
    game([1, -2], [[0.6, 0.4], [0.1, 0.9]], prior=[0.6, 0.4], sender=[[0.25, 1], [0.5, 0]]),
]
"""Each bug changes the optimum of at least one."""
COARSE = Overrides(
    delta="1e-6", z_min="1/2", p_min="1/10", epsilon_m="1/100", epsilon_h="1/1000", eta_sep=1
)


@pytest.mark.parametrize("instance", LEARNED)
def test_the_audit_is_clean_with_no_bug(instance):
    result = audit(instance, 10**15, overrides=COARSE)
    assert (result.passed, result.committed) == (True, True)


@pytest.mark.parametrize("bug", IN_F1, ids=lambda bug: bug[0])
def test_no_bug_in_the_solver_of_f1_ends_in_a_clean_audit(bug, monkeypatch):
    plant(monkeypatch, *bug)
    audits = (audit(instance, 10**15, overrides=COARSE) for instance in LEARNED)
    broken = (x.claim for result in audits for x in result.verdicts if not x)
    assert any(claim in ("Algorithm F1", "Good event") for claim in broken)


def estimate(normals, epsilon_h):
    known = knowledge(game([1, -1], prior=[0.7, 0.3], gamma_min="1/2"))
    signals = [LearnedSignal(normal, [0.5, 0.5]) for normal in normals]
    return signaling_problem(known, signals, [0, 0], [0, 0], epsilon_h)


def test_an_infeasible_program_has_no_optimum_and_a_bound_below_every_utility():
    """No posterior is 1/50 from a hyperplane whose normal has no entry that large."""
    blocked, free = estimate([[0.01, -0.01]], "1/100"), estimate([[0.6, -0.8]], "1/100")
    with pytest.raises(CertificateError, match="no feasible scheme"):
        signaling.proved_optimum(blocked)
    case = signaling_bound.Case({}, [F(-1), F(-1)], [0, [(0, 1, F(200))], [(0, 0, F(200))]])
    assert signaling_bound.upper_bound(blocked, [case]) < 0
    with pytest.raises(CertificateError, match="do not bound V"):
        signaling_bound.upper_bound(free, [case])


@pytest.mark.parametrize(
    "paths",
    [
        [],
        [{0: 0}],
        [{0: 0}, {0: 0}],
        [{0: 0}, {1: 1}],
        [{0: 0}, {0: 2}],
        [{2: 0}, {2: 1}],
        [{}, {}],
    ],
)
def test_the_cases_must_cover_each_pattern_of_the_spare_signal_once(paths):
    problem = estimate([[0.6, -0.8], [0.8, -0.6]], "1/100")
    cases = [signaling_bound.Case(path, [F(1), F(1)], [[]]) for path in ({0: 0}, {0: 1})]
    assert signaling_bound.upper_bound(problem, cases) == 1
    with pytest.raises(CertificateError, match="do not cover"):
        signaling_bound.upper_bound(problem, [replace(cases[0], spare_actions=x) for x in paths])
