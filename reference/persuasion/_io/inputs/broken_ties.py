"""Noticing when a float's rounding may have broken a tie. Floats here choose only a warning."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from persuasion._io.inputs.tables import Table
from persuasion.errors import NearTieWarning, warn
from persuasion.numerics.rationals import looks_computed
from persuasion.numerics.unpacking import Items

_SHOWN = 6


def warn_of_near_ties(written: Sequence[Items], utility: Table) -> None:
    """Name the receiver's utilities that miss a tie by rounding alone. V* can jump at a tie."""
    if all(set(map(type, row.values)) <= {int, Fraction} for row in written):
        return
    try:
        table = np.array([[x.numerator / x.denominator for x in row] for row in utility])
    except OverflowError:
        return
    single = any(isinstance(row.values[0], np.float32) for row in written)
    with np.errstate(all="ignore"):
        largest, gaps = abs(table).max(), table.max(axis=0) - table
        close = gaps <= largest * (1e-6 if single else 1e-12)
        close &= (close & (gaps > 0)).any(axis=0)
        if len(table) > 2 and largest:  # Three can also tie at a belief, if the numbers are round.
            misses = abs(table - table.round(5 - int(np.log10(largest))))
            close |= (misses > 0) & (misses <= largest * 1e-14)
    named = []
    for theta in np.flatnonzero(close.any(axis=0)).tolist():
        rows = [written[a] for a in np.flatnonzero(close[:, theta]).tolist()]
        if any(looks_computed(row.values[theta]) for row in rows):
            named += [f"{row.where(theta)} = {row.values[theta]!s:.30}" for row in rows]
        if len(named) > _SHOWN:
            named[_SHOWN:] = ["and more"]
            break
    if named:
        cause = "read exactly, so the last digits may decide a tie, and with it the value"
        warn(NearTieWarning(f"{', '.join(named)}: {cause}; round them, or write fractions"))
