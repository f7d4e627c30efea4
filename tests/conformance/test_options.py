"""--size, --instance, --actions, --timings and --details."""

import json
import sys
from itertools import product

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from persuasion import InputError, load_example
from persuasion._io.files.instances import example_text
from persuasion._system.child.process import split_command
from persuasion.cli import main
from persuasion.conformance import Options, check_functions
from tests.conformance.test_vectors import validator
from tests.support import game
from tests.worked import EXAMPLES, function

SOLVER = f"{sys.executable} {EXAMPLES / 'float_solver.py'}"


@pytest.mark.parametrize("size", ["12x12", (50, 8), "1x3"])
def test_every_case_has_the_size_that_is_asked_for(size):
    seen = set()

    def evaluate(private_scheme, **game):
        seen.add(private_scheme.shape)
        return function("evaluate")(private_scheme=private_scheme, **game)

    report = check_functions(Options(size=size, ops=["evaluate"]), evaluate=evaluate)
    assert report.passed, report
    wanted = size if isinstance(size, tuple) else tuple(map(int, size.split("x")))
    assert seen == set(report.sizes["evaluate"]) == {wanted}


def test_a_size_that_no_op_can_take_is_bad_input_with_the_reason():
    with pytest.raises(InputError, match="no case for learn: learning is limited to 30 states"):
        check_functions(Options(size="50x2", ops=["learn"]), learn=function("learn"))


def test_own_instances_are_judged_as_they_are(tmp_path, capsys):
    named = json.loads(example_text("marketplace")) | {"gamma_min": "1/1000"}
    (first := tmp_path / "market.json").write_text(json.dumps(named), encoding="utf-8")
    (second := tmp_path / "flat.json").write_text(example_text("indifferent"), encoding="utf-8")
    flags = ["--instance", str(first), "--instance", str(second), "--timings", "--json"]
    assert main(["check", "--command", SOLVER, *flags]) == 0
    validator("results", "check").validate(report := json.loads(capsys.readouterr().out))
    flat = load_example("indifferent")
    assert report["checked"]["solve"] == "2"
    assert report["sizes"]["solve"] == [["3", "3"], [str(flat.n), str(flat.m)]]
    assert [(t["op"], t["states"]) for t in report["timings"]][:2] == [("solve", "3"), ("solve", "4")]  # fmt: skip
    assert all(float(t["program"]) > 0 < float(t["reference"]) for t in report["timings"])


def test_an_own_instance_exposes_a_bug_that_only_it_reaches():
    odd, solve = game([1, -1], prior=[0.613, 0.387]), function("solve")

    def buggy(prior, **game):
        value, scheme = solve(prior, **game)
        return value + (prior[0] == 0.613), scheme

    (failure,) = check_functions(Options(instance=odd), solve=buggy).failures
    assert failure.case.instance == odd


def test_a_learner_is_judged_on_an_own_instance_or_told_why_not():
    functions = {op: function(op) for op in ("estimate_likelihood", "parameters")}
    assert check_functions(Options(instance=load_example("school-70")), **functions).passed
    report = check_functions(Options(instance=game([1, "-1e-9"]), ops=functions), **functions)
    assert list(report.checked) == ["parameters"]
    assert "No case for estimate_likelihood: float64 cannot" in str(report)


def any_actions(prior, sender_utility, receiver_utility, private_scheme, rivals=None):
    """One LP with a signal for each pattern of actions."""
    private, k = private_scheme.T, len(sender_utility)
    patterns = np.array(list(product(range(k), repeat=len(private))))
    payoffs = (private * sender_utility[patterns]).sum(axis=1)
    regrets = receiver_utility[:rivals, None, None] - receiver_utility[patterns]
    walls = sparse.block_diag([(x * private).reshape(-1, len(prior)) for x in regrets.swapaxes(0, 1) * prior])  # fmt: skip
    rows = np.tile(np.eye(len(prior)), len(patterns))
    lp = linprog(-(prior * payoffs).ravel(), walls, np.zeros(walls.shape[0]), rows, prior * 0 + 1)
    return -lp.fun, lp.x.reshape(-1, len(prior)).T


def test_a_solver_for_any_number_of_actions_is_judged():
    options = Options(actions=3, size="4x2", ops=["solve", "learn"])
    report = check_functions(options, solve=any_actions)
    assert report.passed, report
    assert "two actions" in report.no_case["learn"]
    (failure,) = check_functions(options, solve=lambda **x: any_actions(**x, rivals=2)).failures[:1]
    assert failure.case.instance.k == 3


def test_a_program_that_divides_by_the_prior_fails_only_with_actions():
    def evaluate(prior, scheme, **game):
        with np.errstate(invalid="ignore"):
            return function("evaluate")(prior, (prior * scheme.T / prior).T, **game)

    assert check_functions(Options(size="3x2"), evaluate=evaluate).passed
    assert not check_functions(Options(size="3x2", actions=2), evaluate=evaluate).passed


def test_details_shows_the_near_tie_in_full():
    def report(details):
        options = Options(instance=load_example("prosecutor"), details=details)
        return str(
            check_functions(options, solve=lambda: (0.6, [[1, 0], [0.42857143, 0.57142857]]))
        )

    assert ("loss:" in report(False), "Note:" in report(False)) == (False, True)
    assert ("loss:      3/5" in report(True), "Note:" in report(True)) == (True, False)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (Options(size="12"), "size: expected states x private signals"),
        (Options(size="0x3"), "size: states"),
        (Options(size=(2, 3, 4)), "size"),
        (Options(actions=1), "actions"),
        (Options(instance="absent.json"), "cannot read"),
        (Options(instance=load_example("adviser")), "add --actions 3"),
        (Options(size="2x2", replay='{"op": "solve", "instance": {"prior": [1], "sender_utility": [[0], [1]], "receiver_utility": [[0], [1]]}}'), "replay"),
        (Options(size="2000x900"), "limit"),
    ],
)  # fmt: skip
def test_bad_options_are_refused_with_the_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        check_functions(options, solve=function("solve"))


@pytest.mark.parametrize(
    ("command", "windows", "words"),
    [
        (r'.\solver.exe "\\host\my files\a"', True, [r".\solver.exe", r"\\host\my files\a"]),
        (r"C:\tools\solver.exe --fast", False, [r"C:\tools\solver.exe", "--fast"]),
        (r"python my\ solver.py '#1' #2", False, ["python", "my solver.py", "#1", "#2"]),
    ],
)
def test_a_windows_path_keeps_its_backslashes(command, windows, words):
    assert split_command(command, windows) == words
