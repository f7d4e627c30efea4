"""Exact ties that floats can see, and beliefs that just miss a tie."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import product

from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import Dice, game, utility
from persuasion.model.domain import Posterior
from persuasion.model.instance import Instance
from persuasion.model.schemes import no_information, to_joints
from persuasion.numerics.vector import Vector


def is_short(vectors: Iterable[Iterable[Fraction]]) -> bool:
    """Whether each number is a short binary fraction: a multiple of 1/1024, at most 1024 in size.

    Sums of products of four of these are exact in float64.
    """
    return all(1024 % x.denominator == 0 and abs(x) <= 1024 for vector in vectors for x in vector)


def beliefs(case: Case) -> list[tuple[Vector, bool]]:
    """Each of the sender's beliefs, unnormalised, and whether the request spells it in short."""
    if case.posterior is not None:
        return [(case.posterior, is_short([case.posterior]))]
    scheme, prior = case.scheme or (), case.instance.prior
    columns = zip(to_joints(case.instance, scheme), zip(*scheme, strict=True), strict=True)
    return [(joint, is_short([prior, column])) for joint, column in columns]


def is_fair_to_floats(case: Case) -> bool:
    """Whether a program that normalises its beliefs sees each tie that the judge insists on.

    Dividing short binary fractions can round, so such a program may miss a tie that is exact for
    one that does not divide. The kit does not plan cases in which that happens.
    """
    instance = case.instance
    for (belief, short), likelihood in product(beliefs(case), instance.likelihoods):
        joint = belief * likelihood
        if short and is_short([likelihood]) and not joint.is_zero():
            worth = sorted(joint.dot(row) for row in instance.receiver_payoffs)
            if worth[-1] == worth[-2] and not is_short([belief.normalised(), joint.normalised()]):
                return False
    return True


def exact_tie(op: Op, dice: Dice, n: int, m: int) -> Case:
    """One private signal leaves the receiver indifferent, and every number on the way is short."""
    mu, prior = _halves(dice, n), _halves(dice, n)
    weights = [1] * n  # The receiver's belief after the signal, in sixteenths.
    for _ in range(16 - n):
        weights[dice.between(1, n - 1)] += 1
    d = [dice.between(-4, 4) for _ in range(n - 1)]
    d.insert(0, -sum(w * x for w, x in zip(weights[1:], d, strict=True)))  # So weights·d = 0.
    ratios = Vector(weights) / mu
    tied = ratios / (2 << int(ratios.max()).bit_length())
    others = [Vector(dice.between(0, 32 // m) for _ in range(n)) / 64 for _ in range(m - 2)]
    rest = Vector.ones(n) - sum(others, tied)
    private = list(zip(*dice.shuffled([tied, rest, *others]), strict=True))
    gain = [Fraction(dice.between(-2, 2), 2) for _ in range(n)]
    instance = game(d, private, gain, list(prior))
    if op is Op.PROFILE:
        return Case(op, instance, posterior=Posterior(mu))
    return _inducing(instance, mu, first=dice.pick([True, False]))


def near_tie(op: Op, dice: Dice, instance: Instance, gap: Fraction) -> Case:
    """A belief that misses one hyperplane by `gap`, on either side."""
    a = dice.pick(instance.directions)
    up, down = (
        Vector(dice.between(1, 6) if sign * x > 0 else 0 for x in a).normalised()
        for sign in (1, -1)
    )
    share = (gap * dice.pick([1, -1]) - a.dot(down)) / a.dot(up - down)
    share = min(max(share, Fraction(0)), Fraction(1))
    mu = up * share + down * (1 - share)
    if op is Op.PROFILE:
        return Case(op, instance, posterior=Posterior(mu))
    return _inducing(instance, mu, first=dice.pick([True, False]))


def _inducing(instance: Instance, mu: Vector, first: bool) -> Case:
    """A scheme of two signals, of which the first or the second induces μ as often as it can."""
    ratio = mu / instance.mu_0
    sent = ratio / ratio.max()
    scheme = tuple((x, 1 - x) if first else (1 - x, x) for x in sent)
    return Case(Op.EVALUATE, instance, scheme)


def _halves(dice: Dice, n: int) -> Vector:
    """A distribution whose entries are all powers of 1/2."""
    parts = [Fraction(1)]
    while len(parts) < n:
        largest = parts.pop(parts.index(max(parts)))
        parts += [largest / 2] * 2
    return Vector(dice.shuffled(parts))


def tie_among_actions(op: Op, dice: Dice, n: int, actions: int) -> Case:
    """At the prior, some of the actions are exactly as good for the receiver, in short numbers."""
    prior = _halves(dice, n)

    def worth(mean: int) -> list[Fraction]:
        row = Vector(dice.between(-2, 2) for _ in range(n))
        return [*row[:-1], row[-1] + (mean - row.dot(prior)) / prior[-1]]

    instance = Instance(
        prior=prior,
        sender_utility=utility(worth(dice.between(0, 2)) for _ in range(actions)),
        receiver_utility=utility(worth(dice.pick([0, 1, 1])) for _ in range(actions)),
    )
    if op is Op.PROFILE:
        return Case(op, instance, posterior=instance.mu_0)
    return Case(op, instance, no_information(instance) if op is Op.EVALUATE else None)
