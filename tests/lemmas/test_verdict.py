"""Checks and verdicts: how each relation is decided, shown and merged."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

from persuasion.lemmas import Check, Verdict, verdict
from persuasion.lemmas.verdict import at_least, at_most, equal_to, worst

HAIR = F(1, 10**60)


@pytest.mark.parametrize(
    ("make", "observed", "holds"),
    [
        (at_most, 3, [True, True, False]),
        (at_least, 3, [False, True, True]),
        (equal_to, 3, [False, True, False]),
        (verdict.length_at_most, 9, [True, True, False]),
        (verdict.length_at_least, 9, [False, True, True]),
    ],
)
def test_each_relation_just_below_on_and_just_above_its_bound(make, observed, holds):
    checks = [make("x", observed + step, F(3)) for step in (-HAIR, F(0), HAIR)]
    assert [check.holds for check in checks] == holds
    assert (checks[1].observed, checks[1].bound) == (3, 3)


def test_faults_are_counted_and_the_first_is_told():
    assert verdict.none_of("x", [False, False]).holds
    assert not verdict.none_of("x", [False, True]).holds
    assert verdict.no_faults("x", []) == Check("x", 0, "<=", 0, True)
    assert verdict.no_faults("x", ["one", "two"]) == Check("x", 2, "<=", 0, False, note="one")


def test_tightness_is_the_share_of_the_bound_that_is_used():
    checks = [at_most("x", F(1, 8), F(1, 2)), at_least("x", F(1, 2), F(1, 8)), at_most("x", 3, 2)]
    assert [check.tightness for check in checks] == [F(1, 4), F(1, 4), F(3, 2)]
    without = [at_most("x", 1, 0), at_least("x", 1, 0), at_least("x", 0, 1), equal_to("x", 1, 1)]
    assert [check.tightness for check in without] == [None] * 4


def test_a_verdict_holds_if_every_check_does_and_leads_with_the_first_that_fails():
    good, bad, worse = at_most("a", 1, 2), at_most("b", 4, 3), at_most("c", 9, 5)
    assert Verdict("x", (good, good))
    result = Verdict("x", (good, bad, worse))
    assert (bool(result), result.holds, result.observed, result.bound) == (False, False, 4, 3)
    assert result.to_json()["holds"] is False


def test_the_worst_case_of_each_quantity_is_kept():
    loose, tight, failed = at_most("a", 1, 10), at_most("a", 9, 10), at_most("a", 1, 0)
    other, blank = at_most("b", 0, 0), at_most("a", 0, 0)
    verdicts = [Verdict("x", (c,)) for c in (blank, loose, tight, other, loose)]
    assert worst([*verdicts, Verdict("y", (tight, failed, tight))]) == [
        Verdict("x", (tight, other)),
        Verdict("y", (failed,)),
    ]


def test_the_table():
    checks = (
        at_most("error", F(1, 3), F(7, 9)),
        replace(at_most("rounds", 1, 50), vacuous=True),
        replace(verdict.no_faults("slips", ["it slipped"]), vacuous=True),
    )
    assert str(Verdict("Lemma", checks)).splitlines() == [
        "claim  quantity  observed  bound      tightness  verdict",
        "Lemma  error     0.3333    <= 0.7778  0.43       ok",
        "       rounds    1         <= 50      0.02       vacuous",
        "       slips     1         <= 0                  VIOLATED",
        "",
        "Lemma, slips: it slipped.",
    ]
