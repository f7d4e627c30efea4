"""Each claim of the paper, applied to what a run returned, with the audit's own parameters."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby, permutations, product

from persuasion._solver.arrangement import cells
from persuasion.algorithms import SearchLine
from persuasion.lemmas.assumptions import assumption_1, assumption_2, assumption_3
from persuasion.lemmas.auditing.recomputing.constants import separation
from persuasion.lemmas.auditing.recomputing.evidence import Evidence
from persuasion.lemmas.estimation import (
    event_0,
    event_1,
    lemma_3,
    lemma_4,
    lemma_c1,
    posterior_floor,
)
from persuasion.lemmas.regret import lemma_6, theorem_1
from persuasion.lemmas.separation import lemma_2, lemma_b1, lemma_b2
from persuasion.lemmas.signals import lemma_5, lemma_e1, lemma_e2
from persuasion.lemmas.verdict import Verdict, none_of
from persuasion.model import Accuracy, Instance, Profile
from persuasion.model.geometry import crossing_share
from persuasion.simulation import Exchange, Stage
from persuasion.simulation.truth import with_every_state


def claim_verdicts(evidence: Evidence, regret: Fraction) -> Iterator[Verdict]:
    """The claims about a run's results, which hold whatever queries it made."""
    truth, p, found = evidence.truth, evidence.parameters, evidence.run.findings
    yield from (
        assumption_1(truth, p.gamma_min),
        assumption_2(truth.unmerged),
        assumption_3(truth.instance),
    )
    yield _depths(truth.instance, truth.largest_gamma)
    if found.line is not None:
        yield from _on_the_line(evidence, found.line)
        if found.r0 is not None:
            yield event_0(truth.instance, found.line.mu_plus, found.r0, epsilon_m=p.epsilon_m)
        if found.r1 is not None:
            yield event_1(truth.instance, found.line.mu_minus, found.r1, epsilon_m=p.epsilon_m)
    scheme = found.scheme and with_every_state(truth, found.scheme)
    if scheme is not None:
        for as_printed in (False, True):
            yield lemma_6(
                truth,
                scheme,
                gamma_min=p.gamma_min,
                z_min=p.z_min,
                p_min=p.p_min,
                epsilon_m=p.epsilon_m,
                epsilon_h=p.epsilon_h,
                as_printed=as_printed,
            )
    T, explored = evidence.horizon, evidence.explored
    yield theorem_1(truth, T, regret, exploration_rounds=explored, scheme=scheme, parameters=p)


def query_claim_verdicts(
    evidence: Evidence, estimates: Sequence[Profile | None]
) -> Iterator[Verdict]:
    """The claims about the paper's own queries. `estimates` has what each returned."""
    if (line := evidence.run.findings.line) is not None:
        yield from _on_the_queries(evidence, estimates)
        yield from _on_the_crossings(evidence, line)
        yield from _on_the_signals(evidence)


def _depths(instance: Instance, gamma: Fraction) -> Verdict:
    """The search that found γ_min is not taken at its word: each cell's centre must show it."""
    pairs = product((cell.centre for cell in cells(instance)), instance.directions)
    too_near = (a.dot(mu) ** 2 < gamma**2 * a.norm_squared() for mu, a in pairs)
    return Verdict("Assumption 1", (none_of("centres less deep than that", too_near),))


def _on_the_line(evidence: Evidence, line: SearchLine) -> Iterator[Verdict]:
    instance, p, u, v = evidence.truth.instance, evidence.parameters, line.mu_minus, line.mu_plus
    # An override can ask for more room than Lemma 2 promises. The lemma answers only for its own.
    promised = min(p.eta_sep, separation(instance, p.gamma_min, p.z_min, p.delta / 5))
    yield lemma_2(evidence.truth.instance, u, v, z_min=p.z_min, eta_sep=Accuracy(promised))
    for r, other in permutations(range(instance.m), 2):
        if crossing_share(instance, r, u, v) is not None:
            if instance.n >= 3 and "construct_search_line" not in evidence.replaced:
                delta = p.delta / (5 * instance.m * (instance.m - 1))
                yield lemma_b1(instance, r, other, u, v, z_min=p.z_min, delta=delta)
            yield lemma_b2(instance, r, other, gamma_min=p.gamma_min)


def _on_the_queries(evidence: Evidence, estimates: Sequence[Profile | None]) -> Iterator[Verdict]:
    truth, exchanges = evidence.truth, evidence.exchanges()
    for exchange, estimate in zip(exchanges, estimates, strict=True):
        if estimate is not None:
            q, rounds = exchange.query, exchange.answer.rounds
            yield lemma_3(
                truth.instance,
                q.posterior,
                estimate,
                epsilon=q.epsilon,
                delta=q.delta,
                rounds=rounds,
            )
            rarest, delta = (truth.instance.mu_0 * q.s1).min(), q.delta / (2 * truth.instance.n)
            yield lemma_c1(rounds, p=rarest, successes=q.samples, delta=delta)
    queried = [exchange.query.posterior for exchange in exchanges]
    yield posterior_floor(truth.instance, queried, z_min=evidence.parameters.z_min)


def _on_the_crossings(evidence: Evidence, line: SearchLine) -> Iterator[Verdict]:
    p, spent = evidence.parameters, evidence.exchanges(Stage.FIND_CROSSINGS)
    if (pairs := evidence.run.findings.crossings) is not None:
        yield lemma_4(
            evidence.truth.instance,
            line.mu_minus,
            line.mu_plus,
            pairs,
            eta=p.eta_sep / 4,
            z_min=p.z_min,
            p_min=p.p_min,
            delta=p.delta / 5,
            queries=len(spent),
            rounds=_rounds(spent),
        )


def _on_the_signals(evidence: Evidence) -> Iterator[Verdict]:
    truth, p, found = evidence.truth, evidence.parameters, evidence.run.findings
    if found.crossings is None or found.signals is None:
        return
    spent = evidence.exchanges(Stage.LEARN_SIGNALS)
    # Algorithms E1 and E2 take turns, and never query with the same failure probability.
    calls = (list(group) for _, group in groupby(spent, key=lambda x: x.query.delta))
    for (u, v), signal in zip(found.crossings, found.signals, strict=False):
        delta = p.delta / (10 * len(found.crossings))
        first, second = next(calls, []), next(calls, [])
        yield lemma_e1(
            truth.instance,
            u,
            v,
            signal.likelihood,
            z_min=p.z_min,
            epsilon_m=p.epsilon_m,
            delta=delta,
            queries=len(first),
            rounds=_rounds(first),
        )
        yield lemma_e2(
            truth.instance,
            u,
            v,
            signal.normal,
            z_min=p.z_min,
            p_min=p.p_min,
            epsilon_h=p.epsilon_h,
            delta=delta,
            queries=len(second),
            rounds=_rounds(second),
        )
    yield lemma_5(
        truth.instance,
        found.crossings,
        found.signals,
        z_min=p.z_min,
        p_min=p.p_min,
        epsilon_m=p.epsilon_m,
        epsilon_h=p.epsilon_h,
        delta=p.delta / 5,
        queries=len(spent),
        rounds=_rounds(spent),
    )


def _rounds(exchanges: Sequence[Exchange]) -> int:
    return sum(exchange.answer.rounds for exchange in exchanges)
