"""From the rows of a message to vectors over the states. A misshapen one raises `InputError`."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from persuasion.algorithms import Pair
from persuasion.errors import InputError
from persuasion.model import Likelihood, Normal, Posterior
from persuasion.model.estimate import LearnedSignal
from persuasion.model.schemes import nearest_scheme
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import Vector, vector_sum

_Row: TypeAlias = Sequence[Fraction]


@dataclass(frozen=True)
class Shapes:
    n: int
    tolerance: Fraction = Fraction(0)
    """How far a distribution may be from being one."""

    def vector(self, row: _Row, field: str) -> Vector:
        if len(row) != self.n:
            raise InputError(f"{field}: expected {self.n} numbers, got {len(row)}")
        return Vector.from_fractions(row)

    def posterior(self, row: _Row, field: str) -> Posterior:
        x = self.vector(row, field)
        if x.min() < 0 or abs(x.total() - 1) > self.tolerance:
            raise InputError(
                f"{field}: is not a posterior; it sums to 1 + {approximate(x.total() - 1)}, "
                f"and its least entry is {approximate(x.min())}"
            )
        return Posterior(x.normalised())

    def pairs(self, pairs: Sequence[Sequence[_Row]]) -> list[Pair]:
        return [
            (self.posterior(u, f"pairs[{i}]"), self.posterior(v, f"pairs[{i}]"))
            for i, (u, v) in enumerate(pairs)
        ]

    def signals(self, normals: Sequence[_Row], likelihoods: Sequence[_Row]) -> list[LearnedSignal]:
        if len(normals) != len(likelihoods):
            raise InputError("normals: there must be as many as there are likelihoods")
        return [
            LearnedSignal(
                Normal(self.vector(normal, "normals")),
                Likelihood(self.vector(likelihood, "likelihoods")),
            )
            for normal, likelihood in zip(normals, likelihoods, strict=True)
        ]

    def columns(self, scheme: Sequence[_Row]) -> list[Vector]:
        """φ(s|·) for each signal s, of which there may be any number, with rounding undone."""
        if len(scheme) != self.n:
            raise InputError(
                f"scheme: expected one row for each of {self.n} states, got {len(scheme)}"
            )
        if len(set(map(len, scheme))) == 1:  # Most need only rescaling, which is quick by columns.
            columns = [Vector.from_fractions(column) for column in zip(*scheme, strict=True)]
            totals = vector_sum(columns, self.n)
            is_positive = min(totals.raw) > 0 and all(min(x.raw) >= 0 for x in columns)
            if is_positive and max(totals.max() - 1, 1 - totals.min()) <= self.tolerance:
                return [column / totals for column in columns]
        rows = nearest_scheme(scheme, self.tolerance)
        return [Vector.from_fractions(column) for column in zip(*rows, strict=True)]
