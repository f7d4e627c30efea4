"""`learn`: Algorithm 1, by all that its subroutines are judged by, Lemma 6 and Theorem 1."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from persuasion import lemmas
from persuasion._io.files.instances import load_example
from persuasion._io.formats import protocol
from persuasion.algorithms import Overrides, SearchLine, budgets
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import UNPRESET, Case, Op
from persuasion.conformance.cases.games import game
from persuasion.conformance.cases.landmarks import (
    COARSE,
    EIGHT_SIGNALS,
    FINE,
    P_MIN,
    TWO_SIDED,
    TWO_SIGNALS,
    UNBALANCED,
    UNSEEN_DECIDES,
    WIDE,
    beside_a_heavy_signal,
)
from persuasion.conformance.judging.faithful import Walk
from persuasion.conformance.judging.faults import Fault, violations
from persuasion.conformance.judging.quotas import shared_faults
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.compute_signaling import commitment_faults
from persuasion.conformance.ops.construct_search_line import (
    ConstructSearchLine,
    line_faults,
    read_line,
)
from persuasion.conformance.ops.find_crossings import pair_faults, walk_crossings, width_faults
from persuasion.conformance.ops.learn_signals import signal_faults, walk_signals
from persuasion.conformance.ops.operation import Entry, Operation, Reply
from persuasion.lemmas.verdict import Verdict, spending
from persuasion.model import Likelihood
from persuasion.model.geometry import crossing_share
from persuasion.numerics import Vector

UNSEPARATED = "the line happens to be less separated than the preset assumes; it was not judged"


class Learn(Operation):
    degenerate, sizes, chosen = 2, "3x3 4x2 8x1", 2
    climbs = ("9x1",)
    calls = tuple(op for op in Op if op not in (*UNPRESET, Op.LEARN))
    judge_repeats = ConstructSearchLine(Op.CONSTRUCT_SEARCH_LINE).judge_repeats

    def members(self, a: Arguments) -> dict[str, object]:
        return {"horizon": a.horizon, "draws": a.draws(a.known.m)}

    def vectors(self) -> Iterator[Entry]:
        yield Entry("whole-run", "r0 and r1 swapped or left out", Case(self.op, UNBALANCED))
        short = Case(self.op, load_example("school-70"), horizon=10**6)
        yield Entry("cut-short", "playing on after round T", short)

    def boundaries(self, small: Sequence[Fraction]) -> Iterator[Case]:
        op, coarse = Op.LEARN, Overrides(epsilon_h="1/1000")
        yield Case(op, game([1, -1], [[1, 0], [0, 1]]))  # No signal is found.
        yield Case(op, TWO_SIDED, parameters=FINE)
        yield Case(op, TWO_SIDED, parameters=Overrides(epsilon_m="1/5", z_min="1/2", delta="1e-12"))
        yield Case(op, beside_a_heavy_signal(P_MIN, [3, 2, 3, 2]), parameters=coarse)
        yield Case(op, UNSEEN_DECIDES, parameters=replace(COARSE, epsilon_h="1e-4"))
        yield Case(op, game([2, -1, 1]), parameters=COARSE, repeats=4)
        yield Case(op, EIGHT_SIGNALS, parameters=coarse)
        three = game([2, -1, 1], prior=[3, 2, 2])
        yield Case(op, three, parameters=replace(WIDE, epsilon_h="1e-6"))
        # Round T comes in Find-Crossings, in Learn-Signals, on line 8, and on line 9.
        for T in (3 * 10**8, 2 * 10**10, 7 * 10**10, 12 * 10**10):
            yield Case(op, TWO_SIGNALS, horizon=T, parameters=replace(FINE, epsilon_h="1/100"))
        # One round shows where the line is, so many lines are cheap.
        yield Case(op, game([1, 1, -1, -1, -1]), horizon=1, repeats=300)

    def is_fair(self, a: Arguments, tolerance: Fraction) -> bool:
        """If a crossing is at an end of its pair, rounding can put both ends on one side."""
        if a.known.action_is_constant:
            return False
        u, v = a.drawn_line.mu_minus, a.drawn_line.mu_plus
        pairs = 2 ** a.depth(a.drawn_line)
        shares = (crossing_share(a.truth, r, u, v) for r in range(a.truth.m))
        inside = all(share is None or (share * pairs).denominator > 1 for share in shares)
        return inside and a.separates(a.drawn_line)

    def budget(self, a: Arguments) -> int:
        if a.known.action_is_constant:
            return 0
        crossing = budgets.q_cross_anywhere(a.known.m, a.parameters.eta_sep)
        return crossing + budgets.q_learn(a.known.m, a.known.n, a.parameters.epsilon_h) + 2

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        a, tolerance, shapes = world.arguments, world.tolerance, world.shapes
        committed = protocol.Commitment.read(record, "the reply").committed
        if committed == world.cut_short:
            rule = "Algorithm 1: commit if and only if exploration ends by round T"
            yield Fault(rule, f"committed: {not committed}", f"committed: {committed}")
        if a.known.action_is_constant:  # Every scheme is optimal (erratum 5).
            shapes.columns(protocol.CommittedAtOnceReply.read(record, "the reply").scheme)
            return
        if committed:
            yield from _whole_run_faults(world, record)
        yield from world.floor_faults()
        most_rounds = lemmas.exploration_bound(a.world, a.parameters)
        spent = spending(len(world.played), world.budget, world.rounds, most_rounds)
        yield from violations(Verdict("Theorem 1", tuple(spent)), tolerance)

    def walk(self, walk: Walk) -> None:
        if (a := walk.world.arguments).known.action_is_constant:
            return
        if not walk.world.cut_short:
            ConstructSearchLine(Op.CONSTRUCT_SEARCH_LINE).walk(walk)
        line, draws = a.drawn_line, a.draws(a.known.m)[a.known.n - 2 :]
        walk_signals(walk, walk_crossings(walk, line, is_alone=False), draws)
        r0 = walk.profile("Algorithm 1, line 8", walk.calls.end(8), line.mu_plus)
        p_hat = walk.profile("Algorithm 1, line 9", walk.calls.end(9), line.mu_minus)
        walk.expect("Algorithm 1, line 8: the r0", [r0], "r0")
        walk.expect("Algorithm 1, line 9: the r1", [Vector.ones(len(r0)) - p_hat], "r1")


def _whole_run_faults(world: RecordingWorld, record: Mapping[str, object]) -> Iterator[Fault]:
    a, tolerance, shapes = world.arguments, world.tolerance, world.shapes
    p, reply = a.parameters, protocol.LearnReply.read(record, "the reply")
    yield from line_faults(world, line := read_line(world, record))
    if not a.separates(line):
        expected = "Lemma 2 at the preset's eta_sep"
        yield Fault(UNSEPARATED, expected, "closer crossings", is_warning=True)
        return
    pairs = world.as_played(shapes.pairs(reply.pairs))
    signals = shapes.signals(reply.normals, reply.likelihoods)
    r0, r1 = Likelihood(shapes.vector(reply.r0, "r0")), Likelihood(shapes.vector(reply.r1, "r1"))
    columns = shapes.columns(reply.scheme)
    yield from width_faults(world, pairs)
    yield from _end_faults(world, line, r0, r1)
    yield from shared_faults(world, pairs, line)
    yield from pair_faults(world, line, pairs, counted=False)
    yield from signal_faults(world, pairs, signals, counted=False)
    yield from commitment_faults(a, columns, tolerance, a.program(signals, r0, r1))
    verdict = lemmas.lemma_6(
        a.world,
        list(zip(*(column for column in columns if not column.is_zero()), strict=True)),
        gamma_min=p.gamma_min,
        z_min=p.z_min,
        p_min=p.p_min,
        epsilon_m=p.epsilon_m,
        epsilon_h=p.epsilon_h,
    )
    yield from violations(verdict, tolerance)


def _end_faults(
    world: RecordingWorld, line: SearchLine, r0: Likelihood, r1: Likelihood
) -> Iterator[Fault]:
    """The events E_0 and E_1."""
    a, epsilon_m = world.arguments, world.arguments.parameters.epsilon_m
    ((start, end),) = world.as_played([(line.mu_minus, line.mu_plus)])
    for place, verdict in (
        ("Algorithm 1, line 8", lemmas.event_0(a.world, end, r0, epsilon_m=epsilon_m)),
        ("Algorithm 1, line 9", lemmas.event_1(a.world, start, r1, epsilon_m=epsilon_m)),
    ):
        yield from violations(Verdict(place, verdict.checks), world.tolerance)
