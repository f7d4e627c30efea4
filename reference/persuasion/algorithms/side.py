"""Side and Bisect, the two routines that Appendix E defines for Algorithm E2."""

from collections.abc import Callable
from fractions import Fraction

from persuasion.algorithms.algorithm_2 import estimate_profile
from persuasion.algorithms.world import ExplorationFailed, World
from persuasion.model import read
from persuasion.model.arguments import Point, Positive, Size, checked
from persuasion.model.domain import FailureProbability, Posterior, PosteriorLike, Profile
from persuasion.numerics.vector import Vector


class Side:
    """Tells on which side of the hyperplane between u and v a posterior lies, by querying it.

    Q_h queries share δ. No posterior is queried twice.
    """

    @checked
    def __init__(
        self,
        world: World,
        u: Posterior,
        v: Posterior,
        p_min: Positive,
        delta: FailureProbability,
        Q_h: Size,
    ) -> None:
        self._world, self._epsilon, self._delta = world, p_min / 48, delta / Q_h
        self._cache: dict[Posterior, Profile] = {}
        self._p_u, self._p_v = self._profile(u), self._profile(v)

    def __call__(self, mu: PosteriorLike) -> int:
        """+1 if the profile at μ is at least as near to u's as to v's, and −1 otherwise."""
        p_mu = self._profile(read.posterior(self._world.known, mu, "mu"))
        return 1 if (p_mu - self._p_u).l1() <= (p_mu - self._p_v).l1() else -1

    def _profile(self, mu: Posterior) -> Profile:
        if mu not in self._cache:
            self._cache[mu] = estimate_profile(self._world, mu, self._epsilon, self._delta)
        return self._cache[mu]


@checked
def bisect(
    side: Callable[[Vector], int],
    origin: Point,
    direction: Vector,
    low: Fraction,
    high: Fraction,
    accuracy: Positive,
) -> Fraction:
    """The t, from low to high, at which Side changes along origin + t·direction.

    The direction has unit length, so t and its `accuracy` are distances.
    """
    at_low = side(origin + low * direction)
    if at_low == side(origin + high * direction):  # erratum 16
        raise ExplorationFailed("both ends of a segment given to Bisect are on the same side")
    while high - low > 2 * accuracy:
        middle = (low + high) / 2
        if side(origin + middle * direction) == at_low:
            low = middle
        else:
            high = middle
    return (low + high) / 2
