"""Assumptions 1 to 3."""

from itertools import combinations

from persuasion.lemmas.verdict import Check, Verdict, none_of
from persuasion.model.fields import positive
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Number, rational
from persuasion.programs.arrangement import gamma_is_valid, largest_gamma


def assumption_1(instance: Instance, gamma_min: Number) -> Verdict:
    """Each cell with an interior has a point at least γ_min from every hyperplane."""
    gamma = positive(gamma_min, "gamma_min")
    holds = gamma_is_valid(instance, gamma)
    depth = Check("depth of the thinnest cell", largest_gamma(instance), ">=", gamma, holds)
    return Verdict("Assumption 1", (depth,))


def assumption_2(instance: Instance) -> Verdict:
    """The receiver has a strict preference in every state."""
    d_min = instance.d_min
    return Verdict("Assumption 2", (Check("d_min", d_min, ">", rational(0), d_min > 0),))


def assumption_3(instance: Instance) -> Verdict:
    """Each private signal has a hyperplane of its own."""
    normals = [a for a in instance.directions if not a.is_zero()]
    same = (a.dot(b) ** 2 == a.dot(a) * b.dot(b) for a, b in combinations(normals, 2))
    checks = (
        none_of("pairs of equal hyperplanes", same),
        none_of("signals with no hyperplane", (a.is_zero() for a in instance.directions)),
    )
    return Verdict("Assumption 3", checks)
