"""Runs a command, and sees that nothing of it outlives it or the process that wanted it.

    python guard.py LINE COMMAND...

LINE is the descriptor of a socket to that process. The guard sends one line on it, which is empty
or says why the command cannot start. When the socket closes, for whatever reason, or when the
command ends, the guard kills all the command's descendants, and ends as the command did.

On Linux the guard adopts those that lose their parent, so even a daemon is found. Elsewhere it
reaches only the command's process group. It needs POSIX, and imports nothing of the package.
"""

import ctypes
import os
import resource
import signal
import subprocess
import sys
from contextlib import suppress
from threading import Thread

_PR_SET_CHILD_SUBREAPER = 36


def guard(line: int, command: list[str]) -> int:
    """The command's exit status; or minus the signal that ended it."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    try:
        program = subprocess.Popen(command, start_new_session=True)
    except OSError as error:
        os.write(line, f"{error.strerror}\n".encode())
        return 1
    os.closerange(0, 2)  # If the command closes its input or output, that must show.

    def kill_group() -> None:
        with suppress(OSError):
            os.killpg(program.pid, signal.SIGKILL)

    def watch() -> None:
        with suppress(OSError):
            os.write(line, b"\n")
            os.read(line, 1)
        kill_group()

    Thread(target=watch).start()
    while (ended := os.wait())[0] != program.pid:
        pass
    kill_group()
    with suppress(ChildProcessError):  # There is none left.
        while os.waitpid(-1, os.WNOHANG)[0] or _kill_children():
            pass  # A child that dies leaves its own children to us.
    return os.waitstatus_to_exitcode(ended[1])


def _kill_children() -> bool:
    """Whether there was any that could be killed."""
    killed = False
    for pid in filter(str.isdigit, os.listdir("/proc") if sys.platform == "linux" else []):
        with suppress(OSError):
            # Only for a child of ours does `waitid` not raise.
            os.waitid(os.P_PID, int(pid), os.WEXITED | os.WNOHANG | os.WNOWAIT)
            os.kill(int(pid), signal.SIGKILL)
            os.waitpid(int(pid), 0)
            killed = True
    return killed


if __name__ == "__main__":
    status = guard(int(sys.argv[1]), sys.argv[2:])
    if status < 0:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(OSError):  # SIGKILL has no handler to reset.
            signal.signal(-status, signal.SIG_DFL)
        signal.raise_signal(-status)
    os._exit(status)
