"""The master program: one signal for each action pattern.

Signals that share a pattern merge without loss. With x_y = μ0·φ(y|·), maximise Σ payoff(y)·x_y
subject to Σ x_y = μ0, and each x_y in the cone where the receiver follows y. A vertex uses at
most n patterns. Both program (3) and Compute-Signaling's program have this form.

It is an allocation program (`lp.allocation`), whose items are the states and whose blocks are the
patterns. Every vector over the states is held as integers, over `payoffs.denominators`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

import numpy as np
from flint import fmpq

from persuasion._solver.integer_payoffs import Payoffs
from persuasion._solver.lp.allocation.program import (
    Allocation,
    AllocationBasis,
    AllocationProgram,
    Block,
)
from persuasion.model.domain import Action, Pattern
from persuasion.model.schemes import SparseJoint
from persuasion.numerics.integer_arrays import Integers
from persuasion.numerics.rationals import to_flint, to_fraction
from persuasion.numerics.vector import Vector

PartialPattern: TypeAlias = tuple[tuple[int, Action], ...]
"""Part of a pattern: the actions fixed so far, each after its private signal."""


@dataclass(frozen=True)
class Leaf:
    """One case of a proof: the posteriors at which some actions are best responses.

    Attributes:
        path: Pairs of a private signal and the action taken after it. Signals are numbered as in
            `distinct_signals(instance)`.
        multipliers: Non-negative weights on the path's incentive constraints, which show that V is
            at most the prices there. Each step has one for each action that it does not take, in
            order. With two actions, that is one a step.
    """

    path: PartialPattern
    multipliers: Vector


@dataclass(frozen=True)
class CappedSignal:
    """The paper's s^b: it obeys no incentive constraint, and has probability at most `cap`."""

    payoff: Integers
    cap: Fraction


@dataclass(frozen=True)
class Split:
    """An optimal vertex of the master over some patterns."""

    value: Fraction
    signals: dict[Pattern, SparseJoint]
    """x_y, for each pattern in use."""
    capped: SparseJoint
    prices: Vector
    multipliers: dict[Pattern, dict[int, fmpq]]
    """For every pattern, the duals of its tight incentive rows."""
    basis: AllocationBasis


@dataclass(frozen=True)
class PatternProgram:
    prior: Vector
    payoffs: Payoffs
    margin: Fraction = Fraction(0)
    """By how much the receiver must prefer the action that a pattern gives.

    Each state's denominator must be a multiple of its denominator.
    """
    capped: CappedSignal | None = None
    _rows: dict[tuple[int, Action], Integers] = field(default_factory=dict, init=False)

    @property
    def n(self) -> int:
        return len(self.prior)

    @property
    def m(self) -> int:
        return len(self.payoffs.sender)

    @cached_property
    def k(self) -> int:
        return int(self.payoffs.sender.shape[1])

    @property
    def first_pattern(self) -> int:
        """The block of the first pattern. The capped signal, if there is one, comes before it."""
        return 0 if self.capped is None else 1

    @cached_property
    def losses(self) -> Integers:
        """`[r][a][θ]`: how much less the sender gets from action a than from its favourite in θ."""
        losses: Integers = self.payoffs.sender.max(axis=1, keepdims=True) - self.payoffs.sender
        return losses

    @cached_property
    def ideal(self) -> Integers:
        """The sender's payoff in each state, if every private signal led to its favourite."""
        ideal: Integers = self.payoffs.sender.max(axis=1).sum(axis=0)
        return ideal

    @cached_property
    def margins(self) -> Integers:
        """The margin, in each state."""
        top, bottom = self.margin.as_integer_ratio()
        margins: Integers = self.payoffs.denominators // bottom * top
        return margins

    def payoff_bound(self, path: PartialPattern) -> Integers:
        """In each state, at least the payoff of every pattern that extends the path.

        For a whole pattern, it is the payoff.
        """
        bound = self.ideal
        for r, action in path:
            bound = bound - self.losses[r, action]
        return bound

    def incentive_rows(self, path: PartialPattern) -> Integers:
        """rows·x ≤ 0 says that the receiver is willing to follow the path.

        Each step has k − 1 rows: for each other action in order, what the receiver would gain.
        """
        for r, action in path:
            if (r, action) not in self._rows:
                receiver = self.payoffs.receiver[r]
                others = receiver[[b for b in range(self.k) if b != action]]
                self._rows[r, action] = others - (receiver[action] - self.margins)
        if not path:
            return np.empty((0, self.n), dtype=object)
        return np.concatenate([self._rows[step] for step in path])

    def incentive_row(self, path: PartialPattern, i: int) -> Integers:
        """Row i of `incentive_rows`."""
        step, rival = divmod(i, self.k - 1)
        r, action = path[step]
        receiver = self.payoffs.receiver[r]
        row: Integers = receiver[rival + (rival >= action)] - receiver[action] + self.margins
        return row

    def rows_of_pattern(self, path: PartialPattern) -> list[int]:
        """Where a path's incentive rows stand among those of a pattern that extends it."""
        rivals = self.k - 1
        return [r * rivals + rival for r, _ in path for rival in range(rivals)]

    def block(self, pattern: Pattern) -> Block:
        path = tuple(enumerate(pattern))
        return Block(self.payoff_bound(path), self.incentive_rows(path))

    def restricted(self, blocks: Sequence[Block]) -> AllocationProgram:
        """The master over the blocks of some patterns."""
        denominators = self.payoffs.denominators
        if self.capped is not None:
            probability = denominators[None]  # One row of ones.
            blocks = [Block(self.capped.payoff, probability, to_flint(self.capped.cap)), *blocks]
        return AllocationProgram(self.prior.raw, denominators, blocks)

    def split(self, patterns: Sequence[Pattern], optimum: Allocation) -> Split:
        """Read an optimum of the master over these patterns."""
        first = self.first_pattern
        multipliers: dict[Pattern, dict[int, fmpq]] = {y: {} for y in patterns}
        for (block, row), multiplier in optimum.basis.multipliers.items():
            if block >= first:
                multipliers[patterns[block - first]][row] = multiplier
        return Split(
            to_fraction(optimum.value),
            {y: x for y, x in zip(patterns, optimum.shares[first:], strict=True) if x},
            optimum.shares[0] if first else {},
            Vector.from_flint(optimum.prices),
            multipliers,
            optimum.basis,
        )
