"""Algorithm E1: Estimate-Likelihood."""

from persuasion.algorithms.algorithm_2 import estimate_profile
from persuasion.algorithms.world import World
from persuasion.model.domain import Likelihood
from persuasion.model.fields import proportion
from persuasion.numerics.rationals import Number
from persuasion.numerics.vector import Numbers


def estimate_likelihood(
    world: World, u: Numbers, v: Numbers, epsilon_m: Number, delta: Number
) -> Likelihood:
    """Algorithm E1: the jump of the profile between u and v."""
    epsilon_m, delta = proportion(epsilon_m, "epsilon_m"), proportion(delta, "delta")

    p_u = estimate_profile(world, u, epsilon_m / 2, delta / 2)  # line 1
    p_v = estimate_profile(world, v, epsilon_m / 2, delta / 2)  # line 2
    return Likelihood(abs(p_u - p_v))  # line 3
