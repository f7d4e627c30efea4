"""Running the learner over horizons and seeds."""

from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import closing
from fractions import Fraction
from functools import cache
from itertools import groupby, product
from statistics import StatisticsError, linear_regression

from persuasion import limits
from persuasion.algorithms.parameters import PAPER, Overrides, assign_parameters
from persuasion.errors import InputError
from persuasion.lemmas.regret import regret_bound
from persuasion.model import fields
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Number, integer, to_flint, to_fraction
from persuasion.numerics.reals import decimal_ceiling
from persuasion.numerics.text import log10
from persuasion.simulation.forecast import first_finishing_horizon
from persuasion.simulation.learning import learn
from persuasion.simulation.simulated_world import knowledge
from persuasion.sweeps.curve import Point, RegretCurve, Sample


class SweepInterrupted(KeyboardInterrupt):
    """Ctrl-C during a sweep. `curve` holds the runs that had finished."""

    def __init__(self, curve: RegretCurve) -> None:
        super().__init__(f"{len(curve.runs)} runs had finished; they are in this error's `curve`")
        self.curve = curve


def regret_curve(
    instance: Instance,
    horizons: Iterable[Number],
    seeds: int = 1,
    *,
    executor: Executor | None = None,
    overrides: Overrides = PAPER,
    on_run: Callable[[RegretCurve], None] | None = None,
) -> RegretCurve:
    """Run `learn` at each horizon with the seeds 0 to `seeds` − 1.

    The result does not depend on the executor. `on_run` is given the curve so far, after each run.
    """
    Ts, seeds = sorted(set(map(fields.horizon, horizons))), integer(seeds, "seeds", least=1)
    if not 1 <= len(Ts) * seeds <= limits.SWEEP_RUNS:
        raise InputError(f"a sweep has from 1 run to the limit of {limits.SWEEP_RUNS:,}")
    known = knowledge(instance)
    first = first_finishing_horizon(instance, known, 0, overrides)
    samples: list[Sample] = []

    @cache
    def bound(T: int) -> Fraction:
        return regret_bound(instance, T, assign_parameters(known, T, overrides))

    def curve() -> RegretCurve:
        runs = sorted(samples, key=lambda run: (run.horizon, run.seed))
        points = tuple(
            _point(list(group), bound(T)) for T, group in groupby(runs, lambda run: run.horizon)
        )
        complete, departures = len(runs) == len(Ts) * seeds, tuple(overrides.given())
        return RegretCurve(
            points, _slope(points), tuple(runs), complete, first, departures, instance
        )

    try:
        with closing(_samples(instance, product(Ts, range(seeds)), overrides, executor)) as stream:
            for sample in stream:
                samples.append(sample)
                if on_run is not None:
                    on_run(curve())
    except KeyboardInterrupt:
        raise SweepInterrupted(curve()) from None
    return curve()


def _samples(
    instance: Instance,
    jobs: Iterable[tuple[int, int]],
    overrides: Overrides,
    executor: Executor | None,
) -> Generator[Sample, None, None]:
    if executor is None:
        yield from (_sample(instance, T, seed, overrides) for T, seed in jobs)
        return
    futures = [executor.submit(_sample, instance, T, seed, overrides) for T, seed in jobs]
    try:
        yield from (future.result() for future in as_completed(futures))
    finally:
        for future in futures:
            future.cancel()


def _sample(instance: Instance, T: int, seed: int, overrides: Overrides) -> Sample:
    run = learn(instance, T, seed, overrides=overrides)
    return Sample(
        T, seed, run.committed, run.exploration_rounds, run.regret, run.exploration_regret
    )


def _point(runs: Sequence[Sample], bound: Fraction) -> Point:
    def rounded(x: Fraction) -> Fraction:
        return to_fraction(decimal_ceiling(to_flint(x), 30))

    regret = sum((run.regret for run in runs), Fraction(0)) / len(runs)
    exploring = sum((run.exploration_regret for run in runs), Fraction(0)) / len(runs)
    total, first, second, most = map(rounded, (regret, exploring, regret - exploring, bound))
    return Point(
        runs[0].horizon, total, first, second, most, len(runs), sum(r.committed for r in runs)
    )


def _slope(points: Sequence[Point]) -> Fraction | None:
    positive = [point for point in points if point.regret > 0]
    try:
        fit = linear_regression(
            [log10(p.horizon) for p in positive], [log10(p.regret) for p in positive]
        )
    except StatisticsError:
        return None
    return Fraction(f"{fit.slope:.9f}")
