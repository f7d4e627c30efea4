"""`compare`: the law of a batch, exact regret, every kind of entrant, and the command."""

import csv
import json
import pickle
import shlex
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F
from math import comb

import numpy as np
import pytest
from jsonschema import Draft202012Validator

from persuasion import AssumptionError, InputError, compare, learn, load_example
from persuasion.cli import main
from persuasion.comparing import ComparisonInterrupted, LearnerError
from persuasion.model import Game
from persuasion.plots import plot_comparison
from tests import oracle
from tests.support import ROOT, fits

MARKET, ADVISER, COURT = map(load_example, ["marketplace", "adviser", "prosecutor"])
EXAMPLE = [sys.executable, "-S", str(ROOT / "docs" / "examples" / "try_then_commit.py")]


class Scripted:
    """Makes the given proposals in turn, and keeps what it is told."""

    def __init__(self, *proposals):
        self.proposals, self.seen = proposals, []

    def propose(self):
        return self.proposals[len(self.seen) % len(self.proposals)]

    def observe(self, scheme, counts):
        self.seen.append((scheme, counts))


def loss(instance, scheme):
    return oracle.concavify(instance) - oracle.scheme_value(instance, scheme)


def program(body):
    return [sys.executable, "-S", "-c", f"import json, sys, time\nrequest = input()\n{body}"]


def test_a_batch_has_the_exact_law():
    scheme = [[F(1, 5), F(4, 5), 0], [F(3, 4), F(1, 4), 0]]
    chances = Counter()
    for s, column in enumerate(zip(*scheme, strict=True)):
        joint = [p * x for p, x in zip(ADVISER.prior, column, strict=True)]
        for likelihood in oracle.signals(ADVISER):
            for theta, (x, p) in enumerate(zip(joint, likelihood, strict=True)):
                chances[theta, s, oracle.action(ADVISER, joint, likelihood)] += x * p
    learner = Scripted((scheme, 10**30), *[(scheme, 4)] * 600)
    compare(ADVISER, [10**30 + 2400], [lambda game: learner])
    (_, vast), *small = learner.seen
    for (theta, s, a), count in np.ndenumerate(np.array(vast, dtype=object)):
        assert abs(count - 10**30 * chances[theta, s, a]) <= (10**16 if chances[theta, s, a] else 0)
    pooled = np.ndenumerate(sum(np.array(counts) for _, counts in small))
    assert fits(Counter({cell: count for cell, count in pooled if count}), chances)
    (theta, s, a), p = chances.most_common(1)[0]
    binomial = {j: comb(4, j) * p**j * (1 - p) ** (4 - j) for j in range(5)}
    assert fits(Counter(counts[theta][s][a] for _, counts in small), binomial)


def test_regret_is_exact_at_every_horizon_and_the_last_batch_is_cut():
    on_a_tie, silent = [[0, 1], [F(4, 7), F(3, 7)]], [[1], [1]]
    past_it = [[0, 1], [F(4, 7) - F(1, 10**40), F(3, 7) + F(1, 10**40)]]
    learner = Scripted((on_a_tie, 7), (past_it, np.int64(10)), (silent, 10**9))
    race = compare(COURT, [5, 10, 100], {"mine": lambda game: learner})
    assert loss(COURT, on_a_tie) == 0
    assert [point.regret for point in race.points] == [0, 3 * F(3, 5), 93 * F(3, 5)]
    assert [np.sum(counts) for _, counts in learner.seen] == [7, 10, 83]


def test_the_built_in_learners():
    race = compare(MARKET, ["1e6", "1e8"], ["paper", "silent", "revealing", "classical"], seeds=[4])
    assert race.regret("paper", 1e6) == learn(MARKET, 10**6, seed=4, forecast=False).regret
    assert race.regret("silent", 1e8) == 10**8 * loss(MARKET, [[1]] * 3)
    assert race.regret("revealing", 1e6) == 10**6 * loss(MARKET, oracle.identity(3))
    # Alone, the receiver buys while poor + fair/2 ≤ great: all of fair, and a tenth of poor.
    classical = [[F(9, 10), F(1, 10)], [0, 1], [0, 1]]
    assert race.regret("classical", 1e6) == 10**6 * loss(MARKET, classical)
    assert race.slopes["silent"] == 1


def test_a_learner_gets_a_bare_game_and_what_it_asks_for():
    given = []

    def anytime(game, seed):
        given.append((type(game), hasattr(game, "private_scheme"), seed))
        return Scripted(([[1]] * 3, 6))

    def planner(game, horizon, m):
        given.append((horizon, m))
        return Scripted(([[1]] * 3, horizon))

    race = compare(MARKET, [10, 20], [anytime, planner], seeds=[7], m=5)
    assert given == [(Game, False, 7), (10, 5), (20, 5)]
    assert race.learners == ("anytime", "planner")


def test_an_object_is_copied_for_each_run_and_float_rows_are_rescaled_quietly(recwarn):
    learner = Scripted((np.full((3, 3), 1 / 3), 1), (oracle.identity(3), 1))
    race = compare(MARKET, [1], [learner], seeds=3)
    assert [lap.regret for lap in race.runs] == [loss(MARKET, [[1]] * 3)] * 3
    assert (learner.seen, list(recwarn)) == ([], [])


def test_points_are_means_whatever_the_executor():
    def by_seed(game, seed):
        return Scripted((oracle.identity(2) if seed else [[1], [1]], 100))

    race = compare(COURT, [10, 1000], {"=mine": by_seed}, seeds=3)
    point = race.points[0]
    assert (point.regret, point.least, point.most, point.runs) == (4, 3, 6, 3)
    with ThreadPoolExecutor(2) as executor:
        assert compare(COURT, [10, 1000], {"=mine": by_seed}, seeds=3, executor=executor) == race
    assert next(csv.DictReader(race.to_csv().splitlines()))["learner"] == "'=mine"


def test_a_default_learner_that_cannot_play_is_left_out_and_a_listed_one_is_refused():
    race = compare(ADVISER, [1])
    assert race.learners == ("adaptive", "silent", "revealing", "classical")
    assert "paper is left out" in str(race)
    assert "measured, not proved" in str(race)
    with pytest.raises(AssumptionError, match="exactly two actions"):
        compare(ADVISER, [1], ["paper"])


@pytest.mark.parametrize(
    ("learners", "message"),
    [
        (["adaptiv"], "did you mean 'adaptive'"),
        ([], "there are none"),
        (["command"], "no command is given"),
        ([3], "neither a name"),
        ([lambda game, size: None], "must take the game"),
        ([lambda game: 3], "lacks propose or observe"),
        ([Scripted(), Scripted()], "two are called 'Scripted'"),
        ([Scripted(([[1], [1]], 0))], "'Scripted', at T = 10 with seed 0: .* rounds: expected a whole"),
        ([Scripted(([[1], [1]], 4), ([[0.5, 0.4], [1, 0]], 1))], r"after 4 rounds: scheme\[0\]"),
        ([Scripted(([[1]], 1))], "one row for each of 2 states"),
        ([Scripted(None)], "expected a scheme and a number of rounds"),
    ],
)  # fmt: skip
def test_a_bad_entrant_is_named_with_its_fault(learners, message):
    with pytest.raises(InputError, match=message):
        compare(COURT, [10], learners)


def test_ctrl_c_keeps_the_finished_runs():
    def interrupting(game):
        raise KeyboardInterrupt

    with pytest.raises(ComparisonInterrupted) as caught:
        compare(COURT, [10], ["silent", interrupting])
    race = pickle.loads(pickle.dumps(caught.value)).comparison
    assert ([lap.regret for lap in race.runs], race.complete) == ([6], False)
    assert "INCOMPLETE" in str(race)


def test_a_program_hears_the_protocol_and_nothing_private(tmp_path):
    body = f"""
heard = [request]
for rounds in (400, "1e9"):
    print(json.dumps({{"play": {{"scheme": [[1 / 3] * 3] * 3, "rounds": rounds}}}}), flush=True)
    heard.append(input())
open({str(tmp_path / "heard")!r}, "w").write("\\n".join(heard))
print('{{"done": true}}')
"""
    race = compare(MARKET, [10**6], [], command=program(body))
    request, first, last = map(json.loads, (tmp_path / "heard").read_text("utf-8").splitlines())
    assert request == {
        "op": "play",
        "game": {
            "prior": ["1/2", "3/10", "1/5"],
            "sender_utility": [["0", "0", "0"], ["1", "1", "1"]],
            "receiver_utility": [["1", "1/2", "0"], ["0", "0", "1"]],
        },
        "m": 3,
        "horizon": "1000000",
        "seed": "0",
    }
    counts = np.array(first["counts"], dtype=int)
    assert (counts.shape, counts.sum(), first["rounds_left"]) == ((3, 3, 2), 400, "999600")
    assert last["rounds_left"] == "0"
    assert race.regret("command", 10**6) == 10**6 * loss(MARKET, [[1]] * 3)


PLAY = """print('{"play": {"scheme": [[1], [1]], "rounds": 10}}', flush=True); input()\n"""


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("sys.exit('no more ideas')", "crashed.* no more ideas"),
        ("time.sleep(60)", "hangs"),
        ("print('hello')", "garbage"),
        ("""print('{"done": true}')""", "with 10 rounds left, expected"),
        ("""print('{"play": {"scheme": [[1], [1]]}}')""", "play.rounds: this key is missing"),
        ("""print('{"play": {"scheme": [[1], [2]], "rounds": 1}}')""", r"scheme\[1\]"),
        (PLAY + PLAY, "with no round left"),
        (PLAY + """print('{"done": false}')""", "done: expected true"),
    ],
)
def test_a_faulty_program_is_reported(body, message):
    with pytest.raises(LearnerError, match=f"the learner 'command', at T = 10 .*{message}"):
        compare(COURT, [10], [], command=program(body), timeout=0.3 if "sleep" in body else 60)


def test_the_command_prints_saves_and_draws(tmp_path, capsys):
    saved, picture = tmp_path / "race.json", tmp_path / "race.svg"
    line = "compare --example prosecutor --horizons 1,1e4 --learners silent,adaptive --seeds 2"
    more = ["--command", shlex.join(EXAMPLE), "--output", str(saved), "--plot", str(picture)]
    assert main([*line.split(), "--workers", "1", "--json", *more]) == 0
    printed = json.loads(capsys.readouterr().out)
    regrets = {(p["learner"], p["horizon"]): F(p["regret"]) for p in printed["points"]}
    assert regrets["adaptive", "10000"] < regrets["command", "10000"] < regrets["silent", "10000"]
    assert regrets["silent", "10000"] == 6000
    assert json.loads(saved.read_text("utf-8")) == printed
    schema = json.loads((ROOT / "specs" / "schemas" / "results.schema.json").read_text("utf-8"))
    Draft202012Validator(schema).validate(printed)
    assert "<svg" in picture.read_text("utf-8")


def test_the_command_refuses_with_status_2(capsys):
    start = ["compare", "--example", "prosecutor", "--horizons", "10", "--workers", "1"]
    for more, message in [
        (["--learners", "silnt"], "did you mean 'silent'"),
        (["--command", shlex.join(program("pass"))], "crashed"),
        (["--command", "./no-such-learner"], "cannot start"),
        (["--plot", "race.txt"], ".png"),
    ]:
        assert main(start + more) == 2
        assert message in capsys.readouterr().err


def test_the_picture_shows_slopes_and_names_as_text():
    race = compare(COURT, [100, "1e400"], {"$x$": "silent", "_best": "classical"})
    (axes,) = plot_comparison(race).axes
    assert [text.get_text() for text in axes.get_legend().texts] == [
        "$x$ (slope 1.00)",
        "_best (no regret)",
    ]
    assert axes.lines[0].get_ydata() == pytest.approx(np.log10(0.6) + np.array([2, 400]))
