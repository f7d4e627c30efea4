"""Allocation programs: share the supply of each item among blocks that have their own rows.

    maximise    Σ_k costs_k·x_k
    subject to  Σ_k x_k = supplies       (its duals are the items' *prices*)
                rows_k·x_k ≤ bound_k     (its duals are the rows' *multipliers*)
                x_k ≥ 0

The first line is a set of generalised upper bounds (GUB). At a vertex, nearly every item goes
whole to one block: no more items are divided than there are tight rows. So the work can grow
about linearly with the number of items.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from flint import fmpq

from persuasion._solver.lp.program import Terms
from persuasion.numerics.integer_arrays import Integers
from persuasion.numerics.vector import ZERO

Share: TypeAlias = tuple[int, int]
"""A block and an item: the variable x_k[j]."""
BlockRow: TypeAlias = tuple[int, int]
"""A block, and one of its rows."""


@dataclass(frozen=True)
class Block:
    costs: Integers
    """`[item]`"""
    rows: Integers
    """`[row][item]`"""
    bound: fmpq = ZERO
    """The same for each row."""


@dataclass(frozen=True)
class AllocationProgram:
    supplies: Sequence[fmpq]
    denominators: Integers
    """For each item, the denominator of its entries in every block's costs and rows."""
    blocks: Sequence[Block]


@dataclass(frozen=True)
class AllocationBasis:
    """A basis, or a guess at one. It stays meaningful when blocks are appended."""

    keys: Sequence[int] = ()
    """For each item, the block that takes whatever the extra shares leave of it."""
    extras: Sequence[Share] = ()
    """The other basic variables."""
    multipliers: Mapping[BlockRow, fmpq] = field(default_factory=dict)
    """Those of the tight rows. In a guess, they are estimates."""


@dataclass(frozen=True)
class Allocation:
    """An optimal vertex, with the duals that prove it so."""

    value: fmpq
    shares: Sequence[Terms]
    """For each block, the non-zero entries of x_k."""
    prices: Sequence[fmpq]
    basis: AllocationBasis
