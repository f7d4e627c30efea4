"""The check in someone's CI: pytest items, JUnit XML, --require, --quick and the log."""

import json
import os
import pickle
import shlex
import subprocess
import sys
from concurrent.futures import BrokenExecutor, Future
from contextlib import nullcontext
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from persuasion import InputError
from persuasion.cli import main
from persuasion.conformance import Op, Options, check_functions, conformance_tests, suite
from persuasion.conformance.plan import climbs, plan
from tests.conformance.test_fast_code import PROFILE
from tests.conformance.test_vectors import validator
from tests.project.test_architecture import loaded_by
from tests.support import ROOT
from tests.worked import function

ONLY_PROFILE = PROFILE.replace(
    "    x, mu =",
    "    if request['op'] != 'profile': print('{{\"unsupported\": true}}', flush=True); continue\n    x, mu =",
)


def command(bug="pass"):
    return shlex.join([sys.executable, "-S", "-c", ONLY_PROFILE.format(bug)])


def items(test):
    return {item.id: item.values for item in test.pytestmark[0].args[1]}


def results(path):
    """Each item of a JUnit file, with what became of it."""
    cases = ElementTree.parse(path).iter("testcase")
    return {x.get("name"): x[0].tag if len(x) else "passed" for x in cases}


def test_a_users_suite_selects_expects_failures_and_runs_under_xdist(tmp_path):
    (tmp_path / "test_user.py").write_text(
        "from persuasion.conformance import Options, conformance_tests\n"
        f"test_port = conformance_tests(Options(quick=True), command={command()!r})\n"
        "test_mine = conformance_tests(evaluate=lambda: 7.0, xfail=['evaluate-vectors'])\n"
        "test_also = conformance_tests(Options(require=['solve']), evaluate=lambda: 7.0)\n",
        "utf-8",
    )
    chosen = "vectors and (solve or evaluate or profile) and not estimate"
    words = [sys.executable, "-m", "pytest", "-n2", "-k", chosen, "--junitxml=out.xml", "-rx"]
    path = os.pathsep.join([str(ROOT / "reference"), *sys.path])
    env = os.environ | {"PYTHONPATH": path, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    done = subprocess.run([*words, "-pxdist.plugin"], cwd=tmp_path, env=env, capture_output=True)
    assert results(tmp_path / "out.xml") == {
        "test_port[solve-vectors]": "skipped",
        "test_port[evaluate-vectors]": "skipped",
        "test_port[profile-vectors]": "passed",
        "test_mine[evaluate-vectors]": "skipped",
        "test_also[solve-vectors]": "failure",
        "test_also[evaluate-vectors]": "failure",
    }
    assert b"XFAIL test_user.py::test_mine[evaluate-vectors]" in done.stdout
    assert b"FAILURE in evaluate" in done.stdout


def test_the_items_together_ask_what_the_whole_check_asks(monkeypatch):
    monkeypatch.setattr(suite, "plan", plan)
    asked, op = [], "estimate_likelihood"

    def recording(observe, prior, u, v, epsilon_m, delta):
        asked.append((*prior, *u, *v, epsilon_m, delta))
        return function(op)(observe, prior, u, v, epsilon_m, delta)

    assert check_functions(Options(ops=[op]), **{op: recording})
    whole, alone, test = list(asked), [], conformance_tests(**{op: recording})
    for name, item in reversed(items(test).items()):
        if not name.endswith("climbs"):
            asked.clear()
            test(*item)
            alone[:0] = asked[1:]  # The first only asks whether the op is supported.
    assert alone == whole


def test_an_item_whose_first_case_is_declined_fails_and_is_not_skipped():
    answers = iter([{"value": 0}])
    test = conformance_tests(evaluate=lambda: next(answers, {"unsupported": True}))
    with pytest.raises(pytest.fail.Exception, match="for every case or for none"):
        test(*items(test)["evaluate-random"])


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "either a command, or functions"),
        ({"command": "port", "solve": len}, "either a command, or functions"),
        ({"sovle": len}, "did you mean 'solve'"),
        ({"solve": len, "xfail": ["solve-ladder"]}, "did you mean 'solve-ladders'"),
    ],
)
def test_a_suite_that_is_set_up_wrongly_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        conformance_tests(**given)


def test_nothing_else_needs_pytest():
    assert "pytest" not in loaded_by("import persuasion.conformance")


def test_junit_has_the_same_items_and_the_log_leaves_the_json_whole(tmp_path, capsys):
    broken = command("if n == 12: reply = {'error': '<\\x00]]>\\ud800'}")
    flags = ["--ops", "profile,learn", "--require", "solve", "--quick", "--json"]
    assert main(["check", "--command", broken, *flags, "--junit", str(tmp_path / "x.xml")]) == 1
    printed, found = capsys.readouterr(), results(tmp_path / "x.xml")
    validator("results", "check").validate(report := json.loads(printed.out))
    assert [(x["op"], x["rule"]) for x in report["failures"]] == [
        ("solve", "the op is required"),
        ("profile", "the program reported an error"),
    ]
    assert (report["skipped"], report["quick"]) == (["learn"], True)
    options = Options(ops="profile,learn", require="solve", quick=True)
    assert list(found) == list(items(conformance_tests(options, command=broken)))
    assert [found[f"{op}-vectors"] for op in ("solve", "profile", "learn")] == ["failure", "passed", "skipped"]  # fmt: skip
    assert "failure" in (found[x] for x in found if x.startswith("profile"))
    assert [line.split()[1:3] for line in printed.err.splitlines()] == [
        ["solve:", "FAILED,"],
        ["profile:", "FAILED"],
        ["learn:", "unsupported"],
    ]
    assert main(shlex.split(report["failures"][0]["replay"])[1:]) == 1


def test_junit_never_reads_as_a_pass_when_the_check_fails(tmp_path):
    flags = ["--ops", "solve", "--junit", str(tmp_path / "x.xml")]
    assert main(["check", "--command", command(), *flags]) == 1
    assert set(results(tmp_path / "x.xml").values()) == {"skipped", "error"}


def test_a_junit_file_that_cannot_be_written_is_refused_first(tmp_path, capsys):
    assert main(["check", "--command", "absent", "--junit", str(tmp_path)]) == 2
    assert "it is a folder" in capsys.readouterr().err


def test_a_required_op_that_has_no_case_must_still_be_supported():
    options = Options(actions=3, size="2x1", ops=["evaluate"], require=["learn"])
    report = check_functions(options, evaluate=lambda: 7.0)
    assert (Op.LEARN, "the op is required") in [(x.case.op, x.fault.rule) for x in report.failures]


def test_a_pass_with_a_note_counts_no_warning():
    report = check_functions(evaluate=function("evaluate", "TIE = 1e-12", "TIE = 0"))
    assert str(report).splitlines()[-1] == "PASSED (failures: 0, seed 0, tolerance 1e-7)"


@pytest.mark.parametrize("fate", ["in time", "late", "dead"])
def test_a_program_is_asked_the_same_whatever_becomes_of_the_worker(fate, monkeypatch):
    """The worker is played here: its result goes through a pickle, as the real one's does."""
    asked, planned, ops = [], [], ["evaluate", "estimate_profile"]

    def submit(job, *given):
        future = Future()
        if fate == "in time":
            future.set_result(pickle.loads(pickle.dumps(job(*given))))
        elif fate == "dead":
            future.set_exception(BrokenExecutor())
        return future

    def recording(observe, prior, posterior, epsilon, delta):
        if len(prior) > 10:  # The worker makes the rest of this climb, and the check does not.
            return {"too_large": True}
        asked.append((*prior, *posterior, epsilon, delta))
        return function(ops[1])(observe, prior, posterior, epsilon, delta)

    def check():
        asked.clear()
        functions = {ops[0]: lambda: {"unsupported": True}, ops[1]: recording}
        assert check_functions(Options(ops=ops), **functions)
        return list(asked)

    monkeypatch.setattr(suite, "plan", lambda op, brief: planned.append(op) or plan(op, brief))
    monkeypatch.setattr(suite, "climbs", climbs)
    monkeypatch.setattr(suite.OPERATIONS[Op(ops[1])], "climbs", ["11x2 13x2", "2x9"])
    monkeypatch.setattr(suite, "worker_pool", lambda _: nullcontext(SimpleNamespace(submit=submit)))
    alone = check()
    planned.clear()
    monkeypatch.setattr(suite, "_HAS_SPARE_CORE", True)
    assert check() == alone
    assert (Op.ESTIMATE_PROFILE in planned) == (fate != "in time")
