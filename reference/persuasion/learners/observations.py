"""Reading what happened when a scheme was played."""

from itertools import product

from persuasion import limits
from persuasion.errors import InputError, TransposedWarning, warn
from persuasion.inputs import tables
from persuasion.inputs.distributions import Rescaler
from persuasion.model.instance import Game
from persuasion.numerics.labels import Axis
from persuasion.numerics.rationals import count
from persuasion.numerics.unpacking import subscript

Tally = dict[tuple[int, int, int], int]
"""How many rounds had each state, signal and action."""


class Played:
    """A scheme, with the labels of its signals, by which its outcomes are matched."""

    def __init__(self, game: Game, scheme: object) -> None:
        signals, rescaler = Axis("signal", sparse=True), Rescaler(limits.SCHEME_DIGITS)
        rows = tables.scheme_rows(scheme, "scheme", Axis("state", game.states), signals)
        self._prior, self.scheme = game.prior, tables.scheme_numbers(rows, rescaler)
        rescaler.warn()
        if not signals.names:
            signals = Axis("signal", map(str, range(len(self.scheme[0]))), sparse=True)
        self._axes = Axis("state", game.states, True), signals, Axis("action", game.actions, True)

    def counts(self, counts: object) -> Tally:
        """From a table of `[state][signal][action]`, which may leave out its zeros."""
        grid = tables.Grid(counts, "counts", self._axes)
        entries, shape = grid.entries()
        for depth, (axis, size) in enumerate(zip(self._axes, shape, strict=True)):
            if size != len(axis.names):
                raise InputError(
                    f"counts{'[0]' * depth}: expected {len(axis.names)} entries, one for each "
                    f"{axis.noun}, got {size}; counts are [state][signal][action]"
                )
        tally, labels = {}, grid.labels()
        for (theta, s, a), entry in zip(product(*map(range, shape)), entries, strict=True):
            cell = "counts" + subscript(labels[0], theta) + subscript(labels[1], s)
            tally[theta, s, a] = seen = count(entry, cell + subscript(labels[2], a))
            if seen:
                self._require_possible(theta, s, cell)
        if grid.unmatched or (grid.written != grid.axes and not grid.settled):
            warn(TransposedWarning(grid.doubt()))
        return tally

    def _require_possible(self, theta: int, s: int, field: str) -> None:
        if not self._prior[theta]:
            raise InputError(f"{field}: counts rounds in a state whose prior is 0")
        if not self.scheme[theta][s]:
            raise InputError(f"{field}: counts a signal that the scheme never sends in this state")
