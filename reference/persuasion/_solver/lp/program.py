"""Linear programs in exact rationals: maximise objective·x, subject to the rows and x ≥ 0."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq

from persuasion.numerics.vector import ZERO, Vector

Terms: TypeAlias = Mapping[int, fmpq]
"""A sparse vector. What is absent is 0."""

ONE = fmpq(1)


@dataclass(frozen=True)
class Row:
    """terms·x ≤ bound, or terms·x = bound."""

    terms: Terms
    bound: fmpq = ZERO
    is_equality: bool = False


@dataclass(frozen=True)
class LinearProgram:
    objective: Sequence[fmpq]
    rows: Sequence[Row]


@dataclass(frozen=True)
class Basis:
    """As many columns that may be non-zero as there are rows held tight."""

    columns: frozenset[int] = frozenset()
    tight: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Optimum:
    """A vertex, with the duals that prove it optimal."""

    value: fmpq
    x: Terms
    duals: Terms


def sparse(vector: Vector) -> Terms:
    return {j: x for j, x in enumerate(vector.raw) if x}


def dense(terms: Terms, start: int, size: int) -> Vector:
    return Vector.from_flint(terms.get(j, ZERO) for j in range(start, start + size))
