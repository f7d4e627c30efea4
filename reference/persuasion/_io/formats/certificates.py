"""A certificate, as we write it, and its schema. Only the kernel reads one."""

from collections.abc import Iterable, Mapping

from flint import fmpq

from persuasion import kernel
from persuasion._io.formats.spellings import FORMAT_VERSION, Json, exact
from persuasion.model.instance import Instance


def certificate_json(instance: Instance, claim: kernel.Certificate[fmpq]) -> dict[str, Json]:
    """The numbers that the kernel accepted, with the instance's names."""

    def texts(table: Iterable[Iterable[fmpq]]) -> list[Json]:
        return [list(map(str, row)) for row in table]

    def node(x: kernel.Node[fmpq]) -> Json:
        return {"branch": x} if isinstance(x, int) else {"leaf": [[g, b, str(y)] for g, b, y in x]}

    given = claim.instance
    prior, prices = texts([given.prior, claim.prices])
    optional = {"description": instance.description, "gamma_min": exact(instance.gamma_min)}
    return {
        "version": FORMAT_VERSION,
        "instance": {
            "states": list(instance.states),
            "actions": list(instance.actions),
            "private_signals": list(instance.private_signals),
            "prior": prior,
            "sender_utility": texts(given.sender_utility),
            "receiver_utility": texts(given.receiver_utility),
            "private_scheme": texts(given.private_scheme),
            **{key: x for key, x in optional.items() if x},
        },
        "value": str(claim.value),
        "scheme": texts(claim.scheme),
        "prices": prices,
        "proof": {"groups": claim.groups, "tree": list(map(node, claim.tree))},
    }


def _object(required: Mapping[str, Json], **optional: Json) -> dict[str, Json]:
    members: Json = {**required, **optional}
    return {
        "type": "object",
        "properties": members,
        "required": [*required],
        "additionalProperties": False,
    }


def _list(items: Json, least: int = 1) -> Json:
    return {"type": "array", "items": items, "minItems": least}


_NUMBER: Json = {"$ref": "#/$defs/number"}
_INDEX: Json = {"type": "integer", "minimum": 0}
_ROW, _TABLE, _NAMES = _list(_NUMBER), _list(_list(_NUMBER)), _list({"type": "string"})
_TERM: Json = {
    "type": "array",
    "prefixItems": [_INDEX, _INDEX, _NUMBER],
    "items": False,
    "minItems": 3,
}
_NODE: Json = {"oneOf": [_object({"branch": _INDEX}), _object({"leaf": _list(_TERM, 0)})]}
_INSTANCE = _object(
    {"prior": _ROW, "sender_utility": _TABLE, "receiver_utility": _TABLE, "private_scheme": _TABLE},
    states=_NAMES,
    actions=_NAMES,
    private_signals=_NAMES,
    description={"type": "string"},
    gamma_min=_NUMBER,
)
_PROOF = _object({"groups": _list(_list(_INDEX)), "tree": _list(_NODE)})
SCHEMA = _object(
    {
        "version": {"const": FORMAT_VERSION},
        "instance": _INSTANCE,
        "value": _NUMBER,
        "scheme": _TABLE,
        "prices": _ROW,
        "proof": _PROOF,
    }
) | {"$defs": {"number": {"type": ["string", "integer"], "pattern": "^-?[0-9]+(/[1-9][0-9]*)?$"}}}
