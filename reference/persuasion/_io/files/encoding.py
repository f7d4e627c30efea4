"""JSON as text that people can read."""

import json
from collections.abc import Mapping

from persuasion._io.formats.spellings import Json


def pretty(value: Json, indent: str = "") -> str:
    """JSON with one member a line, and each list of plain values on one line."""
    inner = indent + "  "
    if isinstance(value, Mapping) and value:
        lines = [f"{inner}{json.dumps(key)}: {pretty(x, inner)}" for key, x in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    flat = json.dumps(value)
    members = value if isinstance(value, list | tuple) else ()
    if len(flat) > 80 and any(isinstance(x, list | tuple | dict) for x in members):
        lone = (isinstance(x, dict) and len(x) == 1 for x in members)  # Such as a proof's nodes.
        lines = [*map(json.dumps, members)] if all(lone) else [pretty(x, inner) for x in members]
        return "[\n" + ",\n".join(inner + line for line in lines) + f"\n{indent}]"
    return flat
