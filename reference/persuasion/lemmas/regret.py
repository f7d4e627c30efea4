"""Lemma 6 and Theorem 1: what the commitment loses, and what the whole run does.

The paper's bounds are for a sender's utility in [0, 1]. For any other they are scaled to its units.
"""

from dataclasses import replace
from fractions import Fraction

from persuasion.algorithms import budgets
from persuasion.algorithms.parameters import Parameters, assign_parameters
from persuasion.inputs import fields
from persuasion.lemmas.reading import accuracy_or_zero
from persuasion.lemmas.signals import learning_rounds
from persuasion.lemmas.verdict import Check, Verdict, at_most
from persuasion.model import read
from persuasion.model.accuracy import Accuracy, AccuracyLike
from persuasion.model.domain import SchemeLike
from persuasion.model.instance import Instance
from persuasion.model.receiver import scheme_value
from persuasion.numerics.rationals import Number, Whole, count, rational
from persuasion.numerics.reals import ball, round_up, sqrt
from persuasion.simulation.truth import Truth, truth_of

AS_PRINTED = "Lemma 6 as printed"


def lemma_6(
    instance: Instance | Truth,
    scheme: SchemeLike,
    *,
    gamma_min: AccuracyLike,
    z_min: AccuracyLike,
    p_min: AccuracyLike,
    epsilon_m: AccuracyLike,
    epsilon_h: AccuracyLike,
    as_printed: bool = False,
) -> Verdict:
    """Check that the committed scheme is nearly optimal.

    The bound is the proof's, but charges for s^b a second time (erratum 3).

    Args:
        instance: The instance, or its `Truth`.
        scheme: φ̂, as `[state][signal]`.
        gamma_min: γ_min, the depth that Assumption 1 asks of each cell.
        z_min: The balance below which the search line may miss a signal.
        p_min: The mass below which a signal may go undetected.
        epsilon_m: ε_m, the error allowed in a likelihood, in ℓ1.
        epsilon_h: ε_h, the error allowed in a normal, in ℓ2.
        as_printed: Whether to check the proof's last line as it stands, in place of our bound.

    Returns:
        A verdict on V* − V(φ̂).

    Raises:
        InputError: If an argument is malformed, or the instance has more than two actions.
    """
    truth = truth_of(instance)
    bound = _loss_bound(
        truth,
        read.distance(gamma_min, "gamma_min"),
        accuracy_or_zero(z_min, "z_min"),
        accuracy_or_zero(p_min, "p_min"),
        accuracy_or_zero(epsilon_m, "epsilon_m"),
        accuracy_or_zero(epsilon_h, "epsilon_h"),
        as_printed=as_printed,
    )
    check = _within("V* - V(phi)", _loss(truth, scheme), bound, ceiling=truth.scale)
    return Verdict(AS_PRINTED if as_printed else "Lemma 6", (check,))


def theorem_1(
    instance: Instance | Truth,
    horizon: Number,
    regret: Number,
    *,
    exploration_rounds: Whole | None = None,
    scheme: SchemeLike | None = None,
    parameters: Parameters | None = None,
) -> Verdict:
    """Check that the regret is at most the bound on exploration, plus ρT, plus δT.

    The theorem bounds an expectation; one run obeys the same bound on the good event. With
    departures, Lemma 6's bound stands in for ρ.

    Args:
        instance: The instance, or its `Truth`.
        horizon: T, the number of rounds, such as 1000 or "1e40".
        regret: The run's regret.
        exploration_rounds: How long it explored. None leaves that unchecked.
        scheme: The scheme that it committed to. None leaves its loss unchecked.
        parameters: Those of the run. By default, the paper's for this horizon.

    Returns:
        A verdict on the regret, and on the other figures that are given.

    Raises:
        InputError: If an argument is malformed, or the instance is outside what `learn` takes.
    """
    truth, T = truth_of(instance), fields.horizon(horizon)
    p = parameters or assign_parameters(truth.known, T)
    most = regret_bound(truth, T, p)
    checks = [_within("regret", rational(regret, "regret"), most, ceiling=truth.scale * T)]
    if exploration_rounds is not None:
        rounds = count(exploration_rounds, "exploration_rounds")
        longest = exploration_bound(truth, p)
        checks.append(_within("exploration rounds", rounds, longest, ceiling=T))
    if scheme is not None:
        loss, rate = _loss(truth, scheme), _rate(truth, p)
        checks.append(_within("loss per committed round", loss, rate, ceiling=truth.scale))
    return Verdict("Theorem 1", tuple(checks))


def regret_bound(instance: Instance | Truth, T: Number, p: Parameters) -> Fraction:
    """Work out Theorem 1's bound on the regret, with every constant.

    Args:
        instance: The instance, or its `Truth`.
        T: The horizon.
        p: The parameters of the run.

    Returns:
        The bound, in the units of the sender's utility. It may be above T.

    Raises:
        InputError: If an argument is malformed, or the instance is outside what `learn` takes.
    """
    truth, T = truth_of(instance), fields.horizon(T)
    exploring, failing = exploration_bound(truth, p), p.delta * T
    return truth.scale * (exploring + failing) + _rate(truth, p) * T


def exploration_bound(instance: Instance | Truth, p: Parameters) -> int:
    """Work out the bound on T_exp in the proof of Theorem 1, for any line and for k = m.

    Args:
        instance: The instance, or its `Truth`.
        p: The parameters of the run.

    Returns:
        The rounds allowed to Find-Crossings, to Learn-Signals, and to r^0 and r^1, together.

    Raises:
        AssumptionError: If the instance has more than two actions.
    """
    truth, delta = truth_of(instance).instance, p.delta / 5
    Q_cross = budgets.q_cross_anywhere(truth.m, p.eta_sep)
    Q_learn = budgets.q_learn(truth.m, truth.n, p.epsilon_h)
    return (
        Q_cross * budgets.rounds_anywhere(truth, p.z_min, p.p_min / 6, delta / Q_cross)
        + learning_rounds(truth, Q_learn, p.z_min, p.p_min, p.epsilon_m, delta)
        + 2 * budgets.rounds_anywhere(truth, p.z_min, p.epsilon_m, delta)
    )


def _loss_bound(
    truth: Truth,
    gamma: Accuracy,
    z_min: Accuracy,
    p_min: Accuracy,
    epsilon_m: Accuracy,
    epsilon_h: Accuracy,
    *,
    as_printed: bool = False,
) -> Fraction:
    """Lemma 6's bound, term by term."""
    instance = truth.instance
    n, m = instance.n, instance.m
    # What the proof's robust scheme gives up: the rounds of s^b, and the tilt of each posterior.
    spare_signal = Fraction(0)
    if epsilon_h > 0:
        spare_signal = round_up(lambda: 4 * sqrt(2) * ball(epsilon_h / (gamma * instance.mu_min)))
    tilt = 8 * epsilon_h / gamma
    # How far the estimated value of a posterior that keeps the margin can be from its true value.
    unbalanced_signals = 4 * (1 + instance.kappa) * n * z_min
    light_signals = 2 * m * p_min
    likelihood_errors = 2 * m * epsilon_m  # With r^0 and r^1, at most m estimates have any.
    estimation = unbalanced_signals + light_signals + likelihood_errors

    into_the_estimate = spare_signal + tilt + estimation
    # On the way back, the proof's last line adds a second tilt, and nothing for φ̂'s own s^b.
    back_to_the_truth = estimation + (tilt if as_printed else spare_signal)
    return truth.scale * (into_the_estimate + back_to_the_truth)


def _rate(truth: Truth, p: Parameters) -> Fraction:
    """The most that a committed round may lose."""
    if not p.departures:
        return truth.scale * p.rho
    return _loss_bound(truth, p.gamma_min, p.z_min, p.p_min, p.epsilon_m, p.epsilon_h)


def _loss(truth: Truth, scheme: SchemeLike) -> Fraction:
    return truth.optimal_value - scheme_value(truth.given, read.scheme(truth.given, scheme))


def _within(
    quantity: str, observed: Fraction | int, bound: Fraction | int, *, ceiling: Fraction | int
) -> Check:
    """`ceiling` is the most that the quantity could be in any run."""
    return replace(at_most(quantity, observed, bound), vacuous=bound >= ceiling)
