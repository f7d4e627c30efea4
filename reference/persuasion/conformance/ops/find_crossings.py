"""`find_crossings`: Algorithm D1, by Lemma 4."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

from persuasion import lemmas
from persuasion._io.files.instances import load_example
from persuasion._io.formats import protocol
from persuasion.algorithms import Overrides, Pair, SearchLine, budgets
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.edits import tuned
from persuasion.conformance.cases.games import game
from persuasion.conformance.cases.ladders import DIGITS, LIGHT, RECEIVER, Ladder
from persuasion.conformance.cases.landmarks import (
    P_MIN,
    SPREADS,
    beside_a_heavy_signal,
    close_crossings,
    crossing_at,
)
from persuasion.conformance.judging.faithful import Walk
from persuasion.conformance.judging.faults import Fault, shown, shown_all, violations
from persuasion.conformance.judging.quotas import Calls, all_from
from persuasion.conformance.judging.transcript import Differs, Step, estimate
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.operation import Entry, Operation, Reply
from persuasion.lemmas.verdict import Verdict, length_at_most
from persuasion.model import Instance, Posterior, mass
from persuasion.model.receiver import flipped
from persuasion.numerics.reals import root_above, truncate

_WIDE_PAIRS = Overrides(eta_sep=1)
_D1_PAIRS = "Algorithm D1, lines 15-19: the pairs that these counts give"


def _resolution(case: Case, e: Fraction) -> Case:
    return tuned(case, eta_sep=e, epsilon_h=Fraction(1))


class FindCrossings(Operation):
    degenerate, sizes, chosen = 5, "2x8 3x8 6x2 8x2", 3
    climbs = ("9x2 13x2 17x2", "2x9 2x17 2x33")
    ladders = (DIGITS, RECEIVER, LIGHT, Ladder("eta_sep", _resolution, Fraction(1, 200)))
    calls = (Op.ESTIMATE_PROFILE,)

    def members(self, a: Arguments) -> dict[str, object]:
        eta = a.parameters.eta_sep / 4
        return {"mu_minus": a.line.mu_minus, "mu_plus": a.line.mu_plus, "eta": eta}

    def vectors(self) -> Iterator[Entry]:
        # Beside a heavy signal, one of mass exactly p_min, and one of mass just under p_min/6.
        light = Case(self.op, game([1, -1], [[20, 3, 977], [30, 5, 965]]))
        yield Entry("threshold", "a wrong threshold for a jump", light)
        halfway = Case(self.op, game([1, -1], prior=[4, 5]))
        yield Entry("midpoint", "losing a crossing at a midpoint", halfway)
        school = Case(self.op, load_example("school-70"))
        yield Entry("two-crossings", "following only one half of an interval", school)

    def boundaries(self, small: Sequence[Fraction]) -> Iterator[Case]:
        op, too_light = Op.FIND_CROSSINGS, P_MIN * Fraction(4, 25)
        for spread in SPREADS:  # Mass p_min must be found, and less than p_min/6 must not be.
            for weight in (P_MIN, too_light):
                yield Case(op, beside_a_heavy_signal(weight, spread), parameters=_WIDE_PAIRS)
        for p_min in (Fraction(1, 2), Fraction(1, 500)):
            yield Case(op, beside_a_heavy_signal(p_min, [2, 3]), parameters=Overrides(p_min=p_min))
        # Together they make a jump, but none does alone.
        yield Case(op, beside_a_heavy_signal(too_light, *([k, 20] for k in range(1, 6))))
        yield Case(op, game([1, -1], [[1, 0], [0, 1]]))  # No hyperplane meets the line.
        for eta_sep in (Fraction(1, 10**k) for k in (3, 5, 7)):
            loose = Overrides(z_min="1/2", eta_sep=eta_sep, epsilon_h=1)
            yield Case(op, close_crossings(eta_sep), parameters=loose)
        for offset in (Fraction(1, 1000), Fraction(1, 10**7), -Fraction(1, 1000)):
            yield Case(op, crossing_at(Fraction(1, 80) + offset))  # The ends are at t_min = 1/80.
        for instance in (game([2, -1]), game([2, -1, -1, 1])):
            # After some halvings, the interval is just longer than η, or just shorter.
            line = Arguments(Case(op, instance)).line
            length = root_above((line.mu_plus - line.mu_minus).norm_squared())
            for excess in (sign * e for e in small[1:5:3] for sign in (1, -1)):
                eta_sep = truncate(4 * length / 2**16 * (1 + excess), 9)
                yield Case(op, instance, parameters=Overrides(eta_sep=eta_sep))

    def budget(self, a: Arguments) -> int:
        return budgets.q_cross_anywhere(a.known.m, a.parameters.eta_sep)

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        a, tolerance = world.arguments, world.tolerance
        reply = protocol.FindCrossingsReply.read(record, "the reply")
        pairs = world.as_played(world.shapes.pairs(reply.pairs))
        yield from width_faults(world, pairs)
        yield from all_from(Calls(a).crossing(a.line), world.played, tolerance)
        yield from world.floor_faults()
        yield from pair_faults(world, a.line, pairs, counted=True)

    def walk(self, walk: Walk) -> None:
        walk_crossings(walk, walk.world.arguments.line, is_alone=True)


def width_faults(world: RecordingWorld, pairs: Sequence[Pair]) -> Iterator[Fault]:
    widest = max(((u - v).norm_squared() for u, v in pairs), default=Fraction(0))
    width = length_at_most("(iii) widest pair", widest, world.arguments.parameters.eta_sep / 4)
    return violations(Verdict("Lemma 4", (width,)), world.tolerance)


def pair_faults(
    world: RecordingWorld, line: SearchLine, pairs: Sequence[Pair], counted: bool
) -> Iterator[Fault]:
    """Lemma 4, with the signal at fault named. `counted` adds its bounds on queries and rounds."""
    truth, p = world.arguments.truth, world.arguments.parameters
    for u, v in pairs:
        between = flipped(truth, u, v)
        if (v - u).dot(line.mu_plus - line.mu_minus) < 0:
            rule = "Algorithm D1, line 19: a pair is [u, v], with u nearer mu_minus"
            yield Fault(rule, f"u = {shown_all(v)}", f"u = {shown_all(u)}")
        if between and all(mass(truth, r) < p.p_min / 6 for r in between):
            expected = f"a signal of mass at least p_min/6 = {shown(p.p_min / 6)} in each pair"
            observed = f"a pair around only {_named(truth, between[0])}"
            hint = "a wrong threshold for a jump: it is p_min/2"
            yield Fault("Lemma 4: (ii) pairs around no signal", expected, observed, hint=hint)
    found = {r for u, v in pairs for r in flipped(truth, u, v)}
    for r in sorted(flipped(truth, line.mu_minus, line.mu_plus), key=lambda r: -mass(truth, r)):
        if r not in found and mass(truth, r) >= p.p_min:
            expected = f"a pair around each signal of mass at least p_min = {shown(p.p_min)}"
            observed = f"none around {_named(truth, r)}"
            hint = "a wrong threshold for a jump, or a norm other than l1"
            hint *= mass(truth, r) < 4 * p.p_min
            yield Fault("Lemma 4: (i) heavy signals missed", expected, observed, hint=hint)
    verdict = lemmas.lemma_4(
        truth,
        line.mu_minus,
        line.mu_plus,
        pairs,
        eta=p.eta_sep / 4,
        z_min=p.z_min,
        p_min=p.p_min,
        delta=p.delta,
        queries=len(world.played) if counted else None,
        rounds=world.rounds if counted else None,
    )
    yield from violations(verdict, world.tolerance)


def _named(truth: Instance, r: int) -> str:
    name, likelihood = truth.private_signals[r], shown_all(truth.likelihoods[r])
    weight = shown(mass(truth, r))
    return f"the private signal {name!r}, of likelihood {likelihood} and mass {weight}"


def walk_crossings(walk: Walk, line: SearchLine, is_alone: bool) -> list[Pair]:
    """P, in the order in which the program reports it."""
    a, p = walk.world.arguments, walk.world.arguments.parameters
    place = "Algorithm D1, lines 14 and 22-27"
    step = Step(place, walk.calls.crossing(line), walk.near, "lines 15 and 18")
    ask = cache(lambda mu: estimate(walk.transcript.take(step, mu)))
    intervals: list[tuple[Posterior, ...]] = [(line.mu_minus, line.mu_plus)]
    for _ in range(a.depth(line) + 1):
        pairs = [(u, v) for u, v in intervals if 2 * (ask(u) - ask(v)).l1() >= p.p_min]
        halved = ((u, Posterior((u + v) / 2), v) for u, v in pairs)
        intervals = [half for points in halved for half in pairwise(points)]
    if walk.world.cut_short:
        return pairs
    if is_alone:
        walk.transcript.require_no_other()

    def is_same(ours: Pair, theirs: Pair) -> bool:
        return all(abs(x - y).max() <= walk.near for x, y in zip(ours, theirs, strict=True))

    reply = protocol.FindCrossingsReply.read(walk.record, "the reply")
    given = walk.world.shapes.pairs(reply.pairs)
    ordered = [pair for theirs in given for pair in pairs if is_same(pair, theirs)]
    if len(given) != len(pairs) or set(ordered) != set(pairs):
        walk.transcript.require_none_between()
        raise Differs(Fault(_D1_PAIRS, _listed(pairs), _listed(given)))
    return ordered


def _listed(pairs: Sequence[Pair]) -> str:
    return "; ".join(f"{shown_all(u)} to {shown_all(v)}" for u, v in pairs) or "none"
