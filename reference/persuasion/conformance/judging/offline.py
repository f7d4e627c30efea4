"""Judging `solve`, `evaluate` and `profile` by the specification. Every optimum passes."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from persuasion.conformance.cases.case import Case
from persuasion.conformance.judging.faults import Fault, shown, shown_all
from persuasion.conformance.talking.messages import Message
from persuasion.files.decoding import member
from persuasion.model.domain import Action
from persuasion.model.instance import Instance
from persuasion.model.receiver import best_response, pattern_profile, profile, scheme_value
from persuasion.model.schemes import to_joints
from persuasion.numerics.vector import Vector
from persuasion.programs.repairing import hoped_value, near_tie, tidy
from persuasion.programs.solving import solve

_TIE_RULE = "the tie rule: the action that the sender prefers under mu_{s,r}, and else a0"
_ROUNDED_TIE = "a tie that float64 cannot see exactly went the other way"


def judge_solve(case: Case, reply: Message) -> Iterator[Fault]:
    instance, tolerance = case.instance, reply.tolerance
    best, value = solve(instance).value, reply.number("value")
    if abs(value - best) > tolerance:
        side = "above what any scheme attains" if value > best else "below the optimum"
        yield Fault(f"program (3): the value is {side}", shown(best), shown(value))
    scheme = tidy(member(reply.record, "scheme"), instance.n, tolerance)
    worth = scheme_value(instance, scheme)
    if worth < best - tolerance:
        fragile = hoped_value(instance, scheme, tolerance) >= best - tolerance
        rule = (
            "the scheme is optimal only if near-ties go the sender's way; `repair` makes it exact"
            if fragile
            else "program (3): the scheme does not attain V* against the receiver's best response"
        )
        observed = f"{shown(worth)}, from the scheme {', '.join(map(shown_all, scheme))}"
        yield Fault(rule, shown(best), observed, is_warning=fragile, loss=best - worth)


def judge_evaluate(case: Case, reply: Message) -> Iterator[Fault]:
    instance, tolerance, scheme = case.instance, reply.tolerance, case.scheme or ()
    value, exact = reply.number("value"), scheme_value(instance, scheme)
    if abs(value - exact) <= tolerance:
        return

    def explains(excusable: bool) -> bool:
        """Whether the value is within what deciding ties otherwise could make it."""
        low = high = exact
        for joint, r in product(to_joints(instance, scheme), range(instance.m)):
            if _is_open(instance, joint, r, tolerance, excusable):
                change = instance.gains[r].dot(joint) * (-1) ** best_response(instance, joint, r)
                low, high = low + min(change, 0), high + max(change, 0)
        return low - tolerance <= value <= high + tolerance

    general = "V(phi, phi^R): Bayes' rule (2), the best response, and the sender's expected utility"
    yield _fault(explains(True), explains(False), general, shown(exact), shown(value))


def judge_profile(case: Case, reply: Message) -> Iterator[Fault]:
    instance, tolerance, mu = case.instance, reply.tolerance, Vector(case.posterior or ())
    given = reply.vector("profile", instance.n)

    def explains(excusable: bool) -> bool:
        choices = (
            Action
            if _is_open(instance, mu, r, tolerance, excusable)
            else [best_response(instance, mu, r)]
            for r in range(instance.m)
        )
        errors = (abs(pattern_profile(instance, y) - given).max() for y in product(*choices))
        return any(error <= tolerance for error in errors)

    if abs((exact := profile(instance, mu)) - given).max() > tolerance:
        general = "p_mu: the total likelihood of the private signals that lead to a0"
        yield _fault(explains(True), explains(False), general, shown_all(exact), shown_all(given))


def _fault(by_rounding: bool, by_ties: bool, general: str, expected: str, observed: str) -> Fault:
    rule = _ROUNDED_TIE if by_rounding else _TIE_RULE if by_ties else general
    return Fault(rule, expected, observed, is_warning=by_rounding)


def _is_open(
    instance: Instance, joint: Vector, r: int, tolerance: Fraction, excusable: bool
) -> bool:
    """Whether signal r is a near-tie; if `excusable`, one that float64 could get wrong."""
    if not near_tie(instance, joint, r, tolerance):
        return False
    return not excusable or (tolerance > 0 and not _float_exact(instance, joint, r))


def _float_exact(instance: Instance, joint: Vector, r: int) -> bool:
    """Whether every number on any route to the receiver's choice is a short binary fraction."""
    beliefs = [joint, joint * instance.likelihoods[r]]
    vectors = [instance.mu_0, joint / instance.mu_0, instance.likelihoods[r], *instance.u]
    vectors += map(Vector, instance.receiver_utility)
    vectors += [belief.normalised() for belief in beliefs if not belief.is_zero()]
    return all(1024 % x.denominator == 0 and abs(x) <= 1024 for v in vectors for x in v)
