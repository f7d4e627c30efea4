"""Common mistakes in the offline ops, each as the answer that it would give.

A report names one only if it reproduces the program's answers, right and wrong alike.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from persuasion.conformance.cases.building import utility
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.ties import beliefs
from persuasion.conformance.judging.offline import value_tolerance
from persuasion.formats.protocol import EvaluateReply, ProfileReply
from persuasion.model.instance import Instance
from persuasion.numerics.vector import Vector, vector_sum
from persuasion.programs.solving import solve

_TakesA1: TypeAlias = Callable[[Instance, Vector, int], bool]
"""The receiver's choice, from the sender's unnormalised belief and the private signal."""


@dataclass(frozen=True)
class Mistake:
    name: str
    answer: Callable[[Case], Vector]
    """The value, as a vector of one entry, or the profile."""

    def explains(self, case: Case, reply: Mapping[str, object], tolerance: Fraction) -> bool:
        if case.op is Op.PROFILE:
            given, slack = Vector(ProfileReply.read(reply, "the reply").profile), tolerance
        else:
            given = Vector([EvaluateReply.read(reply, "the reply").value])
            slack = value_tolerance(case.instance, tolerance)
        return abs(self.answer(case) - given).max() <= slack


def _on_ties(prefers_a1: _TakesA1) -> _TakesA1:
    def takes_a1(instance: Instance, belief: Vector, r: int) -> bool:
        reluctance = instance.directions[r].dot(belief)
        return reluctance < 0 if reluctance else prefers_a1(instance, belief, r)

    return takes_a1


_rightly = _on_ties(lambda x, belief, r: x.gains[r].dot(belief) > 0)


def _responding(takes_a1: _TakesA1, case: Case, dropped: int = 0) -> Vector:
    """`evaluate` or `profile`, leaving out the last `dropped` signals, though never the first."""
    x, value = case.instance, Fraction(0)
    for belief, _ in beliefs(case):
        signals = range(max(1, x.m - dropped))
        p = vector_sum((x.likelihoods[r] for r in signals if not takes_a1(x, belief, r)), x.n)
        value += belief.dot(p * x.u[0] + (Vector.ones(x.n) - p) * x.u[1])
    return p if case.op is Op.PROFILE else Vector([value])


def _uninformed(x: Instance) -> Instance:
    return x.with_signals([Vector.ones(x.n)], ["none"])


_CHOICES: dict[str, _TakesA1] = {
    "breaking a tie for a0 when the sender wants a1": _on_ties(lambda *_: False),
    "breaking a tie for a1 when the sender wants a0": _on_ties(lambda *_: True),
    "breaking a tie against the sender": _on_ties(lambda x, mu, r: x.gains[r].dot(mu) < 0),
    "breaking a tie under mu_s, not mu_{s,r}": _on_ties(
        lambda x, mu, _: (x.u[1] - x.u[0]).dot(mu) > 0
    ),
    "breaking a tie under the prior": _on_ties(lambda x, *_: (x.u[1] - x.u[0]).dot(x.mu_0) > 0),
    "not taking a0 when both are indifferent": _on_ties(lambda x, mu, r: x.gains[r].dot(mu) >= 0),
    "leaving the prior out of Bayes' rule": lambda x, mu, r: _rightly(x, mu / x.mu_0, r),
    "multiplying by the prior once too often": lambda x, mu, r: _rightly(x, mu * x.mu_0, r),
    "dropping the private signal": lambda x, mu, _: _rightly(_uninformed(x), mu, 0),
    "a0 and a1 swapped": lambda x, mu, r: not _rightly(x, mu, r),
}
_RESPONDING = (
    *(Mistake(name, partial(_responding, choice)) for name, choice in _CHOICES.items()),
    Mistake("dropping the last private signal", partial(_responding, _rightly, dropped=1)),
)


def _solving(changed: Callable[[Instance], Instance], case: Case) -> Vector:
    return Vector([solve(changed(case.instance)).value])


def _sender(x: Instance, *by_action: Vector) -> Instance:
    return replace(x, sender_utility=utility(by_action))


def _receiver(x: Instance, d: Vector) -> Instance:
    return replace(x, receiver_utility=utility([d, Vector.zeros(x.n)]))


_CHANGES: dict[str, Callable[[Instance], Instance]] = {
    "dropping a private signal: the values are those with none": _uninformed,
    "leaving the prior out of the incentive rows": lambda x: _receiver(x, x.d / x.mu_0),
    "the sign of the incentive rows": lambda x: _receiver(x, -x.d),
    "leaving out the incentive rows": lambda x: _receiver(x, x.d * 0),
    "assuming that the sender always wants a1": lambda x: _sender(
        x, x.u[0], x.u[0] + Vector.ones(x.n)
    ),
    "leaving the utility of a0 out of the value": lambda x: _sender(x, x.u[0] * 0, x.u[1] - x.u[0]),
}
_SOLVING = tuple(Mistake(name, partial(_solving, change)) for name, change in _CHANGES.items())


def mistakes(op: Op) -> Sequence[Mistake]:
    """For two actions and a prior with no zero."""
    return {Op.SOLVE: _SOLVING, Op.EVALUATE: _RESPONDING, Op.PROFILE: _RESPONDING}.get(op, ())
