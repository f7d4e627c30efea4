"""Algorithm 3: Learn-Signals. The paper does not number its lines, so they are counted from 1."""

from persuasion.algorithms.algorithm_e1 import estimate_likelihood
from persuasion.algorithms.algorithm_e2 import learn_hyperplane
from persuasion.algorithms.world import World
from persuasion.model import read
from persuasion.model.accuracy import AccuracyLike, FailureProbabilityLike
from persuasion.model.domain import PairsLike
from persuasion.model.estimate import LearnedSignal
from persuasion.numerics.randomness import Uniform


def learn_signals(
    world: World,
    P: PairsLike,
    epsilon_h: AccuracyLike,
    epsilon_m: AccuracyLike,
    p_min: AccuracyLike,
    delta: FailureProbabilityLike,
    uniform: Uniform,
) -> tuple[LearnedSignal, ...]:
    """Algorithm 3: learn the private signal whose hyperplane lies between each pair.

    Args:
        world: The receiver to query, with what the sender knows.
        P: The pairs of posteriors that Find-Crossings returned.
        epsilon_h: The accuracy ε_h of a unit normal, in ℓ2.
        epsilon_m: The accuracy ε_m of a likelihood, in ℓ1.
        p_min: The least mass of a private signal that must be detected.
        delta: The failure probability δ.
        uniform: Gives the next draw from the interval (0, 1).

    Returns:
        The normal and the likelihood of each, in the order of P.

    Raises:
        InputError: An argument is malformed or out of range.
        HorizonReached: Round T came before the last query was answered.
        ExplorationFailed: The answers contradict there being one hyperplane between a pair.
    """
    P, delta = read.pairs(world.known, P, "P"), read.failure_probability(delta, "delta")
    epsilon_h, p_min = read.accuracy(epsilon_h, "epsilon_h"), read.accuracy(p_min, "p_min")
    epsilon_m = read.accuracy(epsilon_m, "epsilon_m")

    phi_R: list[LearnedSignal] = []  # line 1
    k = len(P)  # line 1: 2k measurements share δ
    for u, v in P:  # line 2
        p = estimate_likelihood(world, u, v, epsilon_m, delta / (2 * k))  # line 3
        n = learn_hyperplane(world, u, v, epsilon_h, p_min, delta / (2 * k), uniform)  # line 4
        phi_R.append(LearnedSignal(n, p))  # line 5
    return tuple(phi_R)  # line 7
