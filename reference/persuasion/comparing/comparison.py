"""The result of a race, as text, JSON and CSV."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from persuasion._io.formats.racing import CompareOutput, LapOutput
from persuasion._io.formats.spellings import Json
from persuasion._io.inputs import fields
from persuasion._io.results import Result, columns, printable
from persuasion._io.results.tables import as_csv
from persuasion.errors import InputError
from persuasion.numerics.rationals import Number, excerpt
from persuasion.numerics.text import approximate, with_decimal
from persuasion.sweeps.slopes import LogLogFit

OURS = "adaptive is ours and not the paper's: its regret is measured, not proved."


@dataclass(frozen=True)
class Lap:
    """One learner's regret at one horizon, with one seed.

    It is exact, but that `paper` has `Run.regret`: rounded up by under 10^-30 for each query.
    """

    learner: str
    horizon: int
    seed: int
    regret: Fraction


@dataclass(frozen=True)
class Standing:
    """One learner's regret at one horizon: the exact mean over the seeds, and the extremes."""

    learner: str
    horizon: int
    regret: Fraction
    least: Fraction
    most: Fraction
    runs: int


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The regrets of several learners on one instance."""

    learners: tuple[str, ...]
    runs: tuple[Lap, ...]
    """By learner, then horizon, then seed."""
    optimal_value: Fraction
    complete: bool
    """False if the race was cut short."""
    left_out: tuple[tuple[str, str], ...]
    """The default learners that cannot play this instance, each with the reason."""

    @cached_property
    def points(self) -> tuple[Standing, ...]:
        """One for each learner and horizon."""
        points = []
        for (learner, T), laps in groupby(self.runs, key=lambda lap: (lap.learner, lap.horizon)):
            regrets = [lap.regret for lap in laps]
            mean = sum(regrets, Fraction(0)) / len(regrets)
            points.append(Standing(learner, T, mean, min(regrets), max(regrets), len(regrets)))
        return tuple(points)

    @cached_property
    def slopes(self) -> dict[str, Fraction | None]:
        """Of log regret on log T, by least squares. None without two points of positive regret."""
        fits = {name: LogLogFit() for name in self.learners}
        for point in self.points:
            fits[point.learner].put(point.horizon, point.regret)
        return {name: fit.slope() for name, fit in fits.items()}

    def regret(self, learner: str, horizon: Number) -> Fraction:
        """The mean over the seeds, for a learner's name. `InputError` if there is no such point."""
        T = fields.horizon(horizon)
        for point in self.points:
            if (point.learner, point.horizon) == (learner, T):
                return point.regret
        raise InputError(f"the race has no run of {excerpt(learner)} at T = {approximate(T)}")

    def to_json(self) -> dict[str, Json]:
        """What `persuade compare --json` prints."""
        return CompareOutput.write(self, left_out=dict(self.left_out))

    def to_csv(self) -> str:
        """One row for each run."""
        rows = []
        for lap in self.runs:
            quote = "'" if lap.learner[0] in "=+-@\t\r" else ""  # Or a spreadsheet would run it.
            rows.append(LapOutput.write(lap, learner=quote + lap.learner))
        return as_csv(LapOutput.__struct_fields__, rows)

    def __str__(self) -> str:
        cells = {(point.learner, point.horizon): point.regret for point in self.points}
        rows = [["T", *self.learners]]
        for T in sorted({point.horizon for point in self.points}):
            rows.append([approximate(T), *(_cell(cells.get((x, T)), 4) for x in self.learners)])
        rows.append(["slope", *(_cell(slope, 3) for slope in self.slopes.values())])
        seeds = sorted({lap.seed for lap in self.runs})
        over = f"with seed {seeds[0]}" if len(seeds) == 1 else f"as the mean of {len(seeds)} seeds"
        notes = [OURS] if "adaptive" in self.learners else []
        notes += [f"{name} is left out: {printable(reason)}" for name, reason in self.left_out]
        if not self.complete:
            notes.append(f"INCOMPLETE: stopped after {len(self.runs)} runs.")
        title = f"Regret against V* = {with_decimal(self.optimal_value)}, {over}"
        return "\n\n".join(filter(None, [title, columns(rows), "\n".join(notes)]))


def _cell(value: Fraction | None, digits: int) -> str:
    return "-" if value is None else approximate(value, digits)
