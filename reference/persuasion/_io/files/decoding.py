"""From bytes to JSON values, strictly: numbers stay as typed, and no key appears twice."""

import json
import os
import re
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from persuasion import limits
from persuasion.errors import InputError
from persuasion.numerics.labels import JsonNumber, repeated
from persuasion.numerics.rationals import excerpt

PathLike: TypeAlias = str | os.PathLike[str]

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


class NotJson(InputError, json.JSONDecodeError):
    """The text breaks JSON's grammar."""

    def __str__(self) -> str:
        near = excerpt(self.doc[self.pos :]) if self.pos < len(self.doc) else "the end"
        return f"not valid JSON: {self.msg} (line {self.lineno}, column {self.colno}, at {near})"


def read_file(path: PathLike, most: int = limits.FILE_BYTES) -> bytes:
    if not isinstance(path, str | bytes | os.PathLike | int):
        raise InputError(f"expected the path of a file, got {excerpt(path)}")
    try:
        with open(path, "rb") as stream:
            return stream.read(most + 1)  # One byte past the limit is enough to have it refused.
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"cannot read {os.fspath(path)!r}: {cause}") from None


def as_text(data: bytes | str) -> str:
    """From UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if not isinstance(data, bytes | bytearray | str):
        raise InputError(f"expected the contents of a file, as text or bytes, got {excerpt(data)}")
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"the file is past the limit of {limits.FILE_BYTES // 2**20} MiB")
    if isinstance(data, str):
        return data.lstrip("\ufeff")
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this is a spreadsheet or another zip archive, not JSON")
    try:
        return data.decode(encoding := json.detect_encoding(data)).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"byte {data[error.start]:#04x} is not valid {encoding.upper()}"
        raise InputError(f"line {line}: {cause}; save the file as UTF-8") from None


def decode(data: bytes | str) -> object:
    """Parse strict JSON."""
    text = as_text(data)
    if not text.strip():
        raise InputError("the file is empty")
    _check_nesting(text)
    try:
        return _PARSER.decode(text)
    except json.JSONDecodeError as error:
        raise NotJson(error.msg, text, error.pos) from None


def _check_nesting(text: str) -> None:
    if text.count("[") + text.count("{") <= limits.NESTING:  # As in most lines of the protocol.
        return
    bare = _STRING.sub("", text).encode("ascii", "ignore")
    signs = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # +1 and −1, as signed bytes.
    steps = np.frombuffer(bare.translate(signs, _NOT_BRACKETS), np.int8)
    if steps.cumsum(dtype=np.int32).max(initial=0) > limits.NESTING:
        raise InputError(f"the nesting is past the limit of {limits.NESTING} levels")


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if (twice := repeated([key for key, _ in pairs])) is not None:
        raise InputError(f"duplicate key {excerpt(pairs[twice][0])}: it appears twice")
    return dict(pairs)


_number = lru_cache(2**12)(JsonNumber)  # Only short numbers can be many, and they repeat.
_PARSER = json.JSONDecoder(
    parse_int=_number, parse_float=_number, parse_constant=_number, object_pairs_hook=_unique
)
