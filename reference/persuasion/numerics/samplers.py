"""Exact samplers for counts of any size. Nothing is approximated."""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq

from persuasion.errors import InputError
from persuasion.numerics.log_concave import Law, sample
from persuasion.numerics.randomness import Randomness
from persuasion.numerics.rationals import to_flint


def _probability(p: Fraction | fmpq) -> fmpq:
    exact = p if isinstance(p, fmpq) else to_flint(p)
    if not 0 <= exact.p <= exact.q:
        raise InputError("a probability must lie in [0, 1]")
    return exact


def binomial(trials: int, p: Fraction | fmpq, randomness: Randomness) -> int:
    """The number of successes in `trials` trials."""
    chance = _probability(p)
    if trials < 0:
        raise InputError("the number of trials must not be negative")
    if not trials or not chance or chance.p == chance.q:
        return trials if chance else 0
    return sample(binomial_law(trials, chance), randomness)


def negative_binomial(successes: int, p: Fraction | fmpq, randomness: Randomness) -> int:
    """The number of failures before the given number of successes."""
    chance = _probability(p)
    if successes < 0 or not chance:
        raise InputError("the successes must not be negative, and must have a positive chance")
    if not successes or chance.p == chance.q:
        return 0
    return sample(negative_binomial_law(successes, chance), randomness)


def hypergeometric(marked: int, total: int, drawn: int, randomness: Randomness) -> int:
    """The number of marked items among `drawn` items taken from `total` without replacement."""
    if not (0 <= marked <= total and 0 <= drawn <= total):
        raise InputError("the marked and the drawn items must number from 0 to the total")
    return sample(hypergeometric_law(marked, total, drawn), randomness)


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
        counts.append(binomial(trials, weight / left, randomness) if trials and weight else 0)
        trials -= counts[-1]
        left -= weight
    return counts


def binomial_law(n: int, p: fmpq) -> Law:
    mode = int((n + 1) * p.p // p.q)
    return Law(p / (1 - p), (), (0,), (n,), mode, mode * (n - mode) // n)


def negative_binomial_law(r: int, p: fmpq) -> Law:
    odds = 1 / p - 1
    mode, mean = (int(count * odds.p // odds.q) for count in (r - 1, r))
    return Law(1 - p, (r - 1,), (0,), (), mode, mean * (mean + r) // r)


def hypergeometric_law(marked: int, total: int, drawn: int) -> Law:
    mode = (drawn + 1) * (marked + 1) // (total + 2)
    variance = drawn * marked * (total - marked) * (total - drawn) // (total**3 + 1)
    return Law(fmpq(1), (), (0, total - marked - drawn), (marked, drawn), mode, variance)
