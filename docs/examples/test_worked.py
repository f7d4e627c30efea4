"""A user's whole test suite, here for the worked solver and learner.

pytest docs/examples
"""

import float_learner
import float_solver
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from persuasion import evaluate, lemmas, model, repair, solve, strategies
from persuasion.conformance import Options, conformance_tests
from persuasion.numerics import Randomness
from persuasion.simulation import SimulatedWorld

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
seeded = settings(max_examples=25, derandomize=True, deadline=None)
seeds = st.integers(0, 2**32)

test_solver = conformance_tests(
    Options(quick=True), solve=float_solver.solve, evaluate=float_solver.evaluate
)
test_learner = conformance_tests(Options(quick=True), learn=float_learner.learn)


@seeded
@given(strategies.instances(exponent=1, having=["persuasion_helps"]))
def test_the_scheme_is_optimal(instance):
    value, scheme = float_solver.solve(*instance.arrays())
    best = solve(instance).value
    assert value == pytest.approx(best)
    assert evaluate(instance, repair(instance, scheme)).value == pytest.approx(best)


@seeded
@given(strategies.instances(exponent=1, having=["thin_cell"]), st.data())
def test_the_profile_is_right_away_from_ties(instance, data):
    mu = np.array(data.draw(strategies.posteriors(instance, margin=1e-6)), dtype=float)
    _, sender, receiver, private = instance.arrays()
    mine = float_solver.profile(mu, sender, receiver, private)
    assert mine == pytest.approx(model.profile(instance, mu))


@seeded
@given(strategies.learnable_instances(exponent=1, min_signals=3), st.data(), seeds)
def test_the_estimate_keeps_lemma_3(instance, data, seed):
    beliefs = strategies.posteriors(instance, interior=True, margin=1e-6)
    mu = np.array(data.draw(beliefs), dtype=float)
    world = SimulatedWorld(instance, horizon=10**18, randomness=Randomness(seed))
    asked = {"epsilon": 0.01, "delta": 1e-9}
    reply = float_learner.estimate_profile(world.observer(), instance.arrays().prior, mu, **asked)
    assert lemmas.lemma_3(instance, mu, reply["profile"], rounds=world.rounds, **asked)


@seeded
@given(strategies.learnable_instances(exponent=1, having=["near_parallel"]), seeds)
def test_the_search_keeps_lemma_4(instance, seed):
    prior, _, receiver, _ = instance.arrays()
    draws = np.random.default_rng(seed).random(instance.n)
    line = float_learner.construct_search_line(receiver, z_min=0.01, draws=draws)
    world = SimulatedWorld(instance, horizon=10**18, randomness=Randomness(seed))
    asked = {**line, "eta": 1e-7, "p_min": 0.05, "delta": 1e-9}
    reply = float_learner.find_crossings(world.observer(), prior, instance.m, **asked)
    assert lemmas.lemma_4(instance, **reply, z_min=0.01, queries=world.queries, **asked)
