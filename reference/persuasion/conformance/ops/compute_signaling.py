"""`compute_signaling`: Algorithm F1, by its margin, its cap and its optimum."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product

from persuasion._io.files.instances import load_example
from persuasion._io.formats.protocol import ComputeSignalingReply
from persuasion._solver.signaling import proved_optimum
from persuasion.algorithms import Overrides
from persuasion.conformance.cases import landmarks
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import Dice, game
from persuasion.conformance.cases.ladders import ACCURACY, DIGITS, FLAT, LIGHT, RARE_STATE, RECEIVER
from persuasion.conformance.judging.faults import ROUNDED, Fault, shown
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.operation import Entry, Operation, Reply
from persuasion.conformance.ops.solve import hard_optima
from persuasion.errors import CertificateError
from persuasion.model import Action
from persuasion.model.estimate import SignalingProblem
from persuasion.numerics import Vector


class ComputeSignaling(Operation):
    degenerate, sizes, chosen = 12, "2x2 3x2 3x3 4x2 4x3 3x4 4x4 5x3 6x2 6x3 7x2 8x2 8x3", 5
    climbs = ("9x2 17x2 21x3", "3x6 3x7 3x8 3x9 3x10 3x11")
    ladders = (DIGITS, RECEIVER, LIGHT, replace(RARE_STATE, floor=5000), FLAT, ACCURACY)
    per_rung = 2

    def members(self, a: Arguments) -> dict[str, object]:
        signals, r0, r1 = a.estimate
        normals, likelihoods = [s.normal for s in signals], [s.likelihood for s in signals]
        return {"normals": normals, "likelihoods": likelihoods, "r0": r0, "r1": r1}

    def vectors(self) -> Iterator[Entry]:
        school, market = load_example("school-70"), load_example("marketplace")
        yield Entry("margin", "no margin, or the wrong cap", Case(self.op, school))
        yield Entry("three-signals", "too few signals in S", Case(self.op, market))
        unbalanced = Case(self.op, landmarks.UNBALANCED)
        yield Entry("unbalanced", "assuming that all m signals were detected", unbalanced)

    def boundaries(self, small: Sequence[Fraction]) -> Iterator[Case]:
        op = Op.COMPUTE_SIGNALING
        yield Case(op, landmarks.TWO_SIDED, signals=())
        yield Case(op, landmarks.TWO_SIDED, inexact=True)
        yield Case(op, landmarks.EIGHT_SIGNALS, inexact=True)
        yield Case(op, landmarks.UNSEEN_DECIDES, signals=(0,))
        for x in (1, -1):  # If s^b could choose the action after r^0 or r^1, it would take state 0.
            gains = [x, Fraction(x, 2), x]
            yield Case(op, game([x, x, -x], [[3, 1], [0, 1], [0, 1]], gains, [2, 2, 1]))
        for x, theta in product((1, -1), (1, 2)):  # Nothing is at stake after the first signal.
            private = [[3, 1], *([2 * (i != theta), 5] for i in (1, 2))]
            gains = [x * (i == theta) for i in range(3)]
            instance = game([-2 * x, x, x], private, gains, [1, 2, 2])
            yield Case(op, instance, parameters=Overrides(epsilon_h="1/1000"))
        for epsilon_h in ("1/10", "1/100", "1/1000", "1e-5"):  # At first the cap is above 1.
            for gain in ([1, 1], [-1, -1], [1, -1], [-1, 1]):
                instance = game([3, -2], [[7, 3], [2, 8]], gain, prior=[3, 2])
                yield Case(op, instance, parameters=Overrides(epsilon_h=epsilon_h))
        for e in small[1:6]:
            light = game([1, -1], [[1 - 3 * e, 3 * e], [1 - e, e]], prior=[2, 3])
            yield Case(op, light, parameters=Overrides(p_min=e))
            yield Case(op, game([1, -1], gain=[e, e], prior=[3, 1]))
        for e in small[1:4]:
            rare = game([1, -2], prior=[1 - e, e])
            yield Case(op, rare, parameters=Overrides(epsilon_h=max(e / 100, Fraction(1, 10**5))))
            yield Case(op, landmarks.close_crossings(e), parameters=Overrides(epsilon_h=e / 50))
        for excess in (-3, -1, 1, 3):  # The prior is just inside the margin, or just clear of it.
            gap = Fraction(excess, 1000)
            instance = game([1, -1], prior=[1 + gap, 1 - gap])
            yield Case(op, instance, parameters=Overrides(epsilon_h="1/1000"))
        # s^b is credited with a1 after one signal and a0 after another.
        mixed = game([1, 1, -1], [[6, 1, 1], [1, 6, 1], [2, 3, 3]], gain=[1, -1, 0])
        yield from (Case(op, mixed, inexact=inexact) for inexact in (False, True))
        for instance in hard_optima():
            if instance.m <= 4 and instance.n <= 6:
                yield Case(op, instance, parameters=Overrides(epsilon_h="1e-5", eta_sep="1e-9"))

    def completed(self, case: Case, dice: Dice, tolerance: Fraction) -> Case:
        """ε_h keeps the cap on s^b below 1, or the rest is moot.

        With many signals it keeps it far lower, or the judge would try many patterns for s^b.
        """
        case = replace(case, inexact=dice.pick([True, False]))
        if case.preset == "paper":
            return case
        known = Arguments(case).world.known
        room = known.gamma_min * known.mu_min / (20 if known.m <= 6 else 200)
        choices = [Fraction(1, 10**k) for k in range(2, 6 if known.m <= 6 else 7)]
        epsilon_h = next((x for x in choices if x <= room), choices[-1])
        return replace(case, parameters=Overrides(epsilon_h=epsilon_h))

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        columns = world.shapes.columns(ComputeSignalingReply.read(record, "the reply").scheme)
        a = world.arguments
        return commitment_faults(a, columns, world.tolerance, a.program(*a.estimate))


def commitment_faults(
    a: Arguments, columns: Sequence[Vector], tolerance: Fraction, problem: SignalingProblem
) -> Iterator[Fault]:
    """The scheme must be feasible and optimal for Algorithm F1. Its last signal is s^b."""
    *joints, spare = (a.known.mu_0 * column for column in columns)
    slack = max(tolerance, ROUNDED)
    if spare.total() > problem.cap + slack:
        rule = "Algorithm F1: the cap on s^b, which is the last signal"
        yield Fault(rule, f"<= {shown(problem.cap)}", shown(spare.total()))
        return
    objective = problem.payoff(tuple(Action(g.dot(spare) > 0) for g in problem.gains)).dot(spare)
    for joint in (joint for joint in joints if not joint.is_zero()):
        sides = [signal.normal.dot(joint) for signal in problem.signals]
        needed = problem.margin * joint.total() - tolerance
        if any(abs(side) < needed for side in sides):
            nearest = min(abs(side) for side in sides) / joint.total()
            rule = "Algorithm F1: the margin of 2 epsilon_h from each estimated hyperplane"
            yield Fault(rule, f">= {shown(problem.margin)}", shown(nearest))
            return
        objective += problem.payoff(tuple(Action(side < 0) for side in sides)).dot(joint)
    best = proved_optimum(problem) if a.optimum is None else a.optimum
    if objective < best - slack:
        fits = False
        with suppress(CertificateError):  # With half the cap, no scheme need be feasible.
            fits = abs(objective - proved_optimum(replace(problem, cap=problem.cap / 2))) <= slack
        hint = "the cap on s^b, which is 4*sqrt(2), not 2*sqrt(2) (erratum 2)" * fits
        rule = "Algorithm F1: the scheme must maximise the program"
        yield Fault(rule, shown(best), shown(objective), hint=hint)
