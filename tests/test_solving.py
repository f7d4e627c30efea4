"""`solve`: every method, against the oracle and against each other."""

import re
from dataclasses import replace
from fractions import Fraction as F
from itertools import count
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.instances import random_instance
from persuasion import InputError, evaluate, load_example, solve, strategies
from persuasion.lp import deadline, glpk
from persuasion.lp.branch_and_cut import Proposal
from persuasion.programs import from_pyomo, solving
from persuasion.programs.methods import METHODS
from persuasion.results import describe_game
from tests import oracle
from tests.support import examples, game

KNOWN = {
    "prosecutor": F(3, 5),  # Kamenica and Gentzkow (2011).
    "school-70": F(2, 7),
    "school-90": F(113, 400),
    "marketplace": F(3317, 9600),
    "hairline": 1 - F(2, 10**30),
    "indifferent": F(11, 12),
    "adviser": F(39, 100),
}
MARKET = load_example("marketplace")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", KNOWN)
def test_the_bundled_examples_have_their_known_values(name, method):
    solution = solve(instance := load_example(name), method)
    assert solution.value == KNOWN[name] == evaluate(instance, solution.scheme).value
    assert (solution.method, solution.repaired, solution.instance) == (method, False, instance)
    oracle.assert_optimal(instance, solution)


@given(strategies.instances(min_states=1, max_states=3, max_signals=3))
def test_every_method_agrees_with_brute_force(instance):
    expected = oracle.concavify(instance)
    for method in METHODS:
        solution = solve(instance, method)
        assert solution.value == expected
        oracle.assert_optimal(instance, solution)
        solution.check()


@given(strategies.instances(min_states=3, max_states=5, min_signals=3, max_signals=5))
def test_the_fast_methods_equal_the_pyomo_model(instance):
    solutions = [solve(instance, method) for method in ("generation", "corners", "patterns")]
    assert len({solution.value for solution in solutions}) == 1
    oracle.assert_optimal(instance, solutions[0])


@examples(0.5)
@given(strategies.instances(max_states=4, max_signals=4))
def test_the_answer_is_exact_even_if_glpk_never_succeeds(instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(glpk.Glpk, "simplex", lambda *_: False)
        for method in ("generation", "milp"):
            oracle.assert_optimal(instance, solve(instance, method))


@given(strategies.instances(), st.data())
def test_no_scheme_beats_the_optimum(instance, data):
    assert (
        evaluate(instance, data.draw(strategies.schemes(instance))).value <= solve(instance).value
    )


@given(strategies.instances(), st.data())
def test_the_optimum_is_invariant(instance, data):
    value, private = solve(instance).value, instance.private_scheme
    states, signals = (data.draw(st.permutations(range(k))) for k in (instance.n, instance.m))
    share, scale = data.draw(st.fractions(0, 1)), data.draw(st.fractions(F(1, 1000), 1000))

    def shuffled(row):
        return [row[i] for i in states]

    relabelled = replace(
        instance,
        prior=shuffled(instance.prior),
        sender_utility=[shuffled(row) for row in instance.sender_utility[::-1]],
        receiver_utility=[shuffled(row) for row in instance.receiver_utility[::-1]],
        private_scheme=[[row[r] for r in signals] for row in shuffled(private)],
    )
    split = [(row[0] * share, row[0] * (1 - share), *row[1:]) for row in private]
    rescaled = [[scale * x + i for i, x in enumerate(row)] for row in instance.receiver_utility]
    assert solve(relabelled).value == value
    assert solve(replace(instance, private_scheme=split, private_signals=None)).value == value
    assert solve(replace(instance, receiver_utility=rescaled)).value == value


@given(strategies.instances(max_states=3))
def test_an_uninformative_private_signal_gives_classical_persuasion(instance):
    """The classical problem is one LP, in the mass x_θ that is recommended a1."""
    uninformed = replace(instance, private_scheme=[instance.private_scheme[0]] * instance.n)
    (u0, u1), d, prior = instance.sender_utility, list(instance.d), instance.prior
    rows = [(d, min(0, oracle.dot(d, prior)), False)]
    rows += [(e, mass, False) for e, mass in zip(oracle.identity(instance.n), prior, strict=True)]
    gain = oracle.linear_program([b - a for a, b in zip(u0, u1, strict=True)], rows)
    assert solve(uninformed).value == oracle.dot(u0, prior) + gain


@examples(0.4)
@given(strategies.instances(max_states=3, max_signals=3, exponent=0))
def test_glpk_alone_solves_a_well_conditioned_milp(instance):
    solution = solve(instance, "milp")
    assert (solution.certified, solution.repaired) == (True, False)


def test_a_wrong_answer_to_the_milp_is_repaired_and_says_so(monkeypatch):
    monkeypatch.setattr(from_pyomo, "propose_binaries", lambda *_: Proposal((0,) * 9))
    solution = solve(MARKET, "milp")
    assert (solution.value, solution.repaired, solution.certified) == (
        KNOWN["marketplace"],
        True,
        True,
    )
    assert "(method: milp; GLPK's answer was repaired)" in str(solution)


@pytest.mark.parametrize("method", METHODS)
def test_whenever_time_runs_out_the_answer_is_a_true_lower_bound_and_says_so(method, monkeypatch):
    instance = random_instance(4, 3, 1)
    best, outcomes = solve(instance).value, set()
    for looks in (0, 1, 2, 4, 8, 16, 32, 10**6):
        clock = count()
        monkeypatch.setattr(
            deadline.Deadline, "seconds_left", lambda _, c=clock, k=looks: 9 if next(c) < k else -1
        )
        solution = solve(instance, method, time_limit=1)
        assert oracle.scheme_value(instance, solution.scheme) == solution.value <= best
        assert (
            solution.certified
            == (solution.prices is not None)
            == ("NOT CERTIFIED" not in str(solution))
        )
        assert solution.value == best or not solution.certified
        outcomes.add(solution.to_json()["certified"])
    assert outcomes == {False, True}


def test_glpks_own_time_limit_stops_the_milp():
    instance = random_instance(8, 8, 1, "eager")
    solution = solve(instance, "milp", time_limit=0.5)
    assert (solution.certified, solution.prices) == (False, None)
    assert oracle.scheme_value(instance, solution.scheme) == solution.value


@pytest.mark.parametrize(
    ("size", "options", "message"),
    [
        (
            (21, 21),
            {},
            "21 states and 21 or more distinct private signals can make more cells than the limit of 1,048,576",
        ),
        (
            (13, 13),
            {"method": "corners"},
            "the cells may have more corners than the limit of 1,000,000",
        ),
        (
            (5, 12),
            {"method": "patterns"},
            "listing every pattern is past the limit of 16,384 variables",
        ),
        ((3, 134), {"method": "milp"}, "the MILP is past the limit of 400 binary variables"),
        ((2, 2), {"method": "mipl"}, "unknown method 'mipl'; did you mean 'milp'?"),
        ((2, 2), {"time_limit": 0}, "time_limit: must be a positive number of seconds"),
    ],
)
def test_what_is_past_a_limit_is_refused(size, options, message):
    with pytest.raises(InputError) as caught:
        solve(random_instance(*size, 0, "floats"), **options)
    assert str(caught.value) == message


def test_results_as_json_and_as_text():
    instance = game([1, -3], prior=[0.9, 0.1], states=["low", "high"])
    solution = solve(instance)
    # The one optimum pools 1/10 of high with 3/10 of low. A unit of high is then worth 4.
    assert solution.to_json() == {
        "value": "2/5",
        "scheme": [["2/3", "1/3"], ["0", "1"]],
        "certified": True,
        "prices": ["0", "4"],
        "method": "corners",
        "repaired": False,
    }
    table = (
        "signal  if low  if high  overall  leads to a1 after\n"
        "s1      2/3     0        3/5      none\n"
        "s2      1/3     1        2/5      any private signal"
    )
    tables = describe_game(instance)
    assert (
        repr(solution)
        == f"V* = 2/5 (about 0.4), certified (method: corners)\n\n{table}\n\nPrices: low 0, high 4\n\n{tables}"
    )
    assert str(evaluate(instance, solution.scheme)) == f"V = 2/5 (about 0.4)\n\n{table}\n\n{tables}"
    assert evaluate(instance, solution.scheme).to_json() == {"value": "2/5"}


def test_names_stay_text_in_a_terminal_and_in_a_notebook():
    solution = solve(game([1, -1], states=["<b>", "\x1b[2J"]))
    assert "\x1b" not in str(solution)
    assert "&lt;b&gt;" in solution._repr_html_()


@pytest.mark.parametrize(
    ("method", "given", "seconds"), [("milp", None, 60), ("milp", 5, 5), ("corners", None, inf)]
)
def test_the_default_time_limit(method, given, seconds, monkeypatch):
    seen = []
    monkeypatch.setitem(METHODS, method, lambda x, deadline: seen.append(deadline) or x.unproved())
    monkeypatch.setattr(solving, "monotonic", lambda: 1000)
    solve(MARKET, method, time_limit=given, progress=print)
    assert seen == [deadline.Deadline(1000 + seconds, print)]


@pytest.mark.parametrize("stage", ["pricing", "proving"])
def test_a_search_that_is_stopped_keeps_the_best_scheme_so_far(stage):
    instance, statuses = random_instance(5, 5, 0), []

    def stop(status):
        statuses.append(status)
        if status.startswith(stage) and len(set(statuses)) > 1:
            raise deadline.OutOfTime

    solution = solve(instance, "generation", progress=stop)
    assert not solution.certified
    assert solution.value > evaluate(instance, [[1]] * 5).value


@pytest.mark.parametrize(
    ("method", "stages"),
    [
        ("corners", {"listing corners: k"}),
        ("generation", {"proving, with k branches open"}),
        ("patterns", {"proving, with k branches open"}),
        ("milp", {"running GLPK's branch and cut", "proving, with k branches open"}),
    ],
)
def test_every_stage_reports_its_progress(method, stages, monkeypatch):
    statuses = []
    monkeypatch.setattr(glpk.Glpk, "simplex", lambda _, deadline: deadline.tick("GLPK"))
    solution = solve(MARKET, method, progress=statuses.append)
    assert {re.sub(r"\d+", "k", status) for status in statuses} == stages | {
        "GLPK",
        "pivoting exactly",
    }
    assert (solution.proof is None) == (method == "corners")


def test_the_clock_runs_out_only_after_the_deadline(monkeypatch):
    monkeypatch.setattr(deadline, "monotonic", lambda: 10)
    assert deadline.Deadline(10).tick("") is None
    with pytest.raises(deadline.OutOfTime):
        deadline.Deadline(9.5).tick("")
