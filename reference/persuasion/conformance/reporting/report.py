"""The kit's verdict."""

import json
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from persuasion.conformance.cases.case import UNPRESET, Case, Op
from persuasion.conformance.judging.faults import Fault, shown
from persuasion.files.encoding import Json, exact
from persuasion.numerics.text import approximate
from persuasion.results import Result, printable


@dataclass(frozen=True)
class Finding:
    """A failure or a warning, on the smallest case that showed it."""

    case: Case
    fault: Fault
    count: int
    """How many cases broke this rule."""
    hints: tuple[str, ...]
    """What the vectors that broke it were built to catch."""
    replay: str

    def to_json(self) -> dict[str, Json]:
        case = self.case.to_json()
        return {
            "op": self.case.op,
            "rule": self.fault.rule,
            "expected": self.fault.expected,
            "observed": self.fault.observed,
            "loss": exact(self.fault.loss),
            "count": exact(self.count),
            "hints": self.hints,
            "instance": case["instance"],
            "case": case,
            "stderr": self.fault.stderr,
            "replay": self.replay,
        }

    def __str__(self) -> str:
        fault, case = self.fault, self.case.to_json()
        facts = {
            "expected": fault.expected,
            "observed": fault.observed,
            "loss": "" if fault.loss is None else shown(fault.loss),
            "look for": "; ".join(self.hints),
            **{key: json.dumps(value) for key, value in case.items() if key != "op"},
            "replay": self.replay,
        }
        lines = [f"{key + ':':10} {printable(text)}" for key, text in facts.items() if text]
        if fault.stderr.strip():
            lines += [
                "its last error output:",
                *(f"  | {printable(x)}" for x in fault.stderr.splitlines()),
            ]
        kind, cases = "WARNING" if fault.is_warning else "FAILURE", "case" + "s" * (self.count != 1)
        heading = f"{kind} in {self.case.op} ({self.count} {cases}): {fault.rule}"
        return heading + "\n" + textwrap.indent("\n".join(lines), "  ")


@dataclass(frozen=True, repr=False)
class Report(Result):
    """It is true if the program passed."""

    failures: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    checked: Mapping[Op, int]
    """The number of cases, for each op that the program supports."""
    skipped: tuple[Op, ...]
    """The ops that the program does not support."""
    not_reached: tuple[Op, ...]
    """The ops left when the program stopped making sense."""
    seed: int
    tolerance: Fraction
    preset: str

    @property
    def passed(self) -> bool:
        return bool(self.checked) and not self.failures

    def __bool__(self) -> bool:
        return self.passed

    def to_json(self) -> dict[str, Json]:
        return {
            "passed": self.passed,
            "failures": [finding.to_json() for finding in self.failures],
            "warnings": [finding.to_json() for finding in self.warnings],
            "checked": {op.value: exact(count) for op, count in self.checked.items()},
            "skipped": self.skipped,
            "not_reached": self.not_reached,
            "seed": exact(self.seed),
            "tolerance": exact(self.tolerance),
            "preset": self.preset,
        }

    def __str__(self) -> str:
        lists = {
            "Checked": [f"{op} ({count})" for op, count in self.checked.items()],
            "Skipped, as unsupported": self.skipped,
            "Not reached": self.not_reached,
        }
        lines = [f"{label}: {', '.join(ops)}" for label, ops in lists.items() if ops]
        if self.preset == "small" and any(op not in UNPRESET for op in self.checked):
            lines.append(
                "The learning ops used the small preset, a departure from the paper's constants."
            )
        verdict = (
            "PASSED" if self.passed else "FAILED" if self.failures else "FAILED: no op is supported"
        )
        counts = f"failures: {len(self.failures)}, warnings: {len(self.warnings)}"
        lines.append(
            f"{verdict} ({counts}, seed {self.seed}, tolerance {approximate(self.tolerance)})"
        )
        return "\n\n".join([*map(str, self.failures + self.warnings), "\n".join(lines)])
