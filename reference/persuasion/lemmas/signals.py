"""Lemmas E1, E2 and 5: learning the signal between a pair of posteriors."""

from collections.abc import Sequence
from fractions import Fraction

from persuasion.algorithms import budgets
from persuasion.lemmas.verdict import Check, Verdict, at_most, none_of, spending, worst
from persuasion.model.estimate import LearnedSignal
from persuasion.model.geometry import normal
from persuasion.model.instance import Instance
from persuasion.model.receiver import flipped
from persuasion.numerics.rationals import Number, rational
from persuasion.numerics.reals import root_above
from persuasion.numerics.text import decimal_exponent
from persuasion.numerics.vector import Numbers, Vector
from persuasion.simulation.truth import Truth, truth_of

_NOT_ISOLATED = "pairs not around exactly one signal"


def lemma_e1(
    instance: Instance | Truth,
    u: Numbers,
    v: Numbers,
    likelihood: Numbers,
    *,
    z_min: Number,
    epsilon_m: Number,
    delta: Number,
    queries: int | None = None,
    rounds: int | None = None,
) -> Verdict:
    """Estimate-Likelihood is within ε_m in ℓ1, with two queries."""
    truth, epsilon = truth_of(instance).instance, rational(epsilon_m)
    each = budgets.rounds_anywhere(truth, rational(z_min), epsilon / 2, rational(delta) / 2)
    error = _likelihood_error(truth, u, v, Vector(likelihood), epsilon)
    return Verdict("Lemma E1", (error, *spending(queries, 2, rounds, 2 * each)))


def lemma_e2(
    instance: Instance | Truth,
    u: Numbers,
    v: Numbers,
    normal: Numbers,
    *,
    z_min: Number,
    p_min: Number,
    epsilon_h: Number,
    delta: Number,
    queries: int | None = None,
    rounds: int | None = None,
) -> Verdict:
    """Learn-Hyperplane is within ε_h in ℓ2. The round bound is the one that the lemma states."""
    truth, epsilon = truth_of(instance).instance, rational(epsilon_h)
    Q = budgets.q_h(truth.n, epsilon)
    accuracy, failure = rational(p_min) / 48, rational(delta) / Q
    each = budgets.rounds_anywhere(truth, rational(z_min), accuracy, failure)
    error = _normal_error(truth, u, v, Vector(normal), epsilon)
    return Verdict("Lemma E2", (error, *spending(queries, Q, rounds, 2 * Q * each)))


def lemma_5(
    instance: Instance | Truth,
    pairs: Sequence[tuple[Numbers, Numbers]],
    signals: Sequence[LearnedSignal],
    *,
    z_min: Number,
    p_min: Number,
    epsilon_m: Number,
    epsilon_h: Number,
    delta: Number,
    queries: int | None = None,
    rounds: int | None = None,
) -> Verdict:
    """Learn-Signals returns an accurate normal and likelihood for each pair, in their order."""
    truth, epsilon_m, epsilon_h = (
        truth_of(instance).instance,
        rational(epsilon_m),
        rational(epsilon_h),
    )
    checks = []
    for (u, v), signal in zip(pairs, signals, strict=False):
        checks.append(_normal_error(truth, u, v, Vector(signal.normal), epsilon_h))
        checks.append(_likelihood_error(truth, u, v, Vector(signal.likelihood), epsilon_m))
    checks.append(at_most("estimates missing or spare", abs(len(pairs) - len(signals)), 0))
    Q = budgets.q_learn(len(pairs), truth.n, epsilon_h)
    most = learning_rounds(truth, Q, rational(z_min), rational(p_min), epsilon_m, rational(delta))
    return worst([Verdict("Lemma 5", (*checks, *spending(queries, Q, rounds, most)))])[0]


def learning_rounds(
    instance: Instance,
    Q: int,
    z_min: Fraction,
    p_min: Fraction,
    epsilon_m: Fraction,
    delta: Fraction,
) -> int:
    """Q_learn·N(z_min, min{ε_m, p_min/48}, δ/Q_learn), and 0 if there is nothing to learn."""
    return Q and Q * budgets.rounds_anywhere(instance, z_min, min(epsilon_m, p_min / 48), delta / Q)


def _likelihood_error(
    truth: Instance, u: Numbers, v: Numbers, estimate: Vector, epsilon: Fraction
) -> Check:
    if len(between := flipped(truth, Vector(u), Vector(v))) != 1:
        return none_of(_NOT_ISOLATED, [True])
    return at_most("likelihood error", (estimate - truth.likelihoods[between[0]]).l1(), epsilon)


def _normal_error(
    truth: Instance, u: Numbers, v: Numbers, estimate: Vector, epsilon: Fraction
) -> Check:
    if len(between := flipped(truth, Vector(u), Vector(v))) != 1:
        return none_of(_NOT_ISOLATED, [True])
    a = truth.directions[between[0]]
    # ‖n̂ − a/‖a‖‖ ≤ ε says x·‖a‖ ≤ y. Squaring with the sign kept makes that rational.
    x, y = estimate.norm_squared() + 1 - epsilon**2, 2 * estimate.dot(a)
    holds = x * abs(x) * a.norm_squared() <= y * abs(y)
    error = estimate - normal(truth, between[0], 30 - min(decimal_exponent(epsilon), 0))
    return Check("normal error", root_above(error.norm_squared()), "<=", epsilon, holds)
