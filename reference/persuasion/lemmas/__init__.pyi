"""What a caller may pass. .ci/stubs.py writes this file from the source."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from persuasion.algorithms import Parameters
from persuasion.lemmas.auditing import Audit, audit
from persuasion.lemmas.verdict import Check, Verdict
from persuasion.model import CheckedScheme
from persuasion.model.domain import (
    AccuracyLike,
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

def assumption_1(instance: Instance | Truth, gamma_min: AccuracyLike) -> Verdict:
    """Check that each cell with an interior has a point at least γ_min from every hyperplane."""

def assumption_2(instance: Instance | Truth) -> Verdict:
    """Check that the receiver has a strict preference in every state that can occur."""

def assumption_3(instance: Instance | Truth) -> Verdict:
    """Check that each private signal, as written, has a hyperplane of its own."""

def event_0(
    instance: Instance | Truth,
    mu_plus: PosteriorLike,
    r0: LikelihoodLike,
    *,
    epsilon_m: AccuracyLike,
) -> Verdict:
    """Check the event E_0: r^0 is near the total likelihood of the signals that give a0 at μ+."""

def event_1(
    instance: Instance | Truth,
    mu_minus: PosteriorLike,
    r1: LikelihoodLike,
    *,
    epsilon_m: AccuracyLike,
) -> Verdict:
    """Check the event E_1: r^1 is near the total likelihood of the signals that give a1 at μ−."""

def exploration_bound(instance: Instance | Truth, p: Parameters) -> int:
    """The bound on T_exp in the proof of Theorem 1, for any line and for k = m."""

def lemma_2(
    instance: Instance | Truth,
    mu_minus: PosteriorLike,
    mu_plus: PosteriorLike,
    *,
    z_min: AccuracyLike,
    eta_sep: AccuracyLike,
) -> Verdict:
    """Check a search line against the three properties that Lemma 2 promises.

    It meets each balanced signal, the profile never rises along it, and each crossing is far from
    the other hyperplanes.
    """

def lemma_3(
    instance: Instance | Truth,
    mu: PosteriorLike,
    estimate: ProfileLike,
    *,
    epsilon: AccuracyLike,
    delta: FailureProbabilityLike,
    rounds: Whole | None = ...,
) -> Verdict:
    """Check that Estimate-Profile was within ε of p_μ, and ended in time. ε ≤ 1 (erratum 7)."""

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
) -> Verdict:
    """Check that Find-Crossings bracketed each heavy signal, and nothing else.

    The signals that must be found are those whose action differs at the ends (erratum 10). η is
    the widest pair allowed, which Algorithm 1 sets to η_sep/4.
    """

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
) -> Verdict:
    """Check that Learn-Signals returned an accurate normal and likelihood for each pair."""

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
) -> Verdict:
    """Check that the committed scheme is nearly optimal.

    The bound is the proof's, but charges for s^b a second time (erratum 3). `as_printed`
    checks the proof's last line as it stands, which an optimum of Algorithm F1 can break.
    """

def lemma_b1(
    instance: Instance | Truth,
    r: Whole,
    other: Whole,
    mu_minus: PosteriorLike,
    mu_plus: PosteriorLike,
    *,
    z_min: AccuracyLike,
    delta: FailureProbabilityLike,
) -> Verdict:
    """Check that the line does not both meet H_r and come too close to H_other there (erratum 8).

    H_r must cut the simplex. δ is the chance with which the bound may fail for this pair.
    """

def lemma_b2(
    instance: Instance | Truth, r: Whole, other: Whole, *, gamma_min: AccuracyLike
) -> Verdict:
    """Check that two hyperplanes are not both close and nearly parallel.

    The angle between them is the acute one (erratum 12).
    """

def lemma_c1(
    trials: Whole, *, p: Number, successes: Whole, delta: FailureProbabilityLike
) -> Verdict:
    """Check that so many successes, each of chance p, did not take too many Bernoulli trials."""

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
) -> Verdict:
    """Check that Estimate-Likelihood was accurate, and made two queries."""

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
) -> Verdict:
    """Check that Learn-Hyperplane was accurate, and kept to the budget that its lemma states."""

def posterior_floor(
    instance: Instance | Truth, queried: Iterable[PosteriorLike], *, z_min: AccuracyLike
) -> Verdict:
    """Check that no queried posterior is nearer to a face than the remark after Lemma 3 allows."""

def regret_bound(instance: Instance | Truth, T: Number, p: Parameters) -> Fraction:
    """Theorem 1's bound on the regret, with every constant. It may be above T."""

def theorem_1(
    instance: Instance | Truth,
    horizon: Number,
    regret: Number,
    *,
    exploration_rounds: Whole | None = ...,
    scheme: SchemeLike | None = ...,
    parameters: Parameters | None = ...,
) -> Verdict:
    """Check that the regret is at most the bound on exploration, plus ρT, plus δT.

    The theorem bounds an expectation; one run obeys the same bound on the good event. With
    departures, Lemma 6's bound stands in for ρ. The parameters are by default the paper's.
    """

def tilted_scheme(instance: Instance | Truth, epsilon_h: AccuracyLike) -> CheckedScheme:
    """An optimal scheme, with each posterior moved towards the deepest point of its cell.

    It is feasible for Algorithm F1 whenever the estimated normals are within ε_h of the true ones,
    and loses at most 4√2·ε_h/(γ_min·μ_min) + 8ε_h/γ_min of a utility in [0, 1]. It is made from
    the private scheme, so it is a witness for the proof, and no learner could play it. It has a
    signal for each state that can occur, and then s^b. ε_h may be at most γ_min/4.

    Example:
        >>> from persuasion import evaluate, load_example
        >>> court = load_example("prosecutor")  # V* is 3/5.
        >>> round(float(evaluate(court, tilted_scheme(court, "1/1000")).value), 4)
        0.5966
    """
