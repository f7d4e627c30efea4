"""`learn_hyperplane`: Algorithm E2, by Lemma E2."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count, product

from persuasion import lemmas
from persuasion._io.files.instances import load_example
from persuasion._io.formats import protocol
from persuasion.algorithms import Overrides, Pair, budgets
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import game
from persuasion.conformance.cases.ladders import ACCURACY, DIGITS, RECEIVER
from persuasion.conformance.cases.landmarks import (
    COARSE,
    P_MIN,
    SPREADS,
    TWO_SIGNALS,
    WIDE,
    beside_a_heavy_signal,
    close_crossings,
    crossing_at,
)
from persuasion.conformance.judging.faithful import Walk
from persuasion.conformance.judging.faults import Fault, shown_all, violations
from persuasion.conformance.judging.hyperplane_walk import HAIR, walk_hyperplane
from persuasion.conformance.judging.quotas import Calls, all_from
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.operation import Entry, Operation, Reply
from persuasion.model import Normal
from persuasion.numerics.randomness import Uniform, tangent_basis


class LearnHyperplane(Operation):
    degenerate, sizes, chosen = 5, "2x8 6x2 8x2", 3
    climbs, ladders = ("10x2 17x2",), (DIGITS, RECEIVER, ACCURACY)
    calls = (Op.ESTIMATE_PROFILE,)

    def members(self, a: Arguments) -> dict[str, object]:
        return {"u": a.pair[0], "v": a.pair[1], "draws": a.draws(bases=1, line=False)}

    def vectors(self) -> Iterator[Entry]:
        school = Case(self.op, load_example("school-70"))
        yield Entry("two-states", "a flipped normal, or no branch for d = 1", school)
        tilted = Case(self.op, game([2, -1, 1], prior=[2, 1, 1]))
        yield Entry("three-states", "a wrong slope", tilted)

    def boundaries(self, small: Sequence[Fraction]) -> Iterator[Case]:
        op, three = Op.LEARN_HYPERPLANE, game([2, -1, 1], [[1, 2], [3, 1], [0, 1]])
        positions = [Fraction(k, 100) for k in (1, 30, 50, 99)]
        for instance in (TWO_SIGNALS, three):
            for seed, position in enumerate(positions):
                yield Case(op, instance, seed=seed, parameters=WIDE, position=position)
            # The pair is long beside ε_h, so that an error in the offset ĥ shows in the normal.
            for seed, epsilon_h in enumerate(("1", "1e-6", "1e-6")):
                given = replace(WIDE, epsilon_h=epsilon_h)
                yield Case(op, instance, seed=seed, parameters=given, position=positions[seed])
        for spread in (SPREADS[0], *SPREADS[3:5]):  # The lightest signal that Lemma 4 lets through.
            light = beside_a_heavy_signal(P_MIN / 6, spread)
            yield Case(op, light, signals=(0,), parameters=Overrides(epsilon_h="1/100"))
        close = close_crossings(Fraction(1, 1000))
        for r in (0, 1):
            yield Case(op, close, parameters=replace(WIDE, eta_sep="1/1000"), signals=(r,))
        yield Case(op, crossing_at(Fraction(1, 79)))  # Near a face of the simplex.
        for e in small[:5]:  # One entry of the normal is small, yet above ε_h.
            instance = game([1, -1, 1], [[1, 1], [1, 2], [e, 1 - e]])
            yield Case(op, instance, parameters=replace(WIDE, epsilon_h=e / 10), signals=(0,))
        fine = Overrides(epsilon_h="1e-5")  # With so short a pair, ten digits are too few.
        yield Case(op, game([2, -1, 1, -1]), parameters=fine)
        yield Case(op, game([2, -1, 1]), parameters=COARSE, repeats=4)
        yield from _pivots()

    def budget(self, a: Arguments) -> int:
        return budgets.q_h(a.known.n, a.parameters.epsilon_h)

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        a, tolerance = world.arguments, world.tolerance
        p, reply = a.parameters, protocol.LearnHyperplaneReply.read(record, "the reply")
        normal = Normal(world.shapes.vector(reply.normal, "normal"))
        yield from all_from(Calls(a).side(1), world.played, tolerance)
        yield from world.floor_faults()
        yield from flip_faults(world, a.pair, normal)
        verdict = lemmas.lemma_e2(
            a.truth,
            *a.pair,
            normal,
            z_min=p.z_min,
            p_min=p.p_min,
            epsilon_h=p.epsilon_h,
            delta=p.delta,
            # At d = 1 the first bracket ends at exactly 2α, so rounding may cost one query more.
            queries=len(world.played) - (tolerance > 0),
            rounds=world.rounds,
        )
        yield from violations(verdict, tolerance)

    def walk(self, walk: Walk) -> None:
        a = walk.world.arguments
        walk_normal(walk, a.pair, 1, iter(a.draws(bases=1, line=False)).__next__, "normal")


def flip_faults(world: RecordingWorld, pair: Pair, normal: Normal) -> Iterator[Fault]:
    a = world.arguments
    p, opposite = a.parameters, Normal(-normal)
    if p.epsilon_h < 1 and lemmas.lemma_e2(
        a.truth, *pair, opposite, z_min=p.z_min, p_min=p.p_min, epsilon_h=p.epsilon_h, delta=p.delta
    ):
        rule = "Algorithm E2, line 27: the normal is flipped; it points to the side of a0"
        yield Fault(rule, shown_all(opposite), shown_all(normal))


def walk_normal(
    walk: Walk, pair: Pair, k: int, uniform: Uniform, key: str, i: int | None = None
) -> None:
    """For one of k pairs. Exact programs round the basis and the unit vector in their own ways."""
    epsilon_h = walk.world.arguments.parameters.epsilon_h
    normals = walk_hyperplane(walk.transcript, pair, epsilon_h, walk.calls.side(k), uniform)
    walk.expect("Algorithm E2, lines 20-28: the normal", normals, key, i, rounding=HAIR)


def _pivots() -> Iterator[Case]:
    """Hyperplanes so nearly parallel to q_1, of the basis that the draws give, that lines miss.

    With the normal tilt·q_1 ± q_i, the lines that are set off along q_i just reach the hyperplane
    at a tilt of s/L = 1/(4√d), if the centre is on it. The crossing is put at either end of line
    4's last bracket, so that only the line of one sign reaches it. At a smaller tilt both miss.
    A program with its own randomness meets these branches only by the number of cases.
    """
    seeds, given = count(), replace(WIDE, epsilon_h="1/1000")
    shapes = [(3, 1, "0.177"), (4, 1, "0.144"), (4, 2, "0.144"), (3, 1, "0.02"), (4, 2, "0.02")]
    for (n, i, tilt), sign in product(shapes, (1, -1)):
        for seed in seeds:
            case = Case(Op.LEARN_HYPERPLANE, game([1] + [-1] * (n - 1)), seed=seed)
            q = tangent_basis(n, iter(Arguments(case).draws(bases=1, line=False)).__next__, 20)
            d = [round(x, 3) for x in q[0] * tilt + q[i] * sign]
            if min(map(abs, d)) > Fraction(1, 8):  # The receiver is nowhere nearly indifferent.
                break
        for position in (Fraction(499, 1000), Fraction(501, 1000))[: 2 if n == 3 else 1]:
            yield replace(case, instance=game(d), parameters=given, position=position)
