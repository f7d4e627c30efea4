"""Which near-ties a float program may decide either way, and what that explains."""

from collections.abc import Iterable, Sequence
from enum import Enum, auto
from fractions import Fraction

from persuasion.conformance.cases.ties import is_short
from persuasion.conformance.judging.faults import Fault
from persuasion.model import Action, Instance
from persuasion.numerics import Vector

_TIE_RULE = "the tie rule: the action that the sender prefers under mu_{s,r}, and else the first"
_ROUNDED_TIE = "a tie that float64 cannot see exactly went the other way"
MOST_EXPLANATIONS = 2**12


class Ties(Enum):
    """Which near-ties an explanation of a reply may decide as it likes."""

    HIDDEN_FROM_FLOATS = auto()
    ALL = auto()


def value_tolerance(instance: Instance, tolerance: Fraction) -> Fraction:
    """The tolerance in the sender's units. Utilities of a size from 1/100 to 1 count as 1."""
    size = max(abs(row).max() for row in instance.sender_payoffs)
    return tolerance * max(size, min(100 * size or Fraction(1), Fraction(1)))


def tie_fault(explained: Iterable[bool], general: str, expected: str, observed: str) -> Fault:
    by_rounding, by_ties = explained
    rule = _ROUNDED_TIE if by_rounding else _TIE_RULE if by_ties else general
    return Fault(rule, expected, observed, is_warning=by_rounding)


def sender_payoffs(
    instance: Instance, joint: Vector, r: int, actions: Sequence[Action]
) -> list[Fraction]:
    return [(joint * instance.likelihoods[r]).dot(instance.sender_payoffs[a]) for a in actions]


def open_actions(
    instance: Instance, joint: Vector, short: bool, r: int, tolerance: Fraction, ties: Ties
) -> Sequence[Action]:
    """The actions to which signal r may lead. `short` says whether the belief's numbers are."""
    nearly_best = near_best(instance, joint, r, tolerance)
    is_seen = short and is_short([instance.likelihoods[r], *instance.receiver_payoffs])
    if ties is Ties.ALL or (tolerance and not is_seen):
        return nearly_best
    right = response(instance, joint, r)
    if is_short(instance.sender_payoffs) or not tolerance:
        return [right]
    # Floats see the receiver's tie, and can only misjudge a near-tie of the sender's.
    (best,) = sender_payoffs(instance, joint, r, [right])
    slack = value_tolerance(instance, tolerance)
    payoffs = zip(nearly_best, sender_payoffs(instance, joint, r, nearly_best), strict=True)
    return [action for action, payoff in payoffs if abs(payoff - best) <= slack]


def response(instance: Instance, joint: Vector, r: int) -> Action:
    """The tie rule, stated apart from the model's, which `persuade serve` answers by."""
    belief = joint * instance.likelihoods[r]
    utilities = instance.receiver_payoffs, instance.sender_payoffs
    return Action(max(range(instance.k), key=lambda a: [belief.dot(u[a]) for u in utilities]))


def near_best(instance: Instance, joint: Vector, r: int, tolerance: Fraction) -> list[Action]:
    """The actions that no other beats by more than a float program could miss."""
    payoffs = [instance.likelihoods[r] * u for u in instance.receiver_payoffs]
    rivals = sorted(payoffs, key=joint.dot, reverse=True)
    return [
        Action(a)
        for a, own in enumerate(payoffs)
        if all(joint.dot(x - own) <= tolerance * abs(x - own).max() for x in rivals)
    ]
