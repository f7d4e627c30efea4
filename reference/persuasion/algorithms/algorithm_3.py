"""Algorithm 3: Learn-Signals. The paper does not number its lines, so they are counted from 1."""

from collections.abc import Sequence

from persuasion.algorithms.algorithm_e1 import estimate_likelihood
from persuasion.algorithms.algorithm_e2 import learn_hyperplane
from persuasion.algorithms.world import ExplorationFailed, World
from persuasion.model.estimate import LearnedSignal
from persuasion.model.fields import proportion
from persuasion.numerics.randomness import Uniform
from persuasion.numerics.rationals import Number
from persuasion.numerics.vector import Numbers


def learn_signals(
    world: World,
    P: Sequence[tuple[Numbers, Numbers]],
    epsilon_h: Number,
    epsilon_m: Number,
    p_min: Number,
    delta: Number,
    uniform: Uniform,
) -> tuple[LearnedSignal, ...]:
    """Algorithm 3: the normal and the likelihood of the signal between each pair."""
    delta = proportion(delta, "delta")

    phi_R: list[LearnedSignal] = []  # line 1
    k = len(P)  # line 1
    if k > world.known.m:  # erratum 9
        raise ExplorationFailed(f"{k} crossings were found, but there are {world.known.m} signals")
    for u, v in P:  # line 2
        p = estimate_likelihood(world, u, v, epsilon_m, delta / (2 * k))  # line 3
        n = learn_hyperplane(world, u, v, epsilon_h, p_min, delta / (2 * k), uniform)  # line 4
        phi_R.append(LearnedSignal(n, p))  # line 5
    return tuple(phi_R)  # line 7
