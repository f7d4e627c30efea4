"""The hyperplanes H_r, and what can be said of them without solving a program."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from math import comb, gcd, lcm

from persuasion import limits
from persuasion.errors import InputError
from persuasion.model import read
from persuasion.model.accuracy import AccuracyLike
from persuasion.model.domain import Likelihood, Normal
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Whole, integer, rational
from persuasion.numerics.reals import unit
from persuasion.numerics.vector import Vector, vector_sum

_SAMPLE = 4


def normal(instance: Instance, r: Whole, places: Whole = 40) -> Normal:
    """The unit normal n_r of the hyperplane on which the receiver is indifferent after signal r.

    It is usually irrational. To decide a sign exactly, use `instance.directions[r]`.

    Args:
        instance: The game and the private scheme.
        r: The index of a private signal.
        places: How many decimals to keep.

    Returns:
        The normal, which points to a0's side.

    Raises:
        InputError: If the signal has no hyperplane, because its normal would be zero.
        AssumptionError: If there are more than two actions.
    """
    r, places = read.signal(instance, r), integer(places, "places", 0, limits.SCHEME_DIGITS)
    if instance.directions[r].is_zero():
        raise InputError(f"private signal {r} has no hyperplane: its normal would be zero")
    return Normal(unit(instance.directions[r], 10**places))


def mass(instance: Instance, r: Whole) -> Fraction:
    """The mass m(r) of a private signal, which is small if the signal is hard to detect.

    Args:
        instance: The game and the private scheme.
        r: The index of a private signal.

    Returns:
        Σ_θ φ^R(r|θ), between 0 and the number of states.

    Raises:
        InputError: If there is no signal `r`.
    """
    return instance.likelihoods[read.signal(instance, r)].total()


def is_balanced(instance: Instance, r: Whole, z: AccuracyLike) -> bool:
    """Whether a private signal is z-balanced (Definition 1).

    Args:
        instance: The game and the private scheme.
        r: The index of a private signal.
        z: The least share of its mass that it must put on Θ_0, and also off it.

    Returns:
        True if the share on Θ_0 is between z and 1 − z, both included. False for a null signal.

    Raises:
        AssumptionError: If there are more than two actions.
    """
    r, least = read.signal(instance, r), rational(z, "z")
    total = mass(instance, r)
    on_theta_0 = sum(instance.likelihoods[r][theta] for theta in instance.theta_0)
    return total > 0 and least <= on_theta_0 / total <= 1 - least


def crossing_share(instance: Instance, r: int, u: Vector, v: Vector) -> Fraction | None:
    """How far from u to v, from 0 to 1, the segment crosses H_r; None if it does not."""
    start, end = instance.directions[r].dot(u), instance.directions[r].dot(v)
    return start / (start - end) if start != end and start * end <= 0 else None


def distinct_signals(instance: Instance) -> Instance:
    """The same problem with null private signals dropped and proportional ones merged.

    That changes no value, and makes Assumption 3 hold (erratum 13).

    Args:
        instance: The game and the private scheme.

    Returns:
        An instance in which each merged signal has the place and name of its first member; or
        the one given, if there is nothing to do.
    """
    groups: dict[int, list[int]] = {}
    for r, first in first_alike(instance):
        groups.setdefault(first, []).append(r)
    if len(groups) == instance.m:
        return instance
    merged = [vector_sum((instance.likelihoods[r] for r in g), instance.n) for g in groups.values()]
    return instance.with_signals(
        map(Likelihood, merged), [instance.private_signals[r] for r in groups]
    )


def first_alike(instance: Instance) -> Iterator[tuple[int, int]]:
    """Each private signal that is not null, with the first one that is proportional to it.

    It is lazy, so that a caller who counts distinct signals can stop at a limit.
    """
    firsts: dict[tuple[int, ...], list[int]] = {}
    rows = instance.private_scheme
    for r in range(instance.m):
        # Proportional signals agree on their first few non-zero entries, and others seldom do.
        states = list(islice((theta for theta, row in enumerate(rows) if row[r]), _SAMPLE))
        if not states:
            continue
        candidates = firsts.setdefault((*states, *_coprime([rows[i][r] for i in states])), [])
        for first in candidates:
            factor = rows[states[0]][r] / rows[states[0]][first]
            if all(row[r] == factor * row[first] for row in rows):
                yield r, first
                break
        else:
            candidates.append(r)
            yield r, r


def _coprime(values: list[Fraction]) -> list[int]:
    """The smallest whole numbers in the same proportion."""
    denominator = lcm(*[x.denominator for x in values])
    numerators = [x.numerator * (denominator // x.denominator) for x in values]
    divisor = gcd(*numerators)
    return [x // divisor for x in numerators]


def hyperplanes(m: int, k: int) -> int:
    """How many there are with k actions: one for each private signal and pair of actions."""
    return m * comb(k, 2)


def most_cells(n: int, m: int, k: int = 2) -> int:
    """The most cells into which m private signals can cut a simplex with n corners."""
    if n == 2:  # Each action is best on one interval.
        return m * (k - 1) + 1
    patterns: int = k**m
    cells = 0
    for i in range(min(n - 1, hyperplanes(m, k)) + 1):
        cells += comb(hyperplanes(m, k), i)
        if cells >= patterns:
            return patterns
    return cells
