"""The reduced program: one signal for each action pattern.

Signals that share a pattern merge without loss. With x_y = μ0·φ(y|·), maximise Σ gain(y)·x_y
subject to Σ x_y = μ0, and each x_y in the cone where the receiver follows y. A vertex uses at
most n patterns. Both program (3) and Compute-Signaling's program have this form.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from persuasion.lp.program import ONE, LinearProgram, Optimum, Row, dense, sparse
from persuasion.model.domain import Action, Pattern
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import to_flint, to_fraction
from persuasion.numerics.vector import ZERO, Vector, vector_sum

Path: TypeAlias = tuple[tuple[int, Action], ...]
"""Part of a pattern: the actions fixed so far, each with its private signal."""


@dataclass(frozen=True)
class CappedSignal:
    """A signal that obeys no incentive constraint, and has probability at most `cap`."""

    gain: Vector
    cap: Fraction


@dataclass(frozen=True)
class PatternProgram:
    prior: Vector
    gains: tuple[Vector, ...]
    """For each private signal, what the sender gains in each state if it leads to a1."""
    constraints: tuple[tuple[Vector, Vector], ...]
    """`constraints[r][a]·x ≤ 0` says that signal r may lead to action a."""
    capped: CappedSignal | None = None

    @property
    def n(self) -> int:
        return len(self.prior)

    @property
    def m(self) -> int:
        return len(self.gains)

    @cached_property
    def gain_bounds(self) -> tuple[Vector, ...]:
        """Each signal's gain if, in every state, it led to the action that the sender prefers."""
        return tuple(Vector.from_flint(max(x, ZERO) for x in gain.raw) for gain in self.gains)

    def gain(self, pattern: Pattern) -> Vector:
        return vector_sum((g for g, a in zip(self.gains, pattern, strict=True) if a), self.n)

    def best_gain(self, path: Path) -> Vector:
        """In each state, an upper bound on the gain of every pattern that extends the path."""
        fixed = dict(path)
        parts = [self.gains[r] for r, action in path if action == Action.A1]
        return vector_sum(
            parts + [h for r, h in enumerate(self.gain_bounds) if r not in fixed], self.n
        )

    def restricted(self, patterns: Iterable[Pattern]) -> LinearProgram:
        """The program over some patterns.

        Columns: n for the capped signal, then n for each pattern. Rows: n for the prior, 1 for
        the cap, then m for each pattern. So a basis stays valid when patterns are appended.
        """
        n, capped = self.n, self.capped or CappedSignal(Vector.zeros(self.n), Fraction(0))
        objective = list(capped.gain.raw)
        rows = [Row(sparse(Vector.ones(n)) if self.capped else {}, to_flint(capped.cap))]
        for pattern in patterns:
            constraints = (self.constraints[r][action] for r, action in enumerate(pattern))
            rows += [Row(sparse(constraint, len(objective))) for constraint in constraints]
            objective += self.gain(pattern).raw
        first = 0 if self.capped else n
        plausibility = [
            Row(dict.fromkeys(range(first + theta, len(objective), n), ONE), mass, True)
            for theta, mass in enumerate(self.prior.raw)
        ]
        return LinearProgram(objective, plausibility + rows)

    def split(self, patterns: Sequence[Pattern], optimum: Optimum) -> "Split":
        """Read an optimum of `restricted(patterns)`."""
        n = self.n
        joints = ((y, dense(optimum.x, n * k, n)) for k, y in enumerate(patterns, 1))
        used = tuple((y, joint) for y, joint in joints if not joint.is_zero())
        return Split(
            to_fraction(optimum.value), used, dense(optimum.x, 0, n), dense(optimum.duals, 0, n)
        )


@dataclass(frozen=True)
class Split:
    """A vertex: the patterns in use with their x_y, the capped signal's x, and the dual prices."""

    value: Fraction
    signals: tuple[tuple[Pattern, Vector], ...]
    capped: Vector
    prices: Vector


def pattern_program(instance: Instance) -> PatternProgram:
    """Program (3), reduced, less the constant u(a0, ·)·μ0."""
    constraints = tuple((-direction, direction) for direction in instance.directions)
    return PatternProgram(instance.mu_0, instance.gains, constraints)
