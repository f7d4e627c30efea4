"""What the tests of the transcription share."""

from fractions import Fraction as F

from persuasion import load_example
from persuasion.numerics import Randomness

MARKET, SCHOOL = load_example("marketplace"), load_example("school-70")
DELTA, P_MIN = F(1, 7), F(1, 11)


def uniform(seed=0):
    return Randomness(seed).uniforms(64)


def accuracies(world):
    return [(query.epsilon, query.delta) for query in world.queries]


def firsts(world):
    return [query.posterior[0] for query in world.queries]


LOOSE = {"z_min": F(1, 10), "p_min": P_MIN, "epsilon_m": F(1, 13), "epsilon_h": F(1, 10**4)}
