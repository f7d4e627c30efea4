"""The result of a sweep, as text, JSON and CSV."""

import csv
import io
from dataclasses import dataclass
from fractions import Fraction

from persuasion.files.encoding import Json, exact
from persuasion.model.instance import Instance
from persuasion.numerics.text import approximate, decimal_text
from persuasion.results import Result, columns


@dataclass(frozen=True)
class Sample:
    """One finished run."""

    horizon: int
    seed: int
    committed: bool
    exploration_rounds: int
    regret: Fraction
    exploration_regret: Fraction

    def to_json(self) -> dict[str, Json]:
        return {
            "horizon": exact(self.horizon),
            "seed": exact(self.seed),
            "committed": self.committed,
            "exploration_rounds": exact(self.exploration_rounds),
            "regret": decimal_text(self.regret),
            "exploration_regret": decimal_text(self.exploration_regret),
            "commitment_regret": decimal_text(self.regret - self.exploration_regret),
        }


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
        return {name: decimal_text(Fraction(value)) for name, value in vars(self).items()}


@dataclass(frozen=True, repr=False)
class RegretCurve(Result):
    points: tuple[Point, ...]
    slope: Fraction | None
    """Of log regret on log T, by least squares. None without two points of positive regret."""
    runs: tuple[Sample, ...]
    complete: bool
    """False if the sweep was interrupted."""
    first_finishing_horizon: int | None
    """An estimate, for seed 0."""
    departures: tuple[str, ...]
    instance: Instance

    def to_json(self) -> dict[str, Json]:
        return {
            "points": [point.to_json() for point in self.points],
            "slope": exact(self.slope),
            "complete": self.complete,
            "first_finishing_horizon": exact(self.first_finishing_horizon),
            "departures": self.departures,
            "runs": [run.to_json() for run in self.runs],
        }

    def to_csv(self) -> str:
        """One row for each run."""
        text = io.StringIO()
        header = [*Sample.__dataclass_fields__, "commitment_regret", "departures"]
        writer = csv.DictWriter(text, header, lineterminator="\n")
        writer.writeheader()
        for run in self.runs:
            labels = {
                "committed": str(run.committed).lower(),
                "departures": " ".join(self.departures),
            }
            writer.writerow(run.to_json() | labels)
        return text.getvalue()

    def __str__(self) -> str:
        rows = [["T", "regret", "exploration", "commitment", "Theorem 1", "committed"]]
        for p in self.points:
            values = (p.horizon, p.regret, p.exploration_regret, p.commitment_regret, p.bound)
            rows.append([*(approximate(x, 4) for x in values), f"{p.committed} of {p.runs}"])
        lines = [columns(rows), ""]
        lines.append(
            f"Log-log slope: {'none' if self.slope is None else approximate(self.slope, 4)}"
        )
        if self.first_finishing_horizon is not None:
            first = approximate(self.first_finishing_horizon)
            lines.append(f"Exploration first finishes at about T = {first}.")
        if self.departures:
            lines.append(f"DEPARTURE from the paper's constants: {', '.join(self.departures)}")
        if not self.complete:
            lines.append(f"INCOMPLETE: interrupted after {len(self.runs)} runs.")
        return "\n".join(lines)
