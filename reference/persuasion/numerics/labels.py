"""The one rule for labels: each is honoured, or the user is told why it cannot be.

A label is a name on its axis, or a position. Entries go by their order only if they have no label.
"""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from unicodedata import normalize

import numpy as np

from persuasion import limits
from persuasion.errors import InputError, LabelWarning, warn
from persuasion.numerics.rationals import excerpt, rational

_UNTITLED = re.compile(r"None|(dim|level|row|col)_[0-9]+")
_NOUN = re.compile(r"(?:private[ _])?(state|action|signal|count)s?|theta|θ")


@dataclass(frozen=True, slots=True)
class Labels:
    """The keys of a dict, the fields of a named tuple, or one axis of a frame, as text."""

    names: tuple[str, ...]
    keys: Sequence[object] = ()
    titles: Sequence[object] = ()
    """What the axis itself is called; or each part of its keys, if they are tuples."""
    automatic: bool = False
    """These are the 0, 1, 2, … that pandas supplies when it is given no labels."""
    incidental: bool = False
    """These came with an ordered container, and need not have been meant as labels."""

    @staticmethod
    def of(given: Iterable[object], field: str, titles: Sequence[object] = ()) -> "Labels":
        keys, where = list(given), f"{field}: a label"
        names = tuple([key if type(key) is str else label_text(key, where) for key in keys])
        if (twice := repeated(names)) is not None:
            raise InputError(f"{field}: the label {excerpt(names[twice])} appears twice")
        counting = type(given).__name__ == "RangeIndex" and keys == list(range(len(keys)))
        return Labels(names, keys, getattr(given, "names", titles), counting)

    @property
    def title(self) -> str | None:
        title = str(self.titles[0]) if len(self.titles) == 1 else None
        return None if title is None or _UNTITLED.fullmatch(title) else title


class Axis:
    """The states, the actions or the signals, as far as they are known yet."""

    def __init__(self, noun: str, names: Iterable[str] | None = None, sparse: bool = False) -> None:
        self.noun, self.names = noun, tuple(names or ())
        self.size = len(self.names)
        """0 until it is known."""
        self.sparse = sparse
        """Whether a name may have no entry."""
        self.titles: set[str] = set()
        self._doubt, self._by_position = "", False
        self._places: dict[str, int] = {}

    def learn(self, labels: Labels | None, field: str, one_order: bool = True) -> None:
        """Remember the title; and the labels, as the names, if there are none yet."""
        if labels and labels.title:
            self.titles.add(labels.title)
        if labels and not (self.names or labels.automatic):
            self.names, self.size = labels.names, self.size or len(labels.names)
            if are_positions(labels.names):
                self.names = tuple(sorted(labels.names, key=int))
                one_order = self.names == labels.names
            if not one_order:
                self._doubt = f"{field}: the {self.noun}s are taken in the order {self._listed()}"

    def find(self, label: str) -> int | None:
        """The place of a name; or a position, unless some name looks like one."""
        if not self._places:
            positions = {str(i): i for i in range(len(self.names))}
            self._places = positions if positions.keys().isdisjoint(self.names) else {}
            self._places |= {normalize("NFC", name): i for i, name in enumerate(self.names)}
            self._places |= {name: i for i, name in enumerate(self.names)}
        place = self._places.get(label)
        return self._places.get(normalize("NFC", label)) if place is None else place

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
        if labels and labels.automatic and set(labels.names) != set(self.names):
            labels = None
        loose = labels.names if labels and labels.incidental else ()
        if set(loose).isdisjoint(self.names) and not are_positions(loose):
            cause = f"no {self.noun} is named {excerpt(loose[0])}"
            warn(LabelWarning(f"{field}: {cause}, so the entries are read in their order"))
            labels = None
        self._note(by_position=labels is None)
        if labels is None or labels.names == self.names:
            return range(length)
        if not self.names:
            if are_positions(labels.names):
                return list(map(int, labels.names))
            cause = f"is keyed by name, but the {self.noun}s have no names here"
            raise InputError(f"{field}: {cause}; give a list, in their order")
        places = [self.place(label, field) for label in labels.names]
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


def noun_of(title: object) -> str | None:
    """Which of our words an axis or a column is called by, in any case and number."""
    found = _NOUN.fullmatch(str(title).strip().lower())
    return None if found is None else found[1] or "state"


def label_text(label: object, field: str) -> str:
    """A name as text. It may be a number, where 3 and 3.0 are both "3", or anything that prints."""
    if isinstance(label, str):
        return str.__str__(label)  # Plain text, also from a StrEnum or a NumPy string.
    if isinstance(label, tuple) and len(label) == 1:  # As `DataFrame.value_counts` gives.
        return label_text(label[0], field)
    if isinstance(label, int | float | Fraction | np.number) and not isinstance(label, bool):
        number = rational(label, field, limits.NAME_LENGTH)
        return str(number if number.denominator == 1 else label)
    if label is None or isinstance(label, bytes) or not isinstance(label, Hashable):
        raise InputError(f"{field}: expected text, got {excerpt(label)}")
    return label.name if isinstance(label, Enum) else str(label)


def repeated(things: Sequence[Hashable]) -> int | None:
    """The position of the first that has appeared before."""
    if len(set(things)) == len(things):
        return None
    first: dict[Hashable, int] = {}
    return next(i for i, x in enumerate(things) if first.setdefault(x, i) != i)
