"""`audit`: run the learner, work out what it should have done, and hold every claim against it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from persuasion._io.formats.outputs import AuditOutput
from persuasion._io.formats.spellings import Json
from persuasion._io.inputs import fields
from persuasion._io.results import Result
from persuasion.algorithms.parameters import PAPER, Overrides
from persuasion.algorithms.running.subroutines import AS_IN_THE_PAPER, Subroutines
from persuasion.lemmas.auditing.calls import call_verdicts
from persuasion.lemmas.auditing.claims import claim_verdicts, query_claim_verdicts
from persuasion.lemmas.auditing.recomputing.accounts import Accounts
from persuasion.lemmas.auditing.recomputing.commitment import commitment_verdicts
from persuasion.lemmas.auditing.recomputing.constants import expected_parameters, parameters_verdict
from persuasion.lemmas.auditing.recomputing.evidence import Evidence
from persuasion.lemmas.auditing.recomputing.queries import (
    query_verdicts,
    returned_estimates,
    simulation_verdicts,
)
from persuasion.lemmas.auditing.recomputing.retracing import retraced_verdicts
from persuasion.lemmas.regret import AS_PRINTED
from persuasion.lemmas.verdict import Verdict, no_faults, verdict_table, worst
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Number, Whole, integer
from persuasion.simulation.learning import run_with_calls
from persuasion.simulation.run import Run, Stage, departure_note, replacements
from persuasion.simulation.simulated_world import Exchange
from persuasion.simulation.truth import Truth, truth_of

_CERTAIN = (
    "Parameters",
    *(f"Algorithm {name}" for name in ("1", "B1", "2", "D1", "3", "E1", "E2", "F1")),
    "Simulation",
    "Accounts",
)
"""That the run is the paper's algorithm, truly reported. Chance does not break these."""
_CLAIMS = (
    *(f"Assumption {name}" for name in ("1", "2", "3")),
    *(f"Lemma {name}" for name in ("2", "B1", "B2", "3", "C1")),
    "Query floor",
    *(f"Lemma {name}" for name in ("4", "E1", "E2", "5")),
    "Event E_0",
    "Event E_1",
    "Lemma 6",
    AS_PRINTED,
    "Theorem 1",
    "Good event",
    *_CERTAIN,
)
"""In the order shown."""
_OF_THE_PAPERS_QUERIES = (
    "Lemma C1",
    "Query floor",
    *(f"Algorithm {name}" for name in ("1", "B1", "2", "D1", "3", "E1", "E2")),
)
_OF_ONE_SUBROUTINE = {"Parameters": "assign_parameters", "Algorithm F1": "compute_signaling"}


@dataclass(frozen=True, repr=False)
class Audit(Result):
    """One verdict for each claim. Where a claim applies many times, its worst case is kept."""

    passed: bool
    """Whether every verdict holds. Lemma 6 as printed is shown, but does not count (erratum 3)."""
    verdicts: tuple[Verdict, ...]
    """The paper's claims, and then the checks that the run is the paper's algorithm."""
    unchecked: tuple[str, ...]
    """The claims that the run did not reach, or that do not apply to the instance."""
    run: Run
    """The run that was audited."""
    not_reached: tuple[str, ...] = ()
    """Those of `unchecked` that the run did not reach."""

    @property
    def horizon(self) -> int:
        """T, the number of rounds of the run."""
        return self.run.horizon

    @property
    def committed(self) -> bool:
        """Whether exploration finished, and the learner committed to a scheme."""
        return self.run.committed

    @property
    def departures(self) -> tuple[str, ...]:
        """The parameters that were overridden, and the subroutines that were replaced."""
        return self.run.departures

    def to_json(self) -> dict[str, Json]:
        """Give the form that `--json` prints."""
        return AuditOutput.write(self)

    def __str__(self) -> str:
        parts = [
            self.run.headline(),
            departure_note(self.run),
            verdict_table(self.verdicts),
            "\n".join(self._remarks()),
            self._conclusion(),
        ]
        return "\n\n".join(part for part in parts if part)

    def _faults(self) -> str:
        return "; ".join(repr(x) for x in self.verdicts if not x and x.claim != AS_PRINTED)

    def _remarks(self) -> Iterator[str]:
        if self.not_reached:
            yield f"Not reached: {', '.join(self.not_reached)}."
        if others := [claim for claim in self.unchecked if claim not in self.not_reached]:
            yield f"Not applicable: {', '.join(others)}."
        if replaced := replacements(self.departures):
            yield "Each call was held against its lemma. Counts of queries do not apply."
        if any(check.vacuous for verdict in self.verdicts for check in verdict.checks):
            yield "A vacuous bound is one that no run of T rounds could break."
        if any(not verdict and verdict.claim in _CERTAIN for verdict in self.verdicts):
            yield "Chance cannot explain this: the run is not the paper's, or is misreported."
        elif not self.passed and replaced:
            yield "A subroutine may break its lemma only with the chance delta that it was given."
        elif not self.passed:
            yield "The run followed the paper, which allows a violation with chance delta."

    def _conclusion(self) -> str:
        checked = sum(verdict.claim != AS_PRINTED for verdict in self.verdicts)
        counts = f"{checked} claims checked, {len(self.not_reached)} not reached"
        if others := len(self.unchecked) - len(self.not_reached):
            counts += f", {others} not applicable"
        return f"{'No violation' if self.passed else 'VIOLATION'}. {counts}."


def audit(
    instance: Instance | Truth,
    horizon: Number,
    seed: Whole = 0,
    *,
    overrides: Overrides = PAPER,
    subroutines: Subroutines = AS_IN_THE_PAPER,
) -> Audit:
    """Run the learner as `learn` does, and set each claim's bound beside the observed value.

    Nothing is taken on the run's word. The parameters, each query, each subroutine's result, the
    rounds, the values and the regret are worked out again, and a difference is a violation. So is
    giving up. specs/README.md lists what is checked.

    If a subroutine is replaced, each call is held against its lemma instead, and what can hold only
    of the paper's very queries is reported as not applicable.

    Args:
        instance: The instance, or its `Truth`.
        horizon: T, the number of rounds, such as 1000 or "1e40".
        seed: Fixes every random draw, the learner's and the world's.
        overrides: Values to use in place of the paper's parameters.
        subroutines: Your own functions, to use in place of the paper's subroutines.

    Returns:
        A verdict for each claim that the run reached, and whether all of them hold.

    Raises:
        AssumptionError: If there are more than two actions, the receiver is indifferent in a state
            that can occur, or the instance's `gamma_min` is too large.
        InputError: If an argument is malformed, or the instance is past a limit.

    Example:
        >>> from persuasion import audit, load_example
        >>> result = audit(load_example("prosecutor"), 1000)
        >>> result.passed, result.committed, "Lemma 6" in result.not_reached
        (True, False, True)
    """
    truth, T, seed = truth_of(instance), fields.horizon(horizon), integer(seed, "seed", least=0)
    log: list[tuple[Stage, Exchange]] = []
    run, calls = run_with_calls(
        truth, T, seed, overrides, subroutines, trace=lambda *entry: log.append(entry)
    )
    # γ_min is a fact about the instance, whatever a replacement says that it is.
    replaced, p = subroutines.replaced, replace(run.parameters, gamma_min=truth.known.gamma_min)
    if "assign_parameters" not in replaced:
        p = expected_parameters(truth, T, overrides)
    return judge(Evidence(truth, T, seed, p, run, tuple(log), replaced, tuple(calls)))


def judge(evidence: Evidence) -> Audit:
    """The audit of a run that has been made."""
    found = {verdict.claim: verdict for verdict in worst(_verdicts(evidence))}
    verdicts = tuple(_marked(found[claim], evidence.horizon) for claim in _CLAIMS if claim in found)
    unchecked = tuple(claim for claim in _CLAIMS if claim not in found and claim != AS_PRINTED)
    return Audit(
        passed=all(verdict.holds for claim, verdict in found.items() if claim != AS_PRINTED),
        verdicts=verdicts,
        unchecked=unchecked,
        run=evidence.run,
        not_reached=tuple(claim for claim in unchecked if _applies(claim, evidence)),
    )


def _verdicts(evidence: Evidence) -> Iterator[Verdict]:
    accounts = Accounts(evidence)
    yield from claim_verdicts(evidence, accounts.regret)
    failure = evidence.run.findings.failure  # On the good event there is always a next step.
    yield Verdict("Good event", (no_faults("gave up", [] if failure is None else [failure]),))
    if evidence.replaced:
        yield from call_verdicts(evidence)
    else:
        estimates = returned_estimates(evidence)
        yield from query_claim_verdicts(evidence, estimates)
        yield from retraced_verdicts(evidence)
        yield from query_verdicts(evidence, estimates)
    if "assign_parameters" not in evidence.replaced:
        yield parameters_verdict(evidence)
    if "compute_signaling" not in evidence.replaced:
        yield from commitment_verdicts(evidence)
    yield from simulation_verdicts(evidence)
    yield accounts.verdict()


def _marked(verdict: Verdict, T: int) -> Verdict:
    """With each bound on rounds that is T or more marked as vacuous."""
    checks = (
        replace(check, vacuous=check.bound >= T)
        if check.quantity in ("rounds", "trials")
        else check
        for check in verdict.checks
    )
    return Verdict(verdict.claim, tuple(checks))


def _applies(claim: str, evidence: Evidence) -> bool:
    """Whether a claim that went unchecked would have been checked, had the run gone further."""
    if evidence.action_is_constant or claim in ("Lemma B1", "Lemma B2"):  # They need only the line.
        return False
    if evidence.replaced:
        is_replaced = _OF_ONE_SUBROUTINE.get(claim) in evidence.replaced
        if is_replaced or claim in _OF_THE_PAPERS_QUERIES or evidence.run.committed:
            return False
    needs_a_pair = claim in ("Lemma E1", "Lemma E2", "Algorithm E1", "Algorithm E2")
    return not (needs_a_pair and evidence.run.findings.crossings == ())
