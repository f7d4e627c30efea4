"""Assumptions 1 to 3."""

from itertools import combinations

from persuasion.lemmas.verdict import Check, Verdict, none_of
from persuasion.model.arguments import Positive, checked
from persuasion.numerics.rationals import rational
from persuasion.simulation.truth import UnmergedInstance, WholeTruth, allows


@checked
def assumption_1(instance: WholeTruth, gamma_min: Positive) -> Verdict:
    """Check that each cell with an interior has a point at least γ_min from every hyperplane."""
    depth = Check(
        "depth of the thinnest cell",
        instance.largest_gamma,
        ">=",
        gamma_min,
        allows(instance, gamma_min),
    )
    return Verdict("Assumption 1", (depth,))


@checked
def assumption_2(instance: UnmergedInstance) -> Verdict:
    """Check that the receiver has a strict preference in every state that can occur."""
    d_min = instance.d_min
    return Verdict("Assumption 2", (Check("d_min", d_min, ">", rational(0), d_min > 0),))


@checked
def assumption_3(instance: UnmergedInstance) -> Verdict:
    """Check that each private signal, as written, has a hyperplane of its own."""
    directions = instance.directions
    normals = [a for a in directions if not a.is_zero()]
    same = (a.dot(b) ** 2 == a.dot(a) * b.dot(b) for a, b in combinations(normals, 2))
    checks = (
        none_of("pairs of equal hyperplanes", same),
        none_of("signals with no hyperplane", (a.is_zero() for a in directions)),
    )
    return Verdict("Assumption 3", checks)
