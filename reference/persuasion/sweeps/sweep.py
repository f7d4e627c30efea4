"""Running the learner over horizons and seeds."""

from collections.abc import Callable, Iterable, Set
from concurrent.futures import Executor
from contextlib import closing
from fractions import Fraction
from functools import cache, partial
from itertools import product
from typing import Self

from persuasion.algorithms.parameters import PAPER, Overrides, assign_parameters
from persuasion.lemmas.regret import regret_bound
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Number, Whole
from persuasion.numerics.vector import Numbers
from persuasion.simulation.forecast import first_finishing_horizon
from persuasion.simulation.learning import learn
from persuasion.simulation.truth import Truth
from persuasion.sweeps.curve import RegretCurve, Sample
from persuasion.sweeps.jobs import as_finished
from persuasion.sweeps.plan import plan_sweep
from persuasion.sweeps.tally import Tally


class SweepInterrupted(KeyboardInterrupt):
    """Ctrl-C during a sweep. `curve` holds the runs that had finished."""

    def __init__(self, curve: RegretCurve) -> None:
        super().__init__(f"{len(curve.runs)} runs had finished; they are in this error's `curve`")
        self.curve = curve

    def __reduce__(self) -> tuple[type[Self], tuple[RegretCurve], dict[str, object]]:
        return type(self), (self.curve,), vars(self)


def regret_curve(
    instance: Instance,
    horizons: Numbers | Set[Number],
    seeds: Whole | Iterable[Whole] = 1,
    *,
    executor: Executor | None = None,
    overrides: Overrides = PAPER,
    on_run: Callable[[RegretCurve], None] | None = None,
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
    first = first_finishing_horizon(truth.instance, truth.known, plan.seeds[0], overrides)
    departures = tuple(overrides.given())

    @cache
    def bound(T: int) -> Fraction:
        return regret_bound(truth, T, assign_parameters(truth.known, T, overrides))

    def curve(tally: Tally) -> RegretCurve:
        points, runs = tuple(tally.points), tuple(tally.runs)
        complete = len(runs) == plan.size
        return RegretCurve(
            points, tally.slope, runs, complete, first, departures, instance, tally.committed_slope
        )

    runs = product(plan.horizons, plan.seeds)
    jobs = (partial(_one_run, truth, T, seed, overrides) for T, seed in runs)
    finished: list[Sample] = []
    tally = Tally(bound)
    try:
        with closing(as_finished(jobs, executor)) as stream:
            for sample in stream:
                finished.append(sample)
                tally.add(sample)
                if on_run is not None:
                    on_run(curve(tally))
    except KeyboardInterrupt:
        tally = Tally(bound)  # Ctrl-C may have come halfway through `add`.
        for sample in finished:
            tally.add(sample)
        raise SweepInterrupted(curve(tally)) from None
    return curve(tally)


def _one_run(truth: Truth, T: int, seed: int, overrides: Overrides) -> Sample:
    run = learn(truth, T, seed, overrides=overrides, forecast=False)
    return Sample(
        T, seed, run.committed, run.exploration_rounds, run.regret, run.exploration_regret
    )
