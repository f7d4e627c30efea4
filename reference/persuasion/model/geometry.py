"""The hyperplanes H_r, and what can be said of them without solving a program."""

from fractions import Fraction
from math import comb

from persuasion.errors import InputError
from persuasion.model.domain import Normal
from persuasion.model.instance import Instance
from persuasion.numerics.reals import unit
from persuasion.numerics.vector import Vector, vector_sum


def normal(instance: Instance, r: int, places: int = 40) -> Normal:
    """The unit normal n_r, to `places` decimals. Signs need only `instance.directions[r]`."""
    if instance.directions[r].is_zero():
        raise InputError(f"private signal {r} has no hyperplane: its normal would be zero")
    return Normal(unit(instance.directions[r], 10**places))


def mass(instance: Instance, r: int) -> Fraction:
    """m(r) = Σ_θ φ^R(r|θ)."""
    return instance.likelihoods[r].total()


def is_balanced(instance: Instance, r: int, z: Fraction) -> bool:
    """Definition 1: whether r puts a share between z and 1 − z of its mass on Θ_0."""
    total = mass(instance, r)
    on_theta_0 = sum(instance.likelihoods[r][theta] for theta in instance.theta_0)
    return total > 0 and z <= on_theta_0 / total <= 1 - z


def crossing_share(instance: Instance, r: int, u: Vector, v: Vector) -> Fraction | None:
    """How far from u to v, from 0 to 1, the segment crosses H_r; None if it does not."""
    start, end = instance.directions[r].dot(u), instance.directions[r].dot(v)
    return start / (start - end) if start != end and start * end <= 0 else None


def distinct_signals(instance: Instance) -> Instance:
    """The same problem with null signals dropped and proportional ones merged (erratum 13)."""
    groups: dict[str, list[int]] = {}  # Exact text is a key that hashes far faster than fractions.
    for r, likelihood in enumerate(instance.likelihoods):
        if not likelihood.is_zero():
            groups.setdefault(repr(likelihood.normalised()), []).append(r)
    if len(groups) == instance.m:
        return instance
    merged = [vector_sum((instance.likelihoods[r] for r in g), instance.n) for g in groups.values()]
    return instance.with_signals(merged, [instance.private_signals[g[0]] for g in groups.values()])


def most_cells(n: int, m: int) -> int:
    """The most cells into which m hyperplanes can cut a simplex with n corners."""
    return sum(comb(m, i) for i in range(min(n - 1, m) + 1))
