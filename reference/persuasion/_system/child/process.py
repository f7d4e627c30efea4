"""A program as a child process, which may crash, hang, flood or print garbage."""

import json
import os
import re
import shlex
import socket
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic
from typing import IO

from persuasion import limits
from persuasion._io.files.decoding import decode
from persuasion._io.formats.record import as_object
from persuasion._system.child.messages import CannotStart, Observe, ProgramError, Request
from persuasion.errors import InputError

_TAIL = 2_000
_POLL = 0.05
_GUARD = [sys.executable, "-I", "-S", str(Path(__file__).with_name("guard.py"))]


def split_command(command: str, windows: bool = os.name == "nt") -> list[str]:
    """Into words, with quotes as in a shell. In a Windows command a backslash escapes nothing."""
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if windows or re.search(r"(^|\s)\"?[A-Za-z]:\\", command):
        words.escape = ""
    try:
        return list(words)
    except ValueError as error:
        raise InputError(f"command: {error}") from None


class Process:
    """Speaks JSON lines to a command. It is started when first asked, and again after a fault."""

    def __init__(self, command: str | Sequence[str], timeout: float) -> None:
        self.argv = split_command(command) if isinstance(command, str) else list(command)
        if not self.argv:
            raise InputError("command: it is empty")
        if not 0 < timeout < 1e6:
            raise InputError("timeout: must be a positive number of seconds, below a million")
        self._timeout = timeout
        self._child: _Child | None = None

    def ask(self, request: Request, observe: Observe) -> Mapping[str, object]:
        reply = self.exchange(request)
        while "observe" in reply:
            with self._running():
                answer = observe(as_object(reply["observe"], "observe"))
            reply = self.exchange(answer)
        return reply

    def exchange(self, message: Request) -> Mapping[str, object]:
        """One line out, and one back. Raises `ProgramError` if none comes."""
        with self._running() as child:
            return child.exchange(message, self._timeout)

    @contextmanager
    def _running(self) -> Iterator["_Child"]:
        """The child, which is stopped if the conversation goes wrong."""
        self._child = child = self._child or _Child(self.argv)
        try:
            yield child
        except (ProgramError, InputError) as error:
            self.close(patience=0)
            if isinstance(error, ProgramError):
                error.stderr = child.tail.decode(errors="replace")
            raise

    def close(self, patience: float = 0.5) -> None:
        if self._child is not None:
            child, self._child = self._child, None
            child.stop(patience)


def _start(argv: Sequence[str], lifeline: socket.socket) -> "subprocess.Popen[bytes]":
    """The command, under its guard where there can be one. Ctrl-C reaches neither directly."""
    pipe = subprocess.PIPE
    if sys.platform == "win32":
        return subprocess.Popen(argv, stdin=pipe, stdout=pipe, stderr=pipe)
    import fcntl

    line = fcntl.fcntl(lifeline, fcntl.F_DUPFD_CLOEXEC, 3)  # It may have a closed stream's number.
    try:
        words = [*_GUARD, str(line), *argv]
        return subprocess.Popen(
            words, stdin=pipe, stdout=pipe, stderr=pipe, pass_fds=[line], start_new_session=True
        )
    finally:
        os.close(line)


class _Child:
    """Threads do the blocking reads and writes, so that no pipe can outlast the time limit."""

    def __init__(self, argv: Sequence[str]) -> None:
        self.tail = b""
        self._outgoing: SimpleQueue[bytes] = SimpleQueue()
        self._incoming: SimpleQueue[bytes] = SimpleQueue()
        self._lifeline, guards_end = socket.socketpair()
        for end in (self._lifeline, guards_end):
            end.setblocking(True)  # Whatever `socket.setdefaulttimeout` was given.
        try:
            with guards_end:
                self._process = _start(argv, guards_end)
            if cause := self._lifeline.recv(1000).decode().strip():
                self._process.communicate()
                raise ValueError(cause)
        except (OSError, ValueError) as error:
            self._lifeline.close()
            cause = str(error.strerror if isinstance(error, OSError) else error)
            raise CannotStart(
                f"command: cannot start {argv[0]!r}: {cause} (no shell is used)"
            ) from None
        self._threads = [
            Thread(
                target=self._talk, args=[self._process.stdin, self._process.stdout], daemon=True
            ),
            Thread(target=self._drain, args=[self._process.stderr], daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def exchange(self, message: Request, timeout: float) -> Mapping[str, object]:
        self._outgoing.put(json.dumps(message).encode() + b"\n")
        line = self._next_line(timeout)
        if len(line) > limits.FILE_BYTES:
            raise ProgramError("the program floods its output", "a line of over 16 MiB", fatal=True)
        try:
            return as_object(decode(line), "the reply")
        except InputError as error:
            rule = "the program printed garbage: a reply is one JSON object on one line"
            raise ProgramError(rule, f"{line[:200]!r} ({error})", fatal=True) from None

    def stop(self, patience: float) -> None:
        self._outgoing.put(b"")
        try:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(patience)
        finally:
            self._kill()
        for thread in self._threads:
            thread.join(1)

    def _next_line(self, timeout: float) -> bytes:
        deadline = monotonic() + timeout
        while monotonic() < deadline:
            try:
                line = self._incoming.get(timeout=_POLL)
            except Empty:
                continue
            if line:
                return line
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(1)
            status = self._process.poll()
            ending = "closed its output" if status is None else f"exited with status {status}"
            raise ProgramError("the program crashed", f"it {ending} before it replied")
        observed = f"no reply in {timeout:g} s; it must flush its output after each line"
        raise ProgramError("the program hangs, past the time limit", observed, fatal=True)

    def _kill(self) -> None:
        if os.name == "posix":  # The guard does it, and more thoroughly.
            with suppress(OSError):
                self._lifeline.shutdown(socket.SHUT_RDWR)
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(3)
        self._lifeline.close()
        self._process.kill()
        self._process.wait()

    def _talk(self, sink: IO[bytes], source: IO[bytes]) -> None:
        """One line is read for each that is written, so a flood fills only the pipe."""
        with source:
            with suppress(OSError), sink:
                while line := self._outgoing.get():
                    with suppress(OSError):  # If it has stopped reading, its output says why.
                        sink.write(line)
                        sink.flush()
                    while (reply := source.readline(limits.FILE_BYTES + 1)).isspace():
                        pass
                    self._incoming.put(reply)
            source.read(_TAIL)  # It may print as it ends.

    def _drain(self, stream: IO[bytes]) -> None:
        with stream:
            while chunk := os.read(stream.fileno(), 2**16):
                self.tail = (self.tail + chunk)[-_TAIL:]
