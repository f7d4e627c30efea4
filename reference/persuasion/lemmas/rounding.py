"""Ours, not the paper's: a note for a check that float code fails by a near tie of the receiver."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from persuasion.lemmas.verdict import Check
from persuasion.model.instance import Instance
from persuasion.numerics.vector import Vector

ROUNDING = Fraction(1, 2**46)
"""What a few dozen operations in float64 can lose, as a share of the terms that they add up."""


def near_ties(instance: Instance, mu: Vector) -> list[int]:
    """The private signals after which floats may not tell which action the receiver takes at μ."""
    terms = enumerate(a * mu for a in instance.directions)
    return [r for r, x in terms if abs(x.total()) < ROUNDING * x.l1()]


def noting_ties(check: Check, instance: Instance, beliefs: Iterable[Vector]) -> Check:
    """The check, with a note if it fails and one of the beliefs behind it is at a near tie."""
    if check.holds or not (tied := [r for mu in beliefs for r in near_ties(instance, mu)]):
        return check
    where = f"the hyperplane of {instance.private_signals[tied[0]]!r}"
    return replace(check, note=f"a posterior is within float rounding of {where}")
