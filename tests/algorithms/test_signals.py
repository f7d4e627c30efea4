"""Algorithms E1, E2 and 3: the exact sequence of queries, against a world with no noise."""

from fractions import Fraction as F
from itertools import groupby
from unittest.mock import Mock

import pytest

from persuasion import algorithms
from persuasion.algorithms import ExplorationFailed, algorithm_e2
from persuasion.numerics import Vector
from persuasion.numerics.randomness import tangent_basis
from tests import formulas, oracle
from tests.formulas import close
from tests.queries import DELTA, P_MIN, SCHOOL, accuracies, firsts, uniform
from tests.support import ExactWorld, game


def test_algorithm_e1_takes_the_absolute_difference_of_two_profiles():
    world = ExactWorld(SCHOOL)
    assert algorithms.estimate_likelihood(world, [0.4, 0.6], [0.2, 0.8], "1/9", DELTA) == (
        F(7, 10),
        F(3, 10),
    )
    assert firsts(world) == [F(2, 5), F(1, 5)]
    assert accuracies(world) == [(F(1, 18), DELTA / 2)] * 2


def test_side_is_nearness_in_l1_with_ties_to_plus_and_a_cache():
    world = ExactWorld(SCHOOL)
    world.answer = lambda mu: [mu[0], 0]
    side = algorithms.Side(world, [0.2, 0.8], [0.6, 0.4], P_MIN, DELTA, 5)
    assert [side([x, 1 - x]) for x in (F(1, 5), F(2, 5), F(41, 100), F(2, 5))] == [1, 1, -1, 1]
    assert accuracies(world) == [(P_MIN / 48, DELTA / 5)] * 4


def test_bisect_returns_the_middle_of_a_bracket_of_twice_the_accuracy():
    asked = []

    def side(mu):
        asked.append(mu[0])
        return 1 if mu[0] < 13 else -1

    assert algorithms.bisect(side, Vector([10]), Vector([2]), F(-4), F(4), F(1, 2)) == F(3, 2)
    assert asked == [2, 18, 10, 14, 12]
    with pytest.raises(
        ExplorationFailed, match=r"^both ends of a segment given to Bisect are on the same side$"
    ):
        algorithms.bisect(side, Vector([0]), Vector([1]), F(0), F(1), F(1, 4))


def bracket(d, width=F(1, 1000)):
    """Two posteriors around the hyperplane of `game(d)`, which is 2/7 of the way between them."""
    up, down = sum(x for x in d if x > 0), -sum(x for x in d if x < 0)
    x = Vector([down if y > 0 else up for y in d]).normalised()
    step = (
        Vector([int(y < 0) for y in d]).normalised() - Vector([int(y > 0) for y in d]).normalised()
    ) * width
    return x - step * F(2, 7), x + step * F(5, 7)


@pytest.mark.parametrize("d", [[2, -3], [1, 2, -3], [1, -2, 3, -1], [-2, 1, 1, -3, 4]])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("epsilon_h", [F(1, 64), F(1, 64) - F(1, 10**6)])
def test_algorithm_e2_queries_these_posteriors(d, seed, epsilon_h):
    """Replay the paper's lines on the true hyperplane, with 300-digit square roots."""
    world, (u, v), n = ExactWorld(game(d)), bracket(d), len(d)
    learned = algorithms.learn_hyperplane(
        world, list(u), list(v), epsilon_h, P_MIN, DELTA, uniform(seed)
    )
    R, root_d = formulas.root((u - v).norm_squared()), formulas.root(n - 1)
    q, s, L, expected = tangent_basis(n, uniform(seed), 100), R / (8 * root_d), R / 2, [u, v]

    def sign(mu):
        return Vector(d).dot(mu) > 0

    def halve(a, b, times):
        for _ in range(times):
            expected.append(middle := (a + b) / 2)
            a, b = (middle, b) if sign(middle) == sign(a) else (a, middle)
        return (a + b) / 2

    c = halve(u, v, formulas.halvings(8 * root_d))
    for j in range(n - 1):
        origins = [c + sigma * s * q[i] for i in range(n - 1) if i != j for sigma in (-1, 1)] or [c]
        lines = [(x - L * q[j], x + L * q[j]) for x in origins]
        expected += [end for line in lines for end in line]
        if all(sign(a) != sign(b) for a, b in lines):
            break
    roots = [halve(a, b, formulas.halvings(64 * n * root_d / epsilon_h)) for a, b in lines]

    expected = list(dict.fromkeys(expected))
    assert len(world.queries) == len(expected) <= formulas.q_h(n, epsilon_h)
    assert all(
        (query.posterior - mu).l1() < R / 10**10
        for query, mu in zip(world.queries, expected, strict=True)
    )
    assert set(accuracies(world)) == {(P_MIN / 48, DELTA / formulas.q_h(n, epsilon_h))}
    # The estimate holds the first pair of roots, and runs parallel to every other pair.
    assert abs(learned.dot(roots[0])) < R / 10**10
    assert all(
        abs(learned.dot(a - b)) < R / 10**10 for a, b in zip(roots[::2], roots[1::2], strict=False)
    )
    assert (learned - Vector(formulas.unit(d))).norm_squared() <= (epsilon_h / 2) ** 2
    assert close(learned.norm_squared(), 1, 24)


@pytest.mark.parametrize("d", [[1, 2, -3], [1, -2, 3, 1]])
def test_algorithm_e2_rounds_to_the_safe_side_and_orients_itself_at_y_plus(d, monkeypatch):
    """R is rounded down and 1/√d up. Line 24's y+ is the far end of the line (i_0, +1)."""
    asked, side = [], algorithms.Side.__call__
    monkeypatch.setattr(algorithms.Side, "__call__", lambda s, mu: asked.append(mu) or side(s, mu))
    monkeypatch.setattr(algorithm_e2, "bisect", bisect := Mock(wraps=algorithms.bisect))
    u, v = bracket(d)
    algorithms.learn_hyperplane(ExactWorld(game(d)), u, v, "1/8", P_MIN, DELTA, uniform())
    (*_, R, alpha), _, (_, origin, q_j, _, L, _) = (x.args for x in bisect.call_args_list[:3])
    assert (u - v).norm_squared() > R**2
    assert (16 * alpha / R) ** 2 > F(1, len(d) - 1)
    assert asked[-1] == origin + L * q_j


def test_algorithm_e2_skips_a_direction_that_lies_in_the_hyperplane(monkeypatch):
    along, across = Vector(formulas.unit([1, -1, 0])), Vector(formulas.unit([1, 1, -2]))
    monkeypatch.setattr(algorithm_e2, "tangent_basis", lambda *_: (along, across))
    d = [1, 1, -1]
    learned = algorithms.learn_hyperplane(
        ExactWorld(game(d)), *bracket(d), "1e-6", P_MIN, DELTA, uniform()
    )
    assert (learned - Vector(formulas.unit(d))).l1() < F(1, 10**6)


def test_algorithm_e2_reaches_an_accuracy_far_past_its_rounded_lengths():
    d, epsilon = [1, 2, -3], F(1, 10**50)
    learned = algorithms.learn_hyperplane(
        ExactWorld(game(d)), *bracket(d), epsilon, P_MIN, epsilon, uniform()
    )
    assert (learned - Vector(formulas.unit(d))).norm_squared() <= (epsilon / 2) ** 2


def test_algorithm_3_shares_delta_among_its_calls():
    world, Q_h = ExactWorld(SCHOOL), formulas.q_h(2, F(1, 8))
    pairs = [([0.29, 0.71], [0.32, 0.68]), ([0.68, 0.32], [0.71, 0.29])]
    signals = algorithms.learn_signals(world, pairs, "1/8", "1/9", P_MIN, DELTA, uniform())
    assert [key for key, _ in groupby(accuracies(world))] == [
        (F(1, 18), DELTA / 8),
        (P_MIN / 48, DELTA / (4 * Q_h)),
    ] * 2
    assert [signal.likelihood for signal in signals] == oracle.signals(SCHOOL)
    assert (signals[0].normal - Vector(formulas.unit([-7, 3]))).l1() < F(1, 100)
    assert algorithms.learn_signals(world, [], 1, 1, 1, 1, uniform()) == ()
    more_pairs_than_signals = algorithms.learn_signals(world, pairs * 2, 1, 1, P_MIN, 1, uniform())
    assert [signal.likelihood for signal in more_pairs_than_signals] == oracle.signals(SCHOOL) * 2
