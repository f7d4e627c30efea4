"""Algorithm F1: Compute-Signaling."""

from fractions import Fraction
from itertools import product
from typing import Literal, TypeAlias

from persuasion import limits
from persuasion.algorithms.running.hook import subroutine
from persuasion.algorithms.world import ExplorationFailed
from persuasion.errors import InputError
from persuasion.model.arguments import LearnedSignals, Positive, checked
from persuasion.model.domain import Accuracy, Action, Likelihood
from persuasion.model.estimate import Signaling, SignalingProblem
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.reals import ball, round_up, sqrt


def by_enumeration(problem: SignalingProblem) -> Signaling | None:
    """Algorithm F1 as printed: one LP for every y. None if all of them are infeasible."""
    from persuasion._solver.signaling import best_of

    signals = problem.game.n + 1  # line 1: S, and the spare signal s^b
    k = len(problem.signals)  # The actions after r^0 and r^1 are fixed (erratum 6).
    if 2 ** (k * signals) > limits.ENUMERATED_PROGRAMS:
        raise InputError(f"enumeration is past the limit of {limits.ENUMERATED_PROGRAMS:,} LPs")
    every_y = product(product(Action, repeat=k), repeat=signals)  # line 2: guess the actions
    return best_of(problem, every_y)  # lines 2-4


SignalingMethod: TypeAlias = Literal["generation", "patterns", "enumeration"]
"""All three reach the same optimum. The first is the fastest by far."""


@checked
@subroutine
def compute_signaling(
    known: Knowledge,
    phi_R: LearnedSignals,
    r0: Likelihood,
    r1: Likelihood,
    epsilon_h: Accuracy,
    method: SignalingMethod = "generation",
) -> Signaling:
    """Algorithm F1: the best scheme for the estimate that keeps clear of its hyperplanes.

    If the estimate is as accurate as Lemma 5 promises, the scheme is nearly optimal (Lemma 6).
    """
    problem = signaling_problem(known, phi_R, r0, r1, epsilon_h)
    if method == "enumeration":
        phi_hat = by_enumeration(problem)
    else:
        from persuasion._solver.signaling import FASTER

        phi_hat = FASTER[method](problem)
    if phi_hat is None:  # erratum 16
        raise ExplorationFailed("no scheme keeps the margin from every estimated hyperplane")
    return phi_hat


@checked
def signaling_problem(
    known: Knowledge, phi_R: LearnedSignals, r0: Likelihood, r1: Likelihood, epsilon_h: Accuracy
) -> SignalingProblem:
    """The data of the linear programs on line 2: the estimate, the margin and the cap."""
    return SignalingProblem(known, phi_R, r0, r1, 2 * epsilon_h, spare_cap(known, epsilon_h))


@checked
def spare_cap(known: Knowledge, epsilon_h: Positive) -> Fraction:
    """The largest probability of the spare signal s^b, with the main text's constant (erratum 2).

    It is rounded up, so that the proof's witness fits.
    """
    return round_up(lambda: 4 * sqrt(2) * ball(epsilon_h / (known.gamma_min * known.mu_min)))
