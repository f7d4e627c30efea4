"""Files that people type: JSON with the usual slips mended, and other formats recognised.

The slips are rewritten as strict JSON, which `decoding` then reads. No JSON5 library would do:
`pyjson5` turns decimals into floats, and `json5` reads some 20 kB a second.
"""

import re

from persuasion._io.files.decoding import NotJson, as_text, decode
from persuasion.errors import InputError

MOST_CHARACTERS = 2**20
"""A longer file was written by a program, and must be strict JSON."""

_COMMENT = r"(?://|\#)[^\r\n]*+ | /\*(?:[^*]++|\*(?!/))*+(?:\*/)?"
_TOKEN = re.compile(
    rf"""
      "(?:[^"\\]++|\\.)*+"?
    | '(?P<single>(?:[^'\\\n]++|\\.)*+)(?P<closed>')?
    | [“„‘](?P<curly>[^“”’\n]*+)(?P<curled>[“”’])?
    | (?P<blank>{_COMMENT} | ,(?=(?:\s++|{_COMMENT})*+[\]}}]) | [^\S\ \t\r\n])
    | (?P<word>[\w$.+−–-]++)(?P<key>(?=\s*+:))?
    """,
    re.VERBOSE | re.DOTALL,
)
_NUMBER = re.compile(r"(?:\+|(-))?([0-9]*)(?:\.([0-9]*))?([eE][+-]?[0-9]+)?")
_PYTHON = {"None": "null", "True": "true", "False": "false"}

_AS_JSON = 'write one JSON object, like {"prior": [0.7, 0.3], ...} or {"scheme": [[1, 0], ...]}'
_OTHER_FORMATS = {
    r"---|[\w\"' -]+:(?:\s|$)|- ": "YAML",
    r"[\w\"'. -]+=|\[\[?[A-Za-z_][\w. -]*\]\]?\s*$": "TOML, or a list of assignments",
    r"[^{\[].*[,;\t]": "CSV",
}


def decode_typed(data: bytes | str) -> object:
    """`decode`, but it allows comments, trailing commas, single quotes, bare keys and `.7`."""
    text = as_text(data)
    try:
        return decode(text)
    except InputError as error:
        if len(text) > MOST_CHARACTERS:
            if isinstance(error, NotJson):
                raise InputError(f"{error}; a file over 1 MiB must be strict JSON") from None
            raise
    try:
        return decode(_TOKEN.sub(_strict, text))
    except NotJson as error:
        raise _explain(text, error.msg, _origin(text, error.pos)) from None


def _origin(text: str, position: int) -> int:
    """The place in the file that a place in its mended text came from."""
    growth = 0
    for token in _TOKEN.finditer(text):
        grown = growth + len(_strict(token)) - len(token[0])
        if token.end() + grown > position:
            break
        growth = grown
    return position - growth


def _strict(token: re.Match[str]) -> str:
    """The token as JSON writes it; unchanged if it is right already, or past mending."""
    if token["blank"]:
        return " " * len(token[0])
    if token["closed"] or token["curled"]:
        inside = token["single"] or token["curly"] or ""
        swaps = {"\\'": "'", '"': '\\"'}
        return '"' + re.sub(r'\\.|"', lambda x: swaps.get(x[0], x[0]), inside) + '"'
    if token["key"] is not None:
        return f'"{token[0]}"'
    if token["word"]:
        number = _NUMBER.fullmatch(token[0].replace("−", "-").replace("–", "-"))
        if number and (number[2] or number[3]):
            sign, whole, places, exponent = number.groups("")
            return sign + (whole or "0") + (places and "." + places) + exponent
    return _PYTHON.get(token[0], token[0])


def _explain(text: str, reason: str, position: int) -> InputError:
    if re.search(r"^ *(```|~~~)", text, re.MULTILINE):
        return InputError("this is a Markdown code fence, not JSON; keep only what is inside it")
    lines = (line.strip() for line in text.splitlines())
    first = next((line for line in lines if line and not line.startswith(("#", "//"))), "")
    if not first.startswith(("{", "/*")):
        for pattern, name in _OTHER_FORMATS.items():
            if re.match(pattern, first[:200]):
                return InputError(f"this looks like {name}, not JSON; {_AS_JSON}")
    error = NotJson(reason, text, position)
    before = re.search(r"[−–+-]?[0-9.]+ ?$", text[max(0, position - 40) : position])
    after = re.match(r"/ ?[0-9]+|%", text[position : position + 40])
    if before and after:
        bare = before[0] + after[0]
        return InputError(f'{error}; JSON has no bare {bare}, so write "{bare}", in quotes')
    return error
