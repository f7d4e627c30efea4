"""Taking every case of every op along its way: made, put to the program, judged and reported."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import OFFLINE, UNPRESET, Case, Op
from persuasion.conformance.cases.probe import Probe
from persuasion.conformance.exchange import Outcome, try_case
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.options import Brief, Options
from persuasion.conformance.plan import plan
from persuasion.conformance.reporting.hints import Evidence, Trial
from persuasion.conformance.reporting.report import Finding, Report
from persuasion.conformance.reporting.shrinking import shrink, size
from persuasion.conformance.reporting.timings import timings
from persuasion.conformance.talking.messages import Program
from persuasion.errors import InputError
from persuasion.model.geometry import most_cells

Replay: TypeAlias = Callable[[str], str]
"""From a case as JSON to the words that would run it again."""

_CRASHES = 3  # For each op. Each one costs a restart.
_ENOUGH_OFFLINE, _ENOUGH_LEARNING = 30, 6
"""An op ends after this many failures."""
_COSTLY_CELLS = 256
_HALF_SUPPORTED = Fault("an op is supported for every case or for none", "an answer", "unsupported")


class Suite:
    def __init__(self, program: Program, options: Options, brief: Brief, replay: Replay) -> None:
        self._program, self._options, self._brief, self._replay = program, options, brief, replay
        self._trials: dict[Op, list[Trial]] = {}
        self._skipped: list[Op] = []
        self._no_case: dict[Op, str] = {}
        self._is_over = self._has_answered = False

    def report(self) -> Report:
        brief, findings = self._brief, list[Finding]()
        wanted = brief.ops if brief.replay is None else (brief.replay.op,)
        ops = [op for op in Op if op in wanted]  # So that each comes after those that it calls.
        for op in ops:
            if not self._is_over and (trials := list(self._run(op))):
                findings += self._findings(op, trials)
                self._trials[op] = trials
        if self._no_case and not self._trials:
            op, reason = next(iter(self._no_case.items()))
            raise InputError(f"there is no case for {op}: {reason}")
        done, timed = (*self._trials, *self._skipped, *self._no_case), self._options.timings
        cases = {op: [t.probe.case for t in trials] for op, trials in self._trials.items()}
        return Report(
            failures=tuple(finding for finding in findings if not finding.fault.is_warning),
            warnings=tuple(finding for finding in findings if finding.fault.is_warning),
            checked={op: len(tried) for op, tried in cases.items()},
            skipped=tuple(self._skipped),
            not_reached=tuple(op for op in ops if op not in done),
            seed=brief.seed,
            tolerance=brief.tolerance,
            preset=brief.preset,
            sizes={op: _sizes(tried) for op, tried in cases.items()},
            no_case=self._no_case,
            faithful=brief.faithful,
            timings=tuple(t for op in cases if timed for t in timings(op, self._trials[op])),
            departs=any(_departs(case) for tried in cases.values() for case in tried),
            details=self._options.details,
        )

    def _run(self, op: Op) -> Iterator[Trial]:
        """The op's trials, until the cases end or more failures would show nothing new."""
        if self._is_costly(op) and not self._supports(op):
            self._skipped.append(op)
            return
        failures = crashes = 0
        enough = _ENOUGH_OFFLINE if op in OFFLINE else _ENOUGH_LEARNING
        for number, probe in enumerate(self._probes(op)):
            if self._options.progress is not None:
                self._options.progress(f"checking {op}, case {number + 1}")
            if self._options.timings and number == 0:
                self._try(probe.arguments)  # Start-up and first calls are not timed.
            outcome = self._try(probe.arguments)
            if not outcome.supported and number == 0:
                self._skipped.append(op)
                return
            outcome = outcome if outcome.supported else replace(outcome, fault=_HALF_SUPPORTED)
            yield Trial(probe, outcome)
            self._has_answered |= outcome.answered
            failures, crashes = failures + outcome.failed, crashes + (not outcome.answered)
            is_fatal = outcome.fault is not None and outcome.fault.fatal
            self._is_over = is_fatal or (crashes == _CRASHES and not self._has_answered)
            if self._is_over or crashes == _CRASHES or failures == enough:
                return

    def _probes(self, op: Op) -> Iterator[Probe]:
        for source in plan(op, self._brief):
            try:
                yield from source
            except InputError as reason:
                self._no_case[op] = str(reason)

    def _is_costly(self, op: Op) -> bool:
        """Whether γ_min, which a learning op's request holds, is slow to work out."""
        sizes = [(x.n, x.m) for x in self._brief.instances] + [self._brief.size or (1, 1)]
        return op not in OFFLINE and any(most_cells(*size) > _COSTLY_CELLS for size in sizes)

    def _supports(self, op: Op) -> bool:
        vector = next(iter(OPERATIONS[op].vectors())).case
        return self._try(Arguments(replace(vector, repeats=1))).supported

    def _try(self, arguments: Arguments) -> Outcome:
        return try_case(self._program, arguments, self._brief.tolerance, self._brief.faithful)

    def _findings(self, op: Op, trials: list[Trial]) -> Iterator[Finding]:
        """For each rule that is broken: its smallest case, or for a warning its costliest."""
        others = {o: not any(t.outcome.failed for t in ts) for o, ts in self._trials.items()}
        evidence = Evidence(op, trials, others, self._brief.tolerance)
        broken: dict[str, list[tuple[Trial, Fault]]] = {}
        for trial in trials:
            if fault := trial.outcome.fault:
                broken.setdefault(fault.rule, []).append((trial, fault))
        for seen in broken.values():
            hints: tuple[str, ...] = ()
            if seen[0][1].is_warning:
                trial, fault = max(seen, key=lambda item: item[1].loss or 0)
                case = trial.probe.case
            else:
                trial, fault = min(seen, key=lambda item: size(item[0].probe.case))
                case, fault = shrink(trial.probe.case, fault, self._fault, self._attempts(trial))
                hints = () if self._is_over else evidence.hints([trial for trial, _ in seen])
            text = json.dumps(case.to_json(), separators=(",", ":"))
            yield Finding(case, fault, len(seen), hints, self._replay(text))

    def _attempts(self, trial: Trial) -> int:
        """How many smaller cases to try. A replayed case, or the user's own, is left as it is."""
        case = trial.probe.case
        if self._is_over or self._brief.replay is not None or self._brief.instances:
            return 0
        if not trial.outcome.answered or case.repeats > 1:
            return _CRASHES
        return 100 if case.op in OFFLINE else 12

    def _fault(self, case: Case) -> Fault | None:
        return self._try(Arguments(case)).fault


def _sizes(cases: Iterable[Case]) -> tuple[tuple[int, int], ...]:
    return tuple(sorted({(case.instance.n, case.instance.m) for case in cases}))


def _departs(case: Case) -> bool:
    return case.op not in UNPRESET and (case.preset == "small" or bool(case.parameters.given()))
