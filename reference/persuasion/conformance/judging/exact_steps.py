"""Judging the learner's steps that play no rounds: the parameters, the line and the commitment."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from persuasion.algorithms.algorithm_b1 import SearchLine
from persuasion.algorithms.algorithm_f1 import signaling_problem
from persuasion.algorithms.parameters import eta_clip, eta_sep, t_min, x_min
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.judging.faults import ROUNDED, Fault, shown, shown_all, violations
from persuasion.conformance.talking.shapes import Shapes
from persuasion.formats.protocol import (
    ComputeSignalingReply,
    ConstructSearchLineReply,
    ParametersReply,
)
from persuasion.lemmas.separation import lemma_2
from persuasion.model.domain import Action, Likelihood
from persuasion.model.estimate import LearnedSignal
from persuasion.numerics.vector import Vector
from persuasion.programs.signaling import signaling_by_generation

_FORMULAS = {
    "rho": "(A2) and (A3)",
    "z_min": "(A4)",
    "p_min": "(A4)",
    "epsilon_m": "(A4)",
    "epsilon_h": "(A4)",
    "eta_sep": "Lemma 2's closed form at delta/5, with Appendix E's clip",
}


def judge_parameters(
    a: Arguments, record: Mapping[str, object], tolerance: Fraction
) -> Iterator[Fault]:
    reply, p = ParametersReply.read(record, "the reply"), a.parameters
    clips = {"rho": Fraction(1), "eta_sep": eta_clip(a.known, p.z_min)}
    for name, source in _FORMULAS.items():
        expected, given = getattr(p, name), getattr(reply, name)
        if abs(given - expected) > max(tolerance, ROUNDED) * expected:
            unclipped = expected == clips.get(name) and given > expected
            hint = f"not clipping {name}, or clipping it at another value" * unclipped
            yield Fault(f"{name}, from {source}", shown(expected), shown(given), hint=hint)


def read_line(n: int, record: Mapping[str, object], tolerance: Fraction) -> SearchLine:
    reply, shapes = ConstructSearchLineReply.read(record, "the reply"), Shapes(n, tolerance)
    return SearchLine(
        shapes.posterior(reply.mu_minus, "mu_minus"), shapes.posterior(reply.mu_plus, "mu_plus")
    )


def judge_line(a: Arguments, record: Mapping[str, object], tolerance: Fraction) -> Iterator[Fault]:
    known, p, line = a.known, a.parameters, read_line(a.known.n, record, tolerance)
    start, end, t = line.mu_minus, line.mu_plus, t_min(known, p.z_min)
    x_0, x_1 = (((1 - t) * x - t * y) / (1 - 2 * t) for x, y in ((start, end), (end, start)))
    strays = [*(x_0[theta] for theta in known.theta_1), *(x_1[theta] for theta in known.theta_0)]
    least = min(*(x_0[theta] for theta in known.theta_0), *(x_1[theta] for theta in known.theta_1))
    if max(abs(x) for x in strays) > tolerance * t:
        rule = "Algorithm B1, lines 2 and 5-6: the ends lie t_min from x_0 and from x_1"
        swapped = abs(sum(end[theta] for theta in known.theta_1) - t) <= tolerance
        observed = f"{shown_all(start)} and {shown_all(end)}"
        hint = "mu_minus and mu_plus swapped, or Theta_0 and Theta_1" * swapped
        yield Fault(rule, f"t_min = {shown(t)}", observed, hint=hint)
    yield from floor_fault(known.n, least, tolerance)
    eta = eta_sep(known, p.z_min, p.delta)
    yield from violations(lemma_2(a.world, start, end, z_min=p.z_min, eta_sep=eta), tolerance)


def floor_fault(n: int, least: Fraction, tolerance: Fraction) -> Iterator[Fault]:
    """For the least coordinate that x_0 or x_1 has on its own states."""
    if least < x_min(n) - tolerance:
        rule = "Algorithm B1, lines 1 and 3-4: x_0 and x_1 give each of their states x_min"
        yield Fault(rule, f">= {shown(x_min(n))}", shown(least))


def judge_signaling(
    a: Arguments, record: Mapping[str, object], tolerance: Fraction
) -> Iterator[Fault]:
    scheme = ComputeSignalingReply.read(record, "the reply").scheme
    return commitment_faults(
        a, Shapes(a.known.n, tolerance).columns(scheme), tolerance, *a.estimate
    )


def commitment_faults(
    a: Arguments,
    columns: Sequence[Vector],
    tolerance: Fraction,
    signals: Sequence[LearnedSignal],
    r0: Likelihood,
    r1: Likelihood,
) -> Iterator[Fault]:
    """The scheme must be feasible and optimal for Algorithm F1. Its last signal is s^b."""
    problem = signaling_problem(a.known, signals, r0, r1, a.parameters.epsilon_h)
    *joints, spare = (a.known.mu_0 * column for column in columns)
    slack = max(tolerance, ROUNDED)
    if spare.total() > problem.cap + slack:
        rule = "Algorithm F1: the cap on s^b, which is the last signal"
        yield Fault(rule, f"<= {shown(problem.cap)}", shown(spare.total()))
        return
    objective = problem.payoff(tuple(Action(g.dot(spare) > 0) for g in problem.gains)).dot(spare)
    for joint in (joint for joint in joints if not joint.is_zero()):
        sides = [signal.normal.dot(joint) for signal in signals]
        needed = problem.margin * joint.total() - tolerance
        if any(abs(side) < needed for side in sides):
            nearest = min(abs(side) for side in sides) / joint.total()
            rule = "Algorithm F1: the margin of 2 epsilon_h from each estimated hyperplane"
            yield Fault(rule, f">= {shown(problem.margin)}", shown(nearest))
            return
        objective += problem.payoff(tuple(Action(side < 0) for side in sides)).dot(joint)
    best = signaling_by_generation(problem)
    if best is not None and objective < best.objective - slack:
        halved = signaling_by_generation(replace(problem, cap=problem.cap / 2))
        fits = halved is not None and abs(objective - halved.objective) <= slack
        hint = "the cap on s^b, which is 4*sqrt(2), not 2*sqrt(2) (erratum 2)" * fits
        rule = "Algorithm F1: the scheme must maximise the program"
        yield Fault(rule, shown(best.objective), shown(objective), hint=hint)
