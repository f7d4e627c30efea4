"""The messages of the conformance protocol. specs/protocol.md says what they mean."""

from collections.abc import Mapping, Sequence
from typing import Annotated, TypeAlias

from msgspec import Meta

from persuasion._io.formats.inputs import InstanceFile
from persuasion._io.formats.record import Record
from persuasion._io.formats.spellings import (
    ActionCounts,
    Count,
    Spelt,
    SpeltRow,
    SpeltTable,
    constant,
)

_Pairs: TypeAlias = Sequence[Annotated[Sequence[SpeltRow], Meta(min_length=2, max_length=2)]]
_TwoRows: TypeAlias = Annotated[Sequence[SpeltRow], Meta(min_length=2, max_length=2)]


class OpenRecord(Record, frozen=True, forbid_unknown_fields=False):
    """A message. Members that the reader does not know are ignored."""


class Known(OpenRecord, frozen=True):
    """What the learner is told. It never holds the private scheme."""

    prior: SpeltRow
    sender_utility: _TwoRows
    receiver_utility: _TwoRows
    m: Count
    gamma_min: Spelt


class OpRequest(OpenRecord, frozen=True, tag_field="op"):
    """A request. Its `op` comes first."""


class OfflineRequest(OpRequest, frozen=True):
    """A request that shows the private scheme."""

    instance: InstanceFile


class LearningRequest(OpRequest, frozen=True):
    """A request that shows only what the sender knows."""

    known: Known


class SolveRequest(OfflineRequest, frozen=True, tag="solve"):
    pass


class SolveReply(OpenRecord, frozen=True):
    value: Spelt
    scheme: SpeltTable


class EvaluateRequest(OfflineRequest, frozen=True, tag="evaluate"):
    scheme: SpeltTable


class EvaluateReply(OpenRecord, frozen=True):
    value: Spelt


class ProfileRequest(OfflineRequest, frozen=True, tag="profile"):
    posterior: SpeltRow


class ProfileReply(OpenRecord, frozen=True):
    profile: SpeltRow


class ParametersRequest(LearningRequest, frozen=True, tag="parameters"):
    horizon: Spelt


class ParametersReply(OpenRecord, frozen=True):
    rho: Spelt
    z_min: Spelt
    p_min: Spelt
    epsilon_m: Spelt
    epsilon_h: Spelt
    eta_sep: Spelt


class ConstructSearchLineRequest(LearningRequest, frozen=True, tag="construct_search_line"):
    z_min: Spelt
    draws: Sequence[Spelt]


class ConstructSearchLineReply(OpenRecord, frozen=True):
    mu_minus: SpeltRow
    mu_plus: SpeltRow


class EstimateProfileRequest(LearningRequest, frozen=True, tag="estimate_profile"):
    posterior: SpeltRow
    epsilon: Spelt
    delta: Spelt


class FindCrossingsRequest(LearningRequest, frozen=True, tag="find_crossings"):
    mu_minus: SpeltRow
    mu_plus: SpeltRow
    eta: Spelt
    p_min: Spelt
    delta: Spelt


class FindCrossingsReply(OpenRecord, frozen=True):
    pairs: _Pairs


class EstimateLikelihoodRequest(LearningRequest, frozen=True, tag="estimate_likelihood"):
    u: SpeltRow
    v: SpeltRow
    epsilon_m: Spelt
    delta: Spelt


class EstimateLikelihoodReply(OpenRecord, frozen=True):
    likelihood: SpeltRow


class LearnHyperplaneRequest(LearningRequest, frozen=True, tag="learn_hyperplane"):
    u: SpeltRow
    v: SpeltRow
    epsilon_h: Spelt
    p_min: Spelt
    delta: Spelt
    draws: Sequence[Spelt]


class LearnHyperplaneReply(OpenRecord, frozen=True):
    normal: SpeltRow


class LearnSignalsRequest(LearningRequest, frozen=True, tag="learn_signals"):
    epsilon_h: Spelt
    p_min: Spelt
    delta: Spelt
    draws: Sequence[Spelt]
    pairs: _Pairs
    epsilon_m: Spelt


class LearnSignalsReply(OpenRecord, frozen=True):
    normals: Sequence[SpeltRow]
    likelihoods: Sequence[SpeltRow]


class ComputeSignalingRequest(LearningRequest, frozen=True, tag="compute_signaling"):
    normals: Sequence[SpeltRow]
    likelihoods: Sequence[SpeltRow]
    r0: SpeltRow
    r1: SpeltRow
    epsilon_h: Spelt


class ComputeSignalingReply(OpenRecord, frozen=True):
    scheme: SpeltTable


class LearnRequest(LearningRequest, frozen=True, tag="learn"):
    horizon: Spelt
    z_min: Spelt
    epsilon_m: Spelt
    eta_sep: Spelt
    epsilon_h: Spelt
    p_min: Spelt
    delta: Spelt
    draws: Sequence[Spelt]


class LearnReply(OpenRecord, frozen=True):
    committed: bool
    mu_minus: SpeltRow
    mu_plus: SpeltRow
    pairs: _Pairs
    normals: Sequence[SpeltRow]
    likelihoods: Sequence[SpeltRow]
    r0: SpeltRow
    r1: SpeltRow
    scheme: SpeltTable


class Commitment(OpenRecord, frozen=True):
    """The member of a reply to `learn` that says which others it has."""

    committed: bool


class UncommittedReply(OpenRecord, frozen=True):
    """The reply once the horizon is reached."""

    committed: Annotated[bool, constant(False)]
    scheme: SpeltTable | None = None


class CommittedAtOnceReply(OpenRecord, frozen=True):
    """The reply to `learn` when the receiver always takes the same action."""

    committed: Annotated[bool, constant(True)]
    scheme: SpeltTable


class UnsupportedReply(OpenRecord, frozen=True):
    unsupported: Annotated[bool, constant(True)]


class TooLargeReply(OpenRecord, frozen=True):
    too_large: Annotated[bool, constant(True)]


class ErrorReply(OpenRecord, frozen=True):
    error: str


class Play(OpenRecord, frozen=True):
    """Play the scheme until its first signal has been sent `samples` times in every state."""

    scheme: SpeltTable
    samples: Spelt


class ObserveMessage(OpenRecord, frozen=True):
    observe: Play


class Observed(OpenRecord, frozen=True):
    """All that a learner needs of the world's answer."""

    counts: ActionCounts


class ObservedMessage(Observed, frozen=True):
    rounds: Count
    horizon_reached: bool


EXCHANGES: Mapping[str, tuple[type[OpRequest], type[OpenRecord]]] = {
    "solve": (SolveRequest, SolveReply),
    "evaluate": (EvaluateRequest, EvaluateReply),
    "profile": (ProfileRequest, ProfileReply),
    "parameters": (ParametersRequest, ParametersReply),
    "construct_search_line": (ConstructSearchLineRequest, ConstructSearchLineReply),
    "estimate_profile": (EstimateProfileRequest, ProfileReply),
    "find_crossings": (FindCrossingsRequest, FindCrossingsReply),
    "estimate_likelihood": (EstimateLikelihoodRequest, EstimateLikelihoodReply),
    "learn_hyperplane": (LearnHyperplaneRequest, LearnHyperplaneReply),
    "learn_signals": (LearnSignalsRequest, LearnSignalsReply),
    "compute_signaling": (ComputeSignalingRequest, ComputeSignalingReply),
    "learn": (LearnRequest, LearnReply),
}
"""Each op's request and reply."""
