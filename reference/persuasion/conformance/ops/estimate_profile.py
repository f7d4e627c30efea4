"""`estimate_profile`: Algorithm 2, by the posterior that it induces and Lemma 3."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from persuasion import lemmas
from persuasion._io.files.instances import load_example
from persuasion._io.formats import protocol
from persuasion.algorithms import Overrides
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import Dice, game
from persuasion.conformance.cases.ladders import DIGITS, RARE_STATE, RECEIVER, UNIFORM
from persuasion.conformance.cases.landmarks import TWO_SIGNALS
from persuasion.conformance.judging.faithful import Walk
from persuasion.conformance.judging.faults import Fault, shown_all, violations
from persuasion.conformance.judging.quotas import Calls, all_from
from persuasion.conformance.judging.transcript import Step, estimate
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.operation import Entry, Operation, Reply, with_parameters
from persuasion.model import Posterior, Profile
from persuasion.numerics import Vector
from persuasion.simulation import generators


class EstimateProfile(Operation):
    degenerate, sizes, chosen = 10, "2x8 3x8 6x2 7x2 8x2 10x2", 5
    climbs, ladders = ("11x2 17x2 25x2", "2x9"), (DIGITS, RECEIVER, RARE_STATE, UNIFORM)
    per_rung = 2

    def members(self, a: Arguments) -> dict[str, object]:
        return {"posterior": a.case.posterior, "epsilon": a.parameters.epsilon_m}

    def vectors(self) -> Iterator[Entry]:
        case = Case(self.op, load_example("school-70"), posterior=Posterior(["7/10", "3/10"]))
        yield Entry("skewed", "a scheme that ignores the prior, or too few samples", case)

    def boundaries(self, small: Sequence[Fraction]) -> Iterator[Case]:
        op, inside = Op.ESTIMATE_PROFILE, Posterior(["2/5", "3/5"])
        for epsilon in (Fraction(1), *small[:5]):  # N passes 2^32.
            for delta in ("1e-9", "1e-30"):
                given = Overrides(epsilon_m=epsilon, delta=delta)
                yield Case(op, TWO_SIGNALS, posterior=inside, parameters=given)
        for e in (*small, Fraction(5, 10**10)):
            yield Case(op, TWO_SIGNALS, posterior=Posterior([1 - e, e]))
            yield Case(op, TWO_SIGNALS, posterior=Posterior([e, 1 - e]))
        for e in small[:4]:
            yield Case(op, game([1, -1], [[7, 3], [2, 8]], prior=[e, 1]), posterior=inside)
            nearly_sure = game([1, -1], [[1 - e, e], [e, 1 - e]])
            yield Case(op, nearly_sure, posterior=inside, parameters=Overrides(epsilon_m=e / 2))

    def completed(self, case: Case, dice: Dice, tolerance: Fraction) -> Case:
        mu = case.posterior or generators.posterior(dice.between, case.instance, interior=True)
        return with_parameters(replace(case, posterior=mu), dice)

    def budget(self, a: Arguments) -> int:
        return 2

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        a, tolerance = world.arguments, world.tolerance
        p, mu = a.parameters, Vector(a.case.posterior or ())
        for induced in (query.posterior for query in world.played):
            if abs(induced - mu).max() > tolerance or induced.min() == 0:
                rule = "Algorithm 2, lines 2-4: s1 induces mu"
                yield Fault(rule, shown_all(mu), shown_all(induced))
        yield from all_from(Calls(a).alone(), world.played, tolerance)
        reply = protocol.ProfileReply.read(record, "the reply")
        verdict = lemmas.lemma_3(
            a.truth,
            # On a hyperplane, rounding decides which profile the query has.
            world.played[0].posterior if world.played else mu,
            Profile(world.shapes.vector(reply.profile, "profile")),
            epsilon=p.epsilon_m,
            delta=p.delta,
            rounds=world.rounds,
        )
        yield from violations(verdict, tolerance)

    def walk(self, walk: Walk) -> None:
        step = Step("Algorithm 2, line 2", walk.calls.alone(), walk.world.tolerance)
        query = walk.transcript.take(step, Vector(walk.world.arguments.case.posterior or ()))
        walk.expect("Algorithm 2, line 15: the profile", [estimate(query)], "profile")
