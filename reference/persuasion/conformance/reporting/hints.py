"""What to look for. A hint is given only when the cases that passed and failed both fit it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import attrgetter

from persuasion.conformance.cases.case import Op
from persuasion.conformance.cases.probe import Probe
from persuasion.conformance.exchange import Outcome
from persuasion.conformance.judging.quotas import TOO_FEW
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.ops.solve import BELOW, NOT_ATTAINED
from persuasion.formats.protocol import SolveReply
from persuasion.numerics.text import approximate
from persuasion.programs.solving import solve

_SAMPLE = 12
"""A known mistake is tried on this many of the failures, and as many of the passes."""


@dataclass(frozen=True)
class Trial:
    probe: Probe
    outcome: Outcome


@dataclass(frozen=True)
class Evidence:
    """How one op fared on each case, and whether each op before it passed."""

    op: Op
    trials: Sequence[Trial]
    others: Mapping[Op, bool]
    tolerance: Fraction

    def hints(self, broken: Sequence[Trial]) -> tuple[str, ...]:
        """For the trials that broke one rule."""
        faults = [trial.outcome.fault for trial in broken if trial.outcome.fault]
        called = [op for op in OPERATIONS[self.op].calls if op in self.others]
        if failing := [op for op in called if not self.others[op]]:
            return (f"the failure in {failing[0]}, which this op calls; mend that first",)
        hints = [faults[0].hint] if len({fault.hint for fault in faults}) == 1 else []
        if called and faults[0].rule.endswith(TOO_FEW):
            hints.append(f"the arguments that this op passes on: {', '.join(called)} passed")
        fits = any(trial is broken[0] for trial in self._failed)
        return tuple(filter(None, hints)) or (self._patterns if fits else ())

    @cached_property
    def _failed(self) -> list[Trial]:
        """The wrong answers, which say more than crashes do; or else the crashes."""
        failed = [trial for trial in self.trials if trial.outcome.failed]
        return [trial for trial in failed if trial.outcome.reply] or failed

    @cached_property
    def _passed(self) -> list[Trial]:
        return [trial for trial in self.trials if not trial.outcome.failed]

    @cached_property
    def _patterns(self) -> tuple[str, ...]:
        """What the op's failures have in common: the first kind of explanation that fits."""
        kinds = (self._mistakes, self._few_signals, self._sizes, self._thresholds, self._shortfalls)
        return next(filter(None, (tuple(kind()) for kind in kinds)), ())

    def _mistakes(self) -> Iterator[str]:
        clean = [trial for trial in self._passed if trial.outcome.fault is None]
        sample = self._failed[:_SAMPLE] + clean[:_SAMPLE]
        instances = [trial.probe.case.instance for trial in sample]
        if all(t.outcome.reply for t in sample) and all(x.k == 2 and x.mu_min for x in instances):
            for mistake in OPERATIONS[self.op].mistakes:
                if all(
                    mistake.explains(t.probe.case, t.outcome.reply, self.tolerance) for t in sample
                ):
                    yield f"{mistake.name}, which would give these very answers"

    def _few_signals(self) -> Iterator[str]:
        if self._only(BELOW, NOT_ATTAINED):
            answered = (trial.outcome.reply for trial in self.trials if trial.outcome.reply)
            replies = (SolveReply.read(reply, "the reply") for reply in answered)
            most = max(sum(map(any, zip(*reply.scheme, strict=False))) for reply in replies)
            optima = (solve(trial.probe.case.instance).scheme for trial in self._failed)
            if all(len(scheme[0]) > most for scheme in optima):
                yield f"too few signals: no reply used more than {most}, and these optima do"

    def _sizes(self) -> Iterator[str]:
        for word, name in (("states", "n"), ("private signals", "m")):
            size = attrgetter(f"probe.case.instance.{name}")
            least = min(map(size, self._failed))
            smaller = sum(size(trial) < least for trial in self._passed)
            as_large = len(self._passed) - smaller
            if least > 2 and smaller >= 5 and len(self._failed) >= max(3, as_large):
                yield (
                    f"a limit on the size: most cases with {least} or more {word} failed, "
                    f"and all {smaller} with fewer passed"
                )

    def _thresholds(self) -> Iterator[str]:
        """The first ladder with a failure, if its upper rungs passed and its lower ones did not."""
        threshold = next(filter(None, (trial.probe.threshold for trial in self._failed)), None)
        rungs = {t.probe.scale for t in self.trials if t.probe.threshold == threshold}
        wrong = {t.probe.scale for t in self._failed if t.probe.threshold == threshold}
        if threshold and (right := rungs - wrong) and min(right) > max(wrong):
            yield (
                f"{threshold.mistake}: the answers are right when {threshold.quantity} is about "
                f"{approximate(min(right))}, and wrong at {approximate(max(wrong))}"
            )

    def _shortfalls(self) -> Iterator[str]:
        if not self._only(BELOW):
            return
        gaps = sorted(
            solve(trial.probe.case.instance).value
            - SolveReply.read(trial.outcome.reply, "the reply").value
            for trial in self._failed
        )
        if self.trials[0].outcome.failed and gaps[len(gaps) // 2] < Fraction(1, 100):
            yield "a margin or a grid: even the simplest optimum, at a tie, is narrowly missed"
        elif not any(trial.probe.threshold for trial in self._failed):
            yield "a search that is not exhaustive: no value is too high, and easy cases passed"

    def _only(self, *rules: str) -> bool:
        return all(t.outcome.fault and t.outcome.fault.rule in rules for t in self._failed)
