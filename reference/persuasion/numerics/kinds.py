"""Marks, by which a type checker tells a δ from an ε, and a posterior from a likelihood.

A subclass of `MarkedFraction`, `MarkedRow` or `MarkedSequence` is a *kind*. A public function takes
its own kind, or plain data, but no other kind. None of this does anything at run time.

Why the marks look odd. "A `Fraction`, but not a δ" is a type that Python cannot write, since a δ is
a `Fraction`. A marker attribute would not help: plain data must pass too, and has no such thing.
What does work is a method that plain data already has, and that takes any argument. Each kind
declares that it takes only that kind there, and a protocol asks it to take the kind wanted:

| plain data | the method | so `Unmarked…[Kind]` admits |
|---|---|---|
| a `Fraction` | `__deepcopy__` | a plain one, and `Kind` |
| a tuple or a `Sequence` | `count` | a plain one, and `Kind`; not text, which counts text |

The methods do what they always did. tests/typing_cases shows what mypy makes of it.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence, ValuesView
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol, Self, TypeAlias, TypeVar, overload

from persuasion.numerics.rationals import Number

Item = TypeVar("Item")
Kind = TypeVar("Kind")
_Item_co = TypeVar("_Item_co", covariant=True)
_Kind_contra = TypeVar("_Kind_contra", contravariant=True)

if TYPE_CHECKING:

    class MarkedFraction(Fraction):
        """It keeps its kind when it is scaled, as in p_min / 6 and δ / Q."""

        def __new__(cls, value: Fraction) -> Self: ...
        def __deepcopy__(self, memo: dict[int, object] | Self) -> Self: ...

        @overload
        def __mul__(self, other: int | Fraction) -> Self: ...
        @overload
        def __mul__(self, other: float) -> float: ...
        @overload
        def __mul__(self, other: complex) -> complex: ...
        def __mul__(self, other: complex | Fraction) -> complex | Fraction: ...

        __rmul__ = __truediv__ = __mul__

    class MarkedRow(tuple[Fraction, ...]):
        def __new__(cls, entries: tuple[Fraction, ...]) -> Self: ...
        def count(self, value: Number) -> int: ...

    class MarkedSequence(Sequence[Fraction]):
        def count(self, value: Number | Self) -> int: ...

else:

    class MarkedFraction:
        """Calling a kind gives back what it is given, as with a `NewType`."""

        def __new__(cls, value: object) -> object:
            return value

    MarkedRow, MarkedSequence = MarkedFraction, Sequence[Fraction]


class UnmarkedFraction(Protocol[_Kind_contra]):
    def limit_denominator(self) -> Fraction: ...
    def __deepcopy__(self, memo: _Kind_contra, /) -> object: ...


class UnmarkedSequence(Protocol[_Item_co, _Kind_contra]):
    def __iter__(self) -> Iterator[_Item_co]: ...
    def count(self, value: _Kind_contra, /) -> int: ...
    def __hash__(self) -> int: ...  # Leaves lists to `AnyList`, so mypy can infer a mixed literal.


class AnyList(Protocol[_Item_co]):
    """A list. Unlike `list[Number]`, this admits a `list[float]`."""

    def __iter__(self) -> Iterator[_Item_co]: ...
    def reverse(self) -> None: ...


class Keyed(Protocol[_Item_co]):
    """A dict, keyed by name."""

    def keys(self) -> Iterable[Hashable]: ...
    def values(self) -> Iterable[_Item_co]: ...


class Array(Protocol):
    """A NumPy array, or what converts to one: a Series, a DataFrame or a SymPy matrix."""

    def __array__(self) -> object: ...


Container: TypeAlias = Keyed[Item] | Iterator[Item] | ValuesView[Item] | Array
Holding: TypeAlias = UnmarkedSequence[Item, Kind] | AnyList[Item] | Container[Item]
"""Any ordered or keyed container of items, unless it is text or marked as another kind."""
