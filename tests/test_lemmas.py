"""Each check has the paper's bound, accepts an output on it, and rejects one just past it."""

from fractions import Fraction as F
from itertools import permutations
from math import ceil, log, sqrt

import pytest
from hypothesis import given
from scipy.stats import binom

from persuasion import (
    InputError,
    Overrides,
    algorithms,
    audit,
    lemmas,
    load_example,
    solve,
    strategies,
)
from persuasion.algorithms import LearnedSignal
from persuasion.model import no_information
from persuasion.numerics import Randomness, Vector, negative_binomial
from persuasion.programs import largest_gamma
from persuasion.simulation import SimulatedWorld, knowledge
from tests import formulas
from tests.formulas import close
from tests.support import FALSE_ALARM, game

SCHOOL, MARKET = load_example("school-70"), load_example("marketplace")
HAIR, Z, P_MIN, DELTA = F(1, 10**60), F(1, 10), F(1, 11), F(1, 7)
ENDS = [0.01, 0.99], [0.99, 0.01]
LOW, HIGH = ([0.29, 0.71], [0.31, 0.69]), ([0.69, 0.31], [0.71, 0.29])
CROSSED = game([1, 1, -1], [[0.25, 0.75], [0.75, 0.25], [0.5, 0.5]])
"""Its two hyperplanes meet at (1/4, 1/4, 1/2)."""


def broken(verdict):
    return [check.quantity for check in verdict.checks if not check.holds]


def bounds(verdict):
    return {check.quantity: check.bound for check in verdict.checks}


def test_the_assumptions():
    assert lemmas.assumption_1(game([3, -4]), "3/5")
    assert not lemmas.assumption_1(game([3, -4]), F(3, 5) + HAIR)
    assert lemmas.assumption_2(SCHOOL)
    assert not lemmas.assumption_2(game([1, 0]))
    assert lemmas.assumption_3(SCHOOL)
    assert broken(lemmas.assumption_3(game([1, -1], [[0.4, 0.6], [0.4, 0.6]]))) == [
        "pairs of equal hyperplanes"
    ]
    assert broken(lemmas.assumption_3(game([1, -1], [[1, 0], [1, 0]]))) == [
        "signals with no hyperplane"
    ]


def test_lemma_2():
    gap = F(2, 5) * formulas.root(2)

    def check(u, v, eta=HAIR):
        return lemmas.lemma_2(SCHOOL, u, v, z_min=Z, eta_sep=eta)

    assert check(*ENDS, gap - HAIR)
    assert broken(check(*ENDS, gap + HAIR)) == ["(iii) separation"]
    assert broken(check(ENDS[0], [0.5, 0.5])) == ["(i) balanced signals missed"]
    assert broken(check(*ENDS[::-1])) == ["(ii) signals that go from a1 to a0"]


def test_lemma_b1():
    """The bound is δ·sin α·C_{2,1}·t_min/√2, with t_min = 1/120 and cos α = 13/19."""

    def check(x):
        ends = [x * F(9, 10), (1 - x) * F(9, 10), F(1, 10)], [x / 10, (1 - x) / 10, F(9, 10)]
        return lemmas.lemma_b1(CROSSED, 0, 1, *ends, z_min=Z, delta=DELTA)

    expected = (
        DELTA * formulas.root(1 - F(13, 19) ** 2) * F(formulas.c_ab(2, 1)) / 120 / formulas.root(2)
    )
    assert check(F(1, 3))
    assert not check(F(1, 2))
    assert close(check(F(1, 3)).bound, expected)
    assert lemmas.lemma_b1(CROSSED, 0, 1, [1, 0, 0], [0.9, 0, 0.1], z_min=Z, delta=DELTA)
    with pytest.raises(InputError, match="three states"):
        lemmas.lemma_b1(SCHOOL, 0, 1, *ENDS, z_min=Z, delta=DELTA)


def test_lemma_b2():
    """Two parallel hyperplanes, 2√2/5 apart, where the bound is 2γ."""
    half = formulas.root(2) / 5
    assert lemmas.lemma_b2(SCHOOL, 0, 1, gamma_min=half - F(1, 10**20))
    assert not lemmas.lemma_b2(SCHOOL, 0, 1, gamma_min=half + F(1, 10**20))
    expected = F(9, 10) * (1 + F(13, 19)) - formulas.root(2 * (1 - F(13, 19) ** 2))
    assert close(lemmas.lemma_b2(CROSSED, 0, 1, gamma_min=0.9).bound, expected)
    assert lemmas.lemma_b2(CROSSED, 0, 1, gamma_min=0.6).bound == 0


@given(strategies.learnable_instances(min_signals=2))
def test_lemma_b2_holds_with_the_largest_gamma(instance):
    gamma = largest_gamma(instance)
    cutting = [r for r, a in enumerate(instance.directions) if a.min() < 0 < a.max()]
    for r, other in permutations(range(instance.m), 2):
        assert r not in cutting or lemmas.lemma_b2(instance, r, other, gamma_min=gamma)


def test_lemma_3_and_the_floor():
    most = formulas.samples(2, Z, DELTA, 2 * formulas.root(2) / (F(2, 5) * F(1, 5)))

    def check(error, rounds):
        return lemmas.lemma_3(
            SCHOOL,
            [0.4, 0.6],
            [F(3, 10) + error / 2, F(7, 10) - error / 2],
            epsilon=Z,
            delta=DELTA,
            rounds=rounds,
        )

    assert check(Z, most)
    assert broken(check(Z + HAIR, most + 1)) == ["profile error", "rounds"]
    assert (check(Z / 2, most + 1).bound, check(Z / 2, most + 1).observed) == (most, most + 1)
    assert lemmas.posterior_floor(SCHOOL, [[F(1, 640), F(639, 640)]], z_min=Z)
    assert not lemmas.posterior_floor(SCHOOL, [[0.5, 0.5], [F(1, 641), F(640, 641)]], z_min=Z)


def test_lemma_c1():
    most = ceil(3 * (20 + log(7) + sqrt(log(7) ** 2 + 40 * log(7))))
    assert lemmas.lemma_c1(most, p="1/3", successes=20, delta=DELTA)
    assert not lemmas.lemma_c1(most + 1, p="1/3", successes=20, delta=DELTA)
    assert lemmas.lemma_c1(60, p="1/3", successes=20, delta=1).bound == 60


def test_lemma_4():
    def check(pairs, **spent):
        return lemmas.lemma_4(
            SCHOOL, *ENDS, pairs, eta="3/100", z_min=Z, p_min=P_MIN, delta=DELTA, **spent
        )

    rounds = 14 * formulas.rounds_anywhere(SCHOOL, Z, P_MIN / 6, DELTA / 14)
    assert check([LOW, HIGH], queries=14, rounds=rounds)
    assert broken(check([LOW, HIGH], queries=15, rounds=rounds + 1)) == ["queries", "rounds"]
    assert broken(check([LOW])) == ["(i) heavy signals missed"]
    assert broken(check([LOW, HIGH[::-1]])) == [
        "(i) heavy signals missed",
        "(ii) pairs around no signal",
    ]
    assert broken(check([LOW, HIGH, ([0.5, 0.5], [0.51, 0.49])])) == ["(ii) pairs around no signal"]
    assert broken(check([LOW, HIGH, HIGH])) == ["signals bracketed twice"]
    assert broken(check([LOW, (HIGH[0], [0.72, 0.28])])) == ["(iii) widest pair"]


def test_lemma_e1():
    def check(pair, error, **spent):
        return lemmas.lemma_e1(
            SCHOOL, *pair, [F(7, 10) + error, 0.3], z_min=Z, epsilon_m=P_MIN, delta=DELTA, **spent
        )

    rounds = 2 * formulas.rounds_anywhere(SCHOOL, Z, P_MIN / 2, DELTA / 2)
    assert check(LOW, P_MIN, queries=2, rounds=rounds)
    assert broken(check(LOW, P_MIN + HAIR, queries=3, rounds=rounds + 1)) == [
        "likelihood error",
        "queries",
        "rounds",
    ]
    assert not check(ENDS, 0)


def test_lemma_e2():
    n_r, Q = Vector(formulas.unit([-7, 3])), formulas.q_h(2, Z)

    def check(normal, **spent):
        return lemmas.lemma_e2(
            SCHOOL, *LOW, normal, z_min=Z, p_min=P_MIN, epsilon_h=Z, delta=DELTA, **spent
        )

    rounds = 2 * Q * formulas.rounds_anywhere(SCHOOL, Z, P_MIN / 48, DELTA / Q)
    assert check(n_r + Vector([0, Z - HAIR]), queries=Q, rounds=rounds)
    assert broken(check(n_r + Vector([0, Z + HAIR]), queries=Q + 1, rounds=rounds + 1)) == [
        "normal error",
        "queries",
        "rounds",
    ]
    assert not check(-n_r)


def test_lemma_5():
    right = [
        LearnedSignal(formulas.unit(a), p)
        for a, p in zip(([-7, 3], [-3, 7]), SCHOOL.likelihoods, strict=True)
    ]

    def check(signals, pairs=(LOW, HIGH), **spent):
        return lemmas.lemma_5(
            SCHOOL,
            pairs,
            signals,
            z_min=Z,
            p_min=P_MIN,
            epsilon_m=Z,
            epsilon_h=Z,
            delta=DELTA,
            **spent,
        )

    Q = 16 + 4 * formulas.q_h(2, Z)
    rounds = Q * formulas.rounds_anywhere(SCHOOL, Z, P_MIN / 48, DELTA / Q)
    assert check(right, queries=Q, rounds=rounds)
    assert broken(check(right, queries=Q + 1, rounds=rounds + 1)) == ["queries", "rounds"]
    assert broken(check([right[0], right[0]])) == ["normal error", "likelihood error"]
    assert broken(check(right[:1])) == ["estimates missing or spare"]
    assert check([], [], queries=0, rounds=0)


def test_lemma_6():
    """For the marketplace, n = m = 3, κ = 2 and μ_min = 1/5."""
    z, p, e_m, e_h, gamma = (F(1, k) for k in (10**4, 10**5, 10**6, 10**7, 50))

    def check(scheme, **more):
        return lemmas.lemma_6(
            MARKET, scheme, gamma_min=gamma, z_min=z, p_min=p, epsilon_m=e_m, epsilon_h=e_h, **more
        )

    best, spare, shared = solve(MARKET).scheme, formulas.root(2) * e_h * 5 / gamma, 72 * z + 12 * p
    assert check(best)
    assert not check(no_information(MARKET))
    assert close(check(best).bound, 8 * spare + 8 * e_h / gamma + shared + 12 * e_m)
    assert close(
        check(best, as_printed=True).bound, 4 * spare + 16 * e_h / gamma + shared + 12 * e_m
    )


def test_theorem_1():
    T, p = 10**60, algorithms.assign_parameters(knowledge(MARKET), 10**60)
    Q_cross = 2 + 3 * formulas.halvings(4 * formulas.root(2) / p.eta_sep)
    Q_learn = 24 + 6 * formulas.q_h(3, p.epsilon_h)
    calls = [(Q_cross, p.p_min / 6, Q_cross), (Q_learn, p.p_min / 48, Q_learn), (2, p.epsilon_m, 1)]
    exploring = sum(
        k * formulas.rounds_anywhere(MARKET, p.z_min, e, F(1, 5 * T * share))
        for k, e, share in calls
    )
    most = exploring + p.rho * T + 1
    assert lemmas.theorem_1(
        MARKET, T, most, exploration_rounds=exploring, scheme=solve(MARKET).scheme
    )
    verdict = lemmas.theorem_1(
        MARKET, T, most + HAIR, exploration_rounds=exploring + 1, scheme=no_information(MARKET)
    )
    assert broken(verdict) == ["regret", "exploration rounds", "loss per committed round"]
    assert bounds(verdict)["loss per committed round"] == p.rho


def within_delta(failures, delta):
    """False with probability at most FALSE_ALARM, if each trial fails with chance at most δ."""
    return sum(failures) <= binom.isf(FALSE_ALARM, len(failures), float(delta))


def test_the_frequency_test_can_fail():
    assert not within_delta([True] * 100 + [False] * 300, F(1, 10))


def test_lemmas_3_and_c1_fail_no_more_often_than_a_moderate_delta():
    log, randomness = [], Randomness(1)
    world = SimulatedWorld(MARKET, "1e12", Randomness(0), listener=log.append)
    estimates = [algorithms.estimate_profile(world, [0.2, 0.2, 0.6], Z, Z) for _ in range(400)]
    verdicts = (
        lemmas.lemma_3(MARKET, [0.2, 0.2, 0.6], p, epsilon=Z, delta=Z, rounds=e.answer.rounds)
        for p, e in zip(estimates, log, strict=True)
    )
    assert within_delta([not verdict for verdict in verdicts], Z)
    waits = (50 + negative_binomial(50, F(1, 9), randomness) for _ in range(2000))
    failures = [not lemmas.lemma_c1(t, p="1/9", successes=50, delta=Z) for t in waits]
    assert any(failures)
    assert within_delta(failures, Z)


def test_lemmas_2_and_b1_fail_no_more_often_than_a_moderate_delta():
    known, uniform, z = knowledge(CROSSED), Randomness(2).uniforms(64), F(1, 2)
    lines = [algorithms.construct_search_line(known, z, uniform) for _ in range(600)]
    eta, ends = algorithms.eta_sep(known, z, Z), [(line.mu_minus, line.mu_plus) for line in lines]
    assert within_delta([not lemmas.lemma_2(CROSSED, *x, z_min=z, eta_sep=eta) for x in ends], Z)
    assert within_delta([not lemmas.lemma_b1(CROSSED, 0, 1, *x, z_min=z, delta=Z) for x in ends], Z)


def test_whole_runs_break_a_lemma_no_more_often_than_a_moderate_delta():
    loose = Overrides(delta=Z, rho=1)
    assert within_delta(
        [not audit(game([2, -1]), "1e20", seed, overrides=loose).passed for seed in range(60)], Z
    )
