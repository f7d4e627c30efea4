"""Algorithm E2: Learn-Hyperplane.

R, 1/√d, the basis and the final unit vector are irrational, and are rounded as specs/README.md
describes. The proof leaves ε_h/2 of room, and the rounding takes a minute part of it.
"""

from collections.abc import Sequence
from fractions import Fraction

from persuasion.algorithms.budgets import q_h
from persuasion.algorithms.running.hook import subroutine
from persuasion.algorithms.side import Side, bisect
from persuasion.algorithms.world import ExplorationFailed, World
from persuasion.errors import InputError
from persuasion.model.arguments import checked
from persuasion.model.domain import Accuracy, FailureProbability, Normal, Posterior
from persuasion.numerics.randomness import Uniform, tangent_basis
from persuasion.numerics.reals import guard_bits, guard_scale, root_above, root_below, unit
from persuasion.numerics.vector import Vector, vector_sum


@checked
@subroutine
def learn_hyperplane(
    world: World,
    u: Posterior,
    v: Posterior,
    epsilon_h: Accuracy,
    p_min: Accuracy,
    delta: FailureProbability,
    uniform: Uniform,
) -> Normal:
    """Algorithm E2: locate the one hyperplane that lies between u and v.

    The unit normal points to u's side. With probability 1 − δ, it is within ε_h (Lemma E2).
    """
    if u == v:
        raise InputError("Learn-Hyperplane needs two different posteriors")
    n = world.known.n
    d = n - 1

    R = root_below((u - v).norm_squared())  # line 1: the scale of every step
    q = tangent_basis(n, uniform, guard_bits(epsilon_h * delta))  # line 1: random axes
    R_over_root_d = R * root_above(Fraction(1, d))
    s = R_over_root_d / 8  # line 2: how far each line is set off from the centre
    L = R / 2  # line 2: how far it reaches each way
    alpha = Accuracy(R_over_root_d / 16)  # line 2: how near the centre is to the hyperplane
    beta = s * epsilon_h / (16 * n)  # line 2: how finely each line is bisected
    side = Side(world, u, v, p_min, delta, q_h(n, epsilon_h))  # line 3: u's side, or v's?
    # The centre: a point of [u, v] that is almost on the hyperplane.
    c = u + bisect(side, u, (v - u) / R, Fraction(0), R, alpha) * (v - u) / R  # line 4

    j = _pivot(side, c, q, s, L)  # lines 5-16: the direction of the lines
    others = [i for i in range(d) if i != j]
    t = {  # Where each offset line meets the hyperplane.
        (i, sigma): bisect(side, c + sigma * s * q[i], q[j], -L, L, beta)  # line 18
        for i in others  # line 17
        for sigma in (-1, +1)
    }

    # In coordinates x around c, the hyperplane is h + g·x = 0: g has its slopes, h its offset.
    g = [1 if i == j else (t[i, -1] - t[i, +1]) / (2 * s) for i in range(d)]  # line 20
    if d == 1:  # line 21: no room for offset lines
        h, y_plus = -bisect(side, c, q[j], -L, L, beta), c + L * q[j]  # line 22
    else:  # line 23
        i_0 = others[0]
        h, y_plus = -(t[i_0, +1] + t[i_0, -1]) / 2, c + s * q[i_0] + L * q[j]  # line 24
    Qg = vector_sum((g[i] * q[i] for i in range(d)), n)
    a = Qg + (h - Qg.dot(c)) * Vector.ones(n)  # line 26: now it is a·μ = 0, as Σμ = 1
    zeta = side(y_plus)  # line 27: the normal must point to u's side
    return Normal(zeta * unit(a, guard_scale(epsilon_h)))  # line 28


def _pivot(side: Side, c: Vector, q: Sequence[Vector], s: Fraction, L: Fraction) -> int:
    """j*: the first direction in which every offset line crosses the hyperplane."""
    for j in range(len(q)):  # line 5
        good = True  # line 6
        for i in (i for i in range(len(q)) if i != j):  # line 7
            for sigma in (-1, +1):
                mu_minus = c + sigma * s * q[i] - L * q[j]  # line 8
                mu_plus = c + sigma * s * q[i] + L * q[j]  # line 8
                if side(mu_minus) == side(mu_plus):  # line 9: this line misses it
                    good = False  # line 10
        if good:  # line 13
            return j  # line 14
    raise ExplorationFailed("no direction passed Learn-Hyperplane's pivot test")  # erratum 16
