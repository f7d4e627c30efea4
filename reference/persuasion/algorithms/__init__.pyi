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
    def __init__(
        self,
        world: World,
        u: PosteriorLike,
        v: PosteriorLike,
        p_min: AccuracyLike,
        delta: FailureProbabilityLike,
        Q_h: Whole,
    ) -> None: ...
    def __call__(self, mu: PosteriorLike) -> int: ...

def assign_parameters(known: Knowledge, T: Number, overrides: Overrides = ...) -> Parameters: ...
def bisect(
    side: Callable[[Vector], int],
    origin: PosteriorLike,
    direction: Numbers,
    low: Number,
    high: Number,
    accuracy: AccuracyLike,
) -> Fraction: ...
def build_query(
    game: Game, mu: PosteriorLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> Query: ...
def c_ab(a: Whole, b: Whole) -> Fraction: ...
def compute_signaling(
    known: Knowledge,
    phi_R: Iterable[LearnedSignal],
    r0: LikelihoodLike,
    r1: LikelihoodLike,
    epsilon_h: AccuracyLike,
    method: SignalingMethod = ...,
) -> Signaling: ...
def construct_search_line(
    known: Knowledge, z_min: AccuracyLike, uniform: Uniform
) -> SearchLine: ...
def estimate_likelihood(
    world: World,
    u: PosteriorLike,
    v: PosteriorLike,
    epsilon_m: AccuracyLike,
    delta: FailureProbabilityLike,
) -> Likelihood: ...
def estimate_profile(
    world: World, mu: PosteriorLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> Profile: ...
def eta_clip(game: Game, z_min: AccuracyLike) -> Accuracy: ...
def eta_sep(known: Knowledge, z_min: AccuracyLike, delta: FailureProbabilityLike) -> Accuracy: ...
def find_crossings(
    world: World,
    mu_minus: PosteriorLike,
    mu_plus: PosteriorLike,
    eta: AccuracyLike,
    p_min: AccuracyLike,
    delta: FailureProbabilityLike,
) -> tuple[Pair, ...]: ...
def l_eta(mu_minus: PosteriorLike, mu_plus: PosteriorLike, eta: AccuracyLike) -> int: ...
def l_t(known: Knowledge, T: Number) -> Fraction: ...
def learn_hyperplane(
    world: World,
    u: PosteriorLike,
    v: PosteriorLike,
    epsilon_h: AccuracyLike,
    p_min: AccuracyLike,
    delta: FailureProbabilityLike,
    uniform: Uniform,
) -> Normal: ...
def learn_signals(
    world: World,
    P: PairsLike,
    epsilon_h: AccuracyLike,
    epsilon_m: AccuracyLike,
    p_min: AccuracyLike,
    delta: FailureProbabilityLike,
    uniform: Uniform,
) -> tuple[LearnedSignal, ...]: ...
def learn_to_persuade(
    world: World,
    randomness: Randomness | Uniform,
    overrides: Overrides = ...,
    method: SignalingMethod = ...,
    subroutines: Subroutines = ...,
) -> Findings: ...
def m_0(n: Whole) -> int: ...
def m_h(n: Whole, epsilon_h: AccuracyLike) -> int: ...
def observe_rounds(
    play: Callable[[], Round], n: Whole, N: Whole, t: Whole, T: Number
) -> tuple[Counts, int]: ...
def q_cross(m: Whole, depth: Whole) -> int: ...
def q_cross_anywhere(m: Whole, eta_sep: AccuracyLike) -> int: ...
def q_h(n: Whole, epsilon_h: AccuracyLike) -> int: ...
def q_learn(k: Whole, n: Whole, epsilon_h: AccuracyLike) -> int: ...
def query_floor(game: Game, z_min: AccuracyLike) -> Fraction: ...
def rho(known: Knowledge, T: Number) -> Accuracy: ...
def rounds_anywhere(
    game: Game, z_min: AccuracyLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> int: ...
def rounds_at(
    game: Game, mu: PosteriorLike, epsilon: AccuracyLike, delta: FailureProbabilityLike
) -> int: ...
def samples_per_state(n: Whole, epsilon: AccuracyLike, delta: FailureProbabilityLike) -> int: ...
def signaling_problem(
    known: Knowledge,
    phi_R: Iterable[LearnedSignal],
    r0: LikelihoodLike,
    r1: LikelihoodLike,
    epsilon_h: AccuracyLike,
) -> SignalingProblem: ...
def spare_cap(known: Knowledge, epsilon_h: AccuracyLike) -> Fraction: ...
def steps(
    world: World,
    randomness: Randomness | Uniform,
    overrides: Overrides = ...,
    method: SignalingMethod = ...,
    subroutines: Subroutines = ...,
) -> Iterator[Findings]: ...
def t_min(game: Game, z_min: AccuracyLike) -> Fraction: ...
def x_min(n: Whole) -> Fraction: ...
