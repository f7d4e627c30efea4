"""The kit's verdict."""

import json
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from persuasion._io.formats.kit import CheckOutput, FindingOutput, ReplayCase
from persuasion._io.formats.spellings import Json
from persuasion._io.results import Result, printable
from persuasion._io.results.tables import plural
from persuasion.conformance.cases.case import Case, Op, Preset
from persuasion.conformance.judging.faults import Fault, shown
from persuasion.conformance.judging.quotas import TOO_FEW
from persuasion.conformance.ops.learn import UNSEPARATED
from persuasion.conformance.reporting.timings import Timing, timing_table
from persuasion.numerics.text import approximate


@dataclass(frozen=True)
class Finding:
    """A failure or a warning, on the smallest case that showed it."""

    case: Case
    fault: Fault
    count: int
    """How many cases broke this rule."""
    hints: tuple[str, ...]
    """What to look for. Each hint has been borne out by fresh cases."""
    replay: str
    """The command, or the Python, that runs this one case again."""
    note: str = ""
    """Why the case alone is not enough: it depends on earlier requests, or is intermittent."""
    families: tuple[str, ...] = ()
    """The families of cases in which this rule was broken."""

    def to_json(self) -> dict[str, Json]:
        """The finding as it stands in a report's JSON."""
        return _output(self).to_json()

    def __str__(self) -> str:
        fault, case = self.fault, self.case.to_json()
        facts = {
            "expected": fault.expected,
            "observed": fault.observed,
            "loss": "" if fault.loss is None else shown(fault.loss),
            "note": self.note,
            "look for": "; ".join(self.hints),
            **{key: json.dumps(value) for key, value in case.items() if key != "op"},
            "replay": self.replay,
        }
        lines = [f"{key + ':':10} {printable(text)}" for key, text in facts.items() if text]
        if fault.stderr.strip():
            lines.append("its last error output:")
            lines += (f"  | {printable(x)}" for x in fault.stderr.splitlines())
        kind = "WARNING" if fault.is_warning else "FAILURE"
        heading = f"{kind} in {self.case.op} ({plural(self.count, 'case')}): {fault.rule}"
        return heading + "\n" + textwrap.indent("\n".join(lines), "  ")


def _output(finding: Finding) -> FindingOutput:
    case, fault = ReplayCase.read(finding.case.to_json(), "the case"), finding.fault
    return FindingOutput(
        op=case.op,
        rule=fault.rule,
        expected=fault.expected,
        observed=fault.observed,
        loss=fault.loss,
        count=finding.count,
        hints=finding.hints,
        instance=case.instance,
        case=case,
        stderr=fault.stderr,
        replay=finding.replay,
        note=finding.note,
    )


@dataclass(frozen=True, repr=False)
class Report(Result):
    """The verdict on a program. It is true if the program passed."""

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
    preset: Preset
    sizes: Mapping[Op, tuple[tuple[int, int], ...]] = field(default_factory=dict)
    """The states and private signals of each op's cases. A pass says nothing of other sizes."""
    no_case: Mapping[Op, str] = field(default_factory=dict)
    """Why an op could not be tried on a size or an instance that was asked for."""
    faithful: bool = False
    timings: tuple[Timing, ...] = ()
    departs: bool = False
    """Whether some case used other constants than the paper's."""
    details: bool = False
    """Whether the text shows each warning in full."""
    climbs_ended: Mapping[Op, tuple[str, ...]] | None = None
    """The sizes at which the program was slow or gave no answer, so that no larger one was sent."""
    interrupted: bool = False
    """Whether Ctrl-C ended the check. The last op's failures were then not tried again."""
    families: Mapping[Op, Mapping[str, int]] | None = None
    """The number of cases that were run in each family, for each op that was asked for."""
    quick: bool = False
    guarantees: bool = False

    @property
    def passed(self) -> bool:
        """Whether the check ran to its end, some op was checked, and none failed."""
        return bool(self.checked) and not self.failures and not self.interrupted

    def __bool__(self) -> bool:
        return self.passed

    def why_not_run(self, op: Op, family: str) -> str:
        """Why the op got no case of the family. It is empty if the op got some."""
        if (self.families or {}).get(op, {}).get(family):
            return ""
        if op in self.skipped:
            return f"the program does not support {op}"
        return self.no_case.get(op, "the check ended before these cases")

    def to_json(self) -> dict[str, Json]:
        """What `persuade check --json` prints."""
        return CheckOutput.write(
            self, failures=map(_output, self.failures), warnings=map(_output, self.warnings)
        )

    def __str__(self) -> str:
        findings = self.failures + (self.warnings if self.details else ())
        table = [timing_table(self.timings)] if self.timings else []
        return "\n\n".join([*map(str, findings), *table, "\n".join(self._summary())])

    def _summary(self) -> Iterator[str]:
        lists = {
            "Checked": [f"{op} ({count})" for op, count in self.checked.items()],
            "Skipped, as unsupported": self.skipped,
            "Not reached": self.not_reached,
        }
        yield from (f"{label}: {', '.join(ops)}" for label, ops in lists.items() if ops)
        for reason, ops in _grouped(self.no_case).items():
            yield f"No case for {ops}: {printable(reason)}"
        if self.sizes:
            yield "Largest sizes tried (states x private signals):"
        largest = {op: _largest(sizes) for op, sizes in self.sizes.items()}
        yield from (f"  {ops}: {sizes}" for sizes, ops in _grouped(largest).items())
        for op, places in (self.climbs_ended or {}).items():
            yield f"The climb of {op} ended at {', '.join(places)}."
        if self.departs:
            which = "The learning ops" if self.preset == "small" else "Some cases"
            yield f"{which} used the small preset, a departure from the paper's constants."
        if not self.details:
            yield from self._notes()
        quotas = [x.fault.rule.endswith((TOO_FEW, " queries")) for x in self.failures]
        if quotas and all(quotas) and not self.guarantees:
            yield "Only quotas were broken. If you changed them on purpose, use --guarantees."
        verdict = "FAILED" if self.failures else "PASSED" if self else "FAILED: no op is supported"
        verdict = "INTERRUPTED" if self.interrupted else verdict
        modes = (mode for mode in ("faithful", "quick", "guarantees") if getattr(self, mode))
        settings = f"seed {self.seed}, tolerance {approximate(self.tolerance)}"
        yield f"{verdict} (failures: {len(self.failures)}, {', '.join([settings, *modes])})"

    def _notes(self) -> Iterator[str]:
        """A line for each kind of warning."""
        unjudged = sum(w.count for w in self.warnings if w.fault.rule == UNSEPARATED)
        if near_ties := sum(w.count for w in self.warnings) - unjudged:
            where = f"in {plural(near_ties, 'case')} rounding decides a near-tie"
            yield f"Note: {where}, as is normal in floats; --details shows more."
        if unjudged:
            yield f"Note: in {plural(unjudged, 'case')} {UNSEPARATED}."


def _grouped(texts: Mapping[Op, str]) -> dict[str, str]:
    """Each text, with the ops that have it."""
    return {text: ", ".join(op for op in texts if texts[op] == text) for text in texts.values()}


def _largest(sizes: Sequence[tuple[int, int]]) -> str:
    """Those that no other size is as large as, in both states and signals."""
    kept = (
        (n, m) for n, m in sizes if sum(rows >= n and columns >= m for rows, columns in sizes) == 1
    )
    return ", ".join(f"{n}x{m}" for n, m in kept)
