"""Reading numbers exactly, and moving them between `Fraction` and FLINT."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Protocol, SupportsFloat, TypeAlias

import numpy as np
from flint import fmpq, fmpz

from persuasion import limits
from persuasion.errors import InputError


class NumpyNumber(Protocol):
    """A NumPy integer or float, of any width."""

    @property
    def dtype(self) -> object: ...
    def is_integer(self) -> bool: ...


class NumpyInteger(NumpyNumber, Protocol):
    def __index__(self) -> int: ...


Whole: TypeAlias = int | NumpyInteger
"""A count or an index."""
Numeral: TypeAlias = int | float | str | Decimal | NumpyNumber
"""A number that is not yet a `Fraction`. Text may be "0.3", "3/10", "1e-40" or "30%"."""
Number: TypeAlias = Fraction | Numeral

_RATIO = re.compile(r"([+-]?)([0-9]+) ?/ ?([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?)([0-9]+))?( ?%)?")
_SHORT_DECIMAL = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?(?:e[+-]?[0-9]{1,2})?")
_TYPESET = str.maketrans("−–⁄\u00a0\u2009\u202f", "--/   ")


class TooLong(InputError):
    """A number is well formed, but past the limit on digits or on the exponent."""


class _LowestTerms(Fraction):
    """A ratio known to be reduced. `Fraction(this)` copies it without Python's quadratic gcd."""

    __slots__ = ("denominator", "numerator")
    numerator: int
    denominator: int


def to_fraction(x: fmpq) -> Fraction:
    """FLINT's rational as Python's."""
    if x.height_bits() < 256:
        return Fraction(int(x.p), int(x.q))
    reduced = object.__new__(_LowestTerms)
    reduced.numerator, reduced.denominator = int(x.p), int(x.q)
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
    name = type(value).__name__
    article = "an" if name[0] in "aeiouAEIOU" else "a"
    return "an object" if isinstance(value, dict) else f"{article} {name}"


def rational(value: object, field: str = "number", digits: int = limits.SCHEME_DIGITS) -> Fraction:
    """The exact number that `value` spells. A float is the shortest decimal that prints it."""
    if type(value) is int and value.bit_length() <= digits:
        return Fraction(value)
    if type(value) is Fraction:
        top, bottom = value.as_integer_ratio()
        plain = type(top) is type(bottom) is int  # It may hold NumPy's integers, which overflow.
        if plain and max(top.bit_length(), bottom.bit_length()) <= 7 * digits:
            return value
    if isinstance(value, float) and math.isfinite(value):
        return Fraction(Decimal(float.__repr__(value)))
    if (text := _spelling(value)) is not None:
        return _parse(text, field, digits)
    if isinstance(value, Rational | fmpq | fmpz) and not isinstance(value, bool | np.timedelta64):
        exact = Fraction(int(value.numerator), int(value.denominator))
    elif value is np.ma.masked:
        raise InputError(f"{field}: is masked, so it has no value; fill it in")
    elif isinstance(value, np.ndarray) and value.ndim == 0 and value.dtype != object:
        return rational(value[()], field, digits)
    else:
        raise InputError(f"{field}: expected a number, got {excerpt(value)}")
    # The longest text that `_parse` admits has 2 * digits decimal places, under 7 * digits bits.
    if max(exact.numerator.bit_length(), exact.denominator.bit_length()) > 7 * digits:
        raise TooLong(f"{field}: the number is past the limit of {digits} digits")
    return exact


def integer(value: object, field: str, least: int, most: int | None = None) -> int:
    """A whole number in a range."""
    whole, denominator = rational(value, field, limits.DIGITS).as_integer_ratio()
    if denominator != 1 or whole < least or (most is not None and whole > most):
        wanted = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{field}: expected a whole number {wanted}")
    return whole


def count(value: object, field: str, least: int = 0) -> int:
    """A number of rounds, trials or the like. As an `int` it may be of any size."""
    return value if type(value) is int and value >= least else integer(value, field, least)


def decimal_places(value: object) -> int | None:
    """To how many decimal places a valid number was written; None for a ratio."""
    if isinstance(value, int | np.integer):
        return 0
    decimal = _DECIMAL.fullmatch((_spelling(value) or "/").translate(_TYPESET))
    if decimal is None:
        return None
    _, _, places, exponent_sign, exponent, percent = decimal.groups("")
    return len(places) - int(fmpz(exponent_sign.strip("+") + (exponent or "0"))) + 2 * bool(percent)


def looks_computed(value: object) -> bool:
    """Whether a decimal has over two thirds of the digits that a float holds. None typed has."""
    digits = re.sub(r"[eE].*|.*/.*|[^0-9]", "", _spelling(value) or "").strip("0")
    precision = np.finfo(value.dtype).precision if isinstance(value, np.floating) else 15
    return 3 * len(digits) > 2 * precision


def _spelling(value: object) -> str | None:
    """The text of a decimal, a float or a text; None for anything else."""
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, str | Decimal):
        return str(value).strip()
    if isinstance(value, np.floating):  # Its `str` follows the user's print options.
        return np.format_float_scientific(value, trim="-")
    if getattr(value, "is_Float", None) is True and isinstance(value, SupportsFloat):  # SymPy
        return repr(float(value)) if value == float(value) else str(value)
    return None


def _parse(text: str, field: str, digits: int) -> Fraction:
    if digits >= 100 and _SHORT_DECIMAL.fullmatch(text):  # Nearly all input, and within any limit.
        return Fraction(Decimal(text))
    too_long = TooLong(f"{field}: {excerpt(text)} is past the limit of {digits} digits")
    if len(text) > 2 * digits + 20:
        raise too_long
    plain = text.translate(_TYPESET)
    if ratio := _RATIO.fullmatch(plain):
        sign, top, bottom = ratio.groups()
        if max(len(top), len(bottom)) > digits:
            raise too_long
        if not fmpz(bottom):
            raise InputError(f"{field}: {excerpt(text)} divides by zero")
        size = fmpq(fmpz(top), fmpz(bottom))
    elif (decimal := _DECIMAL.fullmatch(plain)) and (decimal[2] or decimal[3]):
        sign, whole, places, exponent_sign, exponent, percent = decimal.groups("")
        if len(whole + places) > digits:
            raise too_long
        if (power := fmpz(exponent or "0")) > digits:
            raise TooLong(f"{field}: the exponent of {excerpt(text)} is past the limit, {digits}")
        shift = (-power if exponent_sign == "-" else power) - len(places) - 2 * bool(percent)
        size = fmpz(whole + places) * fmpq(10) ** shift
    else:
        raise InputError(
            f'{field}: {excerpt(text)} is not a finite number; write it like 0.3, "3/10" or "1e-40"'
        )
    return to_fraction(-size if sign == "-" else size)
