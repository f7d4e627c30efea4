"""Reading numbers exactly, and moving them between `Fraction` and FLINT."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import TypeAlias

import numpy as np
from flint import fmpq, fmpz

from persuasion import limits
from persuasion.errors import InputError

Number: TypeAlias = Fraction | int | float | str | Decimal | np.int64 | np.int32 | np.float32

_RATIO = re.compile(r"([+-]?)([0-9]+) ?/ ?([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?)([0-9]+))?")


class TooLong(InputError):
    """A number is well formed, but past the limit on digits or on the exponent."""


class _LowestTerms(Fraction):
    """A ratio known to be reduced. `Fraction(this)` copies it without Python's quadratic gcd."""

    __slots__ = ("terms",)
    terms: tuple[int, int]

    @property
    def numerator(self) -> int:
        return self.terms[0]

    @property
    def denominator(self) -> int:
        return self.terms[1]


def to_fraction(x: fmpq) -> Fraction:
    """FLINT's rational as Python's."""
    if x.height_bits() < 64:
        return Fraction(int(x.p), int(x.q))
    reduced = object.__new__(_LowestTerms)
    reduced.terms = (int(x.p), int(x.q))
    return Fraction(reduced)


def to_flint(x: Fraction | int) -> fmpq:
    """Python's rational as FLINT's."""
    return fmpq(x.numerator, x.denominator)


def excerpt(value: object) -> str:
    """A short, printable quotation of someone's input."""
    if isinstance(value, str):
        return repr(value[:40]) + ("..." if len(value) > 40 else "")
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return "an object" if isinstance(value, dict) else f"a {type(value).__name__}"


def rational(value: object, field: str = "number", digits: int = limits.SCHEME_DIGITS) -> Fraction:
    """The exact number that `value` spells. A float is the shortest decimal that prints it."""
    if isinstance(value, str | float | Decimal | np.floating):
        return _parse(str(value).strip(), field, digits)
    if isinstance(value, bool) or not isinstance(value, Rational):
        raise InputError(f"{field}: expected a number, got {excerpt(value)}")
    exact = (
        value if type(value) is Fraction else Fraction(int(value.numerator), int(value.denominator))
    )
    # The longest text that `_parse` admits has 2 * digits decimal places, under 7 * digits bits.
    if max(exact.numerator.bit_length(), exact.denominator.bit_length()) > 7 * digits:
        raise TooLong(f"{field}: the number is past the limit of {digits} digits")
    return exact


def integer(value: object, field: str, least: int, most: int | None = None) -> int:
    """A whole number in a range."""
    number = rational(value, field, limits.DIGITS)
    if number.denominator != 1 or number < least or (most is not None and number > most):
        wanted = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{field}: expected a whole number {wanted}")
    return number.numerator


def _parse(text: str, field: str, digits: int) -> Fraction:
    too_long = TooLong(f"{field}: {excerpt(text)} is past the limit of {digits} digits")
    if len(text) > 2 * digits + 20:
        raise too_long
    if ratio := _RATIO.fullmatch(text):
        sign, top, bottom = ratio.groups()
        if max(len(top), len(bottom)) > digits:
            raise too_long
        if not fmpz(bottom):
            raise InputError(f"{field}: {excerpt(text)} divides by zero")
        size = fmpq(fmpz(top), fmpz(bottom))
    elif (decimal := _DECIMAL.fullmatch(text)) and (decimal[2] or decimal[3]):
        sign, whole, places, exponent_sign, exponent = decimal.groups("")
        if len(whole + places) > digits:
            raise too_long
        if (power := fmpz(exponent or "0")) > digits:
            raise TooLong(f"{field}: the exponent of {excerpt(text)} is past the limit, {digits}")
        shift = (-power if exponent_sign == "-" else power) - len(places)
        size = fmpz(whole + places) * fmpq(10) ** shift
    else:
        raise InputError(
            f'{field}: {excerpt(text)} is not a finite number; write it like 0.3, "3/10" or "1e-40"'
        )
    return to_fraction(-size if sign == "-" else size)
