"""Reading single fields. Every error names the field and the cause."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from fractions import Fraction
from typing import TypeVar

import numpy as np

from persuasion import limits
from persuasion._io.inputs import tables
from persuasion.errors import InputError
from persuasion.numerics.labels import JsonNumber, label_text, repeated
from persuasion.numerics.rationals import TooLong, excerpt, looks_computed, rational
from persuasion.numerics.text import readable
from persuasion.numerics.unpacking import unpack

_Name = TypeVar("_Name", bound=str)
_POWER = re.compile(r"([0-9]{1,9}) ?(?:\^|\*\*) ?([0-9]+)")


def items(value: object, field: str, most: int) -> Sequence[object]:
    """A list of 1 to `most` things in a JSON message, which is never keyed by name."""
    if isinstance(value, np.ndarray) and value.ndim > 0:
        value = list(np.asarray(value)[: most + 1])
    if not isinstance(value, Sequence):
        raise InputError(f"{field}: expected a list, got {excerpt(value)}")
    return tables.filled(unpack(value, field, most)).values


def text(value: object, field: str) -> str:
    if not isinstance(value, str) or isinstance(value, JsonNumber):
        got = "a number" if isinstance(value, JsonNumber) else excerpt(value)
        raise InputError(f"{field}: expected text, got {got}")
    if re.search("[\ud800-\udfff]", value):
        raise InputError(f"{field}: holds half of a surrogate pair, which is not text")
    return str(value)


def names(value: object, field: str) -> tuple[str, ...] | None:
    """Distinct names, if any are given. One that is not text stands for its text."""
    if value is None:
        return None
    if isinstance(value, Mapping):
        raise InputError(f"{field}: expected a list, got {excerpt(value)}")
    listed = tables.filled(unpack(value, field, tables.LONGEST)).values
    given = tuple(label_text(x, f"{field}[{i}]") for i, x in enumerate(listed))
    for i, name in enumerate(given):
        if not 0 < len(text(name, f"{field}[{i}]")) <= limits.NAME_LENGTH:
            raise InputError(f"{field}[{i}]: a name has 1 to {limits.NAME_LENGTH} characters")
    if (twice := repeated(given)) is not None:
        raise InputError(f"{field}[{twice}]: the name {excerpt(given[twice])} appears twice")
    return given


def choice(name: object, known: Collection[_Name], what: str) -> _Name:
    """The one of `known` that is meant. The refusal suggests another only if it is near."""
    for option in known:
        if isinstance(name, str) and option == name:
            return option
    by_lower_case = {option.lower(): option for option in known}
    typed = name[:100].lower() if isinstance(name, str) else ""
    near = get_close_matches(typed, by_lower_case, n=1, cutoff=0.7)
    begun = [option for option in by_lower_case if len(typed) > 2 and option.startswith(typed)]
    if near or len(begun) == 1:
        advice = f"did you mean {str(by_lower_case[(near or begun)[0]])!r}?"
    else:
        advice = f"expected one of {', '.join(known)}"
    raise InputError(f"unknown {what} {excerpt(name)}; {advice}")


def refuse_unknown(given: Iterable[object], known: Collection[str], what: str = "key") -> None:
    for name in given:
        choice(name, known, what)


def positive(value: object, field: str, digits: int = limits.SCHEME_DIGITS) -> Fraction:
    if (number := rational(value, field, digits)).numerator <= 0:
        raise InputError(f"{field}: must be positive, got {readable(number)}")
    return number


def non_negative(value: object, field: str) -> Fraction:
    if (number := rational(value, field)) < 0:
        raise InputError(f"{field}: must not be negative, got {readable(number)}")
    return number


def proportion(value: object, field: str) -> Fraction:
    """An accuracy or a failure probability, in (0, 1]. Erratum 7 explains the upper end."""
    if not 0 < (number := rational(value, field)).numerator <= number.denominator:
        raise InputError(f"{field}: must lie in (0, 1], got {readable(number)}")
    return number


def horizon(value: object) -> int:
    """T, from an integer or from text such as `1_000_000`, `1e40` or `10^40`.

    A float that was computed, as by `np.logspace`, is rounded to the nearest whole number.
    """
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
        cause = f"expected a number like 1000000, 1e40 or 10^40, got {excerpt(value)}"
        raise InputError(f"horizon: {cause}") from None
    if number > 10**limits.HORIZON_EXPONENT:
        raise too_large
    if number >= 1 and isinstance(value, float | np.floating) and looks_computed(value):
        number = Fraction(round(number))
    if number < 1 or number.denominator != 1:
        raise InputError(f"horizon: must be a whole number of at least 1, got {readable(number)}")
    return number.numerator


def tolerance(value: object) -> Fraction:
    if not 0 <= (number := rational(value, "tolerance", limits.DIGITS)) < 1:
        raise InputError(f"tolerance: must lie in [0, 1), got {readable(number)}")
    return number
