"""Algorithm 2: Estimate-Profile."""

from collections.abc import Callable

from persuasion.algorithms.budgets import samples_per_state
from persuasion.algorithms.world import Counts, HorizonReached, Query, Round, World
from persuasion.errors import InputError
from persuasion.model import read
from persuasion.model.accuracy import (
    AccuracyLike,
    FailureProbabilityLike,
)
from persuasion.model.domain import (
    PosteriorLike,
    Profile,
)
from persuasion.model.instance import Game
from persuasion.numerics.rationals import Number, Whole, count
from persuasion.numerics.vector import Vector


def estimate_profile(
    world: World, mu: PosteriorLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> Profile:
    """Algorithm 2: estimate how often the receiver takes a0 in each state, when told μ.

    Args:
        world: The receiver to query, with what the sender knows.
        mu: The posterior μ to induce. No entry may be 0.
        epsilon: The accuracy ε of a profile, in ℓ1.
        delta: The failure probability δ.

    Returns:
        p̂, which is within ε of p_μ in ℓ1 with probability 1 − δ.

    Raises:
        InputError: An argument is malformed or out of range.
        HorizonReached: Round T came before every state had been seen often enough.
    """
    query = build_query(world.known, mu, epsilon, delta)  # lines 1-4
    counts = world.observe(query)  # lines 5-14
    if min(a0 + a1 for a0, a1 in counts) < query.samples:  # erratum 1
        raise HorizonReached("the horizon came in the middle of Estimate-Profile")
    p_hat = Vector.ratios([(a0, a0 + a1) for a0, a1 in counts])  # line 15
    return Profile(p_hat)  # line 16


def build_query(
    game: Game, mu: PosteriorLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> Query:
    """Lines 1-4 of Algorithm 2: the quota, and the scheme whose s1 induces μ as often as any can.

    Args:
        game: The prior and the two utilities.
        mu: The posterior μ to induce. No entry may be 0.
        epsilon: The accuracy ε of a profile, in ℓ1.
        delta: The failure probability δ.

    Returns:
        The query to put to a `World`.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    mu, epsilon = read.posterior(game, mu, "mu"), read.accuracy(epsilon, "epsilon")
    delta = read.failure_probability(delta, "delta")
    if not all(mu.raw):
        raise InputError("Estimate-Profile needs a posterior with no zero entry")
    game.require_positive_prior("Estimate-Profile")

    N = samples_per_state(game.n, epsilon, delta)  # line 1: Hoeffding's count, for ε/n
    s1 = mu / game.mu_0  # line 2: by Bayes' rule, s1 then induces μ
    s1 = s1 / s1.max()  # line 3: send it as often as can be
    s2 = Vector.ones(game.n) - s1  # line 4: the rounds that are left over
    return Query(mu, epsilon, delta, N, s1, s2)


def observe_rounds(
    play: Callable[[], Round], n: Whole, N: Whole, t: Whole, T: Number
) -> tuple[Counts, int]:
    """Lines 5-14 of Algorithm 2: play one round at a time until every state has met its quota.

    Args:
        play: Commits to the query's scheme for one round, and reports what the sender saw.
        n: The number of states.
        N: How often s1 must be sent in each state.
        t: The number of the first round to play.
        T: The horizon.

    Returns:
        The counts, as `[state][action]`, and the number of the next round.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    n, N, t, T = count(n, "n", 1), count(N, "N"), count(t, "t"), count(T, "T")

    counts = [[0, 0] for _ in range(n)]  # line 5
    while min(map(sum, counts)) < N and t <= T:  # line 6
        seen = play()  # lines 7-9
        if seen.signal == 0:  # line 10: only s1 induces μ
            counts[seen.state][seen.action] += 1  # line 11
        t += 1  # line 13
    return tuple((a0, a1) for a0, a1 in counts), t
