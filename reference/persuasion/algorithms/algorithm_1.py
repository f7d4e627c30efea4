"""Algorithm 1: Learn-to-Persuade-Binary-Receiver."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from persuasion.algorithms.algorithm_2 import estimate_profile
from persuasion.algorithms.algorithm_3 import learn_signals
from persuasion.algorithms.algorithm_b1 import SearchLine, construct_search_line
from persuasion.algorithms.algorithm_d1 import Pair, find_crossings
from persuasion.algorithms.algorithm_f1 import SignalingMethod, compute_signaling
from persuasion.algorithms.parameters import PAPER, Overrides, Parameters, assign_parameters
from persuasion.algorithms.world import ExplorationFailed, HorizonReached, World
from persuasion.model.arguments import checked
from persuasion.model.domain import CheckedScheme, Likelihood
from persuasion.model.estimate import LearnedSignal
from persuasion.model.schemes import no_information
from persuasion.numerics.randomness import Randomness, Uniform
from persuasion.numerics.reals import guard_bits
from persuasion.numerics.vector import Vector


@dataclass(frozen=True)
class Findings:
    """The variables of Algorithm 1. Those that the run has not reached are None."""

    parameters: Parameters
    line: SearchLine | None = None
    crossings: tuple[Pair, ...] | None = None
    """P: a pair of posteriors around each jump of the profile."""
    signals: tuple[LearnedSignal, ...] | None = None
    """φ̂^R: one for each pair."""
    r0: Likelihood | None = None
    """Of the signals that always lead to a0."""
    r1: Likelihood | None = None
    """Of those that always lead to a1."""
    scheme: CheckedScheme | None = None
    """φ̂, once the learner has committed to it."""
    failure: str | None = None
    """Why the learner gave up, if it did."""


@checked
def steps(
    world: World,
    randomness: Randomness | Uniform,
    overrides: Overrides = PAPER,
    method: SignalingMethod = "generation",
) -> Iterator[Findings]:
    """Algorithm 1, pausing after each subroutine to show what it has found."""
    known, T = world.known, world.horizon  # line 1: the world keeps t
    p = assign_parameters(known, T, overrides)
    delta = p.delta  # line 2: shared among five events
    z_min, p_min, epsilon_m, epsilon_h = p.z_min, p.p_min, p.epsilon_m, p.epsilon_h  # line 3
    uniform, found = draws(randomness, p), Findings(p)
    if known.action_is_constant:  # erratum 5
        world.commit(no_information(known))
        yield replace(found, scheme=no_information(known))
        return

    try:
        line = construct_search_line(known, z_min, uniform)  # line 4
        mu_minus, mu_plus = line.mu_minus, line.mu_plus
        eta = p.eta_sep  # line 5, clipped (erratum 4)
        yield (found := replace(found, line=line))

        P = find_crossings(world, mu_minus, mu_plus, eta / 4, p_min, delta / 5)  # line 6
        yield (found := replace(found, crossings=P))

        phi_R = learn_signals(world, P, epsilon_h, epsilon_m, p_min, delta / 5, uniform)  # line 7
        yield (found := replace(found, signals=phi_R))

        # Signals that the line missed: r0 leads to a0 even at μ+, and r1 to a1 even at μ−.
        r0 = Likelihood(estimate_profile(world, mu_plus, epsilon_m, delta / 5))  # line 8
        one = Vector.ones(known.n)
        r1 = Likelihood(one - estimate_profile(world, mu_minus, epsilon_m, delta / 5))  # line 9
        yield (found := replace(found, r0=r0, r1=r1))

        phi_hat = compute_signaling(known, phi_R, r0, r1, epsilon_h, method).scheme  # line 10
    except HorizonReached:  # erratum 1
        return
    except ExplorationFailed as failure:  # erratum 9
        world.commit(no_information(known))
        yield replace(found, failure=str(failure))
    else:
        world.commit(phi_hat)  # lines 11-14
        yield replace(found, scheme=phi_hat)


def learn_to_persuade(
    world: World,
    randomness: Randomness | Uniform,
    overrides: Overrides = PAPER,
    method: SignalingMethod = "generation",
) -> Findings:
    """Algorithm 1: learn the receiver's private scheme, then commit to a scheme until round T.

    `randomness` may also be a function that gives uniform draws from (0, 1). The result has no
    scheme if round T came first, or if the learner gave up.

    Example:
        >>> from persuasion import load_example
        >>> from persuasion.simulation import SimulatedWorld
        >>> world = SimulatedWorld(load_example("prosecutor"), 10**40, Randomness(1))
        >>> found = learn_to_persuade(world, Randomness(2))
        >>> len(found.signals), found.scheme is not None
        (1, True)
    """
    *_, found = steps(world, randomness, overrides, method)
    return found


def draws(randomness: Randomness | Uniform, p: Parameters) -> Uniform:
    """The caller's own uniform draws, or ones on a grid far finer than the learner resolves."""
    if not isinstance(randomness, Randomness):
        return randomness
    return randomness.uniforms(guard_bits(min(p.eta_sep, p.epsilon_h * p.delta)))
