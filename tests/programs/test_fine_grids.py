"""Many states: the tails of a prior, its zeros, and the near-ties that floats leave in the data."""

import random
from collections import Counter
from fractions import Fraction as F

import numpy as np
import pytest

from benchmarks.baseline import float_value
from benchmarks.instances import normal_grid, quadratic_loss, random_instance
from persuasion import Instance, repair, solve
from persuasion._solver.lp.allocation import float_guess as float_allocation
from tests import oracle


def solved(instance):
    """The solution, and how many exact pivots it took."""
    ticks = []
    return solve(instance, progress=ticks.append), Counter(ticks)["pivoting exactly"]


@pytest.mark.parametrize(("n", "threshold"), [(500, 1), (2000, 1), (500, 9), (700, -9), (700, 11)])
def test_a_normal_prior_gives_what_sorting_gives(n, threshold):
    """At the threshold 9, the whole value is in a tail that GLPK cannot see."""
    instance = normal_grid(n, threshold=threshold)
    solution, pivots = solved(instance)
    assert (solution.certified, solution.value) == (True, oracle.by_sorting(instance))
    assert pivots <= 10


def test_the_states_may_come_in_any_order_and_many_may_never_occur():
    x = np.random.default_rng(0).permutation(np.linspace(-1, 2, 1000))
    density = np.where((x > 0) & (x < 1), x * (1 - x) ** 4, 0)
    instance = Instance(
        prior=density / density.sum(),
        sender_utility=[0 * x, 0 * x + 1],
        receiver_utility=[0 * x, x - 0.5],
    )
    solution, pivots = solved(instance)
    assert solution.value == oracle.by_sorting(instance)
    assert pivots <= 10
    oracle.assert_proved(instance, solution)


@pytest.mark.parametrize(
    "build",
    [
        lambda: normal_grid(150, 3),
        lambda: random_instance(120, 2, 0, "eager", 3),
        lambda: quadratic_loss(100, 4, 2, "wavy"),
    ],
)
def test_grouping_the_states_changes_no_value_and_leaves_little_exact_work(build, monkeypatch):
    monkeypatch.setattr(float_allocation, "_FEW_ITEMS", 0)
    monkeypatch.setattr(float_allocation, "_FIRST_GROUPS", 3)
    solution, pivots = solved(instance := build())
    oracle.assert_proved(instance, solution)
    assert float(solution.value) == pytest.approx(float_value(instance), abs=1e-6)
    assert pivots <= 15


@pytest.mark.parametrize("seed", range(3))
def test_a_grid_full_of_exact_ties(seed, monkeypatch):
    monkeypatch.setattr(float_allocation, "_FEW_ITEMS", 0)
    rng, n = random.Random(seed), 100
    instance = Instance(
        prior=[F(1, n)] * n,
        sender_utility=[[a // 2] * n for a in range(4)],
        receiver_utility=[[rng.randint(0, 2) for _ in range(n)] for _ in range(4)],
        private_scheme=[rng.choice([[1, 0], [0.5, 0.5], [0, 1]]) for _ in range(n)],
    )
    solution, pivots = solved(instance)
    oracle.assert_proved(instance, solution)
    assert pivots <= 30


@pytest.mark.parametrize("sender", ["biased", "wavy", "linear"])
def test_many_actions_under_quadratic_loss(sender):
    """A linear sender is indifferent among very many schemes, until rounding decides."""
    instance = quadratic_loss(30, 30, sender=sender)
    solution, pivots = solved(instance)
    oracle.assert_proved(instance, solution)
    assert pivots <= 150


def test_a_seller_keeps_the_monopoly_profit_and_the_buyers_get_the_rest():
    """Bergemann, Brooks and Morris (2015), for values 1 to 12: a mean of 13/2, less 7/2."""
    values = range(1, 13)
    instance = Instance(
        prior=[F(1, 12)] * 12,
        sender_utility=[[max(v - price, 0) for v in values] for price in values],
        receiver_utility=[[price * (v >= price) for v in values] for price in values],
    )
    assert solve(instance).value == 3


def test_a_rounded_optimum_on_a_grid_is_repaired():
    instance = normal_grid(700)
    rounded = np.array(solve(instance).scheme, dtype=float)
    assert oracle.scheme_value(instance, repair(instance, rounded)) == oracle.by_sorting(instance)
