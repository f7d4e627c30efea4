"""Column generation in rationals: solving a pattern program without listing its patterns.

Solve the master over a few patterns; then prove, leaf by leaf, that no other pattern beats its
prices. A pattern that does is added, and the proof starts again. The floats of `float_pricing`
suggest the patterns, the basis and the leaves, so one round is usually enough.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
from flint import fmpq

from persuasion.lp.allocating import allocate
from persuasion.lp.allocation import AllocationBasis
from persuasion.lp.deadline import NO_DEADLINE, Deadline, OutOfTime
from persuasion.lp.program import ONE, LinearProgram, Row, dense
from persuasion.lp.simplex import maximise_feasible
from persuasion.model.domain import Action, Pattern
from persuasion.model.schemes import SparseJoint
from persuasion.numerics.integer_arrays import Integers, weighted_sum
from persuasion.numerics.vector import ZERO, Vector
from persuasion.programs.certificate import Leaf, LeafChecker, check_cover, check_proof
from persuasion.programs.float_pricing import float_pricing
from persuasion.programs.master import PartialPattern, PatternProgram, Split

_FEW_PATTERNS = 9
_FEW_VARIABLES = 200
_FEW_ROWS = 12


@dataclass(frozen=True)
class Generated:
    split: Split
    proof: tuple[Leaf, ...] | None
    """Checked. None if time ran out: the split is then feasible, but may not be optimal."""


def generate(program: PatternProgram, seeds: Sequence[Pattern], deadline: Deadline) -> Generated:
    """The optimum. The program must be feasible over the patterns `seeds` alone.

    `OutOfTime` is raised only if there is not even a feasible split to return.
    """
    if patterns := few_patterns(program):
        patterns = list(dict.fromkeys([*seeds, *patterns]))
        return _by_listing(program, patterns, deadline)
    with float_pricing(program, deadline) as floats:
        floats.add(seeds)
        try:
            leaves = floats.generate()
        except OutOfTime:
            return Generated(_master(program, *floats.guess(seeds), deadline.with_grace()), None)
        patterns, guess = floats.guess(seeds)
    split = _master(program, patterns, guess, deadline.with_grace())
    try:
        while True:
            attempt = _prove(program, split, leaves, deadline)
            if not attempt.better:
                check_cover(program, [leaf.path for leaf in attempt.leaves])
                return Generated(split, tuple(attempt.leaves))
            guess = _extended(program, split.basis, len(patterns), attempt.better.values())
            patterns, leaves = [*patterns, *attempt.better], attempt.leaves
            split = _master(program, patterns, guess, deadline)
    except OutOfTime:
        return Generated(split, None)


def few_patterns(program: PatternProgram) -> list[Pattern]:
    """Every pattern, if they are so few that listing them is quicker than pricing; else none."""
    count = program.k**program.m
    if count > _FEW_PATTERNS or count * program.n > _FEW_VARIABLES:
        return []
    return list(product(map(Action, range(program.k)), repeat=program.m))


def _by_listing(program: PatternProgram, patterns: list[Pattern], deadline: Deadline) -> Generated:
    """With every pattern in the master, its own duals are the proof."""
    split = solve_over(program, patterns, deadline)
    assert split is not None
    rows = program.m * (program.k - 1)
    proof = tuple(
        Leaf(tuple(enumerate(y)), dense(duals, 0, rows)) for y, duals in split.multipliers.items()
    )
    check_proof(program, split.prices, proof)
    return Generated(split, proof)


def solve_over(
    program: PatternProgram, patterns: Sequence[Pattern], deadline: Deadline = NO_DEADLINE
) -> Split | None:
    """The optimum over the given patterns alone, or None if they are not feasible."""
    with float_pricing(program, deadline) as floats:
        floats.add(patterns)
        floats.solve_master()
        _, guess = floats.guess(patterns)
    return _try_master(program, patterns, guess, deadline)


def _try_master(
    program: PatternProgram, patterns: Sequence[Pattern], guess: AllocationBasis, deadline: Deadline
) -> Split | None:
    blocks = []
    for pattern in patterns:
        deadline.check()
        blocks.append(program.block(pattern))
    optimum = allocate(program.restricted(blocks), guess, deadline)
    return None if optimum is None else program.split(patterns, optimum)


def _master(
    program: PatternProgram, patterns: Sequence[Pattern], guess: AllocationBasis, deadline: Deadline
) -> Split:
    split = _try_master(program, patterns, guess, deadline)
    if split is None:
        raise ArithmeticError("a program that was built to be feasible is not")
    return split


def _extended(
    program: PatternProgram, basis: AllocationBasis, count: int, leaves: Iterable[Leaf]
) -> AllocationBasis:
    """A basis over `count` patterns, with a guess at the multipliers of some more."""
    multipliers = dict(basis.multipliers)
    for block, leaf in enumerate(leaves, program.first_pattern + count):
        rows = zip(_rows_of_pattern(program, leaf.path), leaf.multipliers.raw, strict=True)
        multipliers |= {(block, row): _shortened(x) for row, x in rows if x}
    return replace(basis, multipliers=multipliers)


def _shortened(x: fmpq) -> fmpq:
    """The first 128 bits. Exact guesses would lengthen every number in the master."""
    unit = fmpq(2) ** (x.p.bit_length() - x.q.bit_length() - 128)
    return (x / unit).floor() * unit


def _rows_of_pattern(program: PatternProgram, path: PartialPattern) -> list[int]:
    """Where a path's incentive rows stand among those of a pattern that extends it."""
    rivals = program.k - 1
    return [r * rivals + rival for r, _ in path for rival in range(rivals)]


@dataclass(frozen=True)
class _Attempt:
    """Leaves that cover every pattern. They are all proved if no pattern is `better`."""

    leaves: list[Leaf] = field(default_factory=list)
    better: dict[Pattern, Leaf] = field(default_factory=dict)
    """Each with the leaf under which it was found."""


def _prove(
    program: PatternProgram, split: Split, guesses: Sequence[Leaf], deadline: Deadline
) -> _Attempt:
    """The branch and bound of `float_pricing`, in rationals, starting from its leaves."""
    checker, attempt, stack = LeafChecker(program, split.prices), _Attempt(), list(guesses)
    while stack and len(attempt.better) < program.n:
        deadline.tick(f"proving, with {len(stack)} branches open")
        guess = stack.pop()
        if leaf := next(filter(checker.proves, _candidates(program, split, guess)), None):
            attempt.leaves.append(leaf)
            continue
        leaf, mu = _solve_node(program, guess, split.prices, deadline)
        if checker.proves(leaf):
            attempt.leaves.append(leaf)
            continue
        completed, loosest = _responses(program, leaf.path, mu)
        if loosest is None:  # The bound is attained at μ, so this pattern beats the prices.
            attempt.better[completed] = leaf
            attempt.leaves.append(leaf)
        else:
            padded = Vector.from_flint([*leaf.multipliers.raw, *[ZERO] * (program.k - 1)])
            stack += [Leaf((*leaf.path, (loosest, Action(a))), padded) for a in range(program.k)]
    attempt.leaves.extend(stack)
    return attempt


def _candidates(program: PatternProgram, split: Split, guess: Leaf) -> Iterator[Leaf]:
    """Multipliers that may close a leaf with no LP.

    Where the leaf holds a pattern in use, V touches the prices, and no rounded multipliers will
    do. The master's own duals for that pattern usually will.
    """
    yield guess
    for pattern, duals in split.multipliers.items():
        if all(pattern[r] == action for r, action in guess.path):
            rows = _rows_of_pattern(program, guess.path)
            yield Leaf(guess.path, Vector.from_flint(duals.get(row, ZERO) for row in rows))


def _solve_node(
    program: PatternProgram, guess: Leaf, prices: Vector, deadline: Deadline
) -> tuple[Leaf, SparseJoint]:
    """Maximise (payoff bound − prices)·μ within a leaf's rows. Return the duals, and μ.

    Σμ ≤ 1 stands for Σμ = 1, so that the LP is feasible, with the value 0 if the leaf closes. Of
    many rows, the LP starts with those that the guess uses, and gets others as they are broken.
    """
    denominators, rows = program.payoffs.denominators, program.incentive_rows(guess.path)

    def rationals(numerators: Integers) -> list[fmpq]:
        deadline.check()
        return list(map(fmpq, numerators, denominators))

    surplus = Vector.from_flint(rationals(program.payoff_bound(guess.path))) - prices
    chosen: dict[int, Row] = {}
    wanted = [i for i, x in enumerate(guess.multipliers.raw) if x or len(rows) <= _FEW_ROWS]
    while True:
        chosen |= {i: Row(dict(enumerate(rationals(rows[i])))) for i in wanted}
        lp = LinearProgram(
            surplus.raw, [*chosen.values(), Row(dict.fromkeys(range(program.n), ONE), ONE)]
        )
        optimum = maximise_feasible(lp, deadline=deadline)
        excess = weighted_sum(rows, program.payoffs.weights(optimum.x))[0]
        broken = [i for i, x in enumerate(excess) if x > 0]
        if not broken:
            duals = {i: optimum.duals.get(place, ZERO) for place, i in enumerate(chosen)}
            return Leaf(guess.path, dense(duals, 0, len(rows))), optimum.x
        # The least broken and the most: with ordered actions, one of those is the neighbour's.
        wanted = [min(broken, key=excess.__getitem__), max(broken, key=excess.__getitem__)]


def _responses(
    program: PatternProgram, path: PartialPattern, mu: SparseJoint
) -> tuple[Pattern, int | None]:
    """The path, completed by the receiver's responses to μ; and the signal to branch on.

    That is the one on which the sender falls furthest short of what the path's bound credits.
    It is None if the bound is attained.
    """
    weights = program.payoffs.weights(mu)
    actions, shortfalls = dict(path), {}
    for r in sorted(set(range(program.m)) - actions.keys()):
        losses = weighted_sum(program.losses[r], weights)[0]
        table = np.vstack([program.payoffs.receiver[r], program.margins])
        *payoffs, margin = weighted_sum(table, weights)[0]
        willing = [
            a for a, x in enumerate(payoffs) if x - margin >= max(payoffs[:a] + payoffs[a + 1 :])
        ]
        if not willing:  # μ is within the margin of a tie.
            return (), r
        actions[r] = Action(min(willing, key=losses.__getitem__))
        shortfalls[r] = losses[actions[r]]
    loosest = max(shortfalls, key=shortfalls.__getitem__) if any(shortfalls.values()) else None
    return tuple(actions[r] for r in range(program.m)), loosest
