"""The committed scheme, held against the program of Algorithm F1 for the learner's estimates."""

from collections.abc import Iterator

from persuasion._solver.signaling import proved_optimum
from persuasion._solver.signaling_bound import objective
from persuasion.errors import CertificateError
from persuasion.lemmas.auditing.recomputing.constants import largest_spare
from persuasion.lemmas.auditing.recomputing.evidence import Evidence, mismatch
from persuasion.lemmas.verdict import Verdict, no_faults
from persuasion.model.domain import Scheme
from persuasion.model.estimate import SignalingProblem


def commitment_verdicts(evidence: Evidence) -> Iterator[Verdict]:
    """φ̂ is feasible for the program, and optimal. Nothing, if the learner did not come so far."""
    found, p, game = evidence.run.findings, evidence.parameters, evidence.truth.known
    if found.scheme is None or found.signals is None or found.r0 is None or found.r1 is None:
        return
    cap = largest_spare(game, p.gamma_min, p.epsilon_h)
    problem = SignalingProblem(game, found.signals, found.r0, found.r1, 2 * p.epsilon_h, cap)
    yield Verdict("Algorithm F1", (no_faults("wrong steps", _faults(problem, found.scheme)),))


def _faults(problem: SignalingProblem, scheme: Scheme) -> Iterator[str]:
    try:
        yield from mismatch("the objective", objective(problem, scheme), proved_optimum(problem))
    except CertificateError as error:
        yield str(error)
