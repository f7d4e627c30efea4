"""Valid instances, posteriors, schemes and horizons, built from a stream of integer choices.

`persuasion.strategies` lets Hypothesis make the choices, and the conformance kit a seeded stream.
The lowest choice is always the simplest.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from persuasion import limits
from persuasion._io.inputs.tables import ByAction
from persuasion.errors import InputError
from persuasion.model import (
    CheckedScheme,
    Instance,
    PayoffRow,
    Posterior,
    Scheme,
    SchemeRow,
    best_response,
)
from persuasion.numerics.rationals import Whole, integer
from persuasion.numerics.vector import Vector

Choose: TypeAlias = Callable[[int, int], int]
"""Picks an integer between two bounds, both included."""
Weights: TypeAlias = list[Fraction]


@dataclass(frozen=True)
class Shape:
    """The options of `strategies.instances`, which explains them. A size is a least and a most."""

    states: tuple[int, int]
    signals: tuple[int, int]
    strict: bool
    distinct: bool
    two_sided: bool
    exponent: int
    actions: tuple[int, int] = (2, 2)
    zeros: bool = False

    def __post_init__(self) -> None:
        if self.states[0] < 2 and (self.two_sided or (self.distinct and self.signals[0] > 1)):
            raise InputError("one state allows neither two sides nor two distinct signals")


def instance(choose: Choose, shape: Shape) -> Instance:
    n, m = choose(*shape.states), choose(*shape.signals)
    m = 1 if n == 1 and shape.distinct else m

    def sometimes(odds: int = 4) -> bool:
        return choose(1, odds) == odds

    def tiny() -> Fraction:
        return Fraction(1, 10 ** choose(min(1, shape.exponent), shape.exponent))

    d = [Fraction(choose(1, 4) * (-1) ** (theta + choose(0, 3) // 3)) for theta in range(n)]
    if shape.two_sided:
        d[0], d[1] = abs(d[0]), -abs(d[1])
    if sometimes():
        d[choose(0, n - 1)] *= tiny()
    if not shape.strict and sometimes(3):
        for theta in range(2 if shape.two_sided else 0, n):
            d[theta] *= choose(0, 1)

    columns = [draw(choose, n, zeros=sometimes()) for _ in range(m)]
    if sometimes():  # Every hyperplane passes through one point.
        columns = [balanced(column, [Fraction((x > 0) - (x < 0)) for x in d]) for column in columns]
    if sometimes():  # Light.
        columns[-1] = list(Vector(columns[-1]) * tiny())
    if sometimes():  # Unbalanced.
        r, side, scale = choose(0, m - 1), (-1) ** choose(0, 1), tiny()
        columns[r] = [w * scale if x * side > 0 else w for w, x in zip(columns[r], d, strict=True)]
    if m > 1 and sometimes():  # Nearly parallel.
        columns[1] = [columns[0][0] * (1 + tiny()), *columns[0][1:]]
    if m > 1 and not shape.distinct and sometimes():  # Null, or proportional.
        columns[-1] = list(Vector(columns[0]) * choose(0, 2))
    private = to_scheme(columns, shape.distinct)

    prior = draw(choose, n)
    if sometimes():
        prior[choose(0, n - 1)] *= tiny()
    if sometimes():  # The prior lies on a hyperplane.
        prior = balanced(prior, [row[0] * x for row, x in zip(private, d, strict=True)])

    sender = [[Fraction(a)] * n for a in ((1, 0) if sometimes(5) else (0, 1))]
    if choose(0, 1):
        sender = [[Fraction(choose(0, 4), 4) for _ in range(n)] for _ in range(2)]
    if not shape.strict and sometimes(8):
        sender = [[3 * x - 2 for x in row] for row in sender]
    offsets = [choose(0, 2) for _ in range(n)] if sometimes() else [0] * n
    receiver = [Vector(d) + Vector(offsets), Vector(offsets)]

    # These options draw last, so that without them a seed gives the instance that it always has.
    if shape.zeros and sometimes(2):
        kept = choose(0, n - 1)
        prior = [x if theta == kept or not sometimes(2) else 0 * x for theta, x in enumerate(prior)]
    for _ in range(choose(*shape.actions) - 2 if shape.actions != (2, 2) else 0):
        belief = Vector(prior) * Vector([row[0] for row in private])
        utility = _another_action(choose, receiver, belief, tiny())
        payoff = [Fraction(choose(0, 4), 4)] * n
        if sometimes(2):
            payoff = [Fraction(choose(0, 4), 4) for _ in range(n)]
        if sometimes(6):
            payoff = sender[choose(0, len(sender) - 1)]
        place = len(receiver) - choose(0, len(receiver))
        receiver.insert(place, utility)
        sender.insert(place, payoff)
    return Instance(
        prior=Posterior(Vector(prior).normalised()),
        sender_utility=ByAction(PayoffRow(tuple(row)) for row in sender),
        receiver_utility=ByAction(PayoffRow(tuple(row)) for row in receiver),
        private_scheme=private,
    )


def random_instance(n: Whole, m: Whole, seed: Whole = 0) -> Instance:
    """A seeded instance that meets the paper's three assumptions.

    Every utility and every weight is drawn from 0.01, 0.02, …, 1. The receiver prefers a0 in the
    even states and a1 in the odd ones. The same arguments give the same instance in every release.

    Args:
        n: The number of states, at least 2.
        m: The number of private signals.
        seed: A whole number, at least 0.
    """
    n, m = integer(n, "n", 2, limits.STATES), integer(m, "m", 1, limits.SIGNALS)
    choose = random.Random(f"{n} {m} {integer(seed, 'seed', 0)} mixed").randint
    u0, u1, prior, gaps = (Vector([choose(1, 100) for _ in range(n)]) / 100 for _ in range(4))
    rows = [[Fraction(choose(1, 100)) for _ in range(m)] for _ in range(n)]
    return Instance(
        prior=Posterior(prior.normalised()),
        sender_utility=ByAction([u0, u1]),
        receiver_utility=ByAction([[0] * n, [x if i % 2 else -x for i, x in enumerate(gaps)]]),
        private_scheme=to_scheme(list(map(list, zip(*rows, strict=True))), distinct=True),
    )


def _another_action(choose: Choose, others: list[Vector], belief: Vector, tiny: Fraction) -> Vector:
    """The receiver's utility from one more action, which often ties with some of the others."""
    n, first = len(belief), choose(0, len(others) - 1)
    one, other = others[first], others[first - choose(1, len(others) - 1)]
    between, ones = (one + other) / 2, Vector.ones(n)
    unrelated = Vector([choose(0, 6) - 2 for _ in range(n)])
    match choose(0, 9):
        case 0 | 1 | 2:  # A compromise, which is best near where the two tie.
            return between + ones * Fraction(choose(1, 3), 4)
        case 3:  # It ties with both wherever they tie, and is never better.
            return between
        case 4:  # It is best on a sliver, or just never.
            return between + ones * (-tiny if choose(0, 1) else tiny)
        case 5:  # A duplicate.
            return one
        case 6:  # Dominated, though it ties in some states.
            return one - Vector([choose(0, 1) for _ in range(n)])
        case 7 if not belief.is_zero():  # It ties with the best action at the belief.
            gaps: list[Fraction] = [(utility - unrelated).dot(belief) for utility in others]
            level: Fraction = max(gaps) / belief.total()
            return unrelated + Vector([level] * n)
        case _:
            return unrelated


def posterior(choose: Choose, game: Instance, interior: bool = False) -> Posterior:
    """Often on a hyperplane, and unless `interior`, often on a face."""
    weights = draw(choose, game.n, zeros=not interior and choose(0, 2) == 2)
    if not any(weights):
        weights[0] = Fraction(1)
    if choose(0, 1):
        r, a, b = choose(0, game.m - 1), 0, 1
        if game.k > 2:  # A tie with the best action is the likeliest to matter.
            a = best_response(game, weights, r)
            b = (a + choose(1, game.k - 1)) % game.k
        normal = game.likelihoods[r] * (game.receiver_payoffs[a] - game.receiver_payoffs[b])
        weights = balanced(weights, list(normal))
    return Posterior(Vector(weights).normalised())


def scheme(choose: Choose, game: Instance, most_signals: int) -> CheckedScheme:
    """Each signal but the last induces a `posterior`, with some of the mass that is left."""
    left, columns = Vector.ones(game.n), []
    for _ in range(choose(1, most_signals) - 1):
        pairs = zip(posterior(choose, game), game.prior, strict=True)
        ratio = Vector([x / mass if mass else x for x, mass in pairs])
        room = min(rest / x for rest, x in zip(left, ratio, strict=True) if x)
        columns.append(ratio * (room / choose(1, 3)))
        left -= columns[-1]
    return tuple(map(SchemeRow, zip(*columns, left, strict=True)))


def horizon(choose: Choose, least_exponent: int, most_exponent: int) -> int:
    """Between the two powers of ten, spread evenly over the exponents."""
    power: int = 10 ** choose(least_exponent, most_exponent)
    return choose(1, 9) * power + choose(0, 9) if power < 10**most_exponent else power


def draw(choose: Choose, n: int, zeros: bool = False) -> Weights:
    """Whole numbers from 1 to 6, or with `zeros`, 0 half of the time."""
    return [Fraction(choose(0, 1) * choose(1, 6) if zeros else choose(1, 6)) for _ in range(n)]


def balanced(weights: Weights, normal: Weights) -> Weights:
    """The weights rescaled on the normal's negative side, so that weights·normal = 0."""
    terms = [w * a for w, a in zip(weights, normal, strict=True)]
    up, down = sum(t for t in terms if t > 0), -sum(t for t in terms if t < 0)
    if not (up and down):
        return weights
    return [w * up / down if a < 0 else w for w, a in zip(weights, normal, strict=True)]


def to_scheme(columns: list[Weights], distinct: bool) -> Scheme:
    """Rows that sum to 1. Scaling rows keeps columns proportional, or not, as they were."""
    for theta, row in enumerate(zip(*columns, strict=True)):
        if not any(row):
            columns[0][theta] = Fraction(1)
    seen: set[Vector] = set()
    for column in columns if distinct else ():
        while not any(column) or Vector(column).normalised() in seen:
            column[0 if any(column[1:]) else -1] += 1
        seen.add(Vector(column).normalised())
    return tuple(tuple(Vector(row).normalised()) for row in zip(*columns, strict=True))
