"""SIGINT, SIGTERM and SIGHUP end a command with no traceback and no orphan."""

import os
import shlex
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from persuasion import InputError
from persuasion.cli import signals
from tests.support import PERSUADE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="sends signals, and adopts orphans")

DAEMON = "(setsid sleep 99 >/dev/null 2>&1 & echo $! $$ > draft; mv draft pids); exec sleep 99"
"""A program that never answers. It starts a process that leaves its session and has no parent."""


def stop():
    signal.raise_signal(signal.SIGTERM)


def wait_for(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


@pytest.mark.parametrize(
    ("command", "name", "status"),
    [
        ("check", "SIGHUP", 130),
        ("check", "SIGKILL", -9),
        ("compare --example prosecutor --horizons 9 --seeds 2 --workers 2", "SIGINT", 130),
    ],
)
def test_nothing_of_a_program_outlives_the_command(command, name, status, tmp_path):
    words = [*PERSUADE, *command.split(), "--command", shlex.join(["sh", "-c", DAEMON])]
    with subprocess.Popen(
        words,
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: [signal.signal(x, signal.SIG_DFL) for x in (1, 2)],
    ) as process:
        wait_for((tmp_path / "pids").exists)
        os.killpg(process.pid, getattr(signal, name))  # As a terminal does.
        assert process.communicate()[1] in (b"", b"persuade: interrupted\n")
    assert process.returncode == status
    pids = (tmp_path / "pids").read_text("utf-8").split()
    wait_for(lambda: not any(os.path.exists(f"/proc/{pid}") for pid in pids))


def swallowed():
    with suppress(KeyboardInterrupt):
        stop()
    time.sleep(30)


def lost_in_a_finaliser():
    type("Doomed", (), {"__del__": lambda _: stop()})()
    time.sleep(30)


def disguised():
    try:
        stop()
    except KeyboardInterrupt:
        raise ImportError from None


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("work", [swallowed, lost_in_a_finaliser, disguised])
def test_an_interruption_gets_through_whatever_catches_it(work):
    handler = signal.getsignal(signal.SIGTERM)
    with pytest.raises(KeyboardInterrupt), signals.stoppable():
        work()
    assert signal.getsignal(signal.SIGTERM) == handler
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


@pytest.mark.parametrize(("patience", "error"), [(600, InputError), (-1, KeyboardInterrupt)])
def test_a_second_signal_spares_a_clean_up_until_it_takes_too_long(patience, error, monkeypatch):
    def work():
        try:
            stop()
        finally:
            stop()
            raise InputError("the clean-up got to its end, and has something to report")

    monkeypatch.setattr(signals, "PATIENCE", patience)
    with pytest.raises(error), signals.stoppable():
        work()


def test_nohup_is_respected():
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with signals.stoppable():
            assert signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGHUP, before)
