"""The paper's counts of samples, queries and rounds. Every ceiling is proved.

`ceil_log(c, x)` is ⌈c·log x⌉, and `ceil_log2_sqrt(x)` is ⌈log₂⁺ √x⌉.
"""

from fractions import Fraction

from persuasion.algorithms.parameters import x_min
from persuasion.errors import InputError
from persuasion.model.arguments import Count, Point, Positive, Size, Weights, checked
from persuasion.model.domain import Accuracy, FailureProbability
from persuasion.model.instance import Game
from persuasion.numerics.reals import ball, ceil_log, ceil_log2_sqrt, ceiling, log, sqrt


@checked
def samples_per_state(n: Size, epsilon: Positive, delta: FailureProbability) -> int:
    """N, on line 1 of Algorithm 2: how often each state must be seen with the signal s1."""
    return ceil_log(n**2 / (2 * epsilon**2), 4 * n / delta)


@checked
def rounds_at(game: Game, mu: Weights, epsilon: Positive, delta: FailureProbability) -> int:
    """N(μ, ε, δ) of Lemma 3: the rounds within which Estimate-Profile ends at μ."""
    if mu.min() <= 0:
        raise InputError("mu: Lemma 3 needs a posterior whose entries are all positive")
    game.require_positive_prior("Lemma 3")

    return _rounds(2 / (mu.min() * game.mu_min), game.n, epsilon, delta)


@checked
def rounds_anywhere(
    game: Game, z_min: Positive, epsilon: Positive, delta: FailureProbability
) -> int:
    """N(z_min, ε, δ): the same at any posterior queried, with the main text's 8√2 (erratum 14)."""
    game.require_positive_prior("N(z_min, ε, δ)")

    factor = 8 * game.kappa / (x_min(game.n) ** 2 * z_min * game.mu_min)
    return _rounds(factor, game.n, epsilon, delta)


@checked
def query_floor(game: Game, z_min: Positive) -> Fraction:
    """The least coordinate of any posterior that Algorithm 1 queries."""
    return x_min(game.n) ** 2 * z_min * game.d_min / (4 * game.d_max)


@checked
def l_eta(mu_minus: Point, mu_plus: Point, eta: Positive) -> int:
    """L_η: how often the search line must be halved to reach length η."""
    return ceil_log2_sqrt((mu_plus - mu_minus).norm_squared() / eta**2)


@checked
def q_cross(m: Count, depth: Count) -> int:
    """Q_cross: the queries allowed to Find-Crossings, whose `depth` is L_η."""
    return 2 + m * depth


@checked
def q_cross_anywhere(m: Count, eta_sep: Positive) -> int:
    """Q_cross for the longest search line that there could be."""
    return q_cross(m, ceil_log2_sqrt(32 / eta_sep**2))


@checked
def m_0(n: Size) -> int:
    """M_0: the steps of Learn-Hyperplane's first bisection, which finds the centre."""
    return ceil_log2_sqrt(Fraction(8**2 * (n - 1)))


@checked
def m_h(n: Size, epsilon_h: Positive) -> int:
    """M: the steps of each of Learn-Hyperplane's later bisections."""
    return ceil_log2_sqrt((64 * n / epsilon_h) ** 2 * (n - 1))


@checked
def q_h(n: Size, epsilon_h: Positive) -> int:
    """Q_h: the queries allowed to Learn-Hyperplane."""
    d = n - 1
    return 4 + m_0(n) + 4 * d * (d - 1) + (2 * d - 1) * m_h(n, epsilon_h)


@checked
def q_learn(k: Count, n: Size, epsilon_h: Positive) -> int:
    """Q_learn: the queries allowed to Learn-Signals, for k pairs."""
    return 8 * k + 2 * k * q_h(n, epsilon_h)


def _rounds(factor: Fraction, n: int, epsilon: Accuracy, delta: FailureProbability) -> int:
    """⌈√2·factor·n²/(2ε²)·log(4n/δ)⌉."""
    return ceiling(lambda: sqrt(2) * ball(factor * n**2 / (2 * epsilon**2)) * log(4 * n / delta))
