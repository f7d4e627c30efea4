"""Pricing in rationals: a tree that proves some prices, or else patterns that beat them.

It is the branch and bound of `float_pricing`, and starts from the leaves that the floats reached.
The tree that it ends with is still only a proposal to the kernel.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from operator import sub

import numpy as np
from flint import fmpq

from persuasion._solver.lp.deadline import Deadline
from persuasion._solver.lp.program import ONE, LinearProgram, Row, dense
from persuasion._solver.lp.simplex import maximise_feasible
from persuasion._solver.master import Leaf, PartialPattern, PatternProgram
from persuasion.model.domain import Action, Pattern
from persuasion.model.schemes import SparseJoint
from persuasion.numerics.integer_arrays import Integers, over_one_denominator, weighted_sum
from persuasion.numerics.vector import ZERO, Vector

_FEW_ROWS = 12


@dataclass(frozen=True)
class Priced:
    """Leaves that cover every pattern. They all close, unless some pattern is `better`."""

    leaves: list[Leaf] = field(default_factory=list)
    better: dict[Pattern, tuple[Leaf, SparseJoint]] = field(default_factory=dict)
    """Each with the leaf under which it was found, and a posterior at which it beats the prices."""


class Pricing:
    """A leaf *closes* if its payoff bound, less its multipliers times its rows, is ≤ the prices."""

    def __init__(self, program: PatternProgram, prices: Vector, deadline: Deadline) -> None:
        self._program, self._prices, self._deadline = program, prices, deadline
        self._simplex = Row(dict.fromkeys(range(program.n), ONE), ONE)
        self._rows: dict[tuple[tuple[int, Action], int], Row] = {}
        # The prices, as tops / bottoms, over the program's denominators.
        tops, self._bottoms = np.array([(int(x.p), int(x.q)) for x in prices.raw], dtype=object).T
        self._tops = tops * program.payoffs.denominators

    def search(
        self, guesses: Sequence[Leaf], duals: Mapping[Pattern, Mapping[int, fmpq]]
    ) -> Priced:
        """`duals` are the master's multipliers for each of its patterns, if there is a master."""
        program, found, stack = self._program, Priced(), list(guesses)
        while stack and len(found.better) < program.n:
            self._deadline.tick(f"proving, with {len(stack)} branches open")
            guess = stack.pop()
            if leaf := next(filter(self.closes, self._candidates(guess, duals)), None):
                found.leaves.append(leaf)
                continue
            leaf, mu = self.solve(guess)
            if mu:
                completed, loosest = self._responses(leaf.path, mu)
                if loosest is not None:
                    padded = Vector.from_flint([*leaf.multipliers.raw, *[ZERO] * (program.k - 1)])
                    steps = ((loosest, Action(a)) for a in range(program.k))
                    stack += [Leaf((*leaf.path, step), padded) for step in steps]
                    continue
                found.better[completed] = leaf, mu  # The bound is attained at μ.
            found.leaves.append(leaf)
        found.leaves.extend(stack)
        return found

    def closes(self, leaf: Leaf) -> bool:
        program, used = self._program, {i: x for i, x in enumerate(leaf.multipliers.raw) if x}
        multipliers, denominator = over_one_denominator(list(used.values()))
        bound = program.payoff_bound(leaf.path) * int(denominator)
        for i, multiplier in zip(used, multipliers, strict=True):
            bound -= program.incentive_row(leaf.path, i) * int(multiplier)
        return bool((bound * self._bottoms <= self._tops * int(denominator)).all())

    def _candidates(
        self, guess: Leaf, duals: Mapping[Pattern, Mapping[int, fmpq]]
    ) -> Iterator[Leaf]:
        """Multipliers that may close a leaf with no LP.

        Where the leaf holds a pattern in use, V touches the prices, and no rounded multipliers will
        do. The master's own duals for that pattern usually will.
        """
        yield guess
        for pattern, known in duals.items():
            if all(pattern[r] == action for r, action in guess.path):
                rows = self._program.rows_of_pattern(guess.path)
                yield Leaf(guess.path, Vector.from_flint(known.get(row, ZERO) for row in rows))

    def solve(self, guess: Leaf) -> tuple[Leaf, SparseJoint]:
        """Maximise (payoff bound − prices)·μ within a leaf's rows. Return the duals, and μ.

        Σμ ≤ 1 stands for Σμ = 1, so that the LP is feasible. If the leaf closes, μ is empty. Of
        many rows, the LP starts with those that the guess uses, and gets others as they are broken.
        """
        program, path = self._program, guess.path
        surplus = list(map(sub, self._rationals(program.payoff_bound(path)), self._prices.raw))
        count, chosen = len(guess.multipliers), dict[int, Row]()
        wanted = [i for i, x in enumerate(guess.multipliers.raw) if x or count <= _FEW_ROWS]
        while True:
            chosen |= {i: self._row(path, i) for i in wanted}
            lp = LinearProgram(surplus, [*chosen.values(), self._simplex])
            optimum = maximise_feasible(lp, deadline=self._deadline)
            mu, excess = optimum.x if optimum.value else {}, []
            if mu and len(chosen) < count:
                excess = weighted_sum(program.incentive_rows(path), program.payoffs.weights(mu))[0]
            if not (broken := [i for i, x in enumerate(excess) if x > 0]):
                duals = {i: optimum.duals.get(place, ZERO) for place, i in enumerate(chosen)}
                return Leaf(path, dense(duals, 0, count)), mu
            # The least broken and the most: with ordered actions, one of those is the neighbour's.
            wanted = [min(broken, key=excess.__getitem__), max(broken, key=excess.__getitem__)]

    def _row(self, path: PartialPattern, i: int) -> Row:
        step, rival = divmod(i, self._program.k - 1)
        if (key := (path[step], rival)) not in self._rows:
            row = self._rationals(self._program.incentive_row(path, i))
            self._rows[key] = Row(dict(enumerate(row)))
        return self._rows[key]

    def _rationals(self, numerators: Integers) -> list[fmpq]:
        self._deadline.check()
        return list(map(fmpq, numerators.tolist(), self._program.payoffs.denominators.tolist()))

    def _responses(self, path: PartialPattern, mu: SparseJoint) -> tuple[Pattern, int | None]:
        """The path, completed by the receiver's responses to μ; and the signal to branch on.

        That is the one on which the sender falls furthest short of what the path's bound credits.
        It is None if the bound is attained.
        """
        program = self._program
        weights = program.payoffs.weights(mu)
        actions, shortfalls = dict(path), {}
        for r in sorted(set(range(program.m)) - actions.keys()):
            losses = weighted_sum(program.losses[r], weights)[0]
            table = np.vstack([program.payoffs.receiver[r], program.margins])
            *payoffs, margin = weighted_sum(table, weights)[0]
            second, first = sorted(payoffs)[-2:]
            if first - margin < second:  # μ is within the margin of a tie.
                return (), r
            willing = [a for a, x in enumerate(payoffs) if x == first]
            actions[r] = Action(min(willing, key=losses.__getitem__))
            shortfalls[r] = losses[actions[r]]
        loosest = max(shortfalls, key=shortfalls.__getitem__) if any(shortfalls.values()) else None
        return tuple(actions[r] for r in range(program.m)), loosest
