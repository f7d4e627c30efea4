"""The rounding, printing and reading of numbers, on cases at their edges."""

from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb, ctx, fmpq

from persuasion import InputError
from persuasion.numerics import Vector, integer_arrays, reals, text
from persuasion.numerics.rationals import TooLong, count, integer, rational
from persuasion.numerics.vector import flint_sum, vector_sum
from tests import formulas

ROOT_2 = formulas.root(2)


def test_an_enclosure_holds_the_whole_ball_and_narrows():
    enclosures = reals.enclosures(lambda: reals.sqrt(2))
    (low, high), (lower, higher) = next(enclosures), next(enclosures)
    assert low < lower < ROOT_2 < higher < high < low + F(1, 10**50)
    low, high = next(reals.enclosures(lambda: arb(10, 1)))
    assert 8.99 < low <= 9 < 11 <= high < 11.01


def test_a_formula_is_tried_again_until_it_is_finite_and_no_longer():
    assert reals.ceiling(lambda: reals.sqrt(2) if ctx.prec > 10**4 else arb.nan()) == 2
    with pytest.raises(ArithmeticError, match="no finite value"):
        reals.ceiling(arb.nan)


def test_a_ceiling_waits_until_both_ends_agree():
    for hair, expected in ((F(1, 10**70), 3), (-F(1, 10**70), 2)):
        assert reals.ceiling(lambda hair=hair: reals.sqrt(2) ** 2 + reals.ball(hair)) == expected


def test_24_digits_are_kept_even_after_cancellation():
    digits = F("1.41421356237309504880168")
    assert reals.round_down(lambda: reals.sqrt(2)) == digits
    assert reals.round_up(lambda: reals.sqrt(2)) == digits + F(1, 10**23)
    assert reals.round_down(lambda: reals.sqrt(2) + 10**50 - 10**50) == digits
    assert reals.round_down(lambda: (reals.sqrt(2) + 10**50 - 10**50) / 10**90) == digits / 10**90
    assert [reals.truncate(x, 2) for x in (F(0), F(1299), F(-1201))] == [0, 1200, -1300]


@pytest.mark.parametrize(
    ("x", "places"),
    [
        (F(1, 3), 3),
        (F(1000, 3), 3),
        (F(1, 30), 4),
        (F(1, 3 * 10**9), 12),
        (F(1, 11), 4),
        (F(1, 1001), 6),
    ],
)
def test_a_decimal_ceiling_keeps_three_places_and_three_digits(x, places):
    result = reals.decimal_ceiling(fmpq(x.numerator, x.denominator), 3)
    assert 0 < F(str(result)) - x < F(1, 10**places)
    assert (F(str(result)) * 10 ** (places + 3)).denominator == 1


def test_binary_places():
    for x in (F(1), F(1, 2), F(1, 3), F(4, 7), F(7, 64), F(9), F(1, 1023)):
        k = reals.bits_for(x)
        assert F(1, 2**k) <= x
        assert k <= formulas.halvings(1 / x) + 2
        assert F(1, 2 ** reals.guard_bits(x)) <= x / 2**40
    assert reals.bits_for(F(9)) == 0
    assert reals.guard_scale(F(3, 100)) == 10**26
    squares = (0, F(1, 2), 1, F(11, 10), 4, F(41, 10), 16, 17)
    assert [reals.ceil_log2_sqrt(F(x)) for x in squares] == [0, 0, 0, 1, 1, 2, 2, 3]


@pytest.mark.parametrize("x", [F(2), F(4, 3), F(3, 4), F(1, 10**31), F(10**31), F(1, 7), F(1, 2)])
def test_an_irrational_root_is_bracketed_to_40_bits(x):
    low, high = reals.root_below(x), reals.root_above(x)
    assert low**2 < x < high**2
    assert high - low <= low / 2**40


def test_a_rational_root_is_exact_and_a_unit_vector_rounds_towards_zero():
    assert reals.sqrt_bounds(F(9, 49), 5) == (F(3, 7), F(3, 7))
    assert reals.unit(Vector([1, 0, -2]), 1000) == (F(447, 1000), 0, F(-894, 1000))
    assert reals.unit(Vector([1000, 1]), 10) == (F(9, 10), 0)
    assert reals.unit(Vector([100, 1]), 1) == (0, 0)
    assert reals.unit(Vector([0.3, -0.4]), 10) == (F(3, 5), F(-4, 5))


@pytest.mark.parametrize("k", [-3000, -301, -1, 0, 1, 3, 302, 3000])
def test_the_decimal_exponent_at_a_power_of_ten(k):
    power = F(10) ** k
    for x in (power, -power, power * F(1023, 103)):
        assert text.decimal_exponent(x) == k
    assert text.decimal_exponent(power * F(999, 1000)) == k - 1
    assert text.log10(power / 4) == pytest.approx(k - 0.60206, abs=1e-5)


def test_the_decimal_exponent_of_numbers_of_a_million_bits():
    assert text.decimal_exponent(F(1, 10**90_000)) == -90_000
    assert text.decimal_exponent(F(10**300_000)) == 300_000


def test_numpys_integers_and_long_fractions_are_seen_through():
    wrapped = F(np.int64(2**62), np.int64(3))
    assert rational(wrapped) * 8 == F(2**65, 3)
    assert Vector([8]) * wrapped == Vector([8]) * "4611686018427387904/3" == (F(2**65, 3),)
    assert rational(np.array(0.1)) == F(1, 10)
    assert Vector.ratios([("1.5", 2), (1, 0.25)]) == (F(3, 4), 4)
    for call in (lambda: rational(F(1, 2**21), digits=3), lambda: Vector.ratios([(1, 0)])):
        with pytest.raises(InputError):
            call()


def test_numbers_as_text():
    assert [
        text.approximate(x) for x in (0, F(1, 10**4), F(1, 10**5), 999_999, 10**6, F(-2, 3))
    ] == [*("0", "0.0001", "1e-5", "999999", "1e6", "-0.666667")]
    assert [text.decimal_text(F(x)) for x in ("1/3", "-5/4", "1/8", 1000, "1e-9", "12.5")] == [
        *("1/3", "-1.25", "0.125", "1000", "1e-9", "12.5")
    ]
    assert [text.readable(x) for x in (F(1, 2**40 - 1), F(1, 2**40), 2**40)] == [
        *("1/1099511627775", "9.09495e-13", "1.09951e12")
    ]
    assert [text.with_decimal(x) for x in (F(2), F(1, 3), F(1, 3) + F(1, 10**40))] == [
        *("2", "1/3 (about 0.3333333333)", "about 0.3333333333")
    ]


def test_whole_numbers_at_the_ends_of_their_range():
    assert [integer(x, "x", 2, 5) for x in ("2", 5.0)] == [2, 5]
    assert [count(x, "x", 2) for x in (2, "2", 10**3000)] == [2, 2, 10**3000]
    for read in (
        lambda: integer(1, "x", 2, 5),
        lambda: integer(6, "x", 2, 5),
        lambda: integer(2.5, "x", 2),
        lambda: count(1, "x", 2),
        lambda: count(True, "x"),
    ):
        with pytest.raises(InputError, match=r"^x: expected"):
            read()


def test_signs_exponents_and_the_limit_on_digits():
    spellings = {
        "-3/4": F(-3, 4),
        "+3 / 4": F(3, 4),
        "-.25E-1": F(-1, 40),
        "+2.5e+2": 250,
        "7.%": F(7, 100),
    }
    assert {x: rational(x) for x in spellings} == spellings
    for fits, too_long in [
        ("+123", "+1234"),
        ("1/123", "1/1234"),
        ("123/1", "1234/1"),
        ("+1e3", "+1e4"),
        (2**21 - 1, 2**21),
    ]:
        assert rational(fits, digits=3) == F(fits)
        with pytest.raises(TooLong):
            rational(too_long, digits=3)
    for bad in ("1/0", ".", "", "e5", None, True):
        with pytest.raises(InputError):
            rational(bad)


def test_the_rest_of_a_vectors_arithmetic():
    v = Vector(["1/2", -2, 3])
    assert (-v, abs(v), 2 * v, v / 2) == ((-0.5, 2, -3), (0.5, 2, 3), (1, -4, 6), (0.25, -1, 1.5))
    assert (v.total(), v.norm_squared(), v[1], v[1:]) == (F(3, 2), F(53, 4), -2, (-2, 3))
    assert v.normalised() == Vector.ratios([(1, 3), (-4, 3), (2, 1)])
    assert (v.is_zero(), Vector([0, 1]).is_zero(), Vector.zeros(2).is_zero()) == (
        False,
        False,
        True,
    )
    assert vector_sum([v, Vector.ones(3)], 3) == (F(3, 2), -1, 4) != v
    assert v != Vector([0.5, -2, 4])
    assert flint_sum([fmpq(k) for k in range(101)]) == 5050


@pytest.mark.parametrize("columns", [0, 1, 70])
def test_a_table_as_integers_keeps_its_values_and_weighted_sums(columns):
    table = [[F(j - 3, j + 2), F(j, 6)] for j in range(70)]
    numerators, denominators = integer_arrays.integer_columns(table)
    assert [[F(x, d) for x in numerators[:, j]] for j, d in enumerate(denominators)] == table
    weights = {j: fmpq(j + 1, j + 5) for j in range(columns)}
    tops, bottom = integer_arrays.weighted_sum(numerators, weights)
    expected = [sum(row[j] * weight for j, weight in weights.items()) for row in numerators]
    assert [fmpq(top, bottom) for top in tops] == expected
    assert integer_arrays.over_one_denominator([fmpq(1, 6), fmpq(3, 4)]) == ([2, 9], 12)


@pytest.mark.parametrize("size", [F(1, 10**400), F(1), F(10**400)])
def test_floats_come_in_a_unit_that_keeps_them_in_range(size):
    table = [[3 * size, size / 10**5], [-size / 7, F(0)], [size / 10**350, F(0)]]
    floats, unit = integer_arrays.to_floats(*integer_arrays.integer_columns(table))
    assert 0.5 <= np.abs(floats).max() <= 2
    expected = [[float(x / F(int(unit.p), int(unit.q))) for x in column] for column in table]
    assert floats.T.tolist() == expected
