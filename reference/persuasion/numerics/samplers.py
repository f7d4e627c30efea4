"""Exact samplers for counts of any size. Nothing is approximated."""

from collections.abc import Sequence

from flint import fmpq

from persuasion.errors import InputError
from persuasion.numerics.labels import Axis
from persuasion.numerics.log_concave import Law, sample
from persuasion.numerics.randomness import Randomness
from persuasion.numerics.rationals import Number, Whole, count, rational, to_flint
from persuasion.numerics.unpacking import unpack_vector
from persuasion.numerics.vector import ZERO, Numbers


def _exact(x: object, field: str) -> fmpq:
    return x if isinstance(x, fmpq) else to_flint(rational(x, field))


def _probability(p: Number | fmpq) -> fmpq:
    exact = _exact(p, "p")
    if not 0 <= exact.p <= exact.q:
        raise InputError("a probability must lie in [0, 1]")
    return exact


def binomial(trials: Whole, p: Number | fmpq, randomness: Randomness) -> int:
    """An exact draw of the successes in any number of trials, each of chance p."""
    return _binomial(count(trials, "trials"), _probability(p), randomness)


def _binomial(trials: int, chance: fmpq, randomness: Randomness) -> int:
    if not trials or not chance or chance.p == chance.q:
        return trials if chance else 0
    return sample(binomial_law(trials, chance), randomness)


def negative_binomial(successes: Whole, p: Number | fmpq, randomness: Randomness) -> int:
    """An exact draw of the failures before the last of so many successes, each of chance p."""
    successes, chance = count(successes, "successes"), _probability(p)
    if not chance:
        raise InputError("a success must have a positive chance")
    if not successes or chance.p == chance.q:
        return 0
    return sample(negative_binomial_law(successes, chance), randomness)


def hypergeometric(marked: Whole, total: Whole, drawn: Whole, randomness: Randomness) -> int:
    """An exact draw of the marked items among those drawn, without replacement, from the total."""
    marked, total, drawn = count(marked, "marked"), count(total, "total"), count(drawn, "drawn")
    if max(marked, drawn) > total:
        raise InputError("the marked and the drawn items must number from 0 to the total")
    return sample(hypergeometric_law(marked, total, drawn), randomness)


def multinomial(
    trials: Whole, weights: Numbers | Sequence[fmpq], randomness: Randomness
) -> list[int]:
    """An exact draw of how many trials fall on each outcome, with chances in these proportions."""
    trials = count(trials, "trials")
    given: Sequence[object] = weights if isinstance(weights, list) else ()  # A list has no labels.
    given = given or unpack_vector(weights, "weights").along(Axis("outcome")).values
    exact = [w if isinstance(w, fmpq) else _exact(w, "weights") for w in given]
    if min(exact, default=ZERO) < ZERO:
        raise InputError("weights: none may be negative")
    left = sum(exact, ZERO)
    if trials and not left:
        raise InputError("some weight must be positive")
    counts = []
    for weight in exact:
        counts.append(_binomial(trials, weight / left, randomness) if trials and weight else 0)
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
