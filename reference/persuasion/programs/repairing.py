"""Schemes from float solvers: what they were meant to be worth, and exact ones that are."""

from collections.abc import Sequence
from fractions import Fraction

from persuasion import limits
from persuasion.errors import InputError, RepairError
from persuasion.lp.simplex import maximise
from persuasion.model import fields
from persuasion.model.domain import Action, Pattern, Scheme
from persuasion.model.fields import Rows
from persuasion.model.instance import Instance
from persuasion.model.receiver import best_response, pattern, pattern_payoff, scheme_value
from persuasion.model.schemes import from_joints, to_joints
from persuasion.numerics.rationals import Number
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import Vector
from persuasion.programs.master import pattern_program

TOLERANCE = Fraction(1, 10**7)


def tidy(rows: object, n: int, tolerance: Fraction) -> Scheme:
    """A table that is within `tolerance` of being a scheme, clipped and rescaled into one."""
    table = fields.table(rows, "scheme", limits.SCHEME_DIGITS)
    if len(table) != n:
        raise InputError(f"scheme: expected one row for each of {n} states, got {len(table)}")
    for theta, row in enumerate(table):
        if min(row) + tolerance < 0:
            raise InputError(f"scheme[{theta}]: has the negative entry {approximate(min(row))}")
        if abs(excess := Vector(row).total() - 1) > tolerance:
            miss = approximate(excess)
            raise InputError(f"scheme[{theta}]: does not sum to 1; it is off by {miss}")
    return tuple(tuple(Vector(x if x > 0 else 0 for x in row).normalised()) for row in table)


def near_tie(instance: Instance, joint: Vector, r: int, tolerance: Fraction) -> bool:
    """Whether a float program could take the receiver for indifferent after signal r."""
    direction = instance.directions[r]
    return abs(direction.dot(joint)) <= tolerance * abs(direction).max()


def hoped_pattern(instance: Instance, joint: Vector, tolerance: Fraction) -> Pattern:
    """The receiver's actions, if every near-tie went the sender's way."""
    return tuple(
        Action(instance.gains[r].dot(joint) > 0)
        if near_tie(instance, joint, r, tolerance)
        else best_response(instance, joint, r)
        for r in range(instance.m)
    )


def hoped_value(instance: Instance, scheme: Scheme, tolerance: Fraction) -> Fraction:
    """The scheme's value, if every near-tie went the sender's way."""
    joints = to_joints(instance, scheme)
    values = (
        pattern_payoff(instance, hoped_pattern(instance, x, tolerance)).dot(x) for x in joints
    )
    return sum(values, Fraction(0))


def repair(instance: Instance, scheme: Rows, tolerance: Number = TOLERANCE) -> Scheme:
    """An exact scheme worth what a float scheme is when its near-ties go the sender's way.

    The result has at most n signals, and is worth that value or more, less at most `tolerance`
    times the largest |u(a1, θ) − u(a0, θ)|. `RepairError` says why if there is none.
    """
    slack = fields.tolerance(tolerance)
    rows = tidy(scheme, instance.n, slack)
    hoped = hoped_value(instance, rows, slack)
    needed = hoped - slack * abs(instance.u[1] - instance.u[0]).max()
    joints = [joint for joint in to_joints(instance, rows) if not joint.is_zero()]
    intended = [hoped_pattern(instance, joint, slack) for joint in joints]
    actual = [pattern(instance, joint) for joint in joints]
    states = [[int(i == theta) for i in range(instance.n)] for theta in range(instance.n)]
    revealing = [pattern(instance, state) for state in states]
    for patterns in (intended, intended + actual + revealing):
        repaired = _best_over(instance, list(dict.fromkeys(patterns)))
        if repaired is not None and (value := scheme_value(instance, repaired)) >= needed:
            return repaired
    raise RepairError(
        f"the scheme counts on near-ties that cannot all be made exact: it hopes for "
        f"{approximate(hoped, 12)}, but exact schemes with its action patterns reach only "
        f"{approximate(value, 12)}; `solve` gives the optimum"
    )


def _best_over(instance: Instance, patterns: Sequence[Pattern]) -> Scheme | None:
    program = pattern_program(instance)
    if (optimum := maximise(program.restricted(patterns))) is None:
        return None
    return from_joints(instance, [joint for _, joint in program.split(patterns, optimum).signals])
