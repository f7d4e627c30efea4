"""Algorithm E1: Estimate-Likelihood."""

from persuasion.algorithms.algorithm_2 import estimate_profile
from persuasion.algorithms.running.hook import subroutine
from persuasion.algorithms.world import World
from persuasion.model.arguments import checked
from persuasion.model.domain import Accuracy, FailureProbability, Likelihood, Posterior


@checked
@subroutine
def estimate_likelihood(
    world: World, u: Posterior, v: Posterior, epsilon_m: Accuracy, delta: FailureProbability
) -> Likelihood:
    """Algorithm E1: estimate a private signal's likelihood, as the jump of the profile across it.

    With probability 1 − δ, the estimate is within ε_m of φ^R(r|·) in ℓ1 (Lemma E1).
    """
    p_u = estimate_profile(world, u, epsilon_m / 2, delta / 2)  # line 1
    p_v = estimate_profile(world, v, epsilon_m / 2, delta / 2)  # line 2
    return Likelihood(abs(p_u - p_v))  # line 3: noise must not make it negative
