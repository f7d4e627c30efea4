"""Solving a pattern program exactly, without listing its patterns.

Solve over a few patterns; then prove, by branching on the signals' actions, that no other
pattern beats the dual prices. A pattern that does is added, and the proof starts again.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from persuasion.lp.deadline import Deadline, OutOfTime
from persuasion.lp.program import ONE, LinearProgram, Row, dense, sparse
from persuasion.lp.simplex import maximise_feasible
from persuasion.model.domain import Action, Pattern
from persuasion.numerics.vector import ZERO, Vector
from persuasion.programs.certificate import Leaf
from persuasion.programs.float_pricing import FloatPricing, Node, float_pricing
from persuasion.programs.master import Path, PatternProgram, Split


@dataclass(frozen=True)
class Generated:
    split: Split
    proof: tuple[Leaf, ...] | None
    """None if time ran out. The split is then feasible, but may not be optimal."""


def generate(program: PatternProgram, seeds: Sequence[Pattern], deadline: Deadline) -> Generated:
    """The optimum. The program must be feasible over the patterns `seeds` alone."""
    split = None
    with float_pricing(program, deadline) as pricing:
        pricing.add(seeds)
        try:
            nodes = pricing.generate()
            patterns, basis = pricing.basis(keep=seeds)
            while True:
                optimum = maximise_feasible(program.restricted(patterns), basis, deadline)
                split, basis = program.split(patterns, optimum), optimum.basis
                leaves, better, nodes = _prove(program, split.prices, nodes, pricing, deadline)
                if not better:
                    return Generated(split, leaves)
                patterns += better
        except OutOfTime:
            return Generated(split or solve_over(program, pricing.basis(keep=seeds)[0]), None)


def solve_over(program: PatternProgram, patterns: Sequence[Pattern]) -> Split:
    """The optimum over the given patterns alone, which must make the program feasible."""
    return program.split(patterns, maximise_feasible(program.restricted(patterns)))


def prove_prices(program: PatternProgram, prices: Vector, deadline: Deadline) -> tuple[Leaf, ...]:
    """A proof for prices found some other way. It is incomplete if a pattern beats them."""
    with float_pricing(program, deadline) as pricing:
        return _prove(program, prices, [Node(())], pricing, deadline)[0]


def _prove(
    program: PatternProgram,
    prices: Vector,
    nodes: list[Node],
    pricing: FloatPricing,
    deadline: Deadline,
) -> tuple[tuple[Leaf, ...], list[Pattern], list[Node]]:
    """The leaves proved, the patterns that beat the prices, and a cover for the next attempt."""
    leaves: list[Leaf] = []
    better: list[Pattern] = []
    cover: list[Node] = []
    stack = list(nodes)
    while stack and len(better) < program.n:
        deadline.tick(f"proving, with {len(stack)} branches open")
        node = stack.pop()
        path, surplus = node.path, program.best_gain(node.path) - prices
        multipliers = node.multipliers
        if multipliers is None:
            multipliers = pricing.multipliers(path, surplus)
        if multipliers is None or not _closes(program, path, surplus, multipliers):
            multipliers, mu = _best_posterior(program, path, surplus, deadline)
            if not mu.is_zero():
                if (r := _worst_signal(program, path, mu)) is not None:
                    stack += [Node((*path, (r, action))) for action in Action]
                else:
                    better.append(_completion(program, path, mu))
                    cover.append(Node(path))
                continue
        leaves.append(Leaf(path, multipliers))
        cover.append(Node(path, multipliers))
    return tuple(leaves), better, cover + stack


def _closes(program: PatternProgram, path: Path, surplus: Vector, multipliers: Vector) -> bool:
    """Whether surplus ≤ Σ multiplier·constraint, so that surplus·μ ≤ 0 within the constraints."""
    rest = surplus.raw
    for (r, action), weight in zip(path, multipliers.raw, strict=True):
        if weight:
            rest = tuple(
                x - weight * w
                for x, w in zip(rest, program.constraints[r][action].raw, strict=True)
            )
    return max(rest) <= ZERO


def _best_posterior(
    program: PatternProgram, path: Path, surplus: Vector, deadline: Deadline
) -> tuple[Vector, Vector]:
    """The multipliers, and a posterior with a positive surplus, or zero if none has one."""
    rows = [Row(sparse(program.constraints[r][action])) for r, action in path]
    rows.append(Row(sparse(Vector.ones(program.n)), ONE))
    optimum = maximise_feasible(LinearProgram(surplus.raw, rows), deadline=deadline)
    mu = dense(optimum.x if optimum.value else {}, 0, program.n)
    return dense(optimum.duals, 0, len(path)), mu


def _allowed(program: PatternProgram, r: int, mu: Vector) -> list[tuple[fmpq, Action]]:
    """The actions to which signal r may lead at μ, each after its gain."""
    gains = (ZERO, program.gains[r].flint_dot(mu))
    return [(gains[a], a) for a in Action if program.constraints[r][a].flint_dot(mu) <= ZERO]


def _worst_signal(program: PatternProgram, path: Path, mu: Vector) -> int | None:
    """The open signal on which the bound is loosest at μ; None if the bound is attained."""
    worst, signal = ZERO, None
    for r in sorted(set(range(program.m)) - dict(path).keys()):
        if not (allowed := _allowed(program, r, mu)):
            return r
        if (shortfall := program.gain_bounds[r].flint_dot(mu) - max(allowed)[0]) > worst:
            worst, signal = shortfall, r
    return signal


def _completion(program: PatternProgram, path: Path, mu: Vector) -> Pattern:
    fixed = dict(path)
    return tuple(
        fixed[r] if r in fixed else max(_allowed(program, r, mu))[1] for r in range(program.m)
    )
