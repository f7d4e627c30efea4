"""Ordered states, monotone likelihoods and tiny tails."""

from fractions import Fraction
from itertools import combinations_with_replacement

import pytest

from benchmarks.baseline import float_value
from benchmarks.economics import binomial, monopoly, shuffled, threshold
from persuasion import solve


@pytest.mark.parametrize(
    ("family", "size"),
    [
        (threshold, (500, 10)),
        (threshold, (40, 20, 0.5)),
        (binomial, (30, 25)),
        (binomial, (10, 6, 4)),
    ],
)
def test_the_optimum_takes_few_steps_in_any_order_and_agrees_with_highs(family, size):
    """Counting reports of progress stands in for timing: a stalled search makes many thousands."""
    instance, steps = family(*size), []
    value = solve(instance, progress=steps.append).value
    assert solve(shuffled(instance, 1), progress=steps.append).value == value
    assert len(steps) < 1500
    rising = list(combinations_with_replacement(range(instance.k), instance.m))
    assert abs(value - float_value(instance, rising)) < 1e-4


@pytest.mark.parametrize("n", [7, 40])
def test_the_buyers_get_all_but_the_profit_of_a_single_price(n):
    """Bergemann, Brooks and Morris (2015), The limits of price discrimination, Theorem 1."""
    profit = max(Fraction(price * (n + 1 - price), n) for price in range(1, n + 1))
    solution = solve(monopoly(n))
    assert (solution.value, solution.receiver_value) == (Fraction(n + 1, 2) - profit, profit)
