"""`--faithful`: given the request's draws and the same counts, did it do what the paper does?

After the program has replied, we walk through the algorithm ourselves. Each query that the paper
makes is looked up in the program's transcript, and answered with the counts that the program got.
So the order of independent queries is free, as the paper's sets and loops leave it.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from persuasion._io.formats.protocol import EXCHANGES
from persuasion.algorithms import HorizonReached
from persuasion.conformance.judging.faults import Fault, shown_all
from persuasion.conformance.judging.quotas import Call, Calls
from persuasion.conformance.judging.transcript import Differs, Step, Transcript, estimate
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.model import Posterior
from persuasion.numerics import Vector


class Walk:
    """One walk through an op's steps, which the op's own module takes."""

    def __init__(self, world: RecordingWorld, record: Mapping[str, object]) -> None:
        self.world, self.record = world, record
        self.transcript, self.calls = Transcript(world), Calls(world.arguments)
        self._wrong_answers: list[Fault] = []

    @property
    def near(self) -> Fraction:
        """How far rounding may move a queried posterior."""
        return min(self.world.tolerance, self.world.arguments.parameters.eta_sep / 10**4)

    def faults(self, steps: Callable[["Walk"], None]) -> list[Fault]:
        """The first query that differs; or else the answers that do."""
        try:
            steps(self)
            self.transcript.require_no_other()
        except Differs as difference:
            return [difference.fault]
        except HorizonReached:
            return []
        return self._wrong_answers

    def profile(self, place: str, call: Call, mu: Posterior) -> Vector:
        return estimate(self.transcript.take(Step(place, call, self.near), mu))

    def expect(
        self,
        rule: str,
        allowed: Sequence[Vector],
        key: str,
        i: int | None = None,
        rounding: Fraction = Fraction(0),
    ) -> None:
        """The reply's member `key`, or row i of it, must be one of those allowed."""
        reply = EXCHANGES[self.world.arguments.case.op][1].read(self.record, "the reply")
        rows = [getattr(reply, key)] if i is None else getattr(reply, key)[i:]
        given = self.world.shapes.vector(rows[0] if rows else (), key)
        if all(abs(x - given).max() > (self.world.tolerance or rounding) for x in allowed):
            rule = f"{rule} that these counts give"
            self._wrong_answers.append(Fault(rule, shown_all(allowed[0]), shown_all(given)))
