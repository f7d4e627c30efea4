"""Time limits, interruptions, and the MILP's child process."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from itertools import count
from math import inf

import pytest
import swiglpk

from benchmarks.economics import binomial
from benchmarks.instances import random_instance
from persuasion import InputError, limits, load_example, solve
from persuasion._solver import from_pyomo, solving
from persuasion._solver.lp import branch_and_cut, deadline
from persuasion._solver.optimal_splits import METHODS
from persuasion._system import workers
from persuasion.programs import models
from tests import oracle

MARKET = load_example("marketplace")


@pytest.fixture
def children(monkeypatch):
    """The child processes that are started. Every MILP gets one, however small it is."""
    started, start = [], subprocess.Popen
    monkeypatch.setattr(branch_and_cut, "_SMALL", 0)
    monkeypatch.setattr(
        workers, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1]
    )
    return started


@pytest.mark.parametrize("method", METHODS)
def test_whenever_time_runs_out_the_answer_is_a_true_lower_bound_and_says_so(method, monkeypatch):
    instance = random_instance(3, 4, 1)
    best, outcomes = solve(instance).value, set()
    for looks in (0, 1, 4, 16, 32, 64, 128, 256, 10**6):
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


@pytest.mark.parametrize(
    ("method", "size"),
    [("milp", (100, 4)), ("patterns", (16, 10)), ("corners", (11, 11)), ("generation", (20, 20))],
)
def test_a_long_solve_keeps_looking_at_the_clock(method, size, monkeypatch):
    """Counting calls stands in for timing: each method would make many millions of them."""
    instance, calls, clock = random_instance(*size, 0), count(), count()
    monkeypatch.setattr(deadline.Deadline, "seconds_left", lambda _: 50 - next(clock))
    previous = sys.getprofile()
    sys.setprofile(lambda *_: next(calls))
    try:
        solution = solve(instance, method)
    finally:
        sys.setprofile(previous)
    assert not solution.certified
    assert next(calls) < 1_000_000


@pytest.mark.parametrize(
    ("method", "given", "seconds"),
    [("milp", None, 60), ("milp", "5", 5), ("milp", inf, inf), ("corners", None, inf)],
)
def test_the_default_time_limit(method, given, seconds, monkeypatch):
    seen = []
    monkeypatch.setitem(METHODS, method, lambda x, deadline: seen.append(deadline) or x.unproved())
    monkeypatch.setattr(solving, "monotonic", lambda: 1000)
    solve(MARKET, method, time_limit=given, progress=print)
    assert seen[0] == deadline.Deadline(1000 + seconds, print)


@pytest.mark.parametrize("stage", ["pricing", "proving"])
def test_a_search_that_is_stopped_keeps_the_best_scheme_so_far(stage):
    instance, statuses = random_instance(8, 8, 0), []

    def stop(status):
        statuses.append(status)
        if status.startswith(stage) and len(statuses) > 8:
            raise deadline.OutOfTime

    solution = solve(instance, "generation", time_limit=1000, progress=stop)
    assert not solution.certified
    assert solution.value > max(solution.silent_value, solution.revealing_value)


@pytest.mark.parametrize(
    "instance", [random_instance(7, 7, 0), random_instance(6, 4, 0, k=3), binomial(12, 8, 3)]
)
def test_more_time_never_gives_a_worse_scheme_and_the_bounds_hold(instance, monkeypatch):
    best, values, n = solve(instance).value, [], instance.n
    simple = max(oracle.scheme_value(instance, x) for x in ([[1]] * n, oracle.identity(n)))
    for looks in (0, *(int(1.6**i) for i in range(2, 17)), 10**9):
        clock = count()
        monkeypatch.setattr(
            deadline.Deadline, "seconds_left", lambda _, c=clock, k=looks: k - next(c) - 0.5
        )
        solution = solve(instance, time_limit=1)
        assert simple <= solution.value <= best <= solution.upper_bound
        values.append(solution.value)
    assert values == sorted(values)
    assert len(set(values)) > 1
    assert values[-1] == best


def test_the_bound_is_what_a_receiver_with_no_private_signal_could_be_led_to(monkeypatch):
    """That is the prosecutor's 3/5, whatever the judge reads."""
    court = replace(
        load_example("prosecutor"), private_scheme=[[0.8, 0.2], [0.1, 0.9]], private_signals=None
    )
    monkeypatch.setitem(METHODS, "generation", lambda problem, _: problem.unproved())
    solution = solve(court, "generation", time_limit=1)
    assert solution.upper_bound == Fraction(3, 5)
    assert "V* may be higher, up to 3/5 = 0.6." in str(solution)


def test_a_search_that_may_be_hopeless_gives_up_unless_it_has_a_time_limit(monkeypatch):
    monkeypatch.setattr(limits, "SOLVE_SECONDS", 0)
    with pytest.raises(InputError, match=r"^30 states and 25 distinct .* Give a time limit"):
        solve(binomial(30, 25))
    assert solve(binomial(30, 25), time_limit=inf).certified
    assert solve(binomial(30, 20)).certified  # It has few enough cells.


def test_the_clock_runs_out_only_after_the_deadline(monkeypatch):
    monkeypatch.setattr(deadline, "monotonic", lambda: 10)
    assert deadline.Deadline(10).tick("") is None
    with pytest.raises(deadline.OutOfTime):
        deadline.Deadline(9.9).tick("")
    assert deadline.Deadline(9.9).with_grace().tick("") is None


def test_the_child_solves_the_milp_for_a_thread(children):
    with ThreadPoolExecutor() as pool:
        solution = pool.submit(solve, MARKET, "milp").result()
    assert (solution.value, solution.repaired) == (solve(MARKET).value, False)
    assert [child.returncode is None for child in children] == [False]


def test_a_child_that_overruns_is_killed(children, monkeypatch):
    monkeypatch.setattr(workers, "_CHILD", "import time; time.sleep(600)")
    model = models.milp_model(MARKET)
    monkeypatch.setattr(deadline.Deadline, "seconds_left", lambda _: -1 if children else 9)
    assert from_pyomo.propose_binaries(model, deadline.Deadline()) == branch_and_cut.Proposal(
        (), False
    )
    assert children[0].returncode not in (None, 0)


def test_a_child_that_dies_costs_only_its_proposal(children, monkeypatch):
    monkeypatch.setattr(workers, "_CHILD", "raise SystemExit(1)")
    solution = solve(MARKET, "milp")
    assert (solution.value, solution.repaired, len(children)) == (solve(MARKET).value, True, 1)


def test_ctrl_c_stops_the_milp_and_its_child(children):
    def press(_):
        if children:
            signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(random_instance(8, 8, 1, "eager"), "milp", progress=press)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert children[0].returncode not in (None, 0)


@pytest.mark.skipif(os.name != "posix", reason="it closes a descriptor")
def test_the_child_runs_for_a_script_with_no_main_guard_and_no_standard_error(tmp_path):
    (tmp_path / "script.py").write_text(
        "import os; os.close(0); os.close(2)\n"
        "import persuasion._solver.lp.branch_and_cut as search; search._SMALL = 0\n"
        "from persuasion import load_example, solve\n"
        "solution = solve(load_example('prosecutor'), 'milp')\n"
        "print(solution.value, solution.repaired)\n",
        encoding="utf-8",
    )
    result = subprocess.run(
        [sys.executable, tmp_path / "script.py"], capture_output=True, encoding="utf-8"
    )
    assert result.stdout == "3/5 False\n"


@pytest.mark.parametrize("setting", [swiglpk.GLP_ON, swiglpk.GLP_OFF])
def test_threads_leave_glpks_output_as_it_was(setting):
    interval, before = sys.getswitchinterval(), swiglpk.glp_term_out(setting)
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(solve, [load_example("prosecutor")] * 16, ["milp", "generation"] * 8))
    finally:
        sys.setswitchinterval(interval)
        after = swiglpk.glp_term_out(before)
    assert after == setting
