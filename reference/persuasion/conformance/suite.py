"""Taking every case of every op along its way: made, put to the program, judged and reported."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import replace
from itertools import takewhile
from time import monotonic

from persuasion._system.workers import worker_pool
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import OFFLINE, PLAYING, UNPRESET, Case, Op
from persuasion.conformance.exchange import Outcome, Program, try_case
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.ops.operation import USUAL_SCHEME
from persuasion.conformance.options import Brief, Options
from persuasion.conformance.plan import CLIMBS, Made, Plan, climbs, families, made, plan
from persuasion.conformance.random_cases import RandomCases
from persuasion.conformance.reporting.hints import Hints
from persuasion.conformance.reporting.report import Finding, Report
from persuasion.conformance.reporting.retries import Retries
from persuasion.conformance.reporting.shrinking import complexity, shrink
from persuasion.conformance.reporting.timings import Timing, timings
from persuasion.errors import InputError
from persuasion.model.geometry import most_cells

_CRASHES = 3  # For each op. Each one costs a restart.
_ENOUGH_OFFLINE, _ENOUGH_LEARNING = 30, 6
"""An op ends after this many failures."""
_COSTLY_CELLS = 256
_HAS_SPARE_CORE = (os.cpu_count() or 1) > 1
_GIVING_UP = ("an error", "a crash")
_MISSING = Fault("the op is required", "an answer", "unsupported")


class Ended(str):
    """The status with which an op ends: how it fared."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with what had been found."""

    def __init__(self, report: Report) -> None:
        self.report = report


class Suite:
    def __init__(
        self, program: Program, options: Options, timeout: float, family: str | None = None
    ) -> None:
        """Given a family of cases, it runs no other."""
        self._program, self._options, self._brief = program, options, Brief.read(options)
        self._timeout, self._family = timeout, family
        self._outcomes: dict[Op, list[Outcome]] = {}
        self._findings: dict[tuple[Op, str], Finding] = {}
        self._history: list[Case] = []
        """What the program has been asked since it last started."""
        self._earlier: dict[Case, Sequence[Case]] = {}
        """The history of each failure."""
        self._ready: dict[Case, Arguments] = {}
        self._skipped: list[Op] = []
        self._no_case: dict[Op, str] = {}
        self._ended: dict[Op, list[str]] = {}
        self._timings: list[Timing] = []
        self._is_over = self._has_answered = False
        self._status = ""

    def run(self, replay: Callable[[Brief, Case], str], offered: Collection[str]) -> Report:
        """`replay` says how to run a case again. A worker makes the later ops' cases meanwhile."""
        brief = self._brief
        is_alone = brief.is_chosen or brief.quick or self._options.timings or not _HAS_SPARE_CORE
        # In a long check `solve` goes last, so that the worker has time to find each V*.
        is_long = not is_alone and Op.LEARN in offered and Op.LEARN in brief.ops
        ops = sorted(brief.ops, key=lambda op: is_long and op is Op.SOLVE)
        later = [] if is_alone else [op for op in ops if op in offered][1:]
        try:
            with worker_pool(1 if later else 0) as pool:
                jobs = {op: pool.submit(made, op, brief) for op in later}
                for op in takewhile(lambda _: not self._is_over, ops):
                    start = monotonic()
                    self._check(op, jobs.pop(op, None))
                    self._tell(Ended(f"{op}: {self._verdict(op)} ({monotonic() - start:.1f} s)"))
        except KeyboardInterrupt:
            raise Interrupted(replace(self._report(replay), interrupted=True)) from None
        report = self._report(replay)
        if self._no_case and not (self._outcomes or report.failures or self._family):
            op, reason = next(iter(self._no_case.items()))
            raise InputError(f"there is no case for {op}: {reason}")
        return report

    def _check(self, op: Op, job: Future[Made] | None) -> None:
        self._tell(f"checking {op}")
        # A family that runs alone cannot tell by its first case, which might be the one declined.
        asks_first = self._family is not None and not self._brief.is_chosen
        if (asks_first or self._is_costly(op)) and self._lacks(op):
            self._skipped.append(op)
            return
        failures = crashes = 0
        for outcome in self._tried(op, asks_first, job):
            self._outcomes.setdefault(op, []).append(outcome)
            crashed = outcome.instead in ("a crash", "a hang")
            failures, crashes = failures + outcome.failed, crashes + crashed
            self._has_answered |= not crashed
            is_fatal = outcome.fault is not None and outcome.fault.fatal
            self._is_over = is_fatal or (crashes == _CRASHES and not self._has_answered)
            enough = _ENOUGH_OFFLINE if op in OFFLINE else _ENOUGH_LEARNING
            if self._is_over or crashes == _CRASHES or failures == enough:
                break
        if op in set(self._brief.required) - {*self._outcomes, *self._skipped} and self._lacks(op):
            self._skipped.append(op)
        self._tell(f"looking into the failures of {op}")
        for finding, seen in self._broken(op):
            if not finding.fault.is_warning and self._brief.replay is None:
                self._findings[op, finding.fault.rule] = self._looked_into(finding, seen)
        if self._options.timings:
            self._timings += timings(op, self._outcomes.get(op, ()))

    def _tried(self, op: Op, asked: bool, job: Future[Made] | None) -> Iterator[Outcome]:
        """The outcomes that count. One that only ends a climb does not."""
        # A job that has begun is waited for, unless the program may well lack this op too.
        if job and not job.cancel() and (job.done() or not self._skipped) and not job.exception():
            usual, larger, self._ready = job.result()
        else:  # The same cases are made here, one by one.
            usual, larger = plan(op, self._brief), climbs(op, self._brief)
        for number, (family, case) in enumerate(self._cases(op, usual)):
            if self._options.timings and number == 0:
                self._try(case)  # Start-up and first calls are not timed.
            outcome = self._try(case, family)
            if outcome.instead == "unsupported" and number == 0 and not asked:
                self._skipped.append(op)
                return
            if outcome.instead == "too large" and OPERATIONS[op].is_large(case):
                self._no_case[op] = f"the program declined {size_text(case)} as too large"
            else:
                yield outcome
        for rising, small in larger if self._family in (None, CLIMBS) else ():
            if any(outcome.failed for outcome in self._outcomes.get(op, ())):
                return
            yield from self._climbed(rising)
            yield from (self._try(case, CLIMBS) for case in small)

    def _climbed(self, rising: Iterable[Case]) -> Iterator[Outcome]:
        seconds: defaultdict[str, float] = defaultdict(float)
        for case in rising:
            slow = self._timeout / (2 if case.op in PLAYING else 20)  # Each query is a round trip.
            outcome, size = self._try(case, CLIMBS), size_text(case)
            # A learner that gives up at a size that it has just managed has gone wrong.
            gave_up = case.op in PLAYING and size in seconds and outcome.instead in _GIVING_UP
            outcome = replace(outcome, instead="") if gave_up else outcome
            seconds[size] += outcome.seconds
            if not outcome.instead:
                yield outcome
            if outcome.instead or seconds[size] > slow:
                self._ended.setdefault(case.op, []).append(f"{size} ({outcome.instead or 'slow'})")
            if outcome.failed or seconds[size] > slow:
                return

    def _cases(self, op: Op, usual: Plan) -> Iterator[tuple[str, Case]]:
        for family, sources in usual.items():
            for source in sources if self._family in (None, family) else ():
                try:
                    yield from ((family, case) for case in source)
                except InputError as reason:
                    self._no_case[op] = str(reason)

    def _is_costly(self, op: Op) -> bool:
        """Whether γ_min, which a learning op's request holds, is slow to work out."""
        sizes = [(x.n, x.m) for x in self._brief.instances] + [self._brief.size or (1, 1)]
        return op not in OFFLINE and any(most_cells(*size) >= _COSTLY_CELLS for size in sizes)

    def _lacks(self, op: Op) -> bool:
        return self._try(_first_vector(op)).instead == "unsupported"

    def _verdict(self, op: Op) -> str:
        if op in self._skipped:
            return "FAILED, as it is required" if op in self._brief.required else "unsupported"
        if not (tried := self._outcomes.get(op)):
            return "no case"
        failed = sum(outcome.failed for outcome in tried)
        return f"FAILED {failed} of {len(tried)}" if failed else f"passed {len(tried)}"

    def _tell(self, status: str = "") -> None:
        self._status = status or self._status
        if self._options.progress is not None:
            self._options.progress(self._status)

    def _try(self, case: Case, family: str = "") -> Outcome:
        """A case of no family is one that only looks into a failure, and is not counted."""
        if family:
            self._status = f"checking {case.op}, case {len(self._outcomes.get(case.op, ())) + 1}"
        settings = self._brief.tolerance, self._brief.faithful, self._tell, self._brief.guarantees
        outcome = try_case(self._program, case, *settings, self._ready.get(case))
        if family and outcome.failed:
            self._earlier.setdefault(case, tuple(self._history))
        self._history += [*case.after, replace(case, after=(), times=1)]
        if outcome.instead in ("a crash", "a hang"):
            self._restart()
        return replace(outcome, family=family)

    def _restart(self) -> None:
        self._program.close()
        self._history = []

    def _broken(self, op: Op) -> Iterator[tuple[Finding, list[Outcome]]]:
        """For each rule that is broken: its smallest case, or for a warning its costliest."""
        broken: dict[str, list[tuple[Outcome, Fault]]] = {}
        for outcome in self._outcomes.get(op, ()):
            if outcome.fault:
                broken.setdefault(outcome.rule, []).append((outcome, outcome.fault))
        for seen in broken.values():
            if seen[0][1].is_warning:
                outcome, fault = max(seen, key=lambda item: item[1].loss or 0)
            else:
                outcome, fault = min(seen, key=lambda item: complexity(item[0].case))
            where = tuple(dict.fromkeys(x.family for x, _ in seen))
            yield Finding(outcome.case, fault, len(seen), (), "", "", where), [x for x, _ in seen]

    def _looked_into(self, finding: Finding, seen: Sequence[Outcome]) -> Finding:
        """Tried again in a fresh process, made smaller, and given any hint that holds."""
        case, fault = finding.case, finding.fault
        if self._is_over and not self._earlier[case]:
            return finding
        is_slow = case.repeats > 1 or seen[0].instead in ("a crash", "a hang")
        attempts = _CRASHES if is_slow else 100 if case.op in OFFLINE else 12
        retries = Retries(lambda x: self._try(x).rule == fault.rule, self._restart, attempts)
        if not retries.always(case):
            case, note = retries.explained(case, self._earlier[case])
            return replace(finding, case=case, note=note)
        if self._is_over:
            return finding
        if not self._brief.instances:  # The user's own is left as it is.
            smaller, its_fault = shrink(case, fault, lambda x: self._try(x).fault, attempts)
            if smaller != case and retries.always(smaller):
                finding = replace(finding, case=smaller, fault=its_fault)
        others = {op: not any(x.failed for x in tried) for op, tried in self._outcomes.items()}
        hints = Hints(seen, RandomCases(case.op, self._brief, branch=3), self._try, others)
        return replace(finding, hints=hints.confirmed())

    def _report(self, replay: Callable[[Brief, Case], str]) -> Report:
        brief, found = self._brief, list[Finding]()
        for op in brief.ops:
            found += (self._findings.get((op, x.fault.rule), x) for x, _ in self._broken(op))
            if op in self._skipped and op in brief.required:
                found += [Finding(_first_vector(op), _MISSING, 1, (), "", "", families(op, brief))]
        findings = [replace(x, replay=replay(brief, x.case)) for x in found]
        counts = Counter((op, x.family) for op, tried in self._outcomes.items() for x in tried)
        cases = {op: [x.case for x in self._outcomes[op]] for op in Op if op in self._outcomes}
        done = (*cases, *self._skipped, *self._no_case)
        return Report(
            failures=tuple(finding for finding in findings if not finding.fault.is_warning),
            warnings=tuple(finding for finding in findings if finding.fault.is_warning),
            checked={op: len(tried) for op, tried in cases.items()},
            skipped=tuple(op for op in self._skipped if op not in brief.required),
            not_reached=tuple(op for op in brief.ops if op not in done),
            seed=brief.seed,
            tolerance=brief.tolerance,
            preset=brief.preset,
            sizes={op: tuple(sorted({x.size[:2] for x in tried})) for op, tried in cases.items()},
            no_case=self._no_case,
            faithful=brief.faithful,
            timings=tuple(self._timings),
            departs=any(_departs(case) for tried in cases.values() for case in tried),
            details=self._options.details,
            climbs_ended={op: tuple(places) for op, places in self._ended.items()},
            families={op: {x: counts[op, x] for x in families(op, brief)} for op in brief.ops},
            quick=brief.quick,
            guarantees=brief.guarantees,
        )


def _first_vector(op: Op) -> Case:
    return replace(next(iter(OPERATIONS[op].vectors())).case, repeats=1)


def size_text(case: Case) -> str:
    n, m, signals = case.size
    return f"{n}x{m}" + f" with {signals} signals in the scheme" * (signals > USUAL_SCHEME)


def _departs(case: Case) -> bool:
    return case.op not in UNPRESET and (case.preset == "small" or bool(case.parameters.given()))
