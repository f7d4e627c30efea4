"""What a caller may pass. .ci/stubs.py writes this file from the source."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from persuasion.algorithms.parameters import Parameters
from persuasion.lemmas.auditing import Audit, audit
from persuasion.lemmas.verdict import Check, Verdict
from persuasion.model.domain import (
    AccuracyLike,
    CheckedScheme,
    FailureProbabilityLike,
    LikelihoodLike,
    NormalLike,
    PairsLike,
    PosteriorLike,
    ProfileLike,
    SchemeLike,
)
from persuasion.model.estimate import LearnedSignal
from persuasion.model.instance import Instance
from persuasion.numerics import Number, Whole
from persuasion.simulation.truth import Truth

__all__ = [
    "Audit",
    "Check",
    "Verdict",
    "assumption_1",
    "assumption_2",
    "assumption_3",
    "audit",
    "event_0",
    "event_1",
    "exploration_bound",
    "lemma_2",
    "lemma_3",
    "lemma_4",
    "lemma_5",
    "lemma_6",
    "lemma_b1",
    "lemma_b2",
    "lemma_c1",
    "lemma_e1",
    "lemma_e2",
    "posterior_floor",
    "regret_bound",
    "theorem_1",
    "tilted_scheme",
]

def assumption_1(instance: Instance | Truth, gamma_min: AccuracyLike) -> Verdict: ...
def assumption_2(instance: Instance | Truth) -> Verdict: ...
def assumption_3(instance: Instance | Truth) -> Verdict: ...
def event_0(
    instance: Instance | Truth,
    mu_plus: PosteriorLike,
    r0: LikelihoodLike,
    *,
    epsilon_m: AccuracyLike,
) -> Verdict: ...
def event_1(
    instance: Instance | Truth,
    mu_minus: PosteriorLike,
    r1: LikelihoodLike,
    *,
    epsilon_m: AccuracyLike,
) -> Verdict: ...
def exploration_bound(instance: Instance | Truth, p: Parameters) -> int: ...
def lemma_2(
    instance: Instance | Truth,
    mu_minus: PosteriorLike,
    mu_plus: PosteriorLike,
    *,
    z_min: AccuracyLike,
    eta_sep: AccuracyLike,
) -> Verdict: ...
def lemma_3(
    instance: Instance | Truth,
    mu: PosteriorLike,
    estimate: ProfileLike,
    *,
    epsilon: AccuracyLike,
    delta: FailureProbabilityLike,
    rounds: Whole | None = ...,
) -> Verdict: ...
def lemma_4(
    instance: Instance | Truth,
    mu_minus: PosteriorLike,
    mu_plus: PosteriorLike,
    pairs: PairsLike,
    *,
    eta: AccuracyLike,
    z_min: AccuracyLike,
    p_min: AccuracyLike,
    delta: FailureProbabilityLike,
    queries: Whole | None = ...,
    rounds: Whole | None = ...,
) -> Verdict: ...
def lemma_5(
    instance: Instance | Truth,
    pairs: PairsLike,
    signals: Sequence[LearnedSignal],
    *,
    z_min: AccuracyLike,
    p_min: AccuracyLike,
    epsilon_m: AccuracyLike,
    epsilon_h: AccuracyLike,
    delta: FailureProbabilityLike,
    queries: Whole | None = ...,
    rounds: Whole | None = ...,
) -> Verdict: ...
def lemma_6(
    instance: Instance | Truth,
    scheme: SchemeLike,
    *,
    gamma_min: AccuracyLike,
    z_min: AccuracyLike,
    p_min: AccuracyLike,
    epsilon_m: AccuracyLike,
    epsilon_h: AccuracyLike,
    as_printed: bool = ...,
) -> Verdict: ...
def lemma_b1(
    instance: Instance | Truth,
    r: Whole,
    other: Whole,
    mu_minus: PosteriorLike,
    mu_plus: PosteriorLike,
    *,
    z_min: AccuracyLike,
    delta: FailureProbabilityLike,
) -> Verdict: ...
def lemma_b2(
    instance: Instance | Truth, r: Whole, other: Whole, *, gamma_min: AccuracyLike
) -> Verdict: ...
def lemma_c1(
    trials: Whole, *, p: Number, successes: Whole, delta: FailureProbabilityLike
) -> Verdict: ...
def lemma_e1(
    instance: Instance | Truth,
    u: PosteriorLike,
    v: PosteriorLike,
    likelihood: LikelihoodLike,
    *,
    z_min: AccuracyLike,
    epsilon_m: AccuracyLike,
    delta: FailureProbabilityLike,
    queries: Whole | None = ...,
    rounds: Whole | None = ...,
) -> Verdict: ...
def lemma_e2(
    instance: Instance | Truth,
    u: PosteriorLike,
    v: PosteriorLike,
    normal: NormalLike,
    *,
    z_min: AccuracyLike,
    p_min: AccuracyLike,
    epsilon_h: AccuracyLike,
    delta: FailureProbabilityLike,
    queries: Whole | None = ...,
    rounds: Whole | None = ...,
) -> Verdict: ...
def posterior_floor(
    instance: Instance | Truth, queried: Iterable[PosteriorLike], *, z_min: AccuracyLike
) -> Verdict: ...
def regret_bound(instance: Instance | Truth, T: Number, p: Parameters) -> Fraction: ...
def theorem_1(
    instance: Instance | Truth,
    horizon: Number,
    regret: Number,
    *,
    exploration_rounds: Whole | None = ...,
    scheme: SchemeLike | None = ...,
    parameters: Parameters | None = ...,
) -> Verdict: ...
def tilted_scheme(instance: Instance | Truth, epsilon_h: AccuracyLike) -> CheckedScheme: ...
