"""Reading what happened when a scheme was played."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product, repeat, zip_longest

import numpy as np

from persuasion._io.inputs import tables
from persuasion.errors import InputError, LabelWarning, TransposedWarning, warn
from persuasion.model import Game, read
from persuasion.numerics.labels import Axis, label_text, noun_of
from persuasion.numerics.rationals import count, excerpt
from persuasion.numerics.unpacking import subscript, unpack

_A_COUNT = re.compile(r"0|n|(n|num|number)?[ _]?(rounds|times|freq|frequency)", re.IGNORECASE)
_NO_COUNT = re.compile(r"(.*[ _])?id|index|t|round|day|month|year|date|time(stamp)?|(unnamed: 0)?")
_UNTITLED = re.compile(r"|none|unnamed: [0-9]+", re.IGNORECASE)
_OVER_ONE = re.compile(r" *([2-9]|[0-9][0-9,]+|[0-9.]+[eE]\+?[0-9]+)(\.0+)? *")
_EMPTY = re.compile(r"None|nan|<NA>|\[[', ]*\]")

Tally = dict[tuple[int, int, int], int]
"""How many rounds had each state, signal and action."""


class Played:
    """A scheme, with the labels of its signals, by which its outcomes are matched."""

    def __init__(self, game: Game, scheme: object) -> None:
        signals = Axis("signal", sparse=True)
        self._prior, self.scheme = game.prior, read.scheme(game, scheme, signals=signals)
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
        cells: dict[str, tuple[int, int, int]] = {}
        for field, (*labels, rounds) in _rows(log):
            if (kind := repr(labels)) not in cells:  # Only the first row of each kind is read.
                theta, s, a = map(_place, self._axes, labels, repeat(field))
                cells[kind] = theta, s, a
            if seen := count(rounds, f"{field}: its count"):
                if (cell := cells[kind]) not in tally:
                    self._require_possible(cell[0], cell[1], field)
                tally[cell] += seen
        return tally

    def _require_possible(self, theta: int, s: int, field: str) -> None:
        if not self._prior[theta]:
            raise InputError(f"{field}: counts rounds in a state whose prior is 0")
        if not self.scheme[theta][s]:
            raise InputError(f"{field}: counts a signal that the scheme never sends in this state")


def _place(axis: Axis, label: object, field: str) -> int:
    """Spaces and letter case matter only where they tell two names apart."""
    text = label_text(label, f"{field}: its {axis.noun}")
    near = [name for name in axis.names if name.strip().lower() == text.strip().lower()]
    return axis.place(text if text in near else near[0] if len(near) == 1 else text.strip(), field)


def _rows(log: object) -> Iterator[tuple[str, Sequence[object]]]:
    """Where each row stands; and its state, signal, action and count. A blank one is left out."""
    known: dict[tuple[object, ...], tuple[list[int], list[int]]] = {}
    for i, (keys, cells) in enumerate(_by_row(log)):
        field = f"log[{i}]"
        if keys:
            taken, doubted = known.get(keys) or known.setdefault(keys, _columns(keys, field))
            for j in [j for j in doubted if not _is_blank(cells[j])]:
                if _UNTITLED.fullmatch(title := str(keys[j]).strip()):
                    raise InputError(f"{field}: has a cell under no title; look for a stray comma")
                if _OVER_ONE.fullmatch(str(cells[j])):
                    advice = f"if the column {keys[j]!r} counts rounds, call it 'count'"
                    if _A_COUNT.fullmatch(title):
                        raise InputError(f"{field}: {advice}; if not, leave it out")
                    warn(LabelWarning(f"log: each row is read as one round; {advice}"))
                    doubted.remove(j)
            cells = [cells[j] for j in taken]
        if not all(map(_is_blank, cells)):
            if not keys and len(cells) != 3:
                raise InputError(f"{field}: expected a state, a signal and an action")
            yield field, [*cells, 1][:4]


def _by_row(log: object) -> Iterator[tuple[tuple[object, ...], Sequence[object]]]:
    """Each row's titles, if any, and its cells. Columns that have an index are paired by it."""
    if hasattr(log, "columns") and hasattr(log, "index") and hasattr(log, "reset_index"):
        log = log.reset_index([x for x in log.index.names if x and x not in log.columns])
    titles = tuple(log if isinstance(log, Mapping) else getattr(log, "columns", ()))
    titles = titles or getattr(getattr(log, "dtype", None), "names", None) or ()
    if titles == tuple(range(len(titles))) or not hasattr(log, "__getitem__"):
        for i, row in enumerate(_listed(np.asarray(log) if titles else log, "log")):
            keys = tuple(row.keys() if hasattr(row, "keys") else getattr(row, "_fields", ()))
            plain = [*row.values()] if isinstance(row, dict) else row
            yield keys, plain if isinstance(plain, (list, tuple)) else _listed(plain, f"log[{i}]")
        return
    taken, rest = ({titles[j]: log[titles[j]] for j in x} for x in _columns(titles, "log"))
    first, *indexes = [list(x.keys()) for x in taken.values() if hasattr(x, "keys")] or [[]]
    if any(index != first for index in indexes):
        if any(Counter(x) != Counter(set(first)) for x in indexes) or len(indexes) + 1 < len(taken):
            raise InputError("log: its columns differ in their indexes, and cannot be paired")
        taken = {title: [*map(dict(x.items()).get, first)] for title, x in taken.items()}
    columns = {title: _listed(x, "log") for title, x in taken.items()}
    if len(set(map(len, columns.values()))) > 1:
        raise InputError("log: its columns differ in length")
    table = columns | {title: x for title, x in rest.items() if isinstance(x, Iterable)}
    yield from zip(repeat(tuple(table)), zip_longest(*table.values()))


def _listed(value: object, field: str) -> Sequence[object]:
    """NumPy's scalars are slow to hash and to read, so they become Python's."""
    return unpack(value.tolist() if hasattr(value, "tolist") else value, field).values


def _is_blank(cell: object) -> bool:
    return not cell.strip() if isinstance(cell, str) else bool(_EMPTY.fullmatch(str(cell)))


def _columns(titles: Sequence[object], field: str) -> tuple[list[int], list[int]]:
    """Where the state, signal, action and count stand; and what else may hold a count."""
    words = [str(x).strip(' \t"\ufeffï»¿').lower() for x in titles]  # Less a byte-order mark.
    nouns = ["private" if word.startswith("private") else noun_of(word) for word in words]
    for noun in (wanted := ("state", "signal", "action", "count")):
        if (found := nouns.count(noun)) > 1 or not (found or noun == "count"):
            cause = f"expected one column called {noun!r}, got {found}"
            raise InputError(f"{field}: {cause}, among {excerpt(' | '.join(words))}")
    stray = [len(words) - 1] if _UNTITLED.fullmatch(words[-1]) else []
    others = [j for j, word in enumerate(words) if not (nouns[j] or _NO_COUNT.fullmatch(word))]
    return [nouns.index(x) for x in wanted if x in nouns], stray + others * ("count" not in nouns)
