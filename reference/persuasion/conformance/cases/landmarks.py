"""Instances and parameters from which the learning ops build their boundary cases."""

from fractions import Fraction

from persuasion.algorithms import Overrides
from persuasion.conformance.cases.games import Weights, game
from persuasion.model import Instance
from persuasion.numerics.vector import Vector, vector_sum

P_MIN = Fraction(1, 20)
"""The small preset's."""
WIDE = Overrides(z_min="1/2", eta_sep=1, epsilon_h="1/100")
"""The longest pairs that Appendix E allows, and few steps of bisection."""
COARSE = Overrides(z_min="1/2", eta_sep=1, epsilon_h="1/4", p_min="1/2", epsilon_m="1/10")
"""Fewer steps still, and few samples, so that the counts are noisy."""
FINE = Overrides(epsilon_m="1/2000")
"""ε_m is below p_min/48, where the preset's is above."""
TWO_SIGNALS = game([3, -2], [[7, 3], [2, 8]], prior=[3, 2])
TWO_SIDED = game([2, -3], [[60, 39, 1, 0], [0, 30, 20, 50]], gain=[1, -1], prior=[3, 2])
"""Its first signal always leads to a0 and its last to a1, so r^0 and r^1 both matter."""
EIGHT_SIGNALS = game([3, -2], [[9, 8, 7, 1, 2, 3, 4, 0], [0, 1, 2, 5, 7, 4, 3, 6]], prior=[5, 2])
"""Six cross the line. More would take a plain Algorithm F1 too long."""
UNBALANCED = game([1, -1], [[1, 99], [1, 0]], prior=[1, 2])
UNSEEN_DECIDES = game([-50, 50, 51], [[996, 4], [999, 1], [960, 40]], prior=[1, 2, 2])
"""If its light signal goes unseen, renormalising the rest changes the best scheme (erratum 11)."""
SENSITIVE = game([1, -1], [[9, 1], [5, 5]], prior=[9, 1])
"""Its best scheme moves with each table, with the margin, and with the cap on s^b."""
SPREADS = ([3, 2], [3, 2] * 2, [2, 3] * 4, [12, 1, 0], [0, 1, 1, 12], [1, 12, 1])
"""Evenly, which only the ℓ1 norm sees whole; or nearly all in one state."""


def beside_a_heavy_signal(mass: Fraction, *spreads: Weights) -> Instance:
    """Light signals of this mass, each shared among the states in its own way, and the rest."""
    light = [Vector(spread).normalised() * mass for spread in spreads]
    n = len(light[0])
    rest = Vector.ones(n) - vector_sum(light, n)
    return game([(-1) ** theta for theta in range(n)], list(zip(*light, rest, strict=True)))


def close_crossings(eta_sep: Fraction) -> Instance:
    """Two hyperplanes 1.05·η_sep apart, which Lemma 2 just allows."""
    e = eta_sep * Fraction(37, 100)
    return game([1, -1], [[Fraction(1, 2) + e, Fraction(1, 2) - e], [1 - 2 * e, 1 + 2 * e]])


def crossing_at(first: Fraction) -> Instance:
    """Its first signal's hyperplane is at μ = (first, 1 − first)."""
    return game([1, -1], [[1 - first, first], [first, 1 - first]])


def turning_on(theta: int, n: int) -> tuple[Instance, Instance]:
    """Two instances in which one state decides.

    In the first it has the least prior and the least stake, and nearly all the mass of the first
    signal, whose jump in the other states is lost in the noise. In the second it has the largest
    stake, and it alone is in Θ_1, makes the sender want a0, and tells the two signals apart.
    """
    order = [(i - theta) % n for i in range(n)]
    d: Weights = [(-1) ** i if i else Fraction(1, 1000) for i in order]
    rows = [[2, 1, 1], [1, 20, 40_000], *([[0, 1, 1], [0, 1, 2000]] * n)]
    faint = game(
        d, [rows[i] for i in order], [(-1) ** i for i in order], [3 if i else 1 for i in order]
    )
    d, gain = [1 if i else 2 - n for i in order], [1 if i else -1 for i in order]
    return faint, game(d, [[1, 1 if i else 3] for i in order], gain)
