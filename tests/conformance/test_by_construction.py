"""Bugs that fail whatever the seed is: each is caught by cases that no seed changes."""

import inspect
from fractions import Fraction as F
from functools import partial
from itertools import chain

import numpy as np
import pytest

from persuasion.conformance import Case, Op, Options, check_functions, suite
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.games import game
from persuasion.conformance.exchange import try_case
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.options import Brief
from persuasion.conformance.plan import climbs, plan
from persuasion.conformance.talking.callables import Callables
from tests.worked import function

TOLERANCE = F(1, 10**7)


def source(op, name, seed=0):
    brief = Brief.read(Options(seed=seed))
    if name == "nine states":
        return list(climbs(Op(op), brief))[-1][0]
    sources = plan(Op(op), brief)
    if name == "five states":
        return sources["structures"][1]
    return sources[name][0]


def broken(op, cases, old="", new="", program=None):
    """The first rule that the worked example breaks, with this bug in it."""
    program = Callables({op: program or function(op, old, new)}, as_fractions=False)
    outcomes = (try_case(program, case, TOLERANCE) for case in cases)
    return next((outcome.rule for outcome in outcomes if outcome.failed), "")


@pytest.mark.parametrize("name", ["five states", "nine states", "sequences", "boundaries"])
def test_no_seed_changes_these_cases(name):
    first, second = (list(source("estimate_likelihood", name, seed)) for seed in (1, 2))
    assert first == second != []


ONE_STATE = {
    "a jump": ("find_crossings", "abs(query(u) - query(v)).sum() < p_min", "abs(np.delete(query(u) - query(v), {})).sum() < p_min"),
    "Side": ("learn_hyperplane", "abs(query(mu) - query(u)).sum() <= abs(query(mu) - query(v)).sum()", "np.delete(abs(query(mu) - query(u)) - abs(query(mu) - query(v)), {}).sum() <= 0"),
    "the least prior": ("parameters", "gamma * prior.min() * rho", "gamma * np.delete(prior, {}).min() * rho"),
    "the least stake": ("construct_search_line", "t_min = abs(d).min()", "t_min = np.delete(abs(d), {}).min()"),
    "the largest stake": ("construct_search_line", "(2 * abs(d).max())", "(2 * np.delete(abs(d), {}).max())"),
    "a sender who seems always to want a1": ("solve", "(private * (sender_utility[1] - sender_utility[0]))", "(private * (abs(g) if np.delete(g := sender_utility[1] - sender_utility[0], {}).min() > 0 else g))"),
    "a receiver who seems never to want it": ("profile", "reluctance < 0)", "(reluctance < 0) & (np.delete(receiver_utility[0] - receiver_utility[1], {}).min() < 0))"),
}  # fmt: skip


@pytest.mark.parametrize("bug", ONE_STATE)
@pytest.mark.parametrize("name", ["five states", "nine states"])
def test_leaving_out_any_one_state_fails(bug, name):
    op, old, new = ONE_STATE[bug]
    cases = list(source(op, name))
    for theta in range(cases[0].instance.n):
        at_theta = [case for case in cases if case.seed == theta]  # The others would only be slow.
        assert broken(op, at_theta, old, new.format(theta)), theta
    assert not broken(op, at_theta)


def test_a_whole_run_that_loses_the_last_state_of_a_jump_fails():
    _, old, new = ONE_STATE["a jump"]
    assert "missed" in broken(
        "learn", list(source("learn", "five states"))[-1:], old, new.format(4)
    )


RENORMALISED = (
    "    cap = 4 *",
    "    payoffs = payoffs / (r0 + r1 + likelihoods.sum(axis=0))\n    cap = 4 *",
)
MISREADINGS = {
    "erratum 2": ("compute_signaling", "vectors", "cap = 4 *", "cap = 2 *"),
    "erratum 4, the clip": ("parameters", "vectors", "min(eta, t_min / (8 * n))", "eta"),
    "erratum 4, one signal": ("parameters", "vectors", "n > 2 and m > 1", "n > 2"),
    "erratum 6, r0 is free after s^b": ("compute_signaling", "boundaries", "for x in payoffs\n", "for x in [*payoffs, *(payoffs + r0 * (u1 - u0))]\n"),
    "erratum 6, r1 is free after s^b": ("compute_signaling", "boundaries", "for x in payoffs\n", "for x in [*payoffs, *(payoffs + r1 * (u0 - u1))]\n"),
    "erratum 11": ("compute_signaling", "boundaries", *RENORMALISED),
    "erratum 11, in a run": ("learn", "boundaries", *RENORMALISED),
    "a tie for both players": ("profile", "vectors", "gain > TIE", "gain >= -TIE"),
}  # fmt: skip


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("bug", MISREADINGS)
def test_a_wrong_reading_of_an_erratum_fails(bug):
    op, name, old, new = MISREADINGS[bug]
    assert broken(op, (x for x in source(op, name) if x.instance.m < 4), old, new)


PIVOTS = {
    "only the sign +": ("for x in offsets(j))\n", "for x in offsets(j)[1::2])\n"),
    "only the sign -": ("for x in offsets(j))\n", "for x in offsets(j)[::2])\n"),
    "only the first direction": ("for x in offsets(j))\n", "for x in offsets(j)[:2])\n"),
    "only the last direction": ("for x in offsets(j))\n", "for x in offsets(j)[-2:])\n"),
    "only the line through the centre": ("for x in offsets(j))\n", "for x in [c])\n"),
    "any line": ("if all(side", "if any(side"),
    "the last pivot is never tried": ("j for j in range(d) if", "j for j in range(min(d, 2)) if"),
}


@pytest.mark.parametrize("bug", PIVOTS)
def test_each_branch_of_the_pivot_test_is_needed(bug):
    cases = [x for x in source("learn_hyperplane", "boundaries") if x.instance.m == 1]
    assert broken("learn_hyperplane", cases, *PIVOTS[bug])


@pytest.mark.parametrize("op", ["learn_hyperplane", "learn_signals", "learn"])
def test_a_basis_must_be_random_but_need_not_come_from_the_draws(op):
    cases = [x for x in source(op, "boundaries") if x.repeats > 1 and x.horizon is None]
    old = "tangent_basis(n, iter(draws))"
    restarted = "tangent_basis(n, iter(np.random.default_rng(1).random(99)))"
    assert "basis is not random" in broken(op, cases, old, restarted)
    assert not broken(op, cases, old, "tangent_basis(n, iter(RNG.random(99)))")


@pytest.mark.parametrize("factor", ["factorial(n - 3)", "factorial(a - 1)", "factorial(b - 1)"])
@pytest.mark.parametrize("seed", [0, 1])
def test_a_factorial_that_wraps_at_64_bits_fails(factor, seed):
    cases = chain(*(x for x, _ in climbs(Op.PARAMETERS, Brief.read(Options(seed=seed)))))
    assert "eta_sep" in broken("parameters", cases, factor, f"({factor} % 2**64)")


def test_an_eta_sep_that_no_double_holds_may_be_0_and_no_other_may():
    def rule(T):
        case = Case(Op.PARAMETERS, game([1, -1] * 4, [[1, i + 1] for i in range(8)]), horizon=T)
        return broken("parameters", [case], "min(eta, t_min / (8 * n))", "0.0")

    assert (rule(10**130), rule(10**60)[:7]) == ("", "eta_sep")


STALE = {
    "parameters": "prior receiver_utility m gamma_min horizon",
    "construct_search_line": "receiver_utility z_min",
    "estimate_profile": "prior posterior epsilon delta",
    "find_crossings": "prior m eta p_min delta",
    "estimate_likelihood": "prior epsilon_m delta",
    "learn_hyperplane": "epsilon_h p_min delta",
    "learn_signals": "pairs epsilon_h epsilon_m p_min delta",
    "compute_signaling": "prior sender_utility gamma_min likelihoods epsilon_h",
    "learn": "sender_utility m gamma_min z_min eta_sep epsilon_h epsilon_m p_min delta",
    "solve": "prior sender_utility receiver_utility private_scheme",
    "evaluate": "prior sender_utility receiver_utility private_scheme scheme",
    "profile": "receiver_utility private_scheme posterior",
}


@pytest.mark.parametrize("op", STALE)
def test_a_cache_whose_key_omits_any_member_fails(op):
    """Such a cache takes that member from the first request that agrees in all the others."""
    right, brief = function(op), Brief.read(Options())
    cases = list(chain(*plan(Op(op), brief)["sequences"][::2]))
    requests = [
        Callables({}, False)._arguments(OPERATIONS[op].request(Arguments(x))) for x in cases
    ]

    def fails(member):
        first = {}
        for case, request in zip(cases, requests, strict=True):
            key = repr([np.asarray(x).tolist() for k, x in request.items() if k not in (member, "draws", "r0", "r1")])  # fmt: skip
            stale = first.setdefault(key, request[member])
            if not np.array_equal(stale, request[member]):
                yield broken(op, [case], program=partial(called, right, {member: stale}))

    assert [member for member in STALE[op].split() if not any(fails(member))] == []


def called(program, stale, **given):
    names = inspect.signature(program).parameters
    return program(**{k: x for k, x in (given | stale).items() if k in names or "p" in names})


ABSOLUTE = {
    "the receiver's utility": ("profile", "abs(reluctance) <= TIE", "abs(reluctance) <= 1e-9"),
    "the sender's utility": ("evaluate", "    return value\n", "    return value * (abs(sender_utility).max() > 1e-12)\n"),
    "a likelihood": ("profile", "joint = belief * private_scheme.T", "joint = belief * (private_scheme * (private_scheme > 1e-9)).T"),
    "the prior": ("parameters", "gamma * prior.min() * rho", "gamma * max(prior.min(), 1e-12) * rho"),
    "one stake": ("parameters", "abs(d).max() / abs(d).min()", "abs(d).max() / max(abs(d).min(), 1e-12)"),
    "the sign of a stake": ("construct_search_line", "(x1, d < 0)", "(x1, d < 1e-12)"),
}  # fmt: skip


@pytest.mark.parametrize("bug", ABSOLUTE)
def test_the_ladders_go_below_the_usual_absolute_tolerances(bug):
    """The seed picks the instances, but not the scales."""
    op, old, new = ABSOLUTE[bug]
    assert broken(op, source(op, "ladders", seed=1), old, new)


def test_solve_meets_a_senders_utility_below_them_too():
    tiny = "-(prior * payoffs * (abs(payoffs) > 1e-9)).ravel()"
    assert broken("solve", source("solve", "boundaries"), "-(prior * payoffs).ravel()", tiny)


def test_giving_up_fails_on_a_climb_once_that_size_has_been_managed(monkeypatch):
    monkeypatch.setattr(suite, "plan", lambda op, brief: {})
    monkeypatch.setattr(suite, "climbs", lambda op, brief: [(source(op, "nine states"), ())])
    monkeypatch.setattr(suite.Suite, "_looked_into", lambda _, finding, seen: finding)

    def report(refuses):
        def program(observe, prior, u, v, epsilon_m, delta):
            assert not refuses(prior)
            return function("estimate_likelihood")(observe, prior, u, v, epsilon_m, delta)

        return check_functions(Options(ops=["estimate_likelihood"]), estimate_likelihood=program)

    assert report(lambda prior: prior.argmin() == 8).failures
    assert not report(lambda prior: len(prior) > 8).failures
