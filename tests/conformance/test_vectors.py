"""The files under specs/: current, valid, and right by the oracle."""

import json
from fractions import Fraction as F

import pytest
from jsonschema import Draft202012Validator

import persuasion
from persuasion._io.files.instances import example_text
from persuasion.conformance import Case, Op, check_functions
from persuasion.conformance.exchange import try_case
from persuasion.conformance.reporting.export import spec_files
from persuasion.conformance.talking import serving
from tests import formulas, oracle
from tests.support import ROOT

SPECS = ROOT / "specs"


def vectors(op):
    return json.loads((SPECS / "vectors" / f"{op}.json").read_text("utf-8"))["vectors"]


def validator(name, part=None):
    schema = json.loads((SPECS / "schemas" / f"{name}.schema.json").read_text("utf-8"))
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(
        {"$ref": f"#/$defs/{part}", "$defs": schema["$defs"]} if part else schema
    )


def test_the_files_have_not_drifted():
    """If this fails on purpose, run `persuade export specs`."""
    saved = {
        path.relative_to(SPECS).as_posix(): path.read_text("utf-8")
        for path in SPECS.glob("*/*.json")
    }
    assert saved == spec_files()


@pytest.mark.parametrize("op", Op)
def test_each_vector_is_valid_replays_from_its_transcript_and_passes_the_judge(op):
    validator("vectors").validate(json.loads((SPECS / "vectors" / f"{op}.json").read_text("utf-8")))

    for vector in vectors(op):
        validator("protocol", f"{op}_request").validate(vector["request"])
        answers = iter(vector["transcript"])
        assert (
            serving.answer(vector["request"], lambda _, answers=answers: next(answers))
            == vector["reply"]
        )
        assert next(answers, None) is None
        case = Case.from_json(vector["case"])
        assert try_case(serving.Reference(), case, F(0), faithful=True).fault is None


def test_the_offline_vectors_agree_with_the_oracle():
    for vector in vectors("solve"):
        instance = Case.from_json(vector["case"]).instance
        oracle.assert_optimal(instance, solution := persuasion.solve(instance))
        assert F(vector["reply"]["value"]) == solution.value
    for vector in vectors("evaluate"):
        case = Case.from_json(vector["case"])
        assert F(vector["reply"]["value"]) == oracle.scheme_value(case.instance, case.scheme)
    for vector in vectors("profile"):
        case = Case.from_json(vector["case"])
        assert tuple(map(F, vector["reply"]["profile"])) == oracle.profile(
            case.instance, case.posterior
        )
    for vector in vectors("parameters"):
        case, known = Case.from_json(vector["case"]), vector["request"]["known"]
        expected = formulas.parameters(
            case.instance, int(known["m"]), F(known["gamma_min"]), case.horizon
        )
        assert all(formulas.close(F(x), expected[name], 21) for name, x in vector["reply"].items())


def test_the_instance_schema_accepts_the_examples_and_rejects_mistakes():
    for name in persuasion.example_names():
        validator("instance").validate(good := json.loads(example_text(name)))
    for mistake in ({"priors": [1]}, {"prior": ["1/0"]}, {"sender_utility": [[0]]}):
        assert not validator("instance").is_valid(good | mistake)


def test_every_result_matches_its_schema():
    instance = persuasion.load_example("prosecutor")
    results = [
        ("solve", persuasion.solve(instance)),
        ("evaluate", persuasion.evaluate(instance, [[1], [1]])),
        ("learn", persuasion.learn(instance, 10)),
        ("learn", persuasion.learn(instance, "1e30")),
        ("audit", persuasion.audit(instance, "1e30")),
        ("regret", persuasion.regret_curve(instance, [10, 1000])),
        ("check", check_functions(evaluate=lambda: 0)),
    ]
    for name, result in results:
        validator("results", name).validate(json.loads(json.dumps(result.to_json())))
        assert all(hasattr(result, key) for key in result.to_json())
        assert not validator("results", name).is_valid({})
