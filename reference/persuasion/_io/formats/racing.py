"""The formats of `compare` and of the adaptive learner. docs/racing.md says what they mean."""

from collections.abc import Sequence
from typing import Annotated, TypeAlias

from persuasion._io.formats.protocol import OpenRecord, OpRequest
from persuasion._io.formats.record import Record
from persuasion._io.formats.spellings import (
    Count,
    Float,
    Ratio,
    Ratios,
    RatioTable,
    Size,
    Spelt,
    SpeltTable,
    Version,
    constant,
)

_Floats: TypeAlias = Sequence[Sequence[Float]]


class LapOutput(Record, frozen=True):
    """One learner's run to one horizon, with its exact regret."""

    learner: str
    horizon: Count
    seed: Count
    regret: Ratio


class StandingOutput(Record, frozen=True):
    """One learner's regret at one horizon: the exact mean over the seeds, and the extremes."""

    learner: str
    horizon: Count
    regret: Ratio
    least: Ratio
    most: Ratio
    runs: Count


class CompareOutput(Record, frozen=True):
    """A race of learners over horizons and seeds."""

    points: Sequence[StandingOutput]
    slopes: dict[str, Ratio | None]
    optimal_value: Ratio
    complete: bool
    left_out: dict[str, str]
    runs: Sequence[LapOutput]


class PublicGame(Record, frozen=True):
    """What sender and receiver both know."""

    prior: Ratios
    sender_utility: RatioTable
    receiver_utility: RatioTable


class PlayRequest(OpRequest, frozen=True, tag="play"):
    """Starts one run. Unlike the other numbers, m is a bare JSON integer."""

    game: PublicGame
    m: Size
    horizon: Count
    seed: Count


class ProposedBatch(OpenRecord, frozen=True):
    """Play the scheme for this many rounds, or for as many as are left."""

    scheme: SpeltTable
    rounds: Spelt


class ProposalMessage(OpenRecord, frozen=True):
    play: ProposedBatch


class OutcomesMessage(OpenRecord, frozen=True):
    """The counts are [state][signal][action]."""

    counts: Sequence[Sequence[Sequence[Count]]]
    rounds_left: Count


class DoneMessage(OpenRecord, frozen=True):
    done: Annotated[bool, constant(True)]


class AssessmentOutput(Record, frozen=True):
    """The adaptive learner's estimate of the private scheme, as [state][private signal]."""

    private_scheme: RatioTable
    spread: _Floats
    consistent: bool
    rounds: Count
    states: Sequence[str] | None = None


class SavedLedger(Record, frozen=True):
    """Each column φ(s|·) that has been played, and its counts as [action][state]."""

    rounds: Count
    columns: _Floats
    counts: Sequence[_Floats]


class SavedEpoch(Record, frozen=True):
    """The plan that the learner is following."""

    number: Count
    start: Count
    experiment_start: Count
    end: Count
    clock: Count
    fits: Sequence[_Floats]
    menu: _Floats
    forecasts: Sequence[Float]
    experiment: _Floats
    weights: Sequence[Float]


class SavedLearner(Record, frozen=True):
    """The whole state of an adaptive learner. Its floats leave out the states of prior 0."""

    format_version: Version
    prior: Ratios
    sender_utility: RatioTable
    receiver_utility: RatioTable
    states: Sequence[str]
    actions: Sequence[str]
    m: Count
    seed: Count
    ledger: SavedLedger
    epoch: SavedEpoch | None
