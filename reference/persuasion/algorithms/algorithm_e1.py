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
    """Algorithm E1: the jump of the profile between u and v."""
    u, v = read.posterior(world.known, u, "u"), read.posterior(world.known, v, "v")
    epsilon_m = read.accuracy(epsilon_m, "epsilon_m")
    delta = read.failure_probability(delta, "delta")

    p_u = estimate_profile(world, u, epsilon_m / 2, delta / 2)  # line 1
    p_v = estimate_profile(world, v, epsilon_m / 2, delta / 2)  # line 2
    return Likelihood(abs(p_u - p_v))  # line 3
