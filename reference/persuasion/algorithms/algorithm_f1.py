"""Algorithm F1: Compute-Signaling."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING, Literal, TypeAlias

from persuasion import limits
from persuasion.algorithms.running.hook import subroutine
from persuasion.algorithms.world import ExplorationFailed
from persuasion.errors import InputError
from persuasion.model.arguments import LearnedSignals, Positive, checked
from persuasion.model.domain import Accuracy, Action, Likelihood, Pattern
from persuasion.model.estimate import Signaling, SignalingProblem
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.reals import ball, round_up, sqrt

if TYPE_CHECKING:
    from pyomo.environ import ConcreteModel


def by_enumeration(problem: SignalingProblem) -> Signaling | None:
    """Algorithm F1 as printed: one LP for every y. None if all of them are infeasible."""
    from persuasion._solver.from_pyomo import best_of

    signals = problem.game.n + 1  # line 1: S, and the spare signal s^b
    k = len(problem.signals)  # The actions after r^0 and r^1 are fixed (erratum 6).
    if 2 ** (k * signals) > limits.ENUMERATED_PROGRAMS:
        raise InputError(f"enumeration is past the limit of {limits.ENUMERATED_PROGRAMS:,} LPs")
    every_y = product(product(Action, repeat=k), repeat=signals)  # line 2: guess the actions
    return best_of(problem.game, (linear_program(problem, y) for y in every_y))  # lines 2-4


def linear_program(
    problem: SignalingProblem, y: Sequence[Pattern], *, as_floats: bool = False
) -> "ConcreteModel":
    """The LP on line 2, in Pyomo. The problem comes from `algorithms.signaling_problem`.

    For each of the sender's signals, y has the action after each detected private signal. The last
    is for s^b.
    """
    import pyomo.environ as pyo

    from persuasion.programs.exact_model import Model, entries

    game, k, s_b = problem.game, len(problem.signals), len(y) - 1
    likelihoods = [*(signal.likelihood for signal in problem.signals), problem.r0, problem.r1]
    normals = [signal.normal for signal in problem.signals]
    two_epsilon_h, cap = entries([problem.margin, problem.cap], as_floats).values()
    a = [(*actions, Action.A0, Action.A1) for actions in y]  # After r^0 and r^1, they are fixed.

    m = Model("Compute-Signaling")
    m.Theta, m.S, m.S_R = (pyo.Set(initialize=range(size)) for size in (game.n, s_b, k))
    m.mu_0 = pyo.Param(m.Theta, initialize=entries(game.prior, as_floats))
    m.phi_R = pyo.Param(range(k + 2), m.Theta, initialize=entries(likelihoods, as_floats))
    m.u = pyo.Param(range(2), m.Theta, initialize=entries(game.sender_utility, as_floats))
    m.n = pyo.Param(m.S_R, m.Theta, initialize=entries(normals, as_floats))
    m.phi = pyo.Var(m.Theta, range(s_b + 1), domain=pyo.NonNegativeReals)

    value = sum(
        m.mu_0[th] * m.phi_R[r, th] * m.u[a[s][r], th] * m.phi[th, s]
        for th, s, r in product(m.Theta, range(s_b + 1), range(k + 2))
    )
    m.value = pyo.Objective(expr=value, sense=pyo.maximize)

    @m.Constraint(m.Theta)
    def simplex(m: Model, th: int) -> object:
        return sum(m.phi[th, s] for s in range(s_b + 1)) == 1

    @m.Constraint(m.S, m.S_R)
    def margin(m: Model, s: int, r: int) -> object:
        side = sum(m.mu_0[th] * m.n[r, th] * m.phi[th, s] for th in m.Theta)
        chance = sum(m.mu_0[th] * m.phi[th, s] for th in m.Theta)
        return (-1) ** y[s][r] * side - two_epsilon_h * chance >= 0

    m.cap = pyo.Constraint(expr=sum(m.mu_0[th] * m.phi[th, s_b] for th in m.Theta) <= cap)
    return m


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
