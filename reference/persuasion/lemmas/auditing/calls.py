"""Each call of a subroutine against its lemma, for a run in which some were replaced.

A call is judged by the arguments that it was given, its result and its rounds. How many queries it
made, and where, is its own affair.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from persuasion.algorithms.running.supervisor import Call
from persuasion.lemmas.auditing.recomputing.evidence import Evidence
from persuasion.lemmas.estimation import lemma_3, lemma_4
from persuasion.lemmas.signals import lemma_5, lemma_e1, lemma_e2
from persuasion.lemmas.verdict import Verdict, at_most
from persuasion.model import read
from persuasion.model.domain import (
    Accuracy,
    FailureProbability,
    Likelihood,
    Normal,
    Posterior,
    Profile,
)
from persuasion.model.instance import Instance
from persuasion.numerics.vector import Vector


def call_verdicts(evidence: Evidence) -> Iterator[Verdict]:
    """A call that the run's end cut short has no result, and answers for its rounds alone.

    A replacement may make calls with a δ above the run's, and allow for some to fail. Those are
    only counted. By Chernoff's bound, they pass twice their δs plus 30 with a chance below 10^-10.
    """
    p, misses, allowed = evidence.parameters, Counter[str](), dict[str, Fraction]()
    for call in evidence.calls:
        *accuracies, delta = (x for x in call.arguments if isinstance(x, Fraction))
        given = [*map(Accuracy, accuracies)], FailureProbability(delta)
        verdict = _lemma(call, evidence.truth.instance, p.z_min, *given)
        if call.result is None:
            late = (x for x in verdict.checks if x.quantity == "rounds" and not x.holds)
            verdict = Verdict(verdict.claim, tuple(late))
        if delta > p.delta:
            misses[verdict.claim] += not verdict
            allowed[verdict.claim] = allowed.get(verdict.claim, Fraction(30)) + 2 * delta
        elif verdict.checks:
            yield verdict
    for claim, most in allowed.items():
        yield Verdict(claim, (at_most("failures at a larger delta", misses[claim], most),))


def _lemma(
    call: Call,
    instance: Instance,
    z_min: Accuracy,
    accuracies: list[Accuracy],
    delta: FailureProbability,
) -> Verdict:
    result, rounds = call.result, call.rounds
    vector = result if isinstance(result, Vector) else instance.mu_0
    beliefs = [x for x in call.arguments if isinstance(x, Posterior)]
    match call.name, beliefs, accuracies:
        case "estimate_profile", [mu], [epsilon]:
            return lemma_3(
                instance, mu, Profile(vector), epsilon=epsilon, delta=delta, rounds=rounds
            )
        case "find_crossings", [u, v], [eta, p_min]:
            pairs = read.pairs(instance, result or (), "P")
            check = partial(lemma_4, instance, u, v, pairs, eta=eta, p_min=p_min)
        case "estimate_likelihood", [u, v], [epsilon_m]:
            check = partial(lemma_e1, instance, u, v, Likelihood(vector), epsilon_m=epsilon_m)
        case "learn_hyperplane", [u, v], [epsilon_h, p_min]:
            check = partial(
                lemma_e2, instance, u, v, Normal(vector), p_min=p_min, epsilon_h=epsilon_h
            )
        case "learn_signals", [], [epsilon_h, epsilon_m, p_min]:
            pairs = read.pairs(instance, call.arguments[1], "P")
            signals = read.learned_signals(instance, result or (), "signals")
            check = partial(lemma_5, instance, pairs, signals, p_min=p_min)
            check = partial(check, epsilon_m=epsilon_m, epsilon_h=epsilon_h)
    return check(z_min=z_min, delta=delta, rounds=rounds)
