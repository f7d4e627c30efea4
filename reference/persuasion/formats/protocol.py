"""The messages of the conformance protocol. specs/protocol.md says what they mean."""

from collections.abc import Mapping, Sequence
from typing import Annotated, TypeAlias

from msgspec import Meta

from persuasion.formats.inputs import InstanceFile
from persuasion.formats.record import Record
from persuasion.formats.spellings import ActionCounts, Count, Spelt, SpeltRow, SpeltTable, constant

_Pairs: TypeAlias = Sequence[Annotated[Sequence[SpeltRow], Meta(min_length=2, max_length=2)]]
_TwoRows: TypeAlias = Annotated[Sequence[SpeltRow], Meta(min_length=2, max_length=2)]


class OpenRecord(Record, frozen=True, forbid_unknown_fields=False):
    """A message. Members that the reader does not know are ignored."""


class Known(Record, frozen=True):
    """What the learner is told. It never holds the private scheme."""

    prior: SpeltRow
    sender_utility: _TwoRows
    receiver_utility: _TwoRows
    m: Count
    gamma_min: Spelt


class OpRequest(OpenRecord, frozen=True, tag_field="op"):
    """A request. Its `op` comes first."""


class SolveRequest(OpRequest, frozen=True, tag="solve"):
    instance: InstanceFile


class SolveReply(OpenRecord, frozen=True):
    value: Spelt
    scheme: SpeltTable


class EvaluateRequest(OpRequest, frozen=True, tag="evaluate"):
    instance: InstanceFile
    scheme: SpeltTable


class EvaluateReply(OpenRecord, frozen=True):
    value: Spelt


class ProfileRequest(OpRequest, frozen=True, tag="profile"):
    instance: InstanceFile
    posterior: SpeltRow


class ProfileReply(OpenRecord, frozen=True):
    profile: SpeltRow


class ParametersRequest(OpRequest, frozen=True, tag="parameters"):
    known: Known
    horizon: Spelt


class ParametersReply(OpenRecord, frozen=True):
    rho: Spelt
    z_min: Spelt
    p_min: Spelt
    epsilon_m: Spelt
    epsilon_h: Spelt
    eta_sep: Spelt


class ConstructSearchLineRequest(OpRequest, frozen=True, tag="construct_search_line"):
    known: Known
    z_min: Spelt
    draws: Sequence[Spelt]


class ConstructSearchLineReply(OpenRecord, frozen=True):
    mu_minus: SpeltRow
    mu_plus: SpeltRow


class EstimateProfileRequest(OpRequest, frozen=True, tag="estimate_profile"):
    known: Known
    posterior: SpeltRow
    epsilon: Spelt
    delta: Spelt


class FindCrossingsRequest(OpRequest, frozen=True, tag="find_crossings"):
    known: Known
    mu_minus: SpeltRow
    mu_plus: SpeltRow
    eta: Spelt
    p_min: Spelt
    delta: Spelt


class FindCrossingsReply(OpenRecord, frozen=True):
    pairs: _Pairs


class EstimateLikelihoodRequest(OpRequest, frozen=True, tag="estimate_likelihood"):
    known: Known
    u: SpeltRow
    v: SpeltRow
    epsilon_m: Spelt
    delta: Spelt


class EstimateLikelihoodReply(OpenRecord, frozen=True):
    likelihood: SpeltRow


class LearnHyperplaneRequest(OpRequest, frozen=True, tag="learn_hyperplane"):
    known: Known
    u: SpeltRow
    v: SpeltRow
    epsilon_h: Spelt
    p_min: Spelt
    delta: Spelt
    draws: Sequence[Spelt]


class LearnHyperplaneReply(OpenRecord, frozen=True):
    normal: SpeltRow


class LearnSignalsRequest(OpRequest, frozen=True, tag="learn_signals"):
    known: Known
    epsilon_h: Spelt
    p_min: Spelt
    delta: Spelt
    draws: Sequence[Spelt]
    pairs: _Pairs
    epsilon_m: Spelt


class LearnSignalsReply(OpenRecord, frozen=True):
    normals: Sequence[SpeltRow]
    likelihoods: Sequence[SpeltRow]


class ComputeSignalingRequest(OpRequest, frozen=True, tag="compute_signaling"):
    known: Known
    normals: Sequence[SpeltRow]
    likelihoods: Sequence[SpeltRow]
    r0: SpeltRow
    r1: SpeltRow
    epsilon_h: Spelt


class ComputeSignalingReply(OpenRecord, frozen=True):
    scheme: SpeltTable


class LearnRequest(OpRequest, frozen=True, tag="learn"):
    known: Known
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


class UncommittedReply(OpenRecord, frozen=True):
    """The reply once the horizon is reached."""

    committed: Annotated[bool, constant(False)]
    scheme: SpeltTable | None = None


class UnsupportedReply(OpenRecord, frozen=True):
    unsupported: Annotated[bool, constant(True)]


class ErrorReply(OpenRecord, frozen=True):
    error: str


class Play(OpenRecord, frozen=True):
    """Play the scheme until its first signal has been sent `samples` times in every state."""

    scheme: SpeltTable
    samples: Spelt


class ObserveMessage(OpenRecord, frozen=True):
    observe: Play


class ObservedMessage(OpenRecord, frozen=True):
    counts: ActionCounts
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
