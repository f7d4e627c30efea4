"""Column generation in floats. All that it returns is a guess for the exact step.

Pricing is a branch and bound over the private signals' actions. A node fixes some of them, and
its LP is

    maximise (payoff bound − prices)·μ  over the posteriors μ that meet the fixed actions' rows.

If that is not positive, no pattern under the node is worth adding, and the LP's duals show it.
The tree is kept from one round of prices to the next, since most of those duals still do.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import fmpq

from persuasion.lp.allocation import AllocationBasis
from persuasion.lp.deadline import Deadline
from persuasion.lp.float_allocation import NOISE, FloatAllocation
from persuasion.lp.glpk import Glpk, glpk
from persuasion.model.domain import Action, Pattern
from persuasion.numerics.integer_arrays import Floats, to_floats
from persuasion.numerics.vector import ZERO, Vector
from persuasion.programs.certificate import Leaf
from persuasion.programs.master import Path, PatternProgram

_PENALTY = 1e4
"""The price of breaking a row. It keeps each node's LP feasible, and its duals bounded."""


class _Rounded:
    """A pattern program in floats. Payoffs are measured down from the ideal, and are about 1."""

    def __init__(self, program: PatternProgram, deadline: Deadline) -> None:
        n, m, k, denominators = program.n, program.m, program.k, program.payoffs.denominators
        capped = program.ideal if program.capped is None else program.capped.payoff
        losses = np.vstack([program.losses.reshape(m * k, n), program.ideal - capped])
        rounded, self.payoff_unit = to_floats(losses, denominators)
        self.losses, self.capped_loss = rounded[:-1].reshape(m, k, n), rounded[-1]

        self.rows = np.empty((m, k, k - 1, n))
        """`[r][a]` are the incentive rows of that step, each divided by its largest entry."""
        self._units: list[fmpq] = []
        others = [[b for b in range(k) if b != a] for a in range(k)]
        for r, receiver in enumerate(program.payoffs.receiver):
            deadline.check()
            # Subtracting each state's best payoff first saves the digits that tell actions apart.
            table = np.vstack([receiver - receiver.max(axis=0), program.margins])
            rounded, unit = to_floats(table, denominators)
            self.rows[r] = rounded[others] - rounded[:k, None] + rounded[k]
            self._units.append(self.payoff_unit / unit)
        self._norms = np.maximum(np.abs(self.rows).max(axis=3), 1e-200)
        self.rows /= self._norms[..., None]

    def payoff_bound(self, path: Path) -> Floats:
        bound: Floats = -self.losses[_steps(path)].sum(axis=0)
        return bound

    def incentive_rows(self, path: Path) -> Floats:
        return self.rows[_steps(path)].reshape(-1, self.rows.shape[-1])

    def exact_multiplier(self, path: Path, row: int, multiplier: float) -> fmpq:
        """The multiplier of one of a path's rows, in the units of the exact program."""
        step, rival = divmod(row, self.rows.shape[2])
        r, action = path[step]
        return _exact(multiplier / self._norms[r, action, rival]) * self._units[r]


@dataclass(frozen=True)
class _Node:
    """A leaf of the tree. No pattern under it is worth adding while `bound` ≤ prices."""

    path: Path
    multipliers: Floats
    bound: Floats
    """The path's payoff bound, less the multipliers times its rows."""


class FloatPricing:
    """A master program that grows by a few patterns at a time, and the search that finds them."""

    def __init__(
        self, program: PatternProgram, master: Glpk, node_solver: Glpk, deadline: Deadline
    ) -> None:
        self.patterns: dict[Pattern, None] = {}
        self._program, self._solver, self._deadline = program, node_solver, deadline
        self._rounded = _Rounded(program, deadline)
        self._actions = [Action(a) for a in range(program.k)]
        self._leaves = [_Node((), np.zeros(0), np.zeros(program.n))]
        prior = np.array([float(mass) for mass in program.prior.raw])
        self._master = FloatAllocation(prior, master, deadline)
        if program.capped is not None:
            cap = float(min(program.capped.cap, Fraction(1)))
            self._master.add_block(-self._rounded.capped_loss, np.ones((1, program.n)), cap)

    def add(self, patterns: Iterable[Pattern]) -> None:
        for pattern in patterns:
            if pattern not in self.patterns:
                self._deadline.check()
                self.patterns[pattern] = None
                path, rounded = tuple(enumerate(pattern)), self._rounded
                self._master.add_block(rounded.payoff_bound(path), rounded.incentive_rows(path))

    def solve_master(self) -> bool:
        """True if GLPK believes that it reached an optimum."""
        return self._master.solve()

    def generate(self) -> list[Leaf]:
        """Add patterns until none looks worth adding. The leaves returned cover every pattern."""
        while self.solve_master():
            prices = self._master.prices()
            if not (found := self._search(prices)):
                return [self._exact_leaf(node, prices) for node in self._leaves]
            self.add(found)
        return [Leaf((), Vector([]))]

    def guess(self, keep: Sequence[Pattern]) -> tuple[list[Pattern], AllocationBasis]:
        """The patterns that the master's basis needs, with `keep`; and that basis over them."""
        first, patterns = self._program.first_pattern, list(self.patterns)
        basis = self._master.basis([*range(first), *(first + patterns.index(y) for y in keep)])
        chosen = [patterns[block - first] for block in basis.blocks[first:]]
        multipliers = {}
        for (block, row), x in basis.multipliers.items():
            if block < first:
                multipliers[block, row] = _exact(x) * self._rounded.payoff_unit
            else:
                path = tuple(enumerate(chosen[block - first]))
                multipliers[block, row] = self._rounded.exact_multiplier(path, row, x)
        return chosen, AllocationBasis(basis.keys, basis.extras, multipliers)

    def _search(self, prices: Floats) -> list[Pattern]:
        """Some patterns that beat the prices. If there are none, every leaf has been closed."""
        enough = max(4, min(self._program.n // 2, 30))
        found: dict[Pattern, float] = {}
        excess = (np.array([node.bound for node in self._leaves]) - prices).max(axis=1)
        stack = [self._leaves[i] for i in np.argsort(excess).tolist() if excess[i] > NOISE]
        self._leaves = [node for node, x in zip(self._leaves, excess, strict=True) if x <= NOISE]
        while stack and len(found) < enough:
            self._deadline.tick(f"pricing, with {len(self.patterns)} patterns")
            node, surplus, mu = self._solve(stack.pop(), prices)
            # A node that cannot reach half of the best profit so far waits for the next prices.
            if surplus <= NOISE + max(found.values(), default=0) / 2:
                self._leaves.append(node)
                continue
            actions, shortfalls = self._responses(node.path, mu)
            profit = surplus - shortfalls.sum()
            if profit > NOISE and actions not in self.patterns:
                found[actions] = profit
            if shortfalls.sum() <= NOISE:
                self._leaves.append(node)
                continue
            r = int(shortfalls.argmax())  # Branch where the bound is loosest, and dive towards μ.
            for action in sorted(self._actions, key=lambda a: a == actions[r]):
                child = self._child(node, r, action)
                is_closed = (child.bound - prices).max() <= NOISE
                (self._leaves if is_closed else stack).append(child)
        self._leaves += stack
        return list(found)

    def _solve(self, node: _Node, prices: Floats) -> tuple[_Node, float, Floats]:
        """The node with its LP's duals, the LP's value, and its posterior.

        The columns are μ, and one more for the amount by which the rows are broken.
        """
        payoffs = self._rounded.payoff_bound(node.path)
        rows, solver = self._rounded.incentive_rows(node.path), self._solver
        count, n = rows.shape
        matrix = np.zeros((count + 1, n + 1))
        matrix[:count, :n], matrix[:count, n], matrix[count, :n] = rows, -1, 1
        solver.clear()
        solver.add_columns([*(payoffs - prices).tolist(), -_PENALTY])
        solver.add_rows([0.0] * count)
        solver.add_rows([1.0], is_equality=True)
        i, j = np.nonzero(matrix)
        solver.set_matrix(i, j, matrix[i, j])
        if not solver.simplex(self._deadline):
            return node, 0, np.zeros(n)  # The exact step will settle this node.
        duals = np.maximum(solver.duals()[:count], 0)
        return _Node(node.path, duals, payoffs - duals @ rows), solver.value(), solver.x()[:n]

    def _responses(self, path: Path, mu: Floats) -> tuple[Pattern, Floats]:
        """The path completed by the receiver's responses to μ; and for each signal, how far the
        sender's payoff then falls short of what the path's bound credits.
        """
        fixed = dict(path)
        shortfalls = np.zeros(self._program.m)
        for_others = [r for r in range(self._program.m) if r not in fixed]
        is_refused = (self._rounded.rows[for_others] @ mu).max(axis=2) > NOISE
        losses = np.where(is_refused, _PENALTY, self._rounded.losses[for_others] @ mu)
        shortfalls[for_others] = losses.min(axis=1)
        for r, a in zip(for_others, losses.argmin(axis=1).tolist(), strict=True):
            fixed[r] = self._actions[a]
        return tuple(fixed[r] for r in range(self._program.m)), shortfalls

    def _child(self, node: _Node, r: int, action: Action) -> _Node:
        multipliers = np.concatenate([node.multipliers, np.zeros(self._program.k - 1)])
        bound = node.bound - self._rounded.losses[r, action]
        return _Node((*node.path, (r, action)), multipliers, bound)

    def _exact_leaf(self, node: _Node, prices: Floats) -> Leaf:
        """Rounding spoils multipliers that only just close a node, so look for better ones."""
        if (node.bound - prices).max() > -NOISE:
            self._deadline.check()
            node = self._solve(node, prices)[0]
        exact = (
            self._rounded.exact_multiplier(node.path, row, x) if x > 1e-13 else ZERO
            for row, x in enumerate(node.multipliers.tolist())
        )
        return Leaf(node.path, Vector.from_flint(exact))


def _steps(path: Path) -> tuple[list[int], list[int]]:
    """The path as an index into a table `[r][a]`."""
    return [r for r, _ in path], [int(action) for _, action in path]


def _exact(x: float) -> fmpq:
    return fmpq(*float(x).as_integer_ratio())


@contextmanager
def float_pricing(program: PatternProgram, deadline: Deadline) -> Iterator[FloatPricing]:
    with glpk() as master, glpk() as node_solver:
        yield FloatPricing(program, master, node_solver, deadline)
