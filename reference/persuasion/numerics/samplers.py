"""Exact samplers for counts of any size.

Each law is log-concave, so one rejection sampler serves all of them. Its envelope is proved in
integers, and each acceptance is decided by ball arithmetic against a uniform whose bits are
drawn as they are needed. Nothing is approximated.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt

from flint import arb, fmpq, fmpz

from persuasion.errors import InputError
from persuasion.numerics.randomness import Randomness
from persuasion.numerics.rationals import to_flint
from persuasion.numerics.reals import precision

_GUARD_BITS = 48
_UNIFORM_BITS = 48


@dataclass(frozen=True)
class _Law:
    """P(k) ∝ odds^k · ∏_above (a + k)! / (∏_rising (a + k)! · ∏_falling (a − k)!)."""

    odds: fmpq
    above: tuple[fmpz, ...]
    rising: tuple[fmpz, ...]
    falling: tuple[fmpz, ...]
    mode: fmpz
    variance: fmpz
    """Roughly. It only sets the first width to try."""

    def supports(self, k: fmpz) -> bool:
        return k + min(self.rising) >= 0 and (not self.falling or k <= min(self.falling))

    def step(self, k: fmpz) -> tuple[fmpz, fmpz]:
        """P(k + 1) / P(k), as a numerator and a denominator."""
        top, bottom = self.odds.p, self.odds.q
        for a in self.above:
            top *= a + k + 1
        for a in self.falling:
            top *= a - k
        for a in self.rising:
            bottom *= a + k + 1
        return top, bottom

    def log_weight(self, k: fmpz, log_odds: arb) -> arb:
        """log P(k), up to a constant."""
        total = log_odds * k
        for a in self.above:
            total += arb(a + k + 1).lgamma()
        for a in self.rising:
            total -= arb(a + k + 1).lgamma()
        for a in self.falling:
            total -= arb(a - k + 1).lgamma()
        return total

    def halves_every(self, width: int) -> bool:
        """Whether, from `width` steps out on either side, each `width` steps halve P at least.

        Steps only get steeper, and (1 − x)^width ≤ exp(−width·x) ≤ 1/2 once width·x ≥ 7/10.
        """
        right, left = self.mode + width, self.mode - width - 1
        steps = [self.step(right)] if self.supports(right + 1) else []
        steps += [self.step(left)[::-1]] if self.supports(left) else []
        return all(10 * width * (inner - outer) >= 7 * inner for outer, inner in steps)


def _sample(law: _Law, randomness: Randomness) -> int:
    """Rejection under a staircase: blocks of equal width and heights 1, 1, 1/2, 1/4, …"""
    width = isqrt(int(law.variance)) * 7 // 8 + 1
    while not law.halves_every(width):
        width *= 2
    largest = max((law.mode + width, *law.above, *law.falling))
    bits = largest.bit_length() + _GUARD_BITS
    with precision(bits):
        log_odds = arb(law.odds).log()
        peak = law.log_weight(law.mode, log_odds)
        while True:
            block = 0 if randomness.below(3) == 0 else 1
            while block and randomness.bits(1):
                block += 1
            offset = block * width + randomness.below(width)
            k = law.mode + offset if randomness.bits(1) else law.mode - 1 - offset
            if law.supports(k):
                lift = 1 << max(block - 1, 0)
                chance = (law.log_weight(k, log_odds) - peak).exp() * lift
                if _accept(law, k, lift, chance, bits, randomness):
                    return int(k)


def _accept(law: _Law, k: fmpz, lift: int, chance: arb, bits: int, randomness: Randomness) -> bool:
    """True with probability lift · P(k) / P(mode), which `chance` encloses."""
    draw, scale = randomness.bits(_UNIFORM_BITS), 1 << _UNIFORM_BITS
    threshold = chance * scale
    # A comparison of balls is true only when it is proved, so both of these can be false.
    while not (threshold >= draw + 1 or threshold <= draw):
        draw = draw << _UNIFORM_BITS | randomness.bits(_UNIFORM_BITS)
        scale <<= _UNIFORM_BITS
        bits += _UNIFORM_BITS
        with precision(bits):
            log_odds = arb(law.odds).log()
            gap = law.log_weight(k, log_odds) - law.log_weight(law.mode, log_odds)
            threshold = gap.exp() * (lift * scale)
    return threshold > draw


def _probability(p: Fraction | fmpq) -> fmpq:
    exact = p if isinstance(p, fmpq) else to_flint(p)
    if not 0 <= exact.p <= exact.q:
        raise InputError("a probability must lie in [0, 1]")
    return exact


def binomial(trials: int, p: Fraction | fmpq, randomness: Randomness) -> int:
    """The number of successes in `trials` trials."""
    chance, n = _probability(p), fmpz(trials)
    if trials < 0:
        raise InputError("the number of trials must not be negative")
    if not trials or not chance or chance == 1:
        return trials if chance else 0
    mode = (n + 1) * chance.p // chance.q
    law = _Law(chance / (1 - chance), (), (fmpz(0),), (n,), mode, mode * (n - mode) // n)
    return _sample(law, randomness)


def negative_binomial(successes: int, p: Fraction | fmpq, randomness: Randomness) -> int:
    """The number of failures before the given number of successes."""
    chance, r = _probability(p), fmpz(successes)
    if successes < 0 or not chance:
        raise InputError("the successes must not be negative, and must have a positive chance")
    if not successes or chance == 1:
        return 0
    top, bottom = chance.p, chance.q
    mode = (r - 1) * (bottom - top) // top
    variance = r * (bottom - top) * bottom // (top * top)
    return _sample(_Law(1 - chance, (r - 1,), (fmpz(0),), (), mode, variance), randomness)


def hypergeometric(marked: int, total: int, drawn: int, randomness: Randomness) -> int:
    """The number of marked items among `drawn` items taken from `total` without replacement."""
    if not (0 <= marked <= total and 0 <= drawn <= total):
        raise InputError("the marked and the drawn items must number from 0 to the total")
    mode = (drawn + 1) * (marked + 1) // (total + 2)
    variance = drawn * marked * (total - marked) * (total - drawn) // (total**3 + 1)
    rising, falling = (fmpz(0), fmpz(total - marked - drawn)), (fmpz(marked), fmpz(drawn))
    return _sample(_Law(fmpq(1), (), rising, falling, fmpz(mode), fmpz(variance)), randomness)


def multinomial(
    trials: int, weights: Sequence[Fraction | fmpq], randomness: Randomness
) -> list[int]:
    """How `trials` trials fall among outcomes whose chances are proportional to `weights`."""
    exact = [w if isinstance(w, fmpq) else to_flint(w) for w in weights]
    left = sum(exact, fmpq(0))
    if trials and not left:
        raise InputError("some weight must be positive")
    counts = []
    for weight in exact:
        counts.append(binomial(trials, weight / left, randomness) if trials else 0)
        trials -= counts[-1]
        left -= weight
    return counts
