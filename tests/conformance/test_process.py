"""Programs that misbehave get a verdict, and leave no process behind."""

import sys
import time
from pathlib import Path

import pytest

from persuasion import InputError
from persuasion._system.child.messages import ProgramError
from persuasion._system.child.process import Process
from persuasion.conformance import Options, check_command

PRELUDE = "import os, subprocess, sys, time\nprint('last words', file=sys.stderr, flush=True)\n"


def check(code, timeout=20):
    return check_command([sys.executable, "-c", PRELUDE + code], timeout=timeout)


@pytest.mark.parametrize(
    ("code", "verdict"),
    [
        ("sys.exit(3)", "crashed"),
        ("input(); os.close(1); time.sleep(99)", "crashed"),
        ("while True: sys.stdout.write('x' * 2**16)", "floods"),
        ("while True: print('hello')", "garbage"),
        (
            "input(); sys.stdout.buffer.write(b'\\xff\\xfe\\xfa\\n'); sys.stdout.flush(); input()",
            "garbage",
        ),
        ("input(); print('[1]', flush=True); input()", "garbage"),
    ],
)
def test_a_broken_program_is_named_with_its_last_error_output(code, verdict):
    report = check(code)
    assert not report.passed
    assert verdict in report.failures[0].fault.rule
    assert "last words" in str(report)
    assert "learn" in report.not_reached


@pytest.mark.parametrize(
    "code", ["time.sleep(99)", "while True: print()", "while True: sys.stderr.write('x' * 999)"]
)
def test_a_program_that_never_answers_is_stopped(code):
    (failure,) = check(code, timeout=1).failures
    assert "hangs" in failure.fault.rule
    assert len(failure.fault.stderr) <= 2000


def test_a_program_must_support_something_and_support_it_whole():
    nothing = check("for _ in sys.stdin: print('{\"unsupported\": true}', flush=True)")
    assert (nothing.passed, len(nothing.skipped)) == (False, 12)
    once = check(
        'input(); print(\'{"value": 0, "scheme": [[1], [1]]}\', flush=True)\nfor _ in sys.stdin: print(\'{"unsupported": true}\', flush=True)'
    )
    assert any("every case or for none" in failure.fault.rule for failure in once.failures)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text("utf-8").rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("detached", [False, True])
@pytest.mark.parametrize("ending", ["time.sleep(99)", "os._exit(1)"])
def test_no_process_is_left_behind(detached, ending, tmp_path):
    spawn = f"child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(99)'], start_new_session={detached})"
    check(
        f"{spawn}\nopen({str(tmp_path / 'pids')!r}, 'w').write(f'{{os.getpid()}} {{child.pid}}')\nprint('oops', flush=True)\n{ending}"
    )
    pids = (tmp_path / "pids").read_text("utf-8").split()
    for _ in range(100):
        if not any(map(is_running, pids)):
            break
        time.sleep(0.05)
    assert [is_running(pid) for pid in pids] == [False, False]


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize(
    ("code", "status"),
    [("sys.exit(3)", 3), ("os.kill(os.getpid(), 9)", -9), ("os.kill(os.getpid(), 11)", -11)],
)
def test_the_status_of_a_crash_is_the_programs_own(code, status):
    with pytest.raises(ProgramError) as caught:
        Process([sys.executable, "-c", PRELUDE + code], 20).exchange({})
    assert caught.value.observed == f"it exited with status {status} before it replied"


def test_no_shell_is_used(tmp_path):
    report = check_command(
        f"{sys.executable} -c pass ; touch {tmp_path / 'made'}", Options(ops=["solve"])
    )
    assert not report.passed
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize("command", ["", "'unclosed", "./no-such-program"])
def test_a_command_that_cannot_start_is_bad_input(command):
    with pytest.raises(InputError, match=r"^command: "):
        check_command(command)
