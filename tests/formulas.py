"""The paper's formulas again, in `decimal` at 300 digits. It imports nothing from the package."""

from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import wraps
from math import ceil, factorial


def precise(function):
    @wraps(function)
    def wrapper(*args, **kwargs):
        with localcontext(Context(prec=300)):
            return function(*args, **kwargs)

    return wrapper


def D(x):
    x = Fraction(x)
    return Decimal(x.numerator) / x.denominator


def close(ours, expected, digits=22):
    return abs(Fraction(ours) - Fraction(expected)) <= abs(Fraction(expected)) / 10**digits


@precise
def root(x):
    return Fraction(D(x).sqrt())


def unit(vector):
    length = root(sum(x * x for x in vector))
    return [x / length for x in vector]


def gaps(game):
    return [x - y for x, y in zip(*game.receiver_utility, strict=True)]


def kappa(game):
    return max(map(abs, gaps(game))) / min(map(abs, gaps(game)))


@precise
def c_ab(a, b):
    n = a + b
    return (
        (1 + D(a * b) / n) ** (1 - D(n) / 2)
        * factorial(n - 3)
        / D(n - 2).sqrt()
        * D(a * b).sqrt()
        / (factorial(a - 1) * factorial(b - 1))
        * (1 - D(a) / (2 * n)) ** (a - 1)
        * (1 - D(b) / (2 * n)) ** (b - 1)
        / 2
    )


@precise
def eta_sep(game, m, gamma, z, delta):
    n, gamma = len(game.prior), D(gamma)
    t = D(z) / (4 * n * D(kappa(game)))
    clip = t / (8 * n)
    if n == 2 or m == 1:
        return min(gamma, clip) if n == 2 else clip
    a = sum(d > 0 for d in gaps(game))
    k = D(delta) / (m * (m - 1)) * c_ab(a, n - a) * (2 / t**2) ** (1 - D(n) / 2)
    s = D(2).sqrt() + k
    return min(k * 2 * gamma * s / (s**2 + gamma**2), clip)


@precise
def parameters(game, m, gamma, T):
    n, k, mu = len(game.prior), D(kappa(game)), D(min(game.prior))
    L = (D(1).exp() + T * m * n * k * (1 + k) / (D(gamma) * mu)).ln()
    rho = min(D(1), (k * (1 + k) * m**3 * n**6 * L * (n + L) / (mu * T)).sqrt().sqrt())
    z = rho / (32 * n * (1 + k))
    return {
        "L_T": L,
        "rho": rho,
        "z_min": z,
        "p_min": rho / (16 * m),
        "epsilon_m": rho / (16 * m),
        "epsilon_h": D(gamma) * mu * rho / (64 * (1 + 2 * D(2).sqrt())),
        "eta_sep": eta_sep(game, m, gamma, z, Fraction(1, 5 * T)),
    }


@precise
def samples(n, epsilon, delta, factor=1):
    return ceil(D(factor) * n**2 / (2 * D(epsilon) ** 2) * (4 * n / D(delta)).ln())


def rounds_anywhere(game, z, epsilon, delta):
    n = len(game.prior)
    return samples(
        n, epsilon, delta, 8 * root(2) * kappa(game) * (2 * n) ** 2 / (z * min(game.prior))
    )


def halvings(x):
    """⌈log₂⁺ x⌉, by counting."""
    return next(k for k in range(10**5) if 2**k >= x)


def q_h(n, epsilon_h):
    d = n - 1
    return (
        4
        + halvings(8 * root(d))
        + 4 * d * (d - 1)
        + (2 * d - 1) * halvings(64 * n * root(d) / epsilon_h)
    )
