"""The standard streams, any of which may be closed or full. This module imports nothing heavy.

A result that cannot be printed is an error. A message that cannot be printed is dropped.
"""

import errno
import io
import os
import sys
from contextlib import suppress
from typing import TextIO

from persuasion.errors import InputError


def prepare() -> None:
    """Stand something in for each closed stream, so that no file that we open takes its number.

    The stand-ins for input and output are open the wrong way round: using one fails, as it should.
    """
    if sys.stdin is None:
        sys.stdin = open(_nothing(os.O_WRONLY))  # noqa: SIM115
    if sys.stdout is None:
        sys.stdout = open(_nothing(os.O_RDONLY), "w")  # noqa: SIM115
    if sys.stderr is None:
        _nothing(os.O_RDONLY)
        sys.stderr = open(os.devnull, "w", errors="backslashreplace")  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def emit(text: str, end: str = "\n") -> None:
    """Print a result, now."""
    try:
        print(text, end=end, flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write to standard output: {cause(error)}") from None


def tell(message: str) -> None:
    """Print a message on standard error, if that can be done."""
    with suppress(OSError):
        print(f"persuade: {message}", file=sys.stderr, flush=True)


def cause(error: OSError) -> str:
    return "it is closed" if error.errno == errno.EBADF else error.strerror or str(error)


def settle() -> None:
    """Drop what could not be written. Python would try again as it exits, and change the status."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            drop(stream)


def drop(stream: TextIO) -> None:
    with suppress(OSError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def _nothing(mode: int) -> int:
    """The null device, on the lowest free descriptor."""
    number = os.open(os.devnull, mode)
    os.set_inheritable(number, True)
    return number
