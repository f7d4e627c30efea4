"""Judging the learner's steps that play no rounds: the parameters, the line and the commitment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from persuasion.algorithms.algorithm_f1 import signaling_problem
from persuasion.algorithms.parameters import eta_sep, t_min, x_min
from persuasion.conformance.cases.arguments import Setting
from persuasion.conformance.judging.faults import ROUNDED, Fault, shown, shown_all, violations
from persuasion.conformance.talking.messages import Message
from persuasion.files.decoding import member
from persuasion.lemmas.separation import lemma_2
from persuasion.model.domain import Action
from persuasion.model.estimate import LearnedSignal
from persuasion.model.schemes import to_joints
from persuasion.numerics.vector import Vector
from persuasion.programs.repairing import tidy
from persuasion.programs.signaling import by_generation

FORMULAS = {
    "rho": "(A2) and (A3)",
    "z_min": "(A4)",
    "p_min": "(A4)",
    "epsilon_m": "(A4)",
    "epsilon_h": "(A4)",
    "eta_sep": "Lemma 2's closed form at delta/5, with Appendix E's clip",
}


def judge_parameters(setting: Setting, reply: Message) -> Iterator[Fault]:
    for name, source in FORMULAS.items():
        expected, given = getattr(setting.parameters, name), reply.number(name)
        if abs(given - expected) > max(reply.tolerance, ROUNDED) * expected:
            yield Fault(f"{name}, from {source}", shown(expected), shown(given))


def judge_line(setting: Setting, reply: Message) -> Iterator[Fault]:
    known, p, tolerance = setting.known, setting.parameters, reply.tolerance
    start, end = reply.posterior("mu_minus", known.n), reply.posterior("mu_plus", known.n)
    t = t_min(known, p.z_min)
    x_0, x_1 = (((1 - t) * a - t * b) / (1 - 2 * t) for a, b in ((start, end), (end, start)))
    strays = [*(x_0[theta] for theta in known.theta_1), *(x_1[theta] for theta in known.theta_0)]
    least = min(*(x_0[theta] for theta in known.theta_0), *(x_1[theta] for theta in known.theta_1))
    if max(abs(x) for x in strays) > tolerance * t:
        rule = "Algorithm B1, lines 2 and 5-6: the ends lie t_min from x_0 and from x_1"
        yield Fault(rule, f"t_min = {shown(t)}", f"{shown_all(start)} and {shown_all(end)}")
    elif least < x_min(known.n) - tolerance:
        rule = "Algorithm B1, lines 3-4: x_0 and x_1 give each of their states x_min"
        yield Fault(rule, f">= {shown(x_min(known.n))}", shown(least))
    eta = eta_sep(known, p.z_min, p.delta)
    yield from violations(lemma_2(setting.truth, start, end, z_min=p.z_min, eta_sep=eta), tolerance)


def judge_signaling(setting: Setting, reply: Message) -> Iterator[Fault]:
    return commitment_faults(setting, reply, *setting.estimate)


def commitment_faults(
    setting: Setting, reply: Message, signals: Sequence[LearnedSignal], r0: Vector, r1: Vector
) -> Iterator[Fault]:
    """The scheme must be feasible and optimal for Algorithm F1. Its last signal is s^b."""
    known, tolerance = setting.known, reply.tolerance
    problem = signaling_problem(known, signals, r0, r1, setting.parameters.epsilon_h)
    *joints, spare = to_joints(known, tidy(member(reply.record, "scheme"), known.n, tolerance))
    slack = max(tolerance, ROUNDED)
    if spare.total() > problem.cap + slack:
        rule = "Algorithm F1: the cap on s^b, which is the last signal"
        yield Fault(rule, f"<= {shown(problem.cap)}", shown(spare.total()))
        return
    objective = problem.payoff(tuple(Action(g.dot(spare) > 0) for g in problem.gains)).dot(spare)
    for joint in joints:
        sides = [signal.normal.dot(joint) for signal in signals]
        needed = problem.margin * joint.total() - tolerance
        if any(abs(side) < needed for side in sides):
            nearest = min(abs(side) for side in sides) / joint.total()
            rule = "Algorithm F1: the margin of 2 epsilon_h from each estimated hyperplane"
            yield Fault(rule, f">= {shown(problem.margin)}", shown(nearest))
            return
        objective += problem.payoff(tuple(Action(side < 0) for side in sides)).dot(joint)
    best = by_generation(problem)
    if best is not None and objective < best.objective - slack:
        halved = by_generation(replace(problem, cap=problem.cap / 2))
        rule = "Algorithm F1: the scheme must maximise the program"
        if halved is not None and abs(objective - halved.objective) <= slack:
            rule = "Algorithm F1: the cap on s^b is 4*sqrt(2), not 2*sqrt(2) (erratum 2)"
        yield Fault(rule, shown(best.objective), shown(objective))
