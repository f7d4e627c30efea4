"""Running the learner over horizons and seeds."""

from collections.abc import Callable, Iterable, Set
from concurrent.futures import Executor
from fractions import Fraction
from functools import cache, partial
from itertools import product

from persuasion.algorithms.parameters import PAPER, Overrides, assign_parameters
from persuasion.algorithms.running.subroutines import AS_IN_THE_PAPER, Subroutines, replaced_in
from persuasion.algorithms.running.supervisor import supervised
from persuasion.lemmas.regret import regret_bound
from persuasion.model.instance import Instance
from persuasion.numerics import Number, Numbers, Randomness, Whole
from persuasion.simulation import SimulatedWorld, Truth, learn
from persuasion.simulation.forecast import first_finishing_horizon
from persuasion.sweeps.curve import CurveTally, RegretCurve, Sample
from persuasion.sweeps.plan import plan_sweep
from persuasion.sweeps.runner import Interrupted, run_jobs


class SweepInterrupted(Interrupted[RegretCurve]):
    """Ctrl-C during a sweep. `curve` holds the runs that had finished."""

    def __init__(self, curve: RegretCurve) -> None:
        super().__init__(curve, "curve")
        self.curve = curve


def regret_curve(
    instance: Instance,
    horizons: Numbers | Set[Number],
    seeds: Whole | Iterable[Whole] = 1,
    *,
    executor: Executor | None = None,
    overrides: Overrides = PAPER,
    on_run: Callable[[RegretCurve], None] | None = None,
    subroutines: Subroutines = AS_IN_THE_PAPER,
) -> RegretCurve:
    """Run `learn` at each horizon with each seed.

    Args:
        instance: One that meets the paper's assumptions.
        horizons: The values of T. A float, as from `np.logspace`, goes to the nearest whole
            number. A repeated horizon counts once.
        seeds: A list of seeds, or a number K that means 0 to K − 1. A repeated seed counts once.
        executor: Shares out the runs. The result does not depend on it.
        overrides: Departures from the paper's constants.
        on_run: Is given the curve so far, after each run.
        subroutines: Replacements for the paper's. To reach other processes they must be picklable.

    Returns:
        Each run's regret, the means at each horizon with Theorem 1's bound, and the slopes.

    Raises:
        InputError: An argument is invalid, or there are too many runs.
        AssumptionError: The instance lies outside what the learner assumes.
        SweepInterrupted: On Ctrl-C, with the finished runs.

    Example:
        >>> from persuasion import load_example
        >>> curve = regret_curve(load_example("prosecutor"), ["1e30", "1e60"])
        >>> [point.committed for point in curve.points]
        [1, 1]
    """
    plan, truth = plan_sweep(horizons, seeds), Truth(instance).worked_out()
    first, replaced = None, replaced_in(subroutines)
    if not replaced:  # The forecast is only for the paper's subroutines.
        first = first_finishing_horizon(truth.instance, truth.known, plan.seeds[0], overrides)
    empty = RegretCurve((), None, (), False, first, (*overrides.given(), *replaced), instance)

    @cache
    def bound(T: int) -> Fraction:
        with supervised(SimulatedWorld(truth, T, Randomness(0)), subroutines):
            p = assign_parameters(truth.known, T, overrides)
        return regret_bound(truth, T, p)

    tally = CurveTally(empty, plan.size, bound)
    runs = product(plan.horizons, plan.seeds)
    jobs = (
        (partial(_one_run, truth, T, seed, overrides, subroutines), executor) for T, seed in runs
    )
    return run_jobs(jobs, empty, tally.add, on_run, SweepInterrupted)


def _one_run(
    truth: Truth, T: int, seed: int, overrides: Overrides, subroutines: Subroutines
) -> Sample:
    run = learn(truth, T, seed, overrides=overrides, forecast=False, subroutines=subroutines)
    return Sample(
        T, seed, run.committed, run.exploration_rounds, run.regret, run.exploration_regret
    )
