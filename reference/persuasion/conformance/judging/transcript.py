"""A program's queries, from which each that the paper makes is crossed off in turn."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

from persuasion.algorithms import HorizonReached
from persuasion.conformance.judging.faults import Fault, shown, shown_all
from persuasion.conformance.judging.quotas import Call
from persuasion.conformance.judging.world import Played, RecordingWorld
from persuasion.numerics import Vector
from persuasion.numerics.text import approximate


class Differs(Exception):
    """The program's queries are not the paper's."""

    def __init__(self, fault: Fault, agreed: int = 0) -> None:
        super().__init__(fault.rule)
        self.fault, self.agreed = fault, agreed


@dataclass(frozen=True)
class Step:
    """A line of the paper that makes queries."""

    place: str
    call: Call
    near: Fraction
    """How far rounding may move one of its posteriors."""
    ends_by: str = ""
    """What decides how many queries it makes."""

    def fault(self, what: str, expected: str, observed: str) -> Fault:
        reason = f"; it ends by {self.ends_by}" if self.ends_by else ""
        return Fault(f"{self.place}: {what}", expected + reason, observed)


def estimate(query: Played) -> Vector:
    """Line 15 of Algorithm 2."""
    return Vector.ratios((a0, a0 + a1) for a0, a1 in query.counts)


class Transcript:
    def __init__(self, world: RecordingWorld) -> None:
        self.tolerance = world.tolerance
        self.steps: dict[Played, Step] = {}
        """The queries that are crossed off, each with the line that makes it."""
        self._world = world

    def left(self) -> list[Played]:
        return [query for query in self._world.played if query not in self.steps]

    def find(self, step: Step, mu: Vector) -> Played | None:
        """The earliest query of μ that is left; one with the step's quota, if there is one.

        The last steps of a bisection are closer together than `near`, but they come in order.
        """
        left = [query for query in self._world.at(mu, step.near) if query not in self.steps]
        exact = (query for query in left if step.call.is_met_exactly(query.samples, self.tolerance))
        return next(chain(exact, left), None)

    def take(self, step: Step, mu: Vector) -> Played:
        """Cross off the program's query of μ, or raise `Differs`."""
        if (query := self.find(step, mu)) is None:
            if self._world.cut_short:  # The program may have meant to ask later.
                raise HorizonReached
            raise Differs(self._missing(step, mu), len(self.steps))
        if fault := self._algorithm_2_fault(step, query):
            raise Differs(fault, len(self.steps))
        if min(map(sum, query.counts)) < query.samples:
            raise HorizonReached
        self.steps[query] = step
        return query

    def require_no_other(self) -> None:
        """Raise `Differs` for the first query that the paper does not make."""
        for query in self.left():
            raise Differs(self.extra(query))

    def require_none_between(self) -> None:
        """The same, for a query that comes before some that are crossed off, or just after them."""
        last = max((query.number for query in self.steps), default=0)
        for query in self.left():
            if query.number < last or self._continues(query):
                raise Differs(self.extra(query))

    def _continues(self, query: Played) -> bool:
        before = self._step_before(query)
        return before is not None and before.call.is_met_exactly(query.samples, self.tolerance)

    def _step_before(self, query: Played) -> Step | None:
        return self.steps.get(self._world.played[query.number - 2]) if query.number > 1 else None

    def extra(self, query: Played) -> Fault:
        what, observed = "a query that the paper does not make", _described(query)
        if (before := self._step_before(query)) is None:
            return Fault(what, "no such query", observed)
        return before.fault(f"after it comes {what}", "no further query here", observed)

    def _missing(self, step: Step, mu: Vector) -> Fault:
        expected, what = f"a query of {shown_all(mu, 17)}", "the first query that differs"
        if (query := next(iter(self.left()), None)) is None:
            return step.fault(what, expected, f"none after query {len(self._world.played)}")
        distance = approximate(abs(query.posterior - mu).max(), 2)
        return step.fault(what, expected, f"{_described(query)}, which is {distance} away")

    def _algorithm_2_fault(self, step: Step, query: Played) -> Fault | None:
        where = f" in query {query.number}"
        if 1 - (largest := query.columns[0].max()) > self.tolerance:
            rule = "Algorithm 2, line 3: phi(s1|theta) is scaled by its maximum"
            return Fault(rule, "a largest entry of 1", shown(largest) + where)
        if len(query.columns) != 2:
            rule = "Algorithm 2, line 4: s2 takes all the rest"
            return Fault(rule, "2 signals", f"{len(query.columns)}{where}")
        if not step.call.is_met_exactly(query.samples, self.tolerance):
            return step.call.fault(query)
        return None


def _described(query: Played) -> str:
    return f"query {query.number}, of {shown_all(query.posterior, 17)}"
