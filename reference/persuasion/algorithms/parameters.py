"""The parameter assignments of Appendix A, and the separation η_sep of Appendix B.

An irrational parameter is rounded down to 24 digits, which only tightens its guarantee.
"""

from dataclasses import dataclass, fields
from fractions import Fraction
from math import factorial

from flint import arb

from persuasion.errors import InputError
from persuasion.model.fields import horizon, proportion
from persuasion.model.instance import Game
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.rationals import Number
from persuasion.numerics.reals import ball, round_down, sqrt


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """Values to use in place of the paper's. Whatever is derived from one follows it."""

    delta: Number | None = None
    rho: Number | None = None
    z_min: Number | None = None
    p_min: Number | None = None
    epsilon_m: Number | None = None
    epsilon_h: Number | None = None
    eta_sep: Number | None = None

    def given(self) -> dict[str, Fraction]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: proportion(x, name) for name, x in values.items() if x is not None}


PAPER = Overrides()


@dataclass(frozen=True)
class Parameters:
    """The constants of one run of Algorithm 1."""

    gamma_min: Fraction
    delta: Fraction
    rho: Fraction
    z_min: Fraction
    p_min: Fraction
    epsilon_m: Fraction
    epsilon_h: Fraction
    eta_sep: Fraction
    """After the clip."""
    departures: tuple[str, ...] = ()
    """The names of the values that were overridden."""


def assign_parameters(known: Knowledge, T: Number, overrides: Overrides = PAPER) -> Parameters:
    """The assignments (A4), and η as Algorithm 1 uses it."""
    T, given = horizon(T), overrides.given()
    n, m, gamma, mu_min = known.n, known.m, known.gamma_min, known.mu_min
    delta = given.get("delta", Fraction(1, T))
    rate = given.get("rho", rho(known, T))
    z_min = given.get("z_min", rate / (32 * n * (1 + known.kappa)))
    p_min = given.get("p_min", rate / (16 * m))
    epsilon_m = given.get("epsilon_m", rate / (16 * m))
    paper_h = round_down(lambda: ball(gamma * mu_min * rate) / (64 * (1 + 2 * sqrt(2))))
    epsilon_h = given.get("epsilon_h", paper_h)
    eta = min(given.get("eta_sep", eta_sep(known, z_min, delta / 5)), eta_clip(known, z_min))
    return Parameters(gamma, delta, rate, z_min, p_min, epsilon_m, epsilon_h, eta, tuple(given))


def l_t(known: Knowledge, T: int) -> Fraction:
    """L_T, equation (A2)."""
    return round_down(lambda: _l_t(known, T))


def rho(known: Knowledge, T: int) -> Fraction:
    """ρ = min{1, ρ*}, equation (A3)."""
    n, m, kappa = known.n, known.m, known.kappa

    def rho_star() -> arb:
        L = _l_t(known, T)
        return (ball(kappa * (1 + kappa) * m**3 * n**6 / (known.mu_min * T)) * L * (n + L)).root(4)

    return min(Fraction(1), round_down(rho_star))


def x_min(n: int) -> Fraction:
    return Fraction(1, 2 * n)


def t_min(game: Game, z_min: Fraction) -> Fraction:
    if not 0 < z_min <= Fraction(1, 2):
        raise InputError("z_min: must lie in (0, 1/2], or no signal could be z_min-balanced")
    return game.d_min * x_min(game.n) * z_min / (2 * game.d_max)


def line_floor(game: Game, z_min: Fraction) -> Fraction:
    """The least coordinate on the search line. Appendix E calls it ρ (erratum 14)."""
    return x_min(game.n) * t_min(game, z_min)


def eta_clip(game: Game, z_min: Fraction) -> Fraction:
    """The most that Appendix E lets η_sep be."""
    return line_floor(game, z_min) / 4


def c_ab(a: int, b: int) -> Fraction:
    """C_{a,b} of Lemma B1, for a + b ≥ 3."""
    return round_down(lambda: _c_ab(a, b))


def pair_separation(game: Game, z_min: Fraction, delta: Fraction) -> arb:
    """δ·C_{a,b}·(2/t_min²)^{1−n/2}: Lemma B1's bound, but for its sine, at FLINT's precision."""
    a, b, t = len(game.theta_0), len(game.theta_1), t_min(game, z_min)
    return ball(delta) * _c_ab(a, b) * sqrt(2 / t**2) ** (2 - game.n)


def eta_sep(known: Knowledge, z_min: Fraction, delta: Fraction) -> Fraction:
    """η_sep of Lemma 2, always clipped, and completed where the paper has none (erratum 4)."""
    m, gamma, clip = known.m, known.gamma_min, eta_clip(known, z_min)
    if known.n == 2:
        return min(gamma, clip)
    if m == 1 or known.action_is_constant:
        return clip

    def closed_form() -> arb:
        k = pair_separation(known, z_min, delta / (m * (m - 1)))  # The proof's κ (erratum 14).
        beta = 2 * (ball(gamma) / (sqrt(2) + k)).atan()
        return k * beta.sin()

    return min(round_down(closed_form), clip)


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
