"""`learn_signals`: Algorithm 3, by Lemma 5."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from persuasion import lemmas
from persuasion._io.files.instances import load_example
from persuasion._io.formats import protocol
from persuasion.algorithms import HorizonReached, Overrides, Pair, budgets
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import game
from persuasion.conformance.cases.landmarks import (
    COARSE,
    FINE,
    P_MIN,
    TWO_SIGNALS,
    beside_a_heavy_signal,
    close_crossings,
)
from persuasion.conformance.judging.faithful import Walk
from persuasion.conformance.judging.faults import Fault, violations
from persuasion.conformance.judging.quotas import shared_faults
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.estimate_likelihood import walk_likelihood
from persuasion.conformance.ops.learn_hyperplane import flip_faults, walk_normal
from persuasion.conformance.ops.operation import Entry, Operation, Reply
from persuasion.model.estimate import LearnedSignal


class LearnSignals(Operation):
    degenerate, sizes, chosen = 2, "3x3 2x8 8x1", 2
    climbs = ("2x9 2x17",)
    calls = (Op.ESTIMATE_PROFILE, Op.ESTIMATE_LIKELIHOOD, Op.LEARN_HYPERPLANE)

    def members(self, a: Arguments) -> dict[str, object]:
        return {"pairs": a.pairs, "draws": a.draws(a.known.m)}

    def vectors(self) -> Iterator[Entry]:
        school = Case(self.op, load_example("school-70"))
        yield Entry("two-signals", "not sharing delta among the pairs", school)

    def boundaries(self, small: Sequence[Fraction]) -> Iterator[Case]:
        op, coarse = Op.LEARN_SIGNALS, Overrides(epsilon_h="1/100")
        yield Case(op, TWO_SIGNALS, signals=())
        yield Case(op, game([2, -1, 1]), parameters=COARSE, repeats=4)
        yield Case(op, TWO_SIGNALS, signals=(1,), parameters=FINE)
        yield Case(op, TWO_SIGNALS, signals=(0, 1), parameters=Overrides(epsilon_m="1/5"))
        yield Case(op, beside_a_heavy_signal(P_MIN / 6, [2, 3]), signals=(0, 1), parameters=coarse)
        yield Case(op, beside_a_heavy_signal(P_MIN / 2, [2, 3]), signals=(1,), parameters=coarse)
        yield Case(op, close_crossings(Fraction(1, 10**5)), parameters=coarse)

    def budget(self, a: Arguments) -> int:
        return budgets.q_learn(a.known.m, a.known.n, a.parameters.epsilon_h)

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        pairs, reply = world.arguments.pairs, protocol.LearnSignalsReply.read(record, "the reply")
        yield from shared_faults(world, pairs, None)
        yield from world.floor_faults()
        signals = world.shapes.signals(reply.normals, reply.likelihoods)
        yield from signal_faults(world, pairs, signals, counted=True)

    def walk(self, walk: Walk) -> None:
        a = walk.world.arguments
        walk_signals(walk, a.pairs, a.draws(a.known.m))


def signal_faults(
    world: RecordingWorld, pairs: Sequence[Pair], signals: Sequence[LearnedSignal], counted: bool
) -> Iterator[Fault]:
    p = world.arguments.parameters
    for pair, signal in zip(pairs, signals, strict=False):
        yield from flip_faults(world, pair, signal.normal)
    verdict = lemmas.lemma_5(
        world.arguments.truth,
        pairs,
        signals,
        z_min=p.z_min,
        p_min=p.p_min,
        epsilon_m=p.epsilon_m,
        epsilon_h=p.epsilon_h,
        delta=p.delta,
        queries=len(world.played) if counted else None,
        rounds=world.rounds if counted else None,
    )
    yield from violations(verdict, world.tolerance)


def walk_signals(walk: Walk, pairs: Sequence[Pair], draws: Sequence[Fraction]) -> None:
    """The pairs are taken in the program's order, which decides whose basis each draw makes."""

    def last_asked(i: int) -> int:
        return max((query.number for query in walk.world.at(pairs[i][0])), default=0)

    if walk.world.cut_short:
        raise HorizonReached
    uniform = iter(draws).__next__
    for i in sorted(range(len(pairs)), key=last_asked):
        walk_likelihood(walk, pairs[i], len(pairs), "likelihoods", i)
        walk_normal(walk, pairs[i], len(pairs), uniform, "normals", i)
