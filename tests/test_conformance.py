"""The kit on its worked examples: they pass, and each planted bug is caught and named."""

import json
import shlex
import sys
from contextlib import suppress
from fractions import Fraction as F

import numpy as np
import pytest

import persuasion
from persuasion import InputError
from persuasion.cli import main
from persuasion.conformance import Op, Options, assert_conforms, check_command, check_functions
from persuasion.conformance.cases.random_cases import random_cases
from persuasion.files.instances import example_text
from tests import oracle
from tests.support import NODE, PERSUADE, ROOT

EXAMPLES = ROOT / "docs" / "examples"


def planted(name, old="", new=""):
    source = (EXAMPLES / f"float_{name}.py").read_text()
    assert not old or source.count(old) == 1, "the bug no longer fits the example"
    return source.replace(old, new)


def function(op, old="", new=""):
    namespace = {"__name__": "example"}
    exec(
        planted("solver" if op in ("solve", "evaluate", "profile") else "learner", old, new),
        namespace,
    )
    return namespace[op]


def test_the_float_solver_passes_with_a_warning_that_gives_the_exact_loss():
    report = check_command([sys.executable, str(EXAMPLES / "float_solver.py")])
    assert report.passed, report
    assert (list(report.checked), len(report.skipped)) == (["solve", "evaluate", "profile"], 9)
    assert "near-ties" in report.warnings[0].fault.rule
    assert report.warnings[0].fault.loss > F(1, 100)


def test_the_float_learner_passes():
    report = check_command([sys.executable, str(EXAMPLES / "float_learner.py")], timeout=60)
    assert report.passed, report
    assert len(report.checked) == 9


@pytest.mark.skipif(NODE is None, reason="needs Node.js")
def test_the_javascript_client_passes_exactly():
    report = check_command([NODE, str(EXAMPLES / "client.mjs")], Options(tolerance=0))
    assert (report.passed, list(report.checked), report.warnings) == (True, ["evaluate"], ())


@pytest.mark.parametrize(
    "options",
    [
        Options(
            tolerance=0, ops=["solve", "evaluate", "profile", "parameters", "compute_signaling"]
        ),
        Options(
            tolerance=0,
            preset="paper",
            ops=["construct_search_line", "estimate_profile", "learn_hyperplane"],
        ),
    ],
)
def test_the_reference_passes_its_own_kit_exactly(options):
    report = check_command([*PERSUADE, "serve"], options, timeout=60)
    assert (report.passed, report.warnings, report.skipped) == (True, (), ())


BUGS = {
    "prior left out of the incentive rows": ("solve", "incentives = prior * private", "incentives = private", "prior out of the incentive"),
    "a margin in the offline program": ("solve", "[:, None] * incentives for", "[:, None] * incentives + 1e-4 * prior for", "at a tie"),
    "too few signals": ("solve", "return -lp.fun, scheme[:, scheme.max(axis=0) > 0]", "s = scheme[:, scheme.max(axis=0) > 0]; return -lp.fun, np.column_stack([s[:, 0], 1 - s[:, 0]])", "too few signals"),
    "private signal ignored": ("solve", "private = private_scheme.T", "private = np.ones((1, len(prior)))", "dropping a private signal"),
    "the sender always wants a1": ("solve", "(private * (sender_utility[1] - sender_utility[0]))", "private", "always wants a1"),
    "scheme transposed": ("solve", "lp.x.reshape(-1, n).T", "lp.x.reshape(-1, n)", "scheme"),
    "ties to a0": ("evaluate", "gain > TIE", "False", "for a0 when the sender wants a1"),
    "ties to a1": ("evaluate", "gain > TIE", "True", "for a1 when the sender wants a0"),
    "ties under mu_s": ("evaluate", "gain = joint @", "gain = belief @", "under mu_s, not"),
    "prior left out of Bayes' rule": ("evaluate", "p = profile(belief,", "p = profile(belief / prior,", "prior out of Bayes"),
    "last private signal dropped": ("evaluate", "return private_scheme @ ~takes", "return (private_scheme * (np.arange(private_scheme.shape[1]) < max(1, private_scheme.shape[1] - 1))) @ ~takes", "last private signal"),
    "double tie to a1": ("profile", "gain > TIE", "gain >= -TIE", "both are indifferent"),
    "wrong exponent in rho": ("parameters", "n**6", "n**5", "rho, from"),
    "eta not clipped": ("parameters", "min(eta, t_min / (8 * n))", "eta", "not clipping"),
    "line not random": ("construct_search_line", "rng.dirichlet(np.ones(side.sum()))", "np.ones(side.sum()) / side.sum()", "separation"),
    "normalised uniforms": ("construct_search_line", "rng.dirichlet(np.ones(side.sum()))", "(w := rng.random(side.sum())) / w.sum()", "not uniform"),
    "threshold too high": ("find_crossings", "< p_min / 2:", "< 1.5 * p_min:", "wrong threshold"),
    "threshold too low": ("find_crossings", "< p_min / 2:", "< p_min / 8:", "wrong threshold"),
    "wrong t_min": ("construct_search_line", "(2 * abs(d).max())", "abs(d).max()", "t_min"),
    "too few samples": ("estimate_profile", "ceil(n**2 /", "ceil(n /", "too few samples"),
    "query ignores the prior": ("estimate_profile", "s1 = posterior / prior", "s1 = posterior / 1", "s1 induces mu"),
    "one half searched": ("find_crossings", "(u + v) / 2) + search(", "(u + v) / 2) or search(", "heavy signals missed"),
    "search stops early": ("find_crossings", "<= eta:", "<= 4 * eta:", "widest pair"),
    "no cache": ("find_crossings", "if (key := mu.tobytes()) not in cache:", "if key := mu.tobytes():", "budget of queries"),
    "signed jump": ("estimate_likelihood", '"likelihood": abs(query(u) - query(v))', '"likelihood": query(v) - query(u)', "likelihood error"),
    "flipped normal": ("learn_hyperplane", '"normal": side(', '"normal": -side(', "flipped"),
    "coarse bisection": ("learn_hyperplane", "beta = s * epsilon_h", "beta = 1000 * s * epsilon_h", "normal error"),
    "delta not shared": ("learn_signals", "delta / (2 * len(pairs))", "delta", "too few samples"),
    "no margin": ("compute_signaling", "[2 * epsilon_h + (2", "[(2", "the margin"),
    "the smaller cap": ("compute_signaling", "cap = 4 *", "cap = 2 *", "not 2*sqrt(2)"),
    "too large a cap": ("compute_signaling", "cap = 4 *", "cap = 8 *", "the cap on s^b"),
    "r1 not complemented": ("learn", '["r1"] = 1 - ', '["r1"] = ', "error of r1"),
}  # fmt: skip


@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_is_caught_and_named(bug):
    op, old, new, name = BUGS[bug]
    report = check_functions(Options(ops=[op]), **{op: function(op, old, new)})
    assert not report.passed
    assert any(
        name in " ".join([f.fault.rule, f.fault.observed, *f.hints]) for f in report.failures
    ), report


def test_a_failure_is_shrunk_and_its_replay_command_works(tmp_path, capsys):
    """This bug needs three private signals, and no vector has this shape of it."""
    (path := tmp_path / "my solver.py").write_text(
        planted("solver", "return -lp.fun,", "return -lp.fun + 0.01 * (m > 2 and n != 3),")
    )
    (failure,) = check_command([sys.executable, str(path)], Options(ops=["solve"])).failures
    assert (failure.case.instance.n, failure.case.instance.m) == (2, 3)
    assert main([*shlex.split(failure.replay)[1:], "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["failures"][0]["observed"] == failure.fault.observed
    path.write_text(planted("solver"))
    assert main(shlex.split(failure.replay)[1:]) == 0


def test_any_optimal_scheme_passes_even_at_tolerance_0():
    def solve(**game):
        solution = persuasion.solve(persuasion.Instance(**game), "generation")
        halves = np.array(solution.scheme)[:, ::-1] / 2
        return solution.value, np.hstack([halves, halves, 0 * halves])

    assert check_functions(Options(tolerance=0), solve=solve).passed


def test_floats_fail_at_tolerance_0():
    floats = function("solve")
    report = check_functions(
        Options(tolerance=0),
        solve=lambda **game: floats(**{k: x.astype(float) for k, x in game.items()}),
    )
    assert any("tolerance on the incentive" in hint for f in report.failures for hint in f.hints)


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
        evaluate=lambda **game: {"value": evaluate(**game), "error": None}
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


def test_the_random_cases_reach_five_by_five_and_ties_each_way():
    cases, wanted = list(random_cases(Op.EVALUATE, 0, F(1, 10**7), "small", 1)), set()
    assert (5, 5) in {(case.instance.n, case.instance.m) for case in cases}
    for x, scheme in ((case.instance, case.scheme) for case in cases):
        for column in zip(*scheme, strict=True):
            mu = [p * q for p, q in zip(x.prior, column, strict=True)]
            tied = (
                p
                for a, p in zip(oracle.normals(x), oracle.signals(x), strict=True)
                if oracle.dot(mu, p) and not oracle.dot(a, mu)
            )
            wanted |= {oracle.action(x, mu, p) for p in tied}
    assert wanted == {0, 1}
