"""The parameter assignments of Appendix A, and the separation η_sep of Appendix B.

An irrational parameter is rounded down to 24 digits, which only tightens its guarantee.
"""

from dataclasses import dataclass, fields
from fractions import Fraction
from functools import partial
from math import factorial
from typing import Annotated, TypeAlias

from flint import arb

from persuasion import limits
from persuasion._io.inputs.fields import horizon, positive, proportion
from persuasion.algorithms.running.hook import subroutine
from persuasion.errors import InputError
from persuasion.model.arguments import Horizon, Plain, Size, checked
from persuasion.model.domain import (
    Accuracy,
    AccuracyLike,
    FailureProbability,
    FailureProbabilityLike,
)
from persuasion.model.instance import Game
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.rationals import integer, rational
from persuasion.numerics.reals import ball, round_down, sqrt


def _balance(value: object, field: str) -> Fraction:
    if not 0 < (z := rational(value, field)) <= Fraction(1, 2):
        raise InputError(f"{field}: must lie in (0, 1/2], or no signal could be z_min-balanced")
    return z


Balance: TypeAlias = Annotated[Accuracy, Plain("AccuracyLike", _balance)]
"""The z of Definition 1, which lies in (0, 1/2]."""
AnyHorizon: TypeAlias = Annotated[
    int, Plain("Number", lambda T, _: T if type(T) is int and T >= 1 else horizon(T))
]
"""A formula holds for an `int` past the limit on T too."""
FaceSize: TypeAlias = Annotated[int, Plain("Whole", partial(integer, least=1, most=limits.STATES))]


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """Values to use in place of the paper's. Whatever is derived from one follows it.

    Each field is the one of that name in `Parameters`, and lies in (0, 1]. None leaves the paper's
    value. A run that uses any is labelled as a departure.
    """

    delta: FailureProbabilityLike | None = None
    rho: AccuracyLike | None = None
    z_min: AccuracyLike | None = None
    p_min: AccuracyLike | None = None
    epsilon_m: AccuracyLike | None = None
    epsilon_h: AccuracyLike | None = None
    eta_sep: AccuracyLike | None = None

    def given(self) -> dict[str, Fraction]:
        """The values that were set, as exact numbers."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: proportion(x, name) for name, x in values.items() if x is not None}


PAPER = Overrides()


@dataclass(frozen=True, init=False)
class Parameters:
    """The constants of one run of Algorithm 1. The symbols mean the same wherever they appear."""

    gamma_min: Accuracy
    """Each cell has a point at least this far from every hyperplane (Assumption 1)."""
    delta: FailureProbability
    """The chance that exploration fails. A subroutine is given its share."""
    rho: Accuracy
    """The loss allowed in each round after the commitment."""
    z_min: Accuracy
    """How balanced a private signal must be to count (Definition 1)."""
    p_min: Accuracy
    """The least mass of a private signal that must be detected."""
    epsilon_m: Accuracy
    """The accuracy of a likelihood, in ℓ1."""
    epsilon_h: Accuracy
    """The accuracy of a unit normal, in ℓ2."""
    eta_sep: Accuracy
    """With probability 1 − δ/5, each crossing is this far from every other hyperplane."""
    departures: tuple[str, ...] = ()
    """The names of the values that were overridden."""

    def __init__(
        self,
        gamma_min: AccuracyLike,
        delta: FailureProbabilityLike,
        rho: AccuracyLike,
        z_min: AccuracyLike,
        p_min: AccuracyLike,
        epsilon_m: AccuracyLike,
        epsilon_h: AccuracyLike,
        eta_sep: AccuracyLike,
        departures: tuple[str, ...] = (),
    ) -> None:
        accuracies = {"gamma_min": gamma_min, "rho": rho, "z_min": z_min, "p_min": p_min}
        accuracies |= {"epsilon_m": epsilon_m, "epsilon_h": epsilon_h, "eta_sep": eta_sep}
        vars(self).update({name: positive(x, name) for name, x in accuracies.items()})
        vars(self).update(delta=proportion(delta, "delta"), departures=departures)


@checked
@subroutine
def assign_parameters(known: Knowledge, T: Horizon, overrides: Overrides = PAPER) -> Parameters:
    """Every constant of Algorithm 1: the assignments (A4), and η_sep as the algorithm uses it."""
    given = overrides.given()
    n, m, gamma, mu_min = known.n, known.m, known.gamma_min, known.mu_min

    delta = FailureProbability(given.get("delta", Fraction(1, T)))
    rate = Accuracy(given.get("rho", rho(known, T)))
    z_min = Accuracy(given.get("z_min", rate / (32 * n * (1 + known.kappa))))
    p_min = Accuracy(given.get("p_min", rate / (16 * m)))
    epsilon_m = Accuracy(given.get("epsilon_m", rate / (16 * m)))
    paper_h = round_down(lambda: ball(gamma * mu_min * rate) / (64 * (1 + 2 * sqrt(2))))
    epsilon_h = Accuracy(given.get("epsilon_h", paper_h))
    eta = min(given.get("eta_sep", eta_sep(known, z_min, delta / 5)), eta_clip(known, z_min))
    return Parameters(gamma, delta, rate, z_min, p_min, epsilon_m, epsilon_h, eta, tuple(given))


@checked
def l_t(known: Knowledge, T: AnyHorizon) -> Fraction:
    """L_T: the logarithmic factor in ρ, equation (A2)."""
    return round_down(lambda: _l_t(known, T))


@checked
def rho(known: Knowledge, T: AnyHorizon) -> Accuracy:
    """ρ: the loss in each round that balances exploring against committing, equation (A3)."""
    n, m, kappa = known.n, known.m, known.kappa

    def rho_star() -> arb:
        L = _l_t(known, T)
        return (ball(kappa * (1 + kappa) * m**3 * n**6 / (known.mu_min * T)) * L * (n + L)).root(4)

    return Accuracy(min(Fraction(1), round_down(rho_star)))


@checked
def x_min(n: Size) -> Fraction:
    """The least weight that Algorithm B1's random points put on a state of their face."""
    return Fraction(1, 2 * n)


@checked
def t_min(game: Game, z_min: Balance) -> Fraction:
    """How far each end of the search line stands from its face, as a share of the segment."""
    return game.d_min * x_min(game.n) * z_min / (2 * game.d_max)


@checked
def eta_clip(game: Game, z_min: Balance) -> Accuracy:
    """The most that Appendix E lets η_sep be: a quarter of the line's least coordinate."""
    return Accuracy(x_min(game.n) * t_min(game, z_min) / 4)


@checked
def c_ab(a: FaceSize, b: FaceSize) -> Fraction:
    """C_{a,b} of Lemma B1, for a states in Θ_0 and b in Θ_1."""
    if a + b < 3:
        raise InputError("C_{a,b} is defined only for a + b ≥ 3")

    return round_down(lambda: _c_ab(a, b))


def pair_separation(game: Game, z_min: Accuracy, delta: FailureProbability) -> arb:
    """δ·C_{a,b}·(2/t_min²)^{1−n/2}: Lemma B1's bound, but for its sine, at FLINT's precision."""
    a, b, t = len(game.theta_0), len(game.theta_1), t_min(game, z_min)
    return ball(delta) * _c_ab(a, b) * sqrt(2 / t**2) ** (2 - game.n)


@checked
def eta_sep(known: Knowledge, z_min: Balance, delta: FailureProbability) -> Accuracy:
    """η_sep of Lemma 2: how far apart the crossings of a random search line are likely to be.

    It is always clipped, and is completed where the paper has no formula (erratum 4).
    """
    m, gamma, clip = known.m, known.gamma_min, eta_clip(known, z_min)
    if known.n == 2:
        return min(gamma, clip)
    if m == 1 or known.action_is_constant:
        return clip

    def closed_form() -> arb:
        k = pair_separation(known, z_min, delta / (m * (m - 1)))  # The proof's κ (erratum 14).
        beta = 2 * (ball(gamma) / (sqrt(2) + k)).atan()
        return k * beta.sin()

    return min(Accuracy(round_down(closed_form)), clip)


def _l_t(known: Knowledge, T: int) -> arb:
    n, m, kappa = known.n, known.m, known.kappa
    size = T * m * n * kappa * (1 + kappa) / (known.gamma_min * known.mu_min)
    return (arb.const_e() + ball(size)).log()


def _c_ab(a: int, b: int) -> arb:
    n = a + b
    lipschitz = sqrt(1 + Fraction(a * b, n)) ** (2 - n)
    section = factorial(n - 3) / sqrt(n - 2)
    simplices = sqrt(a * b) / (factorial(a - 1) * factorial(b - 1))
    trimming = (1 - a * x_min(n)) ** (a - 1) * (1 - b * x_min(n)) ** (b - 1)
    return lipschitz * section * simplices * ball(trimming) / 2
