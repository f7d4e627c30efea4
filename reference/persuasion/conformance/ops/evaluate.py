"""`evaluate`: what a scheme is worth to the sender."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain, product

from persuasion._io.formats.protocol import EvaluateReply
from persuasion._solver.certificate import kernel_value
from persuasion.conformance.cases.case import Case
from persuasion.conformance.cases.games import Dice, game, rows
from persuasion.conformance.cases.ladders import DEEPEST, RARE_SIGNAL, RARE_STATE, SENDER
from persuasion.conformance.cases.ties import beliefs
from persuasion.conformance.judging.faults import Fault, shown
from persuasion.conformance.judging.tie_allowance import (
    MOST_EXPLANATIONS,
    Ties,
    open_actions,
    sender_payoffs,
    tie_fault,
    value_tolerance,
)
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.operation import USUAL_SCHEME, Entry, Reply, at_prior
from persuasion.conformance.ops.responding import Responding
from persuasion.model import Instance
from persuasion.numerics import Vector
from persuasion.simulation import generators

_RULE = "V(phi, phi^R): Bayes' rule (2), the best response, and the sender's expected utility"


class Evaluate(Responding):
    degenerate = 120
    climbs = (*Responding.climbs, "3x3x13 3x3x17 3x3x33 3x3x65 3x3x129 3x3x257")
    ladders = (
        *Responding.ladders,
        RARE_STATE,
        RARE_SIGNAL,
        replace(SENDER, floor=DEEPEST, on_tie=False),
    )

    def vectors(self) -> Iterator[Entry]:
        yield from super().vectors()
        skewed = Case(self.op, game([1, -1], prior=[3, 1]), rows([[1, 1], [3, 1]]))
        yield Entry("prior", "leaving the prior out of Bayes' rule", skewed)
        # s1 induces (1/2, 1/2, 0), where the sender wants a1. Under the prior it wants a0.
        turning = game([1, -1, 1], gain=[1, 0, -1], prior=[1, 1, 2])
        pooled = Case(self.op, turning, rows([[1, 0], [1, 0], [0, 1]]))
        yield Entry("tie-not-under-prior", "breaking a tie under the prior", pooled)
        unsent = Case(self.op, game([1, -2]), rows([[1, 0], [1, 0]]))
        yield Entry("unsent-signal", "dividing by the chance of a signal never sent", unsent)

    def completed(self, case: Case, dice: Dice, tolerance: Fraction) -> Case:
        most = min(max(case.instance.n, case.instance.m, 3), USUAL_SCHEME)
        scheme = case.scheme or generators.scheme(dice.between, case.instance, most)
        return replace(case, scheme=scheme)

    def answer(self, case: Case) -> Vector:
        return Vector([kernel_value(case.instance, case.scheme or ())])

    def on(self, instance: Instance, drawn: Iterator[Case]) -> Iterator[Case]:
        return chain([at_prior(self.op, instance)], drawn)

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        case, tolerance = world.arguments.case, world.tolerance
        instance, given = case.instance, EvaluateReply.read(record, "the reply").value
        exact, slack = self.answer(case)[0], value_tolerance(instance, tolerance)

        def explains(ties: Ties) -> bool:
            options = []
            for (joint, short), r in product(beliefs(case), range(instance.m)):
                actions = open_actions(instance, joint, short, r, tolerance, ties)
                options.append(set(sender_payoffs(instance, joint, r, actions)))
            totals = {Fraction(0)}
            for choices in options:
                totals = {total + choice for total in totals for choice in choices}
                if len(totals) > MOST_EXPLANATIONS:  # So many that they fill their range.
                    return sum(map(min, options)) - slack <= given <= sum(map(max, options)) + slack
            return any(abs(given - total) <= slack for total in totals)

        if abs(given - exact) > slack:
            yield tie_fault(map(explains, Ties), _RULE, shown(exact), shown(given))
