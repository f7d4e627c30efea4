"""Compute-Signaling's program in reduced forms, which have the optimum of Algorithm F1.

It is the master program with a margin on every incentive constraint, and with the capped signal
s^b. That signal has one pattern, and cannot be split into several as the others can; so a second
branch and bound chooses its pattern.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from persuasion.lp.deadline import NO_DEADLINE
from persuasion.model.bulk import Payoffs
from persuasion.model.domain import Action, Pattern
from persuasion.model.estimate import Signaling, SignalingProblem
from persuasion.model.schemes import SparseJoint, from_sparse_joints, sparse_joint
from persuasion.numerics.integer_arrays import integer_columns
from persuasion.numerics.rationals import to_fraction
from persuasion.numerics.vector import flint_sum
from persuasion.programs.column_generation import few_patterns, generate, solve_over
from persuasion.programs.master import CappedSignal, PartialPattern, PatternProgram, Split


def signaling_by_generation(problem: SignalingProblem) -> Signaling | None:
    """Generate the patterns of S, and branch on the one pattern of s^b. None if infeasible."""
    program = _pattern_program(problem)
    listed = few_patterns(program)
    if (seeds := listed or _feasible_patterns(program, problem.cap)) is None:
        return None
    best: Split | None = None
    stack: list[PartialPattern] = [()]
    while stack:
        path = stack.pop()  # The actions of s^b that are fixed. The rest are credited their bound.
        relaxed = replace(program, capped=CappedSignal(program.payoff_bound(path), problem.cap))
        split = (
            solve_over(relaxed, listed) if listed else generate(relaxed, seeds, NO_DEADLINE).split
        )
        if split is None:
            return None
        seeds = list(split.signals)
        if best is not None and split.value <= best.value:
            continue
        if (r := _undecided(program, path, split.capped)) is None:
            best = split
        else:
            stack += [(*path, (r, action)) for action in Action]
    assert best is not None
    constant = problem.payoff((Action.A0,) * program.m).dot(problem.game.mu_0)
    patterns = sorted(sorted(best.signals, reverse=True), key=partial(_first_state, program))
    joints = [best.signals[y] for y in patterns]
    return _signaling(problem, joints, best.capped, constant + best.value)


def signaling_by_patterns(problem: SignalingProblem) -> Signaling | None:
    """One Pyomo LP for each pattern of s^b, in which S has a signal for every pattern."""
    from persuasion.programs.models import all_patterns

    patterns = all_patterns(problem.game.n, len(problem.signals))
    return best_of(problem, ([*patterns, capped] for capped in patterns))


def best_of(problem: SignalingProblem, choices: Iterable[Sequence[Pattern]]) -> Signaling | None:
    """Solve the LP for each y, skipping those that are infeasible, and keep the first best."""
    from persuasion.programs.from_pyomo import solve_linear_model
    from persuasion.programs.models import signaling_model

    solved = (solve_linear_model(signaling_model(problem, y), problem.game.n) for y in choices)
    best = max((lp for lp in solved if lp is not None), key=lambda lp: lp.value, default=None)
    if best is None:
        return None
    *joints, capped = (sparse_joint(problem.game.mu_0 * column) for column in best.columns)
    return _signaling(problem, [joint for joint in joints if joint], capped, best.value)


def _pattern_program(problem: SignalingProblem) -> PatternProgram:
    """The program without s^b, and less the constant payoff that a0 would give throughout.

    The estimated normal stands for the receiver's advantage from a0.
    """
    n, m = problem.game.n, len(problem.signals)
    vectors = [*(signal.normal for signal in problem.signals), *problem.gains]
    table, denominators = integer_columns(list(zip(*vectors, [problem.margin] * n, strict=True)))
    zeros = np.zeros((m, n), dtype=object)
    receiver, sender = np.stack([table[:m], zeros], 1), np.stack([zeros, table[m:-1]], 1)
    return PatternProgram(
        problem.game.mu_0, Payoffs(receiver, sender, denominators), problem.margin
    )


def _feasible_patterns(program: PatternProgram, cap: Fraction) -> list[Pattern] | None:
    """Patterns that leave at most `cap` of the prior to s^b, found by leaving it the least."""
    payoffs = replace(program.payoffs, sender=0 * program.payoffs.sender)
    minus_one = -payoffs.denominators
    least = replace(program, payoffs=payoffs, capped=CappedSignal(minus_one, Fraction(1)))
    split = generate(least, [], NO_DEADLINE).split
    left = to_fraction(flint_sum(list(split.capped.values())))
    return list(split.signals) if left <= cap else None


def _undecided(program: PatternProgram, path: PartialPattern, capped: SparseJoint) -> int | None:
    """A signal off the path on which no one action earns s^b what its bound credits it."""
    for r in sorted(set(range(program.m)) - dict(path).keys()):
        if program.losses[r][:, list(capped)].astype(bool).any(axis=1).all():
            return r
    return None


def _first_state(program: PatternProgram, pattern: Pattern) -> int:
    """The first state that leads to a pattern if it is revealed, or n. It orders the signals."""
    is_followed = (program.block(pattern).rows <= 0).all(axis=0)
    return int(np.append(is_followed, True).argmax())


def _signaling(
    problem: SignalingProblem, joints: list[SparseJoint], capped: SparseJoint, objective: Fraction
) -> Signaling:
    unused: list[SparseJoint] = [{}] * (problem.game.n - len(joints))
    return Signaling(from_sparse_joints(problem.game, [*joints, *unused, capped]), objective)
