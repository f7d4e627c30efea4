"""What a judge finds wrong with one reply."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from persuasion.lemmas.verdict import Verdict
from persuasion.numerics.rationals import rational
from persuasion.numerics.text import approximate, ratio_text

ROUNDED = Fraction(1, 10**20)
"""The least relative tolerance for a quantity that is irrational."""


@dataclass(frozen=True)
class Fault:
    """The rule that one reply breaks, with what the rule expects and what was observed."""

    rule: str
    expected: str
    observed: str
    is_warning: bool = False
    loss: Fraction | None = None
    """For a near-tie: exactly how much value it costs."""
    stderr: str = ""
    """The end of the program's error output, if it gave no reply."""
    fatal: bool = False
    """Whether it was pointless to ask the program anything more."""
    hint: str = ""
    """A mistake that would explain this reply. A report gives it if it explains every such one."""


def shown(x: Fraction | int) -> str:
    """Exact if that is short enough to read, with enough decimals to see a near miss."""
    text, decimal = ratio_text(x), approximate(x, 17)
    if len(text) < 12:
        return text
    return decimal if len(text) > 80 or rational(decimal) == x else f"{decimal} ({text})"


def shown_all(values: Iterable[Fraction], digits: int = 10) -> str:
    return "(" + ", ".join(approximate(x, digits) for x in values) + ")"


def violations(verdict: Verdict, tolerance: Fraction) -> Iterator[Fault]:
    """The checks of a lemma that fail by more than a relative tolerance."""
    for check in verdict.checks:
        excused = tolerance and abs(check.observed - check.bound) <= tolerance * check.bound
        if not check.holds and not excused:
            bound = f"{check.relation} {approximate(check.bound)}"
            yield Fault(f"{verdict.claim}: {check.quantity}", bound, approximate(check.observed))
