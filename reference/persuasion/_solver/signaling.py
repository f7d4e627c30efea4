"""Compute-Signaling's program in reduced forms, which have the optimum of Algorithm F1.

It is the master program with a margin on every incentive constraint, and with the capped signal
s^b. That signal has one pattern, and cannot be split into several as the others can; so a second
branch and bound chooses its pattern.
"""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from persuasion._solver import signaling_bound
from persuasion._solver.certificate import preorder
from persuasion._solver.column_generation import Generated, few_patterns, generate
from persuasion._solver.integer_payoffs import Payoffs
from persuasion._solver.lp.deadline import NO_DEADLINE
from persuasion._solver.master import CappedSignal, PartialPattern, PatternProgram, Split
from persuasion.errors import CertificateError
from persuasion.model.domain import Action, Pattern
from persuasion.model.estimate import Signaling, SignalingProblem
from persuasion.model.schemes import SparseJoint, with_spare
from persuasion.numerics.integer_arrays import integer_columns
from persuasion.numerics.rationals import to_fraction


def signaling_by_generation(problem: SignalingProblem) -> Signaling | None:
    """Generate the patterns of S, and branch on the one pattern of s^b. None if infeasible."""
    return _search(problem)[0]


def proved_optimum(problem: SignalingProblem) -> Fraction:
    """The optimum of a program that has a feasible scheme, on the word of `signaling_bound`.

    The solver only proposes a scheme and a proof. If they fall short, this raises CertificateError.
    """
    best, searched = _search(problem)
    if best is None:
        raise CertificateError("the solver finds no feasible scheme")
    cases = []
    for path, found in searched.items():
        tree = [
            x if isinstance(x, int) else [(r, b, to_fraction(y)) for r, b, y in x]
            for x in preorder(found.proof or (), 2)
        ]
        cases.append(signaling_bound.Case(dict(path), list(found.split.prices), tree))
    bound = signaling_bound.upper_bound(problem, cases)
    if signaling_bound.objective(problem, best.scheme) != bound:
        raise CertificateError("the solver's scheme does not attain the bound that it proves")
    return bound


def _search(problem: SignalingProblem) -> tuple[Signaling | None, dict[PartialPattern, Generated]]:
    """The optimum, with the program that was solved at each leaf of the search."""
    program = _pattern_program(problem)
    least = _least_spare(program)
    if -least.value > problem.cap:
        return None, {}
    best, listed = None, few_patterns(program)
    seeds = list(least.signals)
    leaves: dict[PartialPattern, Generated] = {}
    stack: list[PartialPattern] = [()]
    while stack:
        path = stack.pop()  # The actions of s^b that are fixed. The rest are credited their bound.
        relaxed = replace(program, capped=CappedSignal(program.payoff_bound(path), problem.cap))
        found = generate(relaxed, listed or seeds, NO_DEADLINE)
        seeds = list(found.split.signals)
        if best is None or found.split.value > best.value:
            if (r := _undecided(program, path, found.split.capped)) is not None:
                stack += [(*path, (r, action)) for action in Action]
                continue
            best = found.split
        leaves[path] = found
    assert best is not None
    constant = problem.payoff((Action.A0,) * program.m).dot(problem.game.mu_0)
    patterns = sorted(sorted(best.signals, reverse=True), key=partial(_first_state, program))
    joints = [best.signals[y] for y in patterns]
    return Signaling(with_spare(problem.game, joints, best.capped), constant + best.value), leaves


def signaling_by_patterns(problem: SignalingProblem) -> Signaling | None:
    """One Pyomo LP for each pattern of s^b, in which S has a signal for every pattern."""
    from persuasion._solver.from_pyomo import best_of
    from persuasion.programs.models import all_patterns, linear_program

    patterns = all_patterns(problem.game.n, len(problem.signals))
    return best_of(problem.game, (linear_program(problem, [*patterns, x]) for x in patterns))


FASTER = {"generation": signaling_by_generation, "patterns": signaling_by_patterns}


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


def _least_spare(program: PatternProgram) -> Split:
    """The patterns that leave the least of the prior to s^b. The value is minus what they leave."""
    payoffs = replace(program.payoffs, sender=0 * program.payoffs.sender)
    minus_one = -payoffs.denominators
    # No cap is ever reached at 2, so no price is below −1.
    least = replace(program, payoffs=payoffs, capped=CappedSignal(minus_one, Fraction(2)))
    return generate(least, [], NO_DEADLINE).split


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
