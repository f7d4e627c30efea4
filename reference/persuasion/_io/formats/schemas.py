"""The JSON Schemas, which msgspec makes from the records. This file only says what each holds."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, TypeAlias

import msgspec
from msgspec import Meta

from persuasion._io.formats import certificates, kit, outputs, protocol, racing
from persuasion._io.formats.inputs import InstanceFile, SchemeFile
from persuasion._io.formats.record import Record
from persuasion._io.formats.spellings import SHAPES, Json, one_of

Schema: TypeAlias = Mapping[str, Json]

_PUBLISHED = {"InstanceFile": "instance", "Known": "known"}
"""The records that have a name of their own among the `$defs`, wherever they occur."""
_RESULTS: dict[str, object] = {
    "solve": outputs.SolveOutput,
    "verify": outputs.VerifyOutput,
    "evaluate": outputs.EvaluateOutput,
    "repair": outputs.RepairOutput,
    "repair_floats": outputs.FloatSchemeOutput,
    "learn": outputs.LearnOutput,
    "regret": outputs.RegretOutput,
    "compare": racing.CompareOutput,
    "audit": outputs.AuditOutput,
    "check": kit.CheckOutput,
    "plot": outputs.PlotOutput,
}
_REQUESTS = {f"{op}_request": request for op, (request, _) in protocol.EXCHANGES.items()}
_REPLIES = {f"{op}_reply": reply for op, (_, reply) in protocol.EXCHANGES.items()}
_REPLIES["uncommitted"] = protocol.UncommittedReply
_OTHER_MESSAGES = {
    "observe": protocol.ObserveMessage,
    "observed": protocol.ObservedMessage,
    "unsupported": protocol.UnsupportedReply,
    "too_large": protocol.TooLargeReply,
    "error": protocol.ErrorReply,
}


def schemas(example_names: Sequence[str]) -> dict[str, Schema]:
    """Each schema stands alone, under its file name."""
    example = Annotated[str, one_of("example", example_names)]
    results = _RESULTS | {"examples": Annotated[dict[example, str], Meta(min_length=1)]}
    messages = _definitions({**_REQUESTS, **_REPLIES, **_OTHER_MESSAGES})
    messages |= {"request": _any_of(_REQUESTS), "reply": _any_reply(messages)}
    documents = {
        "instance": _alone("instance", InstanceFile),
        "scheme": _alone("scheme_file", SchemeFile),
        "certificate": certificates.SCHEMA,
        "results": {**_any_of(results), "$defs": _definitions(results)},
        "trace": _alone("trace", outputs.TraceLine),
        "case": _alone("case", kit.ReplayCase),
        "protocol": {**_any_of(["request", "reply", *_OTHER_MESSAGES]), "$defs": messages},
        "vectors": _alone("vectors", kit.VectorFile, messages),
    }
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {
        f"{name}.schema.json": {"$schema": dialect, "title": name, **document}
        for name, document in documents.items()
    }


def _alone(name: str, record: type[Record], shared: Mapping[str, Schema] | None = None) -> Schema:
    parts = _definitions({name: record})
    root = parts.pop(name)
    return {**root, "$defs": {**(shared or {}), **parts}}


def _reference(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _any_of(names: Iterable[str]) -> Schema:
    return {"anyOf": [_reference(name) for name in names]}


def _any_reply(messages: Mapping[str, Schema]) -> Schema:
    """A reply may have further members, but one that any reply has must be of its usual type."""
    members: dict[str, Json] = {}
    for name in _REPLIES:
        properties = messages[name]["properties"]
        assert isinstance(properties, Mapping)
        members |= properties
    return {**_any_of(_REPLIES), "properties": {**members, "committed": {"type": "boolean"}}}


def _definitions(named: Mapping[str, object]) -> dict[str, Schema]:
    """The schema of each type under its name, with those of the records and spellings in them."""
    roots, records = msgspec.json.schema_components(
        named.values(), ref_template="{name}", schema_hook=lambda _: {"type": "object"}
    )
    found: dict[str, Schema] = {}

    def define(name: str, schema: Schema) -> Schema:
        if name not in found:
            found[name] = {}  # Holds its place, ahead of the definitions that it uses.
            found[name] = linked({key: x for key, x in schema.items() if key != "title"})
        return _reference(name)

    def linked(node: Mapping[str, object]) -> Schema:
        """msgspec's schema, with each record and spelling as a reference to its definition."""
        if not isinstance(name := node.get("$ref"), str):
            return {key: within(value) for key, value in node.items()}
        if name in records:
            return define(_PUBLISHED.get(name, name), records[name])
        if SHAPES[name] is None:
            return _reference(name)
        return define(name, msgspec.json.schema(SHAPES[name]))

    def within(value: object) -> Json:
        if isinstance(value, list | tuple):
            return [within(entry) for entry in value]
        if isinstance(value, Mapping):
            return linked(value)
        assert isinstance(value, str | int | None)
        return value

    for name, root in zip(named, roots, strict=True):
        define(name, records[root["$ref"]] if "$ref" in root else root)
    return found
