"""Whole draws of the samplers, by statistics. test_laws.py holds their parts exactly."""

from collections import Counter
from fractions import Fraction as F
from math import comb

import pytest
from scipy.stats import binom, kstest, norm

from persuasion.numerics import (
    Randomness,
    binomial,
    hypergeometric,
    negative_binomial,
)
from tests.support import FALSE_ALARM, fits


def binomial_pmf(n, p):
    return {k: comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(n + 1)}


def negative_binomial_pmf(r, p):
    return {k: comb(k + r - 1, k) * p**r * (1 - p) ** k for k in range(600)}


def hypergeometric_pmf(marked, total, drawn):
    return {
        k: F(comb(marked, k) * comb(total - marked, drawn - k), comb(total, drawn))
        for k in range(drawn + 1)
    }


SMALL = [
    *(
        (binomial, binomial_pmf, x)
        for x in [(1, F(1, 2)), (12, F(1, 3)), (200, F(199, 200)), (150, F(1, 2))]
    ),
    *(
        (negative_binomial, negative_binomial_pmf, x)
        for x in [(1, F(1, 12)), (7, F(2, 5)), (30, F(49, 50))]
    ),
    *((hypergeometric, hypergeometric_pmf, x) for x in [(4, 11, 9), (40, 100, 30), (3, 90, 20)]),
]


@pytest.mark.parametrize(("sampler", "pmf", "arguments"), SMALL)
def test_small_laws_match_their_exact_probabilities(sampler, pmf, arguments):
    randomness = Randomness(1)
    assert fits(Counter(sampler(*arguments, randomness) for _ in range(2500)), pmf(*arguments))


def test_the_goodness_of_fit_test_can_fail():
    randomness = Randomness(1)
    counts = Counter(binomial(12, F(9, 25), randomness) for _ in range(6000))
    assert not fits(counts, binomial_pmf(12, F(1, 3)))


def test_a_size_at_which_both_acceptance_paths_are_used():
    n, randomness = 4 * 10**5, Randomness(2)
    draws = Counter(binomial(n, F(1, 2), randomness) // 100 for _ in range(4000))
    bins = {
        b: binom.cdf(100 * b + 99, n, 0.5) - binom.cdf(100 * b - 1, n, 0.5)
        for b in range(1975, 2025)
    }
    assert fits(draws, bins)


BIG = 10**30


@pytest.mark.parametrize(
    ("sampler", "arguments", "mean", "variance"),
    [
        (binomial, (BIG, F(1, 3)), F(BIG, 3), F(2 * BIG, 9)),
        (negative_binomial, (BIG, F(1, 5)), 4 * BIG, 20 * BIG),
        (negative_binomial, (BIG, F(1, BIG)), BIG * (BIG - 1), BIG**2 * (BIG - 1)),
        (hypergeometric, (BIG, 4 * BIG, 2 * BIG), F(BIG, 2), F(3 * BIG, 16)),
    ],
)
def test_moments_and_low_digits_at_ten_to_the_thirty(sampler, arguments, mean, variance):
    randomness, size = Randomness(3), 2000
    draws = [sampler(*arguments, randomness) for _ in range(size)]
    z = [float(k - mean) / float(variance) ** 0.5 for k in draws]
    limit = norm.isf(FALSE_ALARM / 2) / size**0.5
    for power, moment, spread in [(1, 0, 1), (2, 1, 2), (3, 0, 15), (4, 3, 96)]:
        assert abs(sum(x**power for x in z) / size - moment) < 1.2 * limit * spread**0.5
    assert kstest(z, "norm").pvalue > FALSE_ALARM
    for modulus in (64, 100):
        assert fits(Counter(k % modulus for k in draws), dict.fromkeys(range(modulus), 1 / modulus))


def test_a_rare_event_among_many_trials_is_poisson():
    randomness = Randomness(4)
    counts = Counter(binomial(BIG, F(2, BIG), randomness) for _ in range(2000))
    assert fits(counts, {k: binom.pmf(k, 10**9, 2e-9) for k in range(30)})
