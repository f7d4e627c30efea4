"""All that the learner can see and do. No type here can hold the private scheme."""

from dataclasses import dataclass
from typing import Protocol, TypeAlias

from persuasion._io.inputs.fields import positive, proportion
from persuasion.errors import PersuasionError
from persuasion.model.domain import (
    Accuracy,
    AccuracyLike,
    Action,
    CheckedScheme,
    FailureProbability,
    FailureProbabilityLike,
    Posterior,
    PosteriorLike,
    Scheme,
    SchemeRow,
)
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.rationals import Whole, count
from persuasion.numerics.text import approximate, decimals
from persuasion.numerics.vector import Numbers, Vector

Counts: TypeAlias = tuple[tuple[int, int], ...]
"""N_μ(a|θ), as `[state][action]`: the rounds in which s1 was sent."""


class HorizonReached(PersuasionError):
    """Round T came before exploration ended (erratum 1)."""


class ExplorationFailed(PersuasionError):
    """The answers contradict the paper's good event, so the learner cannot go on (erratum 16)."""


@dataclass(frozen=True, init=False)
class Query:
    """One call of Estimate-Profile: its arguments, and the scheme and quota made from them."""

    posterior: Posterior
    """The μ that the signal s1 induces."""
    epsilon: Accuracy
    delta: FailureProbability
    samples: int
    """N: how often s1 must be sent in each state."""
    s1: Vector
    """φ(s1|θ), for each state."""
    s2: Vector
    """φ(s2|θ), which is the rest."""

    def __init__(
        self,
        posterior: PosteriorLike,
        epsilon: AccuracyLike,
        delta: FailureProbabilityLike,
        samples: Whole,
        s1: Numbers,
        s2: Numbers,
    ) -> None:
        vars(self).update(
            posterior=Posterior(posterior),
            epsilon=positive(epsilon, "epsilon"),
            delta=proportion(delta, "delta"),
            samples=count(samples, "samples"),
            s1=Vector(s1),
            s2=Vector(s2),
        )

    def __str__(self) -> str:
        """The posterior and the quota, in rounded decimals. `repr` has every number exactly."""
        return f"belief {decimals(self.posterior)}, {approximate(self.samples, 3)} samples a state"

    @property
    def scheme(self) -> CheckedScheme:
        """The scheme to play, as `[state][signal]`, with s1 first."""
        return tuple(map(SchemeRow, zip(self.s1, self.s2, strict=True)))


@dataclass(frozen=True)
class Round:
    """What the sender sees in one round: the state, its own signal (0 is s1), and the action."""

    state: int
    signal: int
    action: Action


class World(Protocol):
    """The receiver and the round counter t. Implement this to learn against your own receiver."""

    @property
    def known(self) -> Knowledge:
        """What the sender knows."""
        ...

    @property
    def horizon(self) -> int:
        """T, the number of rounds."""
        ...

    def observe(self, query: Query) -> Counts:
        """Play `query.scheme` until s1 is sent `query.samples` times in each state, or to round T.

        `observe_rounds` does this for a receiver that plays one round at a time.
        """
        ...

    def commit(self, scheme: Scheme) -> None:
        """Play the scheme in every round that is left."""
        ...
