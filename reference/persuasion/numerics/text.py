"""Printing rationals of any length. FLINT prints them, as Python stops at 4,300 digits."""

import math
from collections.abc import Iterable
from dataclasses import fields, is_dataclass
from fractions import Fraction

from flint import fmpz

from persuasion.numerics.rationals import rational, to_flint

_SHORT_BITS = 40


def decimal_exponent(x: Fraction) -> int:
    """⌊log10 |x|⌋, exactly, for x ≠ 0."""
    bits = x.numerator.bit_length() - x.denominator.bit_length()
    exponent = bits * 30103 // 100000 + 2
    while Fraction(10) ** exponent > abs(x):
        exponent -= 1
    return exponent


def log10(x: Fraction | int) -> float:
    """A float logarithm for fits and pictures, valid far past the range of floats."""
    return math.log10(x.numerator) - math.log10(x.denominator)


def ratio_text(x: Fraction | int) -> str:
    """`p/q`, or the digits of a whole number."""
    return str(to_flint(x))


def decimal_text(x: Fraction) -> str:
    """x exactly: a decimal where one exists, `p/q` otherwise."""
    places = x.denominator.bit_length()
    scaled = to_flint(abs(x)) * fmpz(10) ** places
    if scaled.q != 1 or x.denominator == 1:
        return ratio_text(x)
    digits = str(scaled.p)
    return ("-" if x < 0 else "") + _spell(digits, len(digits) - 1 - places, len(digits))


def approximate(x: Fraction | int, digits: int = 6) -> str:
    """x to a number of significant digits, for people."""
    if x == 0:
        return "0"
    exponent = decimal_exponent(Fraction(x))
    mantissa = str(round(abs(Fraction(x)) / Fraction(10) ** (exponent - digits + 1)))
    carried = len(mantissa) - digits
    return ("-" if x < 0 else "") + _spell(mantissa, exponent + carried, max(digits, 6))


def decimals(vector: Iterable[Fraction]) -> str:
    """A vector to three digits. Of more than six entries, only the ends are shown."""
    shown = [approximate(x, 3) for x in vector]
    return f"({', '.join(shown if len(shown) <= 6 else [*shown[:3], '...', *shown[-2:]])})"


def readable(x: Fraction | int) -> str:
    """x exactly if it is short, and to six digits otherwise."""
    short = max(x.numerator.bit_length(), x.denominator.bit_length()) <= _SHORT_BITS
    return ratio_text(x) if short else approximate(x)


def with_decimal(x: Fraction) -> str:
    """x exactly if that fits on a line, followed by its decimal."""
    exact, decimal = ratio_text(x), approximate(x, 10)
    if len(exact) > 70:
        return f"about {decimal}"
    if exact == decimal:
        return exact
    return f"{exact} = {decimal}" if rational(decimal) == x else f"{exact} (about {decimal})"


def long_repr(x: object) -> str:
    """`repr`, for a dataclass or a tuple that may hold numbers of any length."""
    if is_dataclass(x) and type(x).__repr__ is long_repr:
        members = (f"{f.name}={long_repr(getattr(x, f.name))}" for f in fields(x) if f.repr)
        return f"{type(x).__name__}({', '.join(members)})"
    if isinstance(x, tuple):
        return f"({', '.join(map(long_repr, x))}{',' * (len(x) == 1)})"
    if isinstance(x, Fraction):
        return f"{type(x).__name__}({fmpz(x.numerator)}, {fmpz(x.denominator)})"
    return str(fmpz(x)) if type(x) is int else repr(x)


def _spell(digits: str, exponent: int, widest: int) -> str:
    """The number d.dd… × 10^exponent, in scientific notation unless it is of moderate size."""
    digits = digits.rstrip("0")
    if not -5 < exponent < widest:
        return f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{exponent}"
    if exponent < 0:
        return "0." + "0" * (-exponent - 1) + digits
    digits = digits.ljust(exponent + 1, "0")
    return f"{digits[: exponent + 1]}.{digits[exponent + 1 :]}".rstrip(".")
