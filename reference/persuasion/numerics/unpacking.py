"""Opening whatever holds a user's numbers: lists, dicts, iterators, arrays and data frames.

pandas, SymPy and their kin are recognised by what they can do, so none of them is imported.
"""

import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from itertools import islice

import numpy as np

from persuasion import limits
from persuasion.errors import InputError
from persuasion.numerics.rationals import excerpt, rational


@dataclass(frozen=True)
class Labels:
    """The keys of a dict, or one axis of a Series or DataFrame, as text."""

    names: tuple[str, ...]
    automatic: bool = False
    """Whether these are the 0, 1, 2, … that pandas supplies when it is given no labels."""


@dataclass(frozen=True, slots=True)
class Items:
    """The contents of one container, not yet read as numbers."""

    field: str
    """What error messages call the container."""
    values: Sequence[object]
    labels: Labels | None = None

    def where(self, i: int) -> str:
        """What error messages call item i."""
        if self.labels is None or self.labels.automatic:
            return f"{self.field}[{i}]"
        return f"{self.field}[{excerpt(self.labels.names[i])}]"

    def numbers(self, digits: int = limits.SCHEME_DIGITS) -> tuple[Fraction, ...]:
        try:
            return tuple([rational(x, self.field, digits) for x in self.values])
        except InputError:  # Naming each entry takes time, so it is done only to find the bad one.
            for i, x in enumerate(self.values):
                rational(x, self.where(i), digits)
            raise

    def order(self, names: Sequence[str] | None, noun: str) -> Sequence[int]:
        """Where each of `names` stands. They are the names of the `noun`s, if those have any.

        Unlabelled items stay as they are. The labels 0, 1, 2, … count as positions, unless they
        are the names.
        """
        if self.labels is None:
            return range(len(self.values))
        place = {label: i for i, label in enumerate(self.labels.names)}
        if names is not None and place.keys() == set(names):
            return [place[name] for name in names]
        if names is not None and same_names(self.labels.names, names):
            composed = {_composed(label): i for label, i in place.items()}
            return [composed[_composed(name)] for name in names]
        positions = [str(i) for i in range(len(place))]
        means_a_name = names is not None and not place.keys().isdisjoint(names)
        if place.keys() == set(positions) and (self.labels.automatic or not means_a_name):
            return [place[position] for position in positions]
        raise InputError(f"{self.field}: {_mismatch(self.labels.names, names, noun)}")

    def in_order(self, names: Sequence[str] | None, noun: str) -> "Items":
        """The items, rearranged by `order`."""
        if self.labels is None:
            return self
        order = self.order(names, noun)
        labels = Labels(tuple(self.labels.names[i] for i in order), self.labels.automatic)
        return Items(self.field, [self.values[i] for i in order], labels)


def unpack(value: object, field: str, most: int | None = None) -> Items:
    """The items of a container, at most `most` of them. A table's items are its rows."""
    if isinstance(value, (list, tuple)) and (most is None or len(value) <= most):
        return Items(field, value)
    if isinstance(value, str | bytes | bytearray):
        raise InputError(f"{field}: expected a list, got {excerpt(value)}")
    if isinstance(value, Items):
        return Items(field, value.values, value.labels)
    stop = None if most is None else most + 1
    labels: Iterable[object] | None = None
    values: Sequence[object]
    if isinstance(value, Sequence):
        values = value
    elif isinstance(value, Mapping):
        labels, values = value.keys(), list(islice(value.values(), stop))
    elif hasattr(value, "coords") and hasattr(value, "to_pandas"):  # xarray
        return unpack(value.to_pandas(), field, most)
    elif hasattr(value, "__array__"):
        labels, values = _axis(value, "index"), _array_items(value, field, stop)
    elif isinstance(value, set | frozenset):
        raise InputError(f"{field}: expected a list, got a set, which has no order")
    elif isinstance(value, Iterable):
        values = list(islice(value, stop))
    else:
        raise InputError(f"{field}: expected a list, got {excerpt(value)}")
    if most is not None and len(values) > most:
        raise InputError(f"{field}: the list is past the limit of {most} entries")
    return Items(field, values, None if labels is None else _labels(labels, field))


def unpack_vector(value: object, field: str, most: int | None = None) -> Items:
    """The same, but an array with a single row or column counts as that row or column."""
    shape = getattr(value, "shape", ())
    if not (isinstance(shape, tuple) and len(shape) == 2 and 1 in shape):
        return unpack(value, field, most)
    table = unpack(value, field, most)
    rows = [unpack(row, field, most) for row in table.values]
    if shape[1] == 1:
        return Items(field, [row.values[0] for row in rows], table.labels)
    return rows[0]


def label_text(label: object, field: str) -> str:
    """A name as text. It may be a number, where 3 and 3.0 are both "3", or anything that prints."""
    if isinstance(label, str):
        return str.__str__(label)  # Plain text, also from a StrEnum or a NumPy string.
    if isinstance(label, int | float | Fraction | np.number) and not isinstance(label, bool):
        number = rational(label, field, limits.NAME_LENGTH)
        return str(number if number.denominator == 1 else label)
    if label is None or isinstance(label, bytes) or not isinstance(label, Hashable):
        raise InputError(f"{field}: expected text, got {excerpt(label)}")
    return label.name if isinstance(label, Enum) else str(label)


def _array_items(value: object, field: str, stop: int | None) -> Sequence[object]:
    """The entries of a flat array, or the rows of any other. Each keeps its own type of float."""
    columns = _axis(value, "columns")
    if columns is not None and hasattr(value, "items"):
        # As one array, a frame's float32 and integer columns would be widened to float64.
        cells = [_array_items(column, field, stop) for _, column in value.items()]
        names = _labels(columns, field)
        return [Items(field, row, names) for row in zip(*cells, strict=True)]
    array = value if isinstance(value, np.ma.MaskedArray) else np.asarray(value)
    if array.ndim == 0:
        raise InputError(f"{field}: expected a list, got a single number")
    items = list((array.astype(int) if array.dtype == bool else array)[:stop])
    if columns is None:
        return items
    names = _labels(columns, field)
    return [Items(field, unpack(row, field).values, names) for row in items]


def _axis(value: object, name: str) -> Iterable[object] | None:
    axis = getattr(value, name, None)
    return axis if isinstance(axis, Iterable) else None


def _labels(labels: Iterable[object], field: str) -> Labels:
    names = tuple(label_text(label, f"{field}: a label") for label in labels)
    if (twice := repeated(names)) is not None:
        raise InputError(f"{field}: the label {excerpt(names[twice])} appears twice")
    counting = all(name == str(i) for i, name in enumerate(names))
    return Labels(names, automatic=counting and type(labels).__name__ == "RangeIndex")


def same_names(these: Sequence[str] | None, those: Sequence[str] | None) -> bool:
    """Whether both are given, and differ only in order or in how their accents are encoded."""
    if these is None or those is None or len(these) != len(those):
        return False
    composed = set(map(_composed, these))
    return len(composed) == len(these) and composed == set(map(_composed, those))


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def repeated(names: Iterable[str]) -> int | None:
    """The position of the first name that has appeared before."""
    seen: set[str] = set()
    for i, name in enumerate(names):
        if name in seen:
            return i
        seen.add(name)
    return None


def _mismatch(labels: Sequence[str], names: Sequence[str] | None, noun: str) -> str:
    if names is None:
        return f"is keyed by name, but the {noun}s have no names here; give a list, in their order"
    known, given = set(names), set(labels)
    if strangers := [label for label in labels if label not in known]:
        shown = ", ".join(map(excerpt, names[:5])) + (", ..." if len(names) > 5 else "")
        return f"no {noun} is named {excerpt(strangers[0])}; the {noun}s are {shown}"
    return f"has no entry for the {noun} {excerpt(next(x for x in names if x not in given))}"
