"""The seeded instances that every contender is timed on."""

import random
from fractions import Fraction

import numpy as np

import persuasion
from persuasion import Instance

KINDS = ("mixed", "eager", "floats")


def random_instance(n, m, seed, kind="mixed", k=2):
    """A dense instance in which the receiver prefers a0 in half of the states.

    mixed: the package's `random_instance`: small fractions, and a sender whose
        preference depends on the state.
    eager: the same, but the sender always wants a1, and the receiver leans to a0.
    floats: like mixed, with 17-digit decimals, as NumPy users supply.

    With k > 2 actions, the receiver's utilities are drawn at random, and an eager sender prefers
    each action to the one before.
    """
    if (kind, k) == ("mixed", 2):
        return persuasion.random_instance(n, m, seed)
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

    if k > 2:
        eager = [[Fraction(a, k - 1)] * n for a in range(k)]
        sender, receiver = ([[number() for _ in range(n)] for _ in range(k)] for _ in "SR")
        return Instance(
            prior=distribution(n),
            sender_utility=eager if kind == "eager" else sender,
            receiver_utility=receiver,
            private_scheme=[distribution(m) for _ in range(n)],
        )
    lean = 2 if kind == "eager" else 1
    sender = [[0] * n, [1] * n] if kind == "eager" else [[number() for _ in range(n)] for _ in "01"]
    return Instance(
        prior=distribution(n),
        sender_utility=sender,
        receiver_utility=[[0] * n, [number() * (1 if i % 2 else -lean) for i in range(n)]],
        private_scheme=[distribution(m) for _ in range(n)],
    )


def noisy_readings(x, m, noise):
    """A private signal that reads x with normal noise, to the nearest of m evenly spaced marks."""
    marks = np.linspace(x[0], x[-1], m + 2)[1:-1]
    weights = np.exp(-(((x[:, None] - marks) / noise) ** 2) / 2)
    return weights / weights.sum(axis=1, keepdims=True)


def normal_grid(n, m=1, threshold=1):
    """A standard normal state x on [−10, 10], whose tails are near 1e-23.

    The sender wants a1, from which the receiver gains x − threshold.
    """
    x = np.linspace(-10, 10, n)
    density = np.exp(-(x**2) / 2)
    return Instance(
        prior=density / density.sum(),
        sender_utility=[np.zeros(n), np.ones(n)],
        receiver_utility=[np.zeros(n), x - threshold],
        private_scheme=noisy_readings(x, m, noise=3),
    )


def quadratic_loss(n, k, m=1, sender="biased"):
    """A uniform state x and an action a, on grids in [0, 1]. The receiver loses (a − x)².

    biased: the sender loses (a − x − 0.1)².
    wavy: the sender gains a + sin(10a)/5 in every state.
    linear: the sender gains a. Very many schemes are then optimal, but for rounding.
    """
    x, a = np.linspace(0, 1, n), np.linspace(0, 1, k)[:, None]
    payoffs = {"biased": -((a - x - 0.1) ** 2), "wavy": a + np.sin(10 * a) / 5 + 0 * x}
    payoffs["linear"] = a + 0 * x
    return Instance(
        prior=np.full(n, 1 / n),
        sender_utility=payoffs[sender],
        receiver_utility=-((a - x) ** 2),
        private_scheme=noisy_readings(x, m, noise=0.4),
    )
