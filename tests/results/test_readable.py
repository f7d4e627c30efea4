"""The text for people: it echoes the tables, and fits a screen at any size."""

from fractions import Fraction as F

import pytest

from persuasion import InputError, Instance, evaluate, learn, load_example
from persuasion._io.results import columns, describe_game, describe_scheme, named_values
from tests.plots.test_plots import STAKES
from tests.support import game


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_the_tables_are_echoed_under_their_names():
    assert words(describe_game(load_example("marketplace")))[1:] == [
        "state poor fair great",
        "prior 0.5 0.3 0.2",
        "sender's utility of pass 0 0 0",
        "buy 1 1 1",
        "receiver's utility of pass 1 0.5 0",
        "buy 0 0 1",
        "chance of seeing negative 0.6 0.2 0.1",
        "mixed 0.3 0.6 0.2",
        "positive 0.1 0.2 0.7",
    ]


def test_many_states_are_shown_as_runs():
    grid = game([1] * 300 + [-1] * 200, prior=[0] + [F(1, 499)] * 499)
    scheme = [(F(1), F(0))] * 101 + [(F(1, 3), F(2, 3))] + [(F(0), F(1))] * 398
    assert words(describe_scheme(grid, scheme))[1:] == [
        "s1 state 1 to state 100 (100) 1 301/1497 none",
        "state 101 1/3",
        "s2 state 101 2/3 1196/1497 any private signal",
        "state 102 to state 499 (398) 1",
        "Left out: 1 state of prior 0.",
    ]


def test_with_three_actions_each_signal_says_what_follows():
    """The investor of the plots' tests, told nothing: boom has odds 9:56 or 27:28."""
    scheme = [(F(1), F(0)), (F(1), F(0))]
    assert words(describe_scheme(STAKES, scheme)) == [
        "signal if state 0 if state 1 overall leads to",
        "s1 1 1 1 out after signal 0; small after signal 1",
    ]
    revealing = words(describe_scheme(STAKES, [(F(1), F(0)), (F(0), F(1))]))
    assert revealing[1:] == ["s1 1 0 7/10 out", "s2 0 1 3/10 large"]


def test_prices_are_one_line_or_runs():
    assert named_values("ab", [F(0), F(1, 2)]) == "a 0, b 1/2"
    assert words(named_values(map(str, range(90)), [F(0)] * 80 + [F(1, 2)] * 10)) == [
        "90 in all, from 0 to 0.5",
        "0 to 79 (80) 0",
        "80 to 89 (10) 1/2",
    ]


@pytest.mark.parametrize(("n", "m"), [(3, 30), (4, 3), (12, 7), (60, 2)])
def test_no_line_is_long_and_no_text_is_endless(n, m):
    instance = game(
        [F((-3) ** (i % 20), 7**20) for i in range(n)],
        [[F(1 + (i + r) % m, m * (m + 1) // 2) for r in range(m)] for i in range(n)],
        states=[f"{i:x>200}" for i in range(n)],
        actions=["a" * 200, "b" * 200],
        private_signals=[f"{r:y>200}" for r in range(m)],
    )
    scheme = [[F(1 + (i + s) % 50, 1275) for s in range(50)] for i in range(n)]
    text = f"{evaluate(instance, scheme)}\n{describe_game(instance)}\n"
    text += named_values(instance.states, [F(i, 7**13) for i in range(n)])
    assert max(map(len, text.splitlines())) <= 200
    assert len(text.splitlines()) <= 320


def test_columns_line_up_in_any_script():
    assert columns([["良い", "x"], ["bad", "y"]]) == "良い  x\nbad   y"


def test_a_run_says_how_it_adapted_the_instance():
    instance = Instance(
        prior=["3/10", 0, "7/10"],
        sender_utility=[[-5] * 3, [15] * 3],
        receiver_utility=[[0, 0, 1], [1, 0, 0]],
        states=["guilty", "absent", "innocent"],
    )
    run = learn(instance, "1e25")
    assert "without 1 state of prior 0: absent." in str(run)
    assert "V*     = 7\n" in str(run)  # −5 + 20·3/5
    assert float(str(run).split("allows 20 * rho = ")[1].split()[0]) == pytest.approx(
        20 * run.parameters.rho, rel=0.01
    )
    assert describe_game(instance) in str(run)
    assert evaluate(instance, run.committed_scheme()).value == run.scheme_value


def test_a_run_without_a_scheme_says_why():
    with pytest.raises(InputError, match="not committed, as round T came"):
        learn(load_example("prosecutor"), 10).committed_scheme()
