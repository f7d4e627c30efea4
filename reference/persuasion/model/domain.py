"""The domain types: actions, small numbers, the vectors indexed by state, and the tables.

A caller may pass the aliases that end in `Like`, and gets the exact types back. `PosteriorLike`
admits a `Posterior`, or plain numbers in any container, but no vector of another kind. To change a
vector's kind on purpose, call the class: `Likelihood(profile)`.
At run time, the two kinds of small number are plain `Fraction`s.
"""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from fractions import Fraction
from typing import SupportsIndex, TypeAlias

from persuasion import limits
from persuasion.errors import InputError
from persuasion.numerics.kinds import (
    Array,
    Container,
    Item,
    MarkedFraction,
    MarkedRow,
    UnmarkedFraction,
)
from persuasion.numerics.rationals import Numeral
from persuasion.numerics.text import readable
from persuasion.numerics.vector import Entries, Numbers, Vector, flint_sum


class Action(IntEnum):
    """The index of an action. The members are the paper's two; `Action(2)` is a third, `A2`."""

    A0 = 0
    A1 = 1

    @classmethod
    def _missing_(cls, value: object) -> "Action | None":
        if not isinstance(value, SupportsIndex) or not 0 <= (index := int(value)) < limits.ACTIONS:
            return None
        action = int.__new__(cls, index)
        action._name_, action._value_ = f"A{index}", index
        known = cls._value2member_map_.setdefault(index, action)
        return known if isinstance(known, Action) else None

    def __reduce_ex__(self, protocol: object) -> tuple[type["Action"], tuple[int]]:
        return Action, (int(self),)


Pattern: TypeAlias = tuple[Action, ...]
"""The receiver's action for each private signal: the paper's w_C, and one row of its y."""


class Accuracy(MarkedFraction):
    """An error allowed, or the least size resolved: ε, η, ρ, p_min, z_min or γ_min."""


class FailureProbability(MarkedFraction):
    """δ: the chance that a guarantee does not hold."""


class Posterior(Vector):
    """μ: a point of the simplex Δ(Θ). No entry is negative, and the sum is exactly 1."""

    __slots__ = ()

    def __init__(self, entries: Numbers) -> None:
        super().__init__(entries)
        if isinstance(entries, Posterior):
            return
        if flint_sum(self.raw) != 1:
            miss = readable(self.total() - 1)
            raise InputError(f"a posterior must sum to exactly 1, but its sum is off by {miss}")
        if any(x.p < 0 for x in self.raw):
            raise InputError(f"a posterior has the negative entry {readable(self.min())}")


class Profile(Vector):
    """p_μ: the probability of a0 in each state."""

    __slots__ = ()


class Likelihood(Vector):
    """φ^R(r|·): the probability of one private signal in each state."""

    __slots__ = ()


class Normal(Vector):
    """n_r, of unit length up to rounding. The receiver takes a0 where n_r·μ > 0."""

    __slots__ = ()


class Payoff(Vector):
    """An amount of utility in each state: u(a, ·), a difference such as d, or a list of prices."""

    __slots__ = ()


class PayoffRow(MarkedRow):
    """A `Payoff`, as a plain tuple."""


class SchemeRow(MarkedRow):
    """φ(·|θ): the probability of each signal in one state, as a plain tuple."""


Table: TypeAlias = tuple[tuple[Fraction, ...], ...]
Scheme: TypeAlias = Table
"""φ(s|θ), as `[state][signal]`. Each row sums to 1."""
CheckedScheme: TypeAlias = tuple[SchemeRow, ...]
"""A `Scheme` that this package has read or computed. It cannot pass for a utility table."""
Utility: TypeAlias = Sequence[PayoffRow]
"""u(a, θ), as `[action][state]`. It is a tuple, but not declared one, lest it pass for a scheme."""

AccuracyLike: TypeAlias = Accuracy | UnmarkedFraction[Accuracy] | Numeral
"""Any number but a failure probability."""
FailureProbabilityLike: TypeAlias = (
    FailureProbability | UnmarkedFraction[FailureProbability] | Numeral
)
"""Any number but an accuracy."""
PosteriorLike: TypeAlias = Posterior | Entries[Posterior]
ProfileLike: TypeAlias = Profile | Entries[Profile]
LikelihoodLike: TypeAlias = Likelihood | Entries[Likelihood]
NormalLike: TypeAlias = Normal | Entries[Normal]
PayoffLike: TypeAlias = Payoff | PayoffRow | Entries[Payoff]

_Rows: TypeAlias = Sequence[Item] | Container[Item]
SchemeLike: TypeAlias = _Rows[SchemeRow | Entries[Vector]]
UtilityLike: TypeAlias = _Rows[PayoffLike]
PairsLike: TypeAlias = Iterable[Sequence[PosteriorLike] | Array]
"""Pairs (u, v) of posteriors, as Find-Crossings returns them."""
