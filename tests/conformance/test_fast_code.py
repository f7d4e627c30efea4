"""The climb, state between requests, chance, and a report that is true of them."""

import json
import shlex
import sys
from dataclasses import replace

import pytest

from benchmarks.kit.bugs import BUGS, HERE, halves
from persuasion import InputError, load_example
from persuasion.cli import main
from persuasion.conformance import Case, Op, Options, check_command, check_functions, suite
from persuasion.conformance.plan import climbs, plan
from persuasion.conformance.random_cases import RandomCases
from tests.conformance.test_vectors import validator
from tests.worked import function, replayed

PROFILE = """
import json, random, sys
from fractions import Fraction as F
cache = {{}}
for count, line in enumerate(sys.stdin, 1):
    request = json.loads(line)
    x, mu = request["instance"], [F(p) for p in request["posterior"]]
    n, m = len(mu), len(x["private_scheme"][0])
    p = [0] * n
    for r in range(m):
        likelihood = [F(row[r]) for row in x["private_scheme"]]
        def mean(u): return sum(a * b * F(c) for a, b, c in zip(mu, likelihood, u))
        a0, a1 = ((mean(x["receiver_utility"][a]), mean(x["sender_utility"][a])) for a in (0, 1))
        p = [q + chance * (a0 >= a1) for q, chance in zip(p, likelihood)]
    reply, wrong = {{"profile": list(map(str, p))}}, {{"profile": [7] * n}}
    {}
    print(json.dumps(reply), flush=True)
"""


def check(bug, options=None, **more):
    command = [sys.executable, "-S", "-c", PROFILE.format(bug)]
    return check_command(command, options or Options(ops=["profile"]), **more)


def replay(failure):
    return main(shlex.split(failure.replay)[1:])


@pytest.fixture
def only_climbs(monkeypatch):
    monkeypatch.setattr(suite, "plan", lambda op, brief: dict([*plan(op, brief).items()][:1]))
    monkeypatch.setattr(suite, "climbs", climbs)
    monkeypatch.setattr(suite.OPERATIONS[Op.PROFILE], "climbs", ["13x2 17x2 33x2", "3x13 3x17"])


@pytest.fixture
def only_sequences(monkeypatch):
    def sequences(op, brief):
        if brief.replay:
            return plan(op, brief)
        return {"sequences": map(RandomCases(op, brief).sequence, range(4))}

    monkeypatch.setattr(suite, "plan", sequences)


@pytest.mark.parametrize(
    ("bug", "why"),
    [
        ("reply = {'too_large': True}", "too large"),
        ("reply = {'error': 'no room'}", "an error"),
        ("sys.exit(1)", "a crash"),
        ("sys.stdin.readline()", "a hang"),
    ],
)
def test_declining_a_large_case_only_ends_the_climb_in_that_direction(bug, why, only_climbs):
    report = check(f"if n > 16: {bug}", timeout=3 if why == "a hang" else 1000)
    assert report.passed, report
    assert report.climbs_ended["profile"][0] in (f"17x2 ({why})", "13x2 (slow)")
    assert (3, 13) in report.sizes["profile"]
    assert max(report.sizes["profile"]) == (13, 2)
    assert "The climb of profile ended at" in str(report)
    validator("results", "check").validate(json.loads(json.dumps(report.to_json())))


def test_a_slow_program_is_sent_nothing_larger(only_climbs):
    report = check("if n > 12: __import__('time').sleep(0.6)")
    assert (report.passed, report.climbs_ended["profile"][0]) == (True, "13x2 (slow)")
    assert max(report.sizes["profile"]) == (13, 2)


def test_a_wrong_answer_on_the_climb_fails_and_the_hint_finds_the_limit(only_climbs):
    (failure,) = check("if n > 20: reply = wrong", timeout=1000).failures
    assert (failure.case.instance.n, failure.note) == (21, "")
    assert failure.hints == (
        "the size: fresh cases with 20 states passed, and most with 21 failed",
    )
    assert replay(failure) == 1


def test_a_usual_case_may_not_be_declined_and_a_size_that_is_declined_is_no_pass():
    declining = "reply = {'too_large': True}"
    (failure,) = check(declining, Options(ops=["profile"], size="3x3")).failures
    assert "may be declined" in failure.fault.rule
    with pytest.raises(InputError, match="no case for profile: the program declined 13x2"):
        check(declining, Options(ops=["profile"], size="13x2"))


@pytest.mark.parametrize(
    ("bug", "earlier", "times"),
    [
        ("reply = cache.setdefault(str([mu, x['prior'], x['private_scheme']]), reply)", 1, 1),
        ("if cache.get('n', 0) > n: reply = wrong\n    cache['n'] = n", 1, 1),
        ("if count == 20: reply = wrong", 0, 20),
    ],
)
def test_a_failure_that_needs_history_says_so_and_replays(bug, earlier, times, only_sequences):
    failure = check(bug).failures[0]
    assert "depends on earlier requests" in str(failure)
    assert (len(failure.case.after), failure.case.times, failure.hints) == (earlier, times, ())
    validator("case").validate(failure.case.to_json())
    assert replay(failure) == 1
    alone = json.dumps(replace(failure.case, after=(), times=1).to_json())
    assert check(bug, Options(replay=alone)).passed


def test_a_failure_by_chance_is_called_intermittent_and_replays(only_sequences, tmp_path):
    """Each start takes the next seed, so the run is repeatable and yet no two starts agree."""
    starts = f"(f := open({str(tmp_path / 'starts')!r}, 'a')).write('x') + f.tell()"
    seeded = f"if count == 1: random.seed({starts}); f.close()\n    "
    (failure,) = check(seeded + "if random.random() < 0.1: reply = wrong").failures
    assert ("intermittent" in str(failure), failure.hints) == (True, ())
    assert replay(failure) == 1


def test_no_hint_is_given_when_fresh_cases_do_not_bear_it_out(hints_of_thresholds):
    """On this one instance, giving the tie to a0 would explain the answer."""
    court, evaluate = load_example("prosecutor"), function("evaluate")
    tie = replace(court, prior=["1/2", "1/2"])

    def odd(prior, scheme, **game):
        is_odd = scheme.shape == (2, 1) and prior[0] == 0.5 and game["private_scheme"].size == 2
        return 0 if is_odd else evaluate(prior, scheme, **game)

    (failure,) = check_functions(Options(instance=tie, ops=["evaluate"]), evaluate=odd).failures
    assert failure.hints == ()


def test_ctrl_c_prints_what_was_found_so_far(monkeypatch, capsys):
    def interrupted(op, brief):
        yield from plan(op, brief)["vectors"][0]
        raise KeyboardInterrupt

    monkeypatch.setattr(suite, "plan", lambda *given: {"vectors": [interrupted(*given)]})
    command = shlex.join([sys.executable, "-c", PROFILE.format("reply = wrong")])
    assert main(["check", "--command", command, "--ops", "profile,learn"]) == 130
    printed = capsys.readouterr().out
    assert "FAILURE in profile" in printed
    assert "Not reached: learn" in printed
    assert printed.splitlines()[-1].startswith("INTERRUPTED")


def test_progress_is_told_of_each_query():
    told = []
    case = Case(Op.FIND_CROSSINGS, load_example("prosecutor"))
    options = Options(replay=json.dumps(case.to_json()), progress=told.append)
    assert check_functions(options, find_crossings=function("find_crossings"))
    assert told.count("checking find_crossings, case 1") > 15  # 2^15 is less than 1/η.


def test_a_refusal_names_the_override_or_the_instance_whichever_is_the_cause():
    with pytest.raises(InputError, match="parameters: eta_sep is too small for float64"):
        replayed("find_crossings", len, {"parameters": {"eta_sep": "1e-12"}}, d=[1, -1])
    with pytest.raises(InputError, match="kappa"):
        replayed("find_crossings", len, {"parameters": {"eta_sep": "1e-6"}}, d=[1, "-1e-9"])


def test_the_ports_bugs_are_those_listed_and_the_halves_share_none():
    source = "".join(path.read_text("utf-8") for path in (HERE / "port").iterdir())
    planted = {piece.partition('"')[0] for piece in source.split('BUG("')[1:]}
    tuning, held_out = ({bug["name"] for bug in half} for half in halves().values())
    assert planted == tuning | held_out
    assert len(tuning) + len(held_out) == len(planted) == len(BUGS)
