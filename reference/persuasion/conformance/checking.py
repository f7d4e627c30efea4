"""Running every case of every op against a program."""

import json
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from persuasion.conformance.cases.case import OFFLINE, PRESETS, Case, Op, parse_op
from persuasion.conformance.cases.catalogue import catalogue
from persuasion.conformance.cases.random_cases import random_cases
from persuasion.conformance.cases.shrinking import shrink, size
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.judging.trial import try_case
from persuasion.conformance.reporting.report import Finding, Report
from persuasion.conformance.talking.callables import Callables
from persuasion.conformance.talking.messages import Program
from persuasion.conformance.talking.process import Process
from persuasion.files.decoding import decode
from persuasion.lp.deadline import Progress
from persuasion.model import fields
from persuasion.numerics.rationals import Number, integer
from persuasion.numerics.text import decimal_text
from persuasion.programs.repairing import TOLERANCE

TIMEOUT = 10.0
_CRASHES = 3  # For each op. Each one costs a restart.
_HALF_SUPPORTED = Fault("an op is supported for every case or for none", "an answer", "unsupported")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to check. The fields are the flags of `persuade check`."""

    seed: int = 0
    tolerance: Number = TOLERANCE
    preset: str = "small"
    ops: Iterable[str] = tuple(Op)
    effort: int = 1
    replay: str | None = None
    progress: Progress | None = None


DEFAULTS = Options()


def check_command(
    command: str | Sequence[str], options: Options = DEFAULTS, *, timeout: float = TIMEOUT
) -> Report:
    """Check a program that speaks the JSON-lines protocol. `timeout` is for each reply."""
    process = Process(command, timeout)

    def replay(case: str, tolerance: str) -> str:
        words = [
            "persuade",
            "check",
            "--command",
            shlex.join(process.argv),
            "--tolerance",
            tolerance,
        ]
        words += [] if timeout == TIMEOUT else ["--timeout", f"{timeout:g}"]
        return shlex.join([*words, "--replay", case])

    try:
        return check_program(process, options, replay)
    finally:
        process.close()


def check_functions(options: Options = DEFAULTS, /, **functions: object) -> Report:
    """Check Python functions, named after their ops. At tolerance 0 they get `Fraction` arrays."""

    def replay(case: str, tolerance: str) -> str:
        return f"assert_conforms(Options(tolerance={tolerance!r}, replay={case!r}), ...)"

    exact = fields.tolerance(options.tolerance) == 0
    return check_program(Callables(functions, as_fractions=exact), options, replay)


def assert_conforms(options: Options = DEFAULTS, /, **functions: object) -> None:
    """`check_functions` for a test suite: a failure raises `AssertionError` with the report."""
    __tracebackhide__ = True
    if not (report := check_functions(options, **functions)):
        raise AssertionError(str(report))


def check_program(program: Program, options: Options, replay: Callable[[str, str], str]) -> Report:
    fields.refuse_unknown([options.preset], PRESETS, "preset")
    seed, tolerance = integer(options.seed, "seed", least=0), fields.tolerance(options.tolerance)
    plan = _plan(options, seed, tolerance)
    examiner = _Examiner(program, tolerance, options.progress)
    findings: list[Finding] = []
    for op, cases in plan.items():
        for case, fault, count, hints in examiner.run(op, cases):
            text = json.dumps(case.to_json(), separators=(",", ":"))
            findings.append(
                Finding(case, fault, count, hints, replay(text, decimal_text(tolerance)))
            )
        if examiner.over:
            break
    return Report(
        failures=tuple(finding for finding in findings if not finding.fault.is_warning),
        warnings=tuple(finding for finding in findings if finding.fault.is_warning),
        checked=examiner.checked,
        skipped=tuple(examiner.skipped),
        not_reached=tuple(op for op in plan if op not in (*examiner.checked, *examiner.skipped)),
        seed=seed,
        tolerance=tolerance,
        preset=options.preset,
    )


def _plan(
    options: Options, seed: int, tolerance: Fraction
) -> Mapping[Op, Iterable[tuple[Case, str]]]:
    """For each op, its cases, each with the mistake that it was built to catch, if any."""
    if options.replay is not None:
        case = Case.from_json(decode(options.replay))
        return {case.op: [(case, "")]}
    effort = integer(options.effort, "effort", 1, 1000)

    def cases(op: Op) -> Iterator[tuple[Case, str]]:
        for entry in catalogue():
            if entry.case.op is op and not (entry.exact_only and tolerance):
                yield replace(entry.case, preset=options.preset), entry.catches
        for case in random_cases(op, seed, tolerance, options.preset, effort):
            yield case, ""

    return {op: cases(op) for op in map(parse_op, options.ops)}


class _Examiner:
    def __init__(self, program: Program, tolerance: Fraction, progress: Progress | None) -> None:
        self.checked: dict[Op, int] = {}
        self.skipped: list[Op] = []
        self.over = False
        self._program, self._tolerance, self._progress = program, tolerance, progress
        self._has_answered = False

    def run(
        self, op: Op, cases: Iterable[tuple[Case, str]]
    ) -> Iterator[tuple[Case, Fault, int, tuple[str, ...]]]:
        """For each rule that is broken: the smallest case, its fault, the count and the hints."""
        broken: dict[str, list[tuple[Case, Fault, str]]] = {}
        crashes = 0
        for case, catches in cases:
            if self._progress is not None:
                self._progress(f"checking {op}")
            outcome = try_case(self._program, case, self._tolerance)
            self._has_answered |= outcome.answered
            if not outcome.supported and op not in self.checked:
                self.skipped.append(op)
                break
            self.checked[op] = self.checked.get(op, 0) + 1
            if fault := outcome.fault if outcome.supported else _HALF_SUPPORTED:
                broken.setdefault(fault.rule, []).append((case, fault, catches))
                crashes += not outcome.answered
                self.over = fault.fatal or (crashes == _CRASHES and not self._has_answered)
            if self.over or crashes == _CRASHES:
                break
        for seen in broken.values():
            case, fault, _ = min(seen, key=lambda item: size(item[0]))
            if fault.is_warning:
                case, fault, _ = max(seen, key=lambda item: item[1].loss or 0)
            elif self.checked[op] > 1:  # A replayed case is left as it is.
                attempts = 0 if self.over else _CRASHES if crashes else 100 if op in OFFLINE else 12
                case, fault = shrink(case, fault, self._attempt, attempts)
            hints = (
                catches for _, _, catches in seen if catches and not (fault.is_warning or self.over)
            )
            yield case, fault, len(seen), tuple(dict.fromkeys(hints))

    def _attempt(self, case: Case) -> Fault | None:
        return try_case(self._program, case, self._tolerance).fault
