"""Turning float schemes into exact ones."""

from contextlib import suppress
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.economics import binomial, threshold
from persuasion import (
    InputError,
    Instance,
    RepairError,
    evaluate,
    load_example,
    repair,
    solve,
    strategies,
)
from persuasion._solver.intended_actions import NearTies, hoped_value
from persuasion.model.read import rough_scheme
from persuasion.model.schemes import nearest_scheme, sparse_joint
from persuasion.programs import float_scheme, repair_report
from tests import oracle
from tests.support import game

COURT = load_example("prosecutor")


@given(strategies.instances(exponent=1, max_signals=3, max_actions=4, zeros=True))
def test_a_rounded_optimum_is_repaired_to_the_exact_value(instance):
    solution = solve(instance)
    repaired = repair(instance, np.array(solution.scheme, dtype=float))
    assert oracle.scheme_value(instance, repaired) == solution.value
    assert len(repaired[0]) <= instance.n


@pytest.mark.parametrize(
    "instance",
    [
        Instance(
            prior=["2/3", "1/3"],
            sender_utility=[[0, 0], [1, 1]],
            receiver_utility=[[-1, "1e-9"], [-2, 0]],
        ),
        binomial(50, 10),
    ],
)
def test_an_optimum_whose_near_ties_are_false_hopes_is_returned_as_it_is(instance):
    solution = solve(instance)
    assert hoped_value(instance, solution.scheme, F(1, 10**7)) > solution.value
    assert repair(instance, solution.scheme) == solution.scheme


@given(strategies.instances(max_signals=3, max_actions=3, zeros=True), st.data())
def test_no_optimum_is_refused_and_no_scheme_is_made_worse(instance, data):
    tolerance, solution = data.draw(st.sampled_from([0, 1e-7, 0.1, 0.9])), solve(instance)
    done = repair_report(instance, solution.scheme, tolerance)
    assert (done.value, done.moved) == (solution.value, 0)
    scheme = data.draw(strategies.schemes(instance))
    with suppress(RepairError):
        done = repair_report(instance, scheme, tolerance)
        value = oracle.scheme_value(instance, done.scheme)
        assert done.value == value >= oracle.scheme_value(instance, scheme)
        assert len(done.signals) == len(done.scheme[0]) <= instance.n


@pytest.mark.parametrize("instance", [binomial(25, 8, 4), threshold(100, 15, 0.5)])
def test_false_hopes_after_rare_signals_do_not_spoil_a_rounded_optimum(instance):
    solution = solve(instance)
    assert repair_report(instance, np.array(solution.scheme, float)).value == solution.value


def test_a_scheme_that_time_cut_short_is_not_refused():
    """a2 loses to a1 by 4e-17 in the first state, so the hope of 3/2 is false."""
    instance = Instance(
        prior=[0.3, 0.7],
        sender_utility=[[0, 0], [1, 1], [5, 5]],
        receiver_utility=[[0, 0], [F(3, 10) + F(4, 10**17), -0.3], [0.3, -1]],
    )
    cut_short = solve(instance, time_limit=1e-9)
    assert repair_report(instance, cut_short.scheme).value >= cut_short.value == F(3, 10)


def test_the_report_keeps_the_signals_names_and_says_how_far_they_moved():
    given = [{"free": 0, "unused": 0, "jail": 1}, {"free": 0.9, "unused": 0, "jail": 0.1}]
    done = repair_report(COURT, given)
    assert (done.signals, done.scheme) == (("free", "jail"), ((0, 1), (F(4, 7), F(3, 7))))
    assert done.moved == F(9, 10) - F(4, 7)
    sliver = repair_report(load_example("hairline"), [[1], [1]])
    assert sliver.signals == ("s1", "new1")


def test_a_scheme_just_past_the_threshold_is_worth_nothing_until_it_is_repaired():
    scheme = [[1, -1e-17], [0.42857143, 0.57142857]]
    rows = nearest_scheme(rough_scheme(COURT, scheme)[0], F(1, 10**7))
    assert oracle.scheme_value(COURT, rows) == 0
    assert hoped_value(COURT, rows, F(1, 10**7)) == F(3, 10) + F(7, 10) * F("0.42857143")
    assert repair(COURT, scheme) == ((1, 0), (F(3, 7), F(4, 7)))


def test_a_near_tie_is_measured_against_the_largest_entry_of_the_normal():
    instance, silent = game([40, -38]), ((F(1),), (F(1),))  # n·μ0 = 1, and the largest entry is 40.
    assert [hoped_value(instance, silent, F(1, k)) for k in (40, 41)] == [1, 0]
    assert hoped_value(game([1, -1], sender=[[1, 0], [0, 1]]), silent, F(0)) == F(1, 2)


def test_an_infeasible_pattern_is_repaired_by_revealing_a_sliver():
    hairline = load_example("hairline")
    assert oracle.scheme_value(hairline, repair(hairline, [[1], [1]])) == 1 - F(2, 10**30)
    assert repair(COURT, [[1], [1]], tolerance=0) == ((1,), (1,))


def test_a_scheme_that_no_exact_one_matches_is_refused_with_the_reason():
    """The signal is a near-tie only because the prior is tiny where it matters."""
    instance = game(["1e-9", -1], prior=[1 - F(1, 10**10), F(1, 10**10)], sender=[[0, 0], [2, 2]])
    with pytest.raises(
        RepairError,
        match=r"^the scheme counts .* hopes for 2, .* only 0.2000000002; `solve` gives the optimum$",
    ):
        repair(instance, [[1], [1]])
    assert oracle.scheme_value(instance, repair(instance, [[1], [1]], 0.9)) == F("0.2000000002")


@pytest.mark.parametrize(
    ("scheme", "message"),
    [
        ([[1]], "scheme: expected one row for each of 2 states, got 1"),
        ([[1, 0], [1.2, -0.2]], "scheme[1]: has the negative entry -0.2"),
        ([[1, 0], [0.5, 0.3]], "scheme[1]: does not sum to 1; it is off by -0.2"),
        ([[1, 0], [1, None]], "scheme[1][1]: expected a number, got null"),
    ],
)
def test_a_table_that_is_not_nearly_a_scheme_is_refused(scheme, message):
    with pytest.raises(InputError) as caught:
        repair(COURT, scheme, 0.1)
    assert str(caught.value) == message


def test_a_table_that_is_nearly_a_scheme_is_clipped_and_rescaled():
    table = [[F("1.1"), F("-0.1")], [F("0.45"), F("0.45")]]
    assert nearest_scheme(table, F(1, 10)) == ((1, 0), (F(1, 2), F(1, 2)))


def test_the_loss_allowed_scales_with_the_senders_stakes_and_not_its_level():
    instance = game(
        ["1e-9", -1], prior=[1 - F(1, 10**10), F(1, 10**10)], sender=[[100, 100], [102, 102]]
    )
    with pytest.raises(RepairError):
        repair(instance, [[1], [1]], 0.5)


def test_an_action_is_nearly_best_only_if_it_is_near_every_better_one():
    """a1 is within 1/100 of a0 and of a2, on their wide scales. a2 is not, on its narrow one."""
    instance = Instance(
        prior=[0.5, 0.5],
        sender_utility=[[0, 0], [1, 1], [2, 2]],
        receiver_utility=[[0, 0], [1, -1.01], [-0.001, -0.001]],
    )
    even = sparse_joint(instance.mu_0)
    assert list(NearTies(instance, F(1, 100)).options(even, 0)) == [0, 1]
    assert list(NearTies(instance, F(1, 1000)).options(even, 0)) == [0]


def test_evaluate_says_what_near_ties_cost_and_keeps_the_exact_value():
    result = evaluate(COURT, [[1, 0], [0.42857143, 0.57142857]])
    assert (result.value, result.near_tie_loss) == (0, F(3, 5))
    assert result.to_json() == {"value": "0", "near_tie_loss": "3/5"}
    assert "Near-ties cost 0.6" in str(result)
    assert "`repair`" in str(result)


@pytest.mark.parametrize(
    ("instance", "scheme"),
    [
        (COURT, [[1, 0], ["3/7", "4/7"]]),
        (COURT, [[1, 0], [0.42857142, 0.57142858]]),  # Near, but on the right side.
        (COURT, [[1, 0], [0.43, 0.57]]),  # On the wrong side, but not near.
        (game(["1e-9", 1], prior=[1, 0]), [[1], [1]]),  # Near, but no scheme can win it.
    ],
)
def test_evaluate_is_silent_where_repair_would_win_nothing(instance, scheme):
    result = evaluate(instance, scheme)
    assert (result.near_tie_loss, list(result.to_json())) == (0, ["value"])
    assert "repair" not in str(result)


@given(strategies.instances(max_signals=3, max_actions=3, zeros=True))
def test_a_float_scheme_has_its_stated_loss_however_its_floats_are_read(instance):
    solution = solve(instance)
    safe = float_scheme(instance, solution.scheme)
    assert safe.loss == solution.value - safe.value >= 0
    for read in (lambda x: F(str(x)), F, lambda x: F(x) * (1 + F(hash(x) % 3, 10**11))):
        rows = [[read(x) / sum(map(read, row)) for x in row] for row in safe.scheme]
        assert abs(oracle.scheme_value(instance, rows) - safe.value) < F(1, 10**9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["prosecutor", "school-90", "marketplace", "adviser"])
def test_a_float_scheme_loses_next_to_nothing(name):
    instance = load_example(name)
    safe = float_scheme(instance, solve(instance).scheme)
    assert evaluate(instance, np.array(safe.scheme)).value == safe.value
    assert 0 < safe.loss < F(1, 10**9)


def test_a_float_scheme_makes_room_where_it_can_and_states_the_loss_where_it_cannot():
    assert 0 < float_scheme(game([1, -1]), [[1], [1]]).loss < F(1, 10**9)
    knife_edge = Instance(  # The receiver takes the last action only at the prior, in a tie.
        prior=[0.5, 0.5],
        sender_utility=[[0, 0], [0, 0], [1, 1]],
        receiver_utility=[[1, -1], [-1, 1], [0, 0]],
    )
    assert float_scheme(knife_edge, [[1], [1]]).loss == 1


def test_a_scheme_for_one_state_keeps_its_signals_names():
    assert repair_report(game([1]), [{"hush": 1}]).signals == ("hush",)
    assert repair_report(game([1]), [[1]]).signals == ("s1",)
