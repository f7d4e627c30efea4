"""`--timings`: the program's time beside the reference's, on the same requests."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from statistics import median
from warnings import catch_warnings

from persuasion._io.results import columns
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Op
from persuasion.conformance.exchange import Outcome, timed_reply
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.talking.serving import Reference
from persuasion.numerics.text import approximate


@dataclass(frozen=True)
class Timing:
    """The median seconds for the cases of one op and size. The kit's own work is left out."""

    op: Op
    states: int
    signals: int
    cases: int
    program: Fraction
    reference: Fraction


def timings(op: Op, outcomes: Iterable[Outcome]) -> Iterator[Timing]:
    """This answers each case again, with the reference."""
    answered = sorted((x for x in outcomes if x.reply), key=lambda x: x.case.size)
    for (n, m), group in groupby(answered, lambda x: x.case.size[:2]):
        alike = list(group)
        worlds = (OPERATIONS[op].world(Arguments(x.case), Fraction(0)) for x in alike)
        theirs = median(x.seconds for x in alike)
        with catch_warnings(action="ignore"):  # They would be about our cases, not the user's.
            ours = median(timed_reply(Reference(), world)[1] for world in worlds)
        yield Timing(op, n, m, len(alike), Fraction(f"{theirs:.3g}"), Fraction(f"{ours:.3g}"))


def timing_table(rows: Sequence[Timing]) -> str:
    header = ["op", "size", "cases", "program (s)", "reference (s)"]
    cells = (
        [t.op, f"{t.states}x{t.signals}", str(t.cases), *map(approximate, (t.program, t.reference))]
        for t in rows
    )
    return columns([header, *cells])
