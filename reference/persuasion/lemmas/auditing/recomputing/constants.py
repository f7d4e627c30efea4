"""The paper's parameters, quota and budgets, stated apart from the learner's."""

from collections.abc import Iterator
from dataclasses import asdict
from fractions import Fraction
from functools import lru_cache
from math import factorial

from flint import arb

from persuasion.algorithms.parameters import Overrides, Parameters
from persuasion.lemmas.auditing.recomputing.evidence import Evidence, mismatch
from persuasion.lemmas.verdict import Verdict, no_faults
from persuasion.model.instance import Game, Instance
from persuasion.numerics.rationals import rational
from persuasion.numerics.reals import ball, ceiling, log, round_down, round_up, sqrt
from persuasion.simulation.truth import Truth


def parameters_verdict(evidence: Evidence) -> Verdict:
    """The run used, and reports, the parameters that the audit works out."""
    run, expected = evidence.run, asdict(evidence.parameters)

    def faults() -> Iterator[str]:
        for name, value in expected.items():
            yield from mismatch(name, getattr(run.findings.parameters, name), value)
        departures = expected["departures"] + evidence.replaced
        if run.parameters != run.findings.parameters or run.departures != departures:
            yield "the run reports other parameters or departures than those in force"

    return Verdict("Parameters", (no_faults("wrong values", faults()),))


def expected_parameters(truth: Truth, T: int, overrides: Overrides) -> Parameters:
    """Equations (A2) to (A4), rounded as specs/README.md says. An override replaces its value."""
    given = {name: rational(x) for name, x in asdict(overrides).items() if x is not None}
    instance, gamma = truth.instance, truth.given.gamma_min or truth.largest_gamma
    n, m, kappa, mu_min = instance.n, instance.m, _kappa(instance), min(instance.prior)

    def rho_star() -> arb:
        L_T = (arb.const_e() + ball(T * m * n * kappa * (1 + kappa) / gamma / mu_min)).log()
        return (L_T * (n + L_T) * ball(kappa * (1 + kappa) * m**3 * n**6 / mu_min / T)).root(4)

    rho = given.get("rho") or min(round_down(rho_star), Fraction(1))
    delta = given.get("delta") or Fraction(1, T)
    z_min = given.get("z_min") or rho / 32 / n / (1 + kappa)
    epsilon_h = round_down(lambda: ball(gamma * mu_min * rho / 64) / (1 + sqrt(8)))
    eta_sep = given.get("eta_sep") or separation(instance, gamma, z_min, delta / 5)
    return Parameters(
        gamma_min=gamma,
        delta=delta,
        rho=rho,
        z_min=z_min,
        p_min=given.get("p_min") or rho / 16 / m,
        epsilon_m=given.get("epsilon_m") or rho / 16 / m,
        epsilon_h=given.get("epsilon_h") or epsilon_h,
        eta_sep=min(eta_sep, clip(instance, z_min)),
        departures=tuple(given),
    )


def trim(instance: Instance, z_min: Fraction) -> Fraction:
    """t_min, in the form z_min/(4nκ) that ends Appendix B."""
    return z_min / (4 * instance.n * _kappa(instance))


def clip(instance: Instance, z_min: Fraction) -> Fraction:
    """The most that η_sep may be: x_min·t_min/4."""
    return trim(instance, z_min) / (8 * instance.n)


def largest_spare(game: Game, gamma: Fraction, epsilon_h: Fraction) -> Fraction:
    """The largest probability of s^b, in Algorithm F1 (erratum 2)."""
    return round_up(lambda: sqrt(32) * ball(epsilon_h / gamma / min(game.prior)))


def separation(instance: Instance, gamma: Fraction, z_min: Fraction, delta: Fraction) -> Fraction:
    """η_sep of Lemma 2, before the clip. It is 1 where there is nothing to keep apart."""
    n, m, a = instance.n, instance.m, sum(d > 0 for d in instance.d)
    b = n - a
    if n == 2:
        return gamma
    if m == 1 or a == 0 or b == 0:
        return Fraction(1)
    # The proof's κ is δ/M·C_{a,b}·(2/t_min²)^{1−n/2}. Gather what is under a root, and the rest.
    lipschitz_squared = (1 + Fraction(a * b, n)) * 2 / trim(instance, z_min) ** 2
    under_root = Fraction(a * b, n - 2) / lipschitz_squared ** (n - 2)
    rest = delta / (m * (m - 1)) * factorial(n - 3) / (2 * factorial(a - 1) * factorial(b - 1))
    rest *= (1 - Fraction(a, 2 * n)) ** (a - 1) * (1 - Fraction(b, 2 * n)) ** (b - 1)

    def kappa_sin_beta() -> arb:
        k = ball(rest) * sqrt(under_root)
        return k * ball(2 * gamma) * (sqrt(2) + k) / ((sqrt(2) + k) ** 2 + ball(gamma**2))

    return round_down(kappa_sin_beta)


@lru_cache(maxsize=16)
def quota(n: int, epsilon: Fraction, delta: Fraction) -> int:
    """N, on line 1 of Algorithm 2."""
    return ceiling(lambda: ball((n / epsilon) ** 2 / 2) * log(4 * n / delta))


def halvings(square: Fraction) -> int:
    """How often √square must be halved to be at most 1."""
    count = 0
    while square.numerator > square.denominator << 2 * count:
        count += 1
    return count


def side_budget(n: int, epsilon_h: Fraction) -> int:
    """Q_h = 4 + M_0 + 4d(d − 1) + (2d − 1)·M, where d = n − 1."""
    d = n - 1
    M_0, M = halvings(Fraction(64 * d)), halvings(d * (64 * n / epsilon_h) ** 2)
    return 4 + M_0 + 4 * d * (d - 1) + (2 * d - 1) * M


def _kappa(instance: Instance) -> Fraction:
    gaps = abs(instance.receiver_payoffs[0] - instance.receiver_payoffs[1])
    return gaps.max() / gaps.min()
