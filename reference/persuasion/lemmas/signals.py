"""Lemmas E1, E2 and 5: learning the signal between a pair of posteriors."""

from collections.abc import Sequence

from persuasion.algorithms import budgets
from persuasion.lemmas.verdict import Check, Verdict, at_most, none_of, spending, worst
from persuasion.model import read
from persuasion.model.accuracy import (
    Accuracy,
    AccuracyLike,
    FailureProbability,
    FailureProbabilityLike,
)
from persuasion.model.domain import (
    Likelihood,
    LikelihoodLike,
    Normal,
    NormalLike,
    PairsLike,
    PosteriorLike,
)
from persuasion.model.estimate import LearnedSignal
from persuasion.model.geometry import normal
from persuasion.model.instance import Instance
from persuasion.model.receiver import flipped
from persuasion.numerics.rationals import Whole
from persuasion.numerics.reals import root_above
from persuasion.numerics.text import decimal_exponent
from persuasion.numerics.vector import Vector
from persuasion.simulation.truth import Truth, truth_of

_NOT_ISOLATED = "pairs not around exactly one signal"


def lemma_e1(
    instance: Instance | Truth,
    u: PosteriorLike,
    v: PosteriorLike,
    likelihood: LikelihoodLike,
    *,
    z_min: AccuracyLike,
    epsilon_m: AccuracyLike,
    delta: FailureProbabilityLike,
    queries: Whole | None = None,
    rounds: Whole | None = None,
) -> Verdict:
    """Check that Estimate-Likelihood was accurate, and made two queries.

    Args:
        instance: The instance, or its `Truth`.
        u: The posterior on the side of the crossing that leads to a0.
        v: The posterior on the other side.
        likelihood: The likelihood that was returned.
        z_min: The balance below which the search line may miss a signal.
        epsilon_m: ε_m, the error allowed in a likelihood, in ℓ1.
        delta: δ, the failure probability that the routine was given.
        queries: How many queries it made. None leaves them unchecked.
        rounds: How many rounds it took. None leaves them unchecked.

    Returns:
        A verdict on the error, the queries and the rounds. It fails unless exactly one signal
        changes its action between u and v.

    Raises:
        InputError: If an argument is malformed, or the instance has more than two actions.
    """
    truth = truth_of(instance).instance
    ends = read.weights(truth, u, "u"), read.weights(truth, v, "v")
    likelihood = read.likelihood(truth, likelihood, "likelihood")
    epsilon, delta = read.distance(epsilon_m, "epsilon_m"), read.failure_probability(delta, "delta")

    each = budgets.rounds_anywhere(truth, z_min, epsilon / 2, delta / 2)
    error = _likelihood_error(truth, *ends, likelihood, epsilon)
    return Verdict("Lemma E1", (error, *spending(queries, 2, rounds, 2 * each)))


def lemma_e2(
    instance: Instance | Truth,
    u: PosteriorLike,
    v: PosteriorLike,
    normal: NormalLike,
    *,
    z_min: AccuracyLike,
    p_min: AccuracyLike,
    epsilon_h: AccuracyLike,
    delta: FailureProbabilityLike,
    queries: Whole | None = None,
    rounds: Whole | None = None,
) -> Verdict:
    """Check that Learn-Hyperplane was accurate, and kept to the budget that its lemma states.

    Args:
        instance: The instance, or its `Truth`.
        u: The posterior on the side of the crossing that leads to a0.
        v: The posterior on the other side.
        normal: The normal that was returned.
        z_min: The balance below which the search line may miss a signal.
        p_min: The mass below which a signal may go undetected.
        epsilon_h: ε_h, the error allowed in a normal, in ℓ2.
        delta: δ, the failure probability that the routine was given.
        queries: How many queries it made. None leaves them unchecked.
        rounds: How many rounds it took. None leaves them unchecked.

    Returns:
        A verdict on the error, the queries and the rounds. It fails unless exactly one signal
        changes its action between u and v.

    Raises:
        InputError: If an argument is malformed, or the instance has more than two actions.
    """
    truth = truth_of(instance).instance
    ends = read.weights(truth, u, "u"), read.weights(truth, v, "v")
    normal, p_min = read.normal(truth, normal, "normal"), read.distance(p_min, "p_min")
    epsilon, delta = read.distance(epsilon_h, "epsilon_h"), read.failure_probability(delta, "delta")

    Q = budgets.q_h(truth.n, epsilon)
    each = budgets.rounds_anywhere(truth, z_min, p_min / 48, delta / Q)
    error = _normal_error(truth, *ends, normal, epsilon)
    return Verdict("Lemma E2", (error, *spending(queries, Q, rounds, 2 * Q * each)))


def lemma_5(
    instance: Instance | Truth,
    pairs: PairsLike,
    signals: Sequence[LearnedSignal],
    *,
    z_min: AccuracyLike,
    p_min: AccuracyLike,
    epsilon_m: AccuracyLike,
    epsilon_h: AccuracyLike,
    delta: FailureProbabilityLike,
    queries: Whole | None = None,
    rounds: Whole | None = None,
) -> Verdict:
    """Check that Learn-Signals returned an accurate normal and likelihood for each pair.

    Args:
        instance: The instance, or its `Truth`.
        pairs: The pairs (u, v) that it was given.
        signals: What it returned, in the order of the pairs.
        z_min: The balance below which the search line may miss a signal.
        p_min: The mass below which a signal may go undetected.
        epsilon_m: ε_m, the error allowed in a likelihood, in ℓ1.
        epsilon_h: ε_h, the error allowed in a normal, in ℓ2.
        delta: δ, the failure probability that the routine was given.
        queries: How many queries it made. None leaves them unchecked.
        rounds: How many rounds it took. None leaves them unchecked.

    Returns:
        A verdict on the worst error of each kind, the queries and the rounds.

    Raises:
        InputError: If an argument is malformed, or the instance has more than two actions.
    """
    truth = truth_of(instance).instance
    pairs, delta = read.pairs(truth, pairs, "pairs"), read.failure_probability(delta, "delta")
    z_min, p_min = read.distance(z_min, "z_min"), read.distance(p_min, "p_min")
    epsilon_m = read.distance(epsilon_m, "epsilon_m")
    epsilon_h = read.distance(epsilon_h, "epsilon_h")

    checks = []
    for (u, v), signal in zip(pairs, signals, strict=False):
        checks.append(_normal_error(truth, u, v, signal.normal, epsilon_h))
        checks.append(_likelihood_error(truth, u, v, signal.likelihood, epsilon_m))
    checks.append(at_most("estimates missing or spare", abs(len(pairs) - len(signals)), 0))
    Q = budgets.q_learn(len(pairs), truth.n, epsilon_h)
    most = learning_rounds(truth, Q, z_min, p_min, epsilon_m, delta)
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
        return none_of(_NOT_ISOLATED, [True])
    return at_most("likelihood error", (estimate - truth.likelihoods[between[0]]).l1(), epsilon)


def _normal_error(
    truth: Instance, u: Vector, v: Vector, estimate: Normal, epsilon: Accuracy
) -> Check:
    if len(between := flipped(truth, u, v)) != 1:
        return none_of(_NOT_ISOLATED, [True])
    a = truth.directions[between[0]]
    # ‖n̂ − a/‖a‖‖ ≤ ε says x·‖a‖ ≤ y. Squaring with the sign kept makes that rational.
    x, y = estimate.norm_squared() + 1 - epsilon**2, 2 * estimate.dot(a)
    holds = x * abs(x) * a.norm_squared() <= y * abs(y)
    error = estimate - normal(truth, between[0], 30 - min(decimal_exponent(epsilon), 0))
    return Check("normal error", root_above(error.norm_squared()), "<=", epsilon, holds)
