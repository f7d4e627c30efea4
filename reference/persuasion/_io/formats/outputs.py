"""What the commands print with `--json`, and the lines of a trace.

Each member is read from the result's attribute of the same name. A member with a default came
after the first release, so that saved results lack it.
"""

from collections.abc import Sequence
from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from persuasion._io.formats.record import Record
from persuasion._io.formats.spellings import (
    ActionCounts,
    Count,
    Expansion,
    Expansions,
    Ratio,
    Ratios,
    RatioTable,
    Version,
)
from persuasion._io.inputs.games import Unnamed


def row_names(states: Sequence[str]) -> Sequence[str] | UnsetType:
    """The `states` that go with a scheme. They are left out if nobody named them."""
    return UNSET if isinstance(states, Unnamed) else states


class SolveOutput(Record, frozen=True):
    """The optimal value, a scheme as [state][signal] that attains it, and the states' prices."""

    value: Ratio
    scheme: RatioTable
    certified: bool
    prices: Ratios | None
    method: str
    repaired: bool
    states: Sequence[str] | None = None
    upper_bound: Ratio | None = None
    silent_value: Ratio | None = None
    revealing_value: Ratio | None = None
    receiver_value: Ratio | None = None
    receiver_silent_value: Ratio | None = None
    receiver_revealing_value: Ratio | None = None


class VerifyOutput(Record, frozen=True, omit_defaults=True):
    """Whether a certificate proves its value: V* if it does, and the reason if it does not."""

    proved: bool
    value: Ratio | None = None
    reason: str | None = None


class EvaluateOutput(Record, frozen=True, omit_defaults=True):
    """The exact value of a scheme; and what its near-ties cost, if `repair` would win it back."""

    value: Ratio
    near_tie_loss: Ratio | None = None


class RepairOutput(Record, frozen=True):
    """An exact scheme, as [state][signal], whose near-ties go the sender's way, and its value."""

    value: Ratio
    scheme: RatioTable
    states: Sequence[str] | None = None
    signals: Sequence[str] | None = None
    moved: Ratio | None = None


class FloatSchemeOutput(Record, frozen=True):
    """A scheme that is safe in floats, its exact value, and what the safety costs."""

    value: Ratio
    scheme: Annotated[Sequence[Expansions], Meta(min_length=1)]
    loss: Ratio
    states: Sequence[str] | None = None
    signals: Sequence[str] | None = None
    moved: Ratio | None = None


class SignalOutput(Record, frozen=True):
    """What was learned of one private signal."""

    normal: Expansions
    likelihood: Ratios


class ParametersOutput(Record, frozen=True):
    """The parameters of Algorithm 1."""

    gamma_min: Expansion
    delta: Expansion
    rho: Expansion
    z_min: Expansion
    p_min: Expansion
    epsilon_m: Expansion
    epsilon_h: Expansion
    eta_sep: Expansion


class PhaseOutput(Record, frozen=True):
    """What one phase of a run cost."""

    name: str
    rounds: Count
    queries: Count
    regret: Expansion


class LearnOutput(Record, frozen=True):
    """One run of Algorithm 1."""

    horizon: Count
    seed: Count
    committed: bool
    exploration_rounds: Count
    queries: Count
    regret: Expansion
    exploration_regret: Expansion
    optimal_value: Ratio
    scheme: RatioTable | None
    scheme_value: Ratio | None
    signals: Sequence[SignalOutput]
    parameters: ParametersOutput
    departures: tuple[str, ...]
    phases: Sequence[PhaseOutput]
    stopped_in: str | None
    horizon_needed: Count | None
    failure: str | None
    states: Sequence[str] | None = None


class InequalityOutput(Record, frozen=True):
    """One inequality of a claim."""

    quantity: str
    observed: Expansion
    relation: str
    bound: Expansion
    holds: bool
    vacuous: bool = False
    note: str = ""


class VerdictOutput(Record, frozen=True):
    """One claim of the paper."""

    claim: str
    holds: bool
    checks: Annotated[Sequence[InequalityOutput], Meta(min_length=1)]


class AuditOutput(Record, frozen=True):
    """Each claim of the paper, held against one run."""

    passed: bool
    horizon: Count
    committed: bool
    departures: tuple[str, ...]
    verdicts: Sequence[VerdictOutput]
    unchecked: tuple[str, ...]
    not_reached: tuple[str, ...] = ()


class SampleOutput(Record, frozen=True):
    """One run of a sweep."""

    horizon: Count
    seed: Count
    committed: bool
    exploration_rounds: Count
    regret: Expansion
    exploration_regret: Expansion
    commitment_regret: Expansion


class PointOutput(Record, frozen=True):
    """The means over the seeds at one horizon, and Theorem 1's bound there."""

    horizon: Count
    regret: Expansion
    exploration_regret: Expansion
    commitment_regret: Expansion
    bound: Expansion
    runs: Count
    committed: Count


class RegretOutput(Record, frozen=True):
    """A sweep over horizons and seeds."""

    points: Sequence[PointOutput]
    slope: Ratio | None
    complete: bool
    first_finishing_horizon: Count | None
    departures: tuple[str, ...]
    runs: Sequence[SampleOutput]
    committed_slope: Ratio | None = None


class PlotOutput(Record, frozen=True):
    """The picture's file."""

    output: str


class TraceLine(Record, frozen=True, omit_defaults=True):
    """One call of Estimate-Profile: its arguments, the scheme made from them, and the answer."""

    version: Version
    query: Count
    phase: str
    posterior: Ratios
    epsilon: Ratio
    delta: Ratio
    scheme: RatioTable
    samples: Count
    rounds: Count
    counts: ActionCounts
    asked_by: str | None = None
