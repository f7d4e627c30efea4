"""Column generation in floats. All that it returns is a guess for the exact step.

Pricing is a branch and bound over the private signals' actions. A node fixes some of them, and
its LP is

    maximise (payoff bound − prices)·μ  over the posteriors μ that meet the fixed actions' rows.

If that is not positive, no pattern under the node is worth adding, and the LP's duals show it.
The tree is kept from one round of prices to the next, since most of those duals still do.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import fmpq

from persuasion._solver.lp.allocation.float_guess import NOISE, FloatAllocation
from persuasion._solver.lp.allocation.program import AllocationBasis
from persuasion._solver.lp.deadline import Deadline
from persuasion._solver.lp.float_batch import PENALTY, best_mixtures
from persuasion._solver.lp.glpk import Glpk, glpk
from persuasion._solver.master import Leaf, PartialPattern, PatternProgram
from persuasion.model.domain import Action, Pattern
from persuasion.numerics.integer_arrays import Floats, Indices, from_float, to_floats
from persuasion.numerics.vector import ZERO, Vector

_BATCH = 200
"""How many nodes are solved together, if their LPs have no more than `_BATCH_ENTRIES` in all."""
_BATCH_ENTRIES = 500_000
_FEW_STATES, _FEW_SIGNALS = 3, 6
"""With no more states or private signals than these, pricing needs no seeds."""
_FAR = fmpq(10**30)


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
        self.sizes = np.abs(self.rows).reshape(-1, n)

    def programs(self, steps: Indices) -> tuple[Floats, Floats]:
        """Each path's payoff bound and incentive rows. Shorter paths get rows of zeros."""
        signals, actions = np.divmod(steps, self.rows.shape[1])
        losses, rows = self.losses[signals, actions], self.rows[signals, actions]
        losses[steps < 0] = rows[steps < 0] = 0
        return -losses.sum(axis=1), rows.reshape(len(steps), -1, rows.shape[-1])

    def error(self, path: PartialPattern, multipliers: Mapping[int, float]) -> float:
        """Far more than rounding can have moved a leaf's bound."""
        rivals = self.rows.shape[2]
        sizes = (x / self._norms[(*path[i // rivals], i % rivals)] for i, x in multipliers.items())
        return NOISE + 1e-13 * float(sum(sizes))

    def exact_multiplier(self, path: PartialPattern, row: int, multiplier: float) -> fmpq:
        """The multiplier of one of a path's rows, in the units of the exact program."""
        step, rival = divmod(row, self.rows.shape[2])
        r, action = path[step]
        return from_float(multiplier / self._norms[r, action, rival]) * self._units[r]


@dataclass(frozen=True)
class _Node:
    """A leaf of the tree. No pattern under it is worth adding while `bound` ≤ prices."""

    path: PartialPattern
    steps: list[int]
    """The same, with r·k + a for each step."""
    multipliers: Floats
    """For the path's rows. Any that are missing at the end are 0."""
    bound: Floats
    """The path's payoff bound, less the multipliers times its rows."""


class FloatSearch:
    """The branch and bound, with its tree."""

    def __init__(self, program: PatternProgram, deadline: Deadline) -> None:
        self._program, self._deadline = program, deadline
        self.rounded = _Rounded(program, deadline)
        self._actions = [Action(a) for a in range(program.k)]
        self._leaves = [_Node((), [], np.zeros(0), np.zeros(program.n))]
        self._batches = 0
        self.pause: Callable[[], None] = lambda: None
        """Is called whenever the work done has doubled, so at the same points on any machine."""

    def rounded_prices(self, prices: Vector) -> Floats:
        program, unit = self._program, self.rounded.payoff_unit
        ideal = map(fmpq, program.ideal, program.payoffs.denominators)
        gaps = ((price - top) / unit for price, top in zip(prices.raw, ideal, strict=True))
        return np.array([float(max(-_FAR, min(gap, _FAR))) for gap in gaps])

    def better(self, prices: Floats, known: Collection[Pattern]) -> list[Pattern]:
        """Some patterns that beat the prices. If there are none, every leaf has been closed."""
        n = self._program.n
        enough = max(4, min(n // 2, 2_000 // n))  # A vertex uses at most n, and each has n columns.
        profits: dict[Pattern, float] = {}
        stack, self._leaves = self._leaves, []
        stack = self._still_open(stack, prices)
        while stack and len(profits) < enough:
            self._deadline.tick(f"pricing, with {len(known)} patterns")
            self._batches += 1
            if self._batches.bit_count() == 1:
                self.pause()
            nodes, steps, posteriors = self._solve(self._take_batch(stack), prices)
            surpluses = _surpluses(nodes, prices)
            actions, shortfalls = self._responses(steps, posteriors)
            attained = surpluses - shortfalls.sum(axis=1)
            for i in np.flatnonzero(attained > NOISE).tolist():
                pattern = tuple(self._actions[a] for a in actions[i].tolist())
                if pattern not in known:
                    profits[pattern] = attained[i]
            # A node that cannot reach half of the best profit so far waits for the next prices.
            is_promising = surpluses > NOISE + max(profits.values(), default=0) / 2
            branches = (is_promising & (shortfalls.sum(axis=1) > NOISE)).tolist()
            children = []
            for node, branch, r in zip(
                nodes, branches, shortfalls.argmax(axis=1).tolist(), strict=True
            ):
                if branch:  # On the signal where the bound is loosest.
                    children += [self._child(node, r, action) for action in self._actions]
                else:
                    self._leaves.append(node)
            stack += self._still_open(children, prices)
        self._leaves += stack
        return sorted(profits, key=profits.__getitem__, reverse=True)[: 2 * enough]

    def _still_open(self, nodes: list[_Node], prices: Floats) -> list[_Node]:
        """Those that their multipliers do not close, with the most promising last.

        The others become leaves.
        """
        surpluses = _surpluses(nodes, prices)
        self._leaves += [nodes[i] for i in np.flatnonzero(surpluses <= NOISE).tolist()]
        return [
            nodes[i] for i in np.argsort(surpluses, kind="stable").tolist() if surpluses[i] > NOISE
        ]

    def _take_batch(self, stack: list[_Node]) -> list[_Node]:
        entries = self._program.n * (self._program.k - 1) * (1 + len(stack[-1].path))
        size = max(1, min(_BATCH, _BATCH_ENTRIES // entries, len(stack)))
        return [stack.pop() for _ in range(size)]

    def _solve(self, nodes: Sequence[_Node], prices: Floats) -> tuple[list[_Node], Indices, Floats]:
        """The nodes with the duals of their LPs; their steps, padded with −1; and the LPs' μ."""
        depth = max(len(node.steps) for node in nodes)
        steps = np.array([x.steps + [-1] * (depth - len(x.steps)) for x in nodes], dtype=np.intp)
        payoffs, rows = self.rounded.programs(steps)
        posteriors, duals = best_mixtures(payoffs - prices, rows, self._deadline)
        bounds = payoffs - (duals[:, None] @ rows)[:, 0]
        solved = [  # The duals of the padding are dropped, or a child would take them for its own.
            _Node(x.path, x.steps, y[: len(x.steps) * (self._program.k - 1)], bound)
            for x, y, bound in zip(nodes, duals, bounds, strict=True)
        ]
        return solved, steps, posteriors

    def _responses(self, steps: Indices, posteriors: Floats) -> tuple[Indices, Floats]:
        """Each path, completed by the receiver's responses to its posterior; and the shortfalls.

        Both are `[node][r]`. A shortfall is how much less the sender gets after signal r than the
        path's bound credits.
        """
        m, k, n = self.rounded.losses.shape
        rows = self.rounded.rows.reshape(-1, n)
        # Each temptation is weighed against its own terms: a rare signal's are all tiny.
        temptations = rows @ posteriors.T - NOISE * (self.rounded.sizes @ posteriors.T)
        is_tempted = temptations.reshape(m, k, k - 1, -1).max(axis=2) > 0
        losses = (self.rounded.losses.reshape(-1, n) @ posteriors.T).reshape(m, k, -1)
        losses[is_tempted] = PENALTY
        actions, shortfalls = losses.argmin(axis=1).T, losses.min(axis=1).T
        nodes, (signals, fixed) = np.nonzero(steps >= 0)[0], np.divmod(steps[steps >= 0], k)
        # A step that μ breaks is dropped if the signal is too rare there for the LP to notice.
        stakes = (self.rounded.losses[signals].max(axis=1) * posteriors[nodes]).max(axis=1)
        kept = ~is_tempted[signals, fixed, nodes] | (stakes > NOISE)
        actions[nodes[kept], signals[kept]] = fixed[kept]
        shortfalls[nodes, signals] = 0
        return actions, shortfalls

    def _child(self, node: _Node, r: int, action: Action) -> _Node:
        """It starts with its parent's multipliers."""
        bound = node.bound - self.rounded.losses[r, action]
        steps = [*node.steps, r * self._program.k + action]
        return _Node((*node.path, (r, action)), steps, node.multipliers, bound)

    def exact_leaves(self, prices: Floats) -> tuple[list[Leaf], list[Leaf]]:
        """Leaves that cover every pattern: those that close with room to spare, and the rest.

        Rounding spoils multipliers that only just close a node, so better ones are sought.
        """
        is_close = (_surpluses(self._leaves, prices) > -NOISE).tolist()
        stack = [node for node, close in zip(self._leaves, is_close, strict=True) if close]
        nodes = [node for node, close in zip(self._leaves, is_close, strict=True) if not close]
        while stack:
            nodes += self._solve(self._take_batch(stack), prices)[0]
        safe: list[Leaf] = []
        doubtful: list[Leaf] = []
        for node, surplus in zip(nodes, _surpluses(nodes, prices).tolist(), strict=True):
            self._deadline.check()
            exact = [ZERO] * (len(node.path) * (self._program.k - 1))
            used = {i: x for i, x in enumerate(node.multipliers.tolist()) if x}
            for row, x in used.items():
                exact[row] = self.rounded.exact_multiplier(node.path, row, x)
            is_safe = surplus < -self.rounded.error(node.path, used)
            (safe if is_safe else doubtful).append(Leaf(node.path, Vector.from_flint(exact)))
        return safe, doubtful


def _surpluses(nodes: Sequence[_Node], prices: Floats) -> Floats:
    """The most by which each node's bound is above the price of a state."""
    bounds = np.array([node.bound for node in nodes]).reshape(len(nodes), len(prices))
    surpluses: Floats = (bounds - prices).max(axis=1)
    return surpluses


class FloatPricing:
    """A master program that grows by a few patterns at a time, and the search that finds them."""

    def __init__(self, program: PatternProgram, master: Glpk, deadline: Deadline) -> None:
        self.patterns: dict[Pattern, None] = {}
        self._program, self._deadline = program, deadline
        self.search = FloatSearch(program, deadline)
        self._rounded = self.search.rounded
        prior = np.array([float(mass) for mass in program.prior.raw])
        self._master = FloatAllocation(prior, master, deadline)
        self._prior = prior
        if program.capped is not None:
            cap = float(min(program.capped.cap, Fraction(2)))
            self._master.add_block(-self._rounded.capped_loss, np.ones((1, program.n)), cap)

    def add(self, patterns: Iterable[Pattern]) -> None:
        new = [pattern for pattern in dict.fromkeys(patterns) if pattern not in self.patterns]
        if new:
            payoffs, rows = self._rounded.programs(
                np.array(new, np.intp) + np.arange(len(new[0])) * self._program.k
            )
            for i, pattern in enumerate(new):
                self._deadline.check()
                self.patterns[pattern] = None
                self._master.add_block(payoffs[i], rows[i])

    def solve_master(self) -> bool:
        """True if GLPK believes that it reached an optimum."""
        # With one signal, as for a seller's prices, half of all the rows may be tight.
        return self._master.solve(patience=35 if self._program.m == 1 else None)

    def generate(self) -> None:
        """Add patterns until none looks worth adding."""
        if (
            self._program.k == 2
            and self._program.n > _FEW_STATES
            and self._program.m > _FEW_SIGNALS
        ):
            self.add(self._thresholds())
        while self.solve_master() and (
            found := self.search.better(self._master.prices(), self.patterns)
        ):
            self.add(found)

    def _thresholds(self) -> list[Pattern]:
        """The m + 1 patterns along a line from the prior on Θ_0 to the prior on Θ_1.

        With monotone likelihoods the hyperplanes do not cross, and these are all the cells. Pricing
        would miss those that differ only in signals too rare for floats to see.
        """
        gains = self._rounded.rows[:, Action.A0, 0] * self._prior
        with np.errstate(all="ignore"):
            odds = np.minimum(gains, 0).sum(axis=1) / -np.maximum(gains, 0).sum(axis=1)
        ranks = np.argsort(np.argsort(odds, kind="stable")).tolist()
        return [tuple(Action(rank < j) for rank in ranks) for j in range(len(ranks) + 1)]

    def guess(self, keep: Sequence[Pattern]) -> tuple[list[Pattern], AllocationBasis]:
        """The patterns that the master's basis needs, with `keep`; and that basis over them."""
        first, patterns = self._program.first_pattern, list(self.patterns)
        kept = [*range(first), *(first + patterns.index(y) for y in keep)]
        blocks, basis = self._master.basis(kept)
        chosen = [patterns[block - first] for block in blocks[first:]]
        multipliers = {}
        for (block, row), x in basis.multipliers.items():
            if block < first:
                multipliers[block, row] = x * self._rounded.payoff_unit
            else:
                path = tuple(enumerate(chosen[block - first]))
                multipliers[block, row] = self._rounded.exact_multiplier(path, row, float(x))
        return chosen, AllocationBasis(basis.keys, basis.extras, multipliers)


@contextmanager
def float_pricing(program: PatternProgram, deadline: Deadline) -> Iterator[FloatPricing]:
    with glpk(tolerance=1e-10) as master:  # Its own 1e-7 would hide rare signals.
        yield FloatPricing(program, master, deadline)
