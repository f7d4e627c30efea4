"""The seeded instances on which the adaptive learner is measured. It was tuned on others."""

import warnings
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np

from persuasion import Instance, TransposedWarning, evaluate, solve

FIRST_SEED = 1008
"""Lower seeds have been used for tuning."""
MATTERS = Fraction(1, 50)
"""Persuasion matters if V* beats both silence and revealing by more than this."""


@dataclass(frozen=True)
class Family:
    runs: int
    sizes: tuple[tuple[int, int], ...] = tuple(product(range(2, 6), range(2, 5)))
    actions: int = 2
    extra_signals: int = 0
    last_exponent: int = 6


FAMILIES = {
    "3x3": Family(8, ((3, 3),)),
    "5x4": Family(8, ((5, 4),)),
    "plain": Family(204, last_exponent=8),
    "m too large": Family(24, extra_signals=2),
    "three actions": Family(24, actions=3),
    "light signal": Family(12),
    "rare state": Family(12),
    "indifferent state": Family(9, tuple(product(range(3, 6), range(2, 5)))),
    "zeros": Family(12),
    "10x3": Family(2, ((10, 3),)),
    "6x6": Family(2, ((6, 6),)),
    "8x8": Family(1, ((8, 8),)),
}


def random_instance(name: str, seed: int) -> Instance:
    """The sizes come in turn. Six in seven are drawn again until persuasion matters."""
    family = FAMILIES[name]
    rng = np.random.default_rng([seed, *name.encode()])
    while True:
        instance = _draw(name, *family.sizes[seed % len(family.sizes)], family.actions, rng)
        easy = (np.ones((instance.n, 1)), np.eye(instance.n))
        floor = max(evaluate(instance, scheme).value for scheme in easy)
        if seed % 7 == 6 or solve(instance).value > floor + MATTERS:
            return instance


def _draw(name: str, n: int, m: int, k: int, rng: np.random.Generator) -> Instance:
    prior = rng.dirichlet(np.full(n, 2))
    private = rng.dirichlet(np.full(m, rng.choice([0.5, 1, 3])), n)
    receiver = rng.random((k, n)).round(3)
    ranked = np.outer(np.linspace(0, 1, k), np.ones(n))
    sender = ranked if rng.random() < 0.6 else rng.random((k, n)).round(3)
    if name == "light signal":
        private[:, -1] *= 10 ** rng.uniform(-3, -1)
    if name == "rare state":
        prior[0] *= 10 ** rng.uniform(-3, -1)
    if name == "indifferent state":
        receiver[:, 0] = 0
    if name == "zeros":
        private *= (rng.random((n, m)) < 0.6) | (private == private.max(axis=1, keepdims=True))
    with warnings.catch_warnings(action="ignore", category=TransposedWarning):
        return Instance(
            prior=_exact(prior),
            sender_utility=sender,
            receiver_utility=receiver,
            private_scheme=[_exact(row) for row in private],
        )


def _exact(weights: np.ndarray) -> list[Fraction]:
    parts = np.ceil(weights * 10**6).astype(int).tolist()
    return [Fraction(part, sum(parts)) for part in parts]
