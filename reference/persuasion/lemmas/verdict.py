"""What a lemma check returns."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from persuasion._io.formats.outputs import InequalityOutput, VerdictOutput
from persuasion._io.formats.spellings import Json
from persuasion._io.results import Result, columns
from persuasion.numerics.reals import root_above
from persuasion.numerics.text import approximate


@dataclass(frozen=True)
class Check:
    """One inequality. `holds` is decided exactly, even where the two numbers are rounded."""

    quantity: str
    """What is measured."""
    observed: Fraction
    """Its value."""
    relation: Literal["<=", ">=", ">", "=="]
    """How the value must stand to the bound."""
    bound: Fraction
    """What the claim allows."""
    holds: bool
    """Whether it does so stand."""
    vacuous: bool = False
    """Whether the bound is so large that nothing could break it, such as a regret of T."""
    note: str = ""
    """A sentence on the first fault, or on a near tie that may be why the check fails."""

    @property
    def tightness(self) -> Fraction | None:
        """The share of the bound that is used: 1 is tight, and more is a violation."""
        if self.relation == "==":
            return None
        used, allowed = self.observed, self.bound
        used, allowed = (used, allowed) if self.relation == "<=" else (allowed, used)
        return used / allowed if allowed > 0 and self.bound else None

    def row(self) -> list[str]:
        """The quantity, the observed value, the bound, the tightness and the verdict, as text."""
        share = "" if self.tightness is None else approximate(self.tightness, 2)
        bound = f"{self.relation} {approximate(self.bound, 4)}"
        verdict = "VIOLATED" if not self.holds else "vacuous" if self.vacuous else "ok"
        return [self.quantity, approximate(self.observed, 4), bound, share, verdict]

    def to_json(self) -> dict[str, Json]:
        """What `--json` prints."""
        return InequalityOutput.write(self)


@dataclass(frozen=True, repr=False)
class Verdict(Result):
    """The checks of one claim. It is true if all hold, so `assert lemma_3(...)` works.

    `bound` and `observed` are those of the first check that fails, or else of the first check.
    `print` shows every check. The `repr` of a false verdict names only those that fail.
    """

    claim: str
    """The name of the claim, such as `Lemma 3`."""
    checks: tuple[Check, ...]
    """One for each inequality of the claim."""

    @property
    def holds(self) -> bool:
        """Whether every check holds."""
        return all(check.holds for check in self.checks)

    def __bool__(self) -> bool:
        return self.holds

    @property
    def headline(self) -> Check:
        """The first check that fails, or else the first check."""
        return min(self.checks, key=lambda check: check.holds)

    @property
    def bound(self) -> Fraction:
        """The bound of the headline check."""
        return self.headline.bound

    @property
    def observed(self) -> Fraction:
        """The observed value of the headline check."""
        return self.headline.observed

    def to_json(self) -> dict[str, Json]:
        """What `--json` prints."""
        return VerdictOutput.write(self)

    def __str__(self) -> str:
        return verdict_table([self])

    def _faults(self) -> str:
        faults = [
            f"{c.quantity} is {c.row()[1]}, not {c.row()[2]}" + (c.note and f" ({c.note})")
            for c in self.checks
            if not c.holds
        ]
        return f"{self.claim} is VIOLATED: {'; '.join(faults)}" if faults else ""


def verdict_table(verdicts: Iterable[Verdict]) -> str:
    """One line for each check, and then the notes."""
    rows = [["claim", "quantity", "observed", "bound", "tightness", "verdict"]]
    notes = []
    for verdict in verdicts:
        rows += [["" if i else verdict.claim, *c.row()] for i, c in enumerate(verdict.checks)]
        notes += [f"{verdict.claim}, {c.quantity}: {c.note}." for c in verdict.checks if c.note]
    return "\n\n".join([columns(rows), "\n".join(notes)]).rstrip()


def at_most(quantity: str, observed: Fraction | int, bound: Fraction | int) -> Check:
    """That observed ≤ bound."""
    return Check(quantity, Fraction(observed), "<=", Fraction(bound), observed <= bound)


def at_least(quantity: str, observed: Fraction | int, bound: Fraction | int) -> Check:
    """That observed ≥ bound."""
    return Check(quantity, Fraction(observed), ">=", Fraction(bound), observed >= bound)


def equal_to(quantity: str, observed: Fraction | int, expected: Fraction | int) -> Check:
    """That observed = expected."""
    return Check(quantity, Fraction(observed), "==", Fraction(expected), observed == expected)


def none_of(quantity: str, faults: Iterable[bool]) -> Check:
    """That none of the faults is true."""
    return at_most(quantity, sum(faults), 0)


def no_faults(quantity: str, faults: Iterable[str]) -> Check:
    """That there is nothing to complain of. The first complaint becomes the note."""
    found = list(faults)
    return replace(at_most(quantity, len(found), 0), note=found[0] if found else "")


def length_at_most(quantity: str, square: Fraction, bound: Fraction) -> Check:
    """That √square ≤ bound, decided on the squares."""
    return Check(quantity, root_above(square), "<=", bound, square <= bound**2)


def length_at_least(quantity: str, square: Fraction, bound: Fraction) -> Check:
    """That √square ≥ bound, decided on the squares."""
    return Check(quantity, root_above(square), ">=", bound, square >= bound**2)


def spending(
    queries: int | None, most_queries: int, rounds: int | None, most_rounds: int
) -> list[Check]:
    """The checks on queries and rounds, for whichever of the two the caller counted."""
    counted = (("queries", queries, most_queries), ("rounds", rounds, most_rounds))
    return [at_most(name, x, most) for name, x, most in counted if x is not None]


def worst(verdicts: Iterable[Verdict]) -> list[Verdict]:
    """Many verdicts as one for each claim, with each quantity at its worst."""
    claims: dict[str, dict[str, Check]] = {}
    for verdict in verdicts:
        kept = claims.setdefault(verdict.claim, {})
        for check in verdict.checks:
            rivals = (kept.get(check.quantity, check), check)
            kept[check.quantity] = max(rivals, key=lambda c: (not c.holds, c.tightness or 0))
    return [Verdict(claim, tuple(checks.values())) for claim, checks in claims.items()]
