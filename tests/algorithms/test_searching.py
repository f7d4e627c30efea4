"""Algorithms 2, B1 and D1: the exact sequence of queries, against a world with no noise."""

from collections import Counter
from fractions import Fraction as F

import pytest

from persuasion import AssumptionError, algorithms
from persuasion.algorithms import HorizonReached, Round
from persuasion.model import Action
from persuasion.numerics import Vector
from tests import formulas
from tests.queries import DELTA, P_MIN, SCHOOL, accuracies, firsts, uniform
from tests.support import ExactWorld, fits, game


def test_algorithm_2_counts_only_s1_and_stops_at_the_quota_or_the_horizon():
    script = [(0, 0, 1), (1, 1, 0), (0, 0, 0), (0, 0, 1), (1, 0, 0), (1, 0, 0), (0, 0, 0)]

    def run(t, T):
        rounds = (Round(theta, s, Action(a)) for theta, s, a in script)
        return algorithms.observe_rounds(lambda: next(rounds), 2, 2, t, T)

    assert run(1, 100) == (((1, 2), (2, 0)), 7)
    assert run(3, 5) == (((1, 1), (0, 0)), 6)


def test_algorithm_2_returns_the_share_of_a0_once_the_quota_is_met():
    world, N = ExactWorld(SCHOOL), formulas.samples(2, 1, 1)
    world.observe = lambda _: ((2, N - 2), (3 * N, N))
    assert algorithms.estimate_profile(world, [0.5, 0.5], 1, 1) == (F(2, N), F(3, 4))
    world.observe = lambda _: ((2, N - 3), (3 * N, N))
    with pytest.raises(
        HorizonReached, match=r"^the horizon came in the middle of Estimate-Profile$"
    ):
        algorithms.estimate_profile(world, [0.5, 0.5], 1, 1)


def test_algorithm_b1_from_given_draws():
    """n = 4 and κ = 2, so x_min = 1/8 and t_min = 1/320."""
    known = ExactWorld(game([1, -2, 2, -1])).known
    line = algorithms.construct_search_line(known, "1/10", iter([F(1, 3), F(1, 6)]).__next__)
    x0, x1, t = Vector(["3/8", 0, "5/8", 0]), Vector([0, "1/4", 0, "3/4"]), F(1, 320)
    assert (line.mu_minus, line.mu_plus) == (x0 + t * (x1 - x0), x1 + t * (x0 - x1))
    assert line.at(F(1, 4)) == (3 * line.mu_minus + line.mu_plus) / 4
    with pytest.raises(
        AssumptionError,
        match=r"^there is no search line: the receiver always takes the same action$",
    ):
        algorithms.construct_search_line(ExactWorld(game([1, 2])).known, 0.1, uniform())


def test_algorithm_b1_is_uniform():
    """On a triangle, a coordinate exceeds a share t of its range with probability (1 − t)²."""
    known, draw = ExactWorld(game([1, 1, 1, -1])).known, uniform()
    ends = (algorithms.construct_search_line(known, "1e-9", draw).mu_minus for _ in range(1000))
    fifths = Counter(int((mu[1] - F(1, 8)) * 8) for mu in ends)
    assert fits(fifths, {k: F((5 - k) ** 2 - (4 - k) ** 2, 25) for k in range(5)})


def test_algorithm_d1_queries_these_posteriors():
    """The jumps are at 3/10 and 7/10. The line's length is √2, so η = 1/5 needs 3 halvings."""
    world = ExactWorld(SCHOOL)
    pairs = algorithms.find_crossings(world, [0.1, 0.9], [0.9, 0.1], "1/5", P_MIN, DELTA)
    assert firsts(world) == [F(k, 10) for k in (1, 9, 5, 3, 7, 2, 6)]
    assert [(u[0], v[0]) for u, v in pairs] == [(F(2, 10), F(3, 10)), (F(6, 10), F(7, 10))]
    assert set(accuracies(world)) == {(P_MIN / 6, DELTA / (2 + 2 * 3))}


@pytest.mark.parametrize(("p_min", "found"), [(F(1, 2), 1), (F(1, 2) + F(1, 10**9), 0)])
@pytest.mark.parametrize("ends", [(0.01, 0.6), (0.4, 0.99), (0.499, 0.501)])
def test_algorithm_d1_follows_a_jump_of_exactly_half_p_min(p_min, found, ends):
    world = ExactWorld(game([1, -1], [["1/8", "7/8", 0], ["1/8", 0, "7/8"]]))
    mu_minus, mu_plus = ([F(str(x)), 1 - F(str(x))] for x in ends)
    assert len(algorithms.find_crossings(world, mu_minus, mu_plus, 0.01, p_min, DELTA)) == found
    assert found or len(world.queries) == 2


def test_algorithm_d1_stops_at_a_length_of_exactly_eta():
    world = ExactWorld(game([1, 1, -1, -1]))
    u, v = [0.3, 0.3, 0.2, 0.2], [0.2, 0.2, 0.3, 0.3]
    ((start, end),) = algorithms.find_crossings(world, u, v, 0.2, P_MIN, DELTA)
    assert (start, end, len(world.queries)) == (Vector(u), Vector(v), 2)
