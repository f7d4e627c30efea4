"""How well a fit explains the counts, and a Newton step towards a better one.

At each column the receiver follows a *pattern*, one action for each private signal, and the fit
gives the chance of each action in each state under that pattern. The true pattern jumps where a
hyperplane crosses the column, which leaves no gradient to follow. So here the pattern is random:
each action beats another with the chance σ(margin / blur), where the margin is the column's
relative distance from their hyperplane, from −1 to 1. As the blur shrinks this becomes the exact
receiver. σ(z) = (1 + z/√(1 + z²))/2 has heavy tails, so one misplaced column cannot wreck a fit.
"""

from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import TypeAlias

import numpy as np

from persuasion.learners.float_game import TINY, FloatGame, Floats

Precision: TypeAlias = np.dtype[np.float32 | np.float64]
SINGLE: Precision = np.dtype(np.float32)
DOUBLE: Precision = np.dtype(np.float64)

_LEAST_CHANCE = 1e-13
_DAMPING = 3.0


@cache
def pattern_table(k: int, m: int) -> Floats:
    """1 where a pattern takes an action after a private signal: `[pattern][action][signal]`."""
    actions = np.array(list(product(range(k), repeat=m)))
    table: Floats = (actions[:, None, :] == np.arange(k)[:, None]).astype(float)
    return table


@dataclass(frozen=True)
class _Sides:
    """Where the columns lie from the hyperplanes. Each is `[pair][fit][private signal][column]`."""

    size: Floats
    """What the margin is relative to."""
    margin: Floats
    root: Floats
    """√(1 + z²), for z = margin / blur."""
    first: Floats
    """σ(z), the chance that the pair's first action beats the second."""
    second: Floats


class BlurredLikelihood:
    """For a fixed list of columns, and many fits at once.

    Counts are `[fit][column][action·state]`, and a blur is `[fit][1][1]`.
    """

    def __init__(
        self, game: FloatGame, m: int, columns: Floats, floats: Precision = DOUBLE
    ) -> None:
        self._floats, table = floats, pattern_table(game.k, m)
        self._takes = table.reshape(-1, m)
        self._takes_both = (self._takes[:, :, None] * self._takes[:, None]).reshape(-1, m * m)
        self._patterns = table.reshape(len(table), -1).astype(floats)
        self._pairs, self._k = game.pairs, game.k
        stakes = game.advantages[:, None] * columns
        stakes = (stakes / (abs(stakes).sum(axis=2, keepdims=True) + TINY)).astype(floats)
        self._stakes = stakes[:, None]
        self._by_state = np.ascontiguousarray(stakes.swapaxes(1, 2))
        products = stakes[..., None] * stakes[..., None, :]
        self._products = products.reshape(len(stakes), 1, len(columns), game.n**2)

    def explain(self, fits: Floats, counts: Floats, blur: Floats) -> tuple[Floats, Floats]:
        """Each fit's log-likelihood, and the chance of each pattern: `[fit][pattern][column]`."""
        logs, shares = self._shares(self.chances(fits), counts, self._sides(fits, blur))
        return logs.sum(axis=(1, 2)), shares

    def chances(self, fits: Floats) -> Floats:
        """Of each action in each state: `[fit][pattern·action][state]`."""
        return self._takes @ fits + _LEAST_CHANCE / 100

    def improved(self, fits: Floats, counts: Floats, blur: Floats, priors: Floats) -> Floats:
        """One step on the log-likelihood plus Σ priors·log(fit), with the patterns' shares held."""
        count, m, n = fits.shape
        sides, chances = self._sides(fits, blur), self.chances(fits)
        _, shares = self._shares(chances, counts, sides)

        # The counts that each pattern accounts for pull on the chances that it gives.
        pull = (shares @ counts).reshape(count, -1, n) / chances
        gradient = self._takes.T @ pull + priors / fits
        curvature = np.zeros((count, m, n, m, n))
        by_state = (pull / chances).transpose(2, 0, 1) @ self._takes_both
        curvature[:, :, range(n), :, range(n)] = by_state.reshape(n, count, m, m)

        # The actions that the patterns take pull each hyperplane to one side of each column.
        taken = (self._patterns.T @ shares).reshape(count, self._k, m, -1).swapaxes(0, 1)
        surprise = taken[self._pairs[:, 0]] / sides.first - taken[self._pairs[:, 1]] / sides.second
        rate = 1 / (sides.size * blur * sides.root)
        force = surprise * rate / (2 * sides.root * sides.root)
        gradient += (force @ self._stakes - force * sides.margin @ abs(self._stakes)).sum(axis=0)
        by_signal = (abs(force) * rate @ self._products).sum(axis=0).swapaxes(0, 1)
        curvature[:, range(m), :, range(m), :] += by_signal.reshape(m, count, n, n)

        square = curvature.reshape(count, m * n, m * n)
        diagonal = square.reshape(count, -1)[:, :: m * n + 1]
        diagonal *= 1 + 8 * float(np.finfo(self._floats).eps)  # Rounding must not make it singular.
        diagonal += (priors / fits**2).reshape(count, -1) + _DAMPING
        step = _newton_step(square, gradient)
        moved = np.maximum(fits + step, fits / 4) + _LEAST_CHANCE
        better: Floats = moved / moved.sum(axis=1, keepdims=True)
        return better

    def _sides(self, fits: Floats, blur: Floats) -> _Sides:
        rows = fits.reshape(-1, fits.shape[2]).astype(self._floats)
        shape = (len(self._pairs), *fits.shape[:2], self._by_state.shape[2])
        size = (rows @ abs(self._by_state)).reshape(shape) + 1e-9
        margin = (rows @ self._by_state).reshape(shape) / size
        z = margin / blur
        root = np.sqrt(1 + z * z)
        tail = 0.5 / (root * (root + abs(z)))  # σ(−|z|), with no cancellation.
        gap = 1 - 2 * tail
        lead = gap * (z > 0)
        return _Sides(size, margin, root, tail + lead, tail + (gap - lead))

    def _shares(self, chances: Floats, counts: Floats, sides: _Sides) -> tuple[Floats, Floats]:
        count, m, columns = sides.root.shape[1:]
        odds = np.zeros((count, self._k, m, columns), self._floats)
        for (a, b), first, second in zip(self._pairs, sides.first, sides.second, strict=True):
            odds[:, a] += np.log(first)
            odds[:, b] += np.log(second)
        logs = np.log(chances).reshape(count, len(self._patterns), -1).astype(self._floats)
        shares = logs @ counts.swapaxes(-1, -2)
        shares += self._patterns @ odds.reshape(count, self._k * m, columns)
        top = shares.max(axis=1, keepdims=True)
        shares -= top
        np.exp(np.maximum(shares, -40, out=shares), out=shares)  # Denormal floats are slow.
        total = shares.sum(axis=1, keepdims=True)
        shares /= total
        return top + np.log(total), shares


def _newton_step(curvature: Floats, gradient: Floats) -> Floats:
    """With a Lagrange multiplier for each state, whose chances must go on summing to 1."""
    count, m, n = gradient.shape
    size, sums = m * n, np.tile(np.eye(n), m)
    system, right = np.zeros((count, size + n, size + n)), np.zeros((count, size + n, 1))
    system[:, :size, :size], right[:, :size, 0] = curvature, gradient.reshape(count, size)
    system[:, size:, :size], system[:, :size, size:] = sums, sums.T
    step: Floats = np.linalg.solve(system, right)[:, :size].reshape(count, m, n)
    return step
