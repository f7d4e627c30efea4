"""All that has been seen: for each posterior, the count of each action in each state."""

import numpy as np

from persuasion.learners.float_game import FloatGame, Floats, as_columns, relative
from persuasion.learners.observations import Tally
from persuasion.model.domain import Scheme

MOST_ROUNDS = 10**11
"""At one posterior. More are scaled down to this, lest rounding swamp their log-likelihood."""


class Ledger:
    """Rounds that induced the same posterior are pooled, whichever scheme they came from."""

    def __init__(self, game: FloatGame, rounds: int = 0) -> None:
        self._game, self.rounds = game, rounds
        self._counts: dict[tuple[float, ...], Floats] = {}

    def add_batch(self, scheme: Scheme, tally: Tally) -> None:
        states = self._game.states
        for s in range(len(scheme[0])):
            seen = [[tally.get((theta, s, a), 0) for a in range(self._game.k)] for theta in states]
            if rounds := sum(map(sum, seen)):
                column = as_columns(np.array(relative([scheme[theta][s] for theta in states])))
                kept = min(rounds, MOST_ROUNDS)
                self.add(column, np.array([[x * kept / rounds for x in row] for row in seen]).T)
                self.rounds += rounds

    def add(self, column: Floats, counts: Floats) -> None:
        """Pool counts, given as `[action][state]`, with those of the same column."""
        key = tuple(column.tolist())
        pooled = counts + self._counts.get(key, 0)
        self._counts[key] = pooled / max(1, pooled.sum() // MOST_ROUNDS)

    def columns(self) -> Floats:
        """Those that have been played, in the order of their first play."""
        return np.array(list(self._counts)).reshape(-1, self._game.n)

    def counts(self, columns: Floats) -> Floats:
        """As `[column][action][state]`; zeros for a column that was never played."""
        shape = (self._game.k, self._game.n)
        nothing = np.zeros(shape)
        found = [self._counts.get(tuple(column), nothing) for column in columns.tolist()]
        return np.array(found).reshape(-1, *shape)
