"""The command line, as a user types it."""

import io
import json
import os
import subprocess
import sys
from fractions import Fraction as F

import pytest

from persuasion import load_example
from persuasion._io.files.writing import writing
from persuasion.cli import main
from persuasion.cli.parser import build_parsers
from tests import oracle
from tests.formats.test_formats import valid
from tests.support import PERSUADE, ROOT


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(line, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode()), "utf-8"))
        return (main(line.split()), *capsys.readouterr())

    return run


def test_the_output_of_one_command_is_the_input_of_the_next(run, tmp_path):
    assert "marketplace" in run("examples")[1]
    instance = run("examples marketplace")[1]
    (tmp_path / "mine.json").write_text(instance, encoding="utf-8")
    solved = run("solve - --json", instance)[1]
    assert json.loads(run("evaluate mine.json --json -", solved)[1]) == {"value": "3317/9600"}
    learned = run("learn --example prosecutor --horizon 10^25 --json")[1]
    value = json.loads(run("evaluate --example prosecutor - --json", learned)[1])["value"]
    assert value == json.loads(learned)["scheme_value"]


def test_a_new_process_learns_the_same_bytes_without_pyomo_or_matplotlib(run):
    line = "learn --example school-70 --horizon 1e25 --seed 4 --json"
    command = [sys.executable, "-X", "importtime", *PERSUADE[1:], *line.split()]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert result.stdout == run(line)[1]
    assert {"pyomo", "matplotlib", "flint"} & set(result.stderr.split()) == {"flint"}


def test_the_trace_holds_every_query(run, tmp_path):
    result = json.loads(run("learn --example prosecutor --horizon 1e25 --trace t.jsonl --json")[1])
    lines = [json.loads(line) for line in (tmp_path / "t.jsonl").read_text("utf-8").splitlines()]
    assert [int(line["query"]) for line in lines] == list(range(1, int(result["queries"]) + 1))
    assert sum(int(line["rounds"]) for line in lines) == int(result["exploration_rounds"])
    assert all(valid("trace", line) for line in lines[::10])


def test_repair_wins_back_what_rounding_lost_exactly_or_in_floats(run):
    rounded = json.dumps({"scheme": [[0, 1], [0.5714285714, 0.4285714286]]})  # 4/7 and 3/7.
    status, out, err = run("evaluate --example prosecutor - --json", rounded)
    assert (status, json.loads(out)["value"]) == (0, "0")
    assert "`persuade repair`" in err
    assert run("repair --example prosecutor -", rounded)[1].startswith("V = 3/5 ")
    exact, safe = (
        json.loads(run(f"repair --example prosecutor - --json {flag}", rounded)[1])
        for flag in ("", "--floats")
    )
    court = load_example("prosecutor")
    assert oracle.scheme_value(court, [[*map(F, row)] for row in exact["scheme"]]) == F(3, 5)
    through_floats = [[F(repr(float(x))) for x in row] for row in safe["scheme"]]
    assert (
        oracle.scheme_value(court, through_floats) == F(safe["value"]) == F(3, 5) - F(safe["loss"])
    )
    assert 0 < F(safe["loss"]) < 1e-8
    assert valid("results", exact)
    assert valid("results", safe)
    assert run("repair --example prosecutor - --tolerance 0", rounded)[1].startswith("V = 0,")
    assert "got null" in run("repair --example prosecutor -", '{"scheme": null}')[2]


def test_repair_says_how_far_it_moved_the_scheme_and_keeps_the_names_through_a_file(run):
    given = json.dumps({"scheme": [{"free": 0, "jail": 1}, {"free": 0.9, "jail": 0.1}]})
    text = run("repair --example prosecutor -", given)[1]
    assert "free    0          4/7" in text
    assert "moved a probability is 0.329." in text
    saved = run("repair --example prosecutor - --json", given)[1]
    assert F(json.loads(saved)["moved"]) == F(9, 10) - F(4, 7)
    again = json.loads(run("repair --example prosecutor - --floats --json", saved)[1])
    assert again["signals"] == ["free", "jail"]
    again = json.dumps({"scheme": [[1], [1]], "signals": ["new1"]})
    names = json.loads(run("repair --example hairline - --json", again)[1])["signals"]
    assert names == ["new1", "new2"]
    other = json.dumps({"scheme": [[1], [1]], "signals": [{"normal": []}]})
    assert json.loads(run("repair --example prosecutor - --json", other)[1])["signals"] == ["s1"]


def test_warnings_go_to_standard_error(run):
    game = '{"prior": [0.3333333333333, 0.6666666666666], "sender_utility": [[0, 0], [1, 1]], "receiver_utility": [[0, 1], [1, 0]]}'
    status, out, err = run("solve - --json", game)
    assert (status, F(json.loads(out)["value"])) == (0, F(2, 3))
    assert err.startswith("persuade: warning: prior:")
    assert "T must be about" in run("learn --example prosecutor --horizon 1 --json")[2]
    assert "not certified" in run("solve --example marketplace --method milp --time-limit 1e-9")[2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve absent.json", "No such file"),
        ("solve", "either FILE or --example"),
        ("solve a --example prosecutor", "either FILE or --example"),
        ("solve --example market", "did you mean 'marketplace'"),
        ("solve -", "empty"),
        ("evaluate - -", "only one"),
        ("learn --example indifferent --horizon 5", "Assumption 2"),
        ("learn --example prosecutor --horizon 0", "horizon"),
        ("learn --example prosecutor --horizon 5 --seed -1", "seed"),
        ("learn --example prosecutor --horizon 5 --set rh=1", "did you mean 'rho'"),
        ("learn --example prosecutor --horizon 5 --set rho", "NAME=VALUE"),
        ("learn --example prosecutor --horizon 5 --trace no/t.jsonl", "cannot write"),
        ("regret --example prosecutor --horizons 5,,6", "horizon"),
        ("regret --example prosecutor --horizons 5 --seeds 0", "seeds"),
        ("regret --example prosecutor --horizons 5 --output a.txt", ".json or .csv"),
        ("regret --example prosecutor --horizons 5 --plot no/a.png", "folder"),
        ("plot --example prosecutor --output a.bmp", ".png, .svg or .pdf"),
        ("check --command x --tolerance -1", "tolerance"),
        ("check --command x --ops slove", "did you mean 'solve'"),
        ("check --command x --replay {}", "op: this key is missing"),
    ],
)
def test_bad_input_exits_2_with_the_cause_and_writes_nothing(run, line, cause, tmp_path):
    status, out, err = run(line)
    assert (status, out, list(tmp_path.iterdir())) == (2, "", [])
    assert cause in err


@pytest.mark.parametrize("line", ["solve -", "learn - --horizon 5", "regret - --horizons 5"])
def test_an_instance_is_refused_by_its_size_before_its_utilities_are_read(run, line, monkeypatch):
    monkeypatch.setattr("persuasion.limits.INCENTIVE_COEFFICIENTS", 1000)
    n, unread = 25, [["banana"] * 25] * 2
    private = [[f"{1 + (i + r) % n}/325" for r in range(n)] for i in range(n)]
    instance = {"prior": [0.04] * n, "sender_utility": unread, "receiver_utility": unread}
    status, _, err = run(line, json.dumps(instance | {"private_scheme": private}))
    assert (status, "limit" in err) == (2, True)


def test_a_failed_command_leaves_existing_files_alone(run, tmp_path):
    (path := tmp_path / "mine.json").write_text(
        text := run("examples prosecutor")[1], encoding="utf-8"
    )
    assert run("learn --example indifferent --horizon 5 --trace mine.json")[0] == 2
    assert run("learn mine.json --horizon 5 --trace ./mine.json")[0] == 2
    with pytest.raises(KeyboardInterrupt), writing(path):
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), path.read_text("utf-8")) == ([path], text)


def test_a_violation_exits_1(run, monkeypatch):
    assert run("audit --example prosecutor --horizon 1e25")[0] == 0
    monkeypatch.setattr("persuasion.algorithms.algorithm_3.estimate_likelihood", lambda *_: [0, 0])
    assert run("audit --example prosecutor --horizon 1e25")[0] == 1


def test_ctrl_c_stops_a_solve_cleanly(run, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("persuasion._solver.lp.deadline.Deadline.check", interrupt)
    assert run("solve --example marketplace --method generation") == (
        130,
        "",
        "persuade: interrupted\n",
    )


def test_the_version_is_the_newest_in_the_changelog(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    newest = (ROOT / "CHANGELOG.md").read_text("utf-8").split("\n## ")[1].split()[0]
    assert capsys.readouterr().out == newest + "\n"


def test_the_help_has_examples_and_loads_nothing_heavy():
    top, commands = build_parsers()
    assert all(
        "examples:\n  persuade" in parser.format_help() for parser in (top, *commands.values())
    )
    result = subprocess.run(
        [sys.executable, "-X", "importtime", *PERSUADE[1:], "--help"],
        capture_output=True,
        encoding="utf-8",
    )
    assert [
        name
        for name in ("numpy", "flint", "msgspec", "pyomo", "matplotlib")
        if name in result.stderr
    ] == []


@pytest.mark.skipif(sys.platform != "linux", reason="opens a pseudo-terminal")
def test_a_sweep_shows_a_progress_bar_on_a_terminal():
    screen, terminal = os.openpty()
    line = "regret --example prosecutor --horizons 5,6 --workers 1 --json"
    result = subprocess.run([*PERSUADE, *line.split()], stdout=subprocess.PIPE, stderr=terminal)
    os.close(terminal)
    with open(screen, "rb", buffering=0) as shown:
        assert b"0/2" in shown.read(4096)
    assert json.loads(result.stdout)["complete"]
