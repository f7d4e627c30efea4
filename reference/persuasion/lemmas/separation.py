"""Lemmas 2, B1 and B2: the search line, and how far apart it meets the hyperplanes.

Distances and angles are measured within the affine hull of the simplex.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product

from flint import arb

from persuasion.algorithms.parameters import pair_separation
from persuasion.errors import InputError
from persuasion.lemmas.reading import accuracy_or_zero
from persuasion.lemmas.verdict import Verdict, length_at_least, none_of
from persuasion.model import read
from persuasion.model.accuracy import AccuracyLike, FailureProbabilityLike
from persuasion.model.domain import PosteriorLike
from persuasion.model.geometry import crossing_share, is_balanced
from persuasion.model.instance import Instance
from persuasion.model.receiver import pattern
from persuasion.numerics.rationals import Whole
from persuasion.numerics.reals import ball, round_down, sqrt
from persuasion.numerics.vector import Vector
from persuasion.simulation.truth import Truth, truth_of


def lemma_2(
    instance: Instance | Truth,
    mu_minus: PosteriorLike,
    mu_plus: PosteriorLike,
    *,
    z_min: AccuracyLike,
    eta_sep: AccuracyLike,
) -> Verdict:
    """Check a search line against the three properties that Lemma 2 promises.

    It meets each balanced signal, the profile never rises along it, and each crossing is far from
    the other hyperplanes.

    Args:
        instance: The instance, or its `Truth`.
        mu_minus: μ−, the end of the search line that is near Δ(Θ_0).
        mu_plus: μ+, the end that is near Δ(Θ_1).
        z_min: The balance below which the search line may miss a signal.
        eta_sep: η_sep, the least distance allowed from a crossing to another hyperplane.

    Returns:
        A verdict on properties (i) to (iii).

    Raises:
        InputError: If an argument is malformed, or the instance has more than two actions.
    """
    truth = truth_of(instance).instance
    u, v = read.posterior(truth, mu_minus, "mu_minus"), read.posterior(truth, mu_plus, "mu_plus")
    z_min, eta_sep = accuracy_or_zero(z_min, "z_min"), accuracy_or_zero(eta_sep, "eta_sep")

    balanced = (r for r in range(truth.m) if is_balanced(truth, r, z_min))
    missed = (crossing_share(truth, r, u, v) is None for r in balanced)
    rising = (a > b for a, b in zip(pattern(truth, u), pattern(truth, v), strict=True))
    checks = [
        none_of("(i) balanced signals missed", missed),
        none_of("(ii) signals that go from a1 to a0", rising),
    ]
    gaps = (_gap_squared(truth, r, other, u, v) for r, other in permutations(range(truth.m), 2))
    if (least := min((gap for gap in gaps if gap is not None), default=None)) is not None:
        checks.insert(0, length_at_least("(iii) separation", least, eta_sep))
    return Verdict("Lemma 2", tuple(checks))


def lemma_b1(
    instance: Instance | Truth,
    r: Whole,
    other: Whole,
    mu_minus: PosteriorLike,
    mu_plus: PosteriorLike,
    *,
    z_min: AccuracyLike,
    delta: FailureProbabilityLike,
) -> Verdict:
    """Check that the line does not both meet H_r and come too close to H_r' there (erratum 8).

    Args:
        instance: The instance, or its `Truth`.
        r: The index of a private signal whose hyperplane cuts the simplex.
        other: The index of a second private signal, the paper's r'.
        mu_minus: μ−, the end of the search line that is near Δ(Θ_0).
        mu_plus: μ+, the end that is near Δ(Θ_1).
        z_min: The balance below which the search line may miss a signal.
        delta: δ, the chance with which the bound may fail for this pair of signals.

    Returns:
        A verdict on the distance at the crossing. It holds if there is no crossing.

    Raises:
        InputError: If an argument is malformed, there are fewer than three states, H_r misses the
            simplex's interior, or `other` has no hyperplane.
    """
    instance = truth_of(instance).unmerged
    if instance.n < 3:
        raise InputError("Lemma B1 is about three states or more")
    r, other = read.signal(instance, r), read.signal(instance, other, "other")
    u = read.posterior(instance, mu_minus, "mu_minus")
    v = read.posterior(instance, mu_plus, "mu_plus")
    z, failure = read.accuracy(z_min, "z_min"), read.failure_probability(delta, "delta")

    sine_squared, floor = _sine_squared(instance, r, other), _distance_squared(instance, r, other)
    gap = _gap_squared(instance, r, other, u, v)
    if gap is None:
        return Verdict("Lemma B1", (none_of("crossings too close (there is none)", []),))

    def chance_term() -> arb:
        return pair_separation(instance, z, failure) * sqrt(sine_squared)

    bound_squared = max(floor, round_down(chance_term) ** 2 if sine_squared else floor)
    shown = length_at_least("distance at the crossing", gap, _root(bound_squared))
    return Verdict("Lemma B1", (replace(shown, holds=gap >= bound_squared),))


def lemma_b2(
    instance: Instance | Truth, r: Whole, other: Whole, *, gamma_min: AccuracyLike
) -> Verdict:
    """Check that two hyperplanes are not both close and nearly parallel.

    The angle between them is the acute one (erratum 12).

    Args:
        instance: The instance, or its `Truth`.
        r: The index of a private signal whose hyperplane cuts the simplex.
        other: The index of a second private signal, the paper's r'.
        gamma_min: γ_min, the depth that Assumption 1 asks of each cell.

    Returns:
        A verdict on their distance within the simplex.

    Raises:
        InputError: If an argument is malformed, H_r misses the simplex's interior, or `other` has
            no hyperplane.
    """
    instance = truth_of(instance).unmerged
    r, other = read.signal(instance, r), read.signal(instance, other, "other")
    gamma = accuracy_or_zero(gamma_min, "gamma_min")

    sine_squared = _sine_squared(instance, r, other)
    distance_squared = _distance_squared(instance, r, other)
    # γ(1 + cos α) − √2·sin α = (1 + cos α)(γ − √2·tan(α/2)), positive iff cos α is above this:
    threshold = (2 - gamma**2) / (2 + gamma**2)
    bound = Fraction(0)
    if threshold < 0 or 1 - sine_squared > threshold**2:
        bound = round_down(
            lambda: ball(gamma) * (1 + sqrt(1 - sine_squared)) - sqrt(2 * sine_squared)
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
