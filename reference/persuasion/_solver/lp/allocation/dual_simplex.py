"""The exact dual simplex method for allocation programs, with long steps.

Give each row a multiplier λ ≥ 0. An item's *worth* in a block is its cost there, less λ times its
entries in that block's rows; its price is its greatest worth. The dual is to minimise

    Σ_j supply_j·price_j + Σ_i λ_i·bound_i,

which is convex and piecewise linear in λ. A basis is a corner of that function:

- Each item has a *key* block, in which its worth is greatest.
- Each *extra* share names another block in which the item's worth ties with that.
- There are as many *tight* rows as extras. The ties determine their multipliers, and the tight
  rows determine the extras' amounts. That small square system is the *core*.
- Every other row has the multiplier 0, or else is *held* at the value that a guess gave it. So
  any guess is a start.

The basis is optimal if no amount is negative, no row is broken, and no held row has room. If not,
a pivot frees the offender and moves λ as far as the dual keeps falling. Any number of items may
change their key on the way: with one row, one pivot does what sorting would.

Each item is measured in units that make its entries integers, and all amounts are multiplied by
one number that makes the supplies integers too.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from math import inf, log
from typing import Literal, TypeAlias

import numpy as np
from flint import fmpq, fmpz, nmod_mat

from persuasion._solver.lp.allocation.program import (
    Allocation,
    AllocationBasis,
    AllocationProgram,
    BlockRow,
    Share,
)
from persuasion._solver.lp.deadline import Deadline
from persuasion._solver.lp.square_system import SquareSystem
from persuasion.numerics.integer_arrays import (
    Integers,
    over_one_denominator,
    to_floats,
    weighted_sum,
)
from persuasion.numerics.vector import ZERO

_PRIME = 2**61 - 1

Outcome: TypeAlias = Literal["optimal", "infeasible", "unfinished"]


@dataclass(frozen=True, order=True)
class _Variable:
    """A share of an item, or the slack of a row. They are ordered for Bland's rule."""

    is_slack: bool
    block: int
    index: int


class DualSimplex:
    """A basis that is always dual feasible."""

    def __init__(
        self, program: AllocationProgram, guess: AllocationBasis, deadline: Deadline
    ) -> None:
        self.program, self.deadline = program, deadline
        self.rows = [block.rows for block in program.blocks]
        self.costs = np.array([block.costs for block in program.blocks], dtype=object)
        self.items = np.arange(len(program.supplies))
        self.supplies = [
            s / d for s, d in zip(program.supplies, program.denominators.tolist(), strict=True)
        ]
        self.keys = np.array(guess.keys or [0] * len(self.items), dtype=np.intp)
        self.extras = [(k, j) for k, j in guess.extras if k != self.keys[j]]
        self._log_norms: dict[int, list[float]] = {}
        self._start_from(guess.multipliers)
        self._measure_room()

    def run(self, pivots: float = inf, idle_pivots: float = inf) -> Outcome:
        """Pivot until the end, or at most so often. An idle pivot leaves the duals as they were."""
        seen: set[int] = set()
        has_cycled = False
        while violations := self._violations():
            if pivots <= 0 or idle_pivots <= 0:
                return "unfinished"
            pivots -= 1
            self.deadline.tick("pivoting exactly")
            fingerprint = hash((self.keys.tobytes(), frozenset(self.extras), frozenset(self.tight)))
            has_cycled |= fingerprint in seen
            seen.add(fingerprint)
            if has_cycled:  # Bland's rule, with short steps, always ends.
                leaving = min(violations)
            else:
                leaving = max(violations, key=lambda v: self._severity(v, violations[v]))
            before = {row: x for row, x in self.multipliers.items() if x}
            if not self._pivot(leaving, violations[leaving], long_step=not has_cycled):
                return "infeasible"
            if before == {row: x for row, x in self.multipliers.items() if x}:
                idle_pivots -= 1
        return "optimal"

    # The start.

    def _start_from(self, estimates: Mapping[BlockRow, fmpq]) -> None:
        """Keep as much of the guess as is dual feasible."""
        self._choose_core(estimates)
        self._solve_dual()
        multipliers = {row: max(x, ZERO) for row, x in self.multipliers.items()}
        was_negative = multipliers != self.multipliers
        if was_negative:
            self._set_multipliers(multipliers)
        is_best = self.worths == self.worths.max(axis=0)
        count = len(self.extras)
        self.extras = [share for share in self.extras if is_best[share]]
        for k, j in list(self.extras):
            if not is_best[self.keys[j], j]:
                self.keys[j] = k
                self.extras.remove((k, j))
        self.keys = np.where(is_best[self.keys, self.items], self.keys, is_best.argmax(axis=0))
        if was_negative or len(self.extras) < count:
            self._choose_core(multipliers)
            self._solve_dual()

    def _choose_core(self, multipliers: Mapping[BlockRow, fmpq]) -> None:
        """Keep rows and extras that make a non-singular core, and hold the other rows."""
        rows = list(multipliers)
        entries = [self._entry(row, share) % _PRIME for row in rows for share in self.extras]
        matrix = nmod_mat(len(rows), len(self.extras), entries, _PRIME)
        self.tight = [rows[i] for i in _independent_columns(matrix.transpose())]
        self.extras = [self.extras[e] for e in _independent_columns(matrix)]
        self.held = {row: x for row, x in multipliers.items() if x > ZERO and row not in self.tight}

    def _measure_room(self) -> None:
        """`room` is what each row would have to spare if every item went whole to its key."""
        loads = []
        for k, rows in enumerate(self.rows):
            self.deadline.check()
            items = np.flatnonzero(self.keys == k).tolist()
            loads.append(weighted_sum(rows, {j: self.supplies[j] for j in items}))
        self.scale = fmpz(1)
        for (_, denominator), block in zip(loads, self.program.blocks, strict=True):
            self.scale = self.scale.lcm(denominator).lcm(block.bound.q)
        self.room: list[Integers] = []
        for (load, denominator), block in zip(loads, self.program.blocks, strict=True):
            bound, times = self._scaled(block.bound), self.scale // denominator
            self.room.append(np.array([bound - x * times for x in load], dtype=object))

    # The basis, and its dual and primal solutions.

    def _entry(self, row: BlockRow, extra: Share) -> int:
        """How fast a row's left side rises as an item moves from its key to an extra share."""
        (block, i), (k, j) = row, extra
        if block == k:
            return int(self.rows[block][i, j])
        return -int(self.rows[block][i, j]) if block == self.keys[j] else 0

    def _entries(self, rows: Iterable[BlockRow]) -> list[dict[int, fmpq]]:
        """For each of the rows, its `_entry` in each extra that touches its block."""
        touching = defaultdict(list)
        for e, (k, j) in enumerate(self.extras):
            touching[k].append(e)
            touching[int(self.keys[j])].append(e)
        return [
            {e: fmpq(self._entry(row, self.extras[e])) for e in touching[row[0]]} for row in rows
        ]

    def _solve_ties(self, gaps: list[fmpq], given: Mapping[BlockRow, fmpq]) -> dict[BlockRow, fmpq]:
        """`given`, with multipliers for the tight rows that cancel each extra's gap to its key."""
        for multiplier, entries in zip(given.values(), self._entries(given), strict=True):
            for e, entry in entries.items():
                gaps[e] -= multiplier * entry
        return {**dict(zip(self.tight, self.core.solve_transposed(gaps), strict=True)), **given}

    def _solve_dual(self) -> None:
        self.core = SquareSystem(self._entries(self.tight), self.deadline)
        gaps = [fmpq(self.costs[k, j] - self.costs[self.keys[j], j]) for k, j in self.extras]
        self._set_multipliers(self._solve_ties(gaps, self.held))

    def _set_multipliers(self, multipliers: dict[BlockRow, fmpq]) -> None:
        """`worths[k, j] / denominator` is the worth of item j in block k."""
        self.multipliers = multipliers
        charges, self.denominator = self._charges(multipliers)
        self.worths = self.costs * self.denominator - charges

    def _charges(self, multipliers: Mapping[BlockRow, fmpq]) -> tuple[Integers, int]:
        """Σ multiplier·row in each block, as numerators over one denominator."""
        numerators, denominator = over_one_denominator(list(multipliers.values()))
        charges = np.zeros(self.costs.shape, dtype=object)
        for (k, i), numerator in zip(multipliers, map(int, numerators), strict=True):
            if numerator:
                self.deadline.check()
                charges[k] += self.rows[k][i] * numerator
        return charges, int(denominator)

    def _violations(self) -> dict[_Variable, fmpq]:
        """Solve for the amounts, and return the basic variables that are out of bounds."""
        amounts = self.core.solve([fmpq(self.room[k][i]) for k, i in self.tight])
        numerators, denominator = over_one_denominator(amounts)
        moved: dict[Share, fmpz] = defaultdict(fmpz)
        for (k, j), amount in zip(self.extras, numerators, strict=True):
            moved[k, j] += amount
            moved[int(self.keys[j]), j] -= amount
        slacks = [room * denominator for room in self.room]
        self.divided: dict[Share, fmpq] = {}
        for (k, j), amount in moved.items():
            self.deadline.check()
            slacks[k] -= self.rows[k][:, j] * amount
            whole = self._scaled(self.supplies[j]) if k == self.keys[j] else 0
            self.divided[k, j] = fmpq(amount, denominator) + whole
        found = {_Variable(False, k, j): x for (k, j), x in self.divided.items() if x.p < 0}
        broken = [(k, i) for k, row in enumerate(slacks) for i in np.flatnonzero(row < 0).tolist()]
        for k, i in [*broken, *self.held]:
            if slacks[k][i]:
                found[_Variable(True, k, i)] = fmpq(slacks[k][i], denominator)
        return found

    def _severity(self, variable: _Variable, value: fmpq) -> float:
        """The logarithm of a violation, in units of supply. It only orders the pivots."""
        size = _log(value)
        denominators = self.program.denominators
        if not variable.is_slack:
            return size + log(denominators[variable.index])
        if variable.block not in self._log_norms:
            rows, unit = to_floats(self.rows[variable.block], denominators)
            largest = np.maximum(np.abs(rows).max(axis=1), 1e-300)
            self._log_norms[variable.block] = (np.log(largest) + _log(unit)).tolist()
        return size - self._log_norms[variable.block][variable.index]

    def basis(self) -> AllocationBasis:
        return AllocationBasis(self.keys.tolist(), self.extras, self.multipliers)

    def optimum(self) -> Allocation:
        program = self.program
        shares: list[dict[int, fmpq]] = [{} for _ in self.rows]
        for j, k in enumerate(self.keys.tolist()):
            if program.supplies[j] and (k, j) not in self.divided:
                shares[k][j] = program.supplies[j]
        for (k, j), amount in self.divided.items():
            self.deadline.check()
            if amount:
                shares[k][j] = amount * program.denominators[j] / self.scale
        prices = list(map(fmpq, self.prices(), program.denominators * self.denominator))
        return Allocation(self.dual_value(), shares, prices, self.basis())

    def dual_value(self) -> fmpq:
        (top,), bottom = weighted_sum(self.prices()[None], dict(enumerate(self.supplies)))
        terms = (x * self.program.blocks[k].bound for (k, _), x in self.multipliers.items())
        return sum(terms, fmpq(top, bottom * self.denominator))

    def prices(self) -> Integers:
        """In the units of `worths`."""
        prices: Integers = self.worths[self.keys, self.items]
        return prices

    # A pivot.

    def _pivot(self, leaving: _Variable, value: fmpq, long_step: bool) -> bool:
        """Free a variable that is out of bounds. False if the dual then falls for ever."""
        direction = self._release(leaving, value)
        entering = self._line_search(direction, -abs(value), long_step)
        if entering is None:
            return False
        if entering.is_slack:
            self.tight.remove((entering.block, entering.index))
        else:
            self.extras.append((entering.block, entering.index))
        self._solve_dual()
        return True

    def _release(self, leaving: _Variable, value: fmpq) -> dict[BlockRow, fmpq]:
        """Take a variable out of the basis. Return how the multipliers move, keeping other ties."""
        if leaving.is_slack:  # A broken row's multiplier rises, and that of one with room falls.
            row = leaving.block, leaving.index
            gaps = [ZERO] * len(self.extras)
            direction = self._solve_ties(gaps, {row: fmpq(1 if value < ZERO else -1)})
            self.held.pop(row, None)
            self.tight.append(row)
            return direction
        share = block, item = leaving.block, leaving.index  # Its worth falls behind the price.
        if share in self.extras:
            direction = self._solve_ties([fmpq(int(extra == share)) for extra in self.extras], {})
        else:  # It is the key: the item's extras all pull ahead, and one becomes the key.
            direction = self._solve_ties([fmpq(-int(j == item)) for _, j in self.extras], {})
            share = block, item = next((k, j) for k, j in self.extras if j == item)
            self._set_key(item, block)
        self.extras.remove(share)
        return direction

    def _line_search(
        self, direction: Mapping[BlockRow, fmpq], slope: fmpq, long_step: bool
    ) -> _Variable | None:
        """Move along the direction while the dual's slope is negative; return what stops it.

        A breakpoint is where a block overtakes an item's key, or a multiplier reaches 0. An
        undivided item can change its key there, which raises the slope. Any other breakpoint,
        or one that would end the descent, gives the entering variable.
        """
        falls, denominator = self._charges(direction)  # How fast each worth falls.
        descent = (-slope * denominator).ceil()
        speeds = falls[self.keys, self.items] - falls
        blocks, items = np.nonzero(speeds > 0)
        gaps = self.worths[self.keys[items], items] - self.worths[blocks, items]
        sinking = {
            row: (int((self.multipliers[row] * self.denominator).p), int(-(x * denominator).p))
            for row, x in direction.items()
            if x < ZERO
        }
        # A breakpoint's time is gap / speed. With this shift, integer division keeps their order.
        fastest = max([2 * np.abs(falls).max(), *(speed for _, speed in sinking.values())])
        shift = 2 * fastest.bit_length()
        self.deadline.check()
        times = (gaps << shift) // speeds[blocks, items]
        stops = np.isin(items, [j for _, j in self.extras]) | (not long_step)
        columns = times, stops, np.zeros_like(stops), blocks, items, self.keys[items]
        # Each is (time, whether it must stop there, whether it is a row, block, index, key).
        breakpoints = list(zip(*(column.tolist() for column in columns), strict=True))
        for row, (gap, speed) in sinking.items():
            breakpoints.append(((gap << shift) // speed, True, True, *row, None))
        heapify(breakpoints)
        while breakpoints:
            self.deadline.check()
            _, must_stop, is_slack, k, j, key = heappop(breakpoints)
            if must_stop:
                return _Variable(is_slack, k, j)
            if key != self.keys[j]:
                continue  # The item has changed its key since.
            descent -= self._scaled(self.supplies[j]) * (falls[key, j] - falls[k, j])
            if descent <= 0:
                return _Variable(False, k, j)
            self._set_key(j, k)
            for rival in np.flatnonzero(falls[:, j] < falls[k, j]).tolist():
                gap = self.worths[k, j] - self.worths[rival, j]
                speed = falls[k, j] - falls[rival, j]
                heappush(breakpoints, ((gap << shift) // speed, False, False, rival, j, k))
        return None

    def _set_key(self, item: int, block: int) -> None:
        supply, old = self._scaled(self.supplies[item]), self.keys[item]
        self.room[old] += self.rows[old][:, item] * supply
        self.room[block] -= self.rows[block][:, item] * supply
        self.keys[item] = block

    def _scaled(self, amount: fmpq) -> fmpz:
        return amount.p * (self.scale // amount.q)


def _log(x: fmpq) -> float:
    """The logarithm of |x|, even beyond the range of a float."""
    return log(abs(int(x.p))) - log(int(x.q))


def _independent_columns(matrix: nmod_mat) -> Sequence[int]:
    """A largest independent set of columns. What is independent modulo a prime is independent."""
    echelon, rank = matrix.rref()
    return [next(j for j, x in enumerate(row) if x) for row in echelon.tolist()[:rank]]
