"""The game in floats, and the receiver under a guessed private scheme.

Two kinds of array run through this package. Both leave out the states of prior 0.

- A *column* is φ(s|·) for one signal s, scaled so that its largest entry is 1. It stands for the
  posterior that s induces. A scheme is a sum of weighted columns that comes to 1 in every state.
- A *fit* is a guess at the private scheme, as `[private signal][state]`.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from persuasion.model.instance import Game
from persuasion.numerics.text import approximate

Floats: TypeAlias = NDArray[np.float32 | np.float64]
Indices: TypeAlias = NDArray[np.intp]

TINY = 1e-300
"""Added to a divisor that may be 0."""
_COLUMN_BITS = 36
_TIE_BREAK = 1e-14


class FloatGame:
    """Utilities are weighted by the prior, and scaled so that a round is worth from 0 to 1."""

    def __init__(self, game: Game) -> None:
        self.states = [theta for theta, chance in enumerate(game.prior) if chance]
        self.n, self.k = len(self.states), game.k
        self.prior: Floats = np.array([float(game.prior[theta]) for theta in self.states])
        pairs = list(combinations(range(game.k), 2))
        self.pairs: Indices = np.array(pairs)

        def weighted(utility: Sequence[Fraction], base: Sequence[Fraction]) -> list[Fraction]:
            return [game.prior[theta] * (utility[theta] - base[theta]) for theta in self.states]

        sender, receiver = game.sender_utility, game.receiver_utility
        worst = [min(column) for column in zip(*sender, strict=True)]
        best = [max(column) for column in zip(*sender, strict=True)]
        stake = sum(weighted(best, worst)) or 1
        self.payoffs: Floats = np.array(
            [[float(x / stake) for x in weighted(row, worst)] for row in sender]
        )
        """The sender's, as `[action][state]`."""
        self.gains: Floats = self.payoffs[self.pairs[:, 0]] - self.payoffs[self.pairs[:, 1]]
        """For each pair of actions, how much the sender prefers the first, in each state."""
        advantages = np.array([relative(weighted(receiver[a], receiver[b])) for a, b in pairs])
        self.advantages: Floats = advantages + _TIE_BREAK * self.gains
        """The same for the receiver, with a trace of the sender's preference to break ties."""

    def normals(self, fits: Floats) -> Floats:
        """Of the hyperplanes between each pair of actions: `[…][private signal][pair][state]`."""
        return fits[..., None, :] * self.advantages

    def actions(self, fits: Floats, columns: Floats) -> Indices:
        """The receiver's action, as `[…][private signal][column]`."""
        first_wins = self.normals(fits) @ columns.T >= 0
        best = np.zeros((*fits.shape[:-1], len(columns)), dtype=np.intp)
        for pair in np.argsort(self.pairs[:, 1], kind="stable"):  # Each challenges the best so far.
            first, second = self.pairs[pair]
            best[(best == first) & ~first_wins[..., pair, :]] = second
        return best

    def values(self, fits: Floats, columns: Floats) -> Floats:
        """What each column earns the sender, as `[…][column]`."""
        earnings = (fits[..., None, :] * self.payoffs) @ columns.T
        taken = np.take_along_axis(earnings, self.actions(fits, columns)[..., None, :], axis=-2)
        total: Floats = taken.sum(axis=(-3, -2))
        return total


def earnings(game: Game, share: float) -> float:
    """A value of the `FloatGame`, in the sender's own units."""
    by_state = list(zip(game.prior, zip(*game.sender_utility, strict=True), strict=True))
    least, most = (sum(p * end(column) for p, column in by_state) for end in (min, max))
    return float(approximate(least + Fraction(share) * (most - least), 12))


def relative(entries: Sequence[Fraction]) -> list[float]:
    """Divided exactly by the largest magnitude, so that nothing overflows a float."""
    largest = max(map(abs, entries)) or 1
    return [float(x / largest) for x in entries]


def as_columns(rows: Floats) -> Floats:
    """Scaled, and rounded so that a column that is played comes back as the very same floats."""
    mantissas, exponents = np.frexp(rows / (rows.max(axis=-1, keepdims=True) + TINY))
    whole = np.round(np.ldexp(mantissas, _COLUMN_BITS))
    columns: Floats = np.ldexp(whole, exponents - _COLUMN_BITS)
    return columns
