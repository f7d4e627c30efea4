"""Schemes, and the posteriors that they induce."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq

from persuasion.errors import InputError
from persuasion.model import read
from persuasion.model.arguments import checked
from persuasion.model.domain import CheckedScheme, Posterior, Scheme, SchemeRow
from persuasion.model.instance import Game
from persuasion.numerics.rationals import rational, to_flint, to_fraction
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import ZERO, Vector

SparseJoint: TypeAlias = Mapping[int, fmpq]
"""π_s·μ_s(θ), for the states θ in which it is not 0. On a fine grid, those are few."""


@dataclass(frozen=True)
class Induced:
    """What one of the sender's signals does: it has the chance π_s, and leads to the belief μ_s."""

    probability: Fraction
    posterior: Posterior


def nearest_scheme(table: Sequence[Sequence[Fraction]], tolerance: Fraction) -> CheckedScheme:
    """A table within `tolerance` of being a scheme, as floats leave one, clipped and rescaled."""
    rows = []
    for theta, row in enumerate(map(Vector.from_fractions, table)):
        if len(row) != len(table[0]):
            raise InputError(f"scheme[{theta}]: has not as many entries as scheme[0]")
        if abs(excess := row.total() - 1) > tolerance:
            miss = approximate(excess)
            raise InputError(f"scheme[{theta}]: does not sum to 1; it is off by {miss}")
        if (least := row.min()) + tolerance < 0:
            raise InputError(f"scheme[{theta}]: has the negative entry {approximate(least)}")
        rows.append(SchemeRow(tuple((row + abs(row) if least < 0 else row).normalised())))
    return tuple(rows)


def to_joints(game: Game, scheme: Scheme) -> tuple[Vector, ...]:
    """μ0(θ)·φ(s|θ), for each signal s."""
    return tuple(game.mu_0 * Vector.from_fractions(column) for column in zip(*scheme, strict=True))


def from_joints(game: Game, joints: Sequence[Vector]) -> CheckedScheme:
    """The scheme with these joint probabilities, which must add up to the prior."""
    return from_sparse_joints(game, [sparse_joint(joint) for joint in joints])


def sparse_joint(joint: Vector) -> SparseJoint:
    return {theta: x for theta, x in enumerate(joint.raw) if x}


def to_sparse_joints(game: Game, scheme: Scheme) -> list[SparseJoint]:
    """`to_joints`, without the zeros."""
    prior = game.mu_0.raw
    return [
        {theta: prior[theta] * to_flint(x) for theta, x in enumerate(column) if x and prior[theta]}
        for column in zip(*scheme, strict=True)
    ]


def from_sparse_joints(game: Game, joints: Sequence[SparseJoint]) -> CheckedScheme:
    """`from_joints`. A state that never occurs gets the first signal that is ever sent."""
    not_plausible = "the posteriors are not Bayes-plausible: they must average to the prior"
    shares: list[dict[int, fmpq]] = [{} for _ in game.prior]
    for s, joint in enumerate(joints):
        for theta, x in joint.items():
            shares[theta][s] = x
    first = next((s for s, joint in enumerate(joints) if joint), 0)
    never, always = Fraction(0), Fraction(1)
    rows = []
    for mass, parts in zip(game.mu_0.raw, shares, strict=True):
        if sum(parts.values(), ZERO) != mass or any(x.p < 0 for x in parts.values()):
            raise InputError(not_plausible)
        chances = {s: always if x == mass else to_fraction(x / mass) for s, x in parts.items()}
        chances = chances or {first: always}
        rows.append(SchemeRow(tuple(chances.get(s, never) for s in range(len(joints)))))
    return tuple(rows)


@checked
def to_posteriors(game: Game, scheme: CheckedScheme) -> tuple[Induced, ...]:
    """The split {π_s, μ_s} of the prior that a scheme induces, less any signal never sent."""
    sent = (joint for joint in to_joints(game, scheme) if not joint.is_zero())
    return tuple(Induced(joint.total(), Posterior(joint.normalised())) for joint in sent)


@checked
def from_posteriors(game: Game, split: Iterable[Induced]) -> CheckedScheme:
    """The scheme φ(s|θ) = π_s·μ_s(θ)/μ0(θ) that induces a Bayes-plausible split of the prior.

    A state that never occurs gets the first signal that is sent.
    """
    joints = [
        read.posterior(game, s.posterior, "posterior") * rational(s.probability, "probability")
        for s in split
    ]
    return from_joints(game, joints)


@checked
def no_information(game: Game) -> CheckedScheme:
    """The scheme that tells the receiver nothing: one signal, sent in every state."""
    return (SchemeRow((Fraction(1),)),) * game.n


def with_spare(game: Game, joints: Sequence[SparseJoint], spare: SparseJoint) -> CheckedScheme:
    """A scheme in the form of Algorithm F1: n signals, of which some may be unused, and s^b."""
    unused: list[SparseJoint] = [{}] * (game.n - len(joints))
    return from_sparse_joints(game, [*joints, *unused, spare])
