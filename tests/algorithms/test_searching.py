"""Algorithms 2, B1 and D1: the exact sequence of queries, against a world with no noise."""

from collections import Counter
from fractions import Fraction as F
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from persuasion import AssumptionError, algorithms, strategies
from persuasion.algorithms import HorizonReached, Round
from persuasion.model import Action, profile, to_posteriors
from persuasion.numerics import Randomness, Vector
from tests import formulas, oracle
from tests.queries import DELTA, P_MIN, SCHOOL, accuracies, firsts, uniform
from tests.support import ExactWorld, fits, game


@given(strategies.instances(strict=True), st.data())
def test_algorithm_2_induces_exactly_mu_as_often_as_it_can(instance, data):
    mu = data.draw(strategies.posteriors(instance, interior=True))
    query = algorithms.build_query(instance, list(mu), 0.25, "1/7")
    s1 = to_posteriors(instance, query.scheme)[0]
    assert s1.posterior == mu == query.posterior
    assert s1.probability == min(p / x for p, x in zip(instance.prior, mu, strict=True))
    assert query.samples == formulas.samples(instance.n, F(1, 4), DELTA)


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


@given(strategies.learnable_instances(), st.integers(0, 99))
def test_the_profile_is_a_falling_staircase_whose_steps_are_the_likelihoods(instance, seed):
    line = algorithms.construct_search_line(
        ExactWorld(instance).known, "1e-30", Randomness(seed).uniforms(300)
    )
    ends = [
        (oracle.dot(a, line.mu_minus), oracle.dot(a, line.mu_plus))
        for a in oracle.normals(instance)
    ]
    jumps = {
        a / (a - b): r
        for (a, b), r in zip(ends, oracle.signals(instance), strict=True)
        if a > 0 > b
    }
    edges = [0, *sorted(jumps), 1]
    steps = [
        {tuple(profile(instance, line.at(a + (b - a) * F(k, 1000)))) for k in (1, 500, 999)}
        for a, b in pairwise(edges)
    ]
    assert all(len(step) == 1 for step in steps)
    for t, ((before,), (after,)) in zip(sorted(jumps), pairwise(steps), strict=True):
        assert tuple(x - y for x, y in zip(before, after, strict=True)) == jumps[t]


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
