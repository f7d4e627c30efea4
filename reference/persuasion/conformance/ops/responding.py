"""What `evaluate` and `profile` share: both ask how the receiver responds to given beliefs."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from persuasion._solver.baselines import uninformed
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import game
from persuasion.conformance.cases.ladders import FOR_RESPONSES, Ladder
from persuasion.conformance.cases.ties import beliefs, is_fair_to_floats
from persuasion.conformance.judging.mistakes import Mistake
from persuasion.conformance.ops.operation import (
    EVERY_SMALL,
    LARGER,
    Entry,
    OfflineOperation,
    at_prior,
)
from persuasion.model import Instance
from persuasion.numerics.vector import Vector, vector_sum

_TakesA1: TypeAlias = Callable[[Instance, Vector, int], bool]
"""The receiver's choice, from the sender's unnormalised belief and the private signal."""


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
    "dropping the private signal": lambda x, mu, _: _rightly(uninformed(x), mu, 0),
    "a0 and a1 swapped": lambda x, mu, r: not _rightly(x, mu, r),
}


class Responding(OfflineOperation):
    sizes, chosen = f"{EVERY_SMALL} {LARGER} 9x9 12x3 3x12 12x12", 40
    climbs: Sequence[str] = (
        "13x2 17x2 21x4 33x2 65x2 129x2 257x2",
        "3x13 3x15 3x17 3x19 3x21 3x23 3x25 3x33 3x65 3x129 3x257",
        "13x13 15x15 16x16 17x17",
    )
    ladders: Sequence[Ladder] = FOR_RESPONSES
    per_rung, bases = 4, 4
    mistakes = (
        *(Mistake(name, partial(_responding, choice)) for name, choice in _CHOICES.items()),
        Mistake("dropping the last private signal", partial(_responding, _rightly, dropped=1)),
    )

    def vectors(self) -> Iterator[Entry]:
        """At the prior. The ties are exact in float64 too, so rounding is no excuse."""

        def entry(name: str, catches: str, instance: Instance, exact_only: bool = False) -> Entry:
            return Entry(name, catches, at_prior(self.op, instance), exact_only)

        noisy, too_early = [[1, 3], [3, 1]], "breaking a tie under mu_s, not mu_{s,r}"
        yield entry("tie-to-a1", "breaking a tie for a0 when the sender wants a1", game([1, -1]))
        averse = game([1, -1], gain=[-1, -1])
        yield entry("tie-to-a0", "breaking a tie for a1 when the sender wants a0", averse)
        yield entry("tie-under-both-signals", too_early, game([3, -1], noisy, [-1, 1]))
        yield entry("tie-under-both-signals-a0", too_early, game([3, -1], noisy, [1, -1]))
        yield entry("private-signal", "dropping a private signal", game([2, -1], noisy))
        three = game([-2, 1], [[4, 3, 1], [1, 2, 5]], [-1, -1])
        yield entry("last-signal", "dropping the last private signal", three)
        null = game([2, -1], [[1, 0], [1, 0]])
        yield entry("null-signal", "dividing by the chance of an impossible signal", null)
        hairline = game([10**30 + 1, -(10**30)])
        yield entry("hairline", "a tolerance on the receiver's comparison", hairline, True)

    def is_fair(self, a: Arguments, tolerance: Fraction) -> bool:
        return is_fair_to_floats(a.case, tolerance)
