"""`profile`: how often the receiver takes a0 in each state, at one posterior."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product

from persuasion._io.formats.protocol import ProfileReply
from persuasion.conformance.cases.case import Case
from persuasion.conformance.cases.games import Dice, game
from persuasion.conformance.cases.ties import beliefs
from persuasion.conformance.judging.faults import Fault, shown_all
from persuasion.conformance.judging.tie_allowance import (
    MOST_EXPLANATIONS,
    Ties,
    open_actions,
    response,
    tie_fault,
)
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.operation import Entry, Reply, at_prior
from persuasion.conformance.ops.responding import Responding
from persuasion.conformance.talking.shapes import Shapes
from persuasion.model import Action, Posterior
from persuasion.numerics.vector import Vector, vector_sum
from persuasion.simulation import generators


class Profile(Responding):
    degenerate = 80

    def vectors(self) -> Iterator[Entry]:
        yield from super().vectors()
        tied = at_prior(self.op, game([1, -1], gain=[1, -1]))
        yield Entry("double-tie", "not taking a0 when both are indifferent", tied)
        face = Case(self.op, game([1, -1], [[1, 0], [1, 1]]), posterior=Posterior([1, 0]))
        yield Entry("face", "not counting an impossible signal as a0", face)

    def completed(self, case: Case, dice: Dice, tolerance: Fraction) -> Case:
        mu = case.posterior or generators.posterior(dice.between, case.instance)
        return replace(case, posterior=mu)

    def answer(self, case: Case) -> Vector:
        x, mu = case.instance, Vector(case.posterior or ())
        return vector_sum((p for r, p in enumerate(x.likelihoods) if not response(x, mu, r)), x.n)

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        case, tolerance = world.arguments.case, world.tolerance
        instance, ((mu, short),) = case.instance, beliefs(case)
        given = Shapes(instance.n).vector(ProfileReply.read(record, "the reply").profile, "profile")

        def explains(ties: Ties) -> bool:
            options = []
            for r, p in enumerate(instance.likelihoods):
                actions = open_actions(instance, mu, short, r, tolerance, ties)
                options.append({p * int(action == Action.A0) for action in actions})
            totals = (vector_sum(parts, instance.n) for parts in product(*options))
            return any(abs(p - given).max() <= tolerance for p in islice(totals, MOST_EXPLANATIONS))

        if abs((exact := self.answer(case)) - given).max() > tolerance:
            rule = "p_mu: the total likelihood of the private signals that lead to a0"
            yield tie_fault(map(explains, Ties), rule, shown_all(exact), shown_all(given))
