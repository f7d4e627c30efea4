"""Compute-Signaling's program in reduced forms, which have the optimum of Algorithm F1."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from persuasion.lp.deadline import NO_DEADLINE
from persuasion.model.domain import Action, Pattern
from persuasion.model.estimate import Signaling, SignalingProblem
from persuasion.model.schemes import from_joints
from persuasion.numerics.vector import Vector
from persuasion.programs.column_generation import generate
from persuasion.programs.master import CappedSignal, Path, PatternProgram, Split


def signaling_by_generation(problem: SignalingProblem) -> Signaling | None:
    """Generate the patterns of S, and branch on the one pattern of s^b. None if infeasible."""
    game = problem.game
    margin = Vector.ones(game.n) * problem.margin
    constraints = tuple((margin - s.normal, margin + s.normal) for s in problem.signals)
    program = PatternProgram(game.mu_0, problem.gains, constraints)
    if (seeds := _feasible_patterns(program, problem.cap)) is None:
        return None
    best: Split | None = None
    stack: list[Path] = [()]
    while stack:
        path = stack.pop()
        relaxed = replace(program, capped=CappedSignal(program.best_gain(path), problem.cap))
        split = generate(relaxed, seeds, NO_DEADLINE).split
        seeds = [y for y, _ in split.signals]
        if best is not None and split.value <= best.value:
            continue
        if (r := _undecided(program, path, split.capped)) is None:
            best = split
        else:
            stack += [(*path, (r, action)) for action in Action]
    assert best is not None
    constant = problem.payoff((Action.A0,) * program.m).dot(game.mu_0)
    joints = [joint for _, joint in best.signals]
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
    *joints, capped = (problem.game.mu_0 * column for column in best.columns)
    return _signaling(problem, [x for x in joints if not x.is_zero()], capped, best.value)


def _feasible_patterns(program: PatternProgram, cap: Fraction) -> list[Pattern] | None:
    """Patterns that leave at most `cap` of the prior to s^b, found by leaving it the least."""
    nothing = (Vector.zeros(program.n),) * program.m
    least = replace(
        program, gains=nothing, capped=CappedSignal(-Vector.ones(program.n), Fraction(1))
    )
    split = generate(least, [], NO_DEADLINE).split
    return [y for y, _ in split.signals] if split.capped.total() <= cap else None


def _undecided(program: PatternProgram, path: Path, capped: Vector) -> int | None:
    """An open signal on which no one action earns s^b what the relaxation credits it."""
    for r, (bound, gain) in enumerate(zip(program.gain_bounds, program.gains, strict=True)):
        if r not in dict(path) and bound.dot(capped) != max(gain.dot(capped), 0):
            return r
    return None


def _signaling(
    problem: SignalingProblem, joints: list[Vector], capped: Vector, objective: Fraction
) -> Signaling:
    n = problem.game.n
    unused = [Vector.zeros(n)] * (n - len(joints))
    return Signaling(from_joints(problem.game, [*joints, *unused, capped]), objective)


by_generation, by_patterns = signaling_by_generation, signaling_by_patterns
