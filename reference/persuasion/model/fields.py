"""Validation of the fields that users write. Every error names the field and the cause."""

import re
import warnings
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from persuasion import limits
from persuasion.errors import InputError, RescaledWarning
from persuasion.model.domain import Scheme, Table
from persuasion.numerics.rationals import TooLong, excerpt, rational
from persuasion.numerics.text import approximate, readable
from persuasion.numerics.vector import Numbers, Vector

Rows: TypeAlias = Iterable[Numbers]
"""A list of lists, or a two-dimensional NumPy array."""

ROUNDING = Fraction(1, 10**12)
"""How far from 1 a distribution may sum, and still be rescaled."""

_LONGEST = max(limits.STATES, limits.SIGNALS)
_POWER = re.compile(r"([0-9]{1,9}) ?(?:\^|\*\*) ?([0-9]+)")


class JsonNumber(str):
    """A JSON number, kept as the text that was typed."""


def items(value: object, field: str, most: int) -> Sequence[object]:
    """A list of 1 to `most` things."""
    if isinstance(value, np.ndarray) and value.ndim > 0:
        value = list(np.asarray(value)[: most + 1])
    if isinstance(value, str | bytes) or not isinstance(value, Sequence):
        raise InputError(f"{field}: expected a list, got {excerpt(value)}")
    if not value:
        raise InputError(f"{field}: the list is empty")
    if len(value) > most:
        raise InputError(f"{field}: the list is past the limit of {most} entries")
    return value


def numbers(value: object, field: str, most: int, digits: int) -> tuple[Fraction, ...]:
    entries = items(value, field, most)
    return tuple(rational(x, f"{field}[{i}]", digits) for i, x in enumerate(entries))


def table(value: object, field: str, digits: int) -> Table:
    rows = items(value, field, _LONGEST)
    result = tuple(numbers(x, f"{field}[{i}]", _LONGEST, digits) for i, x in enumerate(rows))
    for i, row in enumerate(result):
        if len(row) != len(result[0]):
            raise InputError(
                f"{field}[{i}]: has {len(row)} entries, but {field}[0] has {len(result[0])}"
            )
    return result


def distribution(row: Sequence[Fraction], field: str, hint: str = "") -> tuple[Fraction, ...]:
    for i, x in enumerate(row):
        if x < 0:
            raise InputError(f"{field}[{i}]: {readable(x)} is negative")
    vector = Vector(row)
    total = vector.total()
    if total == 1:
        return tuple(row)
    if abs(total - 1) > ROUNDING:
        shown = approximate(total, 15)
        if "/" in readable(total):
            shown = f"{readable(total)} = {shown}"
        raise InputError(f"{field}: sums to {shown}, not 1{hint}")
    miss = approximate(total - 1, 2)
    warnings.warn(RescaledWarning(f"{field}: its sum is {miss} off 1; rescaled"), stacklevel=4)
    return tuple(vector.normalised())


def prior(value: object) -> tuple[Fraction, ...]:
    return distribution(numbers(value, "prior", limits.STATES, limits.DIGITS), "prior")


def utility(value: object, field: str, n: int) -> Table:
    """One row of n numbers for each of at least two actions."""
    rows = table(value, field, limits.DIGITS)
    height, width = len(rows), len(rows[0])
    if height >= 2 and width == n:
        return rows
    if height == n and width >= 2:
        wanted, cause = width, "it looks transposed"
    elif height < 2:
        wanted, cause = 2, "the receiver has at least two actions"
    else:
        wanted, cause = height, f"the prior has {n} states"
    raise InputError(
        f"{field}: expected {wanted} rows of {n}, [action][state], got {height} of {width}: {cause}"
    )


def scheme(value: object, field: str, n: int, digits: int = limits.SCHEME_DIGITS) -> Scheme:
    rows = table(value, field, digits)
    transposed = len(rows[0]) == n and all(
        abs(Vector(column).total() - 1) <= ROUNDING for column in zip(*rows, strict=True)
    )
    hint = "; its columns do sum to 1, so it looks transposed: write [state][signal]"
    hint = hint if transposed else ""
    if len(rows) != n:
        raise InputError(f"{field}: expected one row for each of {n} states, got {len(rows)}{hint}")
    return tuple(distribution(row, f"{field}[{i}]", hint) for i, row in enumerate(rows))


def text(value: object, field: str) -> str:
    if not isinstance(value, str) or isinstance(value, JsonNumber):
        got = "a number" if isinstance(value, JsonNumber) else excerpt(value)
        raise InputError(f"{field}: expected text, got {got}")
    if re.search("[\ud800-\udfff]", value):
        raise InputError(f"{field}: holds half of a surrogate pair, which is not text")
    return str(value)


def texts(value: object, field: str) -> list[str]:
    return [text(x, f"{field}[{i}]") for i, x in enumerate(items(value, field, _LONGEST))]


def names(value: object, field: str, default: Sequence[str]) -> tuple[str, ...]:
    """As many distinct names as `default` has."""
    if value is None:
        return tuple(default)
    given = texts(value, field)
    if len(given) != len(default):
        raise InputError(f"{field}: expected {len(default)} names, got {len(given)}")
    seen: set[str] = set()
    for i, name in enumerate(given):
        if not 0 < len(name) <= limits.NAME_LENGTH:
            raise InputError(f"{field}[{i}]: a name has 1 to {limits.NAME_LENGTH} characters")
        if name in seen:
            raise InputError(f"{field}[{i}]: the name {excerpt(name)} appears twice")
        seen.add(name)
    return tuple(given)


def refuse_unknown(given: Collection[str], known: Collection[str], what: str = "key") -> None:
    for name in given:
        if name not in known:
            nearest = get_close_matches(name[:100].lower(), known, n=1, cutoff=0)[0]
            raise InputError(f"unknown {what} {excerpt(name)}; did you mean {nearest!r}?")


def positive(value: object, field: str, digits: int = limits.SCHEME_DIGITS) -> Fraction:
    number = rational(value, field, digits)
    if number <= 0:
        raise InputError(f"{field}: must be positive, got {readable(number)}")
    return number


def proportion(value: object, field: str) -> Fraction:
    """An accuracy or a failure probability, in (0, 1]. Erratum 7 explains the upper end."""
    number = rational(value, field)
    if not 0 < number <= 1:
        raise InputError(f"{field}: must lie in (0, 1], got {readable(number)}")
    return number


def horizon(value: object) -> int:
    """T, from an integer or from text such as `1_000_000`, `1e40` or `10^40`."""
    too_large = InputError(f"horizon: past the limit of 10^{limits.HORIZON_EXPONENT}")
    if isinstance(value, str):
        value = re.sub(r"(?<=[0-9])_(?=[0-9])", "", value.strip())
        if power := _POWER.fullmatch(value):
            if len(power[2]) > 4:
                raise too_large
            value = int(power[1]) ** int(power[2])
    try:
        number = rational(value)
    except TooLong:
        raise too_large from None
    except InputError:
        raise InputError(
            f"horizon: expected a number like 1000000, 1e40 or 10^40, got {excerpt(value)}"
        ) from None
    if number > 10**limits.HORIZON_EXPONENT:
        raise too_large
    if number < 1 or number.denominator != 1:
        raise InputError(f"horizon: must be a whole number of at least 1, got {readable(number)}")
    return number.numerator


def tolerance(value: object) -> Fraction:
    number = rational(value, "tolerance", limits.DIGITS)
    if not 0 <= number < 1:
        raise InputError(f"tolerance: must lie in [0, 1), got {readable(number)}")
    return number
