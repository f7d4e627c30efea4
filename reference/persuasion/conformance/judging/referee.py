"""The kit as the world: it plays the rounds that a program asks for, and watches its queries."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property

from persuasion import limits
from persuasion.algorithms import budgets
from persuasion.algorithms.algorithm_d1 import Pair
from persuasion.conformance.cases.arguments import Setting
from persuasion.conformance.cases.case import PLAYING, Op
from persuasion.conformance.judging.faults import Fault, shown, violations
from persuasion.conformance.talking.messages import Message, ProgramError
from persuasion.errors import InputError
from persuasion.files.decoding import member
from persuasion.files.encoding import Json, exact
from persuasion.lemmas.estimation import posterior_floor
from persuasion.numerics.randomness import Randomness
from persuasion.numerics.vector import Vector
from persuasion.programs.repairing import tidy
from persuasion.simulation.simulators import aggregated


class Referee:
    def __init__(self, setting: Setting, tolerance: Fraction) -> None:
        self.rounds = 0
        self.posteriors: list[Vector] = []
        self.quotas: list[int] = []
        self.cut_short = False
        self._setting, self._tolerance = setting, tolerance
        self._randomness = Randomness(setting.case.seed, [3])

    @property
    def queries(self) -> int:
        return len(self.quotas)

    def observe(self, record: Mapping[str, object]) -> dict[str, Json]:
        """Play a scheme until its first signal has been sent `samples` times in every state."""
        if self.cut_short:
            raise ProgramError("Algorithm 2: the run ends at round T", "a query after the horizon")
        if self.queries >= 2 * self.budget:
            rule = "the op's budget of queries" if self.budget else "this op plays no rounds"
            raise ProgramError(
                rule, f"over {self.queries} queries, against a budget of {self.budget}"
            )
        truth, samples = self._setting.truth, Message(record).number("samples")
        if samples.denominator != 1 or not 1 <= samples <= 10**limits.HORIZON_EXPONENT:
            raise InputError(f"samples: expected a whole number from 1 up, got {shown(samples)}")
        s1 = Vector(row[0] for row in tidy(member(record, "scheme"), truth.n, self._tolerance))
        if s1.is_zero():
            raise InputError("scheme: its first signal is never sent")
        left = self._setting.horizon - self.rounds
        batch = aggregated(truth, s1, samples.numerator, left, self._randomness)
        self.rounds += batch.rounds
        self.posteriors.append((truth.mu_0 * s1).normalised())
        self.quotas.append(samples.numerator)
        self.cut_short = min(map(sum, batch.counts)) < samples
        answer = {"counts": exact(batch.counts), "rounds": exact(batch.rounds)}
        return answer | {"horizon_reached": self.cut_short}

    def as_played(self, pairs: Iterable[Pair]) -> list[tuple[Vector, Vector]]:
        """Reported pairs as the posteriors that were really induced, which rounding moves.

        At a point on a hyperplane, that rounding decides which side the program saw.
        """
        near = min(self._tolerance, self._setting.parameters.eta_sep / 10**6)

        def played(mu: Vector) -> Vector:
            return next((x for x in self.posteriors if abs(x - mu).max() <= near), mu)

        return [(played(u), played(v)) for u, v in pairs]

    @cached_property
    def budget(self) -> int:
        """The most queries that the op may make. A program is stopped at twice as many."""
        op = self._setting.case.op
        if op not in PLAYING:
            return 0
        known, p = self._setting.known, self._setting.parameters
        crossing = budgets.q_cross_anywhere(known.m, p.eta_sep)
        learning = budgets.q_learn(known.m, known.n, p.epsilon_h)
        return {
            Op.FIND_CROSSINGS: crossing,
            Op.LEARN_HYPERPLANE: budgets.q_h(known.n, p.epsilon_h),
            Op.LEARN_SIGNALS: learning,
            Op.LEARN: crossing + learning + 2,
        }.get(op, 2)

    def sample_faults(self, *calls: tuple[Fraction, Fraction]) -> Iterator[Fault]:
        """Hold the quotas against the (ε, δ) of the kinds of call that the op makes."""
        needed = [budgets.samples_per_state(self._setting.truth.n, *call) for call in calls]
        for pick in (min, max):
            asked = pick(self.quotas, default=0)
            if asked + (self._tolerance > 0) < pick(needed) * (1 - self._tolerance):
                rule = "Algorithm 2, line 1: too few samples"
                yield Fault(rule, f"N = {pick(needed)}", f"N = {asked}")

    def floor_faults(self) -> Iterator[Fault]:
        floor = posterior_floor(
            self._setting.truth, self.posteriors, z_min=self._setting.parameters.z_min
        )
        yield from violations(floor, self._tolerance)
