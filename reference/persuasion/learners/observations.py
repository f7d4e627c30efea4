"""Reading what happened when a scheme was played."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product, repeat

import numpy as np

from persuasion import limits
from persuasion._io.inputs import tables
from persuasion._io.inputs.distributions import Rescaler
from persuasion.errors import InputError, TransposedWarning, warn
from persuasion.model.instance import Game
from persuasion.numerics.labels import Axis, label_text, noun_of
from persuasion.numerics.rationals import count
from persuasion.numerics.unpacking import subscript, unpack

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

    def log(self, log: object) -> Tally:
        """From rows of a state, a signal and an action."""
        tally: Tally = Counter()
        cells: dict[tuple[object, ...], tuple[int, int, int]] = {}
        for i, (*labels, rounds) in enumerate(_rows(log)):
            try:
                cell = cells[tuple(labels)]
            except (KeyError, TypeError):  # Only the first row of each kind is read.
                theta, s, a = (
                    axis.place(label_text(x, f"log[{i}]: its {axis.noun}"), f"log[{i}]")
                    for axis, x in zip(self._axes, labels, strict=True)
                )
                cell = theta, s, a
                with suppress(TypeError):  # A label need not be hashable.
                    cells[tuple(labels)] = cell
            if seen := count(rounds, f"log[{i}]: its count"):
                if cell not in tally:
                    self._require_possible(cell[0], cell[1], f"log[{i}]")
                tally[cell] += seen
        return tally

    def _require_possible(self, theta: int, s: int, field: str) -> None:
        if not self._prior[theta]:
            raise InputError(f"{field}: counts rounds in a state whose prior is 0")
        if not self.scheme[theta][s]:
            raise InputError(f"{field}: counts a signal that the scheme never sends in this state")


def _rows(log: object) -> Iterator[Sequence[object]]:
    """Each row's state, signal, action and count."""
    titles = tuple(log if isinstance(log, Mapping) else getattr(log, "columns", ()))
    titles = titles or getattr(getattr(log, "dtype", None), "names", None) or ()
    if titles != tuple(range(len(titles))) and hasattr(log, "__getitem__"):
        columns = [_listed(log[titles[j]], "log") for j in _columns(titles, "log")]
        if len(set(map(len, columns))) > 1:
            raise InputError("log: its columns differ in length")
        yield from zip(*[*columns, repeat(1)][:4], strict=False)
        return
    known: dict[tuple[object, ...], Sequence[int]] = {(): range(3)}
    for i, row in enumerate(_listed(np.asarray(log) if titles else log, "log")):
        keys = tuple(row.keys() if hasattr(row, "keys") else getattr(row, "_fields", ()))
        if keys not in known:
            known[keys] = _columns(keys, f"log[{i}]")
        plain = [*row.values()] if isinstance(row, dict) else row
        entries = plain if isinstance(plain, (list, tuple)) else _listed(plain, f"log[{i}]")
        if not keys and len(entries) != 3:
            raise InputError(f"log[{i}]: expected a state, a signal and an action")
        yield [*(entries[j] for j in known[keys]), 1][:4]


def _listed(value: object, field: str) -> Sequence[object]:
    """NumPy's scalars are slow to hash and to read, so they become Python's."""
    return unpack(value.tolist() if hasattr(value, "tolist") else value, field).values


def _columns(titles: Sequence[object], field: str) -> list[int]:
    """Where the state, the signal and the action stand; and the count, if there is one."""
    nouns, wanted = list(map(noun_of, titles)), ("state", "signal", "action", "count")
    for noun in wanted:
        if (found := nouns.count(noun)) > 1 or not (found or noun == "count"):
            raise InputError(f"{field}: expected one column called {noun!r}, got {found}")
    return [nouns.index(noun) for noun in wanted if noun in nouns]
