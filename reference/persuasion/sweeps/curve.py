"""The result of a sweep, as text, JSON and CSV."""

from dataclasses import dataclass
from fractions import Fraction

from persuasion._io.formats.outputs import PointOutput, RegretOutput, SampleOutput
from persuasion._io.formats.spellings import Json
from persuasion._io.results import Result, columns
from persuasion._io.results.tables import as_csv
from persuasion.model.instance import Instance
from persuasion.numerics.text import approximate
from persuasion.simulation.run import departure_lines, replacements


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
