"""Lemmas E1, E2 and 5: learning the signal between a pair of posteriors.

Each check fails unless exactly one private signal changes its action between u and v.
"""

from collections.abc import Sequence

from persuasion.algorithms import budgets
from persuasion.lemmas.rounding import noting_ties
from persuasion.lemmas.verdict import Check, Verdict, at_most, none_of, spending, worst
from persuasion.model import Accuracy, FailureProbability, Instance, Likelihood, Normal, normal
from persuasion.model.arguments import Count, Pairs, Positive, Weights, checked
from persuasion.model.estimate import LearnedSignal
from persuasion.model.receiver import flipped
from persuasion.numerics.reals import root_above
from persuasion.numerics.text import decimal_exponent
from persuasion.numerics.vector import Vector
from persuasion.simulation.truth import NormalisedInstance

_NOT_ISOLATED = "pairs not around exactly one signal"


@checked
def lemma_e1(
    instance: NormalisedInstance,
    u: Weights,
    v: Weights,
    likelihood: Likelihood,
    *,
    z_min: Positive,
    epsilon_m: Positive,
    delta: FailureProbability,
    queries: Count | None = None,
    rounds: Count | None = None,
) -> Verdict:
    """Check that Estimate-Likelihood was accurate, and made two queries."""
    each = budgets.rounds_anywhere(instance, z_min, epsilon_m / 2, delta / 2)
    error = _likelihood_error(instance, u, v, likelihood, epsilon_m)
    return Verdict("Lemma E1", (error, *spending(queries, 2, rounds, 2 * each)))


@checked
def lemma_e2(
    instance: NormalisedInstance,
    u: Weights,
    v: Weights,
    normal: Normal,
    *,
    z_min: Positive,
    p_min: Positive,
    epsilon_h: Positive,
    delta: FailureProbability,
    queries: Count | None = None,
    rounds: Count | None = None,
) -> Verdict:
    """Check that Learn-Hyperplane was accurate, and kept to the budget that its lemma states."""
    Q = budgets.q_h(instance.n, epsilon_h)
    each = budgets.rounds_anywhere(instance, z_min, p_min / 48, delta / Q)
    error = _normal_error(instance, u, v, normal, epsilon_h)
    return Verdict("Lemma E2", (error, *spending(queries, Q, rounds, 2 * Q * each)))


@checked
def lemma_5(
    instance: NormalisedInstance,
    pairs: Pairs,
    signals: Sequence[LearnedSignal],
    *,
    z_min: Positive,
    p_min: Positive,
    epsilon_m: Positive,
    epsilon_h: Positive,
    delta: FailureProbability,
    queries: Count | None = None,
    rounds: Count | None = None,
) -> Verdict:
    """Check that Learn-Signals returned an accurate normal and likelihood for each pair."""
    checks = []
    for (u, v), signal in zip(pairs, signals, strict=False):
        checks.append(_normal_error(instance, u, v, signal.normal, epsilon_h))
        checks.append(_likelihood_error(instance, u, v, signal.likelihood, epsilon_m))
    checks.append(at_most("estimates missing or spare", abs(len(pairs) - len(signals)), 0))
    Q = budgets.q_learn(len(pairs), instance.n, epsilon_h)
    most = learning_rounds(instance, Q, z_min, p_min, epsilon_m, delta)
    return worst([Verdict("Lemma 5", (*checks, *spending(queries, Q, rounds, most)))])[0]


def learning_rounds(
    instance: Instance,
    Q: int,
    z_min: Accuracy,
    p_min: Accuracy,
    epsilon_m: Accuracy,
    delta: FailureProbability,
) -> int:
    """Q_learn·N(z_min, min{ε_m, p_min/48}, δ/Q_learn), and 0 if there is nothing to learn."""
    if Q == 0:
        return 0
    return Q * budgets.rounds_anywhere(instance, z_min, min(epsilon_m, p_min / 48), delta / Q)


def _likelihood_error(
    truth: Instance, u: Vector, v: Vector, estimate: Likelihood, epsilon: Accuracy
) -> Check:
    if len(between := flipped(truth, u, v)) != 1:
        return noting_ties(none_of(_NOT_ISOLATED, [True]), truth, [u, v])
    return at_most("likelihood error", (estimate - truth.likelihoods[between[0]]).l1(), epsilon)


def _normal_error(
    truth: Instance, u: Vector, v: Vector, estimate: Normal, epsilon: Accuracy
) -> Check:
    if len(between := flipped(truth, u, v)) != 1:
        return noting_ties(none_of(_NOT_ISOLATED, [True]), truth, [u, v])
    a = truth.directions[between[0]]
    # ‖n̂ − a/‖a‖‖ ≤ ε says x·‖a‖ ≤ y. Squaring with the sign kept makes that rational.
    x, y = estimate.norm_squared() + 1 - epsilon**2, 2 * estimate.dot(a)
    holds = x * abs(x) * a.norm_squared() <= y * abs(y)
    error = estimate - normal(truth, between[0], 30 - min(decimal_exponent(epsilon), 0))
    return Check("normal error", root_above(error.norm_squared()), "<=", epsilon, holds)
