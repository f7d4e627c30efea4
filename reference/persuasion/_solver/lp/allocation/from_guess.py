"""Solving an allocation program exactly, from a guess at its basis.

From GLPK's guess, `dual_simplex` usually needs few pivots or none. When it needs many, the
cause is ties, and each kind has its cure:

- Worths that *nearly* tie, as when the data were rounded to floats, differ by less than GLPK can
  see. So GLPK is shown the same program again, magnified around the exact duals reached so far.
  This is iterative refinement.
- Worths that tie *exactly* make pivots that do not move the duals. So the ties are broken at
  random, and the basis that results is taken back to the true costs.

Both cures only make another guess.
"""

from dataclasses import replace

import numpy as np
from flint import fmpq

from persuasion._solver.lp.allocation.dual_simplex import DualSimplex
from persuasion._solver.lp.allocation.float_guess import FloatAllocation
from persuasion._solver.lp.allocation.program import Allocation, AllocationBasis, AllocationProgram
from persuasion._solver.lp.deadline import NO_DEADLINE, Deadline
from persuasion._solver.lp.glpk import glpk
from persuasion.numerics.integer_arrays import from_float, to_floats
from persuasion.numerics.vector import ZERO

_PIVOTS = (6, 20, 60)
"""Refinement is tried after each of these runs of pivots."""
_NEAR = 1e-7
"""A gap between two worths is a near-tie if it is below this share of the widest gap, of
worths or of costs."""
_FAR = 1e4
"""In the magnified program, this stands for any greater distance."""
_IDLE_PIVOTS = 8
_FINE = fmpq(2**100)


def allocate(
    program: AllocationProgram,
    guess: AllocationBasis | None = None,
    deadline: Deadline = NO_DEADLINE,
) -> Allocation | None:
    """The exact optimum, or None if the program is proved infeasible.

    The answer does not depend on `guess` being any good.
    """
    simplex = DualSimplex(program, guess or AllocationBasis(), deadline)
    for pivots in _PIVOTS:
        if (outcome := simplex.run(pivots=pivots)) != "unfinished":
            break
        if (refined := _refined(simplex)) is not None:
            rival = DualSimplex(program, refined, deadline)
            simplex = min(rival, simplex, key=DualSimplex.dual_value)
    else:
        outcome = simplex.run(idle_pivots=_IDLE_PIVOTS)
    if outcome == "unfinished":
        basis = simplex.basis()
        simplex = DualSimplex(_perturbed(program, basis), _rescaled(basis, _FINE), deadline)
        if simplex.run() == "infeasible":
            return None
        simplex = DualSimplex(program, _rescaled(simplex.basis(), 1 / _FINE), deadline)
        outcome = simplex.run()
    return None if outcome == "infeasible" else simplex.optimum()


def _refined(simplex: DualSimplex) -> AllocationBasis | None:
    """GLPK's basis for the magnified program; None if nothing nearly ties, or GLPK fails.

    Subtracting an item's price from its costs changes no optimum. What is left of a cost is the
    gap from its worth to the price, plus multipliers·rows. Those terms are divided by the size of
    a near-tie, and then cut off at `_FAR`, as it matters little how far away the far things are.
    """
    program, deadline = simplex.program, simplex.deadline
    spread = (simplex.costs.max(axis=0) - simplex.costs.min(axis=0)) * simplex.denominator
    denominators = program.denominators * simplex.denominator
    exact_gaps = simplex.prices() - simplex.worths
    table, gap_unit = to_floats(np.vstack([exact_gaps, spread]), denominators)
    gaps = table[:-1]
    near = gaps[(gaps > 1e-100) & (gaps < _NEAR)]
    if not near.size:
        return None
    zoom = 0.1 / float(np.median(near))
    units, offsets = {}, {}  # A multiplier here is (the true one − its offset) / its unit.
    with glpk() as solver:
        magnified = FloatAllocation(np.array(list(map(float, program.supplies))), solver, deadline)
        for k, block in enumerate(program.blocks):
            deadline.check()
            rows, row_unit = to_floats(block.rows, program.denominators)
            norms = np.maximum(np.abs(rows).max(axis=1), 1e-100)
            rows /= norms[:, None]
            multipliers = np.zeros(len(rows))
            for i, norm in enumerate(norms.tolist()):
                units[k, i] = gap_unit / (row_unit * from_float(zoom * norm))
                if true := simplex.multipliers.get((k, i)):
                    cut = min(true / units[k, i], from_float(_FAR))
                    multipliers[i], offsets[k, i] = float(cut), true - cut * units[k, i]
            costs = multipliers @ rows - np.minimum(gaps[k] * zoom, 10 * _FAR)
            bounds = float(max(-_FINE, min(block.bound / row_unit, _FINE))) / norms
            magnified.add_block(costs, rows, bounds, np.flatnonzero(multipliers).tolist())
        if not magnified.solve():
            return None
        _, basis = magnified.basis(keep=range(len(program.blocks)))
    estimates = {i: offsets.get(i, ZERO) + x * units[i] for i, x in basis.multipliers.items()}
    estimates |= {row: x for row, x in offsets.items() if x and row not in estimates}
    return replace(basis, multipliers=estimates)


def _perturbed(program: AllocationProgram, basis: AllocationBasis) -> AllocationProgram:
    """The costs times `_FINE`, each then lowered a little unless it is basic."""
    shape = len(program.blocks), len(program.supplies)
    noise = np.random.default_rng(0).integers(1, 2**30, shape)
    for share in [*basis.extras, *((k, j) for j, k in enumerate(basis.keys))]:
        noise[share] = 0
    blocks = [
        replace(block, costs=block.costs * int(_FINE) - row.astype(object))
        for block, row in zip(program.blocks, noise, strict=True)
    ]
    return replace(program, blocks=blocks)


def _rescaled(basis: AllocationBasis, factor: fmpq) -> AllocationBasis:
    return replace(basis, multipliers={row: x * factor for row, x in basis.multipliers.items()})
