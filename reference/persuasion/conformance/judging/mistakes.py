"""A common mistake in an offline op, as the answer that it would give."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from persuasion._io.formats.protocol import EvaluateReply, ProfileReply
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.judging.tie_allowance import value_tolerance
from persuasion.numerics import Vector


@dataclass(frozen=True)
class Mistake:
    name: str
    answer: Callable[[Case], Vector]
    """The value, as a vector of one entry, or the profile."""

    def explains(self, case: Case, reply: Mapping[str, object], tolerance: Fraction) -> bool:
        if not reply or case.instance.k > 2 or not case.instance.mu_min:
            return False
        if case.op is Op.PROFILE:
            given, slack = Vector(ProfileReply.read(reply, "the reply").profile), tolerance
        else:
            given = Vector([EvaluateReply.read(reply, "the reply").value])
            slack = value_tolerance(case.instance, tolerance)
        return abs(self.answer(case) - given).max() <= slack
