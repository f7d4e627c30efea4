"""Schemes, and the posteriors that they induce."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from persuasion.errors import InputError
from persuasion.model import fields
from persuasion.model.domain import Posterior, Scheme
from persuasion.model.fields import Rows
from persuasion.model.instance import Game
from persuasion.numerics.vector import Vector, vector_sum


@dataclass(frozen=True)
class Induced:
    """(π_s, μ_s): the probability of one of the sender's signals, and its posterior."""

    probability: Fraction
    posterior: Posterior


def to_joints(game: Game, scheme: Rows) -> tuple[Vector, ...]:
    """μ0(θ)·φ(s|θ), for each signal s. The scheme is validated here."""
    rows = fields.scheme(scheme, "scheme", game.n)
    return tuple(game.mu_0 * Vector(column) for column in zip(*rows, strict=True))


def from_joints(game: Game, joints: Sequence[Vector]) -> Scheme:
    """The scheme with these joint probabilities, which must add up to the prior."""
    if vector_sum(joints, game.n) != game.mu_0 or any(joint.min() < 0 for joint in joints):
        raise InputError("the posteriors are not Bayes-plausible: they must average to the prior")
    return tuple(zip(*(joint / game.mu_0 for joint in joints), strict=True))


def to_posteriors(game: Game, scheme: Rows) -> tuple[Induced, ...]:
    """{π_s, μ_s}, over the signals that are ever sent."""
    sent = (joint for joint in to_joints(game, scheme) if not joint.is_zero())
    return tuple(Induced(joint.total(), Posterior(joint.normalised())) for joint in sent)


def from_posteriors(game: Game, split: Iterable[Induced]) -> Scheme:
    """The scheme that induces a Bayes-plausible split of the prior."""
    return from_joints(game, [Posterior(s.posterior) * s.probability for s in split])


def no_information(game: Game) -> Scheme:
    """The scheme with one signal."""
    return ((Fraction(1),),) * game.n
