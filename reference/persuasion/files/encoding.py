"""Writing JSON, and writing a file whole or not at all."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from persuasion.errors import InputError
from persuasion.files.decoding import PathLike
from persuasion.formats.spellings import Exact as Exact
from persuasion.formats.spellings import Json as Json
from persuasion.formats.spellings import exact as exact


def pretty(value: Json, indent: str = "") -> str:
    """JSON with one member a line, and each list of plain values on one line."""
    inner = indent + "  "
    if isinstance(value, Mapping) and value:
        lines = [f"{inner}{json.dumps(key)}: {pretty(x, inner)}" for key, x in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    flat = json.dumps(value)
    members = value if isinstance(value, list | tuple) else ()
    if len(flat) > 80 and any(isinstance(x, list | tuple | dict) for x in members):
        return "[\n" + ",\n".join(inner + pretty(x, inner) for x in members) + f"\n{indent}]"
    return flat


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A stream whose contents replace the file at `path`, unless the block raises."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:  # A pipe or a terminal cannot be replaced.
                yield device
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{secrets.token_hex(8)}.draft")
        try:
            with open(draft, "xb") as stream:
                yield stream
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)!r}: {error.strerror}") from None


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode())


def require_writable(path: PathLike) -> None:
    """Fail before the work that would fill the file, rather than after it."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path):
        raise InputError(f"cannot write {os.fspath(path)!r}: it is a folder")
    if not os.path.exists(path) and not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
        raise InputError(f"cannot write {os.fspath(path)!r}: its folder is missing or read-only")
