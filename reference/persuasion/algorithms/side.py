"""Side and Bisect, the two routines that Appendix E defines for Algorithm E2."""

from collections.abc import Callable
from fractions import Fraction

from persuasion.algorithms.algorithm_2 import estimate_profile
from persuasion.algorithms.world import ExplorationFailed, World
from persuasion.model.domain import Profile
from persuasion.model.fields import positive
from persuasion.numerics.vector import Numbers, Vector


class Side:
    """+1 where the profile looks like u's, and −1 where it looks like v's. Calls are cached."""

    def __init__(
        self, world: World, u: Numbers, v: Numbers, p_min: Fraction, delta: Fraction, Q_h: int
    ) -> None:
        self._world, self._epsilon, self._delta = world, p_min / 48, delta / Q_h
        self._cache: dict[Vector, Profile] = {}
        self._p_u, self._p_v = self._profile(Vector(u)), self._profile(Vector(v))

    def __call__(self, mu: Numbers) -> int:
        p_mu = self._profile(Vector(mu))
        return 1 if (p_mu - self._p_u).l1() <= (p_mu - self._p_v).l1() else -1

    def _profile(self, mu: Vector) -> Profile:
        if mu not in self._cache:
            self._cache[mu] = estimate_profile(self._world, mu, self._epsilon, self._delta)
        return self._cache[mu]


def bisect(
    side: Callable[[Vector], int],
    origin: Vector,
    direction: Vector,
    low: Fraction,
    high: Fraction,
    accuracy: Fraction,
) -> Fraction:
    """The t in [low, high] where Side changes along origin + t·direction, to within `accuracy`.

    The direction has unit length, so t is arc length (erratum 9).
    """
    accuracy = positive(accuracy, "accuracy")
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
