"""Lemma 6 and Theorem 1: what the commitment loses, and what the whole run does."""

from fractions import Fraction

from persuasion.algorithms import budgets
from persuasion.algorithms.parameters import Parameters, assign_parameters
from persuasion.lemmas.signals import learning_rounds
from persuasion.lemmas.verdict import Verdict, at_most
from persuasion.model import fields
from persuasion.model.fields import Rows
from persuasion.model.instance import Instance
from persuasion.model.receiver import scheme_value
from persuasion.numerics.rationals import Number, rational
from persuasion.numerics.reals import ball, round_up, sqrt
from persuasion.simulation.truth import Truth, truth_of

AS_PRINTED = "Lemma 6 as printed"


def lemma_6(
    instance: Instance | Truth,
    scheme: Rows,
    *,
    gamma_min: Number,
    z_min: Number,
    p_min: Number,
    epsilon_m: Number,
    epsilon_h: Number,
    as_printed: bool = False,
) -> Verdict:
    """The committed scheme is nearly optimal.

    The bound charges for s^b, r^0 and r^1 (erratum 3). `as_printed` selects the proof's last line.
    """
    truth = truth_of(instance)
    accuracies = (rational(x) for x in (gamma_min, z_min, p_min, epsilon_m, epsilon_h))
    bound = loss_bound(truth, *accuracies, as_printed=as_printed)
    claim = AS_PRINTED if as_printed else "Lemma 6"
    return Verdict(claim, (at_most("V* - V(phi)", _loss(truth, scheme), bound),))


def theorem_1(
    instance: Instance | Truth,
    horizon: Number,
    regret: Number,
    *,
    exploration_rounds: int | None = None,
    scheme: Rows | None = None,
    parameters: Parameters | None = None,
) -> Verdict:
    """The regret is at most the exploration bound, plus ρT, plus δT.

    The theorem bounds an expectation; one run obeys the same bound on the good event. The
    parameters default to the paper's. With departures, Lemma 6's bound stands in for ρ.
    """
    truth, T = truth_of(instance), fields.horizon(horizon)
    p = parameters or assign_parameters(truth.known, T)
    checks = [at_most("regret", rational(regret), regret_bound(truth, T, p))]
    if exploration_rounds is not None:
        checks.append(
            at_most("exploration rounds", exploration_rounds, exploration_bound(truth, p))
        )
    if scheme is not None:
        checks.append(at_most("loss per committed round", _loss(truth, scheme), _rate(truth, p)))
    return Verdict("Theorem 1", tuple(checks))


def regret_bound(instance: Instance | Truth, T: int, p: Parameters) -> Fraction:
    """Theorem 1's bound, with every constant, in the units of the sender's utility."""
    truth = truth_of(instance)
    return truth.scale * (exploration_bound(truth, p) + p.delta * T) + _rate(truth, p) * T


def exploration_bound(instance: Instance | Truth, p: Parameters) -> int:
    """The three terms of T_exp in the proof of Theorem 1, for any line and for k = m."""
    instance = truth_of(instance).instance
    m, delta = instance.m, p.delta / 5
    Q_cross = budgets.q_cross_anywhere(m, p.eta_sep)
    Q_learn = budgets.q_learn(m, instance.n, p.epsilon_h)
    return (
        Q_cross * budgets.rounds_anywhere(instance, p.z_min, p.p_min / 6, delta / Q_cross)
        + learning_rounds(instance, Q_learn, p.z_min, p.p_min, p.epsilon_m, delta)
        + 2 * budgets.rounds_anywhere(instance, p.z_min, p.epsilon_m, delta)
    )


def loss_bound(
    truth: Truth,
    gamma: Fraction,
    z_min: Fraction,
    p_min: Fraction,
    epsilon_m: Fraction,
    epsilon_h: Fraction,
    *,
    as_printed: bool = False,
) -> Fraction:
    instance = truth.instance
    n, m = instance.n, instance.m
    spare, margin, likelihoods = (4, 16, m) if as_printed else (8, 8, m + 2)
    return truth.scale * (
        round_up(lambda: spare * sqrt(2) * ball(epsilon_h / (gamma * instance.mu_min)))
        + margin * epsilon_h / gamma
        + 8 * (1 + instance.kappa) * n * z_min
        + 4 * m * p_min
        + 4 * likelihoods * epsilon_m
    )


def _rate(truth: Truth, p: Parameters) -> Fraction:
    if not p.departures:
        return truth.scale * p.rho
    return loss_bound(truth, p.gamma_min, p.z_min, p.p_min, p.epsilon_m, p.epsilon_h)


def _loss(truth: Truth, scheme: Rows) -> Fraction:
    return truth.optimal_value - scheme_value(truth.given, scheme)
