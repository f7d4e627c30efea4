"""From bytes to JSON values, strictly: numbers stay as typed, and no key appears twice."""

import json
import os
import re
from collections.abc import Mapping
from typing import BinaryIO, TypeAlias

import numpy as np

from persuasion import limits
from persuasion._io.inputs.fields import JsonNumber
from persuasion.errors import InputError
from persuasion.numerics.labels import repeated
from persuasion.numerics.rationals import excerpt

PathLike: TypeAlias = str | os.PathLike[str]

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


class NotJson(InputError):
    """The text breaks JSON's grammar."""

    def __init__(self, text: str, reason: str, position: int) -> None:
        super().__init__(text, reason, position)
        self.text, self.reason, self.position = text, reason, position

    def __str__(self) -> str:
        line = self.text.count("\n", 0, self.position) + 1
        column = self.position - self.text.rfind("\n", 0, self.position)
        near = excerpt(self.text[self.position :]) if self.position < len(self.text) else "the end"
        return f"not valid JSON: {self.reason} (line {line}, column {column}, at {near})"


def read_file(path: PathLike, most: int = limits.FILE_BYTES) -> bytes:
    if not isinstance(path, str | bytes | os.PathLike | int):
        raise InputError(f"expected the path of a file, got {excerpt(path)}")
    try:
        with open(path, "rb") as stream:
            return read_stream(stream, most)
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {error}") from None


def read_stream(stream: BinaryIO, most: int) -> bytes:
    """No more than one byte past the limit, which is enough for `decode` to refuse it."""
    return stream.read(most + 1)


def as_text(data: bytes | str) -> str:
    """From UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if not isinstance(data, bytes | bytearray | str):
        raise InputError(f"expected the contents of a file, as text or bytes, got {excerpt(data)}")
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"the file is past the limit of {limits.FILE_BYTES // 2**20} MiB")
    return (data if isinstance(data, str) else _text(data)).lstrip("\ufeff")


def decode(data: bytes | str) -> object:
    """Parse strict JSON."""
    text = as_text(data)
    if not text.strip():
        raise InputError("the file is empty")
    _check_nesting(text)
    try:
        value: object = json.loads(
            text,
            parse_int=JsonNumber,
            parse_float=JsonNumber,
            parse_constant=JsonNumber,
            object_pairs_hook=_unique,
        )
    except json.JSONDecodeError as error:
        raise NotJson(text, error.msg, error.pos) from None
    return value


def member(record: Mapping[str, object], key: str) -> object:
    if key not in record:
        raise InputError(f"{key}: this key is missing")
    return record[key]


def _text(data: bytes) -> str:
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this is a spreadsheet or another zip archive, not JSON")
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line}: byte {data[error.start]:#04x} is not valid {encoding.upper()}; "
            "save the file as UTF-8"
        ) from None


def _check_nesting(text: str) -> None:
    bare = _STRING.sub("", text).encode("ascii", "ignore")
    signs = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # +1 and −1, as signed bytes.
    steps = np.frombuffer(bare.translate(signs, _NOT_BRACKETS), np.int8)
    if steps.cumsum(dtype=np.int32).max(initial=0) > limits.NESTING:
        raise InputError(f"the nesting is past the limit of {limits.NESTING} levels")


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if (twice := repeated([key for key, _ in pairs])) is not None:
        raise InputError(f"duplicate key {excerpt(pairs[twice][0])}: it appears twice")
    return dict(pairs)
