"""The paper's counts of samples, queries and rounds. Every ceiling is proved."""

from fractions import Fraction
from functools import lru_cache

from persuasion.algorithms.parameters import x_min
from persuasion.errors import InputError
from persuasion.model import read
from persuasion.model.accuracy import (
    Accuracy,
    AccuracyLike,
    FailureProbability,
    FailureProbabilityLike,
)
from persuasion.model.domain import (
    PosteriorLike,
)
from persuasion.model.instance import Game
from persuasion.numerics.rationals import Whole, count
from persuasion.numerics.reals import ball, ceil_log, ceil_log2_sqrt, ceiling, log, sqrt
from persuasion.numerics.vector import Vector


def samples_per_state(n: Whole, epsilon: AccuracyLike, delta: FailureProbabilityLike) -> int:
    """N, on line 1 of Algorithm 2: how often each state must be seen with the signal s1.

    Args:
        n: The number of states.
        epsilon: The accuracy ε of a profile, in ℓ1.
        delta: The failure probability δ.

    Returns:
        ⌈n²/(2ε²)·log(4n/δ)⌉.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    n, epsilon = count(n, "n", 1), read.distance(epsilon, "epsilon")
    delta = read.failure_probability(delta, "delta")

    return _samples(n, epsilon, delta)


@lru_cache(maxsize=64)  # Hundreds of queries in a row share their ε and δ.
def _samples(n: int, epsilon: Accuracy, delta: FailureProbability) -> int:
    return ceil_log(n**2 / (2 * epsilon**2), 4 * n / delta)


def rounds_at(
    game: Game, mu: PosteriorLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> int:
    """N(μ, ε, δ) of Lemma 3: the rounds within which Estimate-Profile ends at μ.

    Args:
        game: The prior and the two utilities.
        mu: The posterior that is queried.
        epsilon: The accuracy ε of a profile, in ℓ1.
        delta: The failure probability δ.

    Returns:
        ⌈√2·n²/(ε²·min μ·μ_min)·log(4n/δ)⌉.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    mu, epsilon = read.weights(game, mu, "mu"), read.distance(epsilon, "epsilon")
    delta = read.failure_probability(delta, "delta")
    if mu.min() <= 0:
        raise InputError("mu: Lemma 3 needs a posterior whose entries are all positive")
    game.require_positive_prior("Lemma 3")

    return _rounds(2 / (mu.min() * game.mu_min), game.n, epsilon, delta)


def rounds_anywhere(
    game: Game, z_min: AccuracyLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> int:
    """N(z_min, ε, δ): the rounds within which Estimate-Profile ends at any posterior queried.

    Args:
        game: The prior and the two utilities.
        z_min: How balanced a private signal must be to count (Definition 1).
        epsilon: The accuracy ε of a profile, in ℓ1.
        delta: The failure probability δ.

    Returns:
        The bound, with the main text's 8√2 (erratum 14).

    Raises:
        InputError: An argument is malformed or out of range.
    """
    z_min, epsilon = read.distance(z_min, "z_min"), read.distance(epsilon, "epsilon")
    delta = read.failure_probability(delta, "delta")
    game.require_positive_prior("N(z_min, ε, δ)")

    factor = 8 * game.kappa / (x_min(game.n) ** 2 * z_min * game.mu_min)
    return _rounds(factor, game.n, epsilon, delta)


def query_floor(game: Game, z_min: AccuracyLike) -> Fraction:
    """The least coordinate of any posterior that Algorithm 1 queries.

    Args:
        game: The prior and the two utilities.
        z_min: How balanced a private signal must be to count (Definition 1).

    Returns:
        x_min²·z_min·d_min / (4·d_max).

    Raises:
        InputError: An argument is malformed or out of range.
    """
    z_min = read.distance(z_min, "z_min")

    return x_min(game.n) ** 2 * z_min * game.d_min / (4 * game.d_max)


def l_eta(mu_minus: PosteriorLike, mu_plus: PosteriorLike, eta: AccuracyLike) -> int:
    """L_η: how often the search line must be halved to reach length η.

    Args:
        mu_minus: The end μ− of the search line.
        mu_plus: The end μ+ of the search line.
        eta: The greatest distance η between the two ends of a pair.

    Returns:
        ⌈log₂⁺(‖μ+ − μ−‖₂ / η)⌉.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    mu_minus, mu_plus, eta = Vector(mu_minus), Vector(mu_plus), read.distance(eta, "eta")

    return ceil_log2_sqrt((mu_plus - mu_minus).norm_squared() / eta**2)


def q_cross(m: Whole, depth: Whole) -> int:
    """Q_cross: the queries allowed to Find-Crossings.

    Args:
        m: The number of private signals.
        depth: L_η, from `l_eta`.

    Returns:
        2 + m·L_η.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    m, depth = count(m, "m"), count(depth, "depth")

    return 2 + m * depth


def q_cross_anywhere(m: Whole, eta_sep: AccuracyLike) -> int:
    """Q_cross for the longest search line that there could be.

    Args:
        m: The number of private signals.
        eta_sep: The least distance η_sep between two crossings on the search line.

    Returns:
        2 + m·⌈log₂(4√2/η_sep)⌉.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    eta_sep = read.distance(eta_sep, "eta_sep")

    return q_cross(m, ceil_log2_sqrt(32 / eta_sep**2))


def m_0(n: Whole) -> int:
    """M_0: the steps of Learn-Hyperplane's first bisection, which finds the centre.

    Args:
        n: The number of states.

    Returns:
        ⌈log₂(8√d)⌉, where d = n − 1.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    n = count(n, "n", 1)

    return ceil_log2_sqrt(Fraction(8**2 * (n - 1)))


def m_h(n: Whole, epsilon_h: AccuracyLike) -> int:
    """M: the steps of each of Learn-Hyperplane's later bisections.

    Args:
        n: The number of states.
        epsilon_h: The accuracy ε_h of a unit normal, in ℓ2.

    Returns:
        ⌈log₂(64n√d/ε_h)⌉, where d = n − 1.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    n, epsilon_h = count(n, "n", 1), read.distance(epsilon_h, "epsilon_h")

    return ceil_log2_sqrt((64 * n / epsilon_h) ** 2 * (n - 1))


def q_h(n: Whole, epsilon_h: AccuracyLike) -> int:
    """Q_h: the queries allowed to Learn-Hyperplane.

    Args:
        n: The number of states.
        epsilon_h: The accuracy ε_h of a unit normal, in ℓ2.

    Returns:
        4 + M_0 + 4d(d − 1) + (2d − 1)·M, where d = n − 1.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    n = count(n, "n", 1)

    d = n - 1
    return 4 + m_0(n) + 4 * d * (d - 1) + (2 * d - 1) * m_h(n, epsilon_h)


def q_learn(k: Whole, n: Whole, epsilon_h: AccuracyLike) -> int:
    """Q_learn: the queries allowed to Learn-Signals.

    Args:
        k: The number of crossings.
        n: The number of states.
        epsilon_h: The accuracy ε_h of a unit normal, in ℓ2.

    Returns:
        8k + 2k·Q_h.

    Raises:
        InputError: An argument is malformed or out of range.
    """
    k = count(k, "k")

    return 8 * k + 2 * k * q_h(n, epsilon_h)


def _rounds(factor: Fraction, n: int, epsilon: Accuracy, delta: FailureProbability) -> int:
    """⌈√2·factor·n²/(2ε²)·log(4n/δ)⌉."""
    return ceiling(lambda: sqrt(2) * ball(factor * n**2 / (2 * epsilon**2)) * log(4 * n / delta))
