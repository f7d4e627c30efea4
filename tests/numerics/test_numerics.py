"""Exact numbers: reading, printing, rounding and vectors."""

import math
import os
import pickle
import signal
import threading
import time
from collections import Counter
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
from flint import ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from persuasion import InputError
from persuasion.numerics import Randomness, Vector, reals, text
from persuasion.numerics.randomness import tangent_basis
from persuasion.numerics.rationals import rational, to_flint, to_fraction
from tests import formulas
from tests.support import fits

wide = st.builds(lambda x, k: x * F(10) ** k, st.fractions(), st.integers(-400, 400))
positive = wide.filter(bool).map(abs)


@pytest.mark.parametrize(
    ("spelling", "value"),
    [
        ("3/10", F(3, 10)),
        (" -0.30 ", F(-3, 10)),
        ("1e-40", F(1, 10**40)),
        ("+.5E+1", 5),
        (0.1, F(1, 10)),
        (np.float32(0.1), F(1, 10)),
        (np.int8(3), 3),
        (Decimal("0.7"), F(7, 10)),
    ],
)
def test_a_number_is_the_decimal_that_was_typed(spelling, value):
    assert rational(spelling) == value
    assert type(rational(spelling).numerator) is int


@given(wide)
def test_printing_and_conversion_lose_nothing(x):
    assert F(text.decimal_text(x)) == F(text.ratio_text(x)) == x
    back = to_fraction(to_flint(x))
    assert (type(back), back.numerator, back.denominator) == (F, x.numerator, x.denominator)
    assert abs(F(text.approximate(x)) - x) <= abs(x) * F(5, 10**6)


def test_numbers_past_pythons_printing_limit_round_trip():
    x = F(7**9000, 3**12000)
    assert rational(text.ratio_text(x)) == x


@pytest.mark.parametrize(
    ("x", "shown"),
    [(F(9999999, 10), "1e6"), (F(-1, 8), "-0.125"), (120000, "120000"), (F(1, 10**7), "1e-7")],
)
def test_approximations_read_well(x, shown):
    assert text.approximate(x) == shown


@given(positive)
def test_rounding_goes_the_stated_way(x):
    low, high = reals.round_down(lambda: reals.sqrt(x)), reals.round_up(lambda: reals.sqrt(x))
    assert low**2 <= x <= high**2
    assert high - low <= high * F(3, 10**23)
    assert reals.root_below(x) ** 2 <= x <= reals.root_above(x) ** 2
    assert reals.root_above(x) <= reals.root_below(x) * (1 + F(1, 2**40))
    ceiling = to_fraction(reals.decimal_ceiling(to_flint(x), 30))
    assert 0 <= ceiling - x <= min(x, 1) / 10**29


@given(positive | st.integers(0, 99).map(lambda k: F(4**k)))
def test_the_ceiling_of_a_binary_logarithm(square):
    k = reals.ceil_log2_sqrt(square)
    assert square <= 4**k
    assert k == 0 or square > 4 ** (k - 1)


def test_a_ceiling_is_proved_even_a_hair_from_an_integer():
    log_2 = F(formulas.precise(lambda: Decimal(2).ln())())
    assert reals.ceil_log((5 + F(1, 10**200)) / log_2, F(2)) == 6
    assert reals.ceil_log((5 - F(1, 10**200)) / log_2, F(2)) == 5


def test_the_callers_flint_precision_is_left_alone():
    before = ctx.prec
    reals.round_down(lambda: reals.log(3))
    assert ctx.prec == before


def test_vectors_do_exact_arithmetic_and_act_like_tuples():
    u, v = Vector(["1/2", -2]), Vector(np.array([3, 4]))
    assert (u + v, u - v, u * v, u / v) == (
        (F(7, 2), 2),
        (F(-5, 2), -6),
        (F(3, 2), -8),
        (F(1, 6), F(-1, 2)),
    )
    assert (u.dot(v), u.l1(), u.min(), u.max()) == (F(-13, 2), F(5, 2), -2, F(1, 2))
    assert hash(u) == hash((F(1, 2), F(-2)))
    assert pickle.loads(pickle.dumps(u)) == u
    assert u.flint_dot(v) == fmpq(-13, 2)
    with pytest.raises(InputError, match="differ in length"):
        u + Vector([1])


def test_more_places_refine_the_same_draws():
    coarse, fine = Randomness(3).uniforms(20), Randomness(3).uniforms(5000)
    assert all(abs(coarse() - fine()) < F(1, 2**20) for _ in range(5))


@pytest.mark.parametrize("n", [2, 3, 6])
def test_the_basis_is_orthonormal_and_tangent(n):
    basis = tangent_basis(n, Randomness(n).uniforms(200), 200)
    assert [q.total() for q in basis] == [0] * (n - 1)
    assert all(abs(p.dot(q) - (p is q)) < F(1, 2**190) for p in basis for q in basis)


def test_the_basis_points_every_way_alike():
    uniform = Randomness(0).uniforms(40)
    firsts = (tangent_basis(3, uniform, 40)[0] for _ in range(1200))
    angles = (math.atan2(float(q[0] - q[1]) / 2**0.5, float(q[2]) * 1.5**0.5) for q in firsts)
    assert fits(
        Counter(int(a % math.tau / math.tau * 24) for a in angles), dict.fromkeys(range(24), 1 / 24)
    )


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_forked_while_another_thread_sets_the_precision_can_set_it_too():
    inside, before = threading.Event(), ctx.prec

    def hold():
        with reals.precision(999):
            inside.set()
            time.sleep(0.2)

    (thread := threading.Thread(target=hold)).start()
    inside.wait()
    if (child := os.fork()) == 0:
        status = 1
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(30)  # Ends a deadlock.
            status = int((ctx.prec, reals.ceiling(lambda: reals.sqrt(2))) != (before, 2))
        finally:
            os._exit(status)
    thread.join()
    assert os.waitpid(child, 0)[1] == 0


def test_a_long_sum_is_the_plain_sum():
    harmonic = [F((-1) ** k, k) for k in range(1, 200)]
    assert Vector(harmonic).total() == sum(harmonic)
    assert Vector(harmonic).l1() == sum(map(abs, harmonic))
    assert Vector(harmonic).dot(range(199)) == sum(k * x for k, x in enumerate(harmonic))


def test_an_exact_decimal_is_not_called_approximate():
    shown = [text.with_decimal(x) for x in (F(3, 5), F(-1, 8), F(1, 2**40))]
    assert shown == ["3/5 = 0.6", "-1/8 = -0.125", "1/1099511627776 (about 9.094947018e-13)"]
