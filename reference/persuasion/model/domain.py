"""The domain types: actions, and the vectors indexed by state."""

from enum import IntEnum
from fractions import Fraction
from typing import TypeAlias

from persuasion.errors import InputError
from persuasion.numerics.text import readable
from persuasion.numerics.vector import ZERO, Numbers, Vector

Table: TypeAlias = tuple[tuple[Fraction, ...], ...]
Scheme: TypeAlias = Table
"""φ(s|θ), as `[state][signal]`. Each row sums to 1."""


class Action(IntEnum):
    A0 = 0
    A1 = 1


Pattern: TypeAlias = tuple[Action, ...]
"""The receiver's action for each private signal: the paper's w_C, and one row of its y."""


class Posterior(Vector):
    """μ: a point of the simplex Δ(Θ)."""

    __slots__ = ()

    def __init__(self, entries: Numbers) -> None:
        super().__init__(entries)
        if isinstance(entries, Posterior):
            return
        if sum(self.raw, ZERO) != 1:
            raise InputError(f"a posterior must sum to exactly 1, not {readable(self.total())}")
        if min(self.raw) < 0:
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
