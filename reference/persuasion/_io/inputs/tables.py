"""Vectors, tables and counts as people hold them: by position or by name, and any way round."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, permutations
from math import prod
from typing import TypeVar

from persuasion import limits
from persuasion._io.inputs.distributions import Rescaler, sums_to_one
from persuasion.errors import InputError, LabelWarning, TransposedWarning, warn
from persuasion.numerics.labels import Axis, Labels, alike, are_positions, noun_of, repeated
from persuasion.numerics.unpacking import Items, subscript, unpack, unpack_vector

Table = tuple[tuple[Fraction, ...], ...]
_Row = TypeVar("_Row")
LONGEST = max(limits.STATES, limits.SIGNALS)


class ByAction(tuple[_Row, ...]):
    """A utility table that is known to be `[action][state]`, so that it draws no warning."""


class Level:
    """All the containers at one depth of a table. They lie along one axis."""

    def __init__(self, containers: Sequence[Items]) -> None:
        self.containers = containers
        given = sorted((x.labels for x in containers if x.labels), key=lambda x: x.automatic)
        self.orders = dict.fromkeys(labels.names for labels in given if not labels.automatic)
        self.names = tuple(dict.fromkeys(chain(*self.orders)))
        self.labels = replace(given[0], names=self.names) if given else None
        self.title = self.labels.title if self.labels else None
        self.length = len(self.names) or len(containers[0].values)

    def evidence(self, axis: Axis) -> tuple[bool, ...]:
        """That this is that axis, strongest first.

        Its title is the axis's noun; nothing clashes; it has a title or the very index that the
        axis has had; its labels are names; they need not be taken for positions.
        """
        clash = bool(axis.names) and any(axis.find(name) is None for name in self.names)
        clash |= axis.size not in (0, self.length) and not (axis.sparse and self.names)
        named = not clash and bool(axis.names) and not are_positions(self.names)
        direct = not axis.names or set(self.names) <= set(axis.names)
        is_column = not named and bool(self.labels and self.labels.shares_index(axis.rows))
        fits = is_column or self.bears_names_of(axis) or not clash
        seen = is_column or self.title in axis.titles
        return noun_of(self.title) == axis.noun, fits, seen, named, direct

    def bears_names_of(self, axis: Axis) -> bool:
        by_row = alike(self.names, axis.rows.names) and not axis.rows.automatic
        return by_row or alike(self.names, axis.names)

    def places(self, axis: Axis, sparse: bool) -> tuple[list[Sequence[int]], int]:
        """Where the entries of each container belong on the axis, and how long that is."""
        known: dict[object, Sequence[int]] = {}
        each = []
        for x in self.containers:
            labels = x.labels and (x.labels.names, x.labels.titles and id(x.labels.keys))
            if (key := labels or len(x.values)) not in known:
                known[key] = axis.places(x.labels, len(x.values), x.field)
            each.append(known[key])
        keyed, first = not all(isinstance(x, range) for x in known.values()), self.containers[0]
        length = len(axis.names) if keyed else len(first.values)
        if keyed and not axis.sparse:
            axis.require_all(chain(*known.values()), first.field)
        for x, places in zip(self.containers, each, strict=True):
            if len(places) != length and isinstance(places, range):
                whole = f"a full row has {length}" if keyed else f"{first.field} has {length}"
                raise InputError(f"{x.field}: has {len(places)} entries, but {whole}")
            if len(places) != length and not sparse:
                axis.require_all(places, x.field, "column")
        return each, length


class Grid:
    """A table that has been opened and turned, but not yet read as numbers."""

    def __init__(self, value: object, field: str, axes: tuple[Axis, ...]) -> None:
        self.field, self.axes, self.levels = field, axes, list[Level]()
        inside: Iterable[tuple[object, str]] = [(value, field)]
        for depth in range(len(axes), 0, -1):
            opened = unpack_vector if depth == 1 else unpack
            level = [_nested(opened(x, where, LONGEST), depth, axes) for x, where in inside]
            self.levels.append(Level(level or [Items(field, (), Labels(()))]))
            inside = chain.from_iterable(map(Items.located, level))
        self.written = axes
        """The axis of each level. Only labels can turn a table; its shape alone cannot."""
        self.settled = self.unmatched = False
        """Whether the labels leave one way round; whether it has titles, and nothing tells."""
        if any(level.labels for level in self.levels):
            self._turn()

    def _turn(self) -> None:
        known = [axis.names for axis in self.axes]
        columns = {noun_of(name) or name for name in set(self.levels[-1].names).difference(*known)}
        if "state" in columns and columns & {"action", "signal", "count"}:
            raise InputError(f"{self.field}: has its labels in columns; use set_index on them")
        for name in columns & {"state", "index", "Unnamed: 0"}:
            warn(LabelWarning(f"{self.field}: the column {name!r} is read as numbers, not labels"))
        evidence = {
            order: list(map(sum, zip(*map(Level.evidence, self.levels, order), strict=True)))
            for order in permutations(self.axes)
        }
        best, second, *_ = sorted(evidence, key=evidence.__getitem__, reverse=True)
        nouns, _, titles, names, _ = evidence[best]
        # With two axes even 0, 1, 2, … count, if they are the names.
        numbered = len(best) == 2 and any(map(Level.bears_names_of, self.levels, best))
        if numbered or nouns + titles + names >= len(best) - 1:
            self.written = best
        self.settled = evidence[best][:3] != evidence[second][:3]
        titled = any(level.title for level in self.levels)
        self.unmatched = titled and evidence[best][:4] == evidence[second][:4]

    def entries(self) -> tuple[list[object], list[int]]:
        """The entries, flat and in the order of the axes; and the shape."""
        sparse, spots = any(axis.sparse for axis in self.axes), [0]
        for level, axis in zip(self.levels, self.written, strict=True):
            axis.learn(level.labels, self.field, len(level.orders) < 2)
        inside_out = zip(self.levels[::-1], self.written[::-1], strict=True)
        placed = {axis: level.places(axis, sparse) for level, axis in inside_out}
        shape = [placed[axis][1] for axis in self.axes]
        for axis in self.written:
            step, each = prod(shape[self.axes.index(axis) + 1 :]), placed[axis][0]
            spots = [at + step * i for at, places in zip(spots, each, strict=False) for i in places]
        if prod(shape) > max(len(spots), limits.STATES * limits.SIGNALS):
            raise InputError(f"{self.field}: with its zeros, it is past the limit on entries")
        entries: list[object] = [0] * prod(shape)
        given = chain.from_iterable(items.values for items in self.levels[-1].containers)
        for spot, x in zip(spots, given, strict=True):
            entries[spot] = x
        return entries, shape

    def labels(self) -> list[Labels | None]:
        """For messages: the names along each axis that was keyed."""
        keyed = {axis for x, axis in zip(self.levels, self.written, strict=True) if x.names}
        return [Labels(axis.names) if axis in keyed and axis.names else None for axis in self.axes]

    def rows(self) -> list[Items]:
        """Those of a table of two axes."""
        if not any(level.labels for level in self.levels):  # Nothing moves, so nothing is copied.
            for level, axis in zip(self.levels, self.axes, strict=True):
                level.places(axis, sparse=False)
            return list(self.levels[1].containers)
        (entries, (height, width)), (outer, inner) = self.entries(), self.labels()
        cut = (entries[i * width : (i + 1) * width] for i in range(height))
        return [Items(self.field + subscript(outer, i), row, inner) for i, row in enumerate(cut)]

    def doubt(self, cause: str = "its labels would fit either way round") -> str:
        read = [f"[{axis.noun}]" for axis in self.written]
        return f"{self.field}: {cause}, so it is read as {''.join(read)}, not {''.join(read[::-1])}"


def by_state(value: object, field: str, states: Sequence[str]) -> Items:
    """One entry for each state, in order, from a container that may be keyed by name."""
    items = unpack_vector(value, field, limits.STATES).along(Axis("state", states))
    if len(items.values) != len(states):
        cause = f"expected one entry for each of {len(states)} states, got {len(items.values)}"
        raise InputError(f"{field}: {cause}")
    return items


def filled(items: Items) -> Items:
    if not items.values:
        raise InputError(f"{items.field}: the list is empty")
    return items


def scheme_rows(value: object, field: str, states: Axis, named: Axis | None = None) -> list[Items]:
    """One row for each state, in order, with a 0 for each signal that it leaves out."""
    signals = named or Axis("signal", sparse=True)
    grid, n = Grid(value, field, (states, signals)), states.size
    outer, inner = grid.levels
    # Signals may be called after the states. If only one axis is labelled, the sums tell which.
    unsure = inner.bears_names_of(states) or (outer.bears_names_of(signals) and not states.names)
    if unsure and not (grid.settled or (outer.names and inner.names)):
        grid.written = grid.axes[:: 1 if all(map(sums_to_one, inner.containers)) else -1]
    rows = grid.rows()
    if len(rows) != n:
        cause = f"expected one row for each of {n} states, got {len(rows)}"
        raise InputError(f"{field}: {cause}{_transposed_hint(rows, n)}")
    if grid.unmatched and _transposed_hint(rows, n):
        warn(TransposedWarning(grid.doubt()))
    return rows


def scheme_numbers(rows: Sequence[Items], rescaler: Rescaler) -> Table:
    try:
        return tuple(map(rescaler.read, rows))
    except InputError as error:
        raise InputError(f"{error}{_transposed_hint(rows, len(rows))}") from None


def _transposed_hint(rows: Sequence[Items], n: int) -> str:
    columns = zip(*(row.values for row in rows), strict=True)
    if len(rows[0].values) == n and all(sums_to_one(Items("", column)) for column in columns):
        return "; its columns do sum to 1, so it looks transposed: write [state][signal]"
    return ""


def _nested(items: Items, depth: int, axes: Sequence[Axis]) -> Items:
    """A container that lies `depth` levels above the numbers, labelled by its level alone."""
    labels, field = items.labels, items.field
    if not items.values:  # Only counts, which are sparse along every axis, may be keyed and empty.
        return items if labels and all(axis.sparse for axis in axes) else filled(items)
    if depth == 1:
        return items
    if labels is None:  # Rows that were cut from a frame bear their own labels.
        names = [getattr(row, "name", None) for row in items.values]
        if any(x is None for x in names) or repeated(list(map(str, names))) is not None:
            return items
        return Items(field, items.values, replace(Labels.of(names, field), incidental=True))
    # A key that is a tuple spans several levels, unless it is a name or leads to too many.
    cells = items.values
    if isinstance(cells[0], Items) and labels.titles[depth - 1 :] and len(cells[0].values) == 1:
        cells = [unpack(row, field).values[0] for row in cells]  # A frame of one column.
    longest = depth - (isinstance(cells[0], Items | Iterable) and not isinstance(cells[0], str))
    paths = [key for key in labels.keys if isinstance(key, tuple) and 1 < len(key) <= longest]
    if len(paths) < len(items.values) or any(labels.names[0] in axis.names for axis in axes):
        return items
    labels.require_distinct(field)
    titles = labels.titles or getattr(paths[0], "_fields", ())
    groups: dict[object, dict[object, object]] = {}
    for (first, *rest), x in zip(paths, cells, strict=True):
        groups.setdefault(first, {})[rest[0] if len(rest) == 1 else tuple(rest)] = x
    rows = [Items(field, [*x.values()], Labels.of(x, field, titles[1:])) for x in groups.values()]
    return Items(field, rows, Labels.of(groups, field, titles[:1]))
