"""Algorithm D1: Find-Crossings."""

from typing import TypeAlias

from persuasion.algorithms.algorithm_2 import estimate_profile
from persuasion.algorithms.budgets import l_eta, q_cross
from persuasion.algorithms.running.hook import subroutine
from persuasion.algorithms.world import World
from persuasion.model.arguments import Positive, checked
from persuasion.model.domain import Accuracy, FailureProbability, Posterior, Profile

Pair: TypeAlias = tuple[Posterior, Posterior]
"""(u, v): two posteriors on the search line, u the nearer to μ−."""


@checked
@subroutine
def find_crossings(
    world: World,
    mu_minus: Posterior,
    mu_plus: Posterior,
    eta: Positive,
    p_min: Accuracy,
    delta: FailureProbability,
) -> tuple[Pair, ...]:
    """Algorithm D1: bisect the search line to find where the receiver's profile jumps.

    With probability 1 − δ, each jump of p_min or more lies in a pair at most η wide (Lemma 4). The
    pairs are in order, from μ− to μ+.
    """
    C: dict[Posterior, Profile] = {}  # line 1: the estimates so far
    P: list[Pair] = []  # line 2: the jumps found
    intervals = [(mu_minus, mu_plus)]  # line 3: those that may hold a jump
    L_eta = l_eta(mu_minus, mu_plus, eta)  # line 4: the halvings down to length η
    Q_cross = q_cross(world.known.m, L_eta)  # line 5: the queries that share δ

    def query(mu: Posterior) -> Profile:  # line 6
        if mu not in C:  # line 7
            C[mu] = estimate_profile(world, mu, p_min / 6, delta / Q_cross)  # line 8
        return C[mu]  # line 10

    def jumps(u: Posterior, v: Posterior) -> bool:  # lines 14-15
        # Noise alone gives at most p_min/3, and a jump of p_min at least twice that.
        return (query(u) - query(v)).l1() >= p_min / 2

    while intervals and len(C) <= Q_cross:  # line 12, as printed (erratum 9)
        u, v = intervals.pop(0)  # line 13
        if not jumps(u, v):  # lines 14-15
            continue  # line 16
        if (u - v).norm_squared() <= eta**2:  # line 18: too short for two hyperplanes
            P.append((u, v))  # line 19
            continue  # line 20
        m = Posterior((u + v) / 2)  # line 22
        if jumps(u, m):  # line 23
            intervals.append((u, m))  # line 24
        if jumps(m, v):  # line 26
            intervals.append((m, v))  # line 27
    return tuple(P)  # line 30
