"""`estimate_likelihood`: Algorithm E1, by Lemma E1."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from persuasion import lemmas
from persuasion._io.files.instances import load_example
from persuasion._io.formats import protocol
from persuasion.algorithms import Overrides, Pair
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import game
from persuasion.conformance.cases.landmarks import FINE, P_MIN, TWO_SIGNALS, beside_a_heavy_signal
from persuasion.conformance.judging.faithful import Walk
from persuasion.conformance.judging.faults import Fault, violations
from persuasion.conformance.judging.quotas import Calls, all_from
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.operation import Entry, Operation, Reply
from persuasion.model import Likelihood


class EstimateLikelihood(Operation):
    degenerate, sizes, chosen = 5, "2x8 6x2 8x2", 3
    climbs = ("9x2 13x2 17x2",)
    calls = (Op.ESTIMATE_PROFILE,)

    def members(self, a: Arguments) -> dict[str, object]:
        return {"u": a.pair[0], "v": a.pair[1]}

    def vectors(self) -> Iterator[Entry]:
        school = Case(self.op, load_example("school-70"))
        yield Entry("jump", "not halving epsilon and delta, or a signed jump", school)

    def boundaries(self, small: Sequence[Fraction]) -> Iterator[Case]:
        op = Op.ESTIMATE_LIKELIHOOD
        for e in small[:4]:  # One entry is small, yet above ε_m.
            instance = game([1, -1, 1], [[1, 2], [1, 3], [e, 1 - e]])
            for r in (0, 1):
                given = Overrides(epsilon_m=e / 3, z_min="1/2", eta_sep=1)
                yield Case(op, instance, parameters=given, signals=(r,))
        yield Case(op, beside_a_heavy_signal(P_MIN / 6, [2, 3]), signals=(0,), parameters=FINE)
        yield Case(op, TWO_SIGNALS, parameters=Overrides(epsilon_m=1, delta="1e-30"))

    def budget(self, a: Arguments) -> int:
        return 2

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        a, tolerance = world.arguments, world.tolerance
        p, reply = a.parameters, protocol.EstimateLikelihoodReply.read(record, "the reply")
        yield from all_from(Calls(a).likelihood(1), world.played, tolerance)
        verdict = lemmas.lemma_e1(
            a.truth,
            *a.pair,
            Likelihood(world.shapes.vector(reply.likelihood, "likelihood")),
            z_min=p.z_min,
            epsilon_m=p.epsilon_m,
            delta=p.delta,
            queries=len(world.played),
            rounds=world.rounds,
        )
        yield from violations(verdict, tolerance)

    def walk(self, walk: Walk) -> None:
        walk_likelihood(walk, walk.world.arguments.pair, 1, "likelihood")


def walk_likelihood(walk: Walk, pair: Pair, k: int, key: str, i: int | None = None) -> None:
    """For one of k pairs, whose answer is the reply's member `key`, or row i of it."""
    p_u = walk.profile("Algorithm E1, line 1", walk.calls.likelihood(k), pair[0])
    p_v = walk.profile("Algorithm E1, line 2", walk.calls.likelihood(k), pair[1])
    walk.expect("Algorithm E1, line 3: the likelihood", [abs(p_u - p_v)], key, i)
