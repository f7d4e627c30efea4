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
    """Algorithm 2: p_μ, to within ε in ℓ1 with probability 1 − δ."""
    query = build_query(world.known, mu, epsilon, delta)  # lines 1-4
    counts = world.observe(query)  # lines 5-14
    if min(a0 + a1 for a0, a1 in counts) < query.samples:  # erratum 1
        raise HorizonReached("the horizon came in the middle of Estimate-Profile")
    p_hat = Vector.ratios([(a0, a0 + a1) for a0, a1 in counts])  # line 15
    return Profile(p_hat)  # line 16


def build_query(
    game: Game, mu: PosteriorLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> Query:
    """The quota, and the scheme whose signal s1 induces μ as often as any can."""
    mu, epsilon = read.posterior(game, mu, "mu"), read.accuracy(epsilon, "epsilon")
    delta = read.failure_probability(delta, "delta")
    if not all(mu.raw):
        raise InputError("Estimate-Profile needs a posterior with no zero entry")
    game.require_positive_prior("Estimate-Profile")

    N = samples_per_state(game.n, epsilon, delta)  # line 1
    s1 = mu / game.mu_0  # line 2
    s1 = s1 / s1.max()  # line 3
    s2 = Vector.ones(game.n) - s1  # line 4
    return Query(mu, epsilon, delta, N, s1, s2)


def observe_rounds(
    play: Callable[[], Round], n: Whole, N: Whole, t: Whole, T: Number
) -> tuple[Counts, int]:
    """The loop, from round t on; it returns the counts and the new t.

    `play` commits to the query's scheme for one round, and reports what the sender saw.
    """
    n, N, t, T = count(n, "n", 1), count(N, "N"), count(t, "t"), count(T, "T")

    counts = [[0, 0] for _ in range(n)]  # line 5
    while min(map(sum, counts)) < N and t <= T:  # line 6
        seen = play()  # lines 7-9
        if seen.signal == 0:  # line 10
            counts[seen.state][seen.action] += 1  # line 11
        t += 1  # line 13
    return tuple((a0, a1) for a0, a1 in counts), t
