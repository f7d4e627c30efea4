"""Algorithm 3: Learn-Signals. The paper does not number its lines, so they are counted from 1."""

from persuasion.algorithms.algorithm_e1 import estimate_likelihood
from persuasion.algorithms.algorithm_e2 import learn_hyperplane
from persuasion.algorithms.running.hook import subroutine
from persuasion.algorithms.world import World
from persuasion.model.arguments import Pairs, checked
from persuasion.model.domain import Accuracy, FailureProbability
from persuasion.model.estimate import LearnedSignal
from persuasion.numerics.randomness import Uniform


@checked
@subroutine
def learn_signals(
    world: World,
    P: Pairs,
    epsilon_h: Accuracy,
    epsilon_m: Accuracy,
    p_min: Accuracy,
    delta: FailureProbability,
    uniform: Uniform,
) -> tuple[LearnedSignal, ...]:
    """Algorithm 3: learn the private signal whose hyperplane lies between each pair of P.

    With probability 1 − δ, each normal is within ε_h, and each likelihood within ε_m (Lemma 5).
    """
    phi_R: list[LearnedSignal] = []  # line 1
    k = len(P)  # line 1: 2k measurements share δ
    for u, v in P:  # line 2
        p = estimate_likelihood(world, u, v, epsilon_m, delta / (2 * k))  # line 3
        n = learn_hyperplane(world, u, v, epsilon_h, p_min, delta / (2 * k), uniform)  # line 4
        phi_R.append(LearnedSignal(n, p))  # line 5
    return tuple(phi_R)  # line 7
