"""The samplers' laws, part by part, with scripted random bits and no statistics.

A draw has the right law if each value is proposed with a chance inverse to its lift, and then
accepted with chance lift·P(k)/P(mode), which must be at most 1.
"""

from collections import Counter
from fractions import Fraction as F
from itertools import product
from math import comb, cos, log, pi, sqrt

import pytest
from flint import arb, fmpq
from numpy.random import PCG64, SeedSequence

from persuasion import InputError
from persuasion.numerics import Randomness, log_concave, randomness, samplers
from persuasion.numerics.reals import ball, precision
from tests import formulas


def binomial(n, p):
    def weight(k):
        return comb(n, k) * p**k * (1 - p) ** (n - k) if 0 <= k <= n else 0

    return samplers.binomial_law(n, fmpq(p.numerator, p.denominator)), weight


def negative_binomial(r, p):
    def weight(k):
        return comb(k + r - 1, k) * (1 - p) ** k if k >= 0 else 0

    return samplers.negative_binomial_law(r, fmpq(p.numerator, p.denominator)), weight


def hypergeometric(marked, total, drawn):
    def weight(k):
        return F(comb(marked, k) * comb(total - marked, drawn - k) if 0 <= k <= drawn else 0)

    return samplers.hypergeometric_law(marked, total, drawn), weight


def small_laws():
    for family, n, p in product((binomial, negative_binomial), (1, 2, 9), ("1/9", "1/2", "5/7")):
        yield family(n, F(p))
    for total in (0, 3, 7):
        yield from (hypergeometric(a, total, b) for a, b in product(range(total + 1), repeat=2))


SMALL = list(small_laws())
LARGER = [
    binomial(300, F(1, 3)),
    binomial(200, F(1, 100)),
    binomial(200, F(99, 100)),
    negative_binomial(1, F(1, 20)),
    negative_binomial(80, F(2, 3)),
    hypergeometric(150, 400, 330),
]


def holds_logarithm(enclosure, ratio):
    with precision(300):
        return enclosure.overlaps(ball(ratio).log())


def test_supports_modes_steps_and_ratios_are_those_of_the_probabilities():
    for law, weight in [*small_laws(), *LARGER]:
        for k in range(law.mode - 9, law.mode + 10):
            assert law.supports(k) == (weight(k) > 0)
            assert weight(k) <= weight(law.mode)
            if weight(k):
                step = law.step(k)
                assert F(int(step.p), int(step.q)) == weight(k + 1) / weight(k)
                with precision(100):
                    ratio = law.log_ratio(k)
                assert ratio.rad() < 1e-20
                assert holds_logarithm(ratio, weight(k) / weight(law.mode))


@pytest.mark.parametrize(("law", "weight"), LARGER + SMALL[:18:2])
def test_the_quick_bounds_hold_the_truth(law, weight):
    for reach in (0, 1, 2, 7):
        with precision(128):
            curvature = law.curvature(reach)
            for k in range(law.mode - reach - 1, law.mode + reach + 1):
                if weight(k) and weight(k + 2):
                    bend = weight(k + 1) ** 2 / (weight(k) * weight(k + 2))
                    assert holds_logarithm(curvature, bend)
            for k in (law.mode - reach, law.mode + reach):
                near = log_concave.near_log_ratio(curvature, reach)
                assert not weight(k) or holds_logarithm(near, weight(k) / weight(law.mode))


def test_the_quick_bounds_are_tight_for_large_counts():
    """The curvature of a law that is nearly normal is 1/variance, here 3/(2·10^30)."""
    for law in (
        samplers.binomial_law(3 * 10**30, fmpq(1, 3)),
        samplers.negative_binomial_law(8 * 10**29 * 10 // 9, fmpq(2, 3)),
        samplers.hypergeometric_law(8 * 10**30, 12 * 10**30, 6 * 10**30),
    ):
        with precision(128):
            assert abs(law.curvature(10**16) * (2 * 10**30) - 3) < 1e-9
        assert abs(F(law.variance, 10**30) - F(2, 3)) < 1e-9
    assert log_concave.near_log_ratio(arb(1), 10).contains(arb(-50, 4.99))
    assert log_concave.near_log_ratio(arb(1), 10).rad() < 5.01


def test_halves_every_is_its_sufficient_condition():
    for (law, weight), width in product(SMALL[:18] + LARGER, range(1, 16)):
        ends = ((law.mode + width, +1), (law.mode - width, -1))
        steps = [weight(k + way) / weight(k) for k, way in ends if weight(k + way)]
        assert law.halves_every(width) == all(width * (1 - step) >= F(7, 10) for step in steps)


class Spent(Exception):
    pass


class Script:
    """Gives one value to `below`, and then some coin flips."""

    def __init__(self, value, flips):
        self.values, self.flips = [value], list(flips)

    def below(self, bound):
        self.bound = bound
        if not self.values:
            raise Spent
        return self.values.pop()

    def bits(self, count):
        assert count == 1
        return self.flips.pop(0)


def propose(law, script):
    try:
        return log_concave.sample(law, script)
    except Spent:  # The value lay outside the support.
        return None


@pytest.mark.parametrize(("law", "weight"), LARGER + SMALL[:18:3])
def test_the_staircase_is_proposed_faithfully_and_lies_above_the_law(law, weight, monkeypatch):
    offers = {}

    def accept(law, k, lift, rough, _):
        offers[k] = lift, rough
        return True

    monkeypatch.setattr(log_concave, "_accept", accept)
    propose(law, probe := Script(0, []))
    width, chances = probe.bound // 6, Counter()
    for value, heads in product(range(probe.bound), range(4)):
        script = Script(value, [1] * heads + [0])
        k = propose(law, script)
        if not script.flips or heads == 0:  # Count a path that flips no coin only once.
            chances[k] += F(1, 2 ** (heads + 1 - len(script.flips)))
    reached = range(law.mode - 5 * width, law.mode + 5 * width)
    assert sorted(offers) == [k for k in reached if weight(k)]
    for k, (lift, rough) in offers.items():
        ratio = weight(k) / weight(law.mode)
        assert chances[k] * lift == 1
        assert lift * ratio <= 1
        assert holds_logarithm(rough, ratio)


@pytest.mark.parametrize("variance", [0, 10**12, 4 * 10**12, 10**13])
def test_a_wide_law_is_covered_however_poor_the_guess_at_its_variance(variance, monkeypatch):
    true = samplers.binomial_law(4 * 10**13, fmpq(1, 2))
    law = log_concave.Law(true.odds, true.above, true.rising, true.falling, true.mode, variance)

    def accept(law, k, lift, rough, _):
        with precision(200):
            assert k == law.mode or lift * law.log_ratio(k).exp() <= 1
            assert rough.overlaps(law.log_ratio(k))
        return True

    monkeypatch.setattr(log_concave, "_accept", accept)
    propose(law, probe := Script(0, []))
    assert probe.bound < 6 * 2 * sqrt(10**13)
    for heads in (1, 2, 30, 31, 60):
        assert propose(law, Script(probe.bound // 3, [1] * heads + [0])) > law.mode


class Digits:
    """Gives the binary places of one number in [0, 1)."""

    def __init__(self, number):
        self.number = number

    def bits(self, count):
        whole, self.number = divmod(self.number * 2**count, 1)
        return whole


@pytest.mark.parametrize("gap", [F(1, 10), F(1, 2**47), F(1, 2**49), F(1, 2**100), F(1, 2**300)])
@pytest.mark.parametrize("lift", [1, 4])
def test_a_value_is_accepted_exactly_when_the_uniform_is_below_its_threshold(gap, lift):
    law, weight = binomial(30, F(2, 7))
    ratio = weight(14) / weight(law.mode)
    with precision(128):
        for rough in (arb.nan(), ball(ratio).log(), ball(ratio).log() + arb(0, 1e-3)):
            for uniform in (lift * ratio - gap, lift * ratio + gap):
                accepted = log_concave._accept(law, 14, lift, rough, Digits(uniform))
                assert accepted == (uniform < lift * ratio)


def test_a_multinomial_is_a_chain_of_binomials(monkeypatch):
    asked = []
    monkeypatch.setattr(samplers, "_binomial", lambda n, p, _: asked.append((n, p)) or int(n * p))
    assert samplers.multinomial(60, [1, 0, 2, 3], None) == [10, 0, 20, 30]
    assert asked == [(60, fmpq(1, 6)), (50, fmpq(2, 5)), (30, 1)]
    assert samplers.multinomial(0, [0, 0], None) == [0, 0]
    with pytest.raises(InputError, match="negative"):
        samplers.multinomial(1, [2, -1], None)


def test_degenerate_laws_need_no_draw():
    assert [samplers.binomial(n, p, None) for n, p in [(0, 0.5), (5, 0), (5, 1)]] == [0, 0, 5]
    assert [samplers.negative_binomial(n, p, None) for n, p in [(0, 0.5), (5, 1)]] == [0, 0]
    assert samplers.hypergeometric(4, 4, 3, Randomness(0)) == 3


@pytest.mark.parametrize(
    "call",
    [
        lambda: samplers.binomial(3, F(3, 2), None),
        lambda: samplers.binomial(3, -1, None),
        lambda: samplers.binomial(-1, F(1, 2), None),
        lambda: samplers.negative_binomial(3, 0, None),
        lambda: samplers.hypergeometric(5, 4, 1, None),
        lambda: samplers.hypergeometric(1, 4, 5, None),
        lambda: samplers.multinomial(1, [0], None),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(InputError):
        call()


def test_each_sampler_draws_from_its_own_law(monkeypatch):
    monkeypatch.setattr(samplers, "sample", lambda law, _: law)
    assert samplers.binomial(9, "1/9", None) == binomial(9, F(1, 9))[0]
    assert samplers.negative_binomial(9, "1/9", None) == negative_binomial(9, F(1, 9))[0]
    assert samplers.hypergeometric(2, 7, 3, None) == hypergeometric(2, 7, 3)[0]


def stream(seed, branch, words):
    raw = PCG64(SeedSequence(seed, spawn_key=branch)).random_raw(words)
    return "".join(f"{int(word):064b}" for word in raw)


def test_the_bits_are_numpys_in_order_and_none_is_used_twice():
    source, sizes = Randomness(7), [1, 0, 63, 1984, 5000, 3]
    drawn = "".join(f"{source.bits(k):0{k}b}" if k else "" for k in sizes)
    assert drawn == stream(7, (), 120)[: sum(sizes)]
    children = [source.spawn(), source.spawn(), Randomness(7, [2]).spawn(), Randomness(7, [0])]
    for child, branch in zip(children, [(1,), (2,), (2, 1), (0,)], strict=True):
        assert f"{child.bits(64):064b}" == stream(7, branch, 1)


@pytest.mark.parametrize("bound", [1, 2, 5, 8, 9])
def test_below_keeps_the_first_draw_that_is_in_range(bound):
    size, bits, source = len(f"{bound - 1:b}".lstrip("0")), stream(0, (), 9), Randomness(0)
    draws = (int("0" + bits[i * size : (i + 1) * size], 2) for i in range(100))
    expected = [x for x in draws if x < bound][:30]
    assert [source.below(bound) for _ in expected] == expected


def test_a_uniform_draw_is_the_middle_of_its_cell_of_the_grid():
    assert Randomness(3).uniforms(10)() == (int(stream(3, (1,), 1)[:10], 2) + F(1, 2)) / 1024


def test_a_simplex_point_is_the_gaps_between_sorted_draws():
    draws = iter([F(7, 10), F(1, 10), F(4, 10)])
    assert randomness.simplex_point(4, draws.__next__) == (F(1, 10), F(3, 10), F(3, 10), F(3, 10))


def test_the_basis_is_gram_schmidt_on_box_muller_draws():
    pairs = [(F(1, 3), F(1, 7)), (F(9, 10), F(3, 5)), (F(1, 50), F(2, 9))]
    gaussians = [sqrt(-2 * log(a)) * cos(2 * pi * b) for a, b in pairs]
    centred = [x - sum(gaussians) / 3 for x in gaussians]
    # Three equal draws give a vector with nothing left after centring, which is drawn again.
    draws = [*pairs[0] * 3, *(x for pair in pairs + pairs[::-1] for x in pair)]
    first, _ = randomness.tangent_basis(3, iter(draws).__next__, 60)
    assert [float(x) for x in first] == pytest.approx(
        [x / sqrt(sum(y * y for y in centred)) for x in centred], abs=1e-14
    )
    assert float(randomness._gaussian(iter(pairs[0]).__next__, 60)) == pytest.approx(gaussians[0])


def test_a_gaussian_draw_is_right_to_every_place():
    """At an angle of 1/6 of a turn the cosine is 1/2, so the draw is √(log(3)/2)."""
    expected = F(formulas.precise(lambda: (formulas.D(3).ln() / 2).sqrt())())
    draw = randomness._gaussian(iter([F(1, 3), F(1, 6)]).__next__, 300)
    assert abs(draw - expected) <= F(1, 2**301)
    assert (draw * 2**300).denominator == 1


def test_bad_counts_of_bits_are_refused_and_any_spelling_is_read():
    for call in (lambda x: x.bits(-1), lambda x: x.bits(0.5), lambda x: x.below(0)):
        with pytest.raises(InputError):
            call(Randomness(0))
    assert [Randomness(0).bits(x) for x in ("9", "0")] == [Randomness(0).bits(9), 0]
    assert [Randomness(0).below(x) for x in ("9", "1")] == [Randomness(0).below(9), 0]
    assert randomness.simplex_point(2, lambda: 0.1) == (F(1, 10), F(9, 10))
