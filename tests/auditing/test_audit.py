"""The audit passes sound runs, and fails each planted bug under the claim that it breaks."""

from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from math import exp
from unittest.mock import Mock

import pytest
from flint import fmpq
from scipy.stats import binom

from persuasion import Instance, Overrides, audit, learn, load_example
from persuasion.algorithms import (
    ExplorationFailed,
    HorizonReached,
    algorithm_1,
    algorithm_2,
    algorithm_3,
    algorithm_d1,
    algorithm_e1,
    algorithm_e2,
    algorithm_f1,
    side,
)
from persuasion.lemmas.auditing import claims as applying
from persuasion.lemmas.auditing import report as auditing
from persuasion.lemmas.auditing.recomputing import constants
from persuasion.lemmas.auditing.recomputing.accounts import Accounts
from persuasion.lemmas.auditing.recomputing.evidence import Evidence, mismatch
from persuasion.lemmas.auditing.recomputing.queries import is_plausible
from persuasion.lemmas.verdict import Verdict, at_most
from persuasion.model import no_information
from persuasion.numerics import Randomness, Vector
from persuasion.simulation import (
    Batch,
    Exchange,
    SimulatedWorld,
    Stage,
    Truth,
    learning,
    simulators,
)
from persuasion.simulation import truth as truth_module
from tests import formulas, oracle
from tests.support import FALSE_ALARM, ExactWorld, game

TWO = Truth(
    game(
        [2, -1],
        [[0.1, 0, 0.6, 0.3], [0, 0.2, 0.3, 0.5]],
        prior=[0.7, 0.3],
        sender=[[0.25, 0], [1, 0.75]],
    )
)
"""Two of its signals cross the line. The others reveal the state, so r^0 and r^1 are not 0."""
THREE = Truth(game([1, 2, -2], [[0.25, 0.75], [0.6, 0.4], [0.5, 0.5]], prior=[0.5, 0.3, 0.2]))
QUICK = Overrides(
    delta="1e-6", z_min="1/2", p_min="1/10", epsilon_m="1/100", epsilon_h="1/500", eta_sep=1
)
"""Loose enough that a run takes about a hundred queries."""
T, EARLY = 10**15, 2 * 10**8
"""Enough rounds for a whole run, and for its first few queries."""


def quick(truth=TWO, horizon=T, seed=0):
    return audit(truth, horizon, seed, overrides=QUICK)


def violated(result):
    return {verdict.claim for verdict in result.verdicts if not verdict}


def checks(result):
    return {(v.claim, check.quantity): check for v in result.verdicts for check in v.checks}


def last_line(result):
    return str(result).splitlines()[-1]


def spy(monkeypatch, owner, name):
    monkeypatch.setattr(owner, name, mock := Mock(wraps=getattr(owner, name)))
    return mock


@cache
def sound(horizon=T):
    log = []
    run = learn(TWO, horizon, overrides=QUICK, trace=lambda *entry: log.append(entry))
    return Evidence(TWO, horizon, 0, run.parameters, run, tuple(log))


# Sound runs


def assert_each_claim_has_the_papers_arguments(result):
    delta, z = F(1, 5 * 10**6), F(1, 2)
    found, instance, eta = checks(result), THREE.instance, F(1, 48 * 24)
    line, Q_h = result.run.findings.line, formulas.q_h(3, F(1, 500))
    length = formulas.root((line.mu_plus - line.mu_minus).norm_squared())
    Q_cross, Q_learn = 2 + 2 * formulas.halvings(length / (eta / 4)), 16 + 4 * Q_h

    def rounds(queries, epsilon, failure):
        return queries * formulas.rounds_anywhere(instance, z, epsilon, failure)

    promised = formulas.eta_sep(instance, 2, THREE.largest_gamma, z, delta)
    assert formulas.close(found["Lemma 2", "(iii) separation"].bound, promised)
    expected = {
        ("Lemma 4", "(iii) widest pair"): eta / 4,
        ("Lemma 4", "rounds"): rounds(Q_cross, F(1, 60), delta / Q_cross),
        ("Lemma E1", "rounds"): rounds(2, F(1, 200), delta / 8),
        ("Lemma E2", "rounds"): rounds(2 * Q_h, F(1, 480), delta / 4 / Q_h),
        ("Lemma 5", "rounds"): rounds(Q_learn, F(1, 480), delta / Q_learn),
        ("Lemma E1", "likelihood error"): F(1, 100),
        ("Lemma E2", "normal error"): F(1, 500),
        ("Lemma 5", "likelihood error"): F(1, 100),
        ("Lemma 5", "normal error"): F(1, 500),
        ("Event E_0", "error of r0"): F(1, 100),
        ("Event E_1", "error of r1"): F(1, 100),
    }
    assert {key: found[key].bound for key in expected} == expected
    spare = formulas.root(2) * 5  # √2/μ_min
    loss = 8 * (spare + 1) * F(1, 500) / THREE.largest_gamma + 72 * z + F(8, 10) + F(8, 100)
    assert formulas.close(found["Lemma 6", "V* - V(phi)"].bound, loss)
    search, signals, *_ = result.run.phases
    assert [found[claim, "rounds"].observed for claim in ("Lemma 4", "Lemma 5")] == [
        search.rounds,
        signals.rounds,
    ]
    assert found["Theorem 1", "regret"].observed == result.run.regret
    assert found["Theorem 1", "exploration rounds"].observed == result.run.exploration_rounds


def test_a_whole_run_reaches_every_claim():
    result = quick(THREE, 10**13, seed=3)
    assert (result.passed, result.unchecked, result.not_reached) == (True, (), ())
    assert (result.horizon, result.committed, result.run.seed) == (10**13, True, 3)
    assert last_line(result) == "No violation. 29 claims checked, 0 not reached."
    assert "DEPARTURE" in str(result)
    assert [checks(result)[x, "rounds"].vacuous for x in ("Lemma 4", "Lemma 5")] == [False, True]
    assert "hance" not in str(result)
    assert_each_claim_has_the_papers_arguments(result)


def test_a_short_run_counts_the_claims_that_it_did_not_reach():
    result = audit(TWO, 1)
    assert result.passed
    assert result.not_reached == (
        *(f"Lemma {x}" for x in ("3", "C1", "4", "E1", "E2", "5")),
        *("Event E_0", "Event E_1", "Lemma 6"),
        *(f"Algorithm {x}" for x in ("3", "E1", "E2", "F1")),
    )
    assert set(result.unchecked) - set(result.not_reached) == {"Lemma B1"}
    assert "\nNot reached: Lemma 3, Lemma C1," in str(result)
    assert "\nNot applicable: Lemma B1.\n" in str(result)
    assert last_line(result) == "No violation. 15 claims checked, 13 not reached, 1 not applicable."
    assert result.to_json()["not_reached"] == result.not_reached


@pytest.mark.parametrize(
    ("instance", "idle"),
    [
        (game([1, 2], [[0.3, 0.7], [0.6, 0.4]]), 20),
        (game([-1, -2, -3], [[0.3, 0.7], [0.6, 0.4], [1, 0]]), 20),
        (game(["1/2"]), 20),
        (game(["1/2", "-1/2"], [[1, 0], [0, 1]]), 6),
    ],
    ids=["always a0", "always a1", "one state", "no crossing"],
)
def test_a_claim_that_cannot_apply_is_not_counted_as_unreached(instance, idle):
    result = quick(instance)
    assert (result.passed, result.not_reached, len(result.unchecked)) == (True, (), idle)


def test_no_false_alarm_wherever_round_T_falls():
    search, signals, ends, _ = (phase.rounds for phase in sound().run.phases)
    last_query = sound().log[-1][1].answer.rounds
    explored = search + signals + ends
    for horizon in (search - 1, search, search + signals, explored - last_query, explored):
        result = quick(horizon=horizon)
        assert result.passed, result
        assert result.committed == (horizon == explored)
        assert ("Lemma E1" in result.not_reached) == (horizon <= search)


def test_sound_runs_break_a_claim_no_more_often_than_a_moderate_delta():
    """With the paper's own parameters, at horizons so short that δ = 1/T is large."""
    results = [audit(THREE, 100, seed) for seed in range(12)]
    assert sum(not result.passed for result in results) <= binom.isf(FALSE_ALARM, 12, 1 / 100)


def test_no_false_alarm_in_other_units_with_an_impossible_state():
    private = [[0.6, 0.1, 0.3], [1, 0, 0], [0.2, 0.2, 0.6]]
    instance = game([2, 0, -1], private, prior=[0.8, 0, 0.2], sender=[[-30, 99, 0], [70, 0, 20]])
    result = quick(instance)
    assert result.passed, result
    assert checks(result)["Accounts", "V(phi)"].bound == oracle.scheme_value(
        instance, result.run.scheme
    )


def test_an_override_of_eta_is_not_held_against_lemma_2():
    """The crossings are 3.5e-4 apart, and the override is clipped to 1/256."""
    close = game([1, -1], [[0.5, 0.5], [0.49975, 0.50025]], gamma_min="1e-4")
    result = quick(close, 10)
    assert result.run.parameters.eta_sep == F(1, 256)
    assert checks(result)["Lemma 2", "(iii) separation"].bound == F(1, 10**4)
    assert result.passed


@pytest.mark.parametrize("horizon", [1, 10**9, 10**40])
@pytest.mark.parametrize(
    "instance",
    [
        TWO.given,
        game([1, 2, -2, -3, -1], [[F(k, 7), 1 - F(k, 7)] for k in range(1, 6)]),
        game([3, 1, -1], [[0.5, 0.2, 0.3], [0.1, 0.6, 0.3], [0.3, 0.3, 0.4]], gamma_min="1e-3"),
        game([1, 1, -1]),
        game([3, -1, -2], THREE.given.private_scheme),
        load_example("hairline"),
        Instance(
            prior=[0.5, 0.5], sender_utility=[[0, 0], [1, 1]], receiver_utility=[[5, 1], [2, 3]]
        ),
    ],
)
def test_the_audits_own_parameters_are_the_papers(instance, horizon):
    truth = Truth(instance)
    p = constants.expected_parameters(truth, horizon, Overrides())
    expected = formulas.parameters(instance, instance.m, p.gamma_min, horizon)
    assert [
        x for x in expected if x != "L_T" and not formulas.close(getattr(p, x), expected[x])
    ] == []
    assert (p.gamma_min, p.delta) == (instance.gamma_min or truth.largest_gamma, F(1, horizon))


def test_halvings():
    assert [constants.halvings(F(x)) for x in (0, 1, "1.1", 4, "4.1")] == [0, 0, 1, 1, 2]


@pytest.mark.parametrize("n", [2, 3, 5, 10])
def test_the_audits_own_budgets_are_the_papers(n):
    for epsilon in (F(1), F(1, 3), F(1, 1000)):
        assert constants.side_budget(n, epsilon) == formulas.q_h(n, epsilon)
        assert constants.quota(n, epsilon, F(1, 7)) == formulas.samples(n, epsilon, F(1, 7))


def test_the_claims_on_the_line_and_the_queries_are_given_the_papers_arguments(monkeypatch):
    names = ("lemma_2", "lemma_b1", "lemma_c1", "posterior_floor")
    line, b1, c1, floor = (spy(monkeypatch, applying, name) for name in names)
    log = []
    learn(THREE, 10**9, overrides=QUICK, trace=lambda _, x: log.append(x.query), forecast=False)
    quick(THREE, 10**9)
    assert [x.call_args.kwargs["z_min"] for x in (line, b1, floor)] == [F(1, 2)] * 3
    assert b1.call_args.kwargs["delta"] == F(1, 10**6) / 5 / 2
    rarest = min(x * y for x, y in zip(THREE.given.prior, log[0].s1, strict=True))
    expected = {"p": rarest, "successes": log[0].samples, "delta": log[0].delta / 6}
    assert c1.call_args_list[0].kwargs == expected


def test_a_bound_that_no_run_could_break_is_marked_vacuous():
    verdict = Verdict(
        "Lemma", (at_most("rounds", 1, 9), at_most("trials", 1, 9), at_most("queries", 1, 9))
    )
    assert [c.vacuous for c in auditing._marked(verdict, 9).checks] == [True, True, False]
    assert not any(c.vacuous for c in auditing._marked(verdict, 10).checks)
    short = audit(TWO, 1000)
    assert checks(short)["Theorem 1", "regret"].row()[-1] == "vacuous"
    assert checks(short)["Theorem 1", "regret"].to_json()["vacuous"] is True
    assert "A vacuous bound is" in str(short)


def test_too_large_a_gamma_from_its_own_search_is_caught(monkeypatch):
    monkeypatch.setattr(*on_result(truth_module, "largest_gamma", lambda x: x * (1 + F(1, 10**20))))
    assert violated(audit(TWO.given, 10)) == {"Assumption 1"}


def test_the_costly_parts_of_the_instance_are_worked_out_once(monkeypatch):
    names = ("solve", "largest_gamma", "gamma_is_valid")
    spies = [spy(monkeypatch, truth_module, name) for name in names]
    assert quick(game([1, -1])).committed
    assert [x.call_count for x in spies] == [1, 1, 0]


# Planted bugs


def on_result(owner, name, change):
    """The bug of changing what a function returns."""
    real = getattr(owner, name)
    return owner, name, lambda *args, **keywords: change(real(*args, **keywords))


def on_argument(owner, name, position, change):
    """The bug of changing one argument of a call."""
    real = getattr(owner, name)

    def bugged(*args):
        return real(*args[:position], change(args[position]), *args[position + 1 :])

    return owner, name, bugged


def only(chosen, bug):
    """The bug, in those calls alone whose arguments are chosen."""
    owner, name, bugged = bug
    real = getattr(owner, name)
    return owner, name, lambda *args: (bugged if chosen(*args) else real)(*args)


def on_batch(change):
    real = simulators.aggregated
    return simulators.SAMPLERS, "aggregated", lambda *args: change(real(*args))


def nudged(vector, size=F(1, 10**40)):
    return Vector(vector) + Vector([size] + [0] * (len(vector) - 1))


def doubled(x):
    return 2 * x


def stop(*_):
    raise HorizonReached


def scaled_by_the_sum(query):
    s1 = query.s1 / query.s1.total()
    return replace(query, s1=s1, s2=Vector.ones(len(s1)) - s1)


def at_mu_plus(world, mu, *_):
    return mu[0] < mu[1]


def silent(result):
    return replace(result, scheme=((1, 0, 0),) * 2)


BUGS = {
    "Side always says +1": ((side.Side, "__call__", lambda *_: 1), "Good event", "both ends"),
    "Side is upside down": (
        on_result(side.Side, "__call__", lambda x: -x),
        "Algorithm E2, Lemma E2, Lemma 5",
        "a normal is",
    ),
    "Q_h is one more": (on_result(algorithm_e2, "q_h", lambda x: x + 1), "Algorithm E2", "delta"),
    "beta is doubled": (
        on_argument(algorithm_e2, "bisect", 5, doubled),
        "Algorithm E2",
        "posterior",
    ),
    "E1 is a hair off": (
        on_result(algorithm_3, "estimate_likelihood", nudged),
        "Algorithm E1",
        "a likelihood is near",
    ),
    "E1 is far off": (
        on_result(algorithm_3, "estimate_likelihood", doubled),
        "Algorithm E1, Lemma E1, Lemma 5",
        "a likelihood is (",
    ),
    "E1 does not halve epsilon": (
        on_argument(algorithm_e1, "estimate_profile", 2, doubled),
        "Algorithm E1",
        "epsilon is 0.01, not 0.005",
    ),
    "a signal is lost": (
        on_result(algorithm_1, "learn_signals", lambda x: x[:1]),
        "Algorithm 3, Lemma 5",
        "the number of signals is 1, not 2",
    ),
    "a pair is lost": (
        on_result(algorithm_1, "find_crossings", lambda x: x[:1]),
        "Algorithm D1, Lemma 4",
        "`crossings`",
    ),
    "D1 does not share delta": (
        on_argument(algorithm_d1, "estimate_profile", 3, lambda _: F(1, 5 * 10**6)),
        "Algorithm D1",
        "query 1: delta is 2e-7, not",
    ),
    "D1 is given eta, not eta/4": (
        on_argument(algorithm_1, "find_crossings", 3, lambda x: 4 * x),
        "Algorithm D1, Lemma 4",
        "delta",
    ),
    "the line is too short": (
        on_argument(algorithm_1, "construct_search_line", 1, lambda z: z / 64),
        "Algorithm B1, Query floor",
        "`line`",
    ),
    "a tenth of the quota": (
        on_result(algorithm_2, "samples_per_state", lambda N: N // 10),
        "Algorithm 2",
        "query 1: the quota N",
    ),
    "the scheme is scaled by the sum": (
        on_result(algorithm_2, "build_query", scaled_by_the_sum),
        "Algorithm 2",
        "phi(s1) is",
    ),
    "every estimate is shifted alike": (
        on_result(algorithm_2, "estimate_profile", lambda p: nudged(p, F(1, 10))),
        "Algorithm 2, Lemma 3",
        "the estimate is",
    ),
    "r0 is made up": (
        only(at_mu_plus, on_result(algorithm_1, "estimate_profile", lambda p: 0 * p)),
        "Algorithm 1, Event E_0",
        "`r0` is (0, 0), not",
    ),
    "r1 is made up": (
        only(lambda *a: not at_mu_plus(*a), on_result(algorithm_1, "estimate_profile", doubled)),
        "Algorithm 1, Event E_1",
        "`r1`",
    ),
    "r0 and r1 cost no query": (
        (
            algorithm_1,
            "estimate_profile",
            lambda _, mu, *a: Vector(ExactWorld(TWO.given).answer(mu)),
        ),
        "Algorithm 1",
        "stopped before",
    ),
    "the learner stops early": (
        (algorithm_1, "learn_signals", stop),
        "Algorithm E1, Accounts",
        "stopped",
    ),
    "the learner never commits": (
        (algorithm_1, "compute_signaling", stop),
        "Algorithm 1, Accounts",
        "did not commit",
    ),
    "the margin is halved": (
        on_result(algorithm_f1, "signaling_problem", lambda x: replace(x, margin=x.margin / 2)),
        "Algorithm F1",
        "within the margin",
    ),
    "the cap is doubled": (
        on_result(algorithm_f1, "spare_cap", doubled),
        "Algorithm F1",
        "its cap",
    ),
    "the cap is halved": (
        on_result(algorithm_f1, "spare_cap", lambda x: x / 2),
        "Algorithm F1",
        "the objective",
    ),
    "s^b is missing": (
        on_result(
            algorithm_1, "compute_signaling", lambda x: replace(x, scheme=no_information(TWO.known))
        ),
        "Algorithm F1",
        "the number of signals is 1, not 3",
    ),
    "the world commits to nothing": ((SimulatedWorld, "commit", lambda *_: None), "Accounts", ""),
    "no regret is charged": (
        on_argument(
            SimulatedWorld, "_charge", 2, lambda _: fmpq(*TWO.solution.value.as_integer_ratio())
        ),
        "Accounts",
        "query 1: the regret is 0, not",
    ),
    "the world counts half the rounds": (
        on_batch(lambda b: Batch(b.rounds // 2, b.counts)),
        "Simulation",
        "cannot have come from",
    ),
    "the world wastes rounds": (
        on_batch(lambda b: Batch(9 * b.rounds, b.counts)),
        "Simulation, Lemma 3, Lemma C1",
        "cannot have come from",
    ),
    "the world swaps the actions": (
        on_batch(lambda b: Batch(b.rounds, tuple(x[::-1] for x in b.counts))),
        "Simulation, Lemma 3",
        "cannot have come from",
    ),
    "the world plays on after the quota": (
        on_batch(
            lambda b: Batch(
                b.rounds + 2, tuple((a0 + 1, a1) if a0 else (0, a1 + 1) for a0, a1 in b.counts)
            )
        ),
        "Simulation",
        "went on after",
    ),
    "the world stops before the quota": (
        on_batch(lambda b: Batch(b.rounds, ((0, 0), (0, 0)))),
        "Simulation",
        "stopped short",
    ),
    "learn mislabels a stage": (
        (learning._STAGES, "learn_signals", Stage.ENDS),
        "Algorithm E1",
        "the stage is",
    ),
}


@pytest.mark.parametrize("name", BUGS)
def test_a_planted_bug_is_a_violation(name, monkeypatch):
    (owner, attribute, bugged), claims, note = BUGS[name]
    (monkeypatch.setitem if isinstance(owner, dict) else monkeypatch.setattr)(
        owner, attribute, bugged
    )
    claims = claims.split(", ")
    shows_at_once = claims[0] in ("Algorithm B1", "Algorithm 2", "Simulation") or "query 1:" in note
    result = quick(horizon=EARLY if shows_at_once else T)
    assert not result.passed
    assert violated(result) >= set(claims)
    assert any(note in c.note for (claim, _), c in checks(result).items() if claim == claims[0])
    assert last_line(result).startswith("VIOLATION. ")
    assert "Chance cannot explain this" in str(result)


def test_giving_up_is_a_violation_by_itself(monkeypatch):
    def infeasible(*_):
        raise ExplorationFailed("no scheme will do")

    monkeypatch.setattr(algorithm_1, "compute_signaling", infeasible)
    result = quick()
    assert violated(result) == {"Good event", "Algorithm 1"}
    assert "\nGood event, gave up: no scheme will do.\n" in str(result)
    silence = oracle.concavify(TWO.given) - oracle.scheme_value(TWO.given, [[1], [1]])
    assert formulas.close(checks(result)["Accounts", "regret"].bound, T * silence, digits=3)


def test_draws_that_do_not_come_from_the_seed_are_a_violation(monkeypatch):
    fixed = Randomness(1).uniforms(99)
    monkeypatch.setattr(*on_argument(algorithm_e2, "tangent_basis", 1, lambda _: fixed))
    assert violated(quick(THREE)) == {"Algorithm E2"}
    monkeypatch.setattr(*on_argument(learning, "streams", 0, lambda _: 1))
    assert "Algorithm B1" in violated(quick(THREE, 10))


@pytest.mark.parametrize(
    "name", ["gamma_min", "delta", "rho", "z_min", "p_min", "epsilon_m", "epsilon_h", "eta_sep"]
)
def test_a_wrong_parameter_is_a_violation(name, monkeypatch):
    def shaved(p):
        return replace(p, **{name: getattr(p, name) * F(999, 1000)})

    monkeypatch.setattr(*on_result(algorithm_1, "assign_parameters", shaved))
    result = audit(TWO, 100)
    assert f"\nParameters, wrong values: {name} is " in str(result)
    assert not result.passed


def test_an_override_that_is_not_labelled_is_a_violation(monkeypatch):
    monkeypatch.setattr(
        *on_result(algorithm_1, "assign_parameters", lambda p: replace(p, departures=()))
    )
    assert violated(quick(horizon=100)) == {"Parameters"}


def test_a_learner_that_goes_on_after_round_T_is_caught():
    short = sound(10)
    findings = replace(short.run.findings, crossings=sound().run.findings.crossings)
    result = auditing.judge(replace(short, run=replace(short.run, findings=findings)))
    assert "Algorithm 1, wrong steps: it has `crossings`, which the run never reached" in str(
        result
    )


def test_a_query_of_no_rounds_is_caught():
    (stage, first), short = sound(10).log[0], sound(10)
    empty = replace(first, answer=Batch(0, ((0, 0), (0, 0))), regret=F(0))
    result = auditing.judge(replace(short, log=(*short.log, (stage, empty))))
    assert "query 2: its rounds" in checks(result)["Simulation", "impossible answers"].note


def test_a_query_too_many_or_past_round_T_is_caught():
    result = auditing.judge(replace(sound(), log=(*sound().log, sound().log[-1])))
    assert (
        "is one that the paper does not make" in checks(result)["Algorithm 1", "wrong steps"].note
    )
    result = auditing.judge(replace(sound(), horizon=sound().explored - 1))
    assert checks(result)["Simulation", "impossible answers"].note == (
        f"query {len(sound().log)}: its rounds are not among those that were left"
    )


def figures_hold(evidence):
    return constants.parameters_verdict(evidence) and Accounts(evidence).verdict()


MISREPORTS = {
    "horizon": T + 1,
    "seed": 1,
    "committed": False,
    "exploration_rounds": 1,
    "queries": 1,
    "regret": F(0),
    "exploration_regret": F(0),
    "optimal_value": F(1),
    "scheme": ((F(1),),) * 2,
    "scheme_value": None,
    "signals": (),
    "departures": (),
    "phases": (),
    "stopped_in": Stage.ENDS,
    "horizon_needed": 2 * T,
    "failure": "none",
}


@pytest.mark.parametrize("field", MISREPORTS)
def test_a_misreported_field_is_a_violation(field):
    run = replace(sound().run, **{field: MISREPORTS[field]})
    assert not figures_hold(replace(sound(), run=run))


def test_other_misreports_are_violations():
    whole, short = sound(), sound(10)
    for evidence, change in (
        (whole, {"scheme_value": whole.run.optimal_value}),
        (short, {"scheme_value": F(0)}),
        (short, {"horizon_needed": 10}),
        (short, {"parameters": replace(short.parameters, rho=F(1, 2))}),
    ):
        assert figures_hold(evidence)
        assert not figures_hold(replace(evidence, run=replace(evidence.run, **change)))


def test_a_wrong_optimum_is_caught_by_its_certificate(monkeypatch):
    scheme = no_information(TWO.known)
    value = oracle.scheme_value(TWO.given, scheme)
    monkeypatch.setattr(
        *on_result(truth_module, "solve", lambda s: replace(s, value=value, scheme=scheme))
    )
    assert not checks(audit(TWO.given, 10))["Accounts", "V*"].holds


@pytest.mark.parametrize("claim", ["Lemma 6", "Lemma 6 as printed", "Theorem 1", "Assumption 1"])
def test_every_verdict_counts_but_the_unproved_one(claim, monkeypatch):
    def spoiled(verdicts):
        for v in verdicts:
            yield replace(v, checks=(replace(v.checks[0], holds=False),)) if v.claim == claim else v

    monkeypatch.setattr(*on_result(auditing, "claim_verdicts", spoiled))
    result = quick(game([1, 2]))
    assert violated(result) == {claim}
    assert result.passed == (claim == "Lemma 6 as printed")
    assert ("allows a violation with chance delta" in str(result)) != result.passed


def test_a_poor_scheme_breaks_lemma_6(monkeypatch):
    monkeypatch.setattr(*on_result(algorithm_1, "compute_signaling", silent))
    tight = Overrides(rho="1e-3", delta="1e-6")
    assert violated(audit(game([1, -1], prior=[0.7, 0.3]), "1e25", overrides=tight)) >= {
        "Lemma 6",
        "Theorem 1",
    }


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("truth", [TWO, THREE], ids=["two", "three"])
def test_a_sound_learner_is_not_blamed_for_a_noisy_world(truth, seed, monkeypatch):
    """Off the good event the learner passes Q_cross or gives up, and the audit follows it there."""
    noise, honest = Randomness(seed), iter(range((0, 33, 40)[seed]))

    def noisy(batch):
        if next(honest, None) is not None:
            return batch
        split = ((noise.below(sum(row) + 1), sum(row)) for row in batch.counts)
        return Batch(batch.rounds, tuple((a0, total - a0) for a0, total in split))

    monkeypatch.setitem(*on_batch(noisy))
    blamed = violated(quick(truth))
    assert "Simulation" in blamed
    assert not [claim for claim in blamed if claim.startswith(("Algorithm", "Accounts"))]


HALF_WAY = game([1, -1], [[0.025, 0.01, 0.965], [0.025, 0.03, 0.945]])
"""Its first signal's mass is exactly p_min/2, and its second's a little less."""


@pytest.mark.parametrize(
    ("instance", "answer", "signals"),
    [
        (HALF_WAY, lambda query, p: p, 2),
        (
            game([1, -1]),
            lambda query, p: [1 - x for x in p] if query.epsilon == F(1, 200) else p,
            1,
        ),
        (game([1, -1]), lambda query, p: [0, 0] if query.epsilon == F(1, 480) else p, None),
        (
            game([1, -1]),
            lambda query, p: [0, 1] if p[0] and query.posterior[0].denominator > 10**9 else p,
            1,
        ),
    ],
    ids=["a jump of p_min/2", "a rising jump", "the ends agree", "a tie in Side"],
)
def test_the_retracing_agrees_with_the_learner_at_the_edges(instance, answer, signals, monkeypatch):
    def scripted(world, query):
        shares = map(F, answer(query, oracle.profile(instance, query.posterior)))
        counts = tuple(
            (p.numerator * query.samples, (p.denominator - p.numerator) * query.samples)
            for p in shares
        )
        world._listener(Exchange(query, Batch(1, counts), F(0)))
        return counts

    monkeypatch.setattr(SimulatedWorld, "observe", scripted)
    # With this η the line is just under 2^12 times η/4.
    result = audit(instance, T, overrides=replace(QUICK, eta_sep="1/750"))
    assert not violated(result) & {f"Algorithm {x}" for x in ("1", "B1", "D1", "3", "E1", "E2")}
    found = result.run.findings.signals
    assert (found and len(found)) == signals


def test_the_retracing_follows_a_pivot_that_is_not_the_first_direction(monkeypatch):
    pivots = []
    monkeypatch.setattr(*on_result(algorithm_e2, "_pivot", lambda j: pivots.append(j) or j))
    assert audit(game([1, 1, -1]), T, 9, overrides=replace(QUICK, epsilon_h=1)).passed
    assert pivots == [1]


def test_the_retracing_stops_where_the_learner_parts_from_it(monkeypatch):
    monkeypatch.setattr(*on_argument(algorithm_1, "construct_search_line", 1, lambda z: z / 2))
    assert checks(quick(horizon=EARLY))["Algorithm D1", "wrong steps"].observed <= 2


# The parts


def test_plausible_counts_are_those_within_bernsteins_bound():
    """With 2^20 − 1 rounds, L = 90. The mean is 69,905, and √(2·69,905·90) + 90 = 3,637.2."""
    rounds, chance = 2**20 - 1, fmpq(1, 15)
    verdicts = [is_plausible(69_905 + k, rounds, chance) for k in (-3638, -3637, 0, 3637, 3638)]
    assert verdicts == [False, True, True, True, False]
    assert binom.sf(69_905 + 3637, rounds, 1 / 15) < exp(-90)
    assert [is_plausible(k, 10, fmpq(0)) for k in (0, 1)] == [True, False]
    assert [is_plausible(k, 10, fmpq(1, 10**9)) for k in (-1, 0, 10)] == [False, True, True]


def test_a_difference_is_put_in_words():
    assert list(mismatch("x", F(1, 3), F(1, 3))) == []
    assert list(mismatch("x", None, (F(1, 3), True))) == ["x is missing, not (0.333333, True)"]
    assert list(mismatch("x", 10**9 + 1, 10**9)) == ["x is near 1e9, but not exactly right"]
