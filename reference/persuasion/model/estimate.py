"""The sender's estimate of the private scheme, and the program that it solves with it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from persuasion.model.domain import (
    Action,
    CheckedScheme,
    Likelihood,
    LikelihoodLike,
    Normal,
    NormalLike,
    Pattern,
    Payoff,
)
from persuasion.model.instance import Game
from persuasion.numerics.vector import Vector


@dataclass(frozen=True, init=False)
class LearnedSignal:
    """A member of φ̂^R: the estimated normal n̂ and likelihood p̂ of one private signal."""

    normal: Normal
    likelihood: Likelihood

    def __init__(self, normal: NormalLike, likelihood: LikelihoodLike) -> None:
        vars(self).update(normal=Normal(normal), likelihood=Likelihood(likelihood))


@dataclass(frozen=True)
class SignalingProblem:
    """The data of Compute-Signaling's program."""

    game: Game
    """The prior and the two utilities."""
    signals: tuple[LearnedSignal, ...]
    """The learned signals."""
    r0: Likelihood
    """The estimated likelihood of the signals that always lead to a0."""
    r1: Likelihood
    """The same for a1."""
    margin: Fraction
    """How far each signal of S must stay from each estimated hyperplane."""
    cap: Fraction
    """The largest probability of s^b."""

    @cached_property
    def gains(self) -> tuple[Vector, ...]:
        """For each learned signal, what the sender gains in each state if it leads to a1."""
        u = self.game.u
        return tuple(signal.likelihood * (u[1] - u[0]) for signal in self.signals)

    def payoff(self, actions: Pattern) -> Payoff:
        """The sender's estimated utility in each state, if the receiver follows a pattern.

        It counts r^0 and r^1, and is not renormalised (erratum 11).
        """
        u = self.game.u
        pairs = zip(self.signals, actions, strict=True)
        fixed = self.r0 * u[Action.A0] + self.r1 * u[Action.A1]
        return Payoff(sum((signal.likelihood * u[action] for signal, action in pairs), fixed))


@dataclass(frozen=True)
class Signaling:
    """What Compute-Signaling returns."""

    scheme: CheckedScheme
    """φ̂, on the n signals of S and then the spare signal s^b."""
    objective: Fraction
    """The program's optimum. It is not the scheme's value, and can exceed V* (erratum 3)."""
