"""In a log no count is dropped or cut, and what spreadsheets do to one is harmless."""

import csv
import io
from collections import Counter

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from persuasion import InputError, LabelWarning
from persuasion.learners.observations import Played
from tests.support import game

pytestmark = pytest.mark.filterwarnings("error")

STATES, SIGNALS, ACTIONS = ["bad", "good"], ["badge", "plain"], ["no", "yes"]
SHOP = game([1, -1], states=STATES, actions=ACTIONS)
PLAYED = Played(SHOP, [{"badge": 0.5, "plain": 0.5}] * 2)
READERS = [lambda text: csv.DictReader(io.StringIO(text)), lambda text: pd.read_csv(io.StringIO(text))]  # fmt: skip
OTHERS = {"private_signal": "1", "note": "late", "Customer ID": "77", "day": "12", "price": "2.5"}
bits = st.integers(0, 1)


@st.composite
def sheets(draw):
    """The text of a CSV file, and the tally that it holds."""
    rows = draw(st.lists(st.tuples(bits, bits, bits, st.integers(0, 20_000)), min_size=1, max_size=4))  # fmt: skip
    titles = ["state", "signal", "action", "count"][: 3 + draw(bits)]
    tally = Counter()
    for *cell, rounds in rows:
        tally[tuple(cell)] += rounds if "count" in titles else 1
    titles = draw(st.permutations(titles + sorted(draw(st.sets(st.sampled_from(list(OTHERS)))))))
    case = draw(st.sampled_from([str, str.upper, str.title]))
    quote, comma = draw(st.sampled_from([("", ","), ("", " , "), ('"', ",")]))
    named = [{"state": STATES[x], "signal": SIGNALS[s], "action": ACTIONS[a], "count": str(k)} for x, s, a, k in rows]  # fmt: skip
    lines = [titles, *([(row | OTHERS)[title] for title in titles] for row in named)]
    for blank in draw(st.lists(st.sampled_from([[], [""] * len(titles)]), max_size=2)):
        lines.insert(draw(st.integers(1, len(lines))), blank)
    end = draw(st.sampled_from(["\n", "\r\n", ",\n"]))
    text = "".join(comma.join(quote + case(x) + quote for x in line) + end for line in lines)
    return draw(st.sampled_from(["", "\ufeff"])) + text, +tally


@given(sheets(), st.sampled_from(READERS))
def test_a_sheet_is_its_tally(sheet, reader):
    text, tally = sheet
    assert PLAYED.log(reader(text)) == tally


@pytest.mark.parametrize("reader", READERS, ids=["csv", "pandas"])
def test_a_count_under_another_title_is_named(reader):
    def log(title):
        return PLAYED.log(reader(f"state,signal,action,{title}\nbad,badge,no,1\nbad,badge,no,900"))

    for title in ("rounds", " N", "Frequency", "n_rounds", "0"):
        with pytest.raises(InputError, match=f"column '{title}'"):
            log(title)
    for title in ("visitors", "weight", "Anzahl", "rounds per day"):
        with pytest.warns(LabelWarning, match=f"column '{title}'"):
            log(title)


@pytest.mark.parametrize("titles", ["count", "count,", "count,note"])
@pytest.mark.parametrize("cells", ["11,153", "11,000"])
def test_a_thousands_separator_is_refused(titles, cells):
    text = f"state,signal,action,{titles}\nbad,badge,no,{cells}" + ",late" * ("note" in titles)
    for reader in READERS:
        with pytest.raises(InputError):
            PLAYED.log(reader(text))


FRAME = pd.DataFrame({"state": STATES, "signal": SIGNALS, "action": ACTIONS, "count": [3, 900]})
TALLY = {(0, 0, 0): 3, (1, 1, 1): 900}


@pytest.mark.parametrize(
    "log",
    [
        dict(FRAME.items()) | {"count": FRAME["count"][::-1], "shop": "2024", "year": 2024},
        dict(FRAME[::-1].items()) | {"signal": FRAME.signal},
        dict(FRAME.set_axis([0, 0]).items()),
        FRAME.to_dict() | {"action": {1: "yes", 0: "no"}},
        FRAME.set_index("count"),
        FRAME.set_index(["state", "signal", "action"]),
        FRAME.set_index("state", drop=False),
        FRAME.reindex([0, 5, 1]).convert_dtypes().itertuples(),
    ],
    ids=range(8),
)
def test_columns_are_paired_by_their_index(log):
    assert PLAYED.log(log) == TALLY


@pytest.mark.parametrize(
    "changes",
    [
        {"count": FRAME["count"].set_axis([1, 2])},
        {"count": FRAME["count"].set_axis([1, 1])},
        {"count": FRAME["count"][::-1], "action": ACTIONS},
    ],
    ids=range(3),
)
def test_columns_that_cannot_be_paired_are_refused(changes):
    with pytest.raises(InputError, match="cannot be paired"):
        PLAYED.log(dict(FRAME.items()) | changes)


def test_a_count_with_no_cell_is_no_blank_row():
    with pytest.raises(InputError, match=r"log\[1\]"):
        PLAYED.log(READERS[0]("state,signal,action,count\nbad,badge,no,1\n,,,900"))


def test_letter_case_may_still_tell_names_apart():
    played = Played(game([1, -1], states=["a", "A"]), [[1], [1]])
    assert played.log([("A", 0, 0), ("a ", 0, " 1")]) == {(1, 0, 0): 1, (0, 0, 1): 1}
