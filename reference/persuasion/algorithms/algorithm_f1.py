"""Algorithm F1: Compute-Signaling."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import product
from typing import Literal, TypeAlias

from persuasion import limits
from persuasion.algorithms.world import ExplorationFailed
from persuasion.errors import InputError
from persuasion.inputs.fields import choice
from persuasion.model import read
from persuasion.model.accuracy import (
    AccuracyLike,
)
from persuasion.model.domain import (
    Action,
    LikelihoodLike,
)
from persuasion.model.estimate import LearnedSignal, Signaling, SignalingProblem
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.reals import ball, round_up, sqrt
from persuasion.programs.signaling import best_of, signaling_by_generation, signaling_by_patterns


def by_enumeration(problem: SignalingProblem) -> Signaling | None:
    """Algorithm F1 as printed: one LP for every y. None if all of them are infeasible."""
    signals = problem.game.n + 1  # line 1: S, and the spare signal s^b
    k = len(problem.signals)  # The actions after r^0 and r^1 are fixed (erratum 6).
    if 2 ** (k * signals) > limits.ENUMERATED_PROGRAMS:
        raise InputError(f"enumeration is past the limit of {limits.ENUMERATED_PROGRAMS:,} LPs")
    every_y = product(product(Action, repeat=k), repeat=signals)  # line 2: guess the actions
    return best_of(problem, every_y)  # lines 2-4


SignalingMethod: TypeAlias = Literal["generation", "patterns", "enumeration"]

METHODS: dict[SignalingMethod, Callable[[SignalingProblem], Signaling | None]] = {
    "generation": signaling_by_generation,
    "patterns": signaling_by_patterns,
    "enumeration": by_enumeration,
}
"""All three reach the same optimum. The first is the fastest by far."""


def compute_signaling(
    known: Knowledge,
    phi_R: Iterable[LearnedSignal],
    r0: LikelihoodLike,
    r1: LikelihoodLike,
    epsilon_h: AccuracyLike,
    method: SignalingMethod = "generation",
) -> Signaling:
    """Algorithm F1: the best scheme for the estimate that keeps clear of its hyperplanes.

    Args:
        known: What the sender knows.
        phi_R: The learned signals.
        r0: The estimated likelihood of r^0, which stands for the signals that always lead to a0.
        r1: The same for r^1 and a1.
        epsilon_h: The accuracy ε_h of a unit normal, in ℓ2.
        method: How Compute-Signaling is solved. Every method reaches the same optimum.

    Returns:
        The scheme φ̂, and the optimum of its program.

    Raises:
        InputError: An argument is malformed or out of range.
        ExplorationFailed: No scheme keeps the margin.
    """
    method = choice(method, METHODS, "method")
    phi_hat = METHODS[method](signaling_problem(known, phi_R, r0, r1, epsilon_h))
    if phi_hat is None:  # erratum 9
        raise ExplorationFailed("no scheme keeps the margin from every estimated hyperplane")
    return phi_hat


def signaling_problem(
    known: Knowledge,
    phi_R: Iterable[LearnedSignal],
    r0: LikelihoodLike,
    r1: LikelihoodLike,
    epsilon_h: AccuracyLike,
) -> SignalingProblem:
    """Gather the data of the linear programs on line 2 of Algorithm F1.

    Args:
        known: What the sender knows.
        phi_R: The learned signals.
        r0: The estimated likelihood of r^0, which stands for the signals that always lead to a0.
        r1: The same for r^1 and a1.
        epsilon_h: The accuracy ε_h of a unit normal, in ℓ2.

    Returns:
        The estimate, with the margin 2ε_h and the cap on the spare signal.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    epsilon_h = read.accuracy(epsilon_h, "epsilon_h")
    r0, r1 = read.likelihood(known, r0, "r0"), read.likelihood(known, r1, "r1")
    signals = tuple(
        LearnedSignal(
            read.normal(known, s.normal, f"phi_R[{i}].normal"),
            read.likelihood(known, s.likelihood, f"phi_R[{i}].likelihood"),
        )
        for i, s in enumerate(phi_R)
    )
    return SignalingProblem(known, signals, r0, r1, 2 * epsilon_h, spare_cap(known, epsilon_h))


def spare_cap(known: Knowledge, epsilon_h: AccuracyLike) -> Fraction:
    """The largest probability with which the spare signal s^b may be sent.

    Args:
        known: What the sender knows.
        epsilon_h: The accuracy ε_h of a unit normal, in ℓ2.

    Returns:
        4√2·ε_h / (γ_min·μ_min), with the main text's constant (erratum 2). It is rounded up, so
        that the proof's witness fits.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    epsilon_h = read.distance(epsilon_h, "epsilon_h")
    return round_up(lambda: 4 * sqrt(2) * ball(epsilon_h / (known.gamma_min * known.mu_min)))
