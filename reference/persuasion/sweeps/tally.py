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
        self._runs: list[Sample] = []
        self._points: list[Point] = []
        self._empty, self._size, self._bound = empty, size, bound
        self._fit, self._committed_fit = LogLogFit(), LogLogFit()
        self._totals: defaultdict[int, _Totals] = defaultdict(_Totals)

    def add(self, run: Sample) -> RegretCurve:
        insort(self._runs, run, key=lambda run: (run.horizon, run.seed))
        T, totals = run.horizon, self._totals[run.horizon]
        totals.runs += 1
        totals.regret += run.regret
        totals.exploration_regret += run.exploration_regret
        regret, exploring = totals.regret / totals.runs, totals.exploration_regret / totals.runs
        self._fit.put(T, _rounded(regret))
        if run.committed:
            totals.committed += 1
            totals.committed_regret += run.regret
            self._committed_fit.put(T, _rounded(totals.committed_regret / totals.committed))
        parts = _rounded(regret), _rounded(exploring), _rounded(regret - exploring)
        point = Point(T, *parts, _rounded(self._bound(T)), totals.runs, totals.committed)
        place = bisect_left(self._points, T, key=lambda point: point.horizon)
        if totals.runs > 1:
            del self._points[place]
        self._points.insert(place, point)
        return replace(
            self._empty,
            points=tuple(self._points),
            runs=tuple(self._runs),
            complete=len(self._runs) == self._size,
            slope=self._fit.slope(),
            committed_slope=self._committed_fit.slope(),
        )


def _rounded(x: Fraction) -> Fraction:
    return to_fraction(decimal_ceiling(to_flint(x), 30))
