"""A regret curve that grows run by run, with no sum taken twice."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from persuasion.numerics.rationals import to_flint, to_fraction
from persuasion.numerics.reals import decimal_ceiling
from persuasion.sweeps.curve import Point, RegretCurve, Sample
from persuasion.sweeps.slopes import LogLogFit


@dataclass
class _Totals:
    """Over the runs at one horizon."""

    runs: int = 0
    committed: int = 0
    regret: Fraction = Fraction(0)
    exploration_regret: Fraction = Fraction(0)
    committed_regret: Fraction = Fraction(0)
    """The whole regret of the runs that committed."""


class CurveTally:
    """Fills an empty curve with `size` runs. `bound` gives Theorem 1's at a horizon."""

    def __init__(self, empty: RegretCurve, size: int, bound: Callable[[int], Fraction]) -> None:
        self.runs: list[Sample] = []
        self.points: list[Point] = []
        self._empty, self._size, self._bound = empty, size, bound
        self._fit, self._committed_fit = LogLogFit(), LogLogFit()
        self._totals: defaultdict[int, _Totals] = defaultdict(_Totals)

    def add(self, run: Sample) -> RegretCurve:
        insort(self.runs, run, key=lambda run: (run.horizon, run.seed))
        totals = self._totals[run.horizon]
        self._weigh(run.horizon, totals, -1)
        totals.runs += 1
        totals.committed += run.committed
        totals.regret += run.regret
        totals.exploration_regret += run.exploration_regret
        totals.committed_regret += run.regret * run.committed
        self._weigh(run.horizon, totals, 1)
        place = bisect_left(self.points, run.horizon, key=lambda point: point.horizon)
        if totals.runs > 1:
            del self.points[place]
        self.points.insert(place, self._point(run.horizon, totals))
        return replace(
            self._empty,
            points=tuple(self.points),
            runs=tuple(self.runs),
            complete=len(self.runs) == self._size,
            slope=self._fit.slope(),
            committed_slope=self._committed_fit.slope(),
        )

    def _weigh(self, horizon: int, totals: _Totals, weight: int) -> None:
        if totals.runs:
            self._fit.weigh(horizon, _rounded(totals.regret / totals.runs), weight)
        if totals.committed:
            mean = _rounded(totals.committed_regret / totals.committed)
            self._committed_fit.weigh(horizon, mean, weight)

    def _point(self, horizon: int, totals: _Totals) -> Point:
        regret, exploring = totals.regret / totals.runs, totals.exploration_regret / totals.runs
        return Point(
            horizon=horizon,
            regret=_rounded(regret),
            exploration_regret=_rounded(exploring),
            commitment_regret=_rounded(regret - exploring),
            bound=_rounded(self._bound(horizon)),
            runs=totals.runs,
            committed=totals.committed,
        )


def _rounded(x: Fraction) -> Fraction:
    return to_fraction(decimal_ceiling(to_flint(x), 30))
