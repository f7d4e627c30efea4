"""`--timings`: the program's time beside the reference's, on the same requests."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import median

from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Op
from persuasion.conformance.exchange import timed_reply
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.reporting.hints import Trial
from persuasion.conformance.talking.serving import Reference
from persuasion.numerics.text import approximate
from persuasion.results import columns


@dataclass(frozen=True)
class Timing:
    """The median seconds for the cases of one op and size. The kit's own work is left out."""

    op: Op
    states: int
    signals: int
    cases: int
    program: Fraction
    reference: Fraction


def timings(op: Op, trials: Iterable[Trial]) -> Iterator[Timing]:
    """This answers each case again, with the reference."""
    by_size: dict[tuple[int, int], list[Trial]] = defaultdict(list)
    for trial in trials:
        if trial.outcome.reply:
            by_size[trial.probe.case.instance.n, trial.probe.case.instance.m].append(trial)
    for (n, m), group in sorted(by_size.items()):
        theirs = median(trial.outcome.seconds for trial in group)
        ours = median(_reference_seconds(trial.probe.arguments) for trial in group)
        yield Timing(op, n, m, len(group), Fraction(f"{theirs:.3g}"), Fraction(f"{ours:.3g}"))


def _reference_seconds(arguments: Arguments) -> float:
    operation = OPERATIONS[arguments.case.op]
    world = operation.world(arguments, Fraction(0))
    return timed_reply(Reference(), operation.request(arguments), world)[1]


def timing_table(rows: Sequence[Timing]) -> str:
    header = ["op", "size", "cases", "program (s)", "reference (s)"]
    cells = (
        [t.op, f"{t.states}x{t.signals}", str(t.cases), *map(approximate, (t.program, t.reference))]
        for t in rows
    )
    return columns([header, *cells])
