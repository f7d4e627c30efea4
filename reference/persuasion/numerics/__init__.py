"""Exact vectors, rounded reals and big-count samplers. Nothing here knows about persuasion."""

from persuasion._system.pickles import publish
from persuasion.numerics.randomness import Randomness, Uniform
from persuasion.numerics.rationals import Number, Whole
from persuasion.numerics.samplers import binomial, hypergeometric, multinomial, negative_binomial
from persuasion.numerics.vector import Numbers, Vector

__all__ = [
    "Number",
    "Numbers",
    "Randomness",
    "Uniform",
    "Vector",
    "Whole",
    "binomial",
    "hypergeometric",
    "multinomial",
    "negative_binomial",
]
publish(__name__)
