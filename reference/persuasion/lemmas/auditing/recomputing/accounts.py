"""The rounds, values and regret of a run, from the schemes that were played."""

from collections.abc import Iterable, Iterator
from dataclasses import astuple
from fractions import Fraction

from persuasion import kernel
from persuasion._solver.certificate import exactly, kernel_instance
from persuasion._solver.solving import solve
from persuasion.lemmas.auditing.recomputing.evidence import Evidence, mismatch
from persuasion.lemmas.verdict import Verdict, equal_to, no_faults
from persuasion.model.domain import Scheme
from persuasion.numerics.rationals import to_flint, to_fraction
from persuasion.numerics.reals import decimal_ceiling
from persuasion.simulation.run import Phase, Stage
from persuasion.simulation.truth import with_every_state

_EXPLORATION = (Stage.FIND_CROSSINGS, Stage.LEARN_SIGNALS, Stage.ENDS)


class Accounts:
    """The audit's own books. The world's are not consulted until `verdict` compares the two."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence, truth = evidence, evidence.truth
        self._given = kernel_instance(truth.given)
        self._optimum = self._value(solve(truth.unmerged).scheme)  # Certified, with no merging.
        played = ((x.answer.rounds, tuple((p, 1 - p) for p in x.query.s1)) for _, x in evidence.log)
        self._charges = [self._charge(rounds, self._value(scheme)) for rounds, scheme in played]
        self._exploration = [self._phase(s) for s in _EXPLORATION if evidence.exchanges(s)]
        self._phases = [*self._exploration, *self._last_phase()]
        self.regret = _total(phase.regret for phase in self._phases)

    def verdict(self) -> Verdict:
        """Every figure that the run reports is the audit's own."""
        evidence, run = self._evidence, self._evidence.run
        played = sum(phase.rounds for phase in self._phases)
        checks = [
            equal_to("rounds played", played, evidence.horizon),
            equal_to("regret", run.regret, self.regret),
            equal_to("V*", run.optimal_value, self._optimum),
        ]
        if run.scheme is not None and run.scheme_value is not None:
            checks.append(equal_to("V(phi)", run.scheme_value, self._given_value(run.scheme)))
        faults = [*self._charge_faults(), *self._report_faults()]
        return Verdict("Accounts", (*checks, no_faults("other wrong figures", faults)))

    def _phase(self, stage: Stage) -> Phase:
        entries = zip(self._evidence.log, self._charges, strict=True)
        regret = _total(charge for (during, _), charge in entries if during == stage)
        exchanges = self._evidence.exchanges(stage)
        return Phase(stage, sum(x.answer.rounds for x in exchanges), len(exchanges), regret)

    def _last_phase(self) -> Iterator[Phase]:
        """The rounds after exploration: of φ̂, or of no information if the learner gave up."""
        truth, found = self._evidence.truth, self._evidence.run.findings
        left = self._evidence.horizon - self._evidence.explored
        if found.scheme is not None:
            yield Phase(Stage.COMMITMENT, left, 0, self._charge(left, self._value(found.scheme)))
        elif found.failure is not None:
            value = self._given_value(((Fraction(1),),) * truth.given.n)
            yield Phase(Stage.FALLBACK, left, 0, self._charge(left, value))

    def _charge(self, rounds: int, value: Fraction) -> Fraction:
        """The regret of some rounds, rounded as specs/README.md says."""
        return to_fraction(
            decimal_ceiling((to_flint(self._optimum) - to_flint(value)) * rounds, 30)
        )

    def _value(self, scheme: Scheme) -> Fraction:
        """Of a scheme for the states that can occur."""
        return self._given_value(with_every_state(self._evidence.truth, scheme))

    def _given_value(self, scheme: Scheme) -> Fraction:
        """By the kernel, on the instance as the user wrote it, so that a slip in `Truth` shows."""
        return to_fraction(kernel.scheme_value(self._given, exactly(scheme)))

    def _charge_faults(self) -> Iterator[str]:
        exchanges = self._evidence.exchanges()
        for i, (exchange, charge) in enumerate(zip(exchanges, self._charges, strict=True), 1):
            yield from mismatch(f"query {i}: the regret", exchange.regret, charge)

    def _report_faults(self) -> Iterator[str]:
        evidence, run, found = self._evidence, self._evidence.run, self._evidence.run.findings
        committed, stopped_in = found.scheme is not None, None
        if not committed and found.failure is None:
            finished = sum(result is not None for result in (found.crossings, found.signals))
            stopped_in = _EXPLORATION[finished]
        expected = {
            "horizon": evidence.horizon,
            "seed": evidence.seed,
            "committed": committed,
            "exploration_rounds": evidence.explored,
            "queries": len(evidence.log),
            "exploration_regret": _total(phase.regret for phase in self._exploration),
            "scheme": found.scheme and with_every_state(evidence.truth, found.scheme),
            "signals": found.signals or (),
            "stopped_in": stopped_in,
            "failure": found.failure,
        }
        for name, value in expected.items():
            yield from mismatch(f"`{name}`", getattr(run, name), value)
        yield from mismatch("`phases`", [*map(astuple, run.phases)], [*map(astuple, self._phases)])
        if (run.scheme_value is not None) != committed:
            yield "`scheme_value` must be given if and only if the learner committed"
        if run.horizon_needed is not None and (not stopped_in or run.horizon_needed <= run.horizon):
            yield "`horizon_needed` must be above T, and only for a run that was cut short"


def _total(values: Iterable[Fraction]) -> Fraction:
    return sum(values, Fraction(0))
