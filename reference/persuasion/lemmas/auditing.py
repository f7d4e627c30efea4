"""`audit`: run the learner, and hold every lemma against what it did."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, permutations

from persuasion.algorithms.algorithm_b1 import SearchLine
from persuasion.algorithms.parameters import PAPER, Overrides, Parameters
from persuasion.files.encoding import Json, exact
from persuasion.lemmas.assumptions import assumption_1, assumption_2, assumption_3
from persuasion.lemmas.estimation import lemma_3, lemma_4, lemma_c1, posterior_floor
from persuasion.lemmas.regret import AS_PRINTED, lemma_6, theorem_1
from persuasion.lemmas.separation import lemma_2, lemma_b1, lemma_b2
from persuasion.lemmas.signals import lemma_5, lemma_e1, lemma_e2
from persuasion.lemmas.verdict import Verdict, verdict_table, worst
from persuasion.model.geometry import crossing_share
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Number
from persuasion.numerics.vector import Vector
from persuasion.results import Result
from persuasion.simulation.learning import learn
from persuasion.simulation.run import Run, Stage, departure_note
from persuasion.simulation.simulated_world import Exchange
from persuasion.simulation.truth import Truth

_LEMMAS = ("2", "B1", "B2", "3", "C1", "4", "E1", "E2", "5", "6")


@dataclass(frozen=True, repr=False)
class Audit(Result):
    """One verdict for each claim. Where a claim applies many times, its worst case is kept."""

    passed: bool
    """The printed form of Lemma 6 is shown, but does not count: it is unproved (erratum 3)."""
    verdicts: tuple[Verdict, ...]
    unchecked: tuple[str, ...]
    """The lemmas that do not apply to the instance, or that the run did not reach."""
    run: Run

    @property
    def horizon(self) -> int:
        return self.run.horizon

    @property
    def committed(self) -> bool:
        return self.run.committed

    @property
    def departures(self) -> tuple[str, ...]:
        return self.run.departures

    def to_json(self) -> dict[str, Json]:
        return {
            "passed": self.passed,
            "horizon": exact(self.horizon),
            "committed": self.committed,
            "departures": self.departures,
            "verdicts": [verdict.to_json() for verdict in self.verdicts],
            "unchecked": self.unchecked,
        }

    def __str__(self) -> str:
        parts = [
            self.run.headline(),
            departure_note(self.run.parameters),
            verdict_table(self.verdicts),
            f"Not reached, or not applicable: {', '.join(self.unchecked)}." * bool(self.unchecked),
            "No violation."
            if self.passed
            else "VIOLATION. The paper allows one with chance delta.",
        ]
        return "\n\n".join(part for part in parts if part)


def audit(
    instance: Instance, horizon: Number, seed: int = 0, *, overrides: Overrides = PAPER
) -> Audit:
    """Run the learner, and set each lemma's bound beside the observed value."""
    log: dict[Stage, list[Exchange]] = {stage: [] for stage in Stage}
    truth = Truth(instance)
    run = learn(truth, horizon, seed, overrides=overrides, trace=lambda s, e: log[s].append(e))
    verdicts = worst(_verdicts(truth, run, log))
    claims = {verdict.claim for verdict in verdicts}
    unchecked = tuple(f"Lemma {name}" for name in _LEMMAS if f"Lemma {name}" not in claims)
    passed = all(verdict.holds for verdict in verdicts if verdict.claim != AS_PRINTED)
    return Audit(passed, tuple(verdicts), unchecked, run)


def _verdicts(whole: Truth, run: Run, log: dict[Stage, list[Exchange]]) -> Iterator[Verdict]:
    truth, p, found = whole.instance, run.parameters, run.findings
    yield from (assumption_1(truth, p.gamma_min), assumption_2(truth), assumption_3(truth))
    if (line := found.line) is not None:
        yield from _line(truth, p, line)
        yield from _queries(truth, p, [exchange for stage in Stage for exchange in log[stage]])
    if line is not None and found.crossings is not None:
        spent = log[Stage.FIND_CROSSINGS]
        yield lemma_4(
            truth,
            line.mu_minus,
            line.mu_plus,
            found.crossings,
            eta=p.eta_sep / 4,
            z_min=p.z_min,
            p_min=p.p_min,
            delta=p.delta / 5,
            queries=len(spent),
            rounds=_rounds(spent),
        )
    if found.signals is not None:
        yield from _signals(truth, run, log[Stage.LEARN_SIGNALS])
    if run.scheme is not None:
        for as_printed in (False, True):
            yield lemma_6(
                whole,
                run.scheme,
                gamma_min=p.gamma_min,
                z_min=p.z_min,
                p_min=p.p_min,
                epsilon_m=p.epsilon_m,
                epsilon_h=p.epsilon_h,
                as_printed=as_printed,
            )
    yield theorem_1(
        whole,
        run.horizon,
        run.regret,
        exploration_rounds=run.exploration_rounds,
        scheme=run.scheme,
        parameters=p,
    )


def _line(truth: Instance, p: Parameters, line: SearchLine) -> Iterator[Verdict]:
    u, v = line.mu_minus, line.mu_plus
    yield lemma_2(truth, u, v, z_min=p.z_min, eta_sep=p.eta_sep)
    for r, other in permutations(range(truth.m), 2):
        if crossing_share(truth, r, u, v) is not None:
            if truth.n >= 3:
                delta = p.delta / (5 * truth.m * (truth.m - 1))
                yield lemma_b1(truth, r, other, u, v, z_min=p.z_min, delta=delta)
            yield lemma_b2(truth, r, other, gamma_min=p.gamma_min)


def _queries(truth: Instance, p: Parameters, exchanges: Sequence[Exchange]) -> Iterator[Verdict]:
    for exchange in exchanges:
        q, rounds, counts = exchange.query, exchange.answer.rounds, exchange.answer.counts
        if min(map(sum, counts)) >= q.samples:
            estimate = Vector.ratios((a0, a0 + a1) for a0, a1 in counts)
            yield lemma_3(
                truth, q.posterior, estimate, epsilon=q.epsilon, delta=q.delta, rounds=rounds
            )
            rarest, delta = (truth.mu_0 * q.s1).min(), q.delta / (2 * truth.n)
            yield lemma_c1(rounds, p=rarest, successes=q.samples, delta=delta)
    yield posterior_floor(truth, (e.query.posterior for e in exchanges), z_min=p.z_min)


def _signals(truth: Instance, run: Run, exchanges: Sequence[Exchange]) -> Iterator[Verdict]:
    p, pairs = run.parameters, run.findings.crossings or ()
    # Algorithms E1 and E2 take turns, and never query with the same failure probability.
    calls = (list(group) for _, group in groupby(exchanges, key=lambda e: e.query.delta))
    for (u, v), signal in zip(pairs, run.signals, strict=True):
        delta, first, second = p.delta / Fraction(10 * len(pairs)), next(calls, []), next(calls, [])
        yield lemma_e1(
            truth,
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
            truth,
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
        truth,
        pairs,
        run.signals,
        z_min=p.z_min,
        p_min=p.p_min,
        epsilon_m=p.epsilon_m,
        epsilon_h=p.epsilon_h,
        delta=p.delta / 5,
        queries=len(exchanges),
        rounds=_rounds(exchanges),
    )


def _rounds(exchanges: Sequence[Exchange]) -> int:
    return sum(exchange.answer.rounds for exchange in exchanges)
