"""Reading probabilities that should sum to 1, and forgiving what rounding explains."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from persuasion.errors import InputError, RescaledWarning, warn
from persuasion.numerics.rationals import decimal_places
from persuasion.numerics.text import approximate, readable
from persuasion.numerics.unpacking import Items
from persuasion.numerics.vector import Vector

DUST = Fraction(1, 10**12)
"""A miss of the sum, or a negative entry, this small is forgiven however it was written."""
FLOAT_NOISE = Fraction(1, 10**15)
"""What a few operations in float64 may add to the miss, for each entry. It draws no warning."""


class Rescaler:
    """Reads distributions, and remembers those that it rescaled so as to warn only once."""

    def __init__(self, digits: int, advice: str = "") -> None:
        self._digits, self._advice = digits, advice  # That goes with the refusal of a near miss.
        self._misses: list[tuple[str, Fraction]] = []

    def read(self, items: Items) -> tuple[Fraction, ...]:
        """The entries, with none negative and a sum of exactly 1."""
        row = items.numbers(self._digits)
        for i, x in enumerate(row):
            if x.numerator < 0 and x < -DUST:
                raise self._refusal(f"{items.where(i)}: {readable(x)} is negative", x)
        row = tuple([Fraction(0) if x.numerator < 0 else x for x in row])
        vector = Vector.from_fractions(row)
        if (total := vector.total()) == 1:
            return row
        if not rounding_explains(total, items.values):
            ratio = f"{readable(total)} = " if "/" in readable(total) else ""
            cause = f"sums to {ratio}{approximate(total, 15)}, not 1"
            raise self._refusal(f"{items.field}: {cause}", total - 1)
        are_floats = any(map(decimal_places, items.values)) or all(float(x) == x for x in row)
        if not (are_floats and abs(total - 1) <= len(row) * FLOAT_NOISE):
            self._misses.append((items.field, total - 1))
        return tuple(vector.normalised())

    def _refusal(self, message: str, miss: Fraction) -> InputError:
        return InputError(message + (self._advice if abs(miss) < Fraction(1, 1000) else ""))

    def warn(self) -> None:
        """Name the largest miss, if there was any."""
        if self._misses:
            field, miss = max(self._misses, key=lambda pair: abs(pair[1]))
            others = len(self._misses) - 1
            more = f", with {others} more whose miss is no larger" if others else ""
            cause = f"its sum is {approximate(miss, 2)} off 1"
            warn(RescaledWarning(f"{field}: {cause}; rescaled{more}"))


def sums_to_one(items: Items) -> bool:
    """Whether the entries are numbers that sum to 1, up to rounding."""
    try:
        return rounding_explains(Vector.from_fractions(items.numbers()).total(), items.values)
    except InputError:
        return False


def rounding_explains(total: Fraction, written: Sequence[object]) -> bool:
    """Whether numbers that were written so could sum to `total` by rounding alone."""
    if (miss := abs(total - 1)) <= DUST:
        return True
    return total > 0 and (miss <= _float_error(written) or miss < _typing_error(written))


def _float_error(written: Sequence[object]) -> Fraction:
    """One unit of precision for each NumPy float, as a plain sum may lose; at most 1/100."""
    bits = (np.finfo(x.dtype).nmant for x in written if isinstance(x, np.floating))
    return min(sum((Fraction(1, 2**j) for j in bits), Fraction(0)), Fraction(1, 100))


def _typing_error(written: Sequence[object]) -> Fraction:
    """k/2 units of the j-th decimal, for k decimals of which the longest has j ≥ 2 places."""
    places = [j for j in map(decimal_places, written) if j is not None]
    j = max(places, default=0)
    return Fraction(len(places), 2 * 10**j) if j >= 2 else Fraction(0)
