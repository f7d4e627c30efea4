"""The one rule for labels: if two readings differ, the data settles it or the user is told.

An entry may be placed by its label, as a name or a position; by the row that has that label in the
frame which gave the names; or by its order. `Axis.places` weighs the three.
"""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from unicodedata import normalize

import numpy as np

from persuasion import limits
from persuasion.errors import InputError, LabelWarning, warn
from persuasion.numerics.rationals import excerpt, rational

_UNTITLED = re.compile(r"None|index|(dim_|level_|row_|col_|Unnamed: )[0-9]+")
_NOUN = re.compile(r"(?:private[ _])?(state|action|signal|count)s?|theta|θ")
_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]{1,4})?")


class JsonNumber(str):
    """A JSON number, kept as the text that was typed."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Labels:
    """The keys of a dict, the fields of a named tuple, or one axis of a frame, as text."""

    names: tuple[str, ...]
    keys: Collection[object] = ()
    titles: tuple[object, ...] = ()
    """What a frame's axis is called, even if None; or each part of its keys, if they are tuples."""
    automatic: bool = False
    """These are the 0, 1, 2, … that pandas supplies when it is given no labels."""
    incidental: bool = False
    """These need not have been meant as labels: the row numbers that sorting leaves, say."""

    @staticmethod
    def of(keys: Collection[object], field: str, titles: Sequence[object] = ()) -> "Labels":
        where, titles = f"{field}: a label", tuple(getattr(keys, "names", titles))
        names = tuple([key if type(key) is str else label_text(key, where) for key in keys])
        counting = type(keys).__name__ == "RangeIndex" and list(keys) == list(range(len(keys)))
        numbered = len(titles) == 1 and not noun_of(titles[0]) and are_positions(names)
        return Labels(names, keys, titles, counting, numbered)

    @property
    def title(self) -> str | None:
        title = str(self.titles[0]) if len(self.titles) == 1 else "None"
        return None if _UNTITLED.fullmatch(title) else title

    def require_distinct(self, field: str) -> None:
        if (twice := repeated(self.names)) is not None:
            raise InputError(f"{field}: the label {excerpt(self.names[twice])} appears twice")

    def shares_index(self, other: "Labels") -> bool:
        """Whether both are from one frame. pandas can tell that from merely equal indexes."""
        return hasattr(self.keys, "is_") and bool(self.keys.is_(other.keys))


class Axis:
    """The states, the actions or the signals, as far as they are known yet."""

    def __init__(self, noun: str, names: Iterable[str] | None = None, sparse: bool = False) -> None:
        self.noun, self.names = noun, tuple(names or ())
        self.size = len(self.names)
        """0 until it is known."""
        self.sparse = sparse
        """Whether a name may have no entry."""
        self.rows, self._row_places = Labels(()), list[int]()
        """The index of the frame that gave the names; and its rows' places, if they have moved."""
        self.titles: set[str] = set()
        self._doubt, self._by_position = "", False
        self._places: dict[object, int] = {}

    def learn(self, labels: Labels | None, field: str, one_order: bool = True) -> None:
        """Remember the title; and the labels, as the names, if there are none yet."""
        if labels and labels.title:
            self.titles.add(labels.title)
        if labels and labels.titles and not self.names:
            self.rows = labels
        if labels and not (self.names or labels.automatic):
            self.names, self.size = labels.names, self.size or len(labels.names)
            if are_positions(labels.names) or repeated(labels.names) is not None:
                self.names = tuple(map(str, range(len(labels.names))))
            if are_positions(labels.names):
                one_order = self.names == labels.names
                self._row_places = list(map(int, labels.names)) if labels.titles else []
            if not one_order:
                self._doubt = f"{field}: the {self.noun}s are taken in the order {self._listed()}"

    def fix_size(self, size: int, field: str) -> None:
        if len(self.names) not in (0, size):
            raise InputError(f"{field}: expected {size} names, got {len(self.names)}")
        self.size = size

    def find(self, label: str) -> int | None:
        """The place of a name, or of the only one so spelt; or a position, unless a name is one."""
        if not self._places:
            uses, spots = Counter(map(_spelling, self.names)), range(len(self.names))
            self._places = {str(i): i for i in spots} if uses.keys().isdisjoint(spots) else {}
            self._places |= {x: i for i, x in enumerate(map(_spelling, self.names)) if uses[x] == 1}
            self._places |= {name: i for i, name in enumerate(self.names)}
        return self._places.get(label if label in self._places else _spelling(label))

    def place(self, label: str, field: str) -> int:
        if (place := self.find(label)) is None:
            cause = f"no {self.noun} is named {excerpt(label)}; the {self.noun}s are"
            raise InputError(f"{field}: {cause} {self._listed()}")
        self._note(by_position=label != self.names[place])
        return place

    def places(self, labels: Labels | None, length: int, field: str) -> Sequence[int]:
        """Where each entry of a container belongs."""
        title = labels and self.noun == "state" and labels.title
        if title and noun_of(title) in ("action", "signal"):
            raise InputError(f"{field}: expected the states, got an axis called {excerpt(title)}")
        loose = labels.names if labels and labels.incidental else ()
        if set(loose).isdisjoint(self.names) and not are_positions(loose):
            cause = f"no {self.noun} is named {excerpt(loose[0])}"
            warn(LabelWarning(f"{field}: {cause}, so the entries are read in their order"))
            labels = None
        self._note(labels is None or (labels.automatic and not alike(labels.names, self.names)))
        places, *others = self._readings(labels, field) if labels else [range(length)]
        if any(list(other) != list(places) for other in others):
            cause = f"its labels and its order point to different {self.noun}s; it is read by its"
            by = "order" if list(places) == sorted(places) else "labels"
            warn(LabelWarning(f"{field}: {cause} {by}. Key it by name, or give a plain list"))
        return places

    def _readings(self, labels: Labels, field: str) -> Iterator[Sequence[int]]:
        """Each reasonable way to place the entries. The first is the one that is taken."""
        names, rows = labels.names, self.rows
        are_names, are_rows = alike(names, self.names), alike(names, rows.names)
        in_order = self._row_places if are_rows and self._row_places else range(len(names))
        if not (is_column := labels.shares_index(rows)):
            labels.require_distinct(field)
        if names == rows.names and (is_column or (labels.titles and not are_names)):
            yield in_order  # Columns of one frame go together.
            return
        if names == self.names or (labels.automatic and not are_names):
            yield range(len(names))
        elif are_names or not are_rows or (are_positions(names) and not labels.titles):
            yield self._by_label(names, field)
        if are_rows and (not are_names or labels.titles == rows.titles):
            yield [*map(dict(zip(rows.names, in_order, strict=True)).__getitem__, names)]
        if labels.incidental and are_positions(names):
            yield in_order

    def _by_label(self, labels: Sequence[str], field: str) -> Sequence[int]:
        if not self.names:
            if are_positions(labels):
                return list(map(int, labels))
            cause = f"is keyed by name, but the {self.noun}s have no names here"
            raise InputError(f"{field}: {cause}; give a list, in their order")
        places = [self.place(label, field) for label in labels]
        if (twice := repeated(places)) is not None:
            name = excerpt(self.names[places[twice]])
            raise InputError(f"{field}: has two entries for the {self.noun} {name}")
        return places

    def require_all(self, places: Iterable[int], field: str, noun: str | None = None) -> None:
        if missing := set(range(len(self.names))).difference(places):
            name = excerpt(self.names[min(missing)])
            raise InputError(f"{field}: has no entry for the {noun or self.noun} {name}")

    def _note(self, by_position: bool) -> None:
        """Warn once, if positions are used on an axis whose order is in doubt."""
        self._by_position |= by_position
        if self._by_position and self._doubt:
            doubt, self._doubt = self._doubt, ""
            warn(LabelWarning(f"{doubt}, not as the keys stand; plain lists follow that order"))

    def _listed(self) -> str:
        return ", ".join(map(excerpt, self.names[:5])) + (", ..." if len(self.names) > 5 else "")


def are_positions(names: Sequence[str]) -> bool:
    return set(names) == set(map(str, range(len(names))))


def alike(labels: Sequence[str], names: Sequence[str]) -> bool:
    """Whether the labels are these names, in any order."""
    return 0 < len(labels) == len(names) and set(labels) == set(names)


def _spelling(label: str) -> Decimal | str:
    """What labels share if they differ only in how a number or an accent is written."""
    return Decimal(label) if _NUMBER.fullmatch(label) else normalize("NFC", label)


def noun_of(title: object) -> str | None:
    """Which of our words an axis or a column is called by, in any case and number."""
    found = _NOUN.fullmatch(str(title).strip().lower())
    return None if found is None else found[1] or "state"


def label_text(label: object, field: str) -> str:
    """A name as text. It may be a number, where 3 and 3.0 are both "3", or anything that prints."""
    if isinstance(label, str) and not isinstance(label, JsonNumber):
        return str.__str__(label)  # Plain text, also from a StrEnum or a NumPy string.
    if isinstance(label, tuple) and len(label) == 1:  # As `DataFrame.value_counts` gives.
        return label_text(label[0], field)
    if isinstance(label, int | float | str | Fraction | np.number) and not isinstance(label, bool):
        number = rational(label, field, limits.NAME_LENGTH)
        shown = float(label) if isinstance(label, JsonNumber) else label
        return str(number if number.denominator == 1 else shown)
    if label is None or isinstance(label, bytes) or not isinstance(label, Hashable):
        raise InputError(f"{field}: expected text, got {excerpt(label)}")
    return label.name if isinstance(label, Enum) else str(label)


def repeated(things: Sequence[Hashable]) -> int | None:
    """The position of the first that has appeared before."""
    first: dict[Hashable, int] = {}
    return next((i for i, x in enumerate(things) if first.setdefault(x, i) != i), None)
