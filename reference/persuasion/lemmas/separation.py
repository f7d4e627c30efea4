"""Lemmas 2, B1 and B2: the search line, and how far apart it meets the hyperplanes.

Distances and angles are measured within the affine hull of the simplex.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product

from flint import arb

from persuasion.algorithms.parameters import pair_separation
from persuasion.errors import InputError
from persuasion.lemmas.rounding import noting_ties
from persuasion.lemmas.verdict import Verdict, length_at_least, none_of
from persuasion.model import Accuracy, FailureProbability, Instance, Posterior, pattern
from persuasion.model.arguments import NonNegative, PrivateSignal, checked
from persuasion.model.geometry import crossing_share, is_balanced
from persuasion.numerics.reals import ball, round_down, sqrt
from persuasion.numerics.vector import Vector
from persuasion.simulation.truth import NormalisedInstance, UnmergedInstance


@checked
def lemma_2(
    instance: NormalisedInstance,
    mu_minus: Posterior,
    mu_plus: Posterior,
    *,
    z_min: NonNegative,
    eta_sep: NonNegative,
) -> Verdict:
    """Check a search line against the three properties that Lemma 2 promises.

    It meets each balanced signal, the profile never rises along it, and each crossing is far from
    the other hyperplanes.
    """
    u, v = mu_minus, mu_plus
    balanced = (r for r in range(instance.m) if is_balanced(instance, r, z_min))
    missed = (crossing_share(instance, r, u, v) is None for r in balanced)
    rising = (a > b for a, b in zip(pattern(instance, u), pattern(instance, v), strict=True))
    checks = [
        noting_ties(none_of("(i) balanced signals missed", missed), instance, [u, v]),
        noting_ties(none_of("(ii) signals that go from a1 to a0", rising), instance, [u, v]),
    ]
    gaps = (
        _gap_squared(instance, r, other, u, v) for r, other in permutations(range(instance.m), 2)
    )
    if (least := min((gap for gap in gaps if gap is not None), default=None)) is not None:
        checks.insert(0, length_at_least("(iii) separation", least, eta_sep))
    return Verdict("Lemma 2", tuple(checks))


@checked
def lemma_b1(
    instance: UnmergedInstance,
    r: PrivateSignal,
    other: PrivateSignal,
    mu_minus: Posterior,
    mu_plus: Posterior,
    *,
    z_min: Accuracy,
    delta: FailureProbability,
) -> Verdict:
    """Check that the line does not both meet H_r and come too close to H_other there (erratum 8).

    H_r must cut the simplex. δ is the chance with which the bound may fail for this pair.
    """
    if instance.n < 3:
        raise InputError("Lemma B1 is about three states or more")
    sine_squared, floor = _sine_squared(instance, r, other), _distance_squared(instance, r, other)
    gap = _gap_squared(instance, r, other, mu_minus, mu_plus)
    if gap is None:
        return Verdict("Lemma B1", (none_of("crossings too close (there is none)", []),))

    def chance_term() -> arb:
        return pair_separation(instance, z_min, delta) * sqrt(sine_squared)

    bound_squared = max(floor, round_down(chance_term) ** 2 if sine_squared else floor)
    shown = length_at_least("distance at the crossing", gap, _root(bound_squared))
    return Verdict("Lemma B1", (replace(shown, holds=gap >= bound_squared),))


@checked
def lemma_b2(
    instance: UnmergedInstance, r: PrivateSignal, other: PrivateSignal, *, gamma_min: NonNegative
) -> Verdict:
    """Check that two hyperplanes are not both close and nearly parallel.

    The angle between them is the acute one (erratum 12).
    """
    sine_squared = _sine_squared(instance, r, other)
    distance_squared = _distance_squared(instance, r, other)
    # γ(1 + cos α) − √2·sin α = (1 + cos α)(γ − √2·tan(α/2)), positive iff cos α is above this:
    threshold = (2 - gamma_min**2) / (2 + gamma_min**2)
    bound = Fraction(0)
    if threshold < 0 or 1 - sine_squared > threshold**2:
        bound = round_down(
            lambda: ball(gamma_min) * (1 + sqrt(1 - sine_squared)) - sqrt(2 * sine_squared)
        )
    return Verdict(
        "Lemma B2", (length_at_least("distance in the simplex", distance_squared, bound),)
    )


def _root(square: Fraction) -> Fraction:
    """√square, rounded down."""
    return round_down(lambda: sqrt(square)) if square else square


def _projected(instance: Instance, r: int) -> Vector:
    """P_T n_r, up to scale."""
    a = instance.directions[r]
    return a - Vector.ones(instance.n) * (a.total() / instance.n)


def _sine_squared(instance: Instance, r: int, other: int) -> Fraction:
    """sin²α_{r,r'}."""
    a, b = _projected(instance, r), _projected(instance, other)
    if a.is_zero() or b.is_zero():
        raise InputError("the signals need hyperplanes that meet the simplex's affine hull")
    return 1 - a.dot(b) ** 2 / (a.dot(a) * b.dot(b))


def _gap_squared(instance: Instance, r: int, other: int, u: Vector, v: Vector) -> Fraction | None:
    """dist(l ∩ H_r, H_other)², or None if there is no such distance."""
    share, tilt = crossing_share(instance, r, u, v), _projected(instance, other).norm_squared()
    if share is None or not tilt:
        return None
    return instance.directions[other].dot(u + share * (v - u)) ** 2 / tilt


def _distance_squared(instance: Instance, r: int, other: int) -> Fraction:
    """d_{r,r'}², from the corners of H_r ∩ Δ(Θ), which lie on the simplex's edges."""
    a, b = list(instance.directions[r]), list(instance.directions[other])
    edges = [(i, j) for i, j in product(range(instance.n), repeat=2) if a[i] > 0 > a[j]]
    if not edges:
        raise InputError(f"the hyperplane of signal {r} does not meet the simplex's interior")
    heights = [(a[i] * b[j] - a[j] * b[i]) / (a[i] - a[j]) for i, j in edges]
    heights += [y for x, y in zip(a, b, strict=True) if x == 0]
    if min(heights) <= 0 <= max(heights):
        return Fraction(0)
    return min(h * h for h in heights) / _projected(instance, other).norm_squared()
