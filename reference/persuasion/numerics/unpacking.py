"""Opening whatever holds a user's numbers: lists, dicts, iterators, arrays and data frames.

pandas, SymPy and their kin are recognised by what they can do, so none of them is imported.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

import numpy as np

from persuasion import limits
from persuasion.errors import InputError
from persuasion.numerics.labels import Axis, Labels
from persuasion.numerics.rationals import excerpt, rational


@dataclass(slots=True)
class Items:
    """The contents of one container, not yet read as numbers."""

    field: str
    """What error messages call the container."""
    values: Sequence[object]
    labels: Labels | None = None

    def where(self, i: int) -> str:
        """What error messages call item i."""
        return self.field + subscript(self.labels, i)

    def located(self) -> Iterator[tuple[object, str]]:
        return ((x, self.where(i)) for i, x in enumerate(self.values))

    def numbers(self, digits: int = limits.SCHEME_DIGITS) -> tuple[Fraction, ...]:
        try:
            return tuple([rational(x, self.field, digits) for x in self.values])
        except InputError:  # Naming each entry takes time, so it is done only to find the bad one.
            return tuple([rational(x, where, digits) for x, where in self.located()])

    def along(self, axis: Axis) -> "Items":
        """The items in the order of the axis."""
        places = axis.places(self.labels, len(self.values), self.field)
        if isinstance(places, range):
            return self
        axis.require_all(places, self.field)
        values = [self.values[i] for i in sorted(range(len(places)), key=places.__getitem__)]
        return Items(self.field, values, Labels(axis.names) if axis.names else None)


def subscript(labels: Labels | None, i: int) -> str:
    return f"[{i}]" if labels is None or labels.automatic else f"[{excerpt(labels.names[i])}]"


def unpack(value: object, field: str, most: int | None = None) -> Items:
    """The items of a container, at most `most` of them. A table's items are its rows."""
    items = _opened(value, field, None if most is None else most + 1)
    by_pairs = items.labels and isinstance(next(iter(items.labels.keys), None), tuple)
    if most is not None and len(items.values) > most and not by_pairs:
        raise InputError(f"{field}: the list is past the limit of {most} entries")
    return items


def unpack_vector(value: object, field: str, most: int | None = None) -> Items:
    """The same, but an array with a single row or column counts as that row or column."""
    items, shape = unpack(value, field, most), getattr(value, "shape", ())
    if not (isinstance(shape, tuple) and len(shape) == 2 and 1 in shape):
        return items
    rows = [unpack(row, field, most) for row in items.values]
    return Items(field, [row.values[0] for row in rows], items.labels) if shape[1] == 1 else rows[0]


def _opened(value: object, field: str, stop: int | None) -> Items:
    if isinstance(value, (list, tuple)):
        names = tuple(name.lstrip("_") for name in getattr(value, "_fields", ()))
        return Items(field, value, Labels(names, incidental=True) if names else None)
    if isinstance(value, Items):
        return Items(field, value.values, value.labels)
    if isinstance(value, set | frozenset):
        raise InputError(f"{field}: expected a list, got a set, which has no order")
    if isinstance(value, Mapping):
        return Items(field, list(value.values()), Labels.of(value, field))
    if hasattr(value, "coords") and hasattr(value, "assign_coords"):
        # From xarray, where a coordinate may label an axis without being its index.
        flat = [x for x in value.coords.values() if x.ndim == 1 and x.dims[0] not in value.coords]
        array = value.assign_coords({x.dims[0]: x.values for x in flat})
        value = array.to_series() if array.ndim > 2 else array
    if hasattr(value, "coords") and hasattr(value, "to_pandas"):
        return _opened(value.to_pandas(), field, stop)
    if hasattr(value, "__array__") and not isinstance(value, str | bytes):
        index = labels_of(value, "index", field)
        return Items(field, _array_items(value, field, None if index else stop), index)
    if isinstance(value, str | bytes | bytearray) or not isinstance(value, Iterable):
        raise InputError(f"{field}: expected a list, got {excerpt(value)}")
    return Items(field, list(islice(value, stop)))


def _array_items(value: object, field: str, stop: int | None) -> Sequence[object]:
    """The entries of a flat array, or the rows of any other. Each keeps its own type of float."""
    if columns := labels_of(value, "columns", field):
        # As one array, a frame's float32 and integer columns would be widened to float64.
        parts = [x for _, x in value.items()] if hasattr(value, "items") else np.asarray(value).T
        rows = zip(*(_array_items(part, field, stop) for part in parts), strict=True)
        return [Items(field, row, columns) for row in rows]
    array = value if isinstance(value, np.ma.MaskedArray) else np.asarray(value)
    if array.ndim == 0:
        raise InputError(f"{field}: expected a list, got a single number")
    return list((array.astype(int) if array.dtype == bool else array)[:stop])


def labels_of(value: object, name: str, field: str) -> Labels | None:
    axis = getattr(value, name, None)
    return Labels.of(axis, field) if isinstance(axis, Collection) else None
