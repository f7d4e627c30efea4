"""Algorithm 2: Estimate-Profile."""

from collections.abc import Callable

from persuasion.algorithms.budgets import samples_per_state
from persuasion.algorithms.running.hook import subroutine
from persuasion.algorithms.world import Counts, HorizonReached, Query, Round, World
from persuasion.errors import InputError
from persuasion.model.arguments import Count, Rounds, Size, checked
from persuasion.model.domain import Accuracy, FailureProbability, Posterior, Profile
from persuasion.model.instance import Game
from persuasion.numerics.vector import Vector


@checked
@subroutine
def estimate_profile(
    world: World, mu: Posterior, epsilon: Accuracy, delta: FailureProbability
) -> Profile:
    """Algorithm 2: estimate how often the receiver takes a0 in each state, when told μ.

    With probability 1 − δ, the estimate is within ε of p_μ in ℓ1 (Lemma 3).
    """
    query = build_query(world.known, mu, epsilon, delta)  # lines 1-4
    counts = world.observe(query)  # lines 5-14
    if min(a0 + a1 for a0, a1 in counts) < query.samples:  # erratum 1
        raise HorizonReached("the horizon came in the middle of Estimate-Profile")
    p_hat = Vector.ratios([(a0, a0 + a1) for a0, a1 in counts])  # line 15
    return Profile(p_hat)  # line 16


@checked
def build_query(game: Game, mu: Posterior, epsilon: Accuracy, delta: FailureProbability) -> Query:
    """Lines 1-4 of Algorithm 2: the quota, and the scheme whose s1 induces μ most often."""
    if not all(mu.raw):
        raise InputError("Estimate-Profile needs a posterior with no zero entry")
    game.require_positive_prior("Estimate-Profile")

    N = samples_per_state(game.n, epsilon, delta)  # line 1: Hoeffding's count, for ε/n
    s1 = mu / game.mu_0  # line 2: by Bayes' rule, s1 then induces μ
    s1 = s1 / s1.max()  # line 3: send it as often as can be
    s2 = Vector.ones(game.n) - s1  # line 4: the rounds that are left over
    return Query(mu, epsilon, delta, N, s1, s2)


@checked
def observe_rounds(
    play: Callable[[], Round], n: Size, N: Count, t: Count, T: Rounds
) -> tuple[Counts, int]:
    """Lines 5-14 of Algorithm 2: play one round at a time until every state has met its quota N.

    `play` commits to the query's scheme for one round. The rounds start at t, and the result has
    the number of the next.
    """
    counts = [[0, 0] for _ in range(n)]  # line 5
    while min(map(sum, counts)) < N and t <= T:  # line 6
        seen = play()  # lines 7-9
        if seen.signal == 0:  # line 10: only s1 induces μ
            counts[seen.state][seen.action] += 1  # line 11
        t += 1  # line 13
    return tuple((a0, a1) for a0, a1 in counts), t
