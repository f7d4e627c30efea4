"""Our own learner: its properties, and a few seeded runs. benchmarks/learners.py has the rest."""

import json
import pickle
import random
from collections import namedtuple
from dataclasses import replace
from fractions import Fraction as F
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from benchmarks.random_games import random_instance
from persuasion import InputError, Instance, compare, load_example
from persuasion.learners import Adaptive, Learner
from persuasion.learners.float_game import FloatGame
from persuasion.learners.mixtures import best_mixture, optimal_mixture
from persuasion.model import Game
from persuasion.simulation import generators
from tests import oracle
from tests.support import game

MARKET, SCHOOL = load_example("marketplace"), load_example("school-70")


def drawn(instance, scheme, rounds, rng):
    """Counts from the oracle's receiver and NumPy's sampler."""
    chances = np.zeros((instance.n, len(scheme[0]), instance.k))
    for s, column in enumerate(zip(*scheme, strict=True)):
        joint = [p * F(x) for p, x in zip(instance.prior, column, strict=True)]
        for likelihood in oracle.signals(instance):
            taken = oracle.action(instance, joint, likelihood)
            chances[:, s, taken] += np.array(joint, float) * np.array(likelihood, float)
    counts = np.zeros(chances.shape, dtype=int)
    counts[chances > 0] = rng.multinomial(rounds, chances[chances > 0] / chances.sum())
    return counts


def play(sender, instance, until, seed=0):
    """The batches, each with its own random stream, so that a run can be resumed."""
    batches = []
    while sender.rounds < until:
        scheme, rounds = sender.propose()
        assert all(type(x) is F and x >= 0 for row in scheme for x in row)
        assert [sum(row) for row in scheme] == [1] * instance.n
        assert type(rounds) is int
        assert rounds >= 1
        rng = np.random.default_rng([seed, sender.rounds])
        sender.observe(scheme, drawn(instance, scheme, rounds, rng))
        batches.append((scheme, rounds))
    return batches


def with_logs(instance, m, schemes=25, rounds=20_000):
    sender, rng = Adaptive(instance, m), np.random.default_rng(1)
    for _ in range(schemes):
        weights = rng.integers(1, 12, (instance.n, 3)) ** 4
        scheme = [[F(x, sum(row)) for x in row] for row in weights.tolist()]
        sender.observe(scheme, drawn(instance, scheme, rounds, rng))
    return sender


def awkward(seed):
    """With ties, null and light signals, rare and impossible states, and up to three actions."""
    shape = generators.Shape((1, 4), (1, 3), False, False, False, 9, actions=(2, 3), zeros=True)
    return generators.instance(random.Random(seed).randint, shape)


@pytest.mark.parametrize(
    ("name", "extra"), [("marketplace", 0), ("school-70", 2), ("adviser", 0), ("indifferent", 0)]
)
def test_regret_is_a_few_times_the_root_of_the_horizon(name, extra):
    instance, T = load_example(name), 10**5
    batches, best = play(Adaptive(instance, instance.m + extra), instance, T), oracle.concavify(instance)  # fmt: skip
    regret = sum(rounds * (best - oracle.scheme_value(instance, x)) for x, rounds in batches)
    assert regret < 4 * T**0.5  # The best baseline loses over 20√T on each.
    assert len(batches) < 150


@pytest.mark.parametrize("seed", range(14))
def test_proposals_are_exact_on_awkward_instances(seed):
    instance = awkward(seed)
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        assert play(Adaptive(instance, instance.m), instance, 300)


@pytest.mark.parametrize("seed", range(25))
def test_the_float_optimum_is_the_exact_one_for_a_known_private_scheme(seed):
    rng = np.random.default_rng(seed)
    n, m, k = [(2, 3, 2), (3, 2, 2), (2, 2, 3), (3, 1, 3), (2, 1, 4)][seed % 5]
    instance = Instance(
        prior=[F(1, n)] * n,
        sender_utility={f"a{a}": rng.integers(-50, 50, n) for a in range(k)},
        receiver_utility={f"a{a}": rng.permutation(99)[:n] for a in range(k)},
        private_scheme=[[F(x, sum(row)) for x in row] for row in rng.integers(1, 99, (n, m)).tolist()],
    )  # fmt: skip
    rounded = FloatGame(instance)
    scheme = optimal_mixture(rounded, np.array(instance.private_scheme, float).T).exact(rounded, n)
    assert 0 <= oracle.concavify(instance) - oracle.scheme_value(instance, scheme) < 1e-5


def test_the_simplex_method_agrees_with_scipy():
    rng = np.random.default_rng(0)
    for n in (1, 2, 5, 9):
        columns, values = np.vstack([np.eye(n), rng.random((60, n))]), rng.random(60 + n)
        mixture, prices = best_mixture(columns, values)
        best = -linprog(-values, A_eq=columns.T, b_eq=np.ones(n)).fun
        assert prices.sum() == pytest.approx(best)
        assert mixture.weights @ mixture.columns == pytest.approx(np.ones(n), abs=1e-14)


def test_the_seed_fixes_the_run_and_looking_changes_nothing():
    watched = Adaptive(SCHOOL, 2, seed=5)
    first = play(watched, SCHOOL, 100)
    assert watched.propose() == watched.propose()
    watched.estimate()
    assert watched.best() == watched.best()
    assert first + play(watched, SCHOOL, 400) == play(Adaptive(SCHOOL, 2, seed=5), SCHOOL, 400)
    assert first != play(Adaptive(SCHOOL, 2, seed=6), SCHOOL, 100)


def test_it_neither_keeps_nor_reads_the_private_scheme():
    other = game([1, F(1, 2), -1], [[1]] * 3, MARKET.prior)
    sender = Adaptive(MARKET, 3)
    assert isinstance(sender, Learner)
    assert b"private" not in pickle.dumps(sender)
    assert play(sender, MARKET, 100) == play(Adaptive(other, 3), MARKET, 100)


def test_a_restored_learner_goes_on_as_the_original_does():
    sender = Adaptive(SCHOOL, 2, seed=3)
    copies = [Adaptive.from_json(json.dumps(sender.to_json()))]
    play(sender, SCHOOL, 1000)
    play(copies[0], SCHOOL, 1000)
    sender.propose()
    copies.append(Adaptive.from_json(json.loads(json.dumps(sender.to_json()))))
    rest = play(sender, SCHOOL, 4000)
    for restored in copies:
        assert play(restored, SCHOOL, 4000) == rest
        assert restored.to_json() == sender.to_json()


@pytest.mark.parametrize(
    ("part", "key", "value", "message"),
    [
        (None, "format_version", 2, "format version 1 only"),
        (None, "m", "3", "epoch.fits: expected"),
        ("ledger", "counts", [[["1"]]], "ledger.counts: expected"),
        ("ledger", "columns", [["1", "-1"]], "every entry must lie"),
        ("epoch", "fits", [], "epoch.fits: expected from 2"),
        ("epoch", "menu", [["1", "1"], ["1"]], "epoch.menu: expected 2 by 2"),
        ("epoch", "weights", ["1e999"], "too large for a float"),
        ("epoch", "start", "999", "out of order"),
    ],
)
def test_a_damaged_save_is_refused(part, key, value, message):
    sender = Adaptive(SCHOOL, 2)
    play(sender, SCHOOL, 1)
    saved = sender.to_json()
    (saved[part] if part else saved)[key] = value
    with pytest.raises(InputError, match=message):
        Adaptive.from_json(saved)


def test_old_logs_give_the_private_scheme_and_a_good_first_proposal():
    sender = with_logs(MARKET, 3)
    estimate, truth = sender.estimate(), np.array(MARKET.private_scheme, float)
    found = np.array(estimate.private_scheme, float)
    assert min(abs(truth[:, order] - found).max() for order in permutations(range(3))) < 0.02
    assert [sum(row) for row in estimate.private_scheme] == [1, 1, 1]
    assert (estimate.consistent, estimate.rounds) == (True, 500_000)
    assert 0 < np.max(estimate.spread) < 0.02 < 0.1 < np.min(Adaptive(MARKET, 3).estimate().spread)
    assert oracle.scheme_value(MARKET, sender.propose()[0]) > oracle.concavify(MARKET) - F(1, 100)


def test_it_says_when_no_private_scheme_of_that_size_fits():
    estimate = with_logs(MARKET, 2, rounds=2000).estimate()
    assert not estimate.consistent
    assert "NO FIT" in str(estimate)
    assert estimate.to_json()["consistent"] is False
    stubborn = Adaptive(game([1, -1]), 2)  # This receiver takes a1 when told that a0 is better.
    stubborn.observe([[1, 0], [0, 1]], [[[0, 50], [0, 0]], [[0, 0], [0, 50]]])
    assert not stubborn.estimate().consistent


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ([[[1, 0], [0, 0]]] * 2, "counts: expected 3 entries, one for each state"),
        ([[[1, 0]]] * 3, r"counts\[0\]: expected 2 entries, one for each signal"),
        (np.zeros((3, 2, 3)), "one for each action"),
        (np.zeros((3, 2)), "expected a list"),
        ([[[5, 0], [0, 0]], [[0, -1], [0, 0]], [[0, 0]] * 2], r"counts\[1\]\[0\]\[1\]: expected a whole"),
        ([[[5, 0], [0, 0]], [[0.5, 0], [0, 0]], [[0, 0]] * 2], "expected a whole number"),
        ([[[5, 0], [0, 0]], [[float("nan"), 0], [0, 0]], [[0, 0]] * 2], r"counts\[1\]\[0\]\[0\]"),
        ([[[5, 0], [1, 0]], [[0, 0]] * 2, [[0, 0]] * 2], "never sends"),
        ([[[5, 0], [0, 0]], [[0, 0]] * 2, [[1, 0], [0, 0]]], "prior is 0"),
    ],
)  # fmt: skip
def test_impossible_counts_are_refused_and_change_nothing(counts, message):
    sender = Adaptive(game([1, -1, 1], prior=[0.5, 0.5, 0]), 2)
    before = sender.to_json()
    with pytest.raises(InputError, match=message):
        sender.observe([[1, 0], [0.5, 0.5], [1, 0]], counts)
    assert sender.to_json() == before


SHOP = game([1, -1, 1], prior=[0.6, 0.4, 0], states=["bad", "good", "lost"], actions=["no", "yes"])
BADGE = {"good": {"badge": 1}, "bad": {"badge": 0.2, "plain": 0.8}, "lost": {"plain": 1}}
LOG = [("bad", "plain", "no")] * 3 + [("good", "badge", "yes")] * 2 + [("bad", "badge", "yes")]
FRAME = pd.DataFrame(LOG, columns=["state", "signal", "action"])


@pytest.mark.parametrize(
    "log",
    [
        LOG,
        iter(LOG),
        FRAME[::-1][["action", "state", "signal"]].assign(day=7),
        FRAME.rename(columns=str.title).astype("category"),
        FRAME.value_counts().reset_index(),
        FRAME.value_counts().reset_index().astype(str).to_dict("records"),
        FRAME.to_dict("list"),
        FRAME.itertuples(),
        FRAME.iloc[:, ::-1].to_records(),
        [row for _, row in FRAME.iterrows()],
        pd.DataFrame(LOG),
        [namedtuple("Row", "action signal state")(*row[::-1]) for row in LOG],
        [(0, "plain", 0)] * 3 + [("good", "badge", "1")] * 2 + [(0.0, "badge", "yes")],
        [*FRAME.to_dict("records"), {"state": "lost", "signal": "badge", "action": 0, "count": 0}],
    ],
    ids=range(14),
)
def test_a_log_is_its_counts(log):
    logged, counted = Adaptive(SHOP, 2), Adaptive(SHOP, 2)
    logged.observe_log(BADGE, log)
    counted.observe([[0.2, 0.8], [1, 0], [0, 1]], [[[0, 1], [3, 0]], [[0, 2], [0, 0]], [[0, 0]] * 2])  # fmt: skip
    assert logged.to_json() == counted.to_json()


@pytest.mark.parametrize(
    ("log", "message"),
    [
        ([*LOG, ("fine", "badge", "no")], "log[6]: no state is named 'fine'; the states are"),
        ([*LOG, ("bad", 2, "no")], "log[6]: no signal is named '2'"),
        ([*LOG, ("bad", "badge", -1)], "log[6]: no action is named '-1'"),
        ([*LOG, ("bad", "badge", None)], "log[6]: its action: expected text, got null"),
        ([*LOG, ("bad", [], "no")], "log[6]: its signal: expected text"),
        ([*LOG, ("good", "plain", "no")], "log[6]: counts a signal that the scheme never sends"),
        ([*LOG, ("lost", "plain", "no")], "log[6]: counts rounds in a state whose prior is 0"),
        ([*LOG, ("bad", "plain", "no", 3)], "log[6]: expected a state, a signal and an action"),
        ([*LOG, "abc"], "log[6]: expected a list"),
        ([*LOG, {"state": "bad"}], "log[6]: expected one column called 'signal', got 0"),
        (FRAME.assign(count=[1, 1, 0.5, 1, 1, 1]), "log[2]: its count: expected a whole number"),
        (FRAME.assign(count=[1, 1, 1, -1, 1, 1]), "log[3]: its count: expected a whole number"),
        (FRAME.where(FRAME != "good"), "log[3]: its state: "),
        (FRAME.drop(columns="action"), "log: expected one column called 'action', got 0"),
        (FRAME.to_dict("list") | {"count": [1]}, "log: its columns differ in length"),
        ("log.csv", "log: expected a list, got 'log.csv'"),
    ],
    ids=range(16),
)
def test_a_bad_log_is_refused_by_its_row_and_changes_nothing(log, message):
    sender = Adaptive(SHOP, 2)
    with pytest.raises(InputError) as caught:
        sender.observe_log(BADGE, log)
    assert message in str(caught.value)
    assert sender.to_json() == Adaptive(SHOP, 2).to_json()


def test_the_best_scheme_is_nearly_optimal_and_its_value_is_in_the_senders_units():
    shifted = replace(MARKET, sender_utility=100 * np.array(MARKET.sender_utility) - 7)
    scheme, value = with_logs(shifted, 3).best()
    worth = oracle.scheme_value(shifted, scheme)
    assert [sum(row) for row in scheme] == [1, 1, 1]
    assert worth > oracle.concavify(shifted) - 2
    assert abs(value - worth) < 0.5


def test_a_receiver_with_no_private_signal_needs_no_log():
    court = load_example("prosecutor")
    scheme, value = Adaptive(court, 1).best()
    assert [oracle.scheme_value(court, scheme), value] == pytest.approx([0.6, 0.6], abs=1e-6)


@pytest.mark.parametrize("rounds", [20, 10**9])
@pytest.mark.parametrize("m", [1, 2, 4])
def test_one_action_that_no_belief_justifies_is_a_misfit(rounds, m):
    def consistent(receiver, scheme, counts):
        sender = Adaptive(Game(prior=[F(1, len(scheme))] * len(scheme), sender_utility=np.ones_like(receiver), receiver_utility=receiver), m)  # fmt: skip
        sender.observe(scheme, counts)
        return sender.estimate().consistent

    for slips in (0, 1):
        # The first signal leaves two states, and a0 is better in both.
        pooled = [[[rounds, slips], [0, 0]], [[rounds, 0], [0, 0]], [[0, 0], [0, rounds]]]
        assert consistent([[1, 2, 0], [0, 0, 1]], [[1, 0], [1, 0], [0, 1]], pooled) == (not slips)
        # A coin between a0 and a1 beats a2, though neither does alone.
        silent = [[[rounds, 0, slips]], [[rounds, 0, 0]]]
        assert consistent([[1, 0], [0, 0.99], [0.49, 0.49]], [[1], [1]], silent) == (not slips)


@pytest.mark.parametrize("fault", ["trembles", "is contrary", "ignores the sender"])
def test_a_receiver_who_does_not_best_respond_is_a_misfit(fault):
    sender, rng = Adaptive(MARKET, 3), np.random.default_rng(2)
    for weights in rng.integers(1, 12, (12, 3, 2)) ** 3:
        scheme = [[F(x, sum(row)) for x in row] for row in weights.tolist()]
        counts = drawn(MARKET, scheme, 5000, rng)
        if fault == "ignores the sender":
            deaf = drawn(MARKET, [[1]] * 3, 10**6, rng)[:, 0]
            counts = rng.multinomial(counts.sum(axis=2), (deaf / deaf.sum(axis=1)[:, None])[:, None])  # fmt: skip
        else:
            slips = rng.binomial(counts, 0.05 if fault == "trembles" else 1)
            counts += slips[..., ::-1] - slips
        sender.observe(scheme, counts)
    assert not sender.estimate().consistent


def test_a_column_that_fails_has_one_to_fall_back_on():
    """Every column that was ever played stays on the menu, however many others do as well."""
    sender = with_logs(MARKET, 3, schemes=40, rounds=500)
    sender.propose()
    saved = sender.to_json()
    assert all(column in saved["epoch"]["menu"] for column in saved["ledger"]["columns"])


def test_it_finds_the_corner_where_two_close_hyperplanes_cross():
    instance = random_instance("plain", 111)
    assert compare(instance, [10**8], ["adaptive"], [111]).points[0].regret < 5 * 10**4


def test_bad_arguments_and_vast_sizes_are_refused():
    wide = Game(prior=[F(1, 30)] * 30, sender_utility=[[0] * 30] * 2, receiver_utility=[[0] * 30] * 2)  # fmt: skip
    for arguments, message in [
        ((MARKET, 0), "m: "),
        ((MARKET, 3, -1), "seed: "),
        (("marketplace", 3), "expected a Game"),
        ((MARKET, 12), "patterns"),
        ((wide, 6), "corners"),
    ]:
        with pytest.raises(InputError, match=message):
            Adaptive(*arguments)


def test_the_work_grows_with_the_logarithm_of_the_horizon():
    class Counted(Adaptive):
        def propose(self):
            calls.append(self.rounds)
            return super().propose()

    calls, instance = [], game([1, -1], prior=[0.7, 0.3])
    assert compare(instance, ["1e400"], [Counted]).points[0].regret < 10**393
    assert len(calls) < 1500
