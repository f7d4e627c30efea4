"""The two kinds of small number in the paper: accuracies, and failure probabilities.

Both are plain `Fraction`s at run time. A type checker keeps them apart, also when they are scaled,
as in p_min / 6 and δ / Q. The kind sits on `__deepcopy__`, the one method whose argument `Fraction`
leaves open, in the way that numerics/containers.py describes for `count`.
"""

from fractions import Fraction
from typing import TYPE_CHECKING, NewType, Protocol, Self, TypeAlias, TypeVar, overload

from persuasion.numerics.rationals import Numeral

if TYPE_CHECKING:

    class _Scalable(Fraction):
        def __new__(cls, value: Fraction) -> Self: ...
        def __deepcopy__(self, memo: dict[int, object] | Self) -> Self: ...

        @overload
        def __mul__(self, other: int | Fraction) -> Self: ...
        @overload
        def __mul__(self, other: float) -> float: ...
        @overload
        def __mul__(self, other: complex) -> complex: ...
        def __mul__(self, other: complex | Fraction) -> complex | Fraction: ...

        @overload
        def __rmul__(self, other: int | Fraction) -> Self: ...
        @overload
        def __rmul__(self, other: float) -> float: ...
        @overload
        def __rmul__(self, other: complex) -> complex: ...
        def __rmul__(self, other: complex | Fraction) -> complex | Fraction: ...

        @overload
        def __truediv__(self, other: int | Fraction) -> Self: ...
        @overload
        def __truediv__(self, other: float) -> float: ...
        @overload
        def __truediv__(self, other: complex) -> complex: ...
        def __truediv__(self, other: complex | Fraction) -> complex | Fraction: ...

    class Accuracy(_Scalable):
        """An error allowed, or the least size resolved: ε, η, ρ, p_min, z_min and γ_min."""

    class FailureProbability(_Scalable):
        """δ: the chance that a guarantee does not hold."""

else:
    Accuracy = NewType("Accuracy", Fraction)
    FailureProbability = NewType("FailureProbability", Fraction)

_Kind_contra = TypeVar("_Kind_contra", contravariant=True)


class UnmarkedFraction(Protocol[_Kind_contra]):
    """A `Fraction` that is not marked as being of some other kind."""

    def limit_denominator(self) -> Fraction: ...
    def __deepcopy__(self, memo: _Kind_contra, /) -> object: ...


AccuracyLike: TypeAlias = Accuracy | UnmarkedFraction[Accuracy] | Numeral
"""Any number but a failure probability."""
FailureProbabilityLike: TypeAlias = (
    FailureProbability | UnmarkedFraction[FailureProbability] | Numeral
)
"""Any number but an accuracy."""
