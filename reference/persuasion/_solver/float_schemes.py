"""From an exact scheme to one in floats that rounding cannot spoil.

An optimal scheme leaves the receiver exactly indifferent, so plain rounding often tips it the
wrong way. Here each incentive constraint is first given a little room.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from persuasion._solver.intended_actions import TOLERANCE, spread
from persuasion._solver.master import PartialPattern, PatternProgram
from persuasion._solver.optimal_splits import Problem
from persuasion.model import CheckedScheme, Instance, Pattern, SchemeLike, SchemeRow, read
from persuasion.model.arguments import checked
from persuasion.model.schemes import to_sparse_joints
from persuasion.numerics.integer_arrays import Integers, weighted_sum
from persuasion.numerics.rationals import rational
from persuasion.numerics.vector import Vector

_ROOM = 10**10
"""The receiver's choices survive a change of one part in this many in every probability."""
_GRID = 10**15
"""A float holds any number of 15 decimals, so rows on this grid can sum to exactly 1."""


@dataclass(frozen=True)
class FloatScheme:
    """A scheme in floats, with every near-tie safely on the side that the sender wants.

    Attributes:
        scheme: φ, as `[state][signal]`.
        value: Its exact value, as `evaluate` gives it.
        loss: How much less that is than the value of the scheme that was given.
    """

    scheme: tuple[tuple[float, ...], ...]
    value: Fraction
    loss: Fraction


@dataclass(frozen=True)
class _CautiousProgram(PatternProgram):
    """Each incentive row holds even if each of its terms moves by one part in `room`."""

    room: int = _ROOM

    def incentive_rows(self, path: PartialPattern) -> Integers:
        rows = super().incentive_rows(path)
        cautious: Integers = rows * self.room + np.abs(rows)
        return cautious


@checked
def float_scheme(instance: Instance, scheme: SchemeLike) -> FloatScheme:
    """Make an exact scheme safe to use in floats.

    The receiver's choices under the result survive a change of one part in 2·10^10 in every
    probability. That usually costs about 10^-10 of the sender's stakes. It costs much only if the
    scheme needs an action that the receiver never strictly prefers, or hardly ever.

    Args:
        instance: The game and the private scheme.
        scheme: An exact scheme, such as that of `solve` or `repair`.

    Returns:
        The best such scheme that leads to the same actions, with its exact value and loss. The
        loss is negative if the given scheme was not the best for those actions.

    Raises:
        InputError: If a row of the scheme is not a distribution, or a state has no row.
    """
    problem, given = Problem(instance), read.scheme(instance, scheme)
    worth = problem.unproved(given).value
    patterns = [problem.valuer.pattern(x) for x in to_sparse_joints(instance, given) if x]
    program = _CautiousProgram(instance.mu_0, problem.program.payoffs)
    aim = worth - TOLERANCE * spread(instance.sender_utility)
    split = problem.best_split(program, patterns, aim)
    exact = problem.scheme(split)
    on_grid = tuple(map(_on_grid, exact))
    # The grid is too coarse for a tiny probability that matters. Floats have relative precision.
    chosen = on_grid if _has_room(problem, list(split.signals), on_grid) else exact
    floats = tuple(tuple(map(float, row)) for row in chosen)
    as_read = (Vector.from_fractions(map(rational, row)).normalised() for row in floats)
    value = problem.unproved(tuple(SchemeRow(tuple(row)) for row in as_read)).value
    return FloatScheme(floats, value, worth - value)


def _on_grid(row: SchemeRow) -> SchemeRow:
    """The nearest multiples of 1/_GRID, with the largest adjusted so that the sum is 1."""
    steps = [round(x * _GRID) for x in row]
    steps[steps.index(max(steps))] += _GRID - sum(steps)
    return SchemeRow(tuple(Fraction(step, _GRID) for step in steps))


def _has_room(problem: Problem, patterns: list[Pattern], scheme: CheckedScheme) -> bool:
    """Whether each signal is still sent, and still follows its pattern with half of the room."""
    program = _CautiousProgram(problem.instance.mu_0, problem.program.payoffs, room=2 * _ROOM)
    for pattern, joint in zip(patterns, to_sparse_joints(problem.instance, scheme), strict=True):
        weights = program.payoffs.weights(joint)
        if not joint or max(weighted_sum(program.block(pattern).rows, weights)[0]) > 0:
            return False
    return True
