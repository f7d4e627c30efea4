"""With a subroutine replaced, the audit holds each call against its lemma."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace
from fractions import Fraction as F

import pytest

from persuasion import algorithms, audit
from persuasion.algorithms import Subroutines, build_query, estimate_profile
from tests import oracle
from tests.auditing.test_audit import QUICK, THREE, TWO, checks, violated
from tests.support import ExactWorld, game

T = 10**30


def audited(truth=TWO, horizon=T, **replacements):
    return audit(truth, horizon, overrides=QUICK, subroutines=Subroutines(**replacements))


def changed(name, change):
    return {name: lambda *arguments: change(getattr(algorithms, name)(*arguments))}


def clairvoyant(world, mu, epsilon, delta):
    """It keeps Lemma 3 with no query at all."""
    return oracle.profile(TWO.given, tuple(mu))


def in_two_halves(world, mu, epsilon, delta):
    """It keeps Lemma 3, though neither of its queries does."""
    query = build_query(world.known, mu, epsilon, delta)
    parts = [world.observe(replace(query, samples=N)) for N in (1, query.samples)]
    return [F(x[0] + y[0], sum(x) + sum(y)) for x, y in zip(*parts, strict=True)]


@pytest.mark.parametrize("name", [x.name for x in fields(Subroutines)])
def test_a_replacement_that_changes_nothing_passes(name):
    result = audited(THREE, **changed(name, lambda x: x))
    assert result.passed
    assert result.not_reached == ()
    assert {"Lemma 3", "Lemma 4", "Lemma 5", "Lemma E1", "Lemma E2"} <= {
        verdict.claim for verdict in result.verdicts
    }


@pytest.mark.parametrize("mine", [clairvoyant, in_two_halves])
@pytest.mark.parametrize("horizon", [1000, T])
def test_other_queries_pass_and_claims_about_the_papers_do_not_apply(mine, horizon):
    result = audited(horizon=horizon, estimate_profile=mine)
    assert result.passed
    papers = {"Lemma C1", "Algorithm 2", "Algorithm D1", "Algorithm E2", "Query floor"}
    assert papers <= set(result.unchecked) - set(result.not_reached)
    assert not any("queries" in quantity for _, quantity in checks(result))
    assert "DEPARTURE from the paper's subroutines: estimate_profile" in str(result)


def careless(world, mu, epsilon, delta):
    return estimate_profile(world, mu, F(1, 2), F(1, 2))


def wasteful(world, mu, epsilon, delta):
    return estimate_profile(world, mu, epsilon / 30, delta)


def once_wrong(world, mu, epsilon, delta):
    """Wrong only in Learn-Hyperplane's calls, and by too little to change a decision."""
    p = estimate_profile(world, mu, epsilon, delta)
    is_wrong = epsilon != QUICK.given()["epsilon_m"] and delta < F(1, 10**8)
    return [abs(x - epsilon * is_wrong) for x in p]


BROKEN = {
    "an estimate is too rough": ({"estimate_profile": careless}, "Lemma 3"),
    "a few estimates are": ({"estimate_profile": once_wrong}, "Lemma 3"),
    "an estimate takes too long": ({"estimate_profile": wasteful}, "Lemma 3"),
    "a crossing is lost": (changed("find_crossings", lambda P: P[1:]), "Lemma 4"),
    "a likelihood is halved": (changed("estimate_likelihood", lambda p: p / 2), "Lemma E1"),
    "a normal is reversed": (changed("learn_hyperplane", lambda n: -n), "Lemma E2"),
    "a signal is lost": (changed("learn_signals", lambda signals: signals[1:]), "Lemma 5"),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_guarantee_is_a_violation(name):
    replacements, claim = BROKEN[name]
    assert claim in violated(audited(**replacements))


def test_a_short_line_breaks_lemma_2():
    short = changed("construct_search_line", lambda x: type(x)(x.at(0), x.at(F(1, 100))))
    assert "Lemma 2" in violated(audit(TWO, 10**40, subroutines=Subroutines(**short)))


def test_a_poor_commitment_breaks_lemma_6():
    silence = changed("compute_signaling", lambda x: replace(x, scheme=((1,), (1,))))
    assert "Lemma 6" in violated(audit(TWO, 10**40, subroutines=Subroutines(**silence)))


def test_a_call_that_round_t_cuts_short_answers_for_its_rounds():
    def endless(world, mu, epsilon, delta):
        world.observe(replace(build_query(world.known, mu, epsilon, delta), samples=T))

    assert "Lemma 3" in violated(audited(estimate_profile=endless))


def test_a_replacement_cannot_loosen_lemma_6_by_its_gamma():
    shallow = changed("assign_parameters", lambda p: replace(p, gamma_min=F(1, 10**30)))
    silence = changed("compute_signaling", lambda x: replace(x, scheme=((1,), (1,))))
    assert audited(**shallow).passed
    assert "Lemma 6" in violated(audit(TWO, 10**40, subroutines=Subroutines(**shallow, **silence)))


def test_a_replacement_may_use_a_thread_or_a_world_of_its_own():
    def mine(world, u, v, epsilon, delta):
        estimate_profile(ExactWorld(game([-1, 1])), u, epsilon, delta)
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(algorithms.estimate_likelihood, world, u, v, epsilon, delta).result()

    assert audited(estimate_likelihood=mine).passed


@pytest.mark.parametrize(("every", "passes"), [(4, True), (1, False)])
def test_calls_with_a_large_delta_may_fail_as_often_as_it_allows(every, passes):
    calls = []

    def unlucky(world, mu, epsilon, delta):
        calls.append(delta)
        p = estimate_profile(world, mu, epsilon, delta)
        return [1 - x for x in p] if delta == F(1, 4) and len(calls) % every == 0 else p

    def repeating(world, u, v, epsilon, delta):
        for _ in range(40):
            estimate_profile(world, u, epsilon, F(1, 4))
        return algorithms.estimate_likelihood(world, u, v, epsilon, delta)

    assert audited(estimate_profile=unlucky, estimate_likelihood=repeating).passed == passes
