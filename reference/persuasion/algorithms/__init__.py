"""The paper's algorithms, one a file, and its formulas. They see only what the sender knows.

`Parameters` explains each symbol. `world` is the receiver, with what the sender knows, and
`uniform` gives the next draw from (0, 1). Whatever queries the world raises `HorizonReached` if
round T comes first, and `ExplorationFailed` if the answers contradict the good event.

`@checked` reads a function's arguments, and `@subroutine` lets a run replace it with one of your
own (`Subroutines`). Both are ours, as is the folder `running`.
"""

from persuasion._system.pickles import publish
from persuasion.algorithms.algorithm_1 import learn_to_persuade
from persuasion.algorithms.algorithm_2 import build_query, estimate_profile, observe_rounds
from persuasion.algorithms.algorithm_3 import learn_signals
from persuasion.algorithms.algorithm_b1 import SearchLine, construct_search_line
from persuasion.algorithms.algorithm_d1 import Pair, find_crossings
from persuasion.algorithms.algorithm_e1 import estimate_likelihood
from persuasion.algorithms.algorithm_e2 import learn_hyperplane
from persuasion.algorithms.algorithm_f1 import (
    SignalingMethod,
    compute_signaling,
    signaling_problem,
    spare_cap,
)
from persuasion.algorithms.budgets import (
    l_eta,
    m_0,
    m_h,
    q_cross,
    q_cross_anywhere,
    q_h,
    q_learn,
    query_floor,
    rounds_anywhere,
    rounds_at,
    samples_per_state,
)
from persuasion.algorithms.parameters import (
    Overrides,
    Parameters,
    assign_parameters,
    c_ab,
    eta_clip,
    eta_sep,
    l_t,
    rho,
    t_min,
    x_min,
)
from persuasion.algorithms.running.findings import Findings
from persuasion.algorithms.running.stepping import steps
from persuasion.algorithms.running.subroutines import Subroutines
from persuasion.algorithms.side import Side, bisect
from persuasion.algorithms.world import (
    Counts,
    ExplorationFailed,
    HorizonReached,
    Query,
    Round,
    World,
)
from persuasion.model.estimate import LearnedSignal, Signaling, SignalingProblem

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
publish(__name__)
