"""The parameter assignments of Appendix A, and the separation η_sep of Appendix B.

An irrational parameter is rounded down to 24 digits, which only tightens its guarantee.
"""

from dataclasses import dataclass, fields
from fractions import Fraction
from math import factorial

from flint import arb

from persuasion import limits
from persuasion.errors import InputError
from persuasion.inputs.fields import horizon, proportion
from persuasion.model import read
from persuasion.model.accuracy import (
    Accuracy,
    AccuracyLike,
    FailureProbability,
    FailureProbabilityLike,
)
from persuasion.model.instance import Game
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.rationals import Number, Whole, count, integer, rational
from persuasion.numerics.reals import ball, round_down, sqrt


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
        """Read the values that were set.

        Returns:
            Each as an exact number, by its name.

        Raises:
            InputError: One is not a number in (0, 1].
        """
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: proportion(x, name) for name, x in values.items() if x is not None}


PAPER = Overrides()


@dataclass(frozen=True, init=False)
class Parameters:
    """The constants of one run of Algorithm 1.

    Attributes:
        gamma_min: The separation γ_min between hyperplanes that Assumption 1 promises.
        delta: The probability δ that exploration fails.
        rho: The loss ρ allowed in each round after the commitment.
        z_min: How balanced a private signal must be to count (Definition 1).
        p_min: The least mass of a private signal that must be detected.
        epsilon_m: The accuracy ε_m of a likelihood, in ℓ1.
        epsilon_h: The accuracy ε_h of a unit normal, in ℓ2.
        eta_sep: The least distance between two crossings, after the clip.
        departures: The names of the values that were overridden.
    """

    gamma_min: Accuracy
    delta: FailureProbability
    rho: Accuracy
    z_min: Accuracy
    p_min: Accuracy
    epsilon_m: Accuracy
    epsilon_h: Accuracy
    eta_sep: Accuracy
    departures: tuple[str, ...] = ()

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
        vars(self).update(
            gamma_min=read.distance(gamma_min, "gamma_min"),
            delta=read.failure_probability(delta, "delta"),
            rho=read.distance(rho, "rho"),
            z_min=read.distance(z_min, "z_min"),
            p_min=read.distance(p_min, "p_min"),
            epsilon_m=read.distance(epsilon_m, "epsilon_m"),
            epsilon_h=read.distance(epsilon_h, "epsilon_h"),
            eta_sep=read.distance(eta_sep, "eta_sep"),
            departures=departures,
        )


def assign_parameters(known: Knowledge, T: Number, overrides: Overrides = PAPER) -> Parameters:
    """Work out every constant of Algorithm 1 for a horizon.

    Args:
        known: What the sender knows.
        T: The horizon.
        overrides: Values to use in place of the paper's.

    Returns:
        The assignments (A4), and η_sep as Algorithm 1 uses it.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    T, given = horizon(T), overrides.given()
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


def l_t(known: Knowledge, T: Number) -> Fraction:
    """L_T: the logarithmic factor in ρ, equation (A2).

    Args:
        known: What the sender knows.
        T: The horizon.

    Returns:
        log(e + T·m·n·κ(1 + κ) / (γ_min·μ_min)), rounded down.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    T = _any_horizon(T)

    return round_down(lambda: _l_t(known, T))


def rho(known: Knowledge, T: Number) -> Accuracy:
    """ρ: the loss in each round that balances exploring against committing, equation (A3).

    Args:
        known: What the sender knows.
        T: The horizon.

    Returns:
        min{1, ρ*}, rounded down.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    T, n, m, kappa = _any_horizon(T), known.n, known.m, known.kappa

    def rho_star() -> arb:
        L = _l_t(known, T)
        return (ball(kappa * (1 + kappa) * m**3 * n**6 / (known.mu_min * T)) * L * (n + L)).root(4)

    return Accuracy(min(Fraction(1), round_down(rho_star)))


def x_min(n: Whole) -> Fraction:
    """The least weight that Algorithm B1's random points put on a state of their face.

    Args:
        n: The number of states.

    Returns:
        1/(2n).

    Raises:
        InputError: An argument is malformed or out of range.
    """
    return Fraction(1, 2 * count(n, "n", 1))


def t_min(game: Game, z_min: AccuracyLike) -> Fraction:
    """How far each end of the search line stands from its face, as a share of the segment.

    Args:
        game: The prior and the two utilities.
        z_min: How balanced a private signal must be to count (Definition 1).

    Returns:
        d_min·x_min·z_min / (2·d_max).

    Raises:
        InputError: z_min is not in (0, 1/2].
    """
    z_min = Accuracy(rational(z_min, "z_min"))
    if not 0 < z_min <= Fraction(1, 2):
        raise InputError("z_min: must lie in (0, 1/2], or no signal could be z_min-balanced")

    return game.d_min * x_min(game.n) * z_min / (2 * game.d_max)


def line_floor(game: Game, z_min: AccuracyLike) -> Fraction:
    """The least coordinate on the search line. Appendix E calls it ρ (erratum 14)."""
    return x_min(game.n) * t_min(game, z_min)


def eta_clip(game: Game, z_min: AccuracyLike) -> Accuracy:
    """The most that Appendix E lets η_sep be.

    Args:
        game: The prior and the two utilities.
        z_min: How balanced a private signal must be to count (Definition 1).

    Returns:
        A quarter of the least coordinate on the search line: x_min·t_min / 4.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    return Accuracy(line_floor(game, z_min) / 4)


def c_ab(a: Whole, b: Whole) -> Fraction:
    """C_{a,b}: the constant in Lemma B1's bound on the distance between two crossings.

    Args:
        a: The number of states in Θ_0.
        b: The number of states in Θ_1.

    Returns:
        The constant, rounded down.

    Raises:
        InputError: a or b is not a positive whole number, or a + b < 3.
    """
    a, b = integer(a, "a", 1, limits.STATES), integer(b, "b", 1, limits.STATES)
    if a + b < 3:
        raise InputError("C_{a,b} is defined only for a + b ≥ 3")

    return round_down(lambda: _c_ab(a, b))


def pair_separation(game: Game, z_min: AccuracyLike, delta: FailureProbabilityLike) -> arb:
    """δ·C_{a,b}·(2/t_min²)^{1−n/2}: Lemma B1's bound, but for its sine, at FLINT's precision."""
    delta = read.failure_probability(delta, "delta")

    a, b, t = len(game.theta_0), len(game.theta_1), t_min(game, z_min)
    return ball(delta) * _c_ab(a, b) * sqrt(2 / t**2) ** (2 - game.n)


def eta_sep(known: Knowledge, z_min: AccuracyLike, delta: FailureProbabilityLike) -> Accuracy:
    """η_sep of Lemma 2: how far apart the crossings of a random search line are likely to be.

    Args:
        known: What the sender knows.
        z_min: How balanced a private signal must be to count (Definition 1).
        delta: The failure probability δ.

    Returns:
        The distance, rounded down. It is always clipped, and is completed where the paper has no
        formula (erratum 4).

    Raises:
        InputError: An argument is malformed or out of range.
    """
    delta = read.failure_probability(delta, "delta")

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


def _any_horizon(T: Number) -> int:
    """A formula holds for an `int` past the limit on T too."""
    return T if type(T) is int and T >= 1 else horizon(T)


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
