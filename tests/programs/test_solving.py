"""`solve`: every method, against the oracle and against each other."""

import re
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.instances import random_instance
from persuasion import InputError, Instance, evaluate, limits, load_example, solve, strategies
from persuasion._io.inputs.tables import ByAction
from persuasion._io.results import describe_game
from persuasion._solver import column_generation, float_pricing, from_pyomo
from persuasion._solver.lp import glpk, simplex
from persuasion._solver.lp.branch_and_cut import Proposal
from persuasion._solver.optimal_splits import METHODS
from persuasion._solver.sizes import require_solvable_shape
from persuasion.model import distinct_signals
from persuasion.programs import models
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


@given(
    strategies.instances(min_states=1, max_states=3, max_signals=3, zeros=True)
    | strategies.instances(max_states=2, max_signals=2, min_actions=3, max_actions=4, zeros=True)
    | strategies.instances(max_states=3, max_signals=1, min_actions=3, max_actions=4, zeros=True)
)
def test_every_method_agrees_with_brute_force(instance):
    expected = oracle.concavify(instance)
    for method in METHODS:
        solution = solve(instance, method)
        assert solution.value == expected
        oracle.assert_optimal(instance, solution)
        solution.check()


@examples(0.5)
@given(
    strategies.instances(min_states=3, max_states=5, min_signals=3, max_signals=4, zeros=True)
    | strategies.instances(min_states=3, min_signals=2, max_signals=2, min_actions=4, zeros=True)
)
def test_the_fast_methods_equal_the_pyomo_model(instance):
    expected = from_pyomo.solve_linear_model(models.pattern_model(instance), instance.n).value
    assert solve(instance, "generation").value == solve(instance, "corners").value == expected


@given(strategies.instances(max_states=7, min_signals=2, max_actions=5, zeros=True))
def test_generation_proves_its_answer_to_the_oracle(instance):
    oracle.assert_proved(distinct_signals(instance), solve(instance, "generation"))


@examples(0.5)
@given(strategies.instances(max_states=3, max_signals=3, max_actions=3, zeros=True))
def test_the_answer_is_exact_even_if_glpk_never_succeeds(instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(glpk.Glpk, "simplex", lambda *_: False)
        for method in ("generation", "milp"):
            oracle.assert_proved(distinct_signals(instance), solve(instance, method))


@examples(0.3)
@given(strategies.instances(min_signals=3, max_actions=3), st.integers(0, 9))
def test_the_answer_is_exact_even_if_float_pricing_is_noise(instance, seed):
    rng = np.random.default_rng(seed)

    def noise(costs, rows, _):
        return rng.random(costs.shape), rng.random(rows.shape[:2])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(float_pricing, "best_mixtures", noise)
        oracle.assert_proved(distinct_signals(instance), solve(instance, "generation"))


@given(strategies.instances(max_signals=3, max_actions=3, zeros=True), st.data())
def test_a_duplicate_action_or_one_that_is_never_taken_changes_nothing(instance, data):
    a, place = data.draw(st.integers(0, instance.k - 1)), data.draw(st.integers(0, instance.k))
    scheme, best = data.draw(strategies.schemes(instance)), solve(instance).value
    sender, receiver = instance.sender_utility, instance.receiver_utility
    dominated = [x - F(1, 10**30) for x in receiver[a]]
    for payoff, utility in ((sender[a], receiver[a]), ([9] * instance.n, dominated)):
        larger = replace(
            instance,
            sender_utility=ByAction([*sender[:place], payoff, *sender[place:]]),
            receiver_utility=ByAction([*receiver[:place], utility, *receiver[place:]]),
            actions=None,
        )
        assert solve(larger).value == best
        assert evaluate(larger, scheme).value == evaluate(instance, scheme).value


@pytest.mark.parametrize("method", METHODS)
def test_a_state_that_never_occurs_keeps_its_row_and_its_price(method):
    """3/20 of the first state joins the last. The prices must also cover the middle one's tie."""
    instance = game([2, 1, -1], prior=[0.7, 0, 0.3])
    solution = solve(instance, method)
    assert (solution.value, len(solution.scheme)) == (F(9, 20), 3)
    assert solution.prices[1] + solution.prices[2] >= 2
    oracle.assert_optimal(instance, solution)


@given(strategies.instances(max_signals=3, max_actions=3, zeros=True), st.data())
def test_no_scheme_beats_the_optimum(instance, data):
    assert (
        evaluate(instance, data.draw(strategies.schemes(instance))).value <= solve(instance).value
    )


@examples(0.5)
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


@pytest.mark.parametrize(
    ("size", "options", "message"),
    [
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


def test_the_limits_count_actions_and_only_distinct_signals(monkeypatch):
    assert require_solvable_shape(13, 3, 12) is require_solvable_shape(200, 200, 1) is None
    with pytest.raises(InputError, match=r"^14 states, 3 actions and 13 or more .* more cells"):
        require_solvable_shape(14, 3, 13)
    with pytest.raises(InputError, match=r"300 actions and even one private signal have more inc"):
        require_solvable_shape(300, 300, 1)
    assert solve(game([1, -1] * 15, [[F(1, 40)] * 40] * 30)).value == 1
    wide = random_instance(30, 200, 0)
    monkeypatch.setattr(limits, "INCENTIVE_COEFFICIENTS", 30 * 20 * 2)
    monkeypatch.delattr(Instance, "likelihoods")  # It is refused before anything is derived.
    with pytest.raises(InputError, match=r"^30 states and 21 or more"):
        solve(wide)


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
        "states": ["low", "high"],
        "upper_bound": "2/5",
        "silent_value": "0",
        "revealing_value": "1/10",
        "receiver_value": "3/5",
        "receiver_silent_value": "3/5",
        "receiver_revealing_value": "9/10",
    }
    values = (
        "value to  this scheme  saying nothing  telling the state\n"
        "sender    2/5          0               1/10\n"
        "receiver  3/5          3/5             9/10"
    )
    table = (
        "signal  if low  if high  overall  leads to a1 after\n"
        "s1      2/3     0        3/5      none\n"
        "s2      1/3     1        2/5      any private signal"
    )
    tables = describe_game(instance)
    assert (
        repr(solution)
        == f"V* = 2/5 = 0.4, certified (method: corners)\n\n{table}\n\n{values}\n\nPrices: low 0, high 4\nThey prove V*: no belief is worth more than its expected price, and the prior's is V*.\n\n{tables}"
    )
    assert str(evaluate(instance, solution.scheme)) == f"V = 2/5 = 0.4\n\n{table}\n\n{tables}"
    assert evaluate(instance, solution.scheme).to_json() == {"value": "2/5"}


@given(strategies.instances(max_signals=3, max_actions=3, zeros=True))
def test_the_values_beside_the_optimum_are_those_of_their_definitions(instance):
    solution, silent, told = solve(instance), [[1]] * instance.n, oracle.identity(instance.n)

    def receivers(scheme):
        return sum(
            max(
                sum(p * x * y * z for p, x, y, z in zip(instance.prior, s, r, u, strict=True))
                for u in instance.receiver_utility
            )
            for s in zip(*scheme, strict=True)
            for r in zip(*instance.private_scheme, strict=True)
        )

    assert solution.silent_value == oracle.scheme_value(instance, silent)
    assert solution.revealing_value == oracle.scheme_value(instance, told)
    assert solution.receiver_value == receivers(solution.scheme)
    assert solution.receiver_silent_value == receivers(silent)
    assert solution.receiver_revealing_value == receivers(told)


def test_names_stay_text_in_a_terminal_and_in_a_notebook():
    solution = solve(game([1, -1], states=["<b>", "\x1b[2J"]))
    assert "\x1b" not in str(solution)
    assert "&lt;b&gt;" in solution._repr_html_()


@pytest.mark.parametrize(
    ("method", "stages"),
    [
        (
            "corners",
            {"listing corners: k", "pricing, with k patterns", "proving, with k branches open"},
        ),
        ("generation", {"proving, with k branches open"}),
        ("patterns", {"proving, with k branches open"}),
        ("milp", {"running GLPK's branch and cut", "proving, with k branches open"}),
    ],
)
def test_every_stage_reports_its_progress(method, stages, monkeypatch):
    statuses = []
    monkeypatch.setattr(glpk.Glpk, "simplex", lambda _, deadline: deadline.tick("GLPK"))
    monkeypatch.setattr(column_generation, "_FEW_PATTERNS", 0)
    monkeypatch.setattr(simplex, "_FEW_ROWS", 0)
    solution = solve(MARKET, method, progress=statuses.append)
    assert {re.sub(r"\d+", "k", status) for status in statuses} == stages | {
        "GLPK",
        "pivoting exactly",
    }
    assert solution.proof
