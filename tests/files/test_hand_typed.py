"""Files as people type them, and the small cases in tests/inputs."""

import json
import warnings
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from persuasion import (
    InputError,
    RescaledWarning,
    TransposedWarning,
    load_example,
    load_instance,
    parse_instance,
    solve,
)
from persuasion._io.files.decoding import decode
from persuasion._io.files.hand_typed import decode_typed
from persuasion._io.files.instances import parse_scheme
from tests.support import ROOT


@pytest.mark.parametrize(
    ("name", "value", "warned"),
    [  # From an independent exact concavification, or by hand.
        ("three-prices", F(2, 3), []),
        ("three-actions-private", F(39, 100), []),
        ("zero-in-prior", F(9, 20), []),
        ("rounded-thirds", F(2, 3), [RescaledWarning]),
        ("keyed-by-name", F(3, 5), []),
        ("typed-by-hand", F(3, 5), []),
        ("transposed", F(9, 20), [TransposedWarning]),
    ],
)
def test_each_small_case_has_its_value(name, value, warned):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert solve(load_instance(ROOT / "tests" / "inputs" / f"{name}.json")).value == value
    assert [w.category for w in caught] == warned


@pytest.mark.parametrize(
    ("typed", "strict"),
    [
        ("[.7, +1, 5., -.50e-3, −1, 0.1000000000000000000001,]", "[0.7, 1, 5, -0.50e-3, -1, 0.1000000000000000000001]"),
        ("{a: 1, é_2 : None, 3: 4, /* it's \" */ }", '{"a": 1, "é_2": null, "3": 4}'),
        ("# [[\n['a\"b', 'it\\'s', '// ,]', '\\u00e9', '', // " + "[" * 40 + "\n]", '["a\\"b", "it\'s", "// ,]", "é", ""]'),
        ("{“a”:\u00a0‘b’, \"c\": \"“d” # /* .7,]\"}", '{"a": "b", "c": "“d” # /* .7,]"}'),
    ],
    ids=range(4),
)  # fmt: skip
def test_a_slip_reads_as_what_was_meant(typed, strict):
    assert decode_typed(typed) == decode(strict)
    with pytest.raises(InputError):
        decode(typed)


values = st.recursive(
    st.none() | st.integers() | st.floats(allow_nan=False) | st.text("\"'\\/*#,]} \n.7“’a:"),
    lambda x: st.lists(x, max_size=3) | st.dictionaries(st.text("a'\"/:"), x, max_size=2),
    max_leaves=8,
)


@given(values)
def test_mending_one_slip_changes_nothing_else(value):
    text = json.dumps(value, ensure_ascii=False)
    assert decode_typed(f"// '\n[{text},]") == [decode(text)]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("# A court\nprior: [0.7, 0.3]\n", "looks like YAML, not JSON; write one JSON object"),
        ("---\nprior:\n- 0.7", "looks like YAML"),
        ("prior = [0.7, 0.3]", "looks like TOML"),
        ("[instance]\nprior = [1]", "looks like TOML"),
        ("state,prior\ngood,0.7", "looks like CSV"),
        ("0.7\t0.3\n0.2\t0.8", "looks like CSV"),
        ('Here it is:\n```json\n{"prior": [1]}\n```', "Markdown code fence"),
        (b"PK\x03\x04\xff", "spreadsheet"),
        ('{"prior": [7/10, 3/10]}', 'no bare 7/10, so write "7/10", in quotes'),
        ("{prior: [.5, 70%]}", 'so write "70%"'),
        ("{a: .1, /*\n*/ b: .2 c}", "(line 2, column 10, at 'c}')"),
        ("{a: 1, 'a': 2}", "duplicate key 'a'"),
        ('{"prior": [1,,]}', "not valid JSON"),
        ('{"prior": [007]}', "not valid JSON"),
        ("// '\n" + "[" * 10**5, "nesting is past the limit"),
        ("'" + "\\'" * 10**5, "not valid JSON"),
        ("[1,]" + " " * 2**20, "a file over 1 MiB must be strict JSON"),
    ],
    ids=range(17),
)
def test_what_is_not_json_is_told_what_it_is(data, cause):
    with pytest.raises(InputError) as caught:
        parse_instance(data)
    assert cause in str(caught.value)


def test_a_scheme_file_may_be_typed_and_keyed_too():
    text = "{scheme: {bad: {go: '25%', stop: .75}, good: {stop: 0, go: 1},}}"
    assert parse_scheme(text, load_example("school-70")) == ((1, 0), (F(1, 4), F(3, 4)))
