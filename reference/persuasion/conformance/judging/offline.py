"""Judging `solve`, `evaluate` and `profile` by the specification. Every optimum passes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from fractions import Fraction
from itertools import islice, product

from persuasion.conformance.cases.case import Case
from persuasion.conformance.cases.ties import beliefs, is_short
from persuasion.conformance.judging.faults import Fault, shown, shown_all
from persuasion.conformance.talking.shapes import Shapes
from persuasion.formats.protocol import EvaluateReply, ProfileReply, SolveReply
from persuasion.model.bulk import Valuer
from persuasion.model.domain import Action
from persuasion.model.instance import Instance
from persuasion.model.receiver import best_response, profile, scheme_value
from persuasion.numerics.rationals import to_fraction
from persuasion.numerics.vector import Vector, vector_sum
from persuasion.programs.near_ties import near_best
from persuasion.programs.solving import solve

BELOW = "program (3): the value is below the optimum"
NOT_ATTAINED = "program (3): the scheme does not attain V* against the receiver's best response"
_FRAGILE = "the scheme is optimal only if near-ties go the sender's way; `repair` makes it exact"
_TIE_RULE = "the tie rule: the action that the sender prefers under mu_{s,r}, and else the first"
_ROUNDED_TIE = "a tie that float64 cannot see exactly went the other way"
_MOST_EXPLANATIONS = 2**12


class _Ties(Enum):
    """Which near-ties an explanation of a reply may decide as it likes."""

    HIDDEN_FROM_FLOATS = auto()
    ALL = auto()


def value_tolerance(instance: Instance, tolerance: Fraction) -> Fraction:
    """The tolerance in the sender's units. Utilities of a size from 1/100 to 1 count as 1."""
    size = max(abs(row).max() for row in instance.sender_payoffs)
    return tolerance * max(size, min(100 * size or Fraction(1), Fraction(1)))


def judge_solve(case: Case, record: Mapping[str, object], tolerance: Fraction) -> Iterator[Fault]:
    instance, reply = case.instance, SolveReply.read(record, "the reply")
    best, slack = solve(instance).value, value_tolerance(instance, tolerance)
    if abs(reply.value - best) > slack:
        above = "program (3): the value is above what any scheme attains"
        yield Fault(above if reply.value > best else BELOW, shown(best), shown(reply.value))
    columns = [x for x in Shapes(instance.n, tolerance).columns(reply.scheme) if not x.is_zero()]
    joints = [instance.mu_0 * column for column in columns]
    worth = to_fraction(Valuer(instance).total(joints))
    if worth < best - slack:
        hoped = sum(
            max(_payoffs(instance, joint, r, near_best(instance, joint, r, tolerance)))
            for joint, r in product(joints, range(instance.m))
        )
        fragile = hoped >= best - slack
        scheme = ", ".join(map(shown_all, zip(*columns, strict=True)))
        observed = f"{shown(worth)}, from the scheme {scheme}"
        rule = _FRAGILE if fragile else NOT_ATTAINED
        yield Fault(rule, shown(best), observed, is_warning=fragile, loss=best - worth)


def judge_evaluate(
    case: Case, record: Mapping[str, object], tolerance: Fraction
) -> Iterator[Fault]:
    instance, given = case.instance, EvaluateReply.read(record, "the reply").value
    exact, slack = scheme_value(instance, case.scheme or ()), value_tolerance(instance, tolerance)

    def explains(ties: _Ties) -> bool:
        options = [
            set(_payoffs(instance, joint, r, _open(instance, joint, short, r, tolerance, ties)))
            for (joint, short), r in product(beliefs(case), range(instance.m))
        ]
        totals = {Fraction(0)}
        for choices in options:
            totals = {total + choice for total in totals for choice in choices}
            if len(totals) > _MOST_EXPLANATIONS:  # So many that they fill their range.
                return sum(map(min, options)) - slack <= given <= sum(map(max, options)) + slack
        return any(abs(given - total) <= slack for total in totals)

    if abs(given - exact) > slack:
        rule = (
            "V(phi, phi^R): Bayes' rule (2), the best response, and the sender's expected utility"
        )
        yield _fault(map(explains, _Ties), rule, shown(exact), shown(given))


def judge_profile(case: Case, record: Mapping[str, object], tolerance: Fraction) -> Iterator[Fault]:
    instance, ((mu, short),) = case.instance, beliefs(case)
    given = Shapes(instance.n).vector(ProfileReply.read(record, "the reply").profile, "profile")

    def explains(ties: _Ties) -> bool:
        options = (
            {
                p * int(action == Action.A0)
                for action in _open(instance, mu, short, r, tolerance, ties)
            }
            for r, p in enumerate(instance.likelihoods)
        )
        totals = (vector_sum(parts, instance.n) for parts in product(*options))
        return any(abs(p - given).max() <= tolerance for p in islice(totals, _MOST_EXPLANATIONS))

    if abs((exact := profile(instance, mu)) - given).max() > tolerance:
        rule = "p_mu: the total likelihood of the private signals that lead to a0"
        yield _fault(map(explains, _Ties), rule, shown_all(exact), shown_all(given))


def _fault(explained: Iterable[bool], general: str, expected: str, observed: str) -> Fault:
    by_rounding, by_ties = explained
    rule = _ROUNDED_TIE if by_rounding else _TIE_RULE if by_ties else general
    return Fault(rule, expected, observed, is_warning=by_rounding)


def _payoffs(
    instance: Instance, joint: Vector, r: int, actions: Sequence[Action]
) -> list[Fraction]:
    return [(joint * instance.likelihoods[r]).dot(instance.sender_payoffs[a]) for a in actions]


def _open(
    instance: Instance, joint: Vector, short: bool, r: int, tolerance: Fraction, ties: _Ties
) -> Sequence[Action]:
    """The actions to which signal r may lead. `short` says whether the belief's numbers are."""
    nearly_best = near_best(instance, joint, r, tolerance)
    if ties is _Ties.ALL:
        return nearly_best
    if tolerance and not (
        short and is_short([instance.likelihoods[r], *instance.receiver_payoffs])
    ):
        return nearly_best
    right = best_response(instance, joint, r)
    if is_short(instance.sender_payoffs) or not tolerance:
        return [right]
    # Floats see the receiver's tie, and can only misjudge a near-tie of the sender's.
    (best,), slack = _payoffs(instance, joint, r, [right]), value_tolerance(instance, tolerance)
    payoffs = zip(nearly_best, _payoffs(instance, joint, r, nearly_best), strict=True)
    return [action for action, payoff in payoffs if abs(payoff - best) <= slack]
