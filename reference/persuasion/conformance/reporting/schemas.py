"""JSON Schemas for instances, results, traces, vectors and the protocol."""

from collections.abc import Mapping
from typing import TypeAlias

from persuasion import limits
from persuasion.conformance.cases.case import REPLY_KEYS, Op
from persuasion.conformance.cases.catalogue import VERSION
from persuasion.files.encoding import Json
from persuasion.simulation.run import PARAMETERS
from persuasion.simulation.trace import FORMAT_VERSION

Schema: TypeAlias = Mapping[str, Json]


def _ref(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _list(items: Schema, least: int = 0, most: int | None = None) -> Schema:
    longest: Schema = {"maxItems": most} if most else {}
    return {"type": "array", "items": items, "minItems": least, **longest}


def _object(required: Mapping[str, Schema], optional: Mapping[str, Schema] | None = None) -> Schema:
    return {
        "type": "object",
        "properties": {**required, **(optional or {})},
        "required": [*required],
    }


def _nullable(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


_NUMBER, _VECTOR, _TABLE, _COUNT = map(_ref, ("number", "vector", "table", "count"))
_TEXT: Schema = {"type": "string"}
_FLAG: Schema = {"type": "boolean"}
_TEXTS = _list(_TEXT)
_SPELLING = r"^\s*[+-]?([0-9]+ ?/ ?0*[1-9][0-9]*|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?)\s*$"
_COMMON: dict[str, Schema] = {
    "number": {"type": ["number", "string"], "pattern": _SPELLING},
    "count": {"type": "string", "pattern": "^[0-9]+$"},
    "vector": _list(_NUMBER, 1),
    "table": _list(_VECTOR, 1),
}
_GAME = {
    "prior": _VECTOR,
    "sender_utility": _list(_VECTOR, 2, 2),
    "receiver_utility": _list(_VECTOR, 2, 2),
}
_NAMES = _list({"type": "string", "minLength": 1, "maxLength": limits.NAME_LENGTH}, 1)
_EXTRAS = {"private_scheme": _TABLE, "gamma_min": _NUMBER, "description": _TEXT}
_EXTRAS |= dict.fromkeys(("states", "actions", "private_signals"), _NAMES)
_INSTANCE = {
    **_object(_GAME, {k: _nullable(x) for k, x in _EXTRAS.items()}),
    "additionalProperties": False,
}

_MEMBERS: dict[str, Schema] = {
    "instance": _ref("instance"),
    "known": _ref("known"),
    "scheme": _TABLE,
    "committed": _FLAG,
    "draws": _list(_NUMBER),
    "pairs": _list(_list(_VECTOR, 2, 2)),
    **dict.fromkeys(("normals", "likelihoods"), _list(_VECTOR)),
    **dict.fromkeys(("posterior", "mu_minus", "mu_plus", "u", "v", "r0", "r1"), _VECTOR),
    **dict.fromkeys(("profile", "likelihood", "normal"), _VECTOR),
}
_REQUEST_KEYS = {
    Op.SOLVE: "instance",
    Op.EVALUATE: "instance scheme",
    Op.PROFILE: "instance posterior",
    Op.PARAMETERS: "known horizon",
    Op.CONSTRUCT_SEARCH_LINE: "known z_min draws",
    Op.ESTIMATE_PROFILE: "known posterior epsilon delta",
    Op.FIND_CROSSINGS: "known mu_minus mu_plus eta p_min delta",
    Op.ESTIMATE_LIKELIHOOD: "known u v epsilon_m delta",
    Op.LEARN_HYPERPLANE: "known u v epsilon_h p_min delta draws",
    Op.LEARN_SIGNALS: "known pairs epsilon_h epsilon_m p_min delta draws",
    Op.COMPUTE_SIGNALING: "known normals likelihoods r0 r1 epsilon_h",
    Op.LEARN: "known horizon delta z_min p_min epsilon_m epsilon_h eta_sep draws",
}


def _protocol() -> dict[str, Schema]:
    parts: dict[str, Schema] = {
        "instance": _INSTANCE,
        "known": _object(_GAME | {"m": _COUNT, "gamma_min": _NUMBER}),
        "observe": _object({"observe": _object({"scheme": _TABLE, "samples": _NUMBER})}),
        "observed": _object(
            {"counts": _list(_list(_COUNT, 2, 2)), "rounds": _COUNT, "horizon_reached": _FLAG}
        ),
        "unsupported": _object({"unsupported": {"const": True}}),
        "error": _object({"error": _TEXT}),
        "uncommitted": _object({"committed": {"const": False}}),
    }
    for op in Op:
        asked = {key: _MEMBERS.get(key, _NUMBER) for key in _REQUEST_KEYS[op].split()}
        parts[f"{op}_request"] = _object({"op": {"const": op}, **asked})
        parts[f"{op}_reply"] = _object({key: _MEMBERS.get(key, _NUMBER) for key in REPLY_KEYS[op]})
    parts["request"] = {"oneOf": [_ref(f"{op}_request") for op in Op]}
    parts["reply"] = {"anyOf": [*(_ref(f"{op}_reply") for op in Op), _ref("uncommitted")]}
    return parts


def _results() -> dict[str, Schema]:
    def numbers(*keys: str) -> dict[str, Schema]:
        return dict.fromkeys(keys, _NUMBER)

    finding = _object(dict.fromkeys(("op", "rule", "expected", "observed", "replay"), _TEXT))
    check = _object(
        {"quantity": _TEXT, "relation": _TEXT, "holds": _FLAG} | numbers("observed", "bound")
    )
    return {
        "solve": _object(
            {
                "value": _NUMBER,
                "scheme": _TABLE,
                "certified": _FLAG,
                "prices": _nullable(_VECTOR),
                "method": _TEXT,
            }
        ),
        "evaluate": _object({"value": _NUMBER}),
        "learn": _object(
            dict.fromkeys(("horizon", "exploration_rounds", "queries"), _COUNT)
            | numbers("regret", "optimal_value")
            | {
                "committed": _FLAG,
                "scheme": _nullable(_TABLE),
                "scheme_value": _nullable(_NUMBER),
                "signals": _list(_object({"normal": _VECTOR, "likelihood": _VECTOR})),
                "parameters": _object(numbers(*PARAMETERS)),
                "departures": _TEXTS,
            }
        ),
        "regret": _object(
            {
                "points": _list(_object({"horizon": _COUNT, "regret": _NUMBER})),
                "slope": _nullable(_NUMBER),
                "complete": _FLAG,
            }
        ),
        "audit": _object(
            {
                "passed": _FLAG,
                "verdicts": _list(
                    _object({"claim": _TEXT, "holds": _FLAG, "checks": _list(check, 1)})
                ),
            }
        ),
        "check": _object(
            {
                "passed": _FLAG,
                "failures": _list(finding),
                "warnings": _list(finding),
                "skipped": _TEXTS,
            }
        ),
    }


def schemas() -> dict[str, Schema]:
    """Each schema stands alone, under its file name."""
    protocol, results = _protocol(), _results()
    played = {
        "scheme": _TABLE,
        "samples": _COUNT,
        "rounds": _COUNT,
        "counts": _list(_list(_COUNT, 2, 2)),
    }
    asked = {"posterior": _VECTOR, "epsilon": _NUMBER, "delta": _NUMBER}
    trace = _object(
        {"version": {"const": FORMAT_VERSION}, "query": _COUNT, "phase": _TEXT, **asked, **played}
    )
    vector = _object(
        {
            "name": _TEXT,
            "catches": _TEXT,
            "exact_only": _FLAG,
            "case": _object({"op": _TEXT, "instance": _ref("instance")}),
            "request": _ref("request"),
            "transcript": _list(_object(played)),
            "reply": _ref("reply"),
        }
    )
    vectors = _object(
        {"version": {"const": VERSION}, "op": {"enum": [*Op]}, "vectors": _list(vector, 1)}
    )
    messages = ("request", "reply", "observe", "observed", "unsupported", "error")
    bodies: dict[str, tuple[Schema, dict[str, Schema]]] = {
        "instance": (_INSTANCE, {}),
        "results": ({"anyOf": [_ref(name) for name in results]}, results),
        "trace": (trace, {}),
        "protocol": ({"anyOf": [_ref(name) for name in messages]}, protocol),
        "vectors": (vectors, protocol),
    }
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {
        f"{name}.schema.json": {
            "$schema": dialect,
            "title": name,
            **body,
            "$defs": {**_COMMON, **parts},
        }
        for name, (body, parts) in bodies.items()
    }
