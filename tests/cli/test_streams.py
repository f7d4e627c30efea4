"""Output is never lost: streams are written through, and a failed write is a plain error."""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from persuasion import InputError
from persuasion._io.files.writing import write_text, writing
from persuasion.cli import main
from tests.support import PERSUADE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses /dev and /proc")

LEARN = "learn --example prosecutor --horizon 10"
COMMANDS = [
    "--help",
    "--version",
    "solve --example prosecutor",
    "evaluate --example prosecutor scheme.json",
    "repair --example prosecutor scheme.json",
    LEARN,
    "audit --example prosecutor --horizon 10",
    "regret --example prosecutor --horizons 10 --csv",
    "examples",
    "examples prosecutor",
    "serve",
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scheme.json").write_text('{"scheme": [[1], [1]]}', encoding="utf-8")
    (tmp_path / "requests").write_text('{"op": "fly"}\n', encoding="utf-8")
    (tmp_path / "log").write_text("old\n", encoding="utf-8")


def shell(line):
    """With buffered streams, as users have them: a write then fails late."""
    line = f"PYTHONUNBUFFERED= {shlex.join(PERSUADE)} {line}"
    return subprocess.run(line, shell=True, capture_output=True, encoding="utf-8")


@pytest.mark.parametrize("form", ["/dev/fd/{}", "/proc/self/fd/{}", "/proc/thread-self/fd/{}"])
@pytest.mark.parametrize("mode", ["a", "r+"])
@pytest.mark.parametrize("linked", [False, True])
def test_an_open_descriptor_is_written_through_at_its_own_position(form, mode, linked, tmp_path):
    with open("log", mode) as log:
        log.seek(0, os.SEEK_END)
        path = form.format(log.fileno())
        if linked:
            os.symlink(path, "near")
            os.symlink("near", path := "far")
        write_text(path, "ours\n")
        log.write("later\n")
    assert (tmp_path / "log").read_text("utf-8") == "old\nours\nlater\n"


def test_a_descriptor_that_is_for_reading_or_closed_is_refused(tmp_path):
    with (
        open("log", encoding="utf-8") as log,
        pytest.raises(InputError, match="not open for writing"),
    ):
        write_text(f"/dev/fd/{log.fileno()}", "ours")
    with pytest.raises(InputError, match="not open for writing"):
        write_text("/dev/fd/987", "ours")
    assert (tmp_path / "log").read_text("utf-8") == "old\n"


def test_a_named_pipe_stays_one_and_gets_a_sweep_once(tmp_path):
    os.mkfifo("pipe")
    with ThreadPoolExecutor() as threads:
        heard = threads.submit((tmp_path / "pipe").read_text, "utf-8")
        assert (
            main(
                ["regret", "--example=prosecutor", "--horizons=5,6", "--workers=1", "--output=pipe"]
            )
            == 0
        )
    assert len(json.loads(heard.result())["runs"]) == 2
    assert (tmp_path / "pipe").is_fifo()


@pytest.mark.parametrize("trace", ["/dev/stdout", "log"])
def test_a_trace_to_redirected_output_keeps_the_log_and_the_summary(trace, tmp_path):
    assert shell(f"{LEARN} --trace {trace} >> log").returncode == 0
    old, query, summary, *_ = (tmp_path / "log").read_text("utf-8").splitlines()
    assert (old, json.loads(query)["query"], summary[:6]) == ("old", "1", "T = 10")


def test_a_link_to_a_file_stays_a_link_and_the_file_keeps_its_mode(tmp_path):
    os.symlink("log", "link")
    os.chmod("log", 0o600)
    write_text("link", "new")
    assert (os.readlink("link"), os.stat("log").st_mode & 0o777) == ("log", 0o600)
    assert (tmp_path / "log").read_text("utf-8") == "new"


@pytest.mark.parametrize(
    "line",
    [
        f"{LEARN} --trace",
        "regret --example prosecutor --horizons 5 --output",
        "regret --example prosecutor --horizons 5 --plot",
        "plot --example prosecutor --output",
    ],
)
def test_a_read_only_file_is_refused_even_to_the_superuser(line, tmp_path, capsys):
    path = (tmp_path / "log").rename("kept.png" if "plot" in line else "kept.json")
    path.chmod(0o444)
    assert main([*line.split(), str(path)]) == 2
    out, err = capsys.readouterr()
    assert (out, path.read_text("utf-8"), err[-16:]) == ("", "old\n", "it is read-only\n")


@pytest.mark.parametrize("path", [".", "new/", "log/x", "a\0b", "x" * 300, "/dev/full"])
def test_a_path_that_takes_nothing_is_an_input_error(path):
    with pytest.raises(InputError, match="cannot write"), writing(path) as stream:
        stream.write(b"ours")


@pytest.mark.parametrize("line", COMMANDS)
@pytest.mark.parametrize("cause", ["No space left", "it is closed"])
def test_a_result_that_cannot_be_printed_exits_2(line, cause, capsys, monkeypatch):
    with (
        open("/dev/full", "w", encoding="utf-8") as full,
        open("requests", encoding="utf-8") as requests,
    ):
        monkeypatch.setattr(sys, "stdin", requests)
        monkeypatch.setattr(sys, "stdout", full if "space" in cause else None)
        assert main(line.split()) == 2
        sys.stdout.close()
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("line", ["solve -", "evaluate --example prosecutor -", "serve"])
def test_closed_input_exits_2(line, capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    assert main(line.split()) == 2
    sys.stdin.close()
    assert "it is closed" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "status", "start"),
    [
        ("solve --example prosecutor --method milp 2>&- <&-", 0, "V* = 3/5"),
        (f"{LEARN} --json 2>/dev/full", 0, "{"),
        ("--help >/dev/full 2>&-", 2, ""),
        ("--nonsense 2>/dev/full", 2, ""),
    ],
)
def test_the_status_survives_the_exit_of_a_real_process(line, status, start):
    result = shell(line)
    assert (result.returncode, result.stdout[: len(start) or None]) == (status, start)


def test_a_sweep_gives_each_output_that_it_can(tmp_path, capsys, monkeypatch):
    sweep = ["regret", "--example=prosecutor", "--horizons=5", "--json", "--output"]
    assert main([*sweep, "/dev/full"]) == 2
    printed = capsys.readouterr().out
    with open("/dev/full", "w", encoding="utf-8") as full:
        monkeypatch.setattr(sys, "stdout", full)
        assert main([*sweep, "saved.json"]) == 2
    assert (tmp_path / "saved.json").read_text("utf-8") == printed != ""


def test_a_picture_on_standard_output_is_nothing_else(capfdbinary):
    assert main(["plot", "--example=prosecutor", "--kind=value", "--output=/dev/stdout"]) == 0
    picture = capfdbinary.readouterr().out
    assert (picture[:4], picture[-8:-4]) == (b"\x89PNG", b"IEND")


def test_a_command_runs_in_any_thread(capsys):
    with ThreadPoolExecutor() as threads:
        assert threads.submit(main, ["examples"]).result() == 0
