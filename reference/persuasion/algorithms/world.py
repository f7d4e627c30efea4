"""All that the learner can see and do. No type here can hold the private scheme."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol, TypeAlias

from persuasion.errors import PersuasionError
from persuasion.model.domain import Action, Posterior, Scheme
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.vector import Vector

Counts: TypeAlias = tuple[tuple[int, int], ...]
"""N_μ(a|θ), as `[state][action]`: the rounds in which s1 was sent."""


class HorizonReached(PersuasionError):
    """Round T came before exploration ended (erratum 1)."""


class ExplorationFailed(PersuasionError):
    """The answers contradict the paper's good event, so the learner cannot go on (erratum 9)."""


@dataclass(frozen=True)
class Query:
    """One call of Estimate-Profile: its arguments, and the scheme and quota made from them."""

    posterior: Posterior
    epsilon: Fraction
    delta: Fraction
    samples: int
    """N."""
    s1: Vector
    """φ(s1|θ)."""
    s2: Vector
    """φ(s2|θ)."""

    @property
    def scheme(self) -> Scheme:
        return tuple(zip(self.s1, self.s2, strict=True))


@dataclass(frozen=True)
class Round:
    """What the sender sees in one round. Signal 0 is s1."""

    state: int
    signal: int
    action: Action


class World(Protocol):
    """The receiver and the round counter t. Implement this to learn against your own receiver."""

    @property
    def known(self) -> Knowledge: ...

    @property
    def horizon(self) -> int: ...

    def observe(self, query: Query) -> Counts:
        """Play `query.scheme` until s1 is sent `query.samples` times in each state, or to round T.

        `observe_rounds` does this for a receiver that plays one round at a time.
        """
        ...

    def commit(self, scheme: Scheme) -> None:
        """Play the scheme in every round that is left."""
        ...
