"""Algorithm F1: Compute-Signaling."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import product

from persuasion import limits
from persuasion.algorithms.world import ExplorationFailed
from persuasion.errors import InputError
from persuasion.model.domain import Action, Likelihood, Normal
from persuasion.model.estimate import LearnedSignal, Signaling, SignalingProblem
from persuasion.model.fields import proportion, refuse_unknown
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.rationals import Number
from persuasion.numerics.reals import ball, round_up, sqrt
from persuasion.numerics.vector import Numbers
from persuasion.programs.signaling import best_of, by_generation, by_patterns


def by_enumeration(problem: SignalingProblem) -> Signaling | None:
    """Algorithm F1 as printed: one LP for every y. None if all of them are infeasible."""
    signals = problem.game.n + 1  # line 1
    k = len(problem.signals)  # The actions after r^0 and r^1 are fixed (erratum 6).
    if 2 ** (k * signals) > limits.ENUMERATED_PROGRAMS:
        raise InputError(f"enumeration is past the limit of {limits.ENUMERATED_PROGRAMS:,} LPs")
    every_y = product(product(Action, repeat=k), repeat=signals)  # line 2
    return best_of(problem, every_y)  # lines 2-4


METHODS = {"generation": by_generation, "patterns": by_patterns, "enumeration": by_enumeration}
"""All three reach the same optimum. The first is the fastest by far."""


def compute_signaling(
    known: Knowledge,
    phi_R: Iterable[LearnedSignal],
    r0: Numbers,
    r1: Numbers,
    epsilon_h: Number,
    method: str = "generation",
) -> Signaling:
    """The best scheme for the estimate that keeps clear of the estimated hyperplanes."""
    refuse_unknown([method], METHODS, "method")
    phi_hat = METHODS[method](signaling_problem(known, phi_R, r0, r1, epsilon_h))
    if phi_hat is None:  # erratum 9
        raise ExplorationFailed("no scheme keeps the margin from every estimated hyperplane")
    return phi_hat


def signaling_problem(
    known: Knowledge, phi_R: Iterable[LearnedSignal], r0: Numbers, r1: Numbers, epsilon_h: Number
) -> SignalingProblem:
    """The data of the LPs on line 2."""
    epsilon_h = proportion(epsilon_h, "epsilon_h")
    signals = tuple(LearnedSignal(Normal(s.normal), Likelihood(s.likelihood)) for s in phi_R)
    cap = spare_cap(known, epsilon_h)
    return SignalingProblem(known, signals, Likelihood(r0), Likelihood(r1), 2 * epsilon_h, cap)


def spare_cap(known: Knowledge, epsilon_h: Fraction) -> Fraction:
    """The cap on s^b: the main text's 4√2 (erratum 2), rounded up so the proof's witness fits."""
    return round_up(lambda: 4 * sqrt(2) * ball(epsilon_h / (known.gamma_min * known.mu_min)))
