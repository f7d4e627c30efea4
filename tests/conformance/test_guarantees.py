"""`--guarantees`: a short cut that keeps its lemma passes, and one that does not fails."""

import json
import re
import shlex
import sys
from dataclasses import replace
from fractions import Fraction as F
from math import comb

import pytest

from persuasion import InputError
from persuasion.algorithms import HorizonReached
from persuasion.cli import main
from persuasion.conformance import Op, Options, check_functions
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import PLAYING
from persuasion.conformance.exchange import try_case
from persuasion.conformance.judging import guarantees
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.options import Brief
from persuasion.conformance.plan import plan
from persuasion.conformance.short_cuts import short_cuts
from persuasion.conformance.talking.callables import Callables
from persuasion.conformance.talking.serving import answer
from tests.worked import function, planted

WHOLE = "    counts = observe(np.column_stack([s1, 1 - s1]), samples)\n"
TOLERANCE = F(1, 10**7)


def after_a_pilot(size):
    return f"{WHOLE.replace('samples', size)}    if counts.min(axis=1).any():\n    {WHOLE}"


def share(of):
    return WHOLE.replace("samples", f"ceil(samples / {of})")


# If p is over ε from some unanimous answer, the pilot gives that one with chance below δ/n.
VALID = after_a_pilot("ceil(log(n / delta) / epsilon)")


def judged(program, case):
    callables = Callables({case.op: program}, as_fractions=False)
    return try_case(callables, case, TOLERANCE, guarantees=True)


def misleading(op):
    return [case for case in short_cuts(op, 0) if case.repeats == 1 and case.instance.n == 2]


def trials(op=Op.ESTIMATE_PROFILE):
    return [case for case in short_cuts(op, 0) if case.repeats > 1]


@pytest.mark.parametrize("op", PLAYING)
def test_each_case_suits_its_op_and_is_fair_to_floats(op):
    for case in short_cuts(op, 7):
        OPERATIONS[op].world(a := Arguments(case), TOLERANCE)
        assert OPERATIONS[op].is_fair(a, TOLERANCE)


@pytest.mark.parametrize("op", PLAYING)
def test_a_valid_early_stop_passes(op):
    for case in misleading(op)[:: 1 if len(misleading(op)) == 2 else 7]:
        assert judged(function(op, WHOLE, VALID), case).fault is None


@pytest.mark.parametrize("op", PLAYING)
@pytest.mark.parametrize("cut", [after_a_pilot("30"), share(100)], ids=["30", "a hundredth"])
def test_an_invalid_short_cut_fails(op, cut):
    assert any(judged(function(op, WHOLE, cut), case).failed for case in misleading(op))


@pytest.mark.parametrize(
    ("cut", "is_valid"),
    [
        (share(2), True),  # At n = 2, Hoeffding's bound on each of the 4 signed sums allows it.
        (share(4), False),
        (after_a_pilot("ceil(log(n / delta) / epsilon / 2)"), False),  # It errs with chance √δ.
        (after_a_pilot("ceil(20 / epsilon)"), False),  # Enough for δ = 1e-9, but not for every δ.
    ],
)
def test_the_line_is_drawn_near_what_lemma_3_needs(cut, is_valid):
    program = function("estimate_profile", WHOLE, cut)
    assert any(judged(program, x).failed for x in misleading(Op.ESTIMATE_PROFILE)) != is_valid


def test_the_counts_that_the_world_chooses_are_together_far_likelier_than_delta():
    case = misleading(Op.ESTIMATE_PROFILE)[0]  # Its profile is (1, 1/1000).
    world, chosen = guarantees.FreeWorld(Arguments(case), TOLERANCE, 2), 0
    query = {"scheme": [[1, 0], [F(9, 11), F(2, 11)]], "samples": 50_000}
    for _ in range(8):
        a0, a1 = map(int, world.observe(query)["counts"][1])
        chosen += a1 * (a0 == 0)  # An honest answer is unanimous with chance e^-50.
    assert 0.999 ** (chosen + 51_000) < 1e-91 <= 0.999**chosen


@pytest.mark.parametrize(("misses", "passes"), [(15, True), (16, False)])
def test_trials_fail_only_when_delta_cannot_explain_the_misses(misses, passes):
    tail = sum(comb(100, k) * 0.02**k * 0.98 ** (100 - k) for k in range(16, 101))
    assert tail < 1e-9
    wrong, exact = iter(range(misses)), {"profile": [1, 0.001]}

    def program():
        if (k := next(wrong, None)) == 0:
            raise RuntimeError("it gave up")
        return exact if k is None else {"profile": [1, 0]}

    assert judged(program, trials()[0]).failed != passes


def test_trials_catch_a_short_cut_that_is_taken_only_at_a_large_delta():
    program = function("estimate_profile", WHOLE, share("(100 if delta > 1e-3 else 1)"))
    assert not any(judged(program, case).failed for case in misleading(Op.ESTIMATE_PROFILE))
    assert "more often than delta" in judged(program, trials()[1]).rule


def test_a_query_may_be_nearer_a_face_than_the_papers_floor():
    case = misleading(Op.FIND_CROSSINGS)[3]
    edge = "    observe([[1, 0], [0.005, 0.995]], 10**6)\n    def search("
    program = Callables({case.op: function(case.op, "    def search(", edge)}, False)
    case = replace(case, parameters=replace(case.parameters, delta="1e-9", p_min="1/20"))
    assert "floor" in try_case(program, case, TOLERANCE).rule
    assert not try_case(program, case, TOLERANCE, guarantees=True).failed


def test_a_program_that_never_stops_asking_is_stopped(monkeypatch):
    monkeypatch.setattr(guarantees, "_MOST_VISITS", 20)

    def program(observe):
        while True:
            observe([[1], [1]], 1)

    assert "too many queries" in judged(program, misleading(Op.ESTIMATE_PROFILE)[0]).rule


def test_the_default_check_mentions_the_flag_only_if_a_quota_alone_is_broken():
    op, case = "estimate_profile", misleading(Op.ESTIMATE_PROFILE)[1]
    options, early = Options(replay=json.dumps(case.to_json())), {op: function(op, WHOLE, VALID)}
    assert "--guarantees" in str(check_functions(options, **early))
    assert check_functions(replace(options, guarantees=True), **early)
    wrong = check_functions(options, **{op: function(op, "counts[:, 0] /", "counts[:, 1] /")})
    assert wrong.failures
    assert "--guarantees" not in str(wrong)


def test_the_flag_adds_its_cases_and_a_command_fails_their_replay_too(tmp_path, capsys):
    op, options = "estimate_profile", Options(guarantees=True, quick=True)
    assert "guarantees" in plan(Op(op), Brief.read(options))
    assert "guarantees" not in plan(Op(op), Brief.read(Options()))
    flags = ["--guarantees", "--json", "--replay", json.dumps(misleading(Op(op))[0].to_json())]
    for cut, status in ((VALID, 0), (after_a_pilot("30"), 1)):
        source = re.sub("from scipy.*", "", planted("learner", WHOLE, cut))  # It starts faster.
        (path := tmp_path / "mine.py").write_text(source, "utf-8")
        command = shlex.join([sys.executable, str(path)])
        assert main(["check", "--command", command, *flags]) == status
        report = json.loads(capsys.readouterr().out)
    assert main(shlex.split(report["failures"][0]["replay"])[1:]) == 1
    assert "on unlucky counts" in capsys.readouterr().out


def test_a_faithful_run_cannot_be_free_of_quotas():
    with pytest.raises(InputError, match="guarantees"):
        check_functions(Options(faithful=True, guarantees=True), learn=len)


def test_a_multiple_of_delta_is_not_fitted_where_rounding_could_decide_it():
    op, loose = Op.ESTIMATE_PROFILE, ("4 * n / delta", "2 * n / delta")
    case = next(OPERATIONS[op].vectors()).case
    for epsilon, is_named in (("1/2", False), ("1/1000", True)):
        given = replace(case, parameters=replace(case.parameters, epsilon_m=epsilon))
        fault = try_case(Callables({op: function(op, *loose)}, False), given, TOLERANCE).fault
        assert ("2 times that delta" in fault.observed) == is_named


def test_the_served_reference_believes_the_world_that_says_round_t_has_come():
    case = misleading(Op.ESTIMATE_PROFILE)[0]
    plenty = {"counts": [[10**30, 0]] * 2, "horizon_reached": True}
    with pytest.raises(HorizonReached):
        answer(OPERATIONS[case.op].request(Arguments(case)), lambda _: plenty)
