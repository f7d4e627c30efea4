"""Algorithm 1: its calls, and how it ends."""

from fractions import Fraction as F
from itertools import groupby
from unittest.mock import Mock

import pytest

from persuasion import InputError, Overrides, algorithms
from persuasion.algorithms import algorithm_1
from persuasion.algorithms.algorithm_1 import draws
from persuasion.numerics import Randomness
from tests import formulas
from tests.queries import LOOSE, MARKET, P_MIN, SCHOOL, accuracies, firsts, uniform
from tests.support import ExactWorld, NoisyWorld, game


@pytest.mark.parametrize(
    ("eta", "depth"), [(F(1, 2**12), 15), (F(141, 100 * 2**12), 14), (F(137, 100 * 2**12), 15)]
)
def test_algorithm_1_makes_these_calls(eta, depth, monkeypatch):
    """The line's length is 1.379, so it takes `depth` halvings to come down to η/4."""
    instance = game([1, -1], [["1/2", "1/2", 0], ["1/4", 0, "3/4"]], prior=["3/4", "1/4"])
    world, delta = ExactWorld(instance, horizon=70), F(1, 70 * 5)
    monkeypatch.setattr(
        algorithm_1, "compute_signaling", line_10 := Mock(wraps=algorithms.compute_signaling)
    )
    stages = list(algorithms.steps(world, Randomness(0), Overrides(**LOOSE, eta_sep=eta)))
    calls = [(key, len(list(group))) for key, group in groupby(accuracies(world))]
    assert calls == [
        ((P_MIN / 6, delta / (2 + 3 * depth)), 2 + depth),
        ((F(1, 26), delta / 4), 2),
        ((P_MIN / 48, delta / (2 * formulas.q_h(2, F(1, 10**4)))), 2 + 3 + 2 + 21),
        ((F(1, 13), delta), 2),
    ]
    assert firsts(world)[:2] == firsts(world)[:-3:-1] == [F(79, 80), F(1, 80)]
    found = stages[-1]
    assert (found.r0, found.r1, found.signals[0].likelihood) == (
        (F(1, 2), 0),
        (0, F(3, 4)),
        (F(1, 2), F(1, 4)),
    )
    assert [sum(x is not None for x in vars(stage).values()) for stage in stages] == [2, 3, 4, 6, 7]
    # r^0 and r^1 only add a constant to the objective, so the scheme cannot show a mix-up.
    assert line_10.call_args.args[2:4] == (found.r0, found.r1)
    expected = algorithms.compute_signaling(
        world.known, found.signals, found.r0, found.r1, F(1, 10**4)
    )
    assert world.commitments == [found.scheme] == [expected.scheme]


def test_algorithm_1_takes_its_draws_and_its_method_from_the_caller():
    world, loose = ExactWorld(MARKET), Overrides(**LOOSE, eta_sep="1e-4")
    found = algorithms.learn_to_persuade(world, uniform(5), loose)
    assert found.line == algorithms.construct_search_line(world.known, F(1, 10), uniform(5))
    with pytest.raises(InputError, match="unknown method"):
        algorithms.learn_to_persuade(ExactWorld(SCHOOL), Randomness(0), loose, "none")


@pytest.mark.parametrize(("eta", "finest"), [("1e-50", F(1, 10**50)), ("1e-4", F(1, 10**44))])
def test_the_learners_draws_are_finer_than_what_it_resolves(eta, finest):
    p = algorithms.assign_parameters(
        ExactWorld(SCHOOL).known, 10**40, Overrides(**LOOSE, eta_sep=eta)
    )
    assert 2**40 <= draws(Randomness(0), p)().denominator * finest <= 2**44


@pytest.mark.parametrize("d", [[1, 2], [-1, -2], [1]])
def test_algorithm_1_commits_at_once_if_the_action_is_constant(d):
    world = ExactWorld(game(d))
    found = algorithms.learn_to_persuade(world, Randomness(0))
    assert (world.queries, world.commitments) == ([], [found.scheme])
    assert (found.scheme, found.parameters.delta) == (((1,),) * len(d), F(1, 10**40))


def test_algorithm_1_ends_with_the_horizon():
    world = ExactWorld(SCHOOL)
    world.observe = lambda _: ((0, 0), (0, 0))
    found = algorithms.learn_to_persuade(world, Randomness(0))
    assert (found.crossings, found.scheme, found.failure, world.commitments) == (
        None,
        None,
        None,
        [],
    )


def test_algorithm_1_goes_on_when_find_crossings_runs_out_of_queries():
    """Q_cross is 32. Line 12 ends the loop after one query more, and r^0 and r^1 take two."""
    world = NoisyWorld(SCHOOL)
    found = algorithms.learn_to_persuade(
        world, Randomness(0), Overrides(**LOOSE, eta_sep=F(1, 2**12))
    )
    assert (found.failure, found.crossings, len(world.queries)) == (None, (), 35)
    assert world.commitments == [found.scheme]


def test_a_failure_is_reported_in_words_and_the_learner_then_says_nothing(monkeypatch):
    monkeypatch.setattr(algorithms.Side, "__call__", lambda *_: 1)
    world = ExactWorld(SCHOOL)
    found = algorithms.learn_to_persuade(world, Randomness(0), Overrides(**LOOSE))
    assert (world.commitments, found.scheme) == ([((1,), (1,))], None)
    assert found.failure == "both ends of a segment given to Bisect are on the same side"
