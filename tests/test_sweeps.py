"""The regret curve."""

import csv
import json
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F

import pytest

from persuasion import InputError, learn, load_example, regret_curve
from persuasion.cli import main
from persuasion.files.encoding import pretty
from persuasion.sweeps import SweepInterrupted
from tests.support import PERSUADE

SCHOOL, COURT = load_example("school-70"), load_example("prosecutor")


def test_the_slope_is_near_three_quarters_and_the_bound_holds():
    curve = regret_curve(SCHOOL, ["1e30", "1e60", "1e90"])
    assert abs(curve.slope - F(3, 4)) < F(2, 100)
    assert all(0 < p.commitment_regret < p.regret <= p.bound for p in curve.points)


def test_a_point_is_the_mean_of_real_runs_even_past_the_range_of_floats():
    (point,) = (curve := regret_curve(COURT, ["1e310"], 2)).points
    assert abs(point.regret - sum(learn(COURT, "1e310", seed).regret for seed in (0, 1)) / 2) < F(
        1, 10**29
    )
    assert (curve.slope, point.committed) == (None, 2)


def test_the_result_does_not_depend_on_the_workers(capsys):
    with ThreadPoolExecutor(4) as threads:
        expected = regret_curve(SCHOOL, ["1e25", 100, "1e30"], 2, executor=threads).to_json()
    for workers in "13":
        assert (
            main(
                [
                    "regret",
                    "--example",
                    "school-70",
                    "--horizons",
                    "100,1e25,1e30",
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
    curve = caught.value.curve
    assert ([p.runs for p in curve.points], curve.complete) == ([2, 1], False)
    assert [row["horizon"] for row in csv.DictReader(curve.to_csv().splitlines())] == [
        "10",
        "10",
        "100",
    ]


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
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
        out, err = process.communicate()
    assert (process.returncode, err) == (130, "")
    assert "INCOMPLETE" in out
    saved = json.loads(path.read_text())
    assert (saved["complete"], [run["horizon"] for run in saved["runs"]]) == (False, ["10"])


def test_a_sweep_has_a_size_limit():
    with pytest.raises(InputError, match="limit"):
        regret_curve(COURT, [10], 10**9)
