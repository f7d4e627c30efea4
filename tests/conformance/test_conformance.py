"""The kit on sound programs, and on programs that do not answer properly."""

import json
import shlex
import sys
from contextlib import suppress
from fractions import Fraction as F

import numpy as np
import pytest

import persuasion
from persuasion import InputError
from persuasion._io.files.instances import example_text
from persuasion.cli import main
from persuasion.conformance import Op, Options, assert_conforms, check_command, check_functions
from persuasion.conformance.exchange import try_case
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.talking.serving import Reference
from persuasion.model.receiver import choices
from tests.project.test_architecture import imports
from tests.support import NODE, PERSUADE
from tests.worked import EXAMPLES, function, planted, replayed


def test_the_float_solver_passes_with_one_calm_line_on_near_ties(monkeypatch):
    monkeypatch.undo()  # This is the whole default check.
    report = check_command([sys.executable, str(EXAMPLES / "float_solver.py")])
    assert report.passed, report
    assert (list(report.checked), len(report.skipped)) == (["solve", "evaluate", "profile"], 9)
    assert [line[:5] for line in str(report).splitlines() if "tie" in line] == ["Note:"]
    assert "WARNING" not in str(report)
    assert report.warnings[0].fault.loss > F(1, 100)
    assert {(3, 9), (11, 2), (6, 6)} <= set(report.sizes["solve"])


@pytest.mark.parametrize("op", list(Op)[3:])
def test_the_float_learner_passes_faithfully_up_to_8_states_and_8_signals(op):
    report = check_functions(Options(ops=[op], faithful=True), **{op: function(op)})
    assert (report.passed, report.warnings, report.no_case) == (True, (), {}), report
    assert min(map(max, zip(*report.sizes[op], strict=True))) >= 8


def test_lines_from_a_programs_own_randomness_pass():
    own = "RNG.dirichlet(np.ones(side.sum()))"
    line = function(op := "construct_search_line", "simplex_point(side.sum(), draws)", own)
    assert replayed(op, line, {"repeats": 600}, d=[1, 1, 1, -1, -1]).passed


@pytest.mark.skipif(NODE is None, reason="needs Node.js")
def test_the_javascript_client_passes_exactly():
    report = check_command([NODE, str(EXAMPLES / "client.mjs")], Options(tolerance=0))
    assert (report.passed, list(report.checked), report.warnings) == (True, ["evaluate"], ())


@pytest.mark.parametrize(
    "options",
    [
        Options(tolerance=0, size="3x3", ops=list(Op)[:4]),
        Options(
            tolerance=0,
            preset="paper",
            faithful=True,
            size="3x1",
            ops=["learn_hyperplane", "compute_signaling"],
        ),
        Options(tolerance=0, preset="paper", faithful=True, size="2x1", ops=["learn"]),
    ],
)
def test_the_reference_passes_its_own_kit_exactly(options):
    report = check_command([*PERSUADE, "serve"], options, timeout=60)
    assert (report.passed, report.warnings, report.skipped) == (True, (), ()), report


def test_a_failure_is_shrunk_and_its_replay_command_works(tmp_path, capsys):
    """This bug needs three private signals."""
    (path := tmp_path / "my solver.py").write_text(
        planted("solver", "return -lp.fun,", "return -lp.fun + 0.01 * (m > 2),"), encoding="utf-8"
    )
    (failure,) = check_command(
        [sys.executable, str(path)], Options(size="3x4", ops=["solve"])
    ).failures
    assert (failure.case.instance.n, failure.case.instance.m) == (2, 3)
    assert main([*shlex.split(failure.replay)[1:], "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["failures"][0]["observed"] == failure.fault.observed
    path.write_text(planted("solver"), encoding="utf-8")
    assert main(shlex.split(failure.replay)[1:]) == 0


def test_any_optimal_scheme_passes_even_at_tolerance_0():
    def solve(**game):
        solution = persuasion.solve(persuasion.Instance(**game), "generation")
        halves = np.array(solution.scheme)[:, ::-1] / 2
        return solution.value, np.hstack([halves, halves, 0 * halves])

    assert check_functions(Options(tolerance=0, size="3x2"), solve=solve).passed


def test_floats_fail_at_tolerance_0():
    def evaluate(**game):
        return function("evaluate")(**{name: x.astype(float) for name, x in game.items()})

    assert not check_functions(Options(tolerance=0), evaluate=evaluate).passed


def test_an_evaluator_with_no_tolerance_for_ties_gets_only_warnings():
    report = check_functions(evaluate=function("evaluate", "TIE = 1e-12", "TIE = 0"))
    assert report.passed
    assert "float64 cannot see" in report.warnings[0].fault.rule


def test_a_crossing_that_rounding_moves_across_a_queried_point_is_no_failure():
    case = {
        "op": "learn",
        "instance": {
            "prior": ["4/9", "5/9"],
            "sender_utility": [[0, 0], [1, 1]],
            "receiver_utility": [[1, -1], [0, 0]],
        },
    }
    assert check_functions(Options(replay=json.dumps(case)), learn=function("learn")).passed


def test_an_error_member_that_is_null_is_no_error():
    evaluate = function("evaluate")
    assert check_functions(
        Options(size="2x2"), evaluate=lambda **game: {"value": evaluate(**game), "error": None}
    ).passed


def test_a_query_that_rounds_a_state_away_is_a_failure():
    def estimate_profile(observe):
        with suppress(Exception):
            observe([[0, 1], [1, 0]], 10**9)
        return [0, 0]

    game = json.loads(example_text("prosecutor"))
    case = {"op": "estimate_profile", "instance": game, "posterior": ["1e-12", "0.999999999999"]}
    assert "s1 induces mu" in str(
        check_functions(Options(replay=json.dumps(case)), estimate_profile=estimate_profile)
    )


def test_functions_that_raise_or_return_nonsense_fail_with_the_cause():
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        assert_conforms(solve=lambda prior: 1 // 0)
    with pytest.raises(AssertionError, match="not a finite number"):
        assert_conforms(evaluate=lambda prior: float("nan"))
    with pytest.raises(AssertionError, match="no op is supported"):
        assert_conforms()
    with pytest.raises(InputError, match="did you mean 'solve'"):
        assert_conforms(sovle=len)


def test_a_learning_op_is_never_shown_the_private_scheme():
    seen = set()
    check_functions(
        **{op: lambda **given: seen.update(given) or {"unsupported": True} for op in list(Op)[3:]}
    )
    assert "m" in seen
    assert "private_scheme" not in seen


def test_a_program_may_take_more_samples_or_reuse_a_better_estimate():
    """At the preset's parameters, Side's estimates at u and v are good enough for Algorithm E1."""
    game = {"d": [3, -2], "private": [[0.7, 0.3], [0.2, 0.8]]}
    lavish = function("learn_signals", "epsilon_m / 2, delta / 2", "epsilon_m / 20, delta / 2")
    assert replayed("learn_signals", lavish, **game).passed

    def reusing(observe, prior, pairs, epsilon_h, p_min, delta, draws):
        answers, normals, jumps = [], [], []

        def recording(scheme, samples):
            answers.append(counts := observe(scheme, samples))
            return counts

        for u, v in pairs:
            answers.clear()
            e2 = function("learn_hyperplane")
            normals.append(e2(recording, prior, u, v, epsilon_h, p_min, delta / 4, draws)["normal"])
            p_u, p_v = (counts[:, 0] / counts.sum(axis=1) for counts in answers[:2])
            jumps.append(abs(p_u - p_v))
        return normals, jumps

    assert replayed("learn_signals", reusing, **game).passed


@pytest.mark.parametrize(("size", "error", "passes"), [(1e10, 1e-9, True), (1e10, 1e-6, False), (1e-10, 1e-9, True), (1e-10, 1e-3, False)])  # fmt: skip
def test_the_tolerance_scales_with_the_senders_utility(size, error, passes):
    """V* is 2/3 of the size: all of the good state is pooled with as much of the bad one."""
    game = {"d": [1, -1], "prior": ["2/3", "1/3"], "sender": [[0, 0], [size, size]]}
    reply = 2 * size / 3 * (1 + error), [[0.5, 0.5], [1, 0]]
    assert replayed("solve", lambda: reply, **game).passed is passes
    value = replayed("evaluate", lambda: reply[0], {"scheme": reply[1]}, **game)
    assert (value.passed, value.warnings) == (passes, ())


@pytest.mark.parametrize(
    ("op", "more", "game", "is_short"),
    [
        ("profile", {"posterior": [0.5, 0.5]}, {"d": [1, -1], "prior": ["1/3", "2/3"]}, True),
        ("evaluate", {"scheme": [[1], [1]]}, {"d": [2, -1], "private": [[0.25, 0.75], [0.5, 0.5]]}, True),
        ("evaluate", {"scheme": [[1], [1]]}, {"d": [1, -1], "sender": [[0, 0], [0.3, 0.3]]}, True),
        ("evaluate", {"scheme": [[1], [1]]}, {"d": [0.1, -0.1]}, False),
        ("profile", {"posterior": ["1/3", "2/3"]}, {"d": [2, -1]}, False),
    ],
)  # fmt: skip
def test_a_wrong_tie_fails_just_when_the_requests_numbers_are_short(op, more, game, is_short):
    report = replayed(op, function(op, "gain > TIE", "False"), more, **game)
    assert (len(report.failures), len(report.warnings)) == (is_short, not is_short)


def test_a_value_between_the_two_sides_of_a_tie_is_no_rounding_error():
    report = replayed("evaluate", lambda: 0.5, {"scheme": [[1], [1]]}, d=[0.1, -0.1])
    assert "Bayes' rule" in report.failures[0].fault.rule


def test_a_scheme_may_have_thousands_of_signals():
    scheme = np.hstack([np.full((2, 4096), 2.0**-12), np.zeros((2, 10))])
    assert replayed("solve", lambda: (1, scheme), d=[1, -1]).passed


@pytest.mark.parametrize("d", [[1, 2], [-1, -2, -1]])
def test_with_a_constant_receiver_learn_commits_at_once_and_no_other_op_has_a_case(d):
    assert replayed("learn", function("learn"), d=d).passed
    assert not replayed("learn", lambda: {"committed": False}, d=d).passed
    assert not replayed("learn", lambda observe: observe(np.ones((len(d), 1)), 9), d=d).passed
    with pytest.raises(InputError, match="always takes the same action"):
        replayed("find_crossings", function("find_crossings"), d=d)


def test_no_judge_imports_what_our_own_answers_come_from():
    """`solve` is the exception: its value is one that the kernel has proved."""
    answering = {"scheme_value", "best_response", "Valuer", "t_min", "x_min", "eta_sep", "eta_clip"}
    answering |= {"samples_per_state", "signaling_problem", "spare_cap", "signaling_by_generation"}
    answering |= {op.value for op in Op} - {"solve", "parameters"}
    for folder in ("ops", "judging"):
        names = imports(f"conformance/{folder}")
        assert {name[-1] for name in names if name[1] != "conformance"} & answering == set()


@pytest.mark.parametrize("op", [Op.EVALUATE, Op.PROFILE])
def test_our_own_answers_fail_with_a_bug_in_the_models_tie_rule(op, monkeypatch):
    def against_the_sender(receiver, sender):
        flipped = choices(receiver, [[-x for x in row] for row in sender])
        return ((own, -theirs, action) for own, theirs, action in flipped)

    case = next(iter(OPERATIONS[op].vectors())).case
    assert not try_case(Reference(), case, F(0)).failed
    monkeypatch.setattr("persuasion.model.receiver.choices", against_the_sender)
    assert "the tie rule" in try_case(Reference(), case, F(0)).rule
