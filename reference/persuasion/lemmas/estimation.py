"""Lemmas 3, C1 and 4, and the events E_0 and E_1: profiles, and the search for their jumps."""

from collections.abc import Iterable
from fractions import Fraction
from math import ceil

from flint import arb

from persuasion.algorithms import budgets
from persuasion.errors import InputError
from persuasion.inputs.fields import proportion
from persuasion.lemmas.reading import accuracy_or_zero
from persuasion.lemmas.verdict import Verdict, at_least, at_most, length_at_most, none_of, spending
from persuasion.model import read
from persuasion.model.accuracy import AccuracyLike, FailureProbabilityLike
from persuasion.model.domain import LikelihoodLike, PairsLike, PosteriorLike, ProfileLike
from persuasion.model.geometry import mass
from persuasion.model.instance import Instance
from persuasion.model.receiver import flipped, profile
from persuasion.numerics.rationals import Number, Whole, count, excerpt
from persuasion.numerics.reals import ball, ceiling, log
from persuasion.numerics.vector import Vector
from persuasion.simulation.truth import Truth, truth_of


def lemma_3(
    instance: Instance | Truth,
    mu: PosteriorLike,
    estimate: ProfileLike,
    *,
    epsilon: AccuracyLike,
    delta: FailureProbabilityLike,
    rounds: Whole | None = None,
) -> Verdict:
    """Check that Estimate-Profile was accurate, and ended in time.

    Args:
        instance: The instance, or its `Truth`.
        mu: μ, the posterior that was queried.
        estimate: The profile that was returned.
        epsilon: ε, the error allowed, in ℓ1. It is at most 1 (erratum 7).
        delta: δ, the failure probability that the routine was given.
        rounds: How many rounds it took. None leaves them unchecked.

    Returns:
        A verdict on the estimate's error, and on the rounds.

    Raises:
        InputError: If an argument is malformed, or the instance has more than two actions.
    """
    truth = truth_of(instance).instance
    mu, estimate = read.posterior(truth, mu, "mu"), read.profile(truth, estimate, "estimate")
    epsilon, delta = read.accuracy(epsilon, "epsilon"), read.failure_probability(delta, "delta")

    error = at_most("profile error", (estimate - profile(truth, mu)).l1(), epsilon)
    most = budgets.rounds_at(truth, mu, epsilon, delta)
    return Verdict("Lemma 3", (error, *spending(None, 1, rounds, most)))


def lemma_c1(
    trials: Whole, *, p: Number, successes: Whole, delta: FailureProbabilityLike
) -> Verdict:
    """Check that a number of successes did not take too many Bernoulli trials.

    Args:
        trials: How many trials it took.
        p: The chance that one trial succeeds.
        successes: N, the successes that were waited for.
        delta: δ, the chance with which the bound may fail.

    Returns:
        A verdict on the number of trials.

    Raises:
        InputError: If an argument is malformed.
    """
    trials, successes = count(trials, "trials"), count(successes, "successes")
    chance, failure = proportion(p, "p"), read.failure_probability(delta, "delta")

    def enough() -> arb:
        L = log(1 / failure)
        return (successes + L + (L * L + 2 * successes * L).sqrt()) / ball(chance)

    # At δ = 1 the bound is rational, and may be a whole number, which `ceiling` cannot prove.
    most = ceil(successes / chance) if failure == 1 else ceiling(enough)
    return Verdict("Lemma C1", (at_most("trials", trials, most),))


def posterior_floor(
    instance: Instance | Truth, queried: Iterable[PosteriorLike], *, z_min: AccuracyLike
) -> Verdict:
    """Check that no queried posterior is nearer to a face than the remark after Lemma 3 allows.

    Args:
        instance: The instance, or its `Truth`.
        queried: The posteriors that Algorithm 1 queried.
        z_min: The balance below which the search line may miss a signal.

    Returns:
        A verdict on the least coordinate of any of them.

    Raises:
        InputError: If an argument is malformed, or the instance has more than two actions.
    """
    truth = truth_of(instance).instance
    if isinstance(queried, str) or not isinstance(queried, Iterable):
        raise InputError(f"queried: expected a list of posteriors, got {excerpt(queried)}")
    posteriors = (read.weights(truth, mu, f"queried[{i}]") for i, mu in enumerate(queried))

    least = min((mu.min() for mu in posteriors), default=Fraction(1))
    floor = budgets.query_floor(truth, z_min)
    return Verdict("Query floor", (at_least("least coordinate", least, floor),))


def lemma_4(
    instance: Instance | Truth,
    mu_minus: PosteriorLike,
    mu_plus: PosteriorLike,
    pairs: PairsLike,
    *,
    eta: AccuracyLike,
    z_min: AccuracyLike,
    p_min: AccuracyLike,
    delta: FailureProbabilityLike,
    queries: Whole | None = None,
    rounds: Whole | None = None,
) -> Verdict:
    """Check that Find-Crossings bracketed each heavy signal, and nothing else.

    The signals that must be found are those whose action differs at the ends (erratum 10).

    Args:
        instance: The instance, or its `Truth`.
        mu_minus: μ−, the end of the search line that is near Δ(Θ_0).
        mu_plus: μ+, the end that is near Δ(Θ_1).
        pairs: The pairs (u, v) that were returned.
        eta: The widest pair allowed: the routine's own argument, which Algorithm 1 sets to η_sep/4.
        z_min: The balance below which the search line may miss a signal.
        p_min: The mass below which a signal may go undetected.
        delta: δ, the failure probability that the routine was given.
        queries: How many queries it made. None leaves them unchecked.
        rounds: How many rounds it took. None leaves them unchecked.

    Returns:
        A verdict on conditions (i) to (iii), the queries and the rounds.

    Raises:
        InputError: If an argument is malformed, or the instance has more than two actions.
    """
    truth = truth_of(instance).instance
    start = read.posterior(truth, mu_minus, "mu_minus")
    end, brackets = read.posterior(truth, mu_plus, "mu_plus"), read.pairs(truth, pairs, "pairs")
    eta, p_min = read.distance(eta, "eta"), read.distance(p_min, "p_min")
    delta = read.failure_probability(delta, "delta")

    # For each pair (u, v), the signals that give a0 at u and a1 at v.
    held = [
        [r for r in flipped(truth, u, v) if truth.directions[r].dot(u - v) >= 0]
        for u, v in brackets
    ]
    found = [r for signals in held for r in signals]
    heavy = (r for r in flipped(truth, start, end) if mass(truth, r) >= p_min)
    empty = (all(mass(truth, r) < p_min / 6 for r in signals) for signals in held)
    widest = max(((u - v).norm_squared() for u, v in brackets), default=Fraction(0))
    Q = budgets.q_cross(truth.m, budgets.l_eta(start, end, eta))
    each = budgets.rounds_anywhere(truth, z_min, p_min / 6, delta / Q)
    checks = (
        none_of("(i) heavy signals missed", (r not in found for r in heavy)),
        none_of("(ii) pairs around no signal", empty),
        at_most("signals bracketed twice", len(found) - len(set(found)), 0),
        length_at_most("(iii) widest pair", widest, eta),
        *spending(queries, Q, rounds, Q * each),
    )
    return Verdict("Lemma 4", checks)


def event_0(
    instance: Instance | Truth,
    mu_plus: PosteriorLike,
    r0: LikelihoodLike,
    *,
    epsilon_m: AccuracyLike,
) -> Verdict:
    """Check the event E_0: r^0 is near the total likelihood of the signals that give a0 at μ+.

    Args:
        instance: The instance, or its `Truth`.
        mu_plus: μ+, the end of the search line that is near Δ(Θ_1).
        r0: The estimate r^0.
        epsilon_m: ε_m, the error allowed in a likelihood, in ℓ1.

    Returns:
        A verdict on the error of r^0.

    Raises:
        InputError: If an argument is malformed, or the instance has more than two actions.
    """
    truth, epsilon_m = truth_of(instance).instance, accuracy_or_zero(epsilon_m, "epsilon_m")
    mu_plus, r0 = read.posterior(truth, mu_plus, "mu_plus"), read.likelihood(truth, r0, "r0")

    error = (r0 - profile(truth, mu_plus)).l1()
    return Verdict("Event E_0", (at_most("error of r0", error, epsilon_m),))


def event_1(
    instance: Instance | Truth,
    mu_minus: PosteriorLike,
    r1: LikelihoodLike,
    *,
    epsilon_m: AccuracyLike,
) -> Verdict:
    """Check the event E_1: r^1 is near the total likelihood of the signals that give a1 at μ−.

    Args:
        instance: The instance, or its `Truth`.
        mu_minus: μ−, the end of the search line that is near Δ(Θ_0).
        r1: The estimate r^1.
        epsilon_m: ε_m, the error allowed in a likelihood, in ℓ1.

    Returns:
        A verdict on the error of r^1.

    Raises:
        InputError: If an argument is malformed, or the instance has more than two actions.
    """
    truth, epsilon_m = truth_of(instance).instance, accuracy_or_zero(epsilon_m, "epsilon_m")
    mu_minus, r1 = read.posterior(truth, mu_minus, "mu_minus"), read.likelihood(truth, r1, "r1")

    error = (r1 - (Vector.ones(truth.n) - profile(truth, mu_minus))).l1()
    return Verdict("Event E_1", (at_most("error of r1", error, epsilon_m),))
