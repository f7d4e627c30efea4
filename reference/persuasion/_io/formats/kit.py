"""What the conformance kit saves: replay cases, its report, and the vectors."""

from collections.abc import Mapping, Sequence
from typing import Annotated, TypeAlias

from msgspec import Meta

from persuasion._io.formats.inputs import InstanceFile
from persuasion._io.formats.protocol import EXCHANGES
from persuasion._io.formats.record import Record, as_object
from persuasion._io.formats.spellings import (
    ActionCounts,
    Count,
    Expansion,
    Ratio,
    Rounded,
    Spelling,
    Spelt,
    SpeltHorizon,
    SpeltRow,
    SpeltTable,
    SpeltWhole,
    Version,
    exact,
    one_of,
)

_OpName: TypeAlias = Annotated[str, one_of("op", list(EXCHANGES))]
_Preset: TypeAlias = Annotated[str, one_of("preset", ("small", "paper"))]
_Parameter: TypeAlias = Annotated[
    str,
    one_of("parameter", ("delta", "rho", "z_min", "p_min", "epsilon_m", "epsilon_h", "eta_sep")),
]


def _message(name: str) -> Meta:
    """A message as it was sent. The schema describes it under the same name."""
    return Spelling(name, None, as_object, exact).mark()


class ReplayCase(Record, frozen=True, omit_defaults=True):
    """Everything from which the kit builds one request."""

    op: _OpName
    instance: InstanceFile
    scheme: SpeltTable | None = None
    posterior: SpeltRow | None = None
    horizon: SpeltHorizon | None = None
    repeats: SpeltWhole | None = None
    preset: _Preset | None = None
    seed: SpeltWhole | None = None
    parameters: Mapping[_Parameter, Spelt] | None = None
    signals: Sequence[SpeltWhole] | None = None
    position: Spelt | None = None
    inexact: bool | None = None
    after: Sequence["ReplayCase"] | None = None
    times: SpeltWhole | None = None


class FindingOutput(Record, frozen=True):
    """A failure or a warning, on the smallest case that showed it."""

    op: _OpName
    rule: str
    expected: str
    observed: str
    loss: Ratio | None
    count: Count
    hints: tuple[str, ...]
    instance: InstanceFile
    case: ReplayCase
    stderr: str
    replay: str
    note: str = ""


class TimingOutput(Record, frozen=True):
    """The median seconds for the cases of one op and size."""

    op: _OpName
    states: Count
    signals: Count
    cases: Count
    program: Expansion
    reference: Expansion


class CheckOutput(Record, frozen=True):
    """The kit's verdict on another implementation."""

    passed: bool
    failures: Sequence[FindingOutput]
    warnings: Sequence[FindingOutput]
    checked: Mapping[_OpName, Count]
    skipped: tuple[_OpName, ...]
    not_reached: tuple[_OpName, ...]
    seed: Count
    tolerance: Ratio
    preset: _Preset
    sizes: Mapping[_OpName, Sequence[Sequence[Count]]] | None = None
    no_case: Mapping[_OpName, str] | None = None
    faithful: bool = False
    timings: Sequence[TimingOutput] = ()
    climbs_ended: Mapping[_OpName, Sequence[str]] | None = None
    interrupted: bool = False
    quick: bool = False
    guarantees: bool = False


class TranscriptEntry(Record, frozen=True):
    """One `observe`, with its scheme to 24 digits, and the world's answer."""

    scheme: Sequence[Sequence[Rounded]]
    samples: Count
    counts: ActionCounts
    rounds: Count
    horizon_reached: bool


class VectorEntry(Record, frozen=True):
    """One exchange with the reference, and the mistake that it is built to catch."""

    name: str
    catches: str
    exact_only: bool
    case: ReplayCase
    request: Annotated[Mapping[str, object], _message("request")]
    transcript: Sequence[TranscriptEntry]
    reply: Annotated[Mapping[str, object], _message("reply")]


class VectorFile(Record, frozen=True):
    """The vectors of one op."""

    version: Version
    op: _OpName
    vectors: Annotated[Sequence[VectorEntry], Meta(min_length=1)]
