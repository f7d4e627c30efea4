"""Assumptions 1 to 3."""

from itertools import combinations

from persuasion.lemmas.verdict import Check, Verdict, none_of
from persuasion.model import read
from persuasion.model.accuracy import AccuracyLike
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import rational
from persuasion.simulation.truth import Truth, allows, truth_of


def assumption_1(instance: Instance | Truth, gamma_min: AccuracyLike) -> Verdict:
    """Check that each cell with an interior has a point at least γ_min from every hyperplane.

    Args:
        instance: The instance, or its `Truth`.
        gamma_min: γ_min, the depth that Assumption 1 asks of each cell.

    Returns:
        A verdict on the depth of the thinnest cell.

    Raises:
        InputError: If an argument is malformed, or the instance has more than two actions.
    """
    truth, gamma = truth_of(instance), read.distance(gamma_min, "gamma_min")
    depth = Check(
        "depth of the thinnest cell", truth.largest_gamma, ">=", gamma, allows(truth, gamma)
    )
    return Verdict("Assumption 1", (depth,))


def assumption_2(instance: Instance | Truth) -> Verdict:
    """Check that the receiver has a strict preference in every state that can occur.

    Args:
        instance: The instance, or its `Truth`.

    Returns:
        A verdict on d_min.

    Raises:
        AssumptionError: If the instance has more than two actions.
    """
    d_min = truth_of(instance).unmerged.d_min
    return Verdict("Assumption 2", (Check("d_min", d_min, ">", rational(0), d_min > 0),))


def assumption_3(instance: Instance | Truth) -> Verdict:
    """Check that each private signal, as written, has a hyperplane of its own.

    Args:
        instance: The instance, or its `Truth`.

    Returns:
        A verdict that counts equal hyperplanes, and signals that have none.

    Raises:
        AssumptionError: If the instance has more than two actions.
    """
    directions = truth_of(instance).unmerged.directions
    normals = [a for a in directions if not a.is_zero()]
    same = (a.dot(b) ** 2 == a.dot(a) * b.dot(b) for a, b in combinations(normals, 2))
    checks = (
        none_of("pairs of equal hyperplanes", same),
        none_of("signals with no hyperplane", (a.is_zero() for a in directions)),
    )
    return Verdict("Assumption 3", checks)
