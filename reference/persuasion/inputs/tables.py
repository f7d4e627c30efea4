"""Tables as people hold them: by position or by name, and either way round."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from persuasion import limits
from persuasion.errors import InputError
from persuasion.inputs.distributions import Rescaler, sums_to_one
from persuasion.numerics.unpacking import Items, Labels, same_names, unpack, unpack_vector

Names = tuple[str, ...] | None
"""The names of the states, the actions or the signals, if anything has given them yet."""
Table = tuple[tuple[Fraction, ...], ...]
_Row = TypeVar("_Row")


class ByAction(tuple[_Row, ...]):
    """A utility table that is known to be `[action][state]`, so that it draws no warning."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """A table that has been opened, but not yet read as numbers."""

    outer: Items
    rows: Sequence[Items]

    @staticmethod
    def of(value: object, field: str) -> "Grid":
        most = max(limits.STATES, limits.SIGNALS)
        outer = filled(unpack(value, field, most))
        rows = [filled(unpack(row, outer.where(i), most)) for i, row in enumerate(outer.values)]
        for row in rows:
            if len(row.values) != len(rows[0].values):
                if rows[0].labels is not None:
                    row.in_order(rows[0].labels.names, "column")  # This names the odd key.
                raise InputError(
                    f"{row.field}: has {len(row.values)} entries, but {rows[0].field} has "
                    f"{len(rows[0].values)}"
                )
        return Grid(outer, rows)

    @property
    def field(self) -> str:
        return self.outer.field

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0].values)

    @property
    def row_names(self) -> Names:
        return given_names(self.outer.labels)

    @property
    def column_names(self) -> Names:
        return next(filter(None, (given_names(row.labels) for row in self.rows)), None)

    def transposed(self) -> "Grid":
        """Rows for columns."""
        labels = self.rows[0].labels
        if any((row.labels is None) != (labels is None) for row in self.rows):
            raise InputError(f"{self.field}: mixes lists with rows that are keyed by name")
        rows = [
            row.in_order(None if labels is None else labels.names, "column") for row in self.rows
        ]
        columns = list(zip(*(row.values for row in rows), strict=True))
        outer = Items(self.field, columns, labels)
        inner = self.outer.labels
        return Grid(outer, [Items(outer.where(i), x, inner) for i, x in enumerate(columns)])

    def in_order(self, rows: Names, row_noun: str, columns: Names, column_noun: str) -> list[Items]:
        """The rows, and the entries of each, in the order of these names."""
        order = self.outer.order(rows, row_noun)
        return [self.rows[i].in_order(columns, column_noun) for i in order]


def by_state(value: object, field: str, states: Sequence[str]) -> Items:
    """One entry for each state, in order, from a container that may be keyed by name."""
    items = unpack_vector(value, field, limits.STATES).in_order(states, "state")
    if len(items.values) != len(states):
        raise InputError(
            f"{field}: expected one entry for each of {len(states)} states, got {len(items.values)}"
        )
    return items


def filled(items: Items) -> Items:
    if not items.values:
        raise InputError(f"{items.field}: the list is empty")
    return items


def given_names(labels: Labels | None) -> Names:
    """The labels, if someone chose them."""
    return None if labels is None or labels.automatic else labels.names


def states_by_row(grid: Grid, n: int, states: Names, others: Names) -> bool | None:
    """Whether the labels say that the table has a row for each state; None if they do not say.

    `others` are the names along its other axis: of the actions, or of the signals.
    """
    height, width = grid.shape

    def possible(length: int, for_states: Names, for_others: Names) -> bool:
        pairs = (for_states, states), (for_others, others)
        return length == n and all(x is None or y is None or same_names(x, y) for x, y in pairs)

    rows, columns = grid.row_names, grid.column_names
    if possible(height, rows, columns) and possible(width, columns, rows):
        return None
    by_row = same_names(rows, states) or same_names(columns, others)
    by_column = same_names(columns, states) or same_names(rows, others)
    return by_row if by_row != by_column else None


def oriented_scheme(grid: Grid, n: int, states: Names, signals: Names) -> Grid:
    """A scheme as `[state][signal]`."""
    by_row = states_by_row(grid, n, states, signals)
    if by_row is None and grid.row_names is None and same_names(grid.column_names, states):
        # These name the states, or signals that are called after them. Only the sums can tell.
        by_row = all(map(sums_to_one, grid.rows))
    return grid.transposed() if by_row is False else grid


def scheme_rows(grid: Grid, n: int, states: Names, signals: Names) -> list[Items]:
    """The rows of an oriented scheme, one for each state, in order."""
    rows = grid.in_order(states, "state", signals or grid.column_names, "signal")
    if len(rows) != n:
        raise InputError(
            f"{grid.field}: expected one row for each of {n} states, got {len(rows)}"
            + _transposed_hint(rows, n)
        )
    return rows


def scheme_numbers(rows: Sequence[Items], rescaler: Rescaler) -> Table:
    try:
        return tuple(rescaler.read(row) for row in rows)
    except InputError as error:
        if hint := _transposed_hint(rows, len(rows)):
            raise InputError(f"{error}{hint}") from None
        raise


def _transposed_hint(rows: Sequence[Items], n: int) -> str:
    columns = zip(*(row.values for row in rows), strict=True)
    if len(rows[0].values) == n and all(sums_to_one(Items("", column)) for column in columns):
        return "; its columns do sum to 1, so it looks transposed: write [state][signal]"
    return ""
