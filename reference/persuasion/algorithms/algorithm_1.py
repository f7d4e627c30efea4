"""Algorithm 1: Learn-to-Persuade-Binary-Receiver."""

from persuasion.algorithms.algorithm_2 import estimate_profile
from persuasion.algorithms.algorithm_3 import learn_signals
from persuasion.algorithms.algorithm_b1 import construct_search_line
from persuasion.algorithms.algorithm_d1 import find_crossings
from persuasion.algorithms.algorithm_f1 import SignalingMethod, compute_signaling
from persuasion.algorithms.parameters import PAPER, Overrides, Parameters, assign_parameters
from persuasion.algorithms.running.findings import Findings
from persuasion.algorithms.running.subroutines import AS_IN_THE_PAPER, Subroutines
from persuasion.algorithms.running.supervisor import supervised
from persuasion.algorithms.world import World
from persuasion.model.arguments import checked
from persuasion.model.domain import Likelihood
from persuasion.model.schemes import no_information
from persuasion.numerics.randomness import Randomness, Uniform
from persuasion.numerics.reals import guard_bits
from persuasion.numerics.vector import Vector


@checked
def learn_to_persuade(
    world: World,
    randomness: Randomness | Uniform,
    overrides: Overrides = PAPER,
    method: SignalingMethod = "generation",
    subroutines: Subroutines = AS_IN_THE_PAPER,
) -> Findings:
    """Algorithm 1: learn the receiver's private scheme, then commit to a scheme until round T.

    `randomness` may also be a function that gives uniform draws from (0, 1). The result has no
    scheme if round T came first (erratum 1), or if the learner gave up (erratum 16).

    Example:
        >>> from persuasion import load_example
        >>> from persuasion.simulation import SimulatedWorld
        >>> world = SimulatedWorld(load_example("prosecutor"), 10**40, Randomness(1))
        >>> found = learn_to_persuade(world, Randomness(2))
        >>> len(found.signals), found.scheme is not None
        (1, True)
    """
    line = P = phi_R = r0 = r1 = phi_hat = None  # The run may end before it reaches them.
    with supervised(world, subroutines) as world:
        known, one = world.known, Vector.ones(world.known.n)
        p = assign_parameters(known, world.horizon, overrides)
        uniform = draws(randomness, p)
        if known.action_is_constant:  # erratum 5
            world.commit(no_information(known))
            return Findings(p, scheme=no_information(known))

        delta = p.delta  # lines 1-2: the world keeps t, and five events share δ
        z_min, p_min, epsilon_m, epsilon_h = p.z_min, p.p_min, p.epsilon_m, p.epsilon_h  # line 3
        mu_minus, mu_plus = line = construct_search_line(known, z_min, uniform)  # line 4
        eta = p.eta_sep  # line 5, clipped (erratum 4)
        P = find_crossings(world, mu_minus, mu_plus, eta / 4, p_min, delta / 5)  # line 6
        phi_R = learn_signals(world, P, epsilon_h, epsilon_m, p_min, delta / 5, uniform)  # line 7
        r0 = Likelihood(estimate_profile(world, mu_plus, epsilon_m, delta / 5))  # line 8
        r1 = Likelihood(one - estimate_profile(world, mu_minus, epsilon_m, delta / 5))  # line 9
        phi_hat = compute_signaling(known, phi_R, r0, r1, epsilon_h, method).scheme  # line 10
        world.commit(phi_hat)  # lines 11-14
    return Findings(p, line, P, phi_R, r0 if r1 else None, r1, phi_hat, world.failure)


def draws(randomness: Randomness | Uniform, p: Parameters) -> Uniform:
    """The caller's own uniform draws, or ones on a grid far finer than the learner resolves."""
    if not isinstance(randomness, Randomness):
        return randomness
    return randomness.uniforms(guard_bits(min(p.eta_sep, p.epsilon_h * p.delta)))
