"""Lemmas 3, C1 and 4, and the events E_0 and E_1: profiles, and the search for their jumps."""

from fractions import Fraction
from itertools import chain
from math import ceil

from flint import arb

from persuasion.algorithms import budgets
from persuasion.lemmas.rounding import near_ties, noting_ties
from persuasion.lemmas.verdict import (
    Check,
    Verdict,
    at_least,
    at_most,
    length_at_most,
    none_of,
    spending,
)
from persuasion.model.arguments import Beliefs, Chance, Count, NonNegative, Pairs, Positive, checked
from persuasion.model.domain import Accuracy, FailureProbability, Likelihood, Posterior, Profile
from persuasion.model.geometry import mass
from persuasion.model.instance import Instance
from persuasion.model.receiver import flipped, profile
from persuasion.numerics.reals import ball, ceiling, log
from persuasion.numerics.vector import Vector
from persuasion.simulation.truth import NormalisedInstance


@checked
def lemma_3(
    instance: NormalisedInstance,
    mu: Posterior,
    estimate: Profile,
    *,
    epsilon: Accuracy,
    delta: FailureProbability,
    rounds: Count | None = None,
) -> Verdict:
    """Check that Estimate-Profile was within ε of p_μ, and ended in time. ε ≤ 1 (erratum 7)."""
    error = _profile_error("profile error", instance, mu, estimate, epsilon)
    most = budgets.rounds_at(instance, mu, epsilon, delta)
    return Verdict("Lemma 3", (error, *spending(None, 1, rounds, most)))


@checked
def lemma_c1(trials: Count, *, p: Chance, successes: Count, delta: FailureProbability) -> Verdict:
    """Check that so many successes, each of chance p, did not take too many Bernoulli trials."""

    def enough() -> arb:
        L = log(1 / delta)
        return (successes + L + (L * L + 2 * successes * L).sqrt()) / ball(p)

    # At δ = 1 the bound is rational, and may be a whole number, which `ceiling` cannot prove.
    most = ceil(successes / p) if delta == 1 else ceiling(enough)
    return Verdict("Lemma C1", (at_most("trials", trials, most),))


@checked
def posterior_floor(instance: NormalisedInstance, queried: Beliefs, *, z_min: Positive) -> Verdict:
    """Check that no queried posterior is nearer to a face than the remark after Lemma 3 allows."""
    least = min((mu.min() for mu in queried), default=Fraction(1))
    floor = budgets.query_floor(instance, z_min)
    return Verdict("Query floor", (at_least("least coordinate", least, floor),))


@checked
def lemma_4(
    instance: NormalisedInstance,
    mu_minus: Posterior,
    mu_plus: Posterior,
    pairs: Pairs,
    *,
    eta: Positive,
    z_min: Positive,
    p_min: Positive,
    delta: FailureProbability,
    queries: Count | None = None,
    rounds: Count | None = None,
) -> Verdict:
    """Check that Find-Crossings bracketed each heavy signal, and nothing else.

    The signals that must be found are those whose action differs at the ends (erratum 10). η is
    the widest pair allowed, which Algorithm 1 sets to η_sep/4.
    """
    # For each pair (u, v), the signals that give a0 at u and a1 at v.
    held = [
        [r for r in flipped(instance, u, v) if instance.directions[r].dot(u - v) >= 0]
        for u, v in pairs
    ]
    found = [r for signals in held for r in signals]
    heavy = (r for r in flipped(instance, mu_minus, mu_plus) if mass(instance, r) >= p_min)
    empty = (all(mass(instance, r) < p_min / 6 for r in signals) for signals in held)
    widest = max(((u - v).norm_squared() for u, v in pairs), default=Fraction(0))
    Q = budgets.q_cross(instance.m, budgets.l_eta(mu_minus, mu_plus, eta))
    each = budgets.rounds_anywhere(instance, z_min, p_min / 6, delta / Q)
    bracketing = (
        none_of("(i) heavy signals missed", (r not in found for r in heavy)),
        none_of("(ii) pairs around no signal", empty),
        at_most("signals bracketed twice", len(found) - len(set(found)), 0),
    )
    checks = (
        *(noting_ties(c, instance, chain([mu_minus, mu_plus], *pairs)) for c in bracketing),
        length_at_most("(iii) widest pair", widest, eta),
        *spending(queries, Q, rounds, Q * each),
    )
    return Verdict("Lemma 4", checks)


@checked
def event_0(
    instance: NormalisedInstance, mu_plus: Posterior, r0: Likelihood, *, epsilon_m: NonNegative
) -> Verdict:
    """Check the event E_0: r^0 is near the total likelihood of the signals that give a0 at μ+."""
    return Verdict("Event E_0", (_profile_error("error of r0", instance, mu_plus, r0, epsilon_m),))


@checked
def event_1(
    instance: NormalisedInstance, mu_minus: Posterior, r1: Likelihood, *, epsilon_m: NonNegative
) -> Verdict:
    """Check the event E_1: r^1 is near the total likelihood of the signals that give a1 at μ−."""
    p = Vector.ones(instance.n) - r1
    return Verdict("Event E_1", (_profile_error("error of r1", instance, mu_minus, p, epsilon_m),))


def _profile_error(
    name: str, instance: Instance, mu: Posterior, p: Vector, most: Accuracy
) -> Check:
    """That p is near p_μ. A near tie is noted only if the signals tied could make up the miss."""
    check = at_most(name, (p - profile(instance, mu)).l1(), most)
    if check.holds or check.observed > most + sum(
        mass(instance, r) for r in near_ties(instance, mu)
    ):
        return check
    return noting_ties(check, instance, [mu])
