"""Instance files, scheme files and horizons: every spelling that is valid, and every refusal."""

import dataclasses
import json
import tracemalloc
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import persuasion
from persuasion import InputError, Instance, RescaledWarning, limits, parse_instance, strategies
from persuasion._io.files.instances import example_text, parse_scheme, read_instance
from persuasion._io.formats.inputs import InstanceFile
from persuasion._io.inputs import fields
from persuasion.model import Knowledge
from tests.support import examples

GOOD = {
    "prior": ["1/2", 0.3, "2e-1"],
    "sender_utility": [[0, 0, 0], [1, 1, 1]],
    "receiver_utility": [[1, "1/2", 0], [0, 0, 1]],
    "private_scheme": [[0.6, 0.4], [0.2, 0.8], [0.1, 0.9]],
}
LONG = "1" * (limits.DIGITS + 1)

REFUSED = [
    ({"prior": [0.5, 0.3, 0.1]}, "prior: sums to 9/10 = 0.9, not 1"),
    ({"prior": [1, 1, 1]}, "prior: sums to 3, not 1"),
    ({"prior": [0.5, 0.3, "0.2000000000011"]}, "prior: sums to 1.0000000000011, not 1"),
    ({"prior": [0.7, 0.4, -0.1]}, "prior[2]: -1/10 is negative"),
    ({"prior": [0.5, 0.5, float("nan")]}, "prior[2]: 'NaN' is not a finite number; write it like 0.3, \"3/10\" or \"1e-40\""),
    ({"prior": [0.5, 0.5, "1/0"]}, "prior[2]: '1/0' divides by zero"),
    ({"prior": [0.5, 0.5, True]}, "prior[2]: expected a number, got true"),
    ({"prior": [0.5, 0.5, None]}, "prior[2]: expected a number, got null"),
    ({"prior": [[0.5], 0.5]}, "prior[0]: expected a number, got a list"),
    ({"prior": [1, 0, "1e-2001"]}, "prior[2]: the exponent of '1e-2001' is past the limit, 2000"),
    ({"prior": [LONG]}, f"prior[0]: '{LONG[:40]}'... is past the limit of 2000 digits"),
    ({"prior": "1"}, "prior: expected a list, got '1'"),
    ({"prior": []}, "prior: the list is empty"),
    ({"prior": [0] * (limits.STATES + 1)}, f"prior: the list is past the limit of {limits.STATES} entries"),
    ({"sender_utility": [[0] * 3] * 3}, "sender_utility has 3 rows and receiver_utility has 2, but each needs one row for each action"),
    ({"sender_utility": [[0] * 3]}, "sender_utility: expected 2 rows of 3, [action][state], got 1 of 3: the receiver has at least two actions"),
    ({"sender_utility": [[0] * 4] * 3}, "sender_utility: expected 4 rows of 3, [action][state], got 3 of 4: it looks transposed"),
    ({"receiver_utility": [[0, 1]] * 3}, "receiver_utility: expected 2 rows of 3, [action][state], got 3 of 2: it looks transposed"),
    ({"sender_utility": [[0] * 4] * 2}, "sender_utility: expected 2 rows of 3, [action][state], got 2 of 4: the prior has 3 states"),
    ({"sender_utility": [[0] * 3, [0] * 2]}, "sender_utility[1]: has 2 entries, but sender_utility[0] has 3"),
    ({"sender_utility": [[0, 0, "1/0"], [0] * 3]}, "sender_utility[0][2]: '1/0' divides by zero"),
    ({"receiver_utility": [[0, 0, "1e2001"], [0] * 3]}, "receiver_utility[0][2]: the exponent of '1e2001' is past the limit, 2000"),
    ({"private_scheme": [[1], [1]]}, "private_scheme: expected one row for each of 3 states, got 2"),
    ({"private_scheme": [[1, 0], [1, 0], [1, "1e-2001"]]}, "private_scheme[2][1]: the exponent of '1e-2001' is past the limit, 2000"),
    ({"private_scheme": [[0.6, 0.2, 0.1], [0.4, 0.8, 0.9]]}, "private_scheme: expected one row for each of 3 states, got 2; its columns do sum to 1, so it looks transposed: write [state][signal]"),
    ({"private_scheme": [[1, 1, 1], [0] * 3, [0] * 3]}, "private_scheme[0]: sums to 3, not 1; its columns do sum to 1, so it looks transposed: write [state][signal]"),
    ({"private_scheme": [[1, 0], [0, 1], [0, 0]]}, "private_scheme[2]: sums to 0, not 1"),
    ({"states": ["a", "b"]}, "states: expected 3 names, got 2"),
    ({"states": ["a", "b", "a"]}, "states[2]: the name 'a' appears twice"),
    ({"states": ["a", "b", ""]}, "states[2]: a name has 1 to 200 characters"),
    ({"actions": ["a", "b" * 201]}, "actions[1]: a name has 1 to 200 characters"),
    ({"actions": ["a", None]}, "actions[1]: expected text, got null"),
    ({"private_signals": ["a", "\ud800"]}, "private_signals[1]: holds half of a surrogate pair, which is not text"),
    ({"description": []}, "description: expected text, got a list"),
    ({"sender_utility": "x"}, "sender_utility: expected a list, got 'x'"),
    ({"states": "abc"}, "states: expected a list, got 'abc'"),
    ({"gamma_min": "1e-2001"}, "gamma_min: the exponent of '1e-2001' is past the limit, 2000"),
    ({"gamma_min": 0}, "gamma_min: must be positive, got 0"),
    ({"gamma_min": "x"}, "gamma_min: 'x' is not a finite number; write it like 0.3, \"3/10\" or \"1e-40\""),
]  # fmt: skip


def refusal(call, *args, **kwargs):
    with pytest.raises(InputError) as caught:
        call(*args, **kwargs)
    return str(caught.value)


@pytest.mark.parametrize(("changes", "message"), REFUSED, ids=range(len(REFUSED)))
def test_a_bad_field_is_named_with_its_cause(changes, message):
    assert refusal(parse_instance, json.dumps(GOOD | changes)) == message
    assert refusal(Instance, **GOOD | changes) == message.replace("NaN", "nan")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (json.dumps(GOOD | {"priors": 1}), "unknown key 'priors'; did you mean 'prior'?"),
        (json.dumps(GOOD | {"PRIVATE_SCHEME": 1}), "did you mean 'private_scheme'?"),
        (json.dumps(GOOD | {"states": [1, 2, []]}), "states[2]: expected text, got a list"),
        ('{"prior": [1]}', "sender_utility: this key is missing"),
        ('{"prior": [1], "prior": [1]}', "duplicate key 'prior'"),
        ('{"prior": [1]\n"a"}', "line 2, column 1"),
        (
            json.dumps(GOOD | {"remarks": 1}),
            "unknown key 'remarks'; expected one of prior, sender_",
        ),
        (json.dumps(GOOD | {"sender": 1}), "did you mean 'sender_utility'?"),
        ("[]", "expected a JSON object, got a list"),
        (" ", "empty"),
        (b'{\n"description": "caf\xe9"}', "line 2: byte 0xe9 is not valid UTF-8"),
        ("[" * 10**6, "nesting is past the limit of 32"),
        (b" " * (limits.FILE_BYTES + 1), "past the limit of 16 MiB"),
        (json.dumps(GOOD).replace("0.3", "1e999999999999"), "exponent"),
        (json.dumps(GOOD).replace("0.3", "9" * 10**6), "past the limit of 2000 digits"),
    ],
    ids=lambda x: repr(x[:20]),
)
def test_a_bad_file_is_refused_with_its_cause(data, cause):
    assert cause in refusal(parse_instance, data)


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    assert "No such file" in refusal(persuasion.load_instance, tmp_path / "absent.json")
    assert "cannot read" in refusal(persuasion.load_instance, tmp_path)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_any_unicode_encoding_reads_like_a_clean_file(encoding, newline, tmp_path):
    text = example_text("marketplace").replace("poor", "médiocre [{")
    (path := tmp_path / "saved.json").write_bytes(text.replace("\n", newline).encode(encoding))
    instance = persuasion.load_instance(path)
    assert instance.states[0] == "médiocre [{"
    assert instance.private_scheme[0] == (F(3, 5), F(3, 10), F(1, 10))


def test_lists_arrays_and_files_give_one_frozen_instance():
    instance = parse_instance(json.dumps(GOOD))
    arrays = {key: np.array(getattr(instance, key), dtype=float) for key in GOOD}
    assert instance == Instance(**GOOD) == Instance(**arrays)
    assert instance.prior == (F(1, 2), F(3, 10), F(1, 5))
    assert (instance.states, instance.actions) == (("state 0", "state 1", "state 2"), ("a0", "a1"))
    assert (instance.private_signals, instance.description) == (("signal 0", "signal 1"), "")
    with pytest.raises(dataclasses.FrozenInstanceError):
        instance.prior = ()


def test_input_at_the_limits_is_accepted():
    wide = {"sender_utility": [[0] * 500] * 2, "receiver_utility": [["1e2000"] * 500] * 2}
    assert Instance(prior=np.full(500, 0.002), actions=["a" * 200, "b"], **wide).m == 1
    assert "limit" in refusal(Instance, prior=np.zeros(limits.STATES + 1), **wide)
    assert Instance(**GOOD | {"gamma_min": 2}).gamma_min == 2


THREE_ACTIONS = GOOD | {"sender_utility": np.eye(3), "receiver_utility": np.eye(3)}


@pytest.mark.parametrize(
    "symbol", ["u", "d", "d_min", "d_max", "kappa", "theta_0", "theta_1", "directions", "gains"]
)
def test_the_papers_symbols_refuse_a_third_action(symbol):
    instance = Instance(**THREE_ACTIONS)
    assert (instance.k, instance.actions) == (3, ("a0", "a1", "a2"))
    with pytest.raises(persuasion.AssumptionError, match="exactly two actions, but there are 3"):
        getattr(instance, symbol)


@pytest.mark.parametrize(
    ("game", "cause"),
    [
        (THREE_ACTIONS, "learning needs exactly two"),
        (GOOD | {"prior": [0.7, 0, 0.3]}, "0 in state 1"),
    ],
)
def test_the_learner_refuses_what_only_an_instance_takes(game, cause):
    Instance(**game)
    common = {key: game[key] for key in ("prior", "sender_utility", "receiver_utility")}
    with pytest.raises(persuasion.AssumptionError, match=cause):
        Knowledge(**common, m=2, gamma_min=0.1)


def test_a_sum_within_rounding_is_rescaled_with_a_warning():
    with pytest.warns(RescaledWarning, match=r"^prior: its sum is -1e-13 off 1; rescaled$"):
        assert Instance(**GOOD | {"prior": [0.3333333333333] * 3}).prior == (F(1, 3),) * 3
    with pytest.warns(RescaledWarning, match=r"^private_scheme\[1\]: its sum is 1e-12 off"):
        assert Instance(**GOOD | {"private_scheme": [[1], ["1.000000000001"], [1]]}).private_scheme[
            1
        ] == (1,)


@given(strategies.instances())
def test_an_instance_survives_being_written(instance):
    assert parse_instance(json.dumps(InstanceFile.unnamed(instance).to_json())) == instance


def test_a_scheme_file_is_any_object_with_a_scheme(tmp_path):
    instance = persuasion.load_example("prosecutor")
    (path := tmp_path / "s.json").write_text(
        '{"value": 0, "scheme": [[1, 0], ["3/7", "4/7"]]}', encoding="utf-8"
    )
    assert persuasion.load_scheme(path, instance) == ((1, 0), (F(3, 7), F(4, 7)))
    assert "did not commit" in refusal(parse_scheme, '{"scheme": null}', instance)
    assert refusal(persuasion.evaluate, instance, [[1], [2]]) == "scheme[1]: sums to 2, not 1"


scalars = (
    st.none() | st.booleans() | st.floats() | st.integers() | st.text("0123456789/.e-x", max_size=8)
)
values = st.recursive(
    scalars, lambda x: st.lists(x, max_size=3) | st.dictionaries(st.text(), x, max_size=2)
)
spliced = st.builds(
    lambda i, j, junk: (x := json.dumps(GOOD).encode())[:i] + junk + x[i + j :],
    st.integers(0, 200),
    st.integers(0, 3),
    st.binary(max_size=3),
)
changed = st.dictionaries(st.sampled_from(InstanceFile.__struct_fields__), values, max_size=2).map(
    lambda x: json.dumps(GOOD | x)
)


@pytest.mark.filterwarnings("ignore::persuasion.RescaledWarning")
@examples(3)
@given(st.binary() | values.map(json.dumps) | spliced | changed)
def test_the_reader_gives_an_instance_or_its_own_error(data):
    try:
        instance = parse_instance(data)
    except InputError:
        return
    assert all(sum(row) == 1 and min(row) >= 0 for row in instance.private_scheme)
    assert sum(instance.prior) == 1


@pytest.mark.parametrize(
    ("spelling", "T"),
    [
        ("1", 1),
        (" 1_000_000 ", 10**6),
        ("1e40", 10**40),
        ("10^40", 10**40),
        ("2**64", 2**64),
        ("2.5E3", 2500),
        (1e40, 10**40),
        (np.logspace(3, 4, 3)[1], 3162),
        (np.logspace(3, 4, 3, dtype=np.float32)[1], 3162),
        (999.9999999999999, 1000),
        ("10^1000", 10**1000),
        ("2^3000", 2**3000),
    ],
    ids=lambda x: str(x)[:9],
)
def test_a_horizon_is_that_integer_exactly(spelling, T):
    assert fields.horizon(spelling) == T


@pytest.mark.parametrize(
    ("spellings", "message"),
    [
        (
            ["10^1001", "1e999999999", "10^99999999", 10**1000 + 1, "9" * 10**6],
            "horizon: past the limit of 10^1000",
        ),
        ([0, "0"], "horizon: must be a whole number of at least 1, got 0"),
        (["1.5", 1.5, np.float32(1.5)], "horizon: must be a whole number of at least 1, got 3/2"),
        (["1__0"], "horizon: expected a number like 1000000, 1e40 or 10^40, got '1__0'"),
        (["limit"], "horizon: expected a number like 1000000, 1e40 or 10^40, got 'limit'"),
    ],
    ids=range(5),
)
def test_a_bad_horizon_is_refused(spellings, message):
    assert {refusal(fields.horizon, spelling) for spelling in spellings} == {message}


def test_a_large_instance_can_be_refused_before_its_tables_are_read():
    """Signals 0 and 1 are proportional and signal 3 is null. The last state is never reached."""
    rows = [[0.1, 0.2, 0.7, 0], [0.2, 0.4, 0.4, 0]] * 40 + [[0.1, 0.2, 0.7, 0], ["bad"] * 4]
    game = {"sender_utility": [["bad"] * 82] * 3, "receiver_utility": [["bad"] * 82] * 3}
    text = json.dumps(game | {"prior": ["1/82"] * 82, "private_scheme": rows})

    def admit(*shape):
        raise InputError(f"too large: {shape}")

    assert refusal(read_instance, text, admit) == "too large: (82, 3, 2)"


def test_a_tolerance_is_below_one():
    assert "limit, 2000" in refusal(fields.tolerance, "1e-2001")
    assert refusal(fields.proportion, None, "delta") == "delta: expected a number, got null"
    assert fields.tolerance("0") == 0
    assert refusal(fields.tolerance, 1) == "tolerance: must lie in [0, 1), got 1"
    assert refusal(fields.tolerance, "1/0") == "tolerance: '1/0' divides by zero"


def test_a_list_past_the_limit_is_refused_without_an_object_for_each_entry():
    text = '{"prior": [%s1], "sender_utility": [], "receiver_utility": []}' % ("0," * 100_000)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="prior: the list is past the limit"):
            parse_instance(text)
        assert tracemalloc.get_traced_memory()[1] < 10 * len(text)
    finally:
        tracemalloc.stop()
