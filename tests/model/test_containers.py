"""Data as people hold it: dicts, frames, arrays and iterators, rounded or the wrong way round."""

import dataclasses
import enum
import pickle
import warnings
from fractions import Fraction as F
from itertools import product

import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from persuasion import InputError, Instance, LabelWarning, RescaledWarning, TransposedWarning
from persuasion.model import Action, Game, Posterior, read
from persuasion.numerics import Vector
from tests.support import examples

pytestmark = pytest.mark.filterwarnings("error")

STATES, ACTIONS, SIGNALS = ["low", "mid", "top"], ["wait", "buy", "sell"], ["no", "so", "yes"]
TABLES = {
    "sender_utility": ([[0, 1, 2], [3, 4, 5], [6, 7, 9]], ACTIONS, STATES),
    "receiver_utility": ([[1, 0, 0], [0, 2, 0], [4, 0, 3]], ACTIONS, STATES),
    "private_scheme": ([[0.6, 0.3, 0.1], [0.1, 0.2, 0.7], [0.3, 0.5, 0.2]], STATES, SIGNALS),
}
LISTS = {"prior": [0.5, 0.3, 0.2]} | {key: rows for key, (rows, _, _) in TABLES.items()}
NAMES = {"states": STATES, "actions": ACTIONS, "private_signals": SIGNALS}
NAMED = Instance(**LISTS, **NAMES)
SMALL = {"prior": [0.7, 0.3], "sender_utility": [[0, 0], [1, 1]], "receiver_utility": [[1, 0], [0, 1]]}  # fmt: skip


def refusal(call, *args, **kwargs):
    with pytest.raises(InputError) as caught:
        call(*args, **kwargs)
    return str(caught.value)


def frame(key):
    rows, index, columns = TABLES[key]
    return pd.DataFrame(rows, index=index, columns=columns)


@st.composite
def relabelled(draw, key):
    """The table in any order, either way round, as a frame or as dicts."""
    table = frame(key)
    table = table.loc[
        draw(st.permutations(list(table.index))), draw(st.permutations(list(table.columns)))
    ]
    table = table.T if draw(st.booleans()) else table
    if draw(st.booleans()):
        return table
    return {name: dict(draw(st.permutations(list(row.items())))) for name, row in table.iterrows()}


@examples(0.25)
@given(st.fixed_dictionaries({key: relabelled(key) for key in TABLES}), st.permutations(range(3)))
def test_labels_are_matched_in_any_order_and_orientation(tables, order):
    prior = pd.Series(LISTS["prior"], index=STATES).iloc[order]
    assert Instance(prior=prior, **tables, **NAMES) == NAMED
    assert np.array(read.scheme(NAMED, tables["private_scheme"])).sum(axis=1).tolist() == [1] * 3

    unnamed = Instance(prior=prior.to_dict(), **tables)
    assert unnamed.states == tuple(prior.index)
    axes = {"sender_utility": (unnamed.actions, unnamed.states), "receiver_utility": (unnamed.actions, unnamed.states), "private_scheme": (unnamed.states, unnamed.private_signals)}  # fmt: skip
    for key, (rows, columns) in axes.items():
        expected = frame(key).loc[list(rows), list(columns)].to_numpy()
        assert np.array_equal(np.array(getattr(unnamed, key), dtype=float), expected)


def test_names_come_from_the_first_field_that_has_them():
    frames = {key: frame(key) for key in TABLES}
    assert Instance(prior=LISTS["prior"], **frames) == NAMED
    assert Instance(prior=pd.Series(LISTS["prior"]), **frames) == NAMED
    by_state = {state: [0, i, 1] for i, state in enumerate(STATES)}
    instance = Instance(**LISTS | {"sender_utility": by_state}, **NAMES)
    assert instance.sender_utility == ((0, 0, 0), (0, 1, 2), (1, 1, 1))


@pytest.mark.parametrize(
    "hold",
    [
        pd.DataFrame,
        np.ma.array,
        sympy.Matrix,
        lambda rows: sympy.Matrix(rows).applyfunc(lambda x: sympy.Rational(str(x))),
        lambda rows: np.array(rows, dtype=np.float32),
        lambda rows: np.array(rows).astype(str),
        lambda rows: pd.DataFrame(rows).astype({0: np.float32}),
        lambda rows: zip(*np.array(rows).T, strict=True),
        lambda rows: (iter(row) for row in rows),
        lambda rows: dict(enumerate(rows)).values(),
    ],
)
def test_unlabelled_containers_read_like_lists(hold):
    tables = {key: hold(LISTS[key]) for key in TABLES}
    assert Instance(prior=LISTS["prior"], **tables) == Instance(**LISTS)


@pytest.mark.parametrize(
    "belief",
    [
        {"top": 0.2, "low": 0.5, "mid": 0.3},
        {2: 0.2, 0: 0.5, 1: 0.3},
        pd.Series([0.5, 0.3, 0.2]),
        pd.Series([0.5, 0.3, 0.2]).rename_axis("state")[::-1],
        pd.Series([0.2, 0.3, 0.5], index=STATES[::-1], dtype=np.float32),
        pd.DataFrame({"p": [0.2, 0.3, 0.5]}, index=STATES[::-1]),
        pd.DataFrame([[0.2, 0.3, 0.5]], columns=STATES[::-1]),
        sympy.Matrix([0.5, 0.3, 0.2]),
        np.ma.array([0.5, 0.3, 0.2]),
        ["50%", "30 %", ".2"],
    ],
    ids=range(10),
)
def test_a_belief_is_matched_against_the_states(belief):
    assert read.posterior(NAMED, belief, "mu") == (F(1, 2), F(3, 10), F(1, 5))
    assert Instance(**LISTS | {"prior": belief}, **NAMES) == NAMED


def test_numbers_are_names_and_a_name_beats_a_position():
    with pytest.warns(LabelWarning, match="receiver_utility.*read by its labels"):
        instance = Instance(**SMALL | {"prior": {0: 0.25, 1: 0.75}, "receiver_utility": pd.DataFrame([[5, 6], [0, 1]])}, states=[1, 0])  # fmt: skip
    assert (instance.states, instance.prior) == (("1", "0"), (F(3, 4), F(1, 4)))
    assert instance.receiver_utility == ((6, 5), (1, 0))
    assert Instance(**SMALL, states=np.array([1, 2]), actions=[0.5, 1.0]).actions == ("0.5", "1")
    assert Instance(**LISTS, states=frame("sender_utility").columns).states == tuple(STATES)
    one_and_two = Instance(**SMALL, states=range(1, 3))
    assert "no state is named '0'" in refusal(read.posterior, one_and_two, {0: 1, 1: 0}, "mu")


def test_labels_that_are_not_text_stand_for_their_text():
    side = enum.Enum("side", "LEFT RIGHT")
    instance = Instance(
        **SMALL | {"prior": {side.LEFT: 0.5, side.RIGHT: 0.5}},
        private_scheme=pd.crosstab(np.array(["RIGHT", "LEFT"]), np.array([False, True])),
    )
    assert (instance.states, instance.private_signals) == (("LEFT", "RIGHT"), ("False", "True"))
    assert instance.private_scheme == ((0, 1), (1, 0))
    assert "expected a list" in refusal(Instance, **SMALL, states={"a": 1, "b": 2})


def test_an_accent_matches_however_it_is_encoded():
    instance = Instance(**SMALL, states=["caf\u00e9", "tea"])
    assert read.posterior(instance, {"tea": 0, "cafe\u0301": 1}, "mu") == (1, 0)


def test_a_boolean_array_is_zeros_and_ones():
    assert Instance(**SMALL | {"receiver_utility": np.eye(2) > 0}) == Instance(**SMALL)


def test_signals_may_be_called_after_the_states():
    noisy = [{"a": 0.9, "b": 0.1}, {"b": 0.8, "a": 0.2}]
    by_column = pd.DataFrame({"b": [0.2, 0.8], "a": [0.9, 0.1]})
    for scheme in (noisy, dict(zip("ab", noisy, strict=True)), by_column):
        instance = Instance(**SMALL, states=["a", "b"], private_scheme=scheme)
        assert instance.private_scheme == ((F(9, 10), F(1, 10)), (F(1, 5), F(4, 5)))


def test_actions_may_be_called_after_the_states():
    guess = {"rain": {"rain": 1, "sun": 2}, "sun": {"rain": 3, "sun": 4}}
    lists = {"rain": [1, 2], "sun": [3, 4]}
    game = SMALL | {"states": list(guess)}
    assert Game(**game | {"sender_utility": guess}).sender_utility == ((1, 2), (3, 4))
    assert Game(**game | {"sender_utility": lists}, actions=list(guess)).sender_utility[0] == (1, 2)
    with pytest.warns(TransposedWarning, match="give `actions` to settle"):
        assert Game(**game | {"sender_utility": lists}).sender_utility == ((1, 3), (2, 4))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"prior": {0.5, 0.3, 0.2}}, "prior: expected a list, got a set, which has no order"),
        ({"prior": {"low": 0.5, "mid": 0.5}}, "prior: has no entry for the state 'top'"),
        ({"prior": {"low": 1, "mid": 0, "tip": 0}}, "prior: no state is named 'tip'; the states are 'low', 'mid', 'top'"),
        ({"prior": {"top": "x", "low": 1, "mid": 0}}, "prior['top']: 'x' is not a finite number"),
        ({"prior": pd.Series([1, 0, 0], index=["low", "low", "mid"])}, "prior: the label 'low' appears twice"),
        ({"prior": pd.Series([1, None, 0], dtype="Int64")}, "prior[1]: "),
        ({"prior": np.array(1.0)}, "prior: expected a list, got a single number"),
        ({"prior": iter(int, 1)}, "prior: the list is past the limit"),
        ({"sender_utility": np.ma.masked_equal([[0, 1, -999]] * 3, -999)}, "sender_utility[0][2]: is masked"),
        ({"sender_utility": frame("sender_utility").T.rename(index={"top": "tip"})}, "no state is named 'tip'"),
        ({"sender_utility": frame("sender_utility").drop("buy")}, "sender_utility: has no entry for the action 'buy'"),
        ({"sender_utility": {"wait": {"low": 1, "mid": 1, "top": 1}, "buy": {"low": 1, "mid": 1}}}, "sender_utility['buy']: has no entry for the column 'top'"),
        ({"sender_utility": sympy.Matrix([[sympy.sqrt(2)] * 3] * 3)}, "sender_utility[0][0]: expected a number"),
    ],
    ids=range(13),
)  # fmt: skip
def test_what_cannot_be_matched_is_refused(changes, message):
    assert message in refusal(Instance, **LISTS | NAMES | changes)


def test_a_bare_vector_has_positions_but_no_names():
    assert Vector({1: 0.1, 0: 0.9}) == (F(9, 10), F(1, 10))
    assert "keyed by name" in refusal(Posterior, pd.Series([1, 0], index=["b", "a"]))
    assert refusal(Vector, "12") == "vector: expected a list, got '12'"
    with pytest.raises(AttributeError):
        NAMED.mu_0.raw = ()


def prior_of(entries):
    zeros = [[0] * len(entries)] * 2
    return Instance(prior=entries, sender_utility=zeros, receiver_utility=zeros).prior


@pytest.mark.parametrize(
    "entries",
    [[0.333] * 3, ["33%"] * 3, [0.67, 0.17, 0.17], [0.5, 0.25, 0.26], [0.143] * 7, ["1/3", 0.33, 0.33]],
    ids=str,
)  # fmt: skip
def test_a_miss_that_typing_explains_is_rescaled(entries):
    exact = [F(str(x).replace("%", "/100")) for x in entries]
    with pytest.warns(RescaledWarning):
        assert prior_of(entries) == tuple(x / sum(exact) for x in exact)


@pytest.mark.parametrize(
    "entries",
    [[0.7, 0.29], [0.3] * 3, [0.332] * 3, ["0.330"] * 3, ["33/100"] * 3, ["0.00"] * 300, [1, 1] + [0] * 300, np.float32([0.7, 0.2999]), [1.1, -0.1], [1, -1e-11]],
    ids=range(10),
)  # fmt: skip
def test_a_larger_miss_is_refused(entries):
    assert refusal(prior_of, entries).startswith("prior")


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_a_softmax_is_read_at_its_own_precision(dtype):
    generator = np.random.default_rng(0)
    for size in [2, 3, 5, 10, 100] * 8:
        weights = np.exp(generator.normal(size=size).astype(dtype))
        with warnings.catch_warnings(action="ignore", category=RescaledWarning):
            assert sum(prior_of(weights / weights.sum())) == 1


def test_negative_dust_is_zero():
    assert prior_of([0.8, 0.2, 1 - 0.8 - 0.2]) == (F(4, 5), F(1, 5), 0)


def test_one_warning_covers_an_instance_and_points_at_its_author():
    thirds = {"prior": [1 / 3] * 3, "private_scheme": [[0.333] * 3] * 3}
    with pytest.warns(RescaledWarning) as caught:
        Instance(**LISTS | thirds)
    assert [(str(w.message), w.filename) for w in caught] == [
        ("private_scheme[0]: its sum is -0.001 off 1; rescaled, with 2 more whose miss is no larger", __file__)
    ]  # fmt: skip


@pytest.mark.parametrize("entries", list(product([0, 1], repeat=4)), ids=str)
@pytest.mark.parametrize("key", ["sender_utility", "receiver_utility"])
def test_a_payoff_that_ignores_the_action_only_as_written_draws_a_warning(key, entries):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = Instance(**SMALL | {key: [entries[:2], entries[2:]]})
        copy = dataclasses.replace(pickle.loads(pickle.dumps(instance)), description="again")
    assert getattr(copy, key) == (entries[:2], entries[2:])
    told = [str(w.message) for w in caught]
    assert len(told) == (entries in [(0, 1, 0, 1), (1, 0, 1, 0)])
    assert all(text.startswith(key) and "[action][state]" in text for text in told)


def test_an_action_past_the_papers_two_is_one_object():
    assert Action(2) is Action(np.int64(2)) is pickle.loads(pickle.dumps(Action(2)))
    assert (Action(2), Action(2).name, list(Action)) == (2, "A2", [0, 1])
    with pytest.raises(ValueError, match="not a valid Action"):
        Action(-1)


def test_an_action_is_any_index_below_the_limit():
    class Index(int):
        """Equal only to itself, so that it is never found among the actions already made."""

        __eq__, __hash__ = object.__eq__, object.__hash__

    assert [Action(Index(i)) for i in (0, 499)] == [0, 499]
    for value in (500, "2"):
        with pytest.raises(ValueError, match="not a valid Action"):
            Action(value)
