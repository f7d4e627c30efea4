"""Lemmas 3, C1 and 4, and the events E_0 and E_1: profiles, and the search for their jumps."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from flint import arb

from persuasion.algorithms import budgets
from persuasion.lemmas.verdict import (
    Verdict,
    at_least,
    at_most,
    length_at_most,
    none_of,
    spending,
)
from persuasion.model.domain import Posterior
from persuasion.model.fields import proportion
from persuasion.model.geometry import mass
from persuasion.model.instance import Instance
from persuasion.model.receiver import flipped, profile
from persuasion.numerics.rationals import Number, rational
from persuasion.numerics.reals import ball, ceiling, log
from persuasion.numerics.vector import Numbers, Vector
from persuasion.simulation.truth import Truth, truth_of


def lemma_3(
    instance: Instance | Truth,
    mu: Numbers,
    estimate: Numbers,
    *,
    epsilon: Number,
    delta: Number,
    rounds: int | None = None,
) -> Verdict:
    """Estimate-Profile is accurate, and ends in time. ε is at most 1 (erratum 7)."""
    mu, epsilon, delta = Posterior(mu), proportion(epsilon, "epsilon"), proportion(delta, "delta")
    truth = truth_of(instance).instance
    error = at_most("profile error", (Vector(estimate) - profile(truth, mu)).l1(), epsilon)
    most = budgets.rounds_at(truth, mu, epsilon, delta)
    return Verdict("Lemma 3", (error, *spending(None, 1, rounds, most)))


def lemma_c1(trials: int, *, p: Number, successes: int, delta: Number) -> Verdict:
    """The number of Bernoulli(p) trials that it took to see `successes` successes is not large."""
    chance, failure = proportion(p, "p"), proportion(delta, "delta")

    def enough() -> arb:
        L = log(1 / failure)
        return (successes + L + (L * L + 2 * successes * L).sqrt()) / ball(chance)

    most = -(-successes // chance) if failure == 1 else ceiling(enough)
    return Verdict("Lemma C1", (at_most("trials", trials, most),))


def posterior_floor(
    instance: Instance | Truth, queried: Iterable[Numbers], *, z_min: Number
) -> Verdict:
    """No posterior that Algorithm 1 queries comes nearer to a face than the paper says."""
    least = min((Vector(mu).min() for mu in queried), default=Fraction(1))
    floor = budgets.query_floor(truth_of(instance).instance, rational(z_min))
    return Verdict("Query floor", (at_least("least coordinate", least, floor),))


def lemma_4(
    instance: Instance | Truth,
    mu_minus: Numbers,
    mu_plus: Numbers,
    pairs: Sequence[tuple[Numbers, Numbers]],
    *,
    eta: Number,
    z_min: Number,
    p_min: Number,
    delta: Number,
    queries: int | None = None,
    rounds: int | None = None,
) -> Verdict:
    """Find-Crossings brackets each heavy signal, and nothing else. `eta` is its own argument.

    The signals that must be found are those whose action differs at the ends (erratum 10).
    """
    truth, start, end = truth_of(instance).instance, Posterior(mu_minus), Posterior(mu_plus)
    eta, p_min = rational(eta), rational(p_min)
    brackets = [(Posterior(u), Posterior(v)) for u, v in pairs]
    held = [
        [r for r in flipped(truth, u, v) if truth.directions[r].dot(u - v) >= 0]
        for u, v in brackets
    ]
    found = [r for signals in held for r in signals]
    heavy = (r for r in flipped(truth, start, end) if mass(truth, r) >= p_min)
    empty = (all(mass(truth, r) < p_min / 6 for r in signals) for signals in held)
    widest = max(((u - v).norm_squared() for u, v in brackets), default=Fraction(0))
    Q = budgets.q_cross(truth.m, budgets.l_eta(start, end, eta))
    each = budgets.rounds_anywhere(truth, rational(z_min), p_min / 6, rational(delta) / Q)
    checks = (
        none_of("(i) heavy signals missed", (r not in found for r in heavy)),
        none_of("(ii) pairs around no signal", empty),
        at_most("signals bracketed twice", len(found) - len(set(found)), 0),
        length_at_most("(iii) widest pair", widest, eta),
        *spending(queries, Q, rounds, Q * each),
    )
    return Verdict("Lemma 4", checks)


def event_0(
    instance: Instance | Truth, mu_plus: Numbers, r0: Numbers, *, epsilon_m: Number
) -> Verdict:
    """E_0: r^0 is within ε_m, in ℓ1, of the total likelihood of the signals that give a0 at μ+."""
    error = Vector(r0) - profile(truth_of(instance).instance, mu_plus)
    return Verdict("Event E_0", (at_most("error of r0", error.l1(), rational(epsilon_m)),))


def event_1(
    instance: Instance | Truth, mu_minus: Numbers, r1: Numbers, *, epsilon_m: Number
) -> Verdict:
    """E_1: r^1 is within ε_m, in ℓ1, of the total likelihood of the signals that give a1 at μ−."""
    truth = truth_of(instance).instance
    error = Vector(r1) - (Vector.ones(truth.n) - profile(truth, mu_minus))
    return Verdict("Event E_1", (at_most("error of r1", error.l1(), rational(epsilon_m)),))
