"""`construct_search_line`: Algorithm B1, by its constants, Lemma 2 and the law of its lines."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from persuasion._io.files.instances import load_example
from persuasion._io.formats.protocol import ConstructSearchLineReply
from persuasion.algorithms import Overrides, SearchLine
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import game
from persuasion.conformance.cases.ladders import DIGITS, LARGE, RECEIVER, STAKE
from persuasion.conformance.judging.faithful import Walk
from persuasion.conformance.judging.faults import Fault, shown, shown_all, violations
from persuasion.conformance.judging.transcript import Differs
from persuasion.conformance.judging.uniformity import basis_faults, floor_fault, uniformity_faults
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.operation import Entry, Operation, Reply
from persuasion.lemmas import lemma_2
from persuasion.lemmas.auditing.recomputing.constants import clip, separation, trim


class ConstructSearchLine(Operation):
    degenerate, sizes, chosen = 10, "2x8 3x8 6x2 7x2 8x2 10x2", 5
    climbs, per_rung = ("11x1 17x1 21x1 30x1",), 4
    ladders = (DIGITS, RECEIVER, STAKE, LARGE)

    def members(self, a: Arguments) -> dict[str, object]:
        return {"draws": a.draws(bases=0)}

    def vectors(self) -> Iterator[Entry]:
        many = Case(self.op, game([1, 1, 1, -1, -1, -1, -1]), repeats=1200)
        yield Entry("uniform", "a fixed line, or one that is not uniform", many)
        school = Case(self.op, load_example("school-70"))
        yield Entry("ends", "a wrong t_min, or swapped ends", school)
        centred = Case(self.op, game([1, 1, -1], [[1, 3], [3, 1], [2, 2]]))
        yield Entry("centre", "a line through the centre", centred)

    def boundaries(self, small: Sequence[Fraction]) -> Iterator[Case]:
        op = Op.CONSTRUCT_SEARCH_LINE
        yield Case(op, game([-1, 1, -1, 1]), repeats=300)
        for z_min in (Fraction(1, 2), *small[:4]):
            yield Case(op, game([-1, 2, -3]), parameters=Overrides(z_min=z_min))

    def of_size(self, n: int, m: int, k: int, drawn: Iterator[Case]) -> Iterator[Case]:
        yield replace(next(drawn), repeats=1200)
        yield from islice(drawn, self.chosen - 1)

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        return line_faults(world, read_line(world, record))

    def judge_repeats(
        self, a: Arguments, tolerance: Fraction, runs: Iterable[tuple[RecordingWorld, Reply]]
    ) -> Iterator[Fault]:
        """A whole run shows its line by its first query."""
        runs = list(runs)
        yield from basis_faults([world for world, _ in runs])
        points = (
            world.played[0].posterior if world.played else read_line(world, record).mu_minus
            for world, record in runs
        )
        yield from uniformity_faults(a.known, points, tolerance)

    def walk(self, walk: Walk) -> None:
        line, given = walk.world.arguments.drawn_line, read_line(walk.world, walk.record)
        for ours, theirs in ((line.mu_minus, given.mu_minus), (line.mu_plus, given.mu_plus)):
            if abs(ours - theirs).max() > walk.world.tolerance:
                rule = "Algorithm B1, lines 3-6: the line that the request's draws give"
                raise Differs(Fault(rule, shown_all(ours), shown_all(theirs)))


def read_line(world: RecordingWorld, record: Reply) -> SearchLine:
    reply, posterior = ConstructSearchLineReply.read(record, "the reply"), world.shapes.posterior
    return SearchLine(posterior(reply.mu_minus, "mu_minus"), posterior(reply.mu_plus, "mu_plus"))


def line_faults(world: RecordingWorld, line: SearchLine) -> Iterator[Fault]:
    a, tolerance = world.arguments, world.tolerance
    known, p = a.known, a.parameters
    start, end, t = line.mu_minus, line.mu_plus, trim(a.truth, p.z_min)
    x_0, x_1 = (((1 - t) * x - t * y) / (1 - 2 * t) for x, y in ((start, end), (end, start)))
    strays = [*(x_0[theta] for theta in known.theta_1), *(x_1[theta] for theta in known.theta_0)]
    least = min(*(x_0[theta] for theta in known.theta_0), *(x_1[theta] for theta in known.theta_1))
    if max(abs(x) for x in strays) > tolerance * max(t, Fraction(1, 10**8)):  # Doubles end there.
        rule = "Algorithm B1, lines 2 and 5-6: the ends lie t_min from x_0 and from x_1"
        swapped = abs(sum(end[theta] for theta in known.theta_1) - t) <= tolerance
        observed = f"{shown_all(start)} and {shown_all(end)}"
        hint = "mu_minus and mu_plus swapped, or Theta_0 and Theta_1" * swapped
        yield Fault(rule, f"t_min = {shown(t)}", observed, hint=hint)
    yield from floor_fault(known.n, least, tolerance)
    eta = min(separation(a.truth, known.gamma_min, p.z_min, p.delta), clip(a.truth, p.z_min))
    yield from violations(lemma_2(a.world, start, end, z_min=p.z_min, eta_sep=eta), tolerance)
