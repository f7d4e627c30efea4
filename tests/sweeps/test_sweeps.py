"""The regret curve."""

import csv
import json
import math
import pickle
import pkgutil
import random
import signal
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F
from itertools import count, product
from unittest.mock import Mock

import numpy as np
import pytest

from persuasion import InputError, Instance, Overrides, learn, load_example, regret_curve
from persuasion._io.files.encoding import pretty
from persuasion.cli import checkpoint, main
from persuasion.sweeps import RegretCurve, Sample, SweepInterrupted
from persuasion.sweeps.curve import CurveTally
from persuasion.sweeps.plan import Plan, plan_sweep
from tests.support import PERSUADE

SCHOOL, COURT = load_example("school-70"), load_example("prosecutor")
COARSE = Overrides(rho="1e-3", delta="1e-9")


def test_the_slope_is_near_three_quarters_and_the_bound_holds():
    curve = regret_curve(SCHOOL, ["1e30", "1e60", "1e90"])
    assert abs(curve.slope - F(3, 4)) < F(2, 100)
    assert all(0 < p.commitment_regret < p.regret <= p.bound for p in curve.points)


def test_a_point_is_the_mean_of_real_runs_even_past_the_range_of_floats():
    (point,) = (curve := regret_curve(COURT, ["1e310"], 2, overrides=COARSE)).points
    assert abs(
        point.regret
        - sum(learn(COURT, "1e310", seed, overrides=COARSE).regret for seed in (0, 1)) / 2
    ) < F(1, 10**29)
    assert (curve.slope, point.committed) == (None, 2)


def test_the_result_does_not_depend_on_the_workers(capsys):
    with ThreadPoolExecutor(4) as threads:
        expected = regret_curve(SCHOOL, ["1e25", 100], 2, executor=threads).to_json()
    for workers in "12":
        assert (
            main(
                [
                    "regret",
                    "--example",
                    "school-70",
                    "--horizons",
                    "100,1e25",
                    "--seeds",
                    "2",
                    "--workers",
                    workers,
                    "--json",
                ]
            )
            == 0
        )
        assert capsys.readouterr().out == pretty(expected) + "\n"


def test_an_interrupted_sweep_keeps_its_finished_runs():
    def interrupt(so_far):
        if len(so_far.runs) == 3:
            raise KeyboardInterrupt

    with pytest.raises(SweepInterrupted) as caught:
        regret_curve(COURT, [10, 100], 2, on_run=interrupt)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.args, copy.curve) == (
        SweepInterrupted,
        caught.value.args,
        caught.value.curve,
    )
    curve = copy.curve
    assert ([p.runs for p in curve.points], curve.complete) == ([2, 1], False)
    assert [row["horizon"] for row in csv.DictReader(curve.to_csv().splitlines())] == [
        "10",
        "10",
        "100",
    ]


def test_a_run_that_is_only_half_counted_is_left_out(monkeypatch):
    whole = regret_curve(COURT, [10], 2)
    monkeypatch.setattr(
        "persuasion.sweeps.sweep.regret_bound",
        Mock(side_effect=[whole.points[0].bound, KeyboardInterrupt]),
    )
    with pytest.raises(SweepInterrupted) as caught:
        regret_curve(COURT, [10, 100], 2)
    assert (caught.value.curve.runs, caught.value.curve.points) == (whole.runs, whole.points)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_a_signal_to_stop_leaves_a_whole_file_and_no_traceback(tmp_path):
    path = tmp_path / "sweep.json"
    command = [
        *PERSUADE,
        "regret",
        "--example",
        "marketplace",
        "--horizons",
        "10,1e900,1e1000",
        "--workers",
        "2",
        "--output",
        str(path),
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8"
    ) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
        out, err = process.communicate()
    assert (process.returncode, err) == (130, "")
    assert "INCOMPLETE" in out
    saved = json.loads(path.read_text("utf-8"))
    assert (saved["complete"], [run["horizon"] for run in saved["runs"]]) == (False, ["10"])


def test_horizons_may_be_floats_from_logspace_and_seeds_a_list():
    curve = regret_curve(COURT, np.logspace(1, 2, 3), np.array([7, 3, 7]))
    assert [(run.horizon, run.seed) for run in curve.runs] == list(product([10, 32, 100], [3, 7]))
    assert curve.runs[1].regret == learn(COURT, 10, 7).regret
    assert plan_sweep(np.logspace(1, 2, 3, dtype=np.float32), range(2)) == Plan(
        (10, 32, 100), (0, 1)
    )
    assert plan_sweep({12, "1e1"}, "2") == Plan((10, 12), (0, 1))


@pytest.mark.parametrize(("typed", "seeds"), [("2", "01"), ("7,3", "37"), ("7,", "7")])
def test_the_command_takes_a_count_of_seeds_or_a_list(typed, seeds, capsys):
    main(
        [
            "regret",
            "--example=prosecutor",
            "--horizons=5",
            "--workers=1",
            "--json",
            "--seeds",
            typed,
        ]
    )
    assert [run["seed"] for run in json.loads(capsys.readouterr().out)["runs"]] == list(seeds)


@pytest.mark.parametrize(
    ("horizons", "seeds", "cause"),
    [
        ("12", 1, "horizons: expected a list"),
        ([], 1, "from 1 run"),
        ([10], [], "from 1 run"),
        ([10], count(), "limit"),
        ([10], 10**9, "limit"),
        (range(1, 102), 100, "limit"),
        ([10], [1, -1], "seeds"),
        ([10], 1.5, "seeds"),
        ([0.7], 1, "horizon"),
        (["2.5"], 1, "horizon"),
        ([np.inf], 1, "horizon"),
    ],
)
def test_a_bad_plan_is_refused(horizons, seeds, cause):
    with pytest.raises(InputError, match=cause):
        regret_curve(COURT, horizons, seeds)


def test_the_running_sums_give_the_means_and_the_fit_in_any_order():
    choose = random.Random(0)
    runs = [
        Sample(10**k, seed, bool(seed), 1, F(choose.randint(1, 9) * 7**k * (k != 2)), F(0))
        for k, seed in product(range(1, 7), range(4))
    ]
    means = [sum(run.regret for run in runs[i : i + 4]) / 4 for i in range(0, 24, 4)]
    xs, ys = zip(*((k, math.log10(y)) for k, y in enumerate(means, 1) if y), strict=True)
    for _ in range(5):
        tally = CurveTally(RegretCurve((), None, (), False, None, (), COURT), len(runs), F)
        for run in choose.sample(runs, len(runs)):
            curve = tally.add(run)
        assert (curve.runs, curve.complete) == (tuple(runs), True)
        assert [(p.regret, p.committed) for p in curve.points] == [(y, 3) for y in means]
        assert abs(curve.slope - np.polyfit(xs, ys, 1)[0]) < 1e-9
        committed = [sum(run.regret for run in runs[i + 1 : i + 4]) / 3 for i in range(0, 24, 4)]
        logs = [math.log10(y) for y in committed if y]
        assert abs(curve.committed_slope - np.polyfit(xs, logs, 1)[0]) < 1e-9


def test_the_headline_slope_leaves_out_the_runs_that_never_committed():
    curve = regret_curve(load_example("prosecutor"), [10, "1e30", "1e60"])
    _, low, high = curve.runs
    assert [run.committed for run in curve.runs] == [False, True, True]
    assert abs(curve.committed_slope - math.log10(high.regret / low.regret) / 30) < 1e-9
    assert f"slope: {float(curve.committed_slope):.4g} over the runs that committed" in str(curve)


def test_a_sweep_works_nothing_out_twice(monkeypatch):
    calls = Counter()

    def count_calls(path):
        real = pkgutil.resolve_name(path)
        monkeypatch.setattr(path, lambda *a, **k: calls.update([real.__name__]) or real(*a, **k))

    for name in ("truth.solve", "truth.largest_gamma"):
        count_calls(f"persuasion.simulation.{name}")
    for name in ("sweep.regret_bound", "curve.Point"):
        count_calls(f"persuasion.sweeps.{name}")
    regret_curve(COURT, range(5, 9), 3, on_run=lambda _: None)
    assert calls == {"solve": 1, "largest_gamma": 1, "regret_bound": 4, "Point": 12}


def test_saves_that_come_too_fast_are_merged_and_the_last_is_not_lost(tmp_path, monkeypatch):
    clock, saves, timers = count(), [], []
    monkeypatch.setattr(checkpoint, "monotonic", lambda: next(clock))  # Each save takes a second.
    monkeypatch.setattr(
        checkpoint, "write_text", lambda _, text: saves.append(text.count("\n") - 1)
    )
    monkeypatch.setattr(checkpoint, "Timer", lambda _, action: timers.append(action) or Mock())
    saved = checkpoint.Checkpoint(str(tmp_path / "a.csv"), prefers_csv=False)
    regret_curve(COURT, [5], 6, on_run=saved.update)
    assert (saves, len(timers)) == ([1], 1)
    timers[0]()
    assert saves == [1, 6]


def test_zeros_in_the_prior_and_the_utilitys_units_carry_through_a_sweep():
    wider = Instance(
        prior=[*COURT.prior, 0],
        sender_utility=[[10 * x - 3 for x in (*row, 0)] for row in COURT.sender_utility],
        receiver_utility=[[*row, 0] for row in COURT.receiver_utility],
    )
    (plain,), (scaled,) = (regret_curve(x, ["1e20"]).points for x in (COURT, wider))
    assert abs(scaled.regret - 10 * plain.regret) + abs(scaled.bound - 10 * plain.bound) < F(
        1, 10**20
    )
