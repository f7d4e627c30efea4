"""`learn`: Algorithm 1 against the simulated world."""

from collections.abc import Callable
from fractions import Fraction

from persuasion.algorithms import SignalingMethod, learn_to_persuade
from persuasion.algorithms.parameters import PAPER, Overrides
from persuasion.algorithms.running.hook import OUTSIDE, within
from persuasion.algorithms.running.subroutines import AS_IN_THE_PAPER, Subroutines
from persuasion.algorithms.running.supervisor import Call, Supervisor
from persuasion.model import Instance, scheme_value
from persuasion.numerics.rationals import Number, Whole, integer
from persuasion.simulation.forecast import first_finishing_horizon, streams
from persuasion.simulation.run import Phase, Run, Stage
from persuasion.simulation.simulated_world import Exchange, SimulatedWorld
from persuasion.simulation.simulators import Simulator
from persuasion.simulation.truth import Truth, truth_of, with_every_state

_STAGES = {"find_crossings": Stage.FIND_CROSSINGS, "learn_signals": Stage.LEARN_SIGNALS}


def learn(
    instance: Instance | Truth,
    horizon: Number,
    seed: Whole = 0,
    *,
    overrides: Overrides = PAPER,
    simulator: Simulator = "aggregated",
    method: SignalingMethod = "generation",
    trace: Callable[[Stage, Exchange], None] | None = None,
    forecast: bool = True,
    subroutines: Subroutines = AS_IN_THE_PAPER,
) -> Run:
    """Run Algorithm 1 for `horizon` rounds against an exact simulated receiver.

    States of prior 0 are left out of the queries and the estimates; the scheme has a row for every
    state. A sender's utility outside [0, 1] is rescaled, and values and regret are scaled back.

    Args:
        instance: The instance, or its `Truth`.
        horizon: T, the number of rounds, such as 1000 or "1e40".
        seed: Fixes every random draw, the learner's and the world's.
        overrides: Values to use in place of the paper's parameters.
        simulator: `aggregated` draws each query at once; `literal` plays it round by round.
        method: How Algorithm F1's program is solved; see `compute_signaling`.
        trace: Called after each query, with the stage and the exchange.
        forecast: Whether to estimate `Run.horizon_needed` when T is too small. Skipping that saves
            most of the time of a short run. There is no estimate if a subroutine is replaced.
        subroutines: Your own functions, to use in place of the paper's subroutines.

    Returns:
        What the learner found, the scheme that it committed to if T sufficed, and its regret.

    Raises:
        AssumptionError: If there are more than two actions, the receiver is indifferent in a state
            that can occur, or the instance's `gamma_min` is too large.
        InputError: If an argument is malformed, or the instance is past a limit.

    Example:
        >>> from persuasion import learn, load_example
        >>> run = learn(load_example("prosecutor"), "1e25")
        >>> run.committed, str(run.optimal_value), round(float(run.scheme_value), 4)
        (True, '3/5', 0.6)
    """
    options = overrides, subroutines, trace, simulator, method, forecast
    return run_with_calls(instance, horizon, seed, *options)[0]


@within(OUTSIDE)
def run_with_calls(
    instance: Instance | Truth,
    horizon: Number,
    seed: Whole,
    overrides: Overrides,
    subroutines: Subroutines,
    trace: Callable[[Stage, Exchange], None] | None,
    simulator: Simulator = "aggregated",
    method: SignalingMethod = "generation",
    forecast: bool = True,
) -> tuple[Run, list[Call]]:
    """What `learn` returns, and every call of a subroutine."""
    seed = integer(seed, "seed", least=0)
    spent: dict[Stage, Phase] = {}

    def record(exchange: Exchange) -> None:
        stage = _STAGES.get(supervisor.outermost, Stage.ENDS)
        so_far = spent.get(stage) or Phase(stage, 0, 0, Fraction(0))
        rounds, regret = so_far.rounds + exchange.answer.rounds, so_far.regret + exchange.regret
        spent[stage] = Phase(stage, rounds, so_far.queries + 1, regret)
        if trace is not None:
            with within(OUTSIDE):  # What the caller's function does is no part of this run.
                trace(stage, exchange)

    truth, (mine, theirs) = truth_of(instance), streams(seed)
    world = SimulatedWorld(truth, horizon, theirs, simulator, record)
    supervisor = Supervisor(world, subroutines)
    found = learn_to_persuade(supervisor, mine, overrides, method)

    phases = list(spent.values())
    explored = sum(phase.rounds for phase in phases)
    exploration_regret = sum((phase.regret for phase in phases), Fraction(0))
    cut_short = found.scheme is None and found.failure is None
    needed = None
    if cut_short and forecast and not subroutines.replaced:
        needed = first_finishing_horizon(
            truth.instance, world.known, seed, overrides, world.horizon
        )
    if not cut_short:
        stage = Stage.FALLBACK if found.scheme is None else Stage.COMMITMENT
        phases.append(Phase(stage, world.horizon - explored, 0, world.regret - exploration_regret))
    scheme = None if found.scheme is None else with_every_state(truth, found.scheme)
    run = Run(
        horizon=world.horizon,
        seed=seed,
        committed=found.scheme is not None,
        exploration_rounds=explored,
        queries=world.queries,
        regret=world.regret,
        exploration_regret=exploration_regret,
        optimal_value=world.optimal_value,
        scheme=scheme,
        scheme_value=None if scheme is None else scheme_value(truth.given, scheme),
        signals=found.signals or (),
        parameters=found.parameters,
        departures=tuple(dict.fromkeys(found.parameters.departures + subroutines.replaced)),
        phases=tuple(phases),
        stopped_in=_STAGES.get(supervisor.outermost, Stage.ENDS) if cut_short else None,
        horizon_needed=needed,
        failure=found.failure,
        findings=found,
        instance=truth.given,
    )
    return run, supervisor.calls
