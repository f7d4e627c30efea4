"""Whole runs with the paper's constants, judged by the oracle."""

import json
from dataclasses import replace
from fractions import Fraction as F

import pytest

from benchmarks.instances import random_instance
from persuasion import (
    AssumptionError,
    InputError,
    Overrides,
    learn,
    load_example,
    solve,
)
from persuasion.algorithms import ExplorationFailed, algorithm_1
from persuasion.model import distinct_signals
from persuasion.numerics.rationals import rational
from persuasion.simulation import Truth
from tests import formulas, oracle
from tests.support import game

SCHOOL = load_example("school-70")


def assert_learned(instance, run):
    p, truth = run.parameters, distinct_signals(instance)
    assert run.committed
    assert run.scheme_value == oracle.scheme_value(instance, run.scheme)
    assert 0 <= run.optimal_value - run.scheme_value <= p.rho
    for signal in run.signals:
        assert any(
            sum(abs(x - y) for x, y in zip(signal.likelihood, likelihood, strict=True))
            <= p.epsilon_m
            and sum((x - y) ** 2 for x, y in zip(signal.normal, formulas.unit(normal), strict=True))
            <= p.epsilon_h**2
            for likelihood, normal in zip(oracle.signals(truth), oracle.normals(truth), strict=True)
        )
    committed = (run.horizon - run.exploration_rounds) * (run.optimal_value - run.scheme_value)
    assert 0 <= run.regret - run.exploration_regret - committed < F(1, 10**29)
    assert sum(phase.rounds for phase in run.phases) == run.horizon
    assert sum(phase.queries for phase in run.phases) == run.queries


@pytest.mark.parametrize(
    ("n", "m", "exponent"),
    [(2, 3, 30), (3, 2, 40), (5, 2, 27), (2, 1, 1000)],
)
def test_random_instances_are_learned(n, m, exponent):
    run = learn(instance := random_instance(n, m, 0), 10**exponent, seed=1)
    assert len(run.signals) == m
    # The oracle proves V* from the solver's scheme and prices, at every vertex.
    oracle.assert_optimal(instance, replace(solve(instance), value=run.optimal_value))
    assert rational(run.to_json()["regret"]) == run.regret
    if exponent < 1000:
        assert_learned(instance, run)
    assert run.optimal_value - run.scheme_value <= run.parameters.rho


ODD = {
    "one signal": (game([1, -1, 2]), 1),
    "fully informed": (game([1, -1], [[1, 0], [0, 1]]), 0),
    "null and proportional": (game([1, -1], [[0, 0.1, 0.2, 0.7], [0, 0.3, 0.6, 0.1]]), 2),
    "very light": (game([1, -1], [[1 - F(1, 10**25), "1e-25"], [1 - F(2, 10**25), "2e-25"]]), 1),
    "very unbalanced": (game([2, -1], [[0.5, 0.5], [1 - F(1, 10**25), "1e-25"]]), 1),
    "concurrent": (game([1, 1, -1], [[0.1, 0.5, 0.4], [0.5, 0.3, 0.2], [0.3, 0.4, 0.3]]), 3),
    "hairline": (load_example("hairline"), 1),
    "always a0": (game([1, 2], [[0.3, 0.7], [0.6, 0.4]]), 0),
    "always a1": (game([-1, -2, -3]), 0),
    "one state": (game([1]), 0),
}


@pytest.mark.parametrize("name", ODD)
def test_odd_instances_are_learned(name):
    instance, detected = ODD[name]
    run = learn(instance, "1e30")
    assert len(run.signals) == detected
    assert run.optimal_value == oracle.concavify(instance)
    assert_learned(instance, run)
    assert run.regret == 0 or run.queries > 0
    assert "committed" in str(run)


def test_the_horizon_can_come_in_any_phase_or_just_after_the_last():
    fixed = Overrides(rho=1, delta="1e-9")
    first, second, third, _ = (
        phase.rounds for phase in learn(SCHOOL, "1e30", overrides=fixed).phases
    )
    ends = [first - 1, first, first + second, first + second + third - 1, first + second + third]
    stops = [learn(SCHOOL, T, overrides=fixed).stopped_in for T in ends]
    assert stops == ["Find-Crossings", "Learn-Signals", "Estimate r0, r1", "Estimate r0, r1", None]


def test_a_seed_fixes_the_run():
    first, again, other = (json.dumps(learn(SCHOOL, "1e9", seed).to_json()) for seed in (1, 1, 2))
    assert first == again != other


def test_departures_are_labelled():
    instance = game([1, 1, -1], [[0.3, 0.7], [0.6, 0.4], [0.5, 0.5]])
    run = learn(instance, "1e20", overrides=Overrides(rho=1, epsilon_h=1, eta_sep=1))
    assert "DEPARTURE" in str(run)
    assert run.to_json()["departures"] == ("rho", "epsilon_h", "eta_sep")
    assert "DEPARTURE" not in str(learn(instance, 5))


def test_a_failed_run_plays_on_with_no_information(monkeypatch):
    def fail(*_):
        raise ExplorationFailed("a test says so")

    monkeypatch.setattr(algorithm_1, "learn_signals", fail)
    run = learn(SCHOOL, T := 10**25)
    assert (run.committed, run.failure, run.phases[-1].name) == (
        False,
        "a test says so",
        "No information",
    )
    assert abs(run.phases[-1].regret - (T - run.exploration_rounds) * F(2, 7)) < F(1, 10**29)
    assert "gave up" in str(run)


def test_learn_refuses_what_the_paper_does_not_cover():
    named = replace(load_example("indifferent"), states=list("wxyz"))
    with pytest.raises(AssumptionError, match=r"Assumption 2 .* state 0 \('w'\)"):
        learn(named, 10)
    with pytest.raises(
        AssumptionError, match=r"gamma_min: .* the largest valid one is 0.707106781186547$"
    ):
        learn(game([1, -1], gamma_min=0.71), 10)
    with pytest.raises(AssumptionError, match=r"indifferent in state 2 "):
        learn(game([0, 1, 0], prior=[0, 0.5, 0.5]), 10)
    assert Truth(game([1] * 30)).known.n == 30
    with pytest.raises(InputError, match="limited to 30 states"):
        learn(random_instance(31, 1, 0), 10)
    assert learn(game([1, -1], gamma_min=0.5), 10).parameters.gamma_min == F(1, 2)
