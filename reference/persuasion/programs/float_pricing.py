"""Pattern generation in floats. All that it returns is a hint for the exact step."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from persuasion.lp.deadline import Deadline
from persuasion.lp.glpk import Glpk, glpk
from persuasion.lp.program import Basis, largest
from persuasion.model.domain import Action, Pattern
from persuasion.numerics.vector import Vector
from persuasion.programs.master import Path, PatternProgram

Floats: TypeAlias = NDArray[np.float64]

_NOISE = 1e-9
_PENALTY = 1e4
"""The price of breaking a constraint. It keeps each node's LP feasible, and its duals bounded."""


@dataclass(frozen=True)
class Node:
    """A set of patterns, with multipliers that may show that none is worth adding."""

    path: Path
    multipliers: Vector | None = None


class FloatPricing:
    """A master program that grows by a pattern at a time, and the search that prices patterns."""

    def __init__(
        self, program: PatternProgram, master: Glpk, node: Glpk, deadline: Deadline
    ) -> None:
        self.patterns: dict[Pattern, None] = {}
        self._program, self._master, self._node, self._deadline = program, master, node, deadline
        self._enforced: set[int] = set()
        n, m, capped = program.n, program.m, program.capped
        worth = [*program.gains, *([capped.gain] if capped else [])]
        self._scale = _power_of_two(x for gain in worth for x in gain.raw)
        self._row_scales = [_power_of_two(w.raw) for pair in program.constraints for w in pair]
        constraints = zip(
            (w for pair in program.constraints for w in pair), self._row_scales, strict=True
        )
        self._constraints = np.array(
            [[float(x / s) for x in w.raw] for w, s in constraints]
        ).reshape(m, 2, n)
        self._gains = np.array([self._rounded(gain) for gain in program.gains]).reshape(m, n)
        self._gain_bounds = np.maximum(self._gains, 0)
        self._losses = np.stack([self._gain_bounds, self._gain_bounds - self._gains], axis=1)

        for mass in program.prior.raw:
            master.add_row([], float(mass), is_equality=True)
        master.add_row([], float(min(capped.cap, Fraction(1))) if capped else 0)
        for theta, cost in enumerate(self._rounded(capped.gain) if capped else [0.0] * n):
            master.add_column(cost, [(theta, 1), (n, 1)] if capped else [])

        for cost in [0.0] * n + [-_PENALTY]:
            node.add_column(cost)
        for row, constraint in enumerate(self._constraints.reshape(2 * m, n).tolist()):
            node.add_row([*enumerate(constraint), (n, -1)])
            node.enforce(row, False)
        node.add_row([(theta, 1) for theta in range(n)], 1, is_equality=True)

    def add(self, patterns: Iterable[Pattern]) -> None:
        for pattern in patterns:
            if pattern not in self.patterns:
                self.patterns[pattern] = None
                start = self._master.columns
                for theta, cost in enumerate((np.array(pattern) @ self._gains).tolist()):
                    self._master.add_column(cost, [(theta, 1)])
                for r, action in enumerate(pattern):
                    self._master.add_row(enumerate(self._constraints[r, action].tolist(), start))

    def generate(self) -> list[Node]:
        """Add patterns until none looks worth adding. The nodes returned cover every pattern."""
        while self._master.simplex(self._deadline):
            found, leaves = self._search(np.array(self._master.duals(range(self._program.n))))
            if not found:
                return [Node(path, self._exact(path, duals)) for path, duals in leaves]
            self.add(found)
        return [Node(())]

    def basis(self, keep: Sequence[Pattern]) -> tuple[list[Pattern], Basis]:
        """The patterns that the master's basis touches, with `keep`; and that basis over them."""
        n, m, basis = self._program.n, self._program.m, self._master.basis()
        columns = {j for j in basis.columns if j < n}
        tight = {i for i in basis.tight if i <= n}
        chosen: list[Pattern] = []
        for k, pattern in enumerate(self.patterns):
            basic = [theta for theta in range(n) if n + n * k + theta in basis.columns]
            if basic or pattern in keep:
                columns |= {n + n * len(chosen) + theta for theta in basic}
                held = (r for r in range(m) if n + 1 + m * k + r in basis.tight)
                tight |= {n + 1 + m * len(chosen) + r for r in held}
                chosen.append(pattern)
        return chosen, Basis(frozenset(columns), frozenset(tight))

    def multipliers(self, path: Path, surplus: Vector) -> Vector | None:
        """Multipliers that may show surplus·μ ≤ 0 within the path's constraints."""
        if largest(surplus.raw) > self._scale * 10**12:
            return None
        return (
            self._exact(path, self._duals(path))
            if self._solve(path, self._rounded(surplus))
            else None
        )

    def _search(self, prices: Floats) -> tuple[list[Pattern], list[tuple[Path, list[float]]]]:
        """Branch on the signals' actions, with the prices as the bound."""
        n, enough = self._program.n, max(4, self._program.n // 2)
        found: dict[Pattern, float] = {}
        leaves: list[tuple[Path, list[float]]] = []
        stack: list[tuple[Path, Floats]] = [((), self._gain_bounds.sum(axis=0) - prices)]
        while stack and len(found) < enough:
            self._deadline.tick(f"pricing, with {len(self.patterns)} patterns")
            path, surplus = stack.pop()
            if not self._solve(path, surplus.tolist()):
                leaves.append((path, [0.0] * len(path)))
                continue
            bound = self._node.value()
            if bound > _NOISE + max(found.values(), default=0) / 2:
                mu = np.array(self._node.x(n))
                losses = np.where(self._constraints @ mu > _NOISE, _PENALTY, self._losses @ mu)
                for r, action in path:
                    losses[r] = (_PENALTY, 0) if action else (0, _PENALTY)
                actions, shortfalls = losses.argmin(axis=1).tolist(), losses.min(axis=1)
                if (profit := bound - shortfalls.sum()) > _NOISE:
                    pattern = tuple(map(Action, actions))
                    if pattern not in self.patterns:
                        found[pattern] = profit
                if shortfalls.sum() > _NOISE:
                    r = int(shortfalls.argmax())
                    for action in (Action(1 - actions[r]), Action(actions[r])):
                        stack.append(((*path, (r, action)), surplus - self._losses[r, action]))
                    continue
            if not found:
                leaves.append((path, self._duals(path)))
        return list(found), leaves

    def _solve(self, path: Path, surplus: Sequence[float]) -> bool:
        """Maximise surplus·μ over the posteriors within the path's constraints."""
        rows = {2 * r + action for r, action in path}
        for row in rows ^ self._enforced:
            self._node.enforce(row, row in rows)
        self._enforced = rows
        self._node.set_costs(surplus)
        return self._node.simplex(self._deadline)

    def _duals(self, path: Path) -> list[float]:
        return self._node.duals(2 * r + action for r, action in path)

    def _exact(self, path: Path, duals: Sequence[float]) -> Vector:
        """Non-negative rationals near the duals, in the units of the exact program."""
        return Vector.from_flint(
            self._scale * int(max(dual, 0) * 2**40) / (self._row_scales[2 * r + action] * 2**40)
            for (r, action), dual in zip(path, duals, strict=True)
        )

    def _rounded(self, gain: Vector) -> list[float]:
        return [float(x / self._scale) for x in gain.raw]


def _power_of_two(values: Iterable[fmpq]) -> fmpq:
    """Within a factor of 2 of the largest magnitude. As a scale, it keeps multipliers short."""
    size = largest(values)
    return fmpq(2) ** (size.p.bit_length() - size.q.bit_length())


@contextmanager
def float_pricing(program: PatternProgram, deadline: Deadline) -> Iterator[FloatPricing]:
    with glpk() as master, glpk() as node:
        yield FloatPricing(program, master, node, deadline)
