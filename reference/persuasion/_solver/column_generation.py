"""Column generation in rationals: solving a pattern program without listing its patterns.

Solve the master over a few patterns; then prove, leaf by leaf, that no other pattern beats its
prices. A pattern that does is added, and the proof starts again. The floats of `float_pricing`
suggest the patterns, the basis and the leaves, so one round is usually enough.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import inf

from flint import fmpq

from persuasion._solver.float_pricing import FloatSearch, float_pricing
from persuasion._solver.lp.allocation.from_guess import allocate
from persuasion._solver.lp.allocation.program import AllocationBasis
from persuasion._solver.lp.deadline import NO_DEADLINE, Deadline, OutOfTime
from persuasion._solver.lp.program import Terms, dense
from persuasion._solver.master import Leaf, PatternProgram, Split
from persuasion._solver.pricing import Priced, Pricing
from persuasion.model.domain import Action, Pattern
from persuasion.numerics.vector import Vector

_FEW_PATTERNS = 9
_FEW_VARIABLES = 200


@dataclass(frozen=True)
class Generated:
    split: Split
    proof: tuple[Leaf, ...] | None
    """None if time ran out: the split is then feasible, but may not be optimal."""


def generate(program: PatternProgram, seeds: Sequence[Pattern], deadline: Deadline) -> Generated:
    """The optimum. The program must be feasible over the patterns `seeds` alone.

    If time runs out, it is the best split so far, or `OutOfTime` if there is none. The same splits
    come in the same order whatever the limit, so more time never gives a worse one.
    """
    if patterns := few_patterns(program):
        listed = solve_over(program, [*seeds, *patterns], deadline)
        assert listed is not None
        # With every pattern in the master, its own duals are the proof.
        return Generated(listed, tuple(_leaf(program, *x) for x in listed.multipliers.items()))
    best: Split | None = None

    def solved(patterns: Sequence[Pattern], guess: AllocationBasis) -> Split:
        nonlocal best
        split = _master(program, patterns, guess, deadline)
        assert split is not None  # The seeds are among the patterns.
        if best is None or split.value >= best.value:
            best = split
        return split

    def pause() -> None:
        solved(*floats.guess(seeds))

    try:
        with float_pricing(program, deadline) as floats:
            if deadline.wants_best and deadline.at < inf:
                floats.search.pause = pause
            floats.add(seeds)
            floats.generate()
            patterns, guess = floats.guess(seeds)
        split = solved(patterns, guess)
        safe, leaves = floats.search.exact_leaves(floats.search.rounded_prices(split.prices))
        while True:
            found = Pricing(program, split.prices, deadline).search(leaves, split.multipliers)
            if not found.better:
                return Generated(split, (*safe, *found.leaves))
            under = (leaf for leaf, _ in found.better.values())
            guess = _extended(program, split.basis, len(patterns), under)
            patterns, safe, leaves = [*patterns, *found.better], [], safe + found.leaves
            split = solved(patterns, guess)
    except OutOfTime:
        if best is None:
            raise
        return Generated(best, None)


def proof_of(program: PatternProgram, prices: Vector, deadline: Deadline) -> Priced:
    """The search alone, for prices that were found in some other way."""
    pricing = Pricing(program, prices, deadline)
    if not (patterns := few_patterns(program)):
        floats = FloatSearch(program, deadline)
        floats.better(rounded := floats.rounded_prices(prices), ())
        safe, doubtful = floats.exact_leaves(rounded)
        found = pricing.search(doubtful, {})
        return Priced(safe + found.leaves, found.better)
    solved = {y: pricing.solve(_leaf(program, y, {})) for y in patterns}
    return Priced([leaf for leaf, _ in solved.values()], {y: x for y, x in solved.items() if x[1]})


def few_patterns(program: PatternProgram) -> list[Pattern]:
    """Every pattern, if they are so few that listing them is quicker than pricing; else none."""
    count = program.k**program.m
    if count > _FEW_PATTERNS or count * program.n > _FEW_VARIABLES:
        return []
    return list(product(map(Action, range(program.k)), repeat=program.m))


def _leaf(program: PatternProgram, pattern: Pattern, multipliers: Terms) -> Leaf:
    return Leaf(tuple(enumerate(pattern)), dense(multipliers, 0, program.m * (program.k - 1)))


def solve_over(
    program: PatternProgram, patterns: Sequence[Pattern], deadline: Deadline = NO_DEADLINE
) -> Split | None:
    """The optimum over the given patterns alone, or None if they are not feasible."""
    patterns = list(dict.fromkeys(patterns))
    with float_pricing(program, deadline) as floats:
        floats.add(patterns)
        floats.solve_master()
        _, guess = floats.guess(patterns)
    return _master(program, patterns, guess, deadline)


def _master(
    program: PatternProgram, patterns: Sequence[Pattern], guess: AllocationBasis, deadline: Deadline
) -> Split | None:
    blocks = []
    for pattern in patterns:
        deadline.check()
        blocks.append(program.block(pattern))
    optimum = allocate(program.restricted(blocks), guess, deadline)
    return None if optimum is None else program.split(patterns, optimum)


def _extended(
    program: PatternProgram, basis: AllocationBasis, count: int, leaves: Iterable[Leaf]
) -> AllocationBasis:
    """A basis over `count` patterns, with a guess at the multipliers of some more."""
    multipliers = dict(basis.multipliers)
    for block, leaf in enumerate(leaves, program.first_pattern + count):
        rows = zip(program.rows_of_pattern(leaf.path), leaf.multipliers.raw, strict=True)
        multipliers |= {(block, row): _shortened(x) for row, x in rows if x}
    return replace(basis, multipliers=multipliers)


def _shortened(x: fmpq) -> fmpq:
    """The first 128 bits. Exact guesses would lengthen every number in the master."""
    unit = fmpq(2) ** (x.p.bit_length() - x.q.bit_length() - 128)
    return (x / unit).floor() * unit
