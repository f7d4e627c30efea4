"""Short ways to write an instance, or to draw one whose numbers are all of moderate size."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias, TypeVar

from persuasion._io.inputs.tables import ByAction
from persuasion.model import Instance, PayoffRow, Scheme, distinct_signals
from persuasion.numerics import Randomness, Vector
from persuasion.numerics.rationals import rational, to_flint

Weights: TypeAlias = Sequence[Fraction | int]
_T = TypeVar("_T")


def rows(weights: Sequence[Weights]) -> Scheme:
    """Each row, scaled to sum to 1."""
    return tuple(tuple(Vector.from_flint(map(to_flint, row)).normalised()) for row in weights)


def utility(by_action: Iterable[Iterable[Fraction | int]]) -> ByAction[PayoffRow]:
    return ByAction(PayoffRow(tuple(map(rational, row))) for row in by_action)


def game(
    d: Weights,
    private: Sequence[Weights] | None = None,
    gain: Weights | None = None,
    prior: Weights | None = None,
) -> Instance:
    """From d_θ, weights for φ^R, the sender's gain from a1 (1 by default), and prior weights."""
    gains = gain or [1] * len(d)
    return Instance(
        prior=Vector(prior or [1] * len(d)).normalised(),
        sender_utility=utility([[max(-g, 0) for g in gains], [max(g, 0) for g in gains]]),
        receiver_utility=utility([[max(x, 0) for x in d], [max(-x, 0) for x in d]]),
        private_scheme=None if private is None else rows(private),
    )


class Dice:
    """Seeded choices."""

    def __init__(self, seed: int, *branch: int) -> None:
        self._randomness = Randomness(seed, branch)

    def between(self, least: int, most: int) -> int:
        return least + self._randomness.below(most - least + 1)

    def pick(self, options: Sequence[_T]) -> _T:
        return options[self._randomness.below(len(options))]

    def shuffled(self, things: Sequence[_T]) -> list[_T]:
        return sorted(things, key=lambda _: self._randomness.bits(32))


def dense_game(dice: Dice, n: int, m: int) -> Instance:
    """An instance that meets the paper's assumptions, and in which the choice of scheme matters.

    The likelihoods differ widely, so the hyperplanes make many cells. Most senders want a1 in some
    states and a0 in others, unrelated to what the receiver wants, so V has many local peaks.
    """
    signs = dice.shuffled([1, -1, *(dice.pick([1, -1]) for _ in range(n - 2))][:n])
    is_eager = dice.between(0, 3) == 0
    while True:
        d = Vector(Fraction(sign * dice.between(2, 8), 8) for sign in signs)
        private = rows([[dice.between(1, 6 + m) ** 2 for _ in range(m)] for _ in range(n)])
        gain = Vector(1 if is_eager else Fraction(dice.between(-8, 8), 8) for _ in range(n))
        # Each state's utilities get what changes no choice, so that no row of them gives d away.
        sender = (Vector.ones(n) - abs(gain)) * Vector(Fraction(theta % 3, 2) for theta in range(n))
        receiver = Vector(Fraction(1 + theta % 3, 4) for theta in range(n))
        instance = Instance(
            prior=Vector(dice.between(2, 8) for _ in range(n)).normalised(),
            sender_utility=utility(sender + (abs(gain) + gain * s) / 2 for s in (-1, 1)),
            receiver_utility=utility(receiver + (abs(d) + d * s) / 2 for s in (1, -1)),
            private_scheme=private,
        )
        if n == 1 or distinct_signals(instance).m == m:
            return instance


def dense_game_with_actions(dice: Dice, n: int, m: int, actions: int) -> Instance:
    """The same with any number of actions and unrelated utilities. Some states have prior 0."""

    def table() -> ByAction[PayoffRow]:
        return utility(
            [Fraction(dice.between(0, 16), 16) for _ in range(n)] for _ in range(actions)
        )

    prior = dice.shuffled([2, *(dice.pick([0, 2, 3, 5, 7]) for _ in range(n - 1))])
    return Instance(
        prior=Vector(prior).normalised(),
        sender_utility=table(),
        receiver_utility=table(),
        private_scheme=dense_game(dice, n, m).private_scheme,
    )
