"""The paper's counts of samples, queries and rounds. Every ceiling is proved."""

from fractions import Fraction

from persuasion.algorithms.parameters import x_min
from persuasion.model.instance import Game
from persuasion.numerics.reals import ball, ceil_log, ceil_log2_sqrt, ceiling, log, sqrt
from persuasion.numerics.vector import Numbers, Vector


def samples_per_state(n: int, epsilon: Fraction, delta: Fraction) -> int:
    """N, on line 1 of Algorithm 2."""
    return ceil_log(n**2 / (2 * epsilon**2), 4 * n / delta)


def rounds_at(game: Game, mu: Numbers, epsilon: Fraction, delta: Fraction) -> int:
    """N(μ, ε, δ) of Lemma 3."""
    return _rounds(2 / (Vector(mu).min() * game.mu_min), game.n, epsilon, delta)


def rounds_anywhere(game: Game, z_min: Fraction, epsilon: Fraction, delta: Fraction) -> int:
    """N(z_min, ε, δ), with the main text's 8√2 (erratum 14)."""
    factor = 8 * game.d_max / (x_min(game.n) ** 2 * z_min * game.d_min * game.mu_min)
    return _rounds(factor, game.n, epsilon, delta)


def query_floor(game: Game, z_min: Fraction) -> Fraction:
    """The least coordinate of any posterior that Algorithm 1 queries."""
    return x_min(game.n) ** 2 * z_min * game.d_min / (4 * game.d_max)


def l_eta(mu_minus: Vector, mu_plus: Vector, eta: Fraction) -> int:
    """L_η = ⌈log₂⁺(‖μ+ − μ−‖₂ / η)⌉."""
    return ceil_log2_sqrt((mu_plus - mu_minus).norm_squared() / eta**2)


def q_cross(m: int, depth: int) -> int:
    """Q_cross, where `depth` is L_η."""
    return 2 + m * depth


def q_cross_anywhere(m: int, eta_sep: Fraction) -> int:
    """Q_cross on any line: 2 + m·⌈log₂(4√2/η_sep)⌉."""
    return q_cross(m, ceil_log2_sqrt(32 / eta_sep**2))


def m_0(n: int) -> int:
    """M_0 = ⌈log₂(8√d)⌉, where d = n − 1."""
    return ceil_log2_sqrt(Fraction(8**2 * (n - 1)))


def m_h(n: int, epsilon_h: Fraction) -> int:
    """M = ⌈log₂(64n√d/ε_h)⌉."""
    return ceil_log2_sqrt((64 * n / epsilon_h) ** 2 * (n - 1))


def q_h(n: int, epsilon_h: Fraction) -> int:
    """Q_h."""
    d = n - 1
    return 4 + m_0(n) + 4 * d * (d - 1) + (2 * d - 1) * m_h(n, epsilon_h)


def q_learn(k: int, n: int, epsilon_h: Fraction) -> int:
    """Q_learn, for k crossings."""
    return 8 * k + 2 * k * q_h(n, epsilon_h)


def _rounds(factor: Fraction, n: int, epsilon: Fraction, delta: Fraction) -> int:
    """⌈√2·factor·n²/(2ε²)·log(4n/δ)⌉."""
    return ceiling(lambda: sqrt(2) * ball(factor * n**2 / (2 * epsilon**2)) * log(4 * n / delta))
