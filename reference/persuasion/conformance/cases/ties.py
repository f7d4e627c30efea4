"""Exact ties that floats can see, and beliefs that just miss a tie."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import product

from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import Dice, rows, utility
from persuasion.model import Instance, Posterior
from persuasion.model.schemes import to_joints
from persuasion.numerics import Vector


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


def is_fair_to_floats(case: Case, tolerance: Fraction) -> bool:
    """Whether a program that normalises its beliefs sees each tie that the judge insists on.

    Dividing short binary fractions can round, so such a program may miss a tie that is exact for
    one that does not divide. Nor may the deciding lead be so small that it passes for rounding.
    """
    x = case.instance
    for (belief, short), likelihood in product(beliefs(case), x.likelihoods):
        joint = belief * likelihood
        both = zip(x.receiver_payoffs, x.sender_payoffs, strict=True)
        second, best = sorted((joint.dot(own), joint.dot(other)) for own, other in both)[-2:]
        if 0 < (best[0] - second[0] or best[1] - second[1]) < tolerance / 10**4:
            return False
        is_seen = best[0] == second[0] and short and is_short([likelihood]) and not joint.is_zero()
        if is_seen and not is_short([belief.normalised(), joint.normalised()]):
            return False
    return True


def exact_tie(op: Op, dice: Dice, n: int, m: int, actions: int) -> Case:
    """One private signal leaves two or more actions best, and every number on the way is short."""
    mu, prior = _halves(dice, n), _halves(dice, n)
    sixteenths = Counter([*range(n), *(dice.between(1, n - 1) for _ in range(16 - n))])
    belief = mu if m == 1 else Vector(sixteenths.values()) / 16  # The receiver's, after the signal.
    tied = belief / mu / (2 << int((belief / mu).max()).bit_length())
    others = [Vector(dice.between(0, 32 // m) for _ in range(n)) / 64 for _ in range(m - 2)]
    signals = dice.shuffled([tied, Vector.ones(n) - sum(others, tied), *others][:m])

    def paying(mean: int) -> Vector:
        row = Vector(dice.between(-4, 4) for _ in range(n))
        return Vector([row[0] + (mean - row.dot(belief)) / belief[0], *row[1:]])

    means = dice.shuffled([0, 0, *(dice.pick([0, 0, -1]) for _ in range(actions - 2))])
    instance = Instance(
        prior=mu if op is Op.SOLVE else prior,
        sender_utility=utility(paying(dice.between(0, actions)) / 64 for _ in means),
        receiver_utility=utility(map(paying, means)),
        private_scheme=rows(list(zip(*signals, strict=True))),
    )
    order = dice.pick([1, -1])
    scheme = rows([row[::order] for row in inducing(instance, mu)]) if op is Op.EVALUATE else None
    return Case(op, instance, scheme, Posterior(mu) if op is Op.PROFILE else None)


def inducing(instance: Instance, mu: Vector) -> list[tuple[Fraction, Fraction]]:
    """A scheme of two signals, of which the first induces μ as often as it can."""
    ratio = mu / instance.mu_0
    return [(x, 1 - x) for x in ratio / ratio.max()]


def _halves(dice: Dice, n: int) -> Vector:
    """A distribution whose entries are all powers of 1/2."""
    parts = [Fraction(1)]
    while len(parts) < n:
        largest = parts.pop(parts.index(max(parts)))
        parts += [largest / 2] * 2
    return Vector(dice.shuffled(parts))
