"""The result of a sweep: how it grows run by run, and its text, JSON and CSV."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from persuasion._io.formats.outputs import PointOutput, RegretOutput, SampleOutput
from persuasion._io.formats.spellings import Json
from persuasion._io.results import Result, columns
from persuasion._io.results.tables import as_csv
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import to_flint, to_fraction
from persuasion.numerics.reals import decimal_ceiling
from persuasion.numerics.text import approximate
from persuasion.simulation.run import departure_lines, replacements
from persuasion.sweeps.slopes import LogLogFit


@dataclass(frozen=True)
class Sample:
    """One finished run."""

    horizon: int
    seed: int
    committed: bool
    exploration_rounds: int
    regret: Fraction
    exploration_regret: Fraction

    @property
    def commitment_regret(self) -> Fraction:
        """The part of the regret that came after exploring."""
        return self.regret - self.exploration_regret

    def to_json(self) -> dict[str, Json]:
        """An entry of `runs`, in what `persuade regret --json` prints."""
        return SampleOutput.write(self)


@dataclass(frozen=True)
class Point:
    """The means over the seeds at one horizon, and Theorem 1's explicit bound there."""

    horizon: int
    regret: Fraction
    exploration_regret: Fraction
    commitment_regret: Fraction
    bound: Fraction
    runs: int
    committed: int
    """How many of the runs committed."""

    def to_json(self) -> dict[str, Json]:
        """An entry of `points`, in what `persuade regret --json` prints."""
        return PointOutput.write(self)


@dataclass(frozen=True, repr=False)
class RegretCurve(Result):
    """What `regret_curve` returns."""

    points: tuple[Point, ...]
    slope: Fraction | None
    """Of log regret on log T, by least squares. None without two points of positive regret."""
    runs: tuple[Sample, ...]
    complete: bool
    """False if the sweep was interrupted."""
    first_finishing_horizon: int | None
    """An estimate, for the least seed."""
    departures: tuple[str, ...]
    instance: Instance
    committed_slope: Fraction | None = None
    """The slope over the runs that committed. The others lose a constant each round."""

    def to_json(self) -> dict[str, Json]:
        """What `persuade regret --json` prints."""
        return RegretOutput.write(self)

    def to_csv(self) -> str:
        """One row for each run."""
        labels = {"departures": " ".join(self.departures)}
        rows = (x.to_json() | {"committed": str(x.committed).lower()} | labels for x in self.runs)
        return as_csv([*SampleOutput.__struct_fields__, *labels], rows)

    def __str__(self) -> str:
        rows = [["T", "regret", "exploration", "commitment", "Theorem 1", "committed"]]
        for p in self.points:
            values = (p.horizon, p.regret, p.exploration_regret, p.commitment_regret, p.bound)
            rows.append([*(approximate(x, 4) for x in values), f"{p.committed} of {p.runs}"])
        lines = [columns(rows), ""]
        lines.append(f"Log-log slope: {self._slopes()}")
        if self.first_finishing_horizon is not None:
            first = approximate(self.first_finishing_horizon)
            lines.append(f"Exploration first finishes at about T = {first}.")
        if self.departures:
            replaced = replacements(self.departures)
            lines.append(
                departure_lines([x for x in self.departures if x not in replaced], replaced)
            )
        if not self.complete:
            lines.append(f"INCOMPLETE: interrupted after {len(self.runs)} runs.")
        return "\n".join(lines)

    def _slopes(self) -> str:
        overall = "none" if self.slope is None else approximate(self.slope, 4)
        if all(run.committed for run in self.runs):
            return overall
        if self.committed_slope is None:
            return f"{overall} over all runs; too few committed to give a slope of their own"
        committed = approximate(self.committed_slope, 4)
        return f"{committed} over the runs that committed; {overall} over all runs"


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
    """Fills an empty curve with `size` runs, taking no sum twice. `bound` gives Theorem 1's."""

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
