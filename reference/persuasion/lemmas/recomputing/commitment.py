"""The committed scheme, held against the program of Algorithm F1 for the learner's estimates."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from persuasion.lemmas.recomputing.evidence import Evidence, mismatch
from persuasion.lemmas.verdict import Verdict, no_faults
from persuasion.model.domain import Scheme
from persuasion.model.estimate import SignalingProblem
from persuasion.numerics.reals import ball, round_up, sqrt
from persuasion.numerics.vector import Vector
from persuasion.programs.signaling import signaling_by_generation


def commitment_verdicts(evidence: Evidence) -> Iterator[Verdict]:
    """φ̂ is feasible for the program, and optimal. Nothing, if the learner did not come so far."""
    found, p, game = evidence.run.findings, evidence.parameters, evidence.truth.known
    if found.scheme is None or found.signals is None or found.r0 is None or found.r1 is None:
        return
    cap = round_up(lambda: sqrt(32) * ball(p.epsilon_h / p.gamma_min / min(game.prior)))
    problem = SignalingProblem(game, found.signals, found.r0, found.r1, 2 * p.epsilon_h, cap)
    yield Verdict("Algorithm F1", (no_faults("wrong steps", _faults(problem, found.scheme)),))


def _faults(problem: SignalingProblem, scheme: Scheme) -> Iterator[str]:
    *robust, spare = (problem.game.mu_0 * Vector(column) for column in zip(*scheme, strict=True))
    yield from mismatch("the number of signals", len(robust) + 1, problem.game.n + 1)
    for s, joint in enumerate(robust, 1):
        if any(abs(r.normal.dot(joint)) < problem.margin * joint.total() for r in problem.signals):
            yield f"signal s{s} is within the margin of an estimated hyperplane"
    if spare.total() > problem.cap:
        yield "s^b is sent more often than its cap allows"
    best = signaling_by_generation(problem)
    yield from mismatch(
        "the objective", _objective(problem, robust, spare), best and best.objective
    )


def _objective(problem: SignalingProblem, robust: Sequence[Vector], spare: Vector) -> Fraction:
    """The margin fixes the actions after a signal of S. After s^b the program chooses them."""
    u_0, u_1 = map(Vector, problem.game.sender_utility)
    total = (problem.r0 * u_0 + problem.r1 * u_1).dot(problem.game.mu_0)
    for r in problem.signals:
        if_a0, if_a1 = r.likelihood * u_0, r.likelihood * u_1
        total += sum((if_a0 if r.normal.dot(joint) > 0 else if_a1).dot(joint) for joint in robust)
        total += max(if_a0.dot(spare), if_a1.dot(spare))
    return total
