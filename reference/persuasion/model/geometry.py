"""The hyperplanes H_r, and what can be said of them without solving a program."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from math import comb, gcd, lcm
from typing import Annotated, TypeAlias

from persuasion import limits
from persuasion.errors import InputError
from persuasion.model.arguments import AnyAccuracy, Plain, PrivateSignal, checked
from persuasion.model.domain import Likelihood, Normal
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import integer
from persuasion.numerics.reals import unit
from persuasion.numerics.vector import Vector, vector_sum

_SAMPLE = 4
Places: TypeAlias = Annotated[
    int, Plain("Whole", partial(integer, least=0, most=limits.SCHEME_DIGITS))
]


@checked
def normal(instance: Instance, r: PrivateSignal, places: Places = 40) -> Normal:
    """The unit normal n_r of the hyperplane on which the receiver is indifferent after signal r.

    It points to a0's side. It is usually irrational, and is cut off at `places` decimals: to
    decide a sign exactly, use `instance.directions[r]`.
    """
    if instance.directions[r].is_zero():
        raise InputError(f"private signal {r} has no hyperplane: its normal would be zero")
    return Normal(unit(instance.directions[r], 10**places))


@checked
def mass(instance: Instance, r: PrivateSignal) -> Fraction:
    """The mass m(r) = Σ_θ φ^R(r|θ), which is small if the signal is hard to detect."""
    return instance.likelihoods[r].total()


@checked
def is_balanced(instance: Instance, r: PrivateSignal, z: AnyAccuracy) -> bool:
    """Definition 1: whether the share of its mass that signal r puts on Θ_0 is from z to 1 − z."""
    total = mass(instance, r)
    on_theta_0 = sum(instance.likelihoods[r][theta] for theta in instance.theta_0)
    return total > 0 and z <= on_theta_0 / total <= 1 - z


def crossing_share(instance: Instance, r: int, u: Vector, v: Vector) -> Fraction | None:
    """How far from u to v, from 0 to 1, the segment crosses H_r; None if it does not."""
    start, end = instance.directions[r].dot(u), instance.directions[r].dot(v)
    return start / (start - end) if start != end and start * end <= 0 else None


@checked
def distinct_signals(instance: Instance) -> Instance:
    """The same problem with null private signals dropped and proportional ones merged.

    That changes no value, and makes Assumption 3 hold (erratum 13). A merged signal has the place
    and the name of its first member.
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
