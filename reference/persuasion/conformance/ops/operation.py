"""What the kit needs to know of an op."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from typing import TypeAlias

from msgspec import structs

from persuasion._io.formats.inputs import InstanceFile
from persuasion._io.formats.protocol import EXCHANGES
from persuasion._io.formats.spellings import Json
from persuasion.algorithms import Overrides
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import OFFLINE, Case, Op, Size, taking
from persuasion.conformance.cases.games import Dice
from persuasion.conformance.cases.ladders import DIGITS, RECEIVER, Ladder
from persuasion.conformance.judging.faithful import Walk
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.judging.mistakes import Mistake
from persuasion.conformance.judging.tie_allowance import value_tolerance
from persuasion.conformance.judging.uniformity import basis_faults
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.model import Instance, no_information
from persuasion.numerics import Vector

EVERY_SMALL = "2x2 2x3 3x1 3x2 3x3 4x1 4x2 4x3 3x4 4x4 2x5 3x5 5x2 5x3 4x5 5x4 5x5"
LARGER = "2x6 3x6 4x6 6x1 6x2 6x3 6x4 2x7 3x7 7x2 7x3 2x8 3x8 8x1 8x2 8x3 9x2 10x2"

USUAL_SCHEME = 12
"""The most signals in a scheme that is sent to be valued, short of a climb."""
_GIVEN_PAIRS = (*taking("u"), *taking("pairs"))

Reply: TypeAlias = Mapping[str, object]


@dataclass(frozen=True)
class Entry:
    """A test vector. It is built to catch one mistake, and as few others as it can."""

    name: str
    catches: str
    case: Case
    exact_only: bool = False
    """Float64 cannot be expected to pass it, so it is used only at tolerance 0."""


class Operation(ABC):
    """The defaults are those of a learning op, which is never shown φ^R."""

    degenerate: int
    """How many random cases of up to 5 × 5 it gets, in which ties and zeros abound."""
    sizes: str
    """It gets a dense random instance of each. A plain program's cost limits them."""
    chosen: int
    """How many cases it gets on a size or an instance that the user chose."""
    climbs: Sequence[str] = ()
    """Directions of larger sizes. Signals rise slowly, as each may double a program's memory."""
    per_rung = 1
    """How many cases it gets of each of those sizes."""
    ladders: Sequence[Ladder] = (DIGITS, RECEIVER)
    """A mistake that fails one often fails later ones, and a hint names the first."""
    bases = 1
    """How many generic cases each ladder transforms."""
    calls: tuple[Op, ...] = ()
    """The ops that it has as subroutines."""
    mistakes: Sequence[Mistake] = ()

    def __init__(self, op: Op) -> None:
        self.op = op

    def request(self, a: Arguments) -> dict[str, Json]:
        return EXCHANGES[self.op][0].write(a.parameters, known=a.known, **self.members(a))

    def members(self, a: Arguments) -> dict[str, object]:
        """Those of the request, apart from `known` and the parameters."""
        return {}

    @abstractmethod
    def vectors(self) -> Iterable[Entry]: ...

    def boundaries(self, small: Sequence[Fraction]) -> Iterable[Case]:
        """Cases on either side of each threshold, branch and `min`, for the small preset.

        `small` falls from 1/5 to the least scale that floats can be held to.
        """
        return ()

    def completed(self, case: Case, dice: Dice, tolerance: Fraction) -> Case:
        """A case that has only its instance and its seed, with the rest drawn."""
        position = Fraction(dice.between(1, 99), 100) if self.op in _GIVEN_PAIRS else None
        return with_parameters(replace(case, position=position), dice)

    def of_size(self, n: int, m: int, k: int, drawn: Iterator[Case]) -> Iterator[Case]:
        """Its cases for `--size`, at effort 1, from an endless supply."""
        return islice(drawn, self.chosen)

    def on(self, instance: Instance, drawn: Iterator[Case]) -> Iterator[Case]:
        """Its cases for `--instance`, given random ones on it."""
        return drawn

    def is_fair(self, a: Arguments, tolerance: Fraction) -> bool:
        """Whether rounding alone cannot make a sound float program fail the case."""
        return True

    def is_large(self, case: Case) -> bool:
        """Whether it is larger than any case that the op gets short of a climb."""
        n, m, signals = case.size
        usual = sizes(f"{self.sizes} 5x5")
        return signals > USUAL_SCHEME or all(n > rows or m > columns for rows, columns in usual)

    def tells_apart(self, twins: Iterator[Case], tolerance: Fraction) -> bool:
        """Whether no one answer would pass for both of two cases."""
        return True

    def budget(self, a: Arguments) -> int:
        """The most queries that it may make."""
        return 0

    def world(self, a: Arguments, tolerance: Fraction) -> RecordingWorld:
        """Raises `Unsuitable` if the case does not meet the op's preconditions."""
        if self.op not in OFFLINE:
            _ = a.parameters, self.members(a)
        return RecordingWorld(a, tolerance, self.budget(a))

    @abstractmethod
    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        """What is wrong with the reply. What can cause other faults comes before them."""

    def judge_repeats(
        self, a: Arguments, tolerance: Fraction, runs: Iterable[tuple[RecordingWorld, Reply]]
    ) -> Iterable[Fault]:
        """What is wrong with the law of the replies to one request, with fresh draws each time."""
        return basis_faults([world for world, _ in runs])

    def walk(self, walk: Walk) -> None:
        """For `--faithful`: go through the paper's steps, with the counts that the program got."""
        return


class OfflineOperation(Operation):
    """An op that is shown the whole instance."""

    def request(self, a: Arguments) -> dict[str, Json]:
        tables = structs.replace(InstanceFile.unnamed(a.case.instance), gamma_min=None)
        return EXCHANGES[self.op][0].write(a.case, instance=tables)

    def completed(self, case: Case, dice: Dice, tolerance: Fraction) -> Case:
        return case

    @abstractmethod
    def answer(self, case: Case) -> Vector:
        """The true value, as a vector of one entry, or the profile."""

    def tells_apart(self, twins: Iterator[Case], tolerance: Fraction) -> bool:
        case, twin = twins
        distance = abs(self.answer(case) - self.answer(twin)).max()
        return distance > value_tolerance(case.instance, tolerance)


def sizes(text: str) -> list[Size]:
    return [tuple(map(int, size.split("x"))) for size in text.split()]


def at_prior(op: Op, instance: Instance) -> Case:
    """With a scheme that says nothing, or the prior as the posterior, if the op takes either."""
    if op in taking("scheme"):
        return Case(op, instance, scheme=no_information(instance))
    return Case(op, instance, posterior=instance.mu_0 if op in taking("posterior") else None)


def with_parameters(case: Case, dice: Dice) -> Case:
    """The preset's, or at the small one others that differ in which of them is the least."""
    if case.preset == "paper" or (case.instance.n < 6 and dice.between(0, 1)):
        return case
    drawn = Overrides(
        delta=dice.pick(["1e-9", "1e-12"]),
        z_min=dice.pick(["1/4", "1/10", "1/50"]),
        p_min=dice.pick(["1/5", "1/20", "1/100"]),
        epsilon_m=dice.pick(["1/10", "1/100", "1/2000"]),
        epsilon_h=dice.pick(["1/100", "1/1000"]),
    )
    return replace(case, parameters=drawn)
