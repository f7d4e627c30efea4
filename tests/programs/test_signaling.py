"""Compute-Signaling: the enumeration of Algorithm F1, its reduced forms, and brute force."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.instances import random_instance
from persuasion import InputError, algorithms, load_example, strategies
from persuasion._solver import column_generation, from_pyomo
from persuasion._solver.lp import glpk
from persuasion.algorithms import ExplorationFailed, LearnedSignal, algorithm_f1
from persuasion.model import Knowledge, normal
from persuasion.programs import models
from tests import formulas, oracle
from tests.support import examples, game

METHODS = ["generation", "patterns", "enumeration"]


def estimate(instance, gamma=1):
    """All signals but the last are detected. The last is shared between r^0 and r^1."""
    tables = {
        key: getattr(instance, key) for key in ("prior", "sender_utility", "receiver_utility")
    }
    signals = [
        LearnedSignal(list(normal(instance, r, 6)), list(instance.likelihoods[r]))
        for r in range(instance.m - 1)
    ]
    rest = instance.likelihoods[-1]
    return (
        Knowledge(**tables, m=instance.m, gamma_min=gamma),
        signals,
        list(rest / 4),
        list(rest / 2),
    )


def payoff(known, signals, r0, r1, y):
    u = known.sender_utility
    return [
        r0[i] * u[0][i]
        + r1[i] * u[1][i]
        + sum(s.likelihood[i] * u[a][i] for s, a in zip(signals, y, strict=True))
        for i in range(known.n)
    ]


def assert_feasible_and_attained(arguments, epsilon_h, result):
    known, signals, *_ = arguments
    assert all(sum(row) == 1 and min(row) >= 0 and len(row) == known.n + 1 for row in result.scheme)
    *joints, capped = (
        [p * x for p, x in zip(known.prior, c, strict=True)]
        for c in zip(*result.scheme, strict=True)
    )
    assert sum(capped) <= algorithms.spare_cap(known, epsilon_h)
    total = max(
        oracle.dot(capped, payoff(*arguments, y)) for y in product((0, 1), repeat=len(signals))
    )
    for x in joints:
        sides = [oracle.dot(signal.normal, x) for signal in signals]
        assert all(abs(side) >= 2 * epsilon_h * sum(x) for side in sides)
        total += oracle.dot(x, payoff(*arguments, [int(side < 0) for side in sides]))
    assert total == result.objective


def outcomes(instance, epsilon_h, methods):
    arguments, found = estimate(instance), set()
    for method in methods:
        try:
            result = algorithms.compute_signaling(*arguments, epsilon_h, method)
        except ExplorationFailed:
            found.add(None)
        else:
            assert_feasible_and_attained(arguments, epsilon_h, result)
            found.add(result.objective)
    return found


margins = st.sampled_from([F(1, 10**20), F(1, 1000), F(1, 100), F(1, 30)])


@examples(0.3)
@given(
    strategies.learnable_instances(max_states=2, max_signals=3)
    | strategies.learnable_instances(max_states=3, max_signals=2),
    margins,
)
def test_the_reduced_forms_equal_the_enumeration(instance, epsilon_h):
    assert len(outcomes(instance, epsilon_h, METHODS)) == 1


@examples(0.4)
@pytest.mark.filterwarnings("ignore::persuasion.TransposedWarning")
@given(strategies.learnable_instances(min_signals=3, max_signals=4, exponent=2), margins, st.data())
def test_generation_equals_the_pyomo_model(instance, epsilon_h, data):
    rows = st.lists(st.sampled_from([0, 0.5, 1]), min_size=instance.n, max_size=instance.n)
    instance = replace(instance, sender_utility=[data.draw(rows), data.draw(rows)])
    assert len(expected := outcomes(instance, epsilon_h, ["generation", "patterns"])) == 1
    with pytest.MonkeyPatch.context() as patch:  # So few patterns are otherwise listed, not priced.
        patch.setattr(column_generation, "_FEW_PATTERNS", 0)
        assert outcomes(instance, epsilon_h, ["generation"]) == expected


@examples(0.2)
@given(
    strategies.learnable_instances(max_states=3, min_signals=3, max_signals=3, exponent=2), margins
)
def test_generation_is_exact_even_if_glpk_never_succeeds(instance, epsilon_h):
    expected = outcomes(instance, epsilon_h, ["patterns"])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(column_generation, "_FEW_PATTERNS", 0)
        patch.setattr(glpk.Glpk, "simplex", lambda *_: False)
        assert outcomes(instance, epsilon_h, ["generation"]) == expected


@pytest.mark.parametrize("method", METHODS)
def test_the_optimum_worked_out_by_hand(method):
    """n̂ = (4/5, −3/5) and ε_h = 1/100, so a1 needs μ(0) ≤ 29/70. s^b takes its cap in state 0."""
    known = Knowledge(
        prior=[0.8, 0.2],
        sender_utility=[[0, 0], [1, 1]],
        receiver_utility=[[4, 0], [0, 3]],
        m=1,
        gamma_min=0.6,
    )
    result = algorithms.compute_signaling(
        known, [LearnedSignal([0.8, -0.6], [1, 1])], [0, 0], [0, 0], 0.01, method
    )
    cap = 4 * formulas.root(2) * F(1, 100) / (F(3, 5) * F(1, 5))
    assert cap <= algorithms.spare_cap(known, F(1, 100)) <= cap * (1 + F(1, 10**22))
    assert formulas.close(result.objective, F(1, 5) * F(70, 41) + cap)


@pytest.mark.parametrize("method", METHODS)
def test_when_no_scheme_keeps_the_margin_the_learner_fails(method):
    """The normal (1, −1)/100 leaves no posterior 2ε_h from its hyperplane."""
    known, *_ = estimate(game([1, -1]))
    with pytest.raises(
        ExplorationFailed, match=r"^no scheme keeps the margin from every estimated hyperplane$"
    ):
        algorithms.compute_signaling(
            known, [LearnedSignal([0.01, -0.01], [1, 1])], [0, 0], [0, 0], 0.01, method
        )


def test_the_enumeration_solves_one_lp_for_each_y(monkeypatch):
    seen, build = [], algorithm_f1.linear_program
    monkeypatch.setattr(
        algorithm_f1, "linear_program", lambda problem, y: seen.append(y) or build(problem, y)
    )
    algorithms.compute_signaling(*estimate(load_example("school-70")), 0.001, "enumeration")
    assert sorted(seen) == list(product([(0,), (1,)], repeat=3))


def test_the_enumeration_is_limited(monkeypatch):
    known, signals, r0, r1 = estimate(load_example("marketplace"))
    monkeypatch.setattr(algorithm_f1, "linear_program", lambda *_: 1)
    monkeypatch.setattr(from_pyomo, "best_of", lambda _, programs: sum(programs))
    assert algorithms.compute_signaling(known, signals * 2, r0, r1, 0.001, "enumeration") == 2**16
    with pytest.raises(InputError, match=r"^enumeration is past the limit of 65,536 LPs$"):
        algorithms.compute_signaling(known, signals * 3, r0, r1, 0.001, "enumeration")


def test_the_model_has_named_parts_and_a_float_form():
    problem = algorithms.signaling_problem(*estimate(load_example("marketplace")), 0.001)
    model = models.signaling_model(problem, [(0, 1), (1, 1), (0, 0)], as_floats=True)
    assert (len(model.margin), len(model.cap), len(model.phi)) == (4, 1, 9)
    with pytest.raises(TypeError):
        from_pyomo.solve_linear_model(model, 3)


@pytest.mark.parametrize(("n", "m", "seed"), [(4, 4, 0), (4, 4, 1), (3, 5, 3), (5, 3, 4)])
def test_a_large_cap_makes_the_one_pattern_of_the_capped_signal_matter(n, m, seed):
    instance = random_instance(n, m, seed)
    assert len(outcomes(instance, instance.mu_min / 10, ["generation", "patterns"])) == 1
