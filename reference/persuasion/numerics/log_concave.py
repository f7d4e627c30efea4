"""Exact rejection sampling from a log-concave law on the integers.

The envelope is proved, and each acceptance is decided by ball arithmetic against a uniform whose
bits are drawn as they are needed. A comparison of balls is true only when it is proved.
"""

from dataclasses import dataclass
from math import isqrt

from flint import arb, fmpq

from persuasion.numerics.randomness import Randomness
from persuasion.numerics.reals import precision

_UNIFORM_BITS = 48
_NEAR_BLOCKS = 32


@dataclass(frozen=True)
class Law:
    """P(k) ∝ odds^k · ∏_above (a + k)! / (∏_rising (a + k)! · ∏_falling (a − k)!)."""

    odds: fmpq
    above: tuple[int, ...]
    rising: tuple[int, ...]
    falling: tuple[int, ...]
    mode: int
    variance: int
    """Roughly. It only sets the first width to try."""

    def supports(self, k: int) -> bool:
        return k + min(self.rising) >= 0 and (not self.falling or k <= min(self.falling))

    def step(self, k: int) -> fmpq:
        """P(k + 1) / P(k). It falls as k rises."""
        ratio = self.odds
        for a in self.above:
            ratio *= a + k + 1
        for a in self.falling:
            ratio *= a - k
        for a in self.rising:
            ratio /= a + k + 1
        return ratio

    def log_ratio(self, k: int) -> arb:
        """log(P(k) / P(mode)), to the working precision."""
        total, mode = arb(self.odds).log() * (k - self.mode), self.mode
        for a in self.above:
            total += arb(a + k + 1).lgamma() - arb(a + mode + 1).lgamma()
        for a in self.rising:
            total -= arb(a + k + 1).lgamma() - arb(a + mode + 1).lgamma()
        for a in self.falling:
            total -= arb(a - k + 1).lgamma() - arb(a - mode + 1).lgamma()
        return total

    def curvature(self, reach: int) -> arb:
        """A ball that holds log(step(k) / step(k + 1)) for every k within `reach` of the mode.

        Each factorial gives a term log(1 + 1/y), which lies between 1/(y + 1) and 1/y. The ball
        is tight for large counts, and infinite when the reach nears an end of the support.
        """
        window = arb(0, reach + 3)
        terms = [1 / (window + (a + self.mode)) for a in self.rising]
        terms += [1 / (window + (a - self.mode)) for a in self.falling]
        terms += [-1 / (window + (a + self.mode)) for a in self.above]
        return sum(terms[1:], terms[0])

    def halves_every(self, width: int) -> bool:
        """Whether, from `width` steps out on either side, each `width` steps halve P at least.

        (1 − x)^width ≤ exp(−width·x) ≤ 1/2 once width·x ≥ 7/10.
        """
        right, left = self.mode + width, self.mode - width - 1
        steps = [self.step(right)] if self.supports(right + 1) else []
        steps += [1 / self.step(left)] if self.supports(left) else []
        return all(10 * width * (1 - step) >= 7 for step in steps)


def near_log_ratio(curvature: arb, distance: int) -> arb:
    """A ball that holds `log_ratio` at a distance from the mode, given the curvature that far.

    The first step from the mode loses between 0 and one curvature, and each step one more.
    """
    return curvature * arb(distance, 1) * distance / -2


def sample(law: Law, randomness: Randomness) -> int:
    """Rejection under a staircase: blocks of equal width and heights 1, 1, 1/2, 1/4, …"""
    width = isqrt(law.variance) * 7 // 8 + 1
    with precision(128):
        curvature = law.curvature(_NEAR_BLOCKS * width)
        while not (curvature * (10 * width * width) >= 7 or law.halves_every(width)):
            width *= 2
            curvature = law.curvature(_NEAR_BLOCKS * width)
        while True:
            choice, place = divmod(randomness.below(6 * width), width)
            left, block = choice % 2, min(choice // 2, 1)
            while block and randomness.bits(1):
                block += 1
            distance = block * width + place + left
            k = law.mode - distance if left else law.mode + distance
            if law.supports(k):
                rough = near_log_ratio(curvature, distance) if block < _NEAR_BLOCKS else arb.nan()
                if _accept(law, k, 1 << max(block - 1, 0), rough, randomness):
                    return k


def _accept(law: Law, k: int, lift: int, rough: arb, randomness: Randomness) -> bool:
    """True with probability lift·P(k)/P(mode). `rough` encloses the logarithm of that ratio."""
    draw, places = randomness.bits(_UNIFORM_BITS), _UNIFORM_BITS
    threshold = rough.exp() * (lift << places)
    while not threshold <= draw:
        if threshold >= draw + 1:
            return True
        draw = draw << _UNIFORM_BITS | randomness.bits(_UNIFORM_BITS)
        places += _UNIFORM_BITS
        with precision(max(k, law.mode, *law.above, *law.falling).bit_length() + places):
            threshold = law.log_ratio(k).exp() * (lift << places)
    return False
