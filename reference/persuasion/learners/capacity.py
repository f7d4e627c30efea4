"""The sizes that the adaptive learner refuses. docs/racing.md says how it fares below them."""

from math import comb
from typing import Final

from persuasion.errors import InputError

STATES: Final = 50
PATTERNS: Final = 2**11
"""k^m: every pattern is weighed at every posterior."""
CORNERS: Final = 10**5
"""Every corner of a guess's hyperplanes is listed."""


def require_adaptive_size(n: int, k: int, m: int) -> None:
    """For n states of positive prior, k actions and m private signals."""
    if n > STATES:
        raise InputError(f"the adaptive learner is limited to {STATES} states, got {n}")
    if k**m > PATTERNS:
        raise InputError(
            f"{k} actions and m = {m} make {k}^{m} patterns, past the adaptive learner's limit of "
            f"{PATTERNS:,}"
        )
    if comb(n + m * comb(k, 2), n - 1) > CORNERS:
        raise InputError(
            f"{n} states, {k} actions and m = {m} can make more corners than the adaptive "
            f"learner's limit of {CORNERS:,}"
        )
