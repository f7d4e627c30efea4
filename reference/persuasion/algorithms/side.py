"""Side and Bisect, the two routines that Appendix E defines for Algorithm E2."""

from collections.abc import Callable
from fractions import Fraction

from persuasion.algorithms.algorithm_2 import estimate_profile
from persuasion.algorithms.world import ExplorationFailed, World
from persuasion.model import read
from persuasion.model.accuracy import (
    AccuracyLike,
    FailureProbabilityLike,
)
from persuasion.model.domain import (
    Posterior,
    PosteriorLike,
    Profile,
)
from persuasion.numerics.rationals import Number, Whole, count, rational
from persuasion.numerics.vector import Numbers, Vector


class Side:
    """Tells on which side of the hyperplane between u and v a posterior lies, by querying it.

    No posterior is queried twice.

    Args:
        world: The receiver to query, with what the sender knows.
        u: A posterior on one side of the hyperplane.
        v: A posterior on the other side.
        p_min: The least mass of a private signal that must be detected.
        delta: The failure probability δ.
        Q_h: The number of queries among which δ is shared.

    Raises:
        InputError: An argument is malformed or out of range.
        HorizonReached: Round T came before the last query was answered.
    """

    def __init__(
        self,
        world: World,
        u: PosteriorLike,
        v: PosteriorLike,
        p_min: AccuracyLike,
        delta: FailureProbabilityLike,
        Q_h: Whole,
    ) -> None:
        u, v = read.posterior(world.known, u, "u"), read.posterior(world.known, v, "v")
        p_min, delta = read.distance(p_min, "p_min"), read.failure_probability(delta, "delta")
        Q_h = count(Q_h, "Q_h", 1)

        self._world, self._epsilon, self._delta = world, p_min / 48, delta / Q_h
        self._cache: dict[Posterior, Profile] = {}
        self._p_u, self._p_v = self._profile(u), self._profile(v)

    def __call__(self, mu: PosteriorLike) -> int:
        """Compare the profile at μ with those at u and at v.

        Args:
            mu: The posterior to query.

        Returns:
            +1 if it is at least as near to u's, and −1 otherwise.

        Raises:
            InputError: An argument is malformed or out of range.
            HorizonReached: Round T came before the last query was answered.
        """
        p_mu = self._profile(read.posterior(self._world.known, mu, "mu"))
        return 1 if (p_mu - self._p_u).l1() <= (p_mu - self._p_v).l1() else -1

    def _profile(self, mu: Posterior) -> Profile:
        if mu not in self._cache:
            self._cache[mu] = estimate_profile(self._world, mu, self._epsilon, self._delta)
        return self._cache[mu]


def bisect(
    side: Callable[[Vector], int],
    origin: PosteriorLike,
    direction: Numbers,
    low: Number,
    high: Number,
    accuracy: AccuracyLike,
) -> Fraction:
    """Find where Side changes along the line origin + t·direction.

    Args:
        side: Gives +1 or −1 at a point.
        origin: The point at t = 0.
        direction: A vector of unit length, so that t is arc length.
        low: The least t.
        high: The greatest t.
        accuracy: The error allowed in t.

    Returns:
        That t, to within `accuracy`.

    Raises:
        InputError: An argument is malformed or out of range.
        ExplorationFailed: Both ends are on the same side.
    """
    origin, direction = Vector(origin), Vector(direction)
    low, high = rational(low, "low"), rational(high, "high")
    accuracy = read.distance(accuracy, "accuracy")

    at_low = side(origin + low * direction)
    if at_low == side(origin + high * direction):  # erratum 9
        raise ExplorationFailed("both ends of a segment given to Bisect are on the same side")
    while high - low > 2 * accuracy:
        middle = (low + high) / 2
        if side(origin + middle * direction) == at_low:
            low = middle
        else:
            high = middle
    return (low + high) / 2
