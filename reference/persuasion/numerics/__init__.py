"""Exact vectors, rounded reals and big-count samplers. Nothing here knows about persuasion."""

from persuasion.numerics.randomness import Randomness, Uniform
from persuasion.numerics.samplers import binomial, hypergeometric, multinomial, negative_binomial
from persuasion.numerics.vector import Vector

__all__ = [
    "Randomness",
    "Uniform",
    "Vector",
    "binomial",
    "hypergeometric",
    "multinomial",
    "negative_binomial",
]
