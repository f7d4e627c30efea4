"""What a caller may pass. .ci/stubs.py writes this file from the source."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

from persuasion.algorithms.algorithm_b1 import SearchLine
from persuasion.algorithms.algorithm_d1 import Pair
from persuasion.algorithms.algorithm_f1 import SignalingMethod
from persuasion.algorithms.parameters import Overrides, Parameters
from persuasion.algorithms.running.findings import Findings
from persuasion.algorithms.running.subroutines import Subroutines
from persuasion.algorithms.world import (
    Counts,
    ExplorationFailed,
    HorizonReached,
    Query,
    Round,
    World,
)
from persuasion.model.domain import (
    Accuracy,
    AccuracyLike,
    FailureProbabilityLike,
    Likelihood,
    LikelihoodLike,
    Normal,
    PairsLike,
    PosteriorLike,
    Profile,
)
from persuasion.model.estimate import LearnedSignal, Signaling, SignalingProblem
from persuasion.model.instance import Game
from persuasion.model.knowledge import Knowledge
from persuasion.numerics import Number, Numbers, Whole
from persuasion.numerics.randomness import Randomness, Uniform
from persuasion.numerics.vector import Vector

__all__ = [
    "Counts",
    "ExplorationFailed",
    "Findings",
    "HorizonReached",
    "LearnedSignal",
    "Overrides",
    "Pair",
    "Parameters",
    "Query",
    "Round",
    "SearchLine",
    "Side",
    "Signaling",
    "SignalingMethod",
    "SignalingProblem",
    "Subroutines",
    "World",
    "assign_parameters",
    "bisect",
    "build_query",
    "c_ab",
    "compute_signaling",
    "construct_search_line",
    "estimate_likelihood",
    "estimate_profile",
    "eta_clip",
    "eta_sep",
    "find_crossings",
    "l_eta",
    "l_t",
    "learn_hyperplane",
    "learn_signals",
    "learn_to_persuade",
    "m_0",
    "m_h",
    "observe_rounds",
    "q_cross",
    "q_cross_anywhere",
    "q_h",
    "q_learn",
    "query_floor",
    "rho",
    "rounds_anywhere",
    "rounds_at",
    "samples_per_state",
    "signaling_problem",
    "spare_cap",
    "steps",
    "t_min",
    "x_min",
]

class Side:
    """Tells on which side of the hyperplane between u and v a posterior lies, by querying it.

    Q_h queries share δ. No posterior is queried twice.
    """

    def __init__(
        self,
        world: World,
        u: PosteriorLike,
        v: PosteriorLike,
        p_min: AccuracyLike,
        delta: FailureProbabilityLike,
        Q_h: Whole,
    ) -> None: ...
    def __call__(self, mu: PosteriorLike) -> int:
        """+1 if the profile at μ is at least as near to u's as to v's, and −1 otherwise."""

def assign_parameters(known: Knowledge, T: Number, overrides: Overrides = ...) -> Parameters:
    """Every constant of Algorithm 1: the assignments (A4), and η_sep as the algorithm uses it."""

def bisect(
    side: Callable[[Vector], int],
    origin: PosteriorLike,
    direction: Numbers,
    low: Number,
    high: Number,
    accuracy: AccuracyLike,
) -> Fraction:
    """The t, from low to high, at which Side changes along origin + t·direction.

    The direction has unit length, so t and its `accuracy` are distances.
    """

def build_query(
    game: Game, mu: PosteriorLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> Query:
    """Lines 1-4 of Algorithm 2: the quota, and the scheme whose s1 induces μ most often."""

def c_ab(a: Whole, b: Whole) -> Fraction:
    """C_{a,b} of Lemma B1, for a states in Θ_0 and b in Θ_1."""

def compute_signaling(
    known: Knowledge,
    phi_R: Iterable[LearnedSignal],
    r0: LikelihoodLike,
    r1: LikelihoodLike,
    epsilon_h: AccuracyLike,
    method: SignalingMethod = ...,
) -> Signaling:
    """Algorithm F1: the best scheme for the estimate that keeps clear of its hyperplanes.

    If the estimate is as accurate as Lemma 5 promises, the scheme is nearly optimal (Lemma 6).
    """

def construct_search_line(known: Knowledge, z_min: AccuracyLike, uniform: Uniform) -> SearchLine:
    """Algorithm B1: a random segment that meets the hyperplane of every z_min-balanced signal.

    The profile never rises along it, and its crossings are likely to be η_sep apart (Lemma 2).
    """

def estimate_likelihood(
    world: World,
    u: PosteriorLike,
    v: PosteriorLike,
    epsilon_m: AccuracyLike,
    delta: FailureProbabilityLike,
) -> Likelihood:
    """Algorithm E1: estimate a private signal's likelihood, as the jump of the profile across it.

    With probability 1 − δ, the estimate is within ε_m of φ^R(r|·) in ℓ1 (Lemma E1).
    """

def estimate_profile(
    world: World, mu: PosteriorLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> Profile:
    """Algorithm 2: estimate how often the receiver takes a0 in each state, when told μ.

    With probability 1 − δ, the estimate is within ε of p_μ in ℓ1 (Lemma 3).
    """

def eta_clip(game: Game, z_min: AccuracyLike) -> Accuracy:
    """The most that Appendix E lets η_sep be: a quarter of the line's least coordinate."""

def eta_sep(known: Knowledge, z_min: AccuracyLike, delta: FailureProbabilityLike) -> Accuracy:
    """η_sep of Lemma 2: how far apart the crossings of a random search line are likely to be.

    It is always clipped, and is completed where the paper has no formula (erratum 4).
    """

def find_crossings(
    world: World,
    mu_minus: PosteriorLike,
    mu_plus: PosteriorLike,
    eta: AccuracyLike,
    p_min: AccuracyLike,
    delta: FailureProbabilityLike,
) -> tuple[Pair, ...]:
    """Algorithm D1: bisect the search line to find where the receiver's profile jumps.

    With probability 1 − δ, each jump of p_min or more lies in a pair at most η wide (Lemma 4). The
    pairs are in order, from μ− to μ+.
    """

def l_eta(mu_minus: PosteriorLike, mu_plus: PosteriorLike, eta: AccuracyLike) -> int:
    """L_η: how often the search line must be halved to reach length η."""

def l_t(known: Knowledge, T: Number) -> Fraction:
    """L_T: the logarithmic factor in ρ, equation (A2)."""

def learn_hyperplane(
    world: World,
    u: PosteriorLike,
    v: PosteriorLike,
    epsilon_h: AccuracyLike,
    p_min: AccuracyLike,
    delta: FailureProbabilityLike,
    uniform: Uniform,
) -> Normal:
    """Algorithm E2: locate the one hyperplane that lies between u and v.

    The unit normal points to u's side. With probability 1 − δ, it is within ε_h (Lemma E2).
    """

def learn_signals(
    world: World,
    P: PairsLike,
    epsilon_h: AccuracyLike,
    epsilon_m: AccuracyLike,
    p_min: AccuracyLike,
    delta: FailureProbabilityLike,
    uniform: Uniform,
) -> tuple[LearnedSignal, ...]:
    """Algorithm 3: learn the private signal whose hyperplane lies between each pair of P.

    With probability 1 − δ, each normal is within ε_h, and each likelihood within ε_m (Lemma 5).
    """

def learn_to_persuade(
    world: World,
    randomness: Randomness | Uniform,
    overrides: Overrides = ...,
    method: SignalingMethod = ...,
    subroutines: Subroutines = ...,
) -> Findings:
    """Algorithm 1: learn the receiver's private scheme, then commit to a scheme until round T.

    `randomness` may also be a function that gives uniform draws from (0, 1). The result has no
    scheme if round T came first (erratum 1), or if the learner gave up (erratum 16).

    Example:
        >>> from persuasion import load_example
        >>> from persuasion.simulation import SimulatedWorld
        >>> world = SimulatedWorld(load_example("prosecutor"), 10**40, Randomness(1))
        >>> found = learn_to_persuade(world, Randomness(2))
        >>> len(found.signals), found.scheme is not None
        (1, True)
    """

def m_0(n: Whole) -> int:
    """M_0: the steps of Learn-Hyperplane's first bisection, which finds the centre."""

def m_h(n: Whole, epsilon_h: AccuracyLike) -> int:
    """M: the steps of each of Learn-Hyperplane's later bisections."""

def observe_rounds(
    play: Callable[[], Round], n: Whole, N: Whole, t: Whole, T: Number
) -> tuple[Counts, int]:
    """Lines 5-14 of Algorithm 2: play one round at a time until every state has met its quota N.

    `play` commits to the query's scheme for one round. The rounds start at t, and the result has
    the number of the next.
    """

def q_cross(m: Whole, depth: Whole) -> int:
    """Q_cross: the queries allowed to Find-Crossings, whose `depth` is L_η."""

def q_cross_anywhere(m: Whole, eta_sep: AccuracyLike) -> int:
    """Q_cross for the longest search line that there could be."""

def q_h(n: Whole, epsilon_h: AccuracyLike) -> int:
    """Q_h: the queries allowed to Learn-Hyperplane."""

def q_learn(k: Whole, n: Whole, epsilon_h: AccuracyLike) -> int:
    """Q_learn: the queries allowed to Learn-Signals, for k pairs."""

def query_floor(game: Game, z_min: AccuracyLike) -> Fraction:
    """The least coordinate of any posterior that Algorithm 1 queries."""

def rho(known: Knowledge, T: Number) -> Accuracy:
    """ρ: the loss in each round that balances exploring against committing, equation (A3)."""

def rounds_anywhere(
    game: Game, z_min: AccuracyLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> int:
    """N(z_min, ε, δ): the same at any posterior queried, with the main text's 8√2 (erratum 14)."""

def rounds_at(
    game: Game, mu: PosteriorLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> int:
    """N(μ, ε, δ) of Lemma 3: the rounds within which Estimate-Profile ends at μ."""

def samples_per_state(n: Whole, epsilon: AccuracyLike, delta: FailureProbabilityLike) -> int:
    """N, on line 1 of Algorithm 2: how often each state must be seen with the signal s1."""

def signaling_problem(
    known: Knowledge,
    phi_R: Iterable[LearnedSignal],
    r0: LikelihoodLike,
    r1: LikelihoodLike,
    epsilon_h: AccuracyLike,
) -> SignalingProblem:
    """The data of the linear programs on line 2: the estimate, the margin and the cap."""

def spare_cap(known: Knowledge, epsilon_h: AccuracyLike) -> Fraction:
    """The largest probability of the spare signal s^b, with the main text's constant (erratum 2).

    It is rounded up, so that the proof's witness fits.
    """

def steps(
    world: World,
    randomness: Randomness | Uniform,
    overrides: Overrides = ...,
    method: SignalingMethod = ...,
    subroutines: Subroutines = ...,
) -> Iterator[Findings]:
    """`learn_to_persuade`, pausing after each subroutine to show what it has found."""

def t_min(game: Game, z_min: AccuracyLike) -> Fraction:
    """How far each end of the search line stands from its face, as a share of the segment."""

def x_min(n: Whole) -> Fraction:
    """The least weight that Algorithm B1's random points put on a state of their face."""
