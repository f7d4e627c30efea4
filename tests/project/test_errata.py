"""One test for each entry of specs/errata.md, holding its example."""

from fractions import Fraction as F
from itertools import product
from math import acos, comb, degrees

import pytest

from persuasion import (
    InputError,
    Overrides,
    algorithms,
    learn,
    lemmas,
    model,
    solve,
)
from persuasion._solver import from_pyomo
from persuasion.algorithms import ExplorationFailed, HorizonReached, LearnedSignal
from persuasion.numerics import Randomness, Vector
from persuasion.programs import cells, models
from persuasion.simulation import SimulatedWorld, knowledge
from tests import formulas, oracle
from tests.properties.adversaries import WorstEstimate, two_prosecutors, wasteful_optimum
from tests.queries import SCHOOL, uniform
from tests.support import ExactWorld, NoisyWorld, game

EPSILON_H = F(1, 10**4)


def exact_commitment(instance, epsilon_h):
    """Compute-Signaling on estimates with no error to speak of."""
    signals = [
        LearnedSignal(model.normal(instance, r, 60), p) for r, p in enumerate(instance.likelihoods)
    ]
    nothing = [0] * instance.n
    return algorithms.compute_signaling(knowledge(instance), signals, nothing, nothing, epsilon_h)


def test_erratum_1_after_round_T_the_estimate_is_zero_over_zero():
    assert algorithms.observe_rounds(None, 2, 5, t=11, T=10) == (((0, 0), (0, 0)), 11)
    with pytest.raises(HorizonReached):
        algorithms.estimate_profile(SimulatedWorld(SCHOOL, 1, Randomness(0)), [0.5, 0.5], 1, 1)
    run = learn(SCHOOL, 10)
    assert (run.committed, run.exploration_rounds) == (False, 10)


def test_erratum_2_what_the_proofs_scheme_needs_depends_on_its_deep_points():
    instance = game([0.1, -1], prior=[0.91, 0.09])
    known, split = knowledge(instance), model.to_posteriors(instance, solve(instance).scheme)
    tilt, cap = 4 * EPSILON_H / known.gamma_min, algorithms.spare_cap(known, EPSILON_H)

    def needed(deep):
        """The chance of s^b, whose posterior is (1, 0), that brings the mean back to the prior."""
        assert all(
            mu.dot(model.normal(instance, 0)) ** 2 >= known.gamma_min**2 for mu in deep.values()
        )
        towards = (s.probability * deep[model.pattern(instance, s.posterior)][1] for s in split)
        moved = (1 - tilt) * F(9, 100) + tilt * sum(towards)
        return (moved - F(9, 100)) / moved

    deepest = {cell.actions: cell.centre for cell in cells(instance)}
    nearest = deepest | {(1,): Vector(["9/11", "2/11"])}
    figures = (needed(nearest), cap / 2, needed(deepest), cap)
    assert [round(float(x), 4) for x in figures] == [0.0040, 0.0316, 0.0386, 0.0632]


def test_erratum_3_the_program_credits_actions_that_the_receiver_does_not_take():
    instance = game([1, -1], [[0.7, 0.3], [0.3, 0.7]], prior=[0.9, 0.1])
    result = exact_commitment(instance, EPSILON_H)
    assert oracle.concavify(instance) == F(1, 7)
    assert round(float(result.objective), 6) == 0.164367
    assert round(float(oracle.scheme_value(instance, result.scheme)), 6) == 0.142826


def test_erratum_3_our_bound_is_at_most_13_16_of_rho():
    """It is largest where μ_min is, at 1/2."""
    instance = game([1, -1])
    p = algorithms.assign_parameters(knowledge(instance), 10**30)
    names = ("gamma_min", "z_min", "p_min", "epsilon_m", "epsilon_h")
    verdict = lemmas.lemma_6(instance, [[1], [1]], **{x: getattr(p, x) for x in names})
    assert formulas.close(verdict.bound, F(13, 16) * p.rho)


def test_erratum_3_r0_and_r1_have_no_error_unless_an_undetected_signal_lies_behind_them():
    instance = game([1, -1], [[0.3, 0.7], [0, 1]])  # The first signal gives a0 on the whole line.
    found = learn(instance, "1e20", overrides=Overrides(rho=1, delta="1e-6")).findings
    assert (len(found.signals), found.r1) == (1, (0, 0))
    assert 0 < (found.r0 - Vector([0.3, 0])).l1() <= found.parameters.epsilon_m


@pytest.mark.parametrize(("kappa", "ratio"), [(16, 0.99999), (17, 1.00454), (1000, 1.08651)])
def test_erratum_3_an_optimum_of_the_program_breaks_the_printed_bound(kappa, ratio):
    """By hand, with w = ‖d‖: s^b wastes B, and the margin costs 2ε_h·w·(1/2)/(1 + 2ε_h·w)."""
    epsilon_h = F(1, 10**6)
    estimate = WorstEstimate(two_prosecutors(kappa), epsilon_h=epsilon_h, lean=0)
    scheme, w = wasteful_optimum(*estimate.arguments), formulas.root(2 * kappa**2 + 2)
    cap = 4 * formulas.root(2) * epsilon_h * (2 * kappa + 2) / (kappa / w)
    loss = cap + epsilon_h * w / (1 + 2 * epsilon_h * w)
    assert formulas.close(1 - oracle.scheme_value(estimate.instance, scheme), loss, digits=10)
    printed, ours = (
        lemmas.lemma_6(estimate.truth, scheme, **estimate.accuracies, as_printed=x)
        for x in (True, False)
    )
    assert (printed.holds, ours.holds) == (ratio < 1, True)
    assert ratio < loss / (cap + 16 * epsilon_h * w / kappa) < ratio + 1e-5


def test_erratum_4_eta_is_the_clip_for_one_signal_and_never_more():
    """With z_min = 1/10 and κ = 1, the clip x_min·t_min/4 is 1/(320n²)."""
    z, half = F(1, 10), F(1, 2)
    assert algorithms.eta_sep(knowledge(game([1, 1, -1])), z, half) == F(1, 2880)
    known = knowledge(game([1, -1]))
    assert known.gamma_min > F(7, 10) > F(1, 1280) == algorithms.eta_sep(known, z, half)
    overridden = algorithms.assign_parameters(known, 10, Overrides(z_min=z, eta_sep=1))
    assert overridden.eta_sep == F(1, 1280)


def test_erratum_5_the_assumptions_allow_an_empty_side():
    instance = game([1, 2], [[0.3, 0.7], [0.6, 0.4]])
    assert lemmas.assumption_1(instance, 0.1)
    assert lemmas.assumption_2(instance)
    assert lemmas.assumption_3(instance)
    assert (instance.theta_1, learn(instance, 100).regret) == ((), 0)


def test_erratum_6_many_of_the_lps_are_infeasible():
    known, nothing = knowledge(SCHOOL), [0, 0]
    signals = [LearnedSignal(model.normal(SCHOOL, r), p) for r, p in enumerate(SCHOOL.likelihoods)]
    problem = algorithms.signaling_problem(known, signals, nothing, nothing, EPSILON_H)
    every_y = product(product((0, 1), repeat=2), repeat=3)
    solved = [from_pyomo.solve_linear_model(models.signaling_model(problem, y), 2) for y in every_y]
    # The prior is in the cell (a0, a0), at an end of the simplex: S needs that pattern.
    assert (len(solved), solved.count(None)) == (64, 3 * 3 * 4)


def test_erratum_7_lemma_3_is_false_for_epsilon_above_1():
    instance, mu, delta = game([1, -1], prior=[0.1, 0.9]), [F(99, 100), F(1, 100)], F(1, 1000)
    most, N, q = (
        algorithms.rounds_at(instance, mu, F(2), delta),
        formulas.samples(2, 2, delta),
        F(1, 990),
    )
    assert (most, N) == (12_710, 5)
    chance = sum(comb(most, k) * q**k * (1 - q) ** (most - k) for k in range(N))
    assert round(chance / delta, 1) == F(42, 10)
    with pytest.raises(InputError, match="epsilon"):
        algorithms.build_query(instance, mu, 2, delta)


def test_erratum_8_lemma_b1_is_false_given_that_the_line_meets_the_hyperplane():
    a, b, z, t = F("5.21061989e-4"), F("2.60527e-3"), F(1, 192), F(1, 2304)
    instance = game([1, 1, -1], [[a / 2, 0, 1 - a / 2], [0, b / 2, 1 - b / 2], [0.5, 0.5, 0]])
    assert algorithms.t_min(instance, z) == t
    first, last = t / (1 - t) / a, F(5, 6)  # The line meets H_0 when x_0(0) is between these.
    assert 0 < (last - first) / F(2, 3) < F(1, 10**5)
    for x in (first, last):  # Nearness to H_1 is convex along H_0, so the two ends settle it.
        ends = [(1 - t) * x, (1 - t) * (1 - x), t], [t * x, t * (1 - x), 1 - t]
        assert not lemmas.lemma_b1(instance, 0, 1, *ends, z_min=z, delta=0.1)


def test_erratum_9_the_printed_guard_allows_one_query_too_many():
    world, eta = NoisyWorld(SCHOOL), F(1, 2**10)
    Q = 2 + 2 * formulas.halvings(F(49, 50) * formulas.root(2) / eta)
    pairs = algorithms.find_crossings(world, [0.01, 0.99], [0.99, 0.01], eta, "1e-6", 1)
    assert (Q, len(world.queries), pairs) == (24, 25, ())


def test_erratum_9_learn_signals_takes_more_pairs_than_there_are_signals():
    pair = [0.51, 0.49], [0.49, 0.51]
    signals = algorithms.learn_signals(ExactWorld(game([1, -1])), [pair] * 2, 1, 1, 1, 1, uniform())
    assert [signal.likelihood for signal in signals] == [(1, 1)] * 2


def test_erratum_10_a_hyperplane_through_an_end_of_the_line_is_not_bracketed():
    instance, z = game([1, -1], [["1/2046", "2045/2046"], ["1/2", "1/2"]]), F(1, 128)
    world = ExactWorld(instance)
    line = algorithms.construct_search_line(world.known, z, uniform())
    assert instance.directions[0].dot(line.mu_minus) == 0
    assert model.mass(instance, 0) >= F(1, 32)
    pairs = algorithms.find_crossings(world, line.mu_minus, line.mu_plus, "1e-6", "1/32", 1)
    assert all(instance.directions[0].dot(u) < 0 for u, _ in pairs)
    assert lemmas.lemma_4(
        instance, line.mu_minus, line.mu_plus, pairs, eta="1e-6", z_min=z, p_min="1/32", delta=1
    )


def test_erratum_11_the_estimate_need_not_sum_to_1():
    world = ExactWorld(game([1, -1], [[0.999, 0.001], [0.998, 0.002]]))
    found = algorithms.learn_to_persuade(world, Randomness(0), Overrides(rho=1))
    (signal,) = found.signals
    assert found.r0 + found.r1 + signal.likelihood == Vector([0.999, 0.998])


def test_erratum_12_the_checks_use_the_acute_angle():
    a, b = (Vector(x) - Vector([0.3] * 3) for x in ([1, 0, -0.1], [0, 1, -0.1]))
    cosine = a.dot(b) / a.dot(a)
    assert (a.total(), b.total(), round(degrees(acos(cosine)), 1)) == (0, 0, 110.6)
    instance = game([1, 1, -1], [[1, 0, 0], [0, 1, 0], [0.1, 0.1, 0.8]])
    acute = 1 - cosine - formulas.root(2 * (1 - cosine**2))  # The obtuse angle would give 0.
    assert formulas.close(lemmas.lemma_b2(instance, 0, 1, gamma_min=1).bound, acute)


def test_erratum_13_a_point_on_three_hyperplanes_is_not_a_cell():
    """Three hyperplanes meet at one point. Two patterns are best responses there alone."""
    private = [[0.1, 0.5, 0.4], [0.5, 0.1, 0.4], [0.3, 0.3, 0.4]]
    instance, point = game([1, 1, -1], private), Vector([0.25, 0.25, 0.5])
    assert [a.dot(point) for a in instance.directions] == [0, 0, 0]
    assert set(product((0, 1), repeat=3)) - {c.actions for c in cells(instance)} == {
        (0, 0, 1),
        (1, 1, 0),
    }
    assert knowledge(game([1, -1], [[0.5, 0.5, 0], [0.5, 0.5, 0]])).m == 1


def test_erratum_14_the_round_bound_needs_8_root_2():
    z, half = F(1, 10), F(1, 2)
    floor = algorithms.query_floor(SCHOOL, z)
    assert algorithms.rounds_at(SCHOOL, [floor, 1 - floor], half, half) == formulas.rounds_anywhere(
        SCHOOL, z, half, half
    )


def test_erratum_14_a_pair_can_be_returned_with_a_jump_below_two_thirds_of_p_min():
    instance, p_min = game([1, -1], [[0.02, 0.98], [0.04, 0.96]]), F(1, 10)
    world = ExactWorld(instance)
    pairs = algorithms.find_crossings(world, [0.9, 0.1], [0.1, 0.9], "1e-3", p_min, 1)
    jumps = [(Vector(world.answer(u)) - Vector(world.answer(v))).l1() for u, v in pairs]
    assert jumps == [F(3, 5) * p_min, 2 - F(3, 5) * p_min]


def test_erratum_15_the_bound_checked_shares_delta_among_the_queries():
    p = algorithms.assign_parameters(knowledge(SCHOOL), 10**6)
    Q_learn = 16 + 4 * formulas.q_h(2, p.epsilon_h)
    Q_cross = 2 + 2 * formulas.halvings(4 * formulas.root(2) / p.eta_sep)
    calls = [(Q_cross, p.p_min / 6, Q_cross), (Q_learn, p.p_min / 48, Q_learn), (2, p.epsilon_m, 1)]
    assert lemmas.exploration_bound(SCHOOL, p) == sum(
        queries * formulas.rounds_anywhere(SCHOOL, p.z_min, epsilon, p.delta / 5 / sharers)
        for queries, epsilon, sharers in calls
    )


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda mu: [0] * 3, "both ends"),
        (lambda mu: [mu[0] != mu[1] or mu[2] < 0.5] * 3, "pivot"),
    ],
)
def test_erratum_16_off_the_good_event_learn_hyperplane_has_no_next_step(answer, cause):
    world = ExactWorld(game([1, 1, -1]))
    world.answer = answer
    with pytest.raises(ExplorationFailed, match=cause):
        algorithms.learn_hyperplane(
            world, [0.26, 0.26, 0.48], [0.24, 0.24, 0.52], 1, 1, 1, uniform()
        )


def test_erratum_17_only_one_cell_that_touches_a_tie_keeps_its_value():
    instance, tie, nudge = game([1, -1]), Vector([0.5, 0.5]), Vector(["1e-30", "-1e-30"])
    assert [oracle.value(instance, mu) for mu in (tie + nudge, tie, tie - nudge)] == [0, 1, 1]
