"""Irrational quantities: enclosed by ball arithmetic, then rounded in a stated direction."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from threading import RLock
from typing import TypeAlias

from flint import arb, ctx, fmpq, fmpz

from persuasion.numerics.rationals import to_flint, to_fraction
from persuasion.numerics.text import decimal_exponent
from persuasion.numerics.vector import Vector

Real: TypeAlias = Callable[[], arb]
"""A formula. It is evaluated again, at a higher precision, until the answer is proved."""

DIGITS = 24
"""The significant digits to which an irrational parameter or bound is rounded."""

_LOCK = RLock()  # FLINT's working precision is one setting for the whole process.

if hasattr(os, "register_at_fork"):
    # A child has none of the other threads, so a lock that one of them held would stay held.
    # The fork waits for the lock instead, and both processes then release it.
    os.register_at_fork(
        before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release
    )


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work with balls of this many bits."""
    with _LOCK, ctx.workprec(bits):
        yield


def ball(x: Fraction | int) -> arb:
    return arb(to_flint(x))


def sqrt(x: Fraction | int) -> arb:
    return ball(x).sqrt()


def log(x: Fraction | int) -> arb:
    return ball(x).log()


def enclosures(x: Real) -> Iterator[tuple[Fraction, Fraction]]:
    """Ever narrower intervals that contain x."""
    bits = 192
    while True:
        with precision(bits):
            value = x()
        if value.is_finite():
            middle, radius = value.mid().fmpq(), value.rad().fmpq()
            yield to_fraction(middle - radius), to_fraction(middle + radius)
        elif bits > 2**22:
            raise ArithmeticError("the formula has no finite value")
        bits *= 2


def ceiling(x: Real) -> int:
    """⌈x⌉, proved. x must not be a whole number; a multiple of a logarithm never is."""
    return next(math.ceil(low) for low, high in enclosures(x) if math.ceil(low) == math.ceil(high))


@lru_cache(maxsize=64)  # Hundreds of queries in a row share their ε and δ.
def ceil_log(factor: Fraction, x: Fraction) -> int:
    """⌈factor·log x⌉, proved."""
    return ceiling(lambda: ball(factor) * log(x))


def round_down(x: Real, digits: int = DIGITS) -> Fraction:
    """A decimal that is at most x, and agrees with it to `digits` digits. x must not be 0."""
    narrow = 10 ** (digits + 20)
    low = next(low for low, high in enclosures(x) if (high - low) * narrow < abs(low))
    return truncate(low, digits)


def round_up(x: Real, digits: int = DIGITS) -> Fraction:
    """A decimal that is at least x, and agrees with it to `digits` digits. x must not be 0."""
    return -round_down(lambda: -x(), digits)


def truncate(x: Fraction, digits: int = DIGITS) -> Fraction:
    """The largest decimal of `digits` significant digits that is at most x."""
    if x == 0:
        return x
    step = Fraction(10) ** (decimal_exponent(x) - digits + 1)
    return math.floor(x / step) * step


def decimal_ceiling(x: fmpq, digits: int) -> fmpq:
    """x ≥ 0, rounded up to at least `digits` decimal places and `digits` significant digits."""
    leading_zeros = max(0, x.q.bit_length() - x.p.bit_length() + 3) // 3
    scale = fmpz(10) ** (digits + leading_zeros)
    return fmpq(-(-x.p * scale // x.q), scale)


def bits_for(x: Fraction) -> int:
    """A number of binary places k ≥ 0 with 2^-k ≤ x, at most two more than the fewest."""
    return max(0, x.denominator.bit_length() - x.numerator.bit_length() + 1)


def ceil_log2_sqrt(square: Fraction) -> int:
    """⌈log₂⁺ √square⌉, in integers: the least k ≥ 0 with square ≤ 4^k."""
    return (max(math.ceil(square) - 1, 0).bit_length() + 1) // 2


def sqrt_bounds(x: Fraction, bits: int) -> tuple[Fraction, Fraction]:
    """Dyadic low ≤ √x ≤ high, a relative 2^-bits apart; both are √x if that is rational."""
    top, bottom = math.isqrt(x.numerator), math.isqrt(x.denominator)
    if top * top == x.numerator and bottom * bottom == x.denominator:
        return Fraction(top, bottom), Fraction(top, bottom)
    places = bits + bits_for(x) // 2 + 1
    root = math.isqrt((x.numerator << 2 * places) // x.denominator)
    return Fraction(root, 1 << places), Fraction(root + 1, 1 << places)


def unit(v: Vector, scale: int) -> Vector:
    """v / ‖v‖₂, each entry rounded towards zero to a multiple of 1/scale."""
    norm_squared = v.flint_dot(v)
    sizes = (int(((x * scale) ** 2 / norm_squared).floor().isqrt()) for x in v.raw)
    signed = (size if x > 0 else -size for size, x in zip(sizes, v.raw, strict=True))
    return Vector(signed) / scale


def unit_length(v: Vector) -> Vector:
    """An exact multiple of v, whose length is 1 to 40 bits. It is the same for 2v. 0 stays 0."""
    if v.is_zero():
        return v
    v = v / abs(v).max()
    return v / root_above(v.norm_squared())


def root_below(x: Fraction) -> Fraction:
    """√x, rounded down to 40 bits."""
    return sqrt_bounds(x, 40)[0]


def root_above(x: Fraction) -> Fraction:
    """√x, rounded up to 40 bits."""
    return sqrt_bounds(x, 40)[1]


def guard_bits(accuracy: Fraction) -> int:
    """Binary places enough that rounding is 2^-40 of `accuracy`, or less."""
    return bits_for(accuracy) + 40


def guard_scale(accuracy: Fraction) -> int:
    """A power of ten whose reciprocal is 10^-24 of `accuracy`, or less."""
    scale: int = 10 ** (DIGITS - decimal_exponent(accuracy))
    return scale
