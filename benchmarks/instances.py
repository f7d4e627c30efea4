"""The seeded instances that every contender is timed on."""

import random
from fractions import Fraction

from persuasion.model import Instance

KINDS = ("mixed", "eager", "floats")


def random_instance(n, m, seed, kind="mixed"):
    """A dense instance in which the receiver prefers a0 in half of the states.

    mixed: small fractions, and a sender whose preference depends on the state.
    eager: the same, but the sender always wants a1, and the receiver leans to a0.
    floats: like mixed, with 17-digit decimals, as NumPy users supply.
    """
    rng = random.Random(f"{n} {m} {seed} {kind}")

    def number():
        return (
            Fraction(str(rng.uniform(0.01, 1)))
            if kind == "floats"
            else Fraction(rng.randint(1, 100), 100)
        )

    def distribution(size):
        weights = [number() for _ in range(size)]
        total = sum(weights)
        return [weight / total for weight in weights]

    lean = 2 if kind == "eager" else 1
    sender = [[0] * n, [1] * n] if kind == "eager" else [[number() for _ in range(n)] for _ in "01"]
    return Instance(
        prior=distribution(n),
        sender_utility=sender,
        receiver_utility=[[0] * n, [number() * (1 if i % 2 else -lean) for i in range(n)]],
        private_scheme=[distribution(m) for _ in range(n)],
    )
