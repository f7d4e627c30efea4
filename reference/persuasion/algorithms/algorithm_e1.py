"""Algorithm E1: Estimate-Likelihood."""

from persuasion.algorithms.algorithm_2 import estimate_profile
from persuasion.algorithms.world import World
from persuasion.model import read
from persuasion.model.accuracy import AccuracyLike, FailureProbabilityLike
from persuasion.model.domain import Likelihood, PosteriorLike


def estimate_likelihood(
    world: World,
    u: PosteriorLike,
    v: PosteriorLike,
    epsilon_m: AccuracyLike,
    delta: FailureProbabilityLike,
) -> Likelihood:
    """Algorithm E1: estimate a private signal's likelihood, as the jump of the profile across it.

    Args:
        world: The receiver to query, with what the sender knows.
        u: A posterior on one side of the hyperplane.
        v: A posterior on the other side.
        epsilon_m: The accuracy ε_m of a likelihood, in ℓ1.
        delta: The failure probability δ.

    Returns:
        |p̂_u − p̂_v|, which is within ε_m of φ^R(r|·) in ℓ1 with probability 1 − δ.

    Raises:
        InputError: An argument is malformed or out of range.
        HorizonReached: Round T came before the last query was answered.
    """
    u, v = read.posterior(world.known, u, "u"), read.posterior(world.known, v, "v")
    epsilon_m = read.accuracy(epsilon_m, "epsilon_m")
    delta = read.failure_probability(delta, "delta")

    p_u = estimate_profile(world, u, epsilon_m / 2, delta / 2)  # line 1
    p_v = estimate_profile(world, v, epsilon_m / 2, delta / 2)  # line 2
    return Likelihood(abs(p_u - p_v))  # line 3: noise must not make it negative
