"""Writing to a path without losing what is there.

A plain file is replaced whole or not at all. Anything else is a stream, and is written through
with nothing truncated: a pipe, a device, or a descriptor that is already open, as /dev/stdout is.
"""

import errno
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from persuasion._io.files.decoding import PathLike
from persuasion.errors import InputError

STANDARD_OUTPUT, STANDARD_ERROR = 1, 2
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(?P<pid>[0-9]+)(?:/task/[0-9]+)?)/fd/(?P<fd>[0-9]{1,9})")
_MOST_LINKS = 40


@contextmanager
def writing(path: PathLike) -> Iterator[BinaryIO]:
    """A stream to `path`. A plain file stays as it was if the block raises."""
    require_writable(path)
    with _blaming(path), _through(path) if is_stream(path) else _replacing(path) as stream:
        yield stream


def write_text(path: PathLike, text: str) -> None:
    with writing(path) as stream:
        stream.write(text.encode())


def require_writable(path: PathLike) -> None:
    """Fail before the work that would fill the file, rather than after it."""
    with _blaming(path):
        if (number := descriptor(path)) is not None:
            os.write(number, b"")
            return
        if os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep)):
            raise OSError(errno.EACCES, "it is a folder")
        with suppress(FileNotFoundError):
            # The mode is read too, as `access` lets the superuser write to anything.
            if not (os.stat(path).st_mode & 0o222 and os.access(path, os.W_OK)):
                raise OSError(errno.EACCES, "it is read-only")
        folder = os.path.dirname(os.path.realpath(path))
        if not is_stream(path) and not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
            raise OSError(errno.EACCES, "its folder is missing or read-only")


def is_stream(path: PathLike) -> bool:
    """Whether each write adds to what the path has had, rather than replacing it."""
    is_special = os.path.exists(path) and not os.path.isfile(path)
    return is_special or _open_as(path) is not None or descriptor(path) is not None


def descriptor(path: PathLike) -> int | None:
    """The descriptor of this process that the path stands for, if there is one."""
    if (named := _open_as(path)) and named["pid"] in (None, str(os.getpid())):
        return int(named["fd"])
    for number in (STANDARD_OUTPUT, STANDARD_ERROR):  # As in `--trace log >> log`.
        with suppress(OSError, ValueError):
            if os.path.isfile(path) and os.path.samestat(os.stat(path), os.fstat(number)):
                return number
    return None


def _open_as(path: PathLike) -> re.Match[str] | None:
    """Follow links one at a time: the last, from /proc/…/fd/N, would hide that N is open."""
    with suppress(OSError, ValueError):  # `readlink` ends the chain at what is not a link.
        for _ in range(_MOST_LINKS):
            folder, name = os.path.split(path)
            folder = os.path.realpath(folder)
            if named := _DESCRIPTOR.fullmatch(os.path.join(folder, name)):
                return named
            path = os.path.join(folder, os.readlink(os.path.join(folder, name)))
    return None


def _through(path: PathLike) -> BinaryIO:
    if (number := descriptor(path)) is None:
        return open(path, "ab")
    # Opening the path again would give a second position in the file, and one would overwrite
    # what the other wrote. What Python still holds for the descriptor was written first.
    if held := {STANDARD_OUTPUT: sys.stdout, STANDARD_ERROR: sys.stderr}.get(number):
        held.flush()
    return open(number, "wb", closefd=False)


@contextmanager
def _replacing(path: PathLike) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{secrets.token_hex(8)}.draft")
    try:
        with open(draft, "xb") as stream:
            if target.exists():  # The draft takes its owner and its mode, as far as we may.
                with suppress(OSError, AttributeError):  # Windows has no owners.
                    shutil.chown(draft, target.stat().st_uid, target.stat().st_gid)
                shutil.copymode(target, draft)
            yield stream
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _blaming(path: PathLike) -> Iterator[None]:
    name = os.fspath(path)
    if "\0" in name:
        raise InputError(f"cannot write {name!r}: the name holds a null character")
    try:
        yield
    except OSError as error:
        if isinstance(error, BrokenPipeError) and descriptor(path) == STANDARD_OUTPUT:
            raise  # The reader has all that it wants, as `head` does. That is no bad input.
        cause = "it is not open for writing" if error.errno == errno.EBADF else error.strerror
        raise InputError(f"cannot write {name!r}: {cause}") from None
