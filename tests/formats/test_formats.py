"""Each format's output, reader and schema agree, with each other and with the first release."""

import json
from fractions import Fraction as F
from functools import cache

import pytest
from jsonschema import Draft202012Validator

import persuasion
from persuasion import InputError, kernel
from persuasion._io.files.decoding import decode
from persuasion._io.formats import kit, outputs, protocol
from persuasion._io.formats.inputs import InstanceFile
from tests.support import ROOT

RELEASED = ROOT / "tests" / "released"
"""Files that version 0.1.0 wrote, and a certificate from 0.2.0."""
SAVED = {
    "solve.json": outputs.SolveOutput,
    "evaluate.json": outputs.EvaluateOutput,
    "learn.json": outputs.LearnOutput,
    "learn-uncommitted.json": outputs.LearnOutput,
    "audit.json": outputs.AuditOutput,
    "regret.json": outputs.RegretOutput,
    "check.json": kit.CheckOutput,
}
COURT = persuasion.load_example("prosecutor")


@cache
def schema(name):
    return json.loads((ROOT / "specs" / "schemas" / f"{name}.schema.json").read_text("utf-8"))


def valid(name, value):
    return Draft202012Validator(schema(name)).is_valid(value)


def saved(name):
    return json.loads((RELEASED / name).read_text("utf-8"))


def holds(new, old):
    """Whether `new` is `old`, in the same order, with at most some keys added."""
    if isinstance(old, dict):
        return [k for k in new if k in old] == [*old] and all(holds(new[k], old[k]) for k in old)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old and type(new) is type(old)


@pytest.mark.parametrize("name", SAVED)
def test_a_released_result_validates_opens_and_is_written_back_whole(name):
    assert valid("results", saved(name))
    assert holds(
        SAVED[name].read(decode((RELEASED / name).read_bytes()), name).to_json(), saved(name)
    )


def test_released_traces_vectors_cases_and_schemes_validate_and_open():
    for text in (RELEASED / "trace.jsonl").read_text("utf-8").splitlines():
        assert valid("trace", json.loads(text))
        assert json.dumps(outputs.TraceLine.read(decode(text), "the line").to_json()) == text
    vectors = saved("vectors.json")
    assert valid("vectors", vectors)
    assert holds(kit.VectorFile.read(vectors, "the file").to_json(), vectors)
    assert all(valid("case", failure["case"]) for failure in saved("check.json")["failures"])
    assert valid("scheme", saved("learn.json"))
    assert len(persuasion.load_scheme(RELEASED / "learn.json", COURT)) == 2


def test_a_released_certificate_validates_and_still_proves_its_optimum():
    assert valid("certificate", saved("certificate.json"))
    assert kernel.main([str(RELEASED / "certificate.json")]) == 0


def test_a_run_is_written_as_the_release_wrote_it():
    run = persuasion.learn(COURT, 10, overrides=persuasion.Overrides(rho="0.5")).to_json()
    assert holds(run, saved("learn-uncommitted.json"))
    assert (type(run["departures"]), type(run["phases"])) == (tuple, list)


@pytest.mark.parametrize("name", SAVED)
def test_every_key_of_a_result_is_listed_and_typed(name):
    good = saved(name)
    assert not valid("results", good | {"banana": 1})
    for key in good:
        assert not valid("results", good | {key: 7.5})
    assert not valid("results", dict([*good.items()][1:]))


@pytest.mark.parametrize("path", sorted(ROOT.glob("specs/schemas/*")), ids=lambda path: path.name)
def test_no_schema_accepts_nonsense(path):
    name = path.name.split(".")[0]
    assert not valid(name, {"value": "1", "scheme": "banana", "certified": 7})
    assert not valid(name, {})


@pytest.mark.parametrize("op", protocol.EXCHANGES)
def test_each_message_of_the_vectors_is_read_and_written_back_unchanged(op):
    request, reply = protocol.EXCHANGES[op]
    for vector in json.loads((ROOT / "specs" / "vectors" / f"{op}.json").read_text("utf-8"))[
        "vectors"
    ]:
        assert request.read(vector["request"], "the request").to_json() == vector["request"]
        if vector["reply"].get("committed", True):
            assert reply.read(vector["reply"], "the reply").to_json() == vector["reply"]


def test_numbers_of_any_length_stay_exact():
    digits = "1" * 5000
    text = f'{{"value": 0.{digits}, "scheme": [[0.1, 1e-400, "2/6"]], "log": "ignored"}}'
    reply = protocol.SolveReply.read(decode(text), "the reply")
    assert reply.value == F(10**5000 // 9, 10**5000)
    assert reply.scheme == ((F(1, 10), F(1, 10**400), F(1, 3)),)
    assert reply.to_json()["value"] == f"{digits}/1{'0' * 5000}"


@pytest.mark.parametrize(
    ("record", "text", "cause"),
    [
        (protocol.SolveReply, "[]", "it: expected a JSON object, got a list"),
        (protocol.SolveReply, '{"value": 1}', "scheme: this key is missing"),
        (protocol.SolveReply, '{"value": 1, "scheme": [[1, null]]}', "scheme[0][1]: expected a number, got null"),
        (protocol.SolveReply, '{"value": 1, "scheme": []}', "scheme: the list is empty"),
        (protocol.FindCrossingsReply, '{"pairs": [[[1]]]}', "pairs[0]: expected at least 2"),
        (protocol.ObserveMessage, '{"observe": {"scheme": [[1]]}}', "observe.samples: this key is missing"),
        (protocol.ErrorReply, '{"error": 7}', "error: expected text, got a number"),
        (protocol.LearnReply, '{"committed": "yes"}', "committed: expected true or false"),
        (protocol.UnsupportedReply, '{"unsupported": false}', "unsupported: expected true"),
        (outputs.TraceLine, '{"version": 2}', "reads format version 1 only"),
        (kit.ReplayCase, '{"op": "slove"}', "did you mean 'solve'"),
        (InstanceFile, '{"priors": [1]}', "unknown key 'priors'; did you mean 'prior'"),
    ],
)  # fmt: skip
def test_a_reader_names_the_member_and_the_cause(record, text, cause):
    with pytest.raises(InputError) as caught:
        record.read(decode(text), "it")
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("change", "is_valid"),
    [
        ({"prior": {"good": "70%", "bad": ".3"}, "states": None}, True),
        ({"sender_utility": [[0, 0], ["−1", 1], [2, "1/2"]], "actions": [1, 2, 3]}, True),
        ({"receiver_utility": {"hire": {"good": 1, "bad": -1}, "pass": [0, 0]}}, True),
        ({"prior": ["1/0"]}, False),
        ({"prior": {"good": "banana"}}, False),
        ({"sender_utility": [[0, 1]]}, False),
        ({"priors": [1]}, False),
    ],
)
def test_the_instance_schema_knows_every_way_to_write_one(change, is_valid):
    assert valid("instance", InstanceFile.unnamed(COURT).to_json() | change) == is_valid
