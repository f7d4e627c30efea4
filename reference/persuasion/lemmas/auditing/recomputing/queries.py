"""Each query by itself: what Estimate-Profile made of its arguments, and what the world said."""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from persuasion.algorithms import Counts, Query, algorithm_2
from persuasion.lemmas.auditing.recomputing.constants import quota
from persuasion.lemmas.auditing.recomputing.evidence import (
    Evidence,
    fewest_samples,
    mismatch,
    shares_of_a0,
)
from persuasion.lemmas.verdict import Verdict, no_faults
from persuasion.model import Instance, Knowledge, Profile, Scheme
from persuasion.numerics.vector import ZERO, Vector, vector_sum
from persuasion.simulation.simulated_world import Exchange


@dataclass(frozen=True)
class _Recording:
    """A `World` that gives one answer again."""

    known: Knowledge
    horizon: int
    counts: Counts

    def observe(self, query: Query) -> Counts:
        return self.counts

    def commit(self, scheme: Scheme) -> None:
        raise AssertionError("Estimate-Profile never commits")


def returned_estimates(evidence: Evidence) -> list[Profile | None]:
    """What the learner's Estimate-Profile returns for each query; None if round T cut it short.

    The log holds only counts. The routine draws nothing, so it is called again on the same counts.
    """

    def again(query: Query, counts: Counts) -> Profile | None:
        if fewest_samples(counts) < query.samples:
            return None
        world = _Recording(evidence.truth.known, evidence.horizon, counts)
        return algorithm_2.estimate_profile(world, query.posterior, query.epsilon, query.delta)

    return [again(exchange.query, exchange.answer.counts) for exchange in evidence.exchanges()]


def query_verdicts(evidence: Evidence, estimates: list[Profile | None]) -> Iterator[Verdict]:
    """Algorithm 2's quotas, schemes and estimates."""
    instance, faults = evidence.truth.instance, list[str]()
    for i, (exchange, estimate) in enumerate(zip(evidence.exchanges(), estimates, strict=True), 1):
        faults += (f"query {i}: {x}" for x in _learner_faults(instance, exchange, estimate))
    if estimates:
        yield Verdict("Algorithm 2", (no_faults("wrong steps", faults),))


def simulation_verdicts(evidence: Evidence) -> Iterator[Verdict]:
    """The world's rounds and counts."""
    instance, left, faults = evidence.truth.instance, evidence.horizon, list[str]()
    for i, exchange in enumerate(evidence.exchanges(), 1):
        faults += (f"query {i}: {x}" for x in _world_faults(instance, exchange, left))
        left -= exchange.answer.rounds
    if evidence.log:
        yield Verdict("Simulation", (no_faults("impossible answers", faults),))


def _learner_faults(
    instance: Instance, exchange: Exchange, estimate: Profile | None
) -> Iterator[str]:
    query = exchange.query
    N = quota(instance.n, query.epsilon, query.delta)
    yield from mismatch("the quota N", query.samples, N)
    ratios = query.posterior / instance.mu_0
    yield from mismatch("phi(s1)", query.s1, ratios / ratios.max())
    if estimate is not None:
        yield from mismatch("the estimate", Vector(estimate), shares_of_a0(exchange.answer.counts))


def _world_faults(instance: Instance, exchange: Exchange, left: int) -> Iterator[str]:
    N, rounds, counts = exchange.query.samples, exchange.answer.rounds, exchange.answer.counts
    if not 0 < rounds <= left:
        yield "its rounds are not among those that were left"
    if fewest_samples(counts) > N:
        yield "it went on after every state had met the quota"
    if fewest_samples(counts) < N and rounds < left:
        yield "it stopped short of both the quota and round T"
    joint = instance.mu_0 * exchange.query.s1
    with_a0 = joint * _profile(instance, joint)
    a0, a1 = zip(*counts, strict=True)
    seen = [*a0, *a1, rounds - sum(a0) - sum(a1)]  # The last outcome is s2.
    chances = [*with_a0.raw, *(joint - with_a0).raw, 1 - sum(joint.raw, ZERO)]
    if not all(is_plausible(k, rounds, q) for k, q in zip(seen, chances, strict=True)):
        yield "its counts cannot have come from that many rounds against this receiver"


def _profile(instance: Instance, joint: Vector) -> Vector:
    """p_μ from its definition: the simulated world has its own, which is what is being judged."""
    actions = list(zip(instance.receiver_payoffs, instance.sender_payoffs, strict=True))

    def leads_to_a0(belief: Vector) -> bool:
        if_a0, if_a1 = ((belief.flint_dot(u_R), belief.flint_dot(u)) for u_R, u in actions)
        return if_a0 >= if_a1

    return vector_sum((p for p in instance.likelihoods if leads_to_a0(joint * p)), instance.n)


def is_plausible(count: int, rounds: int, chance: fmpq) -> bool:
    """Whether an outcome of this chance can come up `count` times in `rounds` rounds.

    By Bernstein's inequality, t rounds stray from their mean by more than √(2·t·chance·L) + L with
    probability below 2·exp(−L). Here L > 2·log t + 50, and the sum over every t is below 10^-21.
    So a true count is all but never refused, at whichever round the loop stopped.
    """
    if chance == 0:
        return count == 0
    L, mean = 2 * rounds.bit_length() + 50, rounds * chance
    excess = abs(count - mean) - L
    return count >= 0 and (excess <= 0 or excess**2 <= 2 * mean * L)
