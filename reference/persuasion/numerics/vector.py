"""An immutable vector of exact rationals, with the arithmetic that the paper writes."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from operator import add, mul, sub, truediv
from typing import Self, SupportsIndex, TypeAlias, overload

from flint import fmpq

from persuasion.errors import InputError
from persuasion.numerics.kinds import Holding, Kind, MarkedSequence
from persuasion.numerics.labels import Axis
from persuasion.numerics.rationals import Number, Whole, count, rational, to_flint, to_fraction
from persuasion.numerics.unpacking import unpack, unpack_vector

Entries: TypeAlias = Holding[Number, Kind | Fraction] | range
"""Numbers in a list, tuple, dict, iterator, array or plain `Vector`, or a vector of this kind."""
Numbers: TypeAlias = Entries[Fraction]
"""The same, or a vector of any kind."""

_Slice: TypeAlias = "slice[SupportsIndex | None, SupportsIndex | None, SupportsIndex | None]"

ZERO = fmpq(0)


class Vector(MarkedSequence):
    """An immutable vector of exact rationals. Entries come out as `Fraction`.

    `+`, `-`, `*`, `/` and `abs` work entry by entry; `*` and `/` also take a number.
    """

    __slots__ = ("_hash", "_raw")
    _raw: tuple[fmpq, ...]
    _hash: int | None

    def __init__(self, entries: Numbers) -> None:
        if isinstance(entries, Vector):
            self._raw, self._hash = entries._raw, entries._hash
        else:
            items = unpack_vector(entries, type(self).__name__.lower()).along(Axis("state"))
            self._raw, self._hash = tuple(map(to_flint, items.numbers())), None

    @property
    def raw(self) -> tuple[fmpq, ...]:
        """The entries as FLINT holds them."""
        return self._raw

    @staticmethod
    def from_flint(entries: Iterable[fmpq]) -> "Vector":
        """Wrap FLINT's rationals, with no check."""
        vector = object.__new__(Vector)
        vector._raw, vector._hash = tuple(entries), None
        return vector

    @staticmethod
    def from_fractions(entries: Iterable[Fraction]) -> "Vector":
        """Wrap numbers that have been read already, with no check."""
        return Vector.from_flint(map(to_flint, entries))

    @staticmethod
    def ratios(pairs: Iterable[tuple[Whole, Whole]]) -> "Vector":
        """Divide whole numbers, given as each entry's numerator and denominator."""
        return Vector.from_flint(map(_ratio, unpack(pairs, "pairs").values))

    @classmethod
    def ones(cls, n: Whole) -> Self:
        """(1, …, 1), of length n."""
        return cls(Vector.from_flint([fmpq(1)] * count(n, "n")))

    @classmethod
    def zeros(cls, n: Whole) -> Self:
        """(0, …, 0), of length n."""
        return cls(Vector.from_flint([ZERO] * count(n, "n")))

    def __len__(self) -> int:
        return len(self._raw)

    @overload
    def __getitem__(self, index: int) -> Fraction: ...
    @overload
    def __getitem__(self, index: _Slice) -> "Vector": ...
    def __getitem__(self, index: "int | _Slice") -> "Fraction | Vector":
        if isinstance(index, slice):
            return Vector.from_flint(self._raw[index])
        return to_fraction(self._raw[index])

    def __iter__(self) -> Iterator[Fraction]:
        return map(to_fraction, self._raw)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Vector):
            return self._raw == other._raw
        return tuple(self) == other

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(tuple(self))
        return self._hash

    def __repr__(self) -> str:
        return f"{type(self).__name__}({[str(x) for x in self._raw]})"

    def __add__(self, other: "Vector") -> "Vector":
        return Vector.from_flint(map(add, self._raw, self._alike(other)))

    def __sub__(self, other: "Vector") -> "Vector":
        return Vector.from_flint(map(sub, self._raw, self._alike(other)))

    def __mul__(self, other: "Vector | Number") -> "Vector":
        """By a scalar, or entry by entry."""
        return Vector.from_flint(map(mul, self._raw, self._spread(other)))

    def __rmul__(self, other: Number) -> "Vector":
        return self * other

    def __truediv__(self, other: "Vector | Number") -> "Vector":
        """By a scalar, or entry by entry."""
        return Vector.from_flint(map(truediv, self._raw, self._spread(other)))

    def __neg__(self) -> "Vector":
        return Vector.from_flint(-x for x in self._raw)

    def __abs__(self) -> "Vector":
        return Vector.from_flint(map(abs, self._raw))

    def dot(self, other: Numbers) -> Fraction:
        """The inner product."""
        return to_fraction(self.flint_dot(other))

    def flint_dot(self, other: Numbers) -> fmpq:
        """The inner product, without the cost of making a `Fraction`."""
        return flint_sum(list(map(mul, self._raw, self._alike(other))))

    def total(self) -> Fraction:
        """Σx, the sum of the entries."""
        return to_fraction(flint_sum(self._raw))

    def min(self) -> Fraction:
        """The least entry."""
        return to_fraction(min(self._raw))

    def max(self) -> Fraction:
        """The greatest entry."""
        return to_fraction(max(self._raw))

    def l1(self) -> Fraction:
        """‖x‖₁, the sum of the absolute values."""
        return to_fraction(flint_sum([abs(x) for x in self._raw]))

    def norm_squared(self) -> Fraction:
        """‖x‖₂², which is rational where the norm is not."""
        return self.dot(self)

    def normalised(self) -> "Vector":
        """The vector scaled to sum to 1."""
        total = flint_sum(self._raw)
        return Vector.from_flint(x / total for x in self._raw)

    def is_zero(self) -> bool:
        """Whether every entry is 0."""
        return not any(self._raw)

    def _alike(self, other: Numbers) -> tuple[fmpq, ...]:
        if not isinstance(other, Vector):
            other = Vector(other)
        if len(other._raw) != len(self._raw):
            raise InputError(f"vectors differ in length: {len(self._raw)} and {len(other._raw)}")
        return other._raw

    def _spread(self, other: "Vector | Number") -> tuple[fmpq, ...]:
        if isinstance(other, Vector):
            return self._alike(other)
        return (_flint(other),) * len(self._raw)


def flint_sum(terms: Sequence[fmpq]) -> fmpq:
    """Σ terms. A long sum is halved, as adding unlike denominators in order is quadratic."""
    if len(terms) <= 32:
        return sum(terms, ZERO)
    half = len(terms) // 2
    return flint_sum(terms[:half]) + flint_sum(terms[half:])


def _ratio(pair: object) -> fmpq:
    terms = pair if isinstance(pair, tuple) else unpack(pair, "pairs", 2).values
    if len(terms) == 2:
        top, bottom = terms
        if type(top) is int and type(bottom) is int and bottom:
            return fmpq(top, bottom)
        if divisor := _flint(bottom):
            return _flint(top) / divisor
    raise InputError("pairs: each needs a numerator, and a denominator that is not 0")


def _flint(x: object) -> fmpq:
    """Any number. The results of our own arithmetic are not held to the limit on digits."""
    if type(x) is int:
        return fmpq(x)
    if type(x) is Fraction and type(x.numerator) is type(x.denominator) is int:
        return to_flint(x)
    return to_flint(rational(x))


def vector_sum(vectors: Iterable[Vector], n: int) -> Vector:
    """The sum of vectors of length n; zero if there are none."""
    return sum(vectors, Vector.zeros(n))
