"""The ε and δ with which each caller runs Estimate-Profile, and so the quota that it must set."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import exp, sqrt

from persuasion.algorithms import Pair, SearchLine
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Op
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.judging.world import Played, RecordingWorld
from persuasion.lemmas.auditing.recomputing.constants import quota, side_budget
from persuasion.model import Posterior
from persuasion.numerics.text import approximate

TOO_FEW = "too few samples"
_CLEAR = 1000
"""A quota that is off by less than so many roundings would fit some multiple or other by chance."""


@dataclass(frozen=True)
class Call:
    """One place in the paper that calls Estimate-Profile."""

    place: str
    n: int
    epsilon: Fraction
    epsilon_formula: str
    delta: Fraction
    delta_formula: str

    @cached_property
    def samples(self) -> int:
        return quota(self.n, self.epsilon, self.delta)

    def is_short(self, samples: int, tolerance: Fraction) -> bool:
        return samples + (tolerance > 0) < self.samples * (1 - tolerance)

    def is_met_exactly(self, samples: int, tolerance: Fraction) -> bool:
        return abs(samples - self.samples) <= (tolerance > 0) + self.samples * tolerance

    def fault(self, query: Played | None) -> Fault:
        """For a query whose quota is not this call's, or for none at all."""
        expected = (
            f"N = {self.samples}, from epsilon {self.epsilon_formula} = "
            f"{approximate(self.epsilon)} and delta {self.delta_formula} = "
            f"{approximate(self.delta)}"
        )
        if query is None:
            return Fault(f"{self.place}: {TOO_FEW}", expected, "no such query")
        kind = TOO_FEW if query.samples < self.samples else "too many samples"
        observed = f"N = {query.samples} in query {query.number}{self._fit(query.samples)}"
        return Fault(f"{self.place}: {kind}", expected, observed)

    def _fit(self, samples: int) -> str:
        """A simple multiple of ε or of δ that gives this quota. Floats only suggest it."""
        if not self.samples < 10**100 * samples < 10**200 * self.samples:
            return ""
        on_epsilon = _simple(sqrt(self.samples / samples))
        exponent = (self.samples - samples) * 2 * self.epsilon**2 / self.n**2
        on_delta = _simple(exp(exponent)) if abs(exponent) < 20 else Fraction(1)
        for name, factor, epsilon, delta in (
            ("epsilon", on_epsilon, self.epsilon * on_epsilon, self.delta),
            ("delta", on_delta, self.epsilon, self.delta * on_delta),
        ):
            if factor != 1 and epsilon <= 1 and delta <= 1:
                miss, slack = quota(self.n, epsilon, delta) - samples, 1 + samples // 10**12
                if abs(miss) <= slack and abs(self.samples - samples) > _CLEAR * slack:
                    return f", which is what {factor} times that {name} gives"
        return ""


def _simple(x: float) -> Fraction:
    return Fraction(x).limit_denominator(6) if x >= 1 else 1 / _simple(1 / x)


@dataclass(frozen=True)
class Calls:
    """The calls within one op. In the formulas, `delta` is the request's."""

    arguments: Arguments

    def alone(self) -> Call:
        p = self.arguments.parameters
        return self._call("Algorithm 2, line 1", p.epsilon_m, "as given")

    def crossing(self, line: SearchLine) -> Call:
        p = self.arguments.parameters
        share = ("Q_cross", 2 + self.arguments.known.m * self.arguments.depth(line))
        place = "Algorithm D1, line 8" + self._from_algorithm_1(6)
        return self._call(place, p.p_min / 6, "p_min/6", share)

    def likelihood(self, k: int) -> Call:
        place = "Algorithm E1, lines 1-2" + self._from_algorithm_3(3)
        epsilon = self.arguments.parameters.epsilon_m / 2
        return self._call(place, epsilon, "epsilon_m/2", *self._among_pairs(k), ("2", 2))

    def side(self, k: int) -> Call:
        p = self.arguments.parameters
        place = "Side, in Algorithm E2" + self._from_algorithm_3(4)
        share = ("Q_h", side_budget(self.arguments.known.n, p.epsilon_h))
        return self._call(place, p.p_min / 48, "p_min/48", *self._among_pairs(k), share)

    def end(self, line: int) -> Call:
        """Line 8 of Algorithm 1 estimates r^0, and line 9 r^1."""
        epsilon = self.arguments.parameters.epsilon_m
        return self._call(f"Algorithm 1, line {line}", epsilon, "epsilon_m")

    def _call(self, place: str, epsilon: Fraction, formula: str, *shares: tuple[str, int]) -> Call:
        delta, words = self.arguments.parameters.delta, ["delta"]
        for word, among in [("5", 5)] * (self.arguments.case.op is Op.LEARN) + list(shares):
            delta, words = delta / among, [*words, word]
        shared = "/".join(words) if len(words) > 1 else "as given"
        return Call(place, self.arguments.known.n, epsilon, formula, delta, shared)

    def _among_pairs(self, k: int) -> list[tuple[str, int]]:
        return [("(2k)", 2 * k)] if self.arguments.case.op in (Op.LEARN_SIGNALS, Op.LEARN) else []

    def _from_algorithm_1(self, line: int) -> str:
        return f", called from Algorithm 1, line {line}" * (self.arguments.case.op is Op.LEARN)

    def _from_algorithm_3(self, line: int) -> str:
        if self.arguments.case.op not in (Op.LEARN_SIGNALS, Op.LEARN):
            return ""
        return f", called from Algorithm 3, line {line}{self._from_algorithm_1(7)}"


def all_from(call: Call, queries: Sequence[Played], tolerance: Fraction) -> Iterator[Fault]:
    """For queries that can only be this call's. More samples than the paper's are allowed."""
    if not queries:
        yield call.fault(None)
    yield from (call.fault(query) for query in queries if call.is_short(query.samples, tolerance))


def shared_faults(
    world: RecordingWorld, pairs: Sequence[Pair], line: SearchLine | None
) -> Iterator[Fault]:
    """For `learn_signals`, and with its line for `learn`: tell the callers apart by where they ask.

    Each end of a pair, and of the line, is queried by several callers. Only Algorithm E2 queries
    between the ends of a pair.
    """
    calls, k, tolerance = Calls(world.arguments), len(pairs), world.tolerance
    searching = [] if line is None else [calls.crossing(line)]
    callers: dict[Posterior, list[Call]] = {}
    if line is not None:
        callers[line.mu_minus] = [*searching, calls.end(9)]
        callers[line.mu_plus] = [*searching, calls.end(8)]
    for mu in (end for pair in pairs for end in pair):
        callers[mu] = [*callers.get(mu, searching), calls.likelihood(k), calls.side(k)]
    elsewhere = dict.fromkeys(world.played)
    for mu, expected in callers.items():
        there = world.at(mu)
        yield from _at_one_point(expected, there, tolerance)
        for query in there:
            elsewhere.pop(query, None)
    sides = [calls.side(k)] if k else []
    least = sorted([*searching, *sides], key=lambda call: call.samples)[:1]
    for query in elsewhere:
        if any(call.is_short(query.samples, tolerance) for call in sides or least):
            (call,) = sides if _is_within(pairs, query.posterior) else least
            if call.is_short(query.samples, tolerance):
                yield call.fault(query)


def _at_one_point(
    calls: Sequence[Call], queries: Sequence[Played], tolerance: Fraction
) -> Iterator[Fault]:
    """A program may reuse one estimate for a call that needs fewer samples."""
    unmet, spare = sorted(calls, key=lambda call: call.samples), list(queries)
    for call in calls:
        exact = (query for query in spare if call.is_met_exactly(query.samples, tolerance))
        if (query := next(exact, None)) is not None:
            unmet.remove(call)
            spare.remove(query)
    spare.sort(key=lambda query: query.samples)
    if len(spare) == len(unmet):
        for call, query in zip(unmet, spare, strict=True):
            if call.is_short(query.samples, tolerance):
                yield call.fault(query)
        return
    best = max(queries, key=lambda query: query.samples, default=None)
    for call in unmet:
        if best is None or call.is_short(best.samples, tolerance):
            yield call.fault(spare[-1] if spare else None)


def _is_within(pairs: Iterable[Pair], mu: Posterior) -> bool:
    """Whether μ is well inside the ball that has some pair as its diameter."""
    return any(8 * (mu - u).dot(v - mu) > (v - u).norm_squared() for u, v in pairs)
