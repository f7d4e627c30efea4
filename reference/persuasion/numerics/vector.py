"""An immutable vector of exact rationals, with the arithmetic that the paper writes."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from operator import add, mul, sub, truediv
from typing import Self, SupportsIndex, TypeAlias, overload

from flint import fmpq

from persuasion.errors import InputError
from persuasion.numerics.rationals import Number, rational, to_flint, to_fraction

Numbers: TypeAlias = Iterable[Number]
"""A list, a tuple, a NumPy array or a `Vector`."""

_Slice: TypeAlias = "slice[SupportsIndex | None, SupportsIndex | None, SupportsIndex | None]"

ZERO = fmpq(0)


class Vector(Sequence[Fraction]):
    """Entries go in as any numbers and come out as `Fraction`. FLINT holds them, in `raw`."""

    __slots__ = ("_hash", "raw")
    raw: tuple[fmpq, ...]
    _hash: int | None

    def __init__(self, entries: Numbers) -> None:
        if isinstance(entries, Vector):
            self.raw, self._hash = entries.raw, entries._hash
        else:
            field = type(self).__name__.lower()
            self.raw, self._hash = tuple(to_flint(rational(x, field)) for x in entries), None

    @staticmethod
    def from_flint(entries: Iterable[fmpq]) -> "Vector":
        vector = object.__new__(Vector)
        vector.raw, vector._hash = tuple(entries), None
        return vector

    @staticmethod
    def ratios(pairs: Iterable[tuple[int, int]]) -> "Vector":
        """From numerators and denominators."""
        return Vector.from_flint(fmpq(top, bottom) for top, bottom in pairs)

    @classmethod
    def ones(cls, n: int) -> Self:
        return cls(Vector.from_flint([fmpq(1)] * n))

    @classmethod
    def zeros(cls, n: int) -> Self:
        return cls(Vector.from_flint([ZERO] * n))

    def __len__(self) -> int:
        return len(self.raw)

    @overload
    def __getitem__(self, index: int) -> Fraction: ...
    @overload
    def __getitem__(self, index: _Slice) -> "Vector": ...
    def __getitem__(self, index: "int | _Slice") -> "Fraction | Vector":
        if isinstance(index, slice):
            return Vector.from_flint(self.raw[index])
        return to_fraction(self.raw[index])

    def __iter__(self) -> Iterator[Fraction]:
        return map(to_fraction, self.raw)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Vector):
            return self.raw == other.raw
        return tuple(self) == other

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(tuple(self))
        return self._hash

    def __repr__(self) -> str:
        return f"{type(self).__name__}({[str(x) for x in self.raw]})"

    def __add__(self, other: "Vector") -> "Vector":
        return Vector.from_flint(map(add, self.raw, self._alike(other)))

    def __sub__(self, other: "Vector") -> "Vector":
        return Vector.from_flint(map(sub, self.raw, self._alike(other)))

    def __mul__(self, other: "Vector | Fraction | int") -> "Vector":
        """By a scalar, or entry by entry."""
        return Vector.from_flint(map(mul, self.raw, self._spread(other)))

    def __rmul__(self, other: Fraction | int) -> "Vector":
        return self * other

    def __truediv__(self, other: "Vector | Fraction | int") -> "Vector":
        """By a scalar, or entry by entry."""
        return Vector.from_flint(map(truediv, self.raw, self._spread(other)))

    def __neg__(self) -> "Vector":
        return Vector.from_flint(-x for x in self.raw)

    def __abs__(self) -> "Vector":
        return Vector.from_flint(map(abs, self.raw))

    def dot(self, other: "Vector") -> Fraction:
        return to_fraction(self.flint_dot(other))

    def flint_dot(self, other: "Vector") -> fmpq:
        return sum(map(mul, self.raw, self._alike(other)), ZERO)

    def total(self) -> Fraction:
        return to_fraction(sum(self.raw, ZERO))

    def min(self) -> Fraction:
        return to_fraction(min(self.raw))

    def max(self) -> Fraction:
        return to_fraction(max(self.raw))

    def l1(self) -> Fraction:
        """‖x‖₁."""
        return to_fraction(sum((abs(x) for x in self.raw), ZERO))

    def norm_squared(self) -> Fraction:
        """‖x‖₂², which is rational where the norm is not."""
        return self.dot(self)

    def normalised(self) -> "Vector":
        """x / Σx."""
        total = sum(self.raw, ZERO)
        return Vector.from_flint(x / total for x in self.raw)

    def is_zero(self) -> bool:
        return not any(self.raw)

    def _alike(self, other: "Vector") -> tuple[fmpq, ...]:
        if len(other.raw) != len(self.raw):
            raise InputError(f"vectors differ in length: {len(self.raw)} and {len(other.raw)}")
        return other.raw

    def _spread(self, other: "Vector | Fraction | int") -> tuple[fmpq, ...]:
        if isinstance(other, Vector):
            return self._alike(other)
        return (to_flint(other),) * len(self.raw)


def vector_sum(vectors: Iterable[Vector], n: int) -> Vector:
    """The sum of vectors of length n; zero if there are none."""
    return sum(vectors, Vector.zeros(n))
