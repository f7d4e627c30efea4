"""The types of what may hold a vector's entries or a table's rows.

`Iterable` would say too little: text is iterable, and so is a likelihood where a posterior belongs.
Python has no type for "a sequence, but not that one", so `Holding` lists the containers by what
they can do. One of its members, `Unmarked`, asks that `count` accept a `Kind`:

- a tuple or a `Sequence` declares that `count` takes anything, so it fits every kind;
- our own types declare that it takes a number or their own kind, so each fits that kind alone;
- text declares that it takes text, so it fits none.

Nothing here has any effect at run time. tests/typing_cases shows what mypy makes of it.
"""

from collections.abc import Hashable, Iterable, Iterator, ValuesView
from typing import Protocol, TypeAlias, TypeVar

Item = TypeVar("Item")
Kind = TypeVar("Kind")
_Item_co = TypeVar("_Item_co", covariant=True)
_Kind_contra = TypeVar("_Kind_contra", contravariant=True)


class Unmarked(Protocol[_Item_co, _Kind_contra]):
    """A sequence that is not marked as being of some other kind."""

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


Holding: TypeAlias = (
    Unmarked[Item, Kind] | AnyList[Item] | Keyed[Item] | Iterator[Item] | ValuesView[Item] | Array
)
"""Any ordered or keyed container of items, unless it is text or marked as another kind."""
