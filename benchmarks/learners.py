"""The tables of docs/racing.md: `python -m benchmarks.learners RESULTS.jsonl [FAMILY ...]`.

Each finished run is added to the file, and is not run again. With the family `none`, the tables
are printed from what the file holds.
"""

import json
import resource
import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import permutations
from math import sqrt
from pathlib import Path
from time import process_time

import numpy as np

from benchmarks.measuring import markdown
from benchmarks.random_games import FAMILIES, FIRST_SEED, MATTERS, Family, random_instance
from persuasion import Instance, compare
from persuasion.learners import Adaptive, Assessment
from persuasion.model import Game


@dataclass(frozen=True)
class Measured:
    family: str
    seed: int
    regrets: dict[str, float]
    """By the horizon's exponent. Each is an exact regret, rounded for this file."""
    baselines: dict[str, float]
    """What each loses in a round."""
    seconds: float
    megabytes: float
    """The most that this process has held so far."""
    consistent: bool
    covered: float | None
    """The share of the private scheme's entries within 3 spreads of the estimate."""


def measure(name: str, family: Family, seed: int) -> Measured:
    instance, made = random_instance(name, seed), []

    def adaptive(game: Game, m: int, seed: int) -> Adaptive:
        made.append(Adaptive(game, m, seed))
        return made[-1]

    exponents, start = range(4, family.last_exponent + 1), process_time()
    horizons = [10**e for e in exponents]
    race = compare(instance, horizons, [adaptive], [seed], m=instance.m + family.extra_signals)
    seconds = process_time() - start
    baselines = compare(instance, [1], ["silent", "revealing", "classical"])
    estimate = made[0].estimate()
    return Measured(
        family=name,
        seed=seed,
        regrets={str(e): float(race.regret("adaptive", 10**e)) for e in exponents},
        baselines={point.learner: float(point.regret) for point in baselines.points},
        seconds=seconds,
        megabytes=resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        consistent=estimate.consistent,
        covered=_covered(instance, estimate) if name == "plain" else None,
    )


def _covered(instance: Instance, estimate: Assessment) -> float:
    truth, found = (np.array(x.private_scheme, dtype=float) for x in (instance, estimate))
    orders = (abs(truth[:, order] - found) for order in permutations(range(instance.m)))
    errors = min(orders, key=lambda errors: (errors**2).sum())
    return float((errors <= 3 * np.array(estimate.spread)).mean())


def _row(name: str, runs: Sequence[Measured], exponent: int) -> list[str]:
    scaled = np.array([run.regrets[str(exponent)] for run in runs]) / sqrt(10**exponent)
    figures = [*np.quantile(scaled, [0.1, 0.5, 0.9, 0.99, 1], method="higher"), scaled.mean()]
    return [name, f"10^{exponent}", str(len(runs)), *(f"{x:.2f}" for x in figures)]


def report(measured: Sequence[Measured]) -> str:
    families = {name: [run for run in measured if run.family == name] for name in FAMILIES}
    header = ["regret / √T", "T", "runs", "10%", "median", "90%", "99%", "worst", "mean"]
    rows, notes = [], []
    for name, runs in families.items():
        if not runs:
            continue
        rows += [_row(name, runs, int(e)) for e in runs[0].regrets if e == "6" or name == "plain"]
        seconds = [run.seconds for run in runs]
        notes.append(
            f"{name}: {np.median(seconds):.1f} s a run, at most {max(seconds):.1f} s and "
            f"{max(run.megabytes for run in runs):.0f} MB; "
            f"{sum(not run.consistent for run in runs)} false reports of no fit; the best baseline "
            f"loses {np.median([min(run.baselines.values()) for run in runs]):.3f} (median)"
        )
    if plain := families["plain"]:
        exponents = list(plain[0].regrets)
        means = [np.mean([run.regrets[e] for run in plain]) for e in exponents]
        slope = np.polyfit(list(map(int, exponents)), np.log10(means), 1)[0]
        matters = sum(min(r.baselines["silent"], r.baselines["revealing"]) > MATTERS for r in plain)
        hard = [run for run in plain if min(run.baselines.values()) >= 0.05]
        ahead = sum(run.regrets["4"] < 10**4 * min(run.baselines.values()) for run in hard)
        notes += [
            f"Slope of the mean regret: {slope:.3f}. Persuasion matters in {matters}.",
            f"Ahead by 10^4 in {ahead} of the {len(hard)} where every baseline loses 0.05.",
            f"Entries within 3 spreads: {np.mean([run.covered for run in plain]):.1%}.",
        ]
    return "\n".join([*markdown(header, rows), "", *notes])


def main(path: Path, names: Sequence[str]) -> None:
    saved = path.read_text("utf-8").splitlines() if path.exists() else []
    measured = [Measured(**json.loads(line)) for line in saved]
    done = {(run.family, run.seed) for run in measured}
    for name in [name for name in names or FAMILIES if name != "none"]:
        for seed in range(FIRST_SEED, FIRST_SEED + FAMILIES[name].runs):
            if (name, seed) not in done:
                measured.append(measure(name, FAMILIES[name], seed))
                with path.open("a", encoding="utf-8") as file:
                    file.write(json.dumps(asdict(measured[-1])) + "\n")
    print(report(measured))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
