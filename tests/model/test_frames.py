"""Whatever people do to a frame before they pass it on, it is read rightly or they are told."""

import json
import warnings
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from persuasion import InputError, Instance, LabelWarning, evaluate, parse_instance, solve
from persuasion._io.files.instances import parse_scheme
from persuasion.model import read
from tests.support import examples

pytestmark = pytest.mark.filterwarnings("error")

NAMES = [["good", "bad", "fair", "poor"], [1, 0, 2, 3], [2.0, 1.0, 3.0, 0.0], ["state 1", "state 0", "state 3", "state 2"]]  # fmt: skip
TABLES = {"sender_utility": ["u no", "u yes"], "receiver_utility": ["v no", "v yes"], "private_scheme": ["lo", "hi"]}  # fmt: skip
HABITS = {
    "sort": lambda f: f.sort_values("state"),
    "sort down": lambda f: f.sort_values("prior", ascending=False),
    "reverse": lambda f: f[::-1],
    "shuffle": lambda f: f.sample(frac=1, random_state=1),
    "filter": lambda f: pd.concat([f[:1].assign(prior=0), f], ignore_index=True).query("prior > 0"),
    "stack": lambda f: pd.concat([x.reset_index(drop=True) for x in (f[:1], f[1:])]),
    "renumber": lambda f: f.reset_index(drop=True),
    "number from 1": lambda f: f.set_axis(range(1, len(f) + 1)),
    "index by id": lambda f: f.set_axis(pd.Index(list(range(len(f))), name="id")),
    "index by code": lambda f: f.set_axis(list("zyxw")[: len(f)]),
    "index by state": lambda f: f.set_index("state", drop=False).rename_axis(None),
    "index by two": lambda f: f.set_axis(pd.MultiIndex.from_product([["x"], range(len(f))])),
    "copy": lambda f: f.copy(),
}
COLUMNS = {
    "frame": lambda f: f,
    "turned": lambda f: f.T,
    "dict of columns": lambda f: dict(f.items()),
}
"""Ways to pass some columns, with their index."""
DETACHING = {
    "as it is": lambda x, f: x,
    "array": lambda x, f: x.to_numpy(),
    "renumbered": lambda x, f: x.reset_index(drop=True),
    "rebuilt": lambda x, f: x.set_axis(list(f.index)),
    "by state": lambda x, f: x.set_axis(pd.Index(f.state))[::-1],
}
"""Ways to cut a part loose from its frame. Its order, or its new labels, still tell the truth."""


@st.composite
def frames(draw):
    """A row for each state, after a few habits. No two states have a number in common."""
    n = draw(st.integers(2, 4))
    i = np.array(draw(st.permutations(range(n))))
    frame = pd.DataFrame(
        {
            "state": draw(st.sampled_from(NAMES))[:n],
            "prior": [F(2 * int(x) + 2, n * (n + 1)) for x in i],
        }
        | {"u no": i, "u yes": 10 + i, "v no": 20 - i, "v yes": 30 + i}
        | {"lo": (1 + i) / 8, "hi": (7 - i) / 8}
    )
    for habit in draw(st.lists(st.sampled_from(list(HABITS)), max_size=3)):
        frame = HABITS[habit](frame)
    return frame


def can_be_told(frame):
    """Away from its frame, an index that holds just the names means them, unless it counts from 0."""
    return set(frame.index) != set(frame.state) or not {0}.isdisjoint(frame.index) or list(frame.index) == list(frame.state)  # fmt: skip


def part(frame, field):
    columns = frame[TABLES[field]]
    return columns.set_axis([title.split()[-1] for title in columns], axis=1)


def is_right(instance, frame, named):
    """Each state has the numbers of its own row, and its name if that was given."""
    found = zip(instance.prior, *instance.sender_utility, *instance.receiver_utility, *zip(*instance.private_scheme, strict=True), strict=True)  # fmt: skip
    names = [str(x).removesuffix(".0") for x in frame.state]
    wanted = list(frame.drop(columns="state").itertuples(index=False, name=None))
    if named:
        return dict(zip(instance.states, found, strict=True)) == dict(zip(names, wanted, strict=True))  # fmt: skip
    return sorted(found) == sorted(wanted)


def outcome(call):
    """The result; or None, if there was a refusal or a warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = call()
        except InputError:
            return None
    return None if any(issubclass(w.category, UserWarning) for w in caught) else result


@st.composite
def together(draw):
    frame = draw(frames())
    fields = {key: COLUMNS[draw(st.sampled_from(list(COLUMNS)))](part(frame, key)) for key in TABLES}  # fmt: skip
    return frame, fields | {"prior": frame.prior, "states": frame.state if draw(st.booleans()) else None}  # fmt: skip


@st.composite
def detached(draw):
    frame, named = draw(frames().filter(can_be_told)), draw(st.booleans())
    ways = st.sampled_from(list(DETACHING)[: 4 + named])  # With no names, order is all there is.
    fields = {"prior": DETACHING[draw(ways)](frame.prior, frame)}
    for key in TABLES:
        table = DETACHING[draw(ways)](part(frame, key), frame)
        fields[key] = table if key == "private_scheme" else table.T
    names = [frame.state, list(frame.state), frame.state.reset_index(drop=True)]
    return frame, fields | {"states": names[draw(st.integers(0, 2))] if named else None}


@st.composite
def reordered(draw):
    """Each field is sorted on its own, so that only the index pairs them."""
    frame = draw(frames())

    def moved(x):
        return x.iloc[draw(st.permutations(range(len(frame))))]

    fields = {key: moved(part(frame, key)) for key in TABLES}
    fields |= {key: fields[key].T for key in ("sender_utility", "receiver_utility")}
    return frame, fields | {"prior": moved(frame.prior), "states": moved(frame.state)}


@given(together())
def test_columns_of_one_frame_go_together_in_silence(case):
    frame, fields = case
    assert is_right(Instance(**fields), frame, fields["states"] is not None)


@examples(2)
@given(detached() | reordered())
def test_parts_that_have_come_loose_are_read_rightly_or_there_is_a_message(case):
    frame, fields = case
    instance = outcome(lambda: Instance(**fields))
    assert instance is None or is_right(instance, frame, fields["states"] is not None)


@given(frames().filter(can_be_told), st.sampled_from(list(DETACHING)))
def test_so_is_a_scheme_from_the_frame_that_gave_the_instance(frame, way):
    lists = {key: part(frame, key).to_numpy().T for key in ("sender_utility", "receiver_utility")}
    instance = Instance(states=frame.state, prior=frame.prior, **lists)
    table = part(frame, "private_scheme")
    scheme = outcome(lambda: read.scheme(instance, DETACHING[way](table, frame)))
    assert scheme is None or np.array_equal(scheme, table)


SHOP = {"sender_utility": [[0, 0], [1, 1]], "receiver_utility": [[0, 0], [-1, 1]]}
SORTED = pd.DataFrame({"state": ["good", "bad"], "prior": [0.2, 0.8]}).sort_values("state")


def test_two_columns_of_a_sorted_frame():
    """Half of the buyers can be shown a bad item, so V* = 2 × 0.2."""
    for prior in (SORTED.prior, SORTED.prior / 1, SORTED.sort_values("state").prior):
        assert solve(Instance(states=SORTED.state, prior=prior, **SHOP)).value == F(2, 5)
    with pytest.warns(LabelWarning, match="prior: its labels and its order point to different"):
        Instance(states=list(SORTED.state), prior=SORTED.prior, **SHOP)


def test_an_index_of_codes_pairs_columns_that_were_sorted_apart():
    frame = SORTED.set_axis(["b", "g"])
    assert Instance(states=frame.state, prior=frame.prior[::-1], **SHOP).prior == (F(4, 5), F(1, 5))


def test_a_column_of_labels_is_not_taken_for_an_action_in_silence():
    frame = SORTED.assign(no=0, yes=[-1, 1]).reset_index()
    table = frame[["index", "no", "yes"]]
    with pytest.warns(LabelWarning, match="the column 'index'"):
        Instance(prior=frame.prior, sender_utility=table, receiver_utility=table)


@pytest.mark.parametrize(
    ("typed", "numbers"),
    [("1.0, 0.0", [1, 0]), ("1e3, 0.50", [1000, 0.5]), ("-0.0, 1E-7", [0.0, 1e-7])],
)
def test_a_number_names_the_same_state_in_a_file_and_in_python(typed, numbers):
    keys = typed.split(", ")
    text = json.dumps(SHOP | {"states": "?", "prior": {keys[1]: 0.2, keys[0]: 0.8}})
    instance = parse_instance(text.replace('"?"', f"[{typed}]"))
    assert instance == Instance(**SHOP, prior=[0.8, 0.2], states=numbers)
    for named in (instance, Instance(**SHOP, prior=[0.8, 0.2], states=keys)):
        assert evaluate(named, {numbers[1]: [0, 1], numbers[0]: [0.75, 0.25]}).value == F(2, 5)


def test_a_number_that_two_names_spell_is_neither():
    instance = Instance(**SHOP, prior={"1.0": 0.8, "1.00": 0.2})
    with pytest.raises(InputError, match="no state is named '1'"):
        read.posterior(instance, {1: 1, "1.0": 0}, "mu")


def test_a_name_that_looks_like_a_default_is_still_a_name():
    def shop(*states):
        gain = {"state 0": -1, "state 1": 1}
        return Instance(**SHOP | {"receiver_utility": [[0, 0], gain]}, prior={"state 0": 0.8, "state 1": 0.2}, states=states)  # fmt: skip

    forwards, backwards = shop("state 0", "state 1"), shop("state 1", "state 0")
    for one, other in [(forwards, backwards), (backwards, forwards)]:
        saved = json.dumps(solve(one).to_json())
        assert evaluate(other, parse_scheme(saved, other)).value == F(2, 5)
    unnamed = replace(Instance(**SHOP, prior=[0.8, 0.2]), description="again")
    assert "states" not in solve(unnamed).to_json()
    named = replace(unnamed, states=["bad", "good"])
    with pytest.warns(LabelWarning, match="no state is named 'state 0'"):
        scheme = parse_scheme(json.dumps(solve(unnamed).certificate()), named)
    assert evaluate(named, scheme).value == F(2, 5)


@pytest.mark.parametrize(
    ("row", "is_near"),
    [([1, -2e-12], True), (["0.9999999", "0/1"], True), ([1.2, -0.2], False), ([0.5, 0.2], False)],
)
def test_the_refusal_of_a_solvers_scheme_names_repair(row, is_near):
    with pytest.raises(InputError) as caught:
        evaluate(Instance(**SHOP, prior=[0.8, 0.2]), [row, [0, 1]])
    assert ("`repair`" in str(caught.value)) == is_near
    with pytest.raises(InputError) as caught:
        Instance(**SHOP, prior=row)
    assert "repair" not in str(caught.value)
