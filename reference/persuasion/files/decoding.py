"""From bytes to JSON values, strictly: numbers stay as typed, and no key appears twice."""

import json
import os
import re
from collections.abc import Mapping
from typing import BinaryIO, TypeAlias

from persuasion import limits
from persuasion.errors import InputError
from persuasion.model.fields import JsonNumber
from persuasion.numerics.rationals import excerpt

PathLike: TypeAlias = str | os.PathLike[str]

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)


def read_file(path: PathLike) -> bytes:
    try:
        with open(path, "rb") as stream:
            return read_stream(stream)
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {error}") from None


def read_stream(stream: BinaryIO) -> bytes:
    """No more than one byte past the limit, which is enough for `decode` to refuse it."""
    return stream.read(limits.FILE_BYTES + 1)


def decode(data: bytes | str) -> object:
    """Parse JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"the file is past the limit of {limits.FILE_BYTES // 2**20} MiB")
    text = (data if isinstance(data, str) else _text(data)).lstrip("\ufeff")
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
        near = excerpt(text[error.pos :]) if error.pos < len(text) else "the end"
        raise InputError(
            f"not valid JSON: {error.msg} (line {error.lineno}, column {error.colno}, at {near})"
        ) from None
    return value


def as_object(value: object, what: str) -> Mapping[str, object]:
    if not isinstance(value, dict):
        raise InputError(f"{what}: expected a JSON object, got {excerpt(value)}")
    return value


def member(record: Mapping[str, object], key: str) -> object:
    if key not in record:
        raise InputError(f"{key}: this key is missing")
    return record[key]


def _text(data: bytes) -> str:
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
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += {"[": 1, "{": 1, "]": -1, "}": -1}.get(token[0], 0)
        if depth > limits.NESTING:
            raise InputError(f"the nesting is past the limit of {limits.NESTING} levels")
        if depth <= 0:
            return  # The parser reads one value, and stops here too.


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    record: dict[str, object] = {}
    for key, value in pairs:
        if key in record:
            raise InputError(f"duplicate key {excerpt(key)}: it appears twice")
        record[key] = value
    return record
