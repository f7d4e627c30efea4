"""A case as the kit plans it: with its arguments, and with what it was built to find out."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Case


@dataclass(frozen=True)
class Threshold:
    """A place where programs tend to treat what is small as if it were zero."""

    quantity: str
    mistake: str


@dataclass(frozen=True)
class Probe:
    case: Case
    threshold: Threshold | None = None
    scale: Fraction = Fraction(1)
    """About how large the threshold's quantity is in this case."""

    @cached_property
    def arguments(self) -> Arguments:
        return Arguments(self.case)
