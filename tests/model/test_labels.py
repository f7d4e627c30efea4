"""The rule for labels: relabel and reorder anything, and the result is the same or there is a message."""

import json
import random
from collections import Counter, namedtuple
from fractions import Fraction as F
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import persuasion
from persuasion import InputError, Instance, LabelWarning, NearTieWarning, TransposedWarning
from persuasion._io.files.instances import parse_scheme
from persuasion.cli import main
from persuasion.learners import Adaptive
from persuasion.model import read
from tests.support import ROOT, examples

pytestmark = pytest.mark.filterwarnings("error")

SHOP = {"prior": [0.7, 0.3], "sender_utility": [[0, 0], [1, 1]], "receiver_utility": [[0, 0], [-1, 1]]}  # fmt: skip
NAMES = {"states": ["bad", "good"], "actions": ["no", "yes"]}
NAMED = Instance(**SHOP, **NAMES)
BY_STATE = [[0, -1], [0, 1]]


def held(rng, table, axes, sparse=False, turn=True, numbered=True):
    """An array in some container, in some order and some way round. `axes` maps nouns to names."""
    order = rng.sample(range(table.ndim), table.ndim) if turn else list(range(table.ndim))
    table, nouns = table.transpose(order), [list(axes)[i] for i in order]
    kinds = ["dicts", "tuples", "paths", "series", "frame", "numbered"][: 5 + numbered]
    kind = rng.choice(kinds if table.ndim > 1 else kinds[:2] + kinds[3:])
    names = [range(len(axes[noun])) if kind == "numbered" else axes[noun] for noun in nouns]
    drop = sparse and kind != "frame" and rng.random() < 0.7

    def shuffled(things):
        return rng.sample(list(things), len(things))

    def nested(part, depth):
        if depth == table.ndim:
            return part
        entries = {names[depth][i]: nested(part[i], depth + 1) for i in shuffled(range(len(part)))}
        if drop and depth == table.ndim - 1:
            entries = {key: x for key, x in entries.items() if x} or entries
        return namedtuple("Row", entries)(**entries) if kind == "tuples" else entries

    if kind in ("dicts", "tuples"):
        return nested(table, 0)
    cells = [at for at in shuffled(list(np.ndindex(table.shape))) if table[at] or not drop]
    paths = {tuple(axis[i] for axis, i in zip(names, at, strict=True)): table[at] for at in cells}
    if kind == "paths":
        return paths
    index = pd.MultiIndex.from_tuples(paths, names=nouns)
    series = pd.Series(list(paths.values()), index.get_level_values(0) if table.ndim == 1 else index)  # fmt: skip
    if kind != "frame":
        return series
    return series.to_frame() if table.ndim == 1 else series.unstack()


def distribution(rng, rows, size):
    """With zeros, but with no column that is all zeros."""
    weights = np.array([[rng.choice([0, 1, 2, 5]) for _ in range(size)] for _ in range(rows)], object)  # fmt: skip
    for i in range(max(rows, size)):
        weights[i % rows, i % size] += 1
    return np.array([[F(x, sum(row)) for x in row] for row in weights])


def drawn(rng):
    n, k, m = (rng.choice([2, 2, 3]) for _ in range(3))
    states, actions = {"state": ["s", "r", "t"][:n]}, {"action": ["c", "a", "b"][:k]}
    signals = {"signal": ["z", "x", "y"][:m]}
    sender, receiver = (np.array(rng.sample(range(99), k * n)).reshape(k, n) for _ in range(2))
    return {
        "prior": (distribution(rng, 1, n)[0], states),
        "sender_utility": (sender, actions | states),
        "receiver_utility": (receiver, actions | states),
        "private_scheme": (distribution(rng, n, m), states | signals),
    }, {"states": states["state"], "actions": actions["action"], "private_signals": signals["signal"]}  # fmt: skip


seeds = st.integers(0, 2**32).map(random.Random)


@examples(2)
@given(seeds)
def test_with_its_names_an_instance_is_the_same_in_every_container(rng):
    fields, names = drawn(rng)
    plain = Instance(**{key: table for key, (table, _) in fields.items()}, **names)
    given = {key: held(rng, *field, key == "private_scheme") for key, field in fields.items()}
    assert Instance(**given, **names) == plain


@examples(2)
@given(seeds)
def test_without_its_names_an_instance_is_the_same_or_there_is_a_message(rng):
    fields, _ = drawn(rng)
    given = {key: held(rng, *field, key == "private_scheme", key != "sender_utility", False) for key, field in fields.items()}  # fmt: skip
    try:
        instance = Instance(**given)
    except (InputError, LabelWarning, TransposedWarning):
        return
    found = {"state": instance.states, "action": instance.actions, "signal": instance.private_signals}  # fmt: skip
    for key, (table, axes) in fields.items():
        order = np.ix_(*([axes[noun].index(x) for x in found[noun]] for noun in axes))
        assert np.array_equal(getattr(instance, key), table[order])


@examples(2)
@given(seeds)
def test_a_scheme_and_its_counts_are_the_same_in_every_container(rng):
    fields, names = drawn(rng)
    game = Instance(**{key: table for key, (table, _) in fields.items()}, **names)
    scheme, axes = fields["private_scheme"]
    counts = np.array([rng.randrange(3) for _ in range(scheme.size * game.k)]).reshape(*scheme.shape, -1)  # fmt: skip
    counts[..., 0] += 1
    counts *= (scheme > 0)[..., None]
    plain, keyed = Adaptive(game, 2), Adaptive(game, 2)
    plain.observe(scheme, counts)
    written = held(rng, scheme, axes, sparse=True)
    if isinstance(written, pd.Series) and written.index.dtypes.iloc[0].kind == "i":
        axes = axes | {"signal": [str(s) for s in range(game.m)]}
    while True:
        try:
            seen = held(rng, counts, axes | {"action": game.actions}, sparse=True)
        except ValueError:  # A number cannot be the field of a named tuple.
            continue
        numbered = isinstance(seen, pd.Series) and seen.index.dtypes.iloc[0].kind == "i"
        if not numbered or axes["signal"][0] == "0":
            break
    keyed.observe(written, seen)
    assert sorted(zip(*read.scheme(game, written), strict=True)) == sorted(map(tuple, scheme.T))
    assert evidence(keyed) == evidence(plain)


def evidence(sender):
    ledger = sender.to_json()["ledger"]
    return sorted(zip(ledger["columns"], ledger["counts"], strict=True))


@pytest.mark.parametrize(
    "prior",
    [
        {1: 0.3, 0: 0.7},
        {"1": 0.3, "0": 0.7},
        {1.0: 0.3, 0.0: 0.7},
        pd.Series([0.7, 0.3]).rename_axis("state")[::-1],
        pd.DataFrame({"state": [1] * 3 + [0] * 7}).value_counts(normalize=True, ascending=True),
    ],
    ids=range(5),
)
def test_whole_keys_are_positions_with_a_warning_where_their_order_would_have_counted(prior):
    with pytest.warns(LabelWarning, match="prior: the states are taken in the order '0', '1'"):
        assert Instance(**SHOP | {"prior": prior}).prior == (F(7, 10), F(3, 10))
    assert Instance(**SHOP | {"prior": prior}, **NAMES) == NAMED
    keyed = {key: pd.DataFrame(SHOP[key]) for key in ("sender_utility", "receiver_utility")}
    if isinstance(prior, dict):
        assert Instance(prior=prior, **keyed).prior == NAMED.prior
    else:  # The frames may be in the order of the Series, and have lost its index.
        with pytest.warns(LabelWarning, match="its labels and its order point to different"):
            Instance(prior=prior, **keyed)


def test_a_plain_list_that_came_before_the_keys_draws_the_warning_too():
    with pytest.warns(LabelWarning, match="receiver_utility: the states"):
        instance = Instance(**SHOP | {"receiver_utility": [{1: 0, 0: 0}, {1: 1, 0: -1}]})
    assert instance.receiver_utility == NAMED.receiver_utility


def test_numbered_rows_are_actions_even_if_the_states_are_numbered():
    with pytest.warns(TransposedWarning, match=r"read as \[action\]\[state\]"):
        instance = Instance(**SHOP | {"prior": {0: 0.7, 1: 0.3}, "sender_utility": {0: [0, 0], 1: [1, 1]}})  # fmt: skip
    assert instance.sender_utility == NAMED.sender_utility


@pytest.mark.parametrize(
    "titles", [("state", "action"), ("States", None), (None, "ACTION"), ("theta", "choice")]
)
def test_the_title_of_an_axis_turns_a_square_table(titles):
    table = pd.DataFrame(BY_STATE).rename_axis(index=titles[0], columns=titles[1])
    for written in (table, table.T, table.stack(), table.stack().to_frame()):
        assert Instance(**SHOP | {"receiver_utility": written}).receiver_utility == ((0, 0), (-1, 1))  # fmt: skip


def test_other_titles_are_matched_between_fields_or_draw_a_warning():
    table = pd.DataFrame(BY_STATE).rename_axis(index="quality", columns="choice")
    prior = pd.Series(SHOP["prior"]).rename_axis("quality")
    assert Instance(**SHOP | {"prior": prior, "receiver_utility": table}) == Instance(**SHOP)
    with pytest.warns(TransposedWarning, match="receiver_utility: its labels would fit either way"):
        Instance(**SHOP | {"receiver_utility": table})


def test_labels_that_come_with_an_ordered_container():
    table = pd.DataFrame(SHOP["receiver_utility"], NAMES["actions"], NAMES["states"])
    for rows in ([table.loc["yes"], table.loc["no"]], table.T.itertuples(index=False)):
        assert Instance(**SHOP | {"receiver_utility": rows}, **NAMES) == NAMED
    unnamed = pd.DataFrame(SHOP["receiver_utility"]).itertuples(index=False)
    assert Instance(**SHOP | {"receiver_utility": unnamed}, **NAMES) == NAMED
    with pytest.warns(LabelWarning, match="no state is named 'x', so the entries are read in"):
        assert read.posterior(NAMED, namedtuple("Point", "x y")(1, 0), "mu") == (1, 0)


def test_new_likelihoods_are_a_table_like_any_other():
    by_state = pd.DataFrame([[0.9, 0.1], [0.3, 0.7]]).rename_axis("state")
    columns = [np.array([[0.9], [0.3]]), {"good": 0.7, "bad": 0.1}]
    for likelihoods in (by_state, columns):
        assert NAMED.with_signals(likelihoods, ["x", "y"]).likelihoods[0] == (F(9, 10), F(3, 10))


def test_a_tuple_may_still_be_one_name():
    states = list(product("ab", "c"))
    instance = Instance(**SHOP | {"prior": dict(zip(states, [0.7, 0.3], strict=True))})
    assert read.scheme(instance, {states[1]: [0, 1], states[0]: [1, 0]}) == ((1, 0), (0, 1))
    sender = Adaptive(instance, 1)
    sender.observe([[1], [1]], {states[1]: [[0, 3]], states[0]: [[4, 0]]})
    assert evidence(sender) == [(["1.0", "1.0"], [["4.0", "0.0"], ["0.0", "3.0"]])]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"prior": namedtuple("Belief", "good bda")(0.3, 0.7)}, "prior: no state is named 'bda'"),
        ({"prior": {0: 0.7, "bad": 0.3}}, "prior: has two entries for the state 'bad'"),
        ({"prior": pd.Series([0.7, 0.3]).rename_axis("action")}, "expected the states, got an axis called 'action'"),
        ({"sender_utility": {("no", "bad"): 0, ("no", "good"): 0, ("yes", "bad"): 1}}, "sender_utility['yes']: has no entry for the column 'good'"),
        ({"sender_utility": pd.DataFrame(BY_STATE, ["no", "yes"]).rename_axis("state")}, "no state is named 'no'"),
        ({"sender_utility": pd.DataFrame({"state": [0, 1], "action": [0, 1], "u": [3, 4]})}, "set_index"),
        ({"sender_utility": np.zeros((2, 2, 2))}, "sender_utility[0][0]: expected a number"),
        ({"prior": np.zeros((2, 1, 1))}, "prior[0]: expected a number"),
        ({"private_scheme": {"good": {"x": 1}}}, "private_scheme: has no entry for the state 'bad'"),
        ({"private_scheme": [{"x": 1}, {"y": 1}], "private_signals": ["x", "z"]}, "private_scheme[1]: no signal is named 'y'"),
        ({"private_scheme": [[1], {"x": 0.5, "y": 0.5}]}, "private_scheme[1]: has 2 entries, but private_scheme[0] has 1"),
    ],
    ids=range(11),
)  # fmt: skip
def test_a_label_that_cannot_be_honoured_is_explained(changes, message):
    with pytest.raises(InputError) as caught:
        Instance(**SHOP | NAMES | changes)
    assert message in str(caught.value)


def test_counts_are_matched_to_the_signals_of_their_scheme():
    def after(scheme, counts):
        sender = Adaptive(NAMED, 1)
        sender.observe(scheme, counts)
        return evidence(sender)

    counts, backwards = [[[56, 0], [0, 14]], [[9, 0], [0, 21]]], [{1: 0.2, 0: 0.8}, {1: 0.7, 0: 0.3}]  # fmt: skip
    expected = after([[0.8, 0.2], [0.3, 0.7]], counts)
    assert after(backwards, [dict(enumerate(row)) for row in counts]) == expected
    rounds = Counter({at: x for at, x in np.ndenumerate(counts) if x})
    assert after(backwards, rounds) == expected
    with pytest.warns(LabelWarning, match="scheme: the signals are taken in the order '0', '1'"):
        assert after(backwards, counts) == expected
    with pytest.raises(InputError, match="no signal is named 'no'"):
        after(backwards, [{"no": [56, 0], "yes": [0, 14]}] * 2)


@pytest.mark.parametrize("command", [["solve"], ["repair"], ["repair", "--floats"], ["learn", "--horizon", "1e40"]])  # fmt: skip
def test_a_saved_scheme_survives_the_sorting_of_the_instances_keys(command, tmp_path, capsys):
    def by_state(row):
        return dict(zip(["worn", "fresh"], row, strict=True))

    keyed = {key: by_state(x) if key == "prior" else list(map(by_state, x)) for key, x in SHOP.items()}  # fmt: skip
    (path := tmp_path / "shop.json").write_text(json.dumps(keyed), encoding="utf-8")
    (rough := tmp_path / "rough.json").write_text('{"states": ["fresh", "worn"], "scheme": [[0, 1], ["4/7", "3/7"]]}', encoding="utf-8")  # fmt: skip
    files = [str(path), *([str(rough)] if command[0] == "repair" else [])]
    assert main([command[0], *files, *command[1:], "--json"]) == 0
    saved = capsys.readouterr().out
    assert json.loads(saved)["states"] == ["worn", "fresh"]
    instance = persuasion.parse_instance(json.dumps(keyed, sort_keys=True))
    assert instance.states == ("fresh", "worn")
    assert 0.59 < persuasion.evaluate(instance, parse_scheme(saved, instance)).value <= F(3, 5)


def test_the_states_of_a_scheme_file():
    assert "states" not in persuasion.solve(Instance(**SHOP)).to_json()
    rows, states = [[0, 1], [1, 0]], ["good", "bad"]
    for file in (
        {"scheme": rows, "states": states},
        {"scheme": rows, "instance": {"states": states}},
        {"scheme": {1: rows[1], 0: rows[0]}, "states": states},
        {"scheme": rows[::-1], "states": None},
    ):
        assert parse_scheme(json.dumps(file), NAMED) == ((1, 0), (0, 1))
    for states, message in [(["good"], "expected 2 names"), (["good", "poor"], "named 'poor'")]:
        with pytest.raises(InputError, match=message):
            parse_scheme(json.dumps({"scheme": rows, "states": states}), NAMED)


def with_receiver(rows):
    return Instance(prior=[0.5, 0.5], sender_utility=[[a % 2] * 2 for a in range(len(rows))], receiver_utility=rows)  # fmt: skip


def test_float_noise_is_kept_and_named():
    named = r"receiver_utility\[0\]\[0\] = 0.30000000000000004, receiver_utility\[1\]\[0\] = 0.3:"
    with pytest.warns(NearTieWarning, match=named):
        noisy = persuasion.load_instance(ROOT / "tests" / "inputs" / "float-noise.json")
    assert persuasion.solve(noisy).value == 0
    assert persuasion.solve(with_receiver([[0.3, 1], [0.3, 0]])).value == F(1, 2)


@pytest.mark.parametrize(
    "rows",
    [
        [[0.1 + 0.2 - 0.3, 1], [0, 0]],
        [[1 - 2 / 3, 1], [1 / 3, 0]],
        [[1e20 * 0.1, 1], [1e20 * (100.1 - 100), 0]],
        np.float32([[0.30000004, 1], [0.3, 0]]),
        [[1, 0], [0.7 - 0.2, 0.5], [0, 1]],
    ],
    ids=range(5),
)
def test_a_tie_that_rounding_broke_draws_a_warning(rows):
    with pytest.warns(NearTieWarning):
        with_receiver(rows)


@pytest.mark.parametrize(
    "rows",
    [
        [[1e-17, 1], [0, 0]],
        [[F("0.30000000000000004"), 1], ["3/10", 0]],
        [["30000000000000004/100000000000000000", 1], [0.3, 0]],
        [[0.1 + 0.2, 1], [0.1 + 0.2, 0]],
        [[0.1 + 0.2, 1], [0.4, 0]],
        [[1.7e308, -1.7e308], [-1.7e308, 5e-324], [0, 0]],
        np.random.default_rng(0).random((9, 2)),
    ],
    ids=range(7),
)
def test_other_numbers_draw_none(rows):
    assert with_receiver(rows).k == len(rows)
