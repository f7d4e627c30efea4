"""Replacing a subroutine, and watching a run."""

import io
import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace
from fractions import Fraction as F
from threading import Barrier

import numpy as np
import pytest

from persuasion import InputError, Overrides, algorithms, learn, load_example, regret_curve
from persuasion.algorithms import (
    ExplorationFailed,
    HorizonReached,
    Query,
    Subroutines,
    estimate_profile,
    learn_to_persuade,
    steps,
)
from persuasion.numerics import Randomness
from persuasion.simulation import SimulatedWorld, Truth, trace_writer
from tests import oracle
from tests.support import ExactWorld, game

T = 10**30
GAME = game([2, -1], [[0.7, 0.3], [0.4, 0.6]], prior=[0.3, 0.7])
TRUTH = Truth(GAME)
QUICK = Overrides(
    delta="1e-6", z_min="1/4", p_min="1/10", epsilon_m="1/100", epsilon_h="1/500", eta_sep=1
)
NAMES = [x.name for x in fields(Subroutines)]


def quick(horizon=T, trace=None, **replacements):
    subroutines = Subroutines(**replacements)
    return learn(TRUTH, horizon, overrides=QUICK, trace=trace, subroutines=subroutines)


def counting(name, calls):
    """A replacement that only counts, and calls the public function of its own name."""

    def mine(*arguments):
        calls[name] += 1
        return getattr(algorithms, name)(*arguments)

    return mine


def test_every_replacement_is_used_wherever_the_paper_calls_it():
    calls, paper = Counter(), quick()
    run = quick(**{name: counting(name, calls) for name in NAMES})
    assert calls == {
        **dict.fromkeys(NAMES, 1),
        "estimate_likelihood": 2,  # Once for each private signal.
        "learn_hyperplane": 2,
        "estimate_profile": sum(phase.queries for phase in paper.phases),
    }
    assert (run.scheme, run.regret, run.phases) == (paper.scheme, paper.regret, paper.phases)
    assert set(run.departures) == {*paper.departures, *NAMES}


def test_a_replacement_is_labelled_and_the_papers_own_function_is_none():
    run = learn(TRUTH, 10, subroutines=Subroutines(find_crossings=lambda *_: ()))
    assert run.departures == ("find_crossings",)
    assert list(run.to_json()["departures"]) == ["find_crossings"]
    assert "DEPARTURE from the paper's subroutines: find_crossings" in str(run)
    assert learn(TRUTH, 10, subroutines=Subroutines(estimate_profile=estimate_profile)) == learn(
        TRUTH, 10
    )


def test_what_a_replacement_returns_is_what_the_run_uses():
    run = quick(estimate_profile=lambda _, mu, *__: list(oracle.profile(GAME, tuple(mu))))
    assert run.exploration_rounds == 0
    assert {tuple(x.likelihood) for x in run.signals} == set(map(tuple, GAME.likelihoods))


def test_a_curve_uses_the_replacement_and_says_so():
    calls = Counter()
    mine = Subroutines(find_crossings=counting("find_crossings", calls))
    curve = regret_curve(GAME, [10, 100], 2, subroutines=mine)
    assert calls["find_crossings"] == 4
    assert "DEPARTURE from the paper's subroutines: find_crossings" in str(curve)


def test_runs_in_two_threads_keep_their_own_subroutines():
    both_inside, calls = Barrier(2, timeout=60), Counter()

    def meeting(*arguments):
        both_inside.wait()
        return algorithms.find_crossings(*arguments)

    counted = counting("estimate_profile", calls)
    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(quick, find_crossings=meeting, estimate_profile=counted)
        second = pool.submit(quick, find_crossings=meeting)
    assert second.result().committed
    assert calls.total() == sum(phase.queries for phase in first.result().phases)


def test_paused_steps_affect_nothing_else():
    calls, world, other = Counter(), ExactWorld(GAME), ExactWorld(GAME)
    mine = Subroutines(estimate_profile=counting("estimate_profile", calls))
    shown = []
    for found in steps(world, Randomness(3), QUICK, subroutines=mine):
        estimate_profile(other, GAME.prior, 0.1, 0.1)
        shown.append(found)
    assert calls.total() == len(world.queries)
    assert [sum(x is not None for x in vars(found).values()) for found in shown] == [2, 3, 4, 6, 7]
    whole = ExactWorld(GAME)
    assert shown[-1] == learn_to_persuade(whole, Randomness(3), QUICK)
    assert (world.queries, world.commitments) == (whole.queries, whole.commitments)


def test_a_run_inside_a_replacement_is_the_papers():
    inner = []

    def mine(*arguments):
        inner.append(learn(TRUTH, 1000))
        return algorithms.construct_search_line(*arguments)

    quick(construct_search_line=mine, find_crossings=lambda *_: ())
    assert inner == [learn(TRUTH, 1000)]


@pytest.mark.parametrize("name", NAMES)
def test_a_replacement_that_raises_is_named(name):
    def broken(*_):
        raise KeyError("oops")

    others = {other: counting(other, Counter()) for other in NAMES}
    with pytest.raises(InputError, match=f"^the replacement for {name} raised KeyError") as caught:
        quick(**{**others, name: broken})
    assert isinstance(caught.value.__cause__, KeyError)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("wrong", [None, 0.5, [1, 2, 3], [float("nan")] * 2, "ab"], ids=repr)
def test_a_replacement_that_returns_the_wrong_thing_is_named(name, wrong):
    with pytest.raises(InputError, match=f"^the replacement for {name} returned the wrong thing"):
        quick(**{name: lambda *_: wrong})


@pytest.mark.parametrize(
    ("name", "wrong"),
    [("estimate_profile", [2, 0]), ("estimate_likelihood", [-1, 0]), ("learn_hyperplane", [0, 0])],
)
def test_so_is_one_whose_vector_is_out_of_range(name, wrong):
    with pytest.raises(InputError, match=f"^the replacement for {name} returned the wrong thing"):
        quick(**{name: lambda *_: wrong})


def test_what_is_no_function_or_no_subroutines_is_refused():
    with pytest.raises(InputError, match="estimate_profile: expected a function"):
        Subroutines(estimate_profile=3)
    for call in (learn, lambda *given, **more: regret_curve(GAME, [10], **more)):
        with pytest.raises(InputError, match="subroutines: expected a Subroutines"):
            call(GAME, 10, subroutines={"estimate_profile": estimate_profile})


def test_a_replacement_may_give_up_but_may_not_invent_the_horizon():
    def raising(error):
        def mine(*_):
            raise error("so I say")

        return mine

    assert quick(learn_hyperplane=raising(ExplorationFailed)).findings.failure == "so I say"
    with pytest.raises(InputError, match="replacement for learn_hyperplane raised HorizonReached"):
        quick(learn_hyperplane=raising(HorizonReached))


def test_round_t_ends_the_run_even_if_a_replacement_ignores_it():
    def deaf(*arguments):
        try:
            return estimate_profile(*arguments)
        except HorizonReached:
            return [0, 0]

    run = quick(1000, estimate_profile=deaf)
    assert (run.committed, run.exploration_rounds) == (False, 1000)


class Stingy(ExactWorld):
    def observe(self, query):
        return tuple((query.samples - 1, 0) for _ in range(2))


@pytest.mark.parametrize("horizon", [100, T])
def test_a_world_that_gives_one_sample_too_few_is_told_so(horizon):
    with pytest.raises(InputError, match=r"^world: its answer has \d+ samples"):
        learn_to_persuade(Stingy(GAME, horizon), Randomness(0), QUICK)


@pytest.mark.parametrize("horizon", [1, 2, 30, 10**3, 10**5, 10**7, 10**8])
def test_a_world_that_reaches_round_t_is_believed(horizon):
    for seed in range(5):
        world = SimulatedWorld(TRUTH, horizon, Randomness(seed))
        assert learn_to_persuade(world, Randomness(seed), QUICK).scheme is None
        assert world.rounds == horizon


def test_so_is_one_that_counts_in_other_numbers_or_has_played_rounds_before():
    class Expected(ExactWorld):
        def observe(self, query):
            return [
                (p * query.samples, (1 - p) * query.samples) for p in self.answer(query.posterior)
            ]

    assert learn_to_persuade(Expected(GAME), Randomness(0), QUICK).scheme is not None
    world = SimulatedWorld(TRUTH, 10**8, Randomness(0))
    world.observer()([[1], [1]], 3 * 10**7 - 10**5)
    assert learn_to_persuade(world, Randomness(0), QUICK).scheme is None
    assert world.rounds == 10**8


def test_a_result_that_the_paper_cannot_use_names_the_replacement():
    with pytest.raises(InputError, match=r"^with a replacement for find_crossings: "):
        quick(find_crossings=lambda _, a, b, *__: [(a, a)])


def test_a_run_with_a_signal_left_out_still_prints():
    run = quick(learn_signals=lambda *given: algorithms.learn_signals(*given)[:1])
    assert "not detected" in str(run)


def test_an_error_of_the_trace_is_not_laid_to_a_replacement():
    with pytest.raises(ZeroDivisionError):
        quick(trace=lambda *_: 1 / 0, estimate_profile=counting("estimate_profile", Counter()))


def test_r0_is_not_reported_if_round_t_comes_before_r1():
    whole = ExactWorld(GAME)
    learn_to_persuade(whole, Randomness(0), QUICK)

    class Ending(ExactWorld):
        def observe(self, query):
            if len(self.queries) == len(whole.queries) - 1:
                raise HorizonReached
            return super().observe(query)

    found = learn_to_persuade(Ending(GAME), Randomness(0), QUICK)
    assert (len(found.signals), found.r0, found.r1) == (2, None, None)


# Watching a run


def test_a_query_prints_three_digits():
    query = Query([F(1, 3), F(2, 3)], 0.1, 0.1, 12345678, [1, 1], [0, 0])
    assert str(query) == "belief (0.333, 0.667), 1.23e7 samples a state"


def test_each_exchange_says_who_asked_in_two_short_lines():
    seen, stream = [], io.BytesIO()
    write = trace_writer(stream)
    run = learn(load_example("prosecutor"), T, trace=lambda *x: (seen.append(x[1]), write(*x)))
    askers = [x.asked_by for x in seen]
    order = ["Find-Crossings", "Estimate-Likelihood", "Learn-Hyperplane", "Learn-to-Persuade"]
    assert list(dict.fromkeys(askers)) == order
    assert (askers.count(order[1]), askers.count(order[3])) == (2, 2)
    assert [json.loads(x)["asked_by"] for x in stream.getvalue().splitlines()] == askers
    for x in seen:
        assert str(x).startswith(f"{x.asked_by}: belief (")
        assert [len(line) <= 100 for line in str(x).splitlines()] == [True, True]
    assert len(str(run.findings)) <= 200
    assert str(run.findings).endswith("; committed")


def test_the_observer_takes_floats_and_gives_an_array():
    world = SimulatedWorld(GAME, 10**9, Randomness(0))
    counts = world.observer()(np.array([[0.1, 0.9], [2 / 3, 1 / 3]]), 10**5)
    assert counts.shape == (2, 2)
    assert counts.sum(axis=1).min() == 10**5
    belief = (F(3, 100), F(14, 30))
    expected = np.array(oracle.profile(GAME, [x / sum(belief) for x in belief]), dtype=float)
    assert np.abs(counts[:, 0] / counts.sum(axis=1) - expected).max() < 0.01
    with pytest.raises(HorizonReached):
        world.observer()([[1, 0], [1, 0]], 10**9)
    assert world.rounds == 10**9


@pytest.mark.parametrize(
    "change", [{"s2": [-1, -1]}, {"s1": [2, 1], "s2": [-1, 0]}, {"s2": [0, 0]}, {"s1": [1]}]
)
def test_the_world_refuses_a_query_that_is_no_scheme(change):
    world = SimulatedWorld(GAME, 1000, Randomness(0))
    query = Query(GAME.prior, 0.1, 0.1, 5, [0.5, 0.5], [0.5, 0.5])
    with pytest.raises(InputError, match=r"^query: s1"):
        world.observe(replace(query, **change))
    assert world.rounds == 0
    assert min(map(sum, world.observe(query))) == 5
