"""An instance's way into the paper's form, and the way of the answers back out."""

import pickle
from fractions import Fraction as F

import pytest

from persuasion import AssumptionError, Instance, Overrides, audit, learn
from persuasion.simulation import Truth, knowledge
from persuasion.simulation import truth as truth_module
from tests import oracle
from tests.support import game

QUICK = Overrides(rho=1, delta="1e-6", z_min="1/2", epsilon_h="1e-3")
PLAIN = game([2, -1], [[0.7, 0.3], [0.2, 0.8]], prior=[0.8, 0.2], sender=[[0.5, 0], [1, 0.75]])
PADDED = game(
    [0, 2, 5, -1],
    [[0, 0, 0, 1], [0.7, 0.1, 0.2, 0], [0, 1, 0, 0], [0.2, "4/15", "8/15", 0]],
    prior=[0, 0.8, 0, 0.2],
    sender=[[-9, 0.5, 9, 0], [9, 1, -9, 0.75]],
)
"""PLAIN with two impossible states. Without them, one signal is null and two are proportional."""


def in_units(offset, scale):
    sender = [[offset + scale * x for x in row] for row in PLAIN.sender_utility]
    return game([2, -1], PLAIN.private_scheme, prior=PLAIN.prior, sender=sender)


def test_states_of_prior_0_are_left_out_and_keep_their_rows():
    run, plain = (learn(x, "1e20", overrides=QUICK) for x in (PADDED, PLAIN))
    assert run.scheme == ((1, 0, 0), plain.scheme[0], (1, 0, 0), plain.scheme[1])
    assert (run.regret, run.signals, run.instance) == (plain.regret, plain.signals, PADDED)
    assert run.scheme_value == oracle.scheme_value(PADDED, run.scheme)
    assert run.optimal_value == oracle.concavify(PLAIN)
    assert Truth(PADDED).instance.states == ("state 1", "state 3")


@pytest.mark.parametrize(("offset", "scale"), [(-300, 1000), (5, F(1, 3)), (0, 2), (-1, 1)])
def test_values_and_regret_are_in_the_users_units(offset, scale):
    instance = in_units(offset, scale)
    run, plain = (learn(x, "1e20", overrides=QUICK) for x in (instance, PLAIN))
    assert run.scheme == plain.scheme
    assert run.optimal_value == oracle.concavify(instance)
    assert run.scheme_value == oracle.scheme_value(instance, run.scheme)
    assert abs(run.regret - scale * plain.regret) < F(1, 10**24)


@pytest.mark.parametrize("offset", [0, F(1, 2)])
def test_a_utility_within_0_and_1_is_left_alone(offset):
    instance = in_units(offset, F(1, 2))
    truth = Truth(instance)
    assert (truth.offset, truth.scale) == (0, 1)
    assert truth.instance is instance


def test_a_constant_utility_outside_0_and_1_has_no_regret():
    run = learn(in_units(7, 0), 100)
    assert (run.optimal_value, run.regret) == (7, 0)


def test_knowledge_takes_an_instance_only_as_it_stands():
    with pytest.raises(AssumptionError, match="prior"):
        knowledge(game([1, -1, 1], prior=[0.5, 0.5, 0]))
    with pytest.raises(AssumptionError, match=r"in \[0, 1\]"):
        knowledge(in_units(0, 2))


@pytest.mark.parametrize("function", [learn, audit])
def test_more_than_two_actions_are_refused_with_the_reason(function):
    three = [[1, 0], [0, 1], [0.6, 0.6]]
    with pytest.raises(AssumptionError, match="two actions"):
        function(Instance(prior=[0.5, 0.5], sender_utility=three, receiver_utility=three), 10)


def test_a_gamma_between_the_rounded_one_and_the_true_one_is_allowed():
    assert Truth(game([1, -1], gamma_min="0.70710678118654752440084436")).known.m == 1


def test_a_pickled_truth_brings_its_work_along(monkeypatch):
    expected = learn(PADDED, 1000).regret
    truth = pickle.loads(pickle.dumps(Truth(PADDED).worked_out()))
    for name in ("solve", "largest_gamma", "distinct_signals"):
        monkeypatch.setattr(truth_module, name, None)
    assert learn(truth, 1000).regret == expected
