"""What the audit has to go on, and how it words a disagreement."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from persuasion.algorithms import Counts, Parameters
from persuasion.algorithms.running.supervisor import Call
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import Vector
from persuasion.simulation import Exchange, Run, Stage, Truth


@dataclass(frozen=True)
class Evidence:
    """A run and its queries, beside the audit's own inputs. Only the inputs are trusted."""

    truth: Truth
    horizon: int
    seed: int
    parameters: Parameters
    """As the audit works them out, unless `assign_parameters` was replaced."""
    run: Run
    log: tuple[tuple[Stage, Exchange], ...]
    replaced: tuple[str, ...] = ()
    """The subroutines that were not the paper's."""
    calls: tuple[Call, ...] = ()

    def exchanges(self, stage: Stage | None = None) -> list[Exchange]:
        """Those of one stage, or of the whole run."""
        return [exchange for during, exchange in self.log if stage in (None, during)]

    @property
    def explored(self) -> int:
        """The rounds that the queries took."""
        return sum(exchange.answer.rounds for exchange in self.exchanges())

    @property
    def action_is_constant(self) -> bool:
        """Whether the receiver prefers the same action in every state (erratum 5)."""
        d = self.truth.instance.d
        return d.min() > 0 or d.max() < 0


def fewest_samples(counts: Counts) -> int:
    """How often s1 was sent in the state in which it was sent least."""
    return min(a0 + a1 for a0, a1 in counts)


def shares_of_a0(counts: Counts) -> Vector:
    """Line 15 of Algorithm 2."""
    return Vector.ratios((a0, a0 + a1) for a0, a1 in counts)


def mismatch(name: str, found: object, expected: object) -> Iterator[str]:
    """Nothing if the two are equal; otherwise a sentence that says how they differ."""
    if found == expected:
        return
    shown, wanted = _shown(found), _shown(expected)
    if shown == wanted:
        yield f"{name} is near {wanted}, but not exactly right"
    else:
        yield f"{name} is {shown}, not {wanted}"


def _shown(value: object) -> str:
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return approximate(value)
    if isinstance(value, Vector | tuple | list):
        return "(" + ", ".join(map(_shown, value)) + ")"
    return "missing" if value is None else str(value)
