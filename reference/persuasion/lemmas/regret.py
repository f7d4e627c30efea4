"""Lemma 6 and Theorem 1: what the commitment loses, and what the whole run does.

The paper's bounds are for a sender's utility in [0, 1]. For any other they are scaled to its units.
"""

from dataclasses import replace
from fractions import Fraction

from persuasion.algorithms import Parameters, assign_parameters, budgets
from persuasion.lemmas.rounding import noting_ties
from persuasion.lemmas.signals import learning_rounds
from persuasion.lemmas.verdict import Check, Verdict, at_most
from persuasion.model import Accuracy, CheckedScheme, scheme_value
from persuasion.model.arguments import Count, Horizon, NonNegative, Positive, checked
from persuasion.model.schemes import to_joints
from persuasion.numerics.reals import ball, round_up, sqrt
from persuasion.simulation.truth import Truth, WholeTruth

AS_PRINTED = "Lemma 6 as printed"


@checked
def lemma_6(
    instance: WholeTruth,
    scheme: CheckedScheme,
    *,
    gamma_min: Positive,
    z_min: NonNegative,
    p_min: NonNegative,
    epsilon_m: NonNegative,
    epsilon_h: NonNegative,
    as_printed: bool = False,
) -> Verdict:
    """Check that the committed scheme is nearly optimal.

    The bound is the proof's, but charges for s^b a second time (erratum 3). `as_printed`
    checks the proof's last line as it stands, which an optimum of Algorithm F1 can break.
    """
    bound = _loss_bound(instance, gamma_min, z_min, p_min, epsilon_m, epsilon_h, as_printed)
    check = _loss_within("V* - V(phi)", instance, scheme, bound)
    return Verdict(AS_PRINTED if as_printed else "Lemma 6", (check,))


@checked
def theorem_1(
    instance: WholeTruth,
    horizon: Horizon,
    regret: Fraction,
    *,
    exploration_rounds: Count | None = None,
    scheme: CheckedScheme | None = None,
    parameters: Parameters | None = None,
) -> Verdict:
    """Check that the regret is at most the bound on exploration, plus ρT, plus δT.

    The theorem bounds an expectation; one run obeys the same bound on the good event. With
    departures, Lemma 6's bound stands in for ρ. The parameters are by default the paper's.
    """
    T = horizon
    p = parameters or assign_parameters(instance.known, T)
    most = regret_bound(instance, T, p)
    checks = [_within("regret", regret, most, ceiling=instance.scale * T)]
    if exploration_rounds is not None:
        longest = exploration_bound(instance, p)
        checks.append(_within("exploration rounds", exploration_rounds, longest, ceiling=T))
    if scheme is not None:
        rate = _rate(instance, p)
        checks.append(_loss_within("loss per committed round", instance, scheme, rate))
    return Verdict("Theorem 1", tuple(checks))


@checked
def regret_bound(instance: WholeTruth, T: Horizon, p: Parameters) -> Fraction:
    """Theorem 1's bound on the regret, with every constant. It may be above T."""
    exploring, failing = exploration_bound(instance, p), p.delta * T
    return instance.scale * (exploring + failing) + _rate(instance, p) * T


@checked
def exploration_bound(instance: WholeTruth, p: Parameters) -> int:
    """The bound on T_exp in the proof of Theorem 1, for any line and for k = m."""
    game, delta = instance.instance, p.delta / 5
    Q_cross = budgets.q_cross_anywhere(game.m, p.eta_sep)
    Q_learn = budgets.q_learn(game.m, game.n, p.epsilon_h)
    return (
        Q_cross * budgets.rounds_anywhere(game, p.z_min, p.p_min / 6, delta / Q_cross)
        + learning_rounds(game, Q_learn, p.z_min, p.p_min, p.epsilon_m, delta)
        + 2 * budgets.rounds_anywhere(game, p.z_min, p.epsilon_m, delta)
    )


def _loss_bound(
    truth: Truth,
    gamma: Accuracy,
    z_min: Accuracy,
    p_min: Accuracy,
    epsilon_m: Accuracy,
    epsilon_h: Accuracy,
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


def _loss_within(quantity: str, truth: Truth, scheme: CheckedScheme, bound: Fraction) -> Check:
    loss = truth.optimal_value - scheme_value(truth.given, scheme)
    check = _within(quantity, loss, bound, ceiling=truth.scale)
    return noting_ties(check, truth.given, to_joints(truth.given, scheme))


def _within(
    quantity: str, observed: Fraction | int, bound: Fraction | int, *, ceiling: Fraction | int
) -> Check:
    """`ceiling` is the most that the quantity could be in any run."""
    return replace(at_most(quantity, observed, bound), vacuous=bound >= ceiling)
