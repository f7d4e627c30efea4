"""Each claim against the worst that its hypotheses allow, so that a stronger one would fail.

Where a claim rests on earlier ones, the worst is what their statements allow. Where it holds with
probability 1 − δ, it is given an outcome that is passed with a chance above δ, by the exact law.
docs/findings.md describes the witnesses, and `python .ci/mutants.py statements` tries them.
"""

from dataclasses import replace
from fractions import Fraction as F
from itertools import chain, repeat
from math import ceil

from hypothesis import example, given
from hypothesis import strategies as st

from persuasion import Overrides, algorithms, lemmas, strategies
from persuasion.numerics.randomness import tangent_basis
from persuasion.simulation import Truth
from tests import formulas, oracle
from tests.properties import adversaries as worst
from tests.properties.adversaries import HAIR, HALF, WorstEstimate, WorstWorld
from tests.properties.holding import hold, reaches, step
from tests.properties.settings import (
    ACCURACIES,
    SHARES,
    SIGNS,
    Search,
    estimates,
    searches,
    with_faint_signals,
)
from tests.support import examples, game

BALANCES = ACCURACIES.map(lambda x: x / 2)
DELTAS = st.integers(1, 100).map(lambda k: F(1, 10**k)) | SHARES
LEANS = st.sampled_from([1, -1, 0])
MILLIONTH = F(1, 10**6)


@reaches({"Proof of Lemma 2: balance of a signal that is missed": 0.49})
@examples(1 / 3)
@given(st.integers(2, 5), st.integers(1, 1000), BALANCES, SHARES, SIGNS)
@example(5, 1000, MILLIONTH, F(1), 1)
@example(5, 1000, MILLIONTH, F(1), -1)
@example(3, 1000, MILLIONTH, F(499, 1000), 1)
@example(3, 1000, MILLIONTH, F(499, 1000), -1)
def test_lemma_2_a_line_from_the_corners_misses_no_balanced_signal(n, kappa, z, share, side):
    search = Search(worst.lopsided(n, kappa + HAIR, share * z, side), z_min=z, corner=True)
    missed = 0 if 0 in search.crossings.values() else share * z
    hold(
        lemmas.lemma_2(search.truth, *search.ends, z_min=z, eta_sep=0),
        step("Lemma 2", "balance of a signal that is missed", missed, z),
    )


@reaches({"Lemma 2: (iii) separation": 0.49})
@examples(1 / 3)
@given(ACCURACIES, BALANCES)
@example(MILLIONTH, HALF)
def test_lemma_2_with_two_states_a_cells_depth_keeps_its_crossings_apart(edge, z):
    search = Search(worst.coin(edge / 4), z_min=z)
    hold(lemmas.lemma_2(search.truth, *search.ends, z_min=z, eta_sep=search.p.eta_sep))


@reaches({"Lemma B1: distance at the crossing": 0.54, "Lemma 2: (iii) separation": 0.0017})
@examples(1 / 2)
@given(st.integers(3, 5), BALANCES, SHARES, ACCURACIES, ACCURACIES)
@example(3, MILLIONTH, F(999, 1000), MILLIONTH, MILLIONTH)
@example(3, HALF, F(999, 1000), F(1), MILLIONTH)
@example(3, HALF, F(1, 12), MILLIONTH, MILLIONTH)
@example(4, HALF, F(999, 1000), MILLIONTH, MILLIONTH)
def test_lemmas_b1_and_2_fail_on_a_share_of_the_lines_below_delta(n, z, lowness, angle, delta):
    """The gap grows as the first draw leaves 1/2, so one end of the middle δ of draws must pass."""
    truth = Truth(worst.wedge(n, min(z / (4 * n) / lowness, HALF), angle))
    eta, of_b1, of_2 = algorithms.eta_sep(truth.known, z, delta), [], []
    for first in (HALF - delta / 2, HALF + delta / 2):
        line = algorithms.construct_search_line(
            truth.known, z, chain([first], repeat(HALF)).__next__
        )
        ends = line.mu_minus, line.mu_plus
        of_b1.append(lemmas.lemma_b1(truth, 0, 1, *ends, z_min=z, delta=delta))
        of_2.append(lemmas.lemma_2(truth, *ends, z_min=z, eta_sep=eta))
    hold(max(of_b1, key=bool), max(of_2, key=bool))


@reaches({"Lemma B1: distance at the crossing": 0.999})
@examples(1 / 6)
@given(st.integers(3, 5), SHARES)
def test_lemma_b1_parallel_hyperplanes_are_their_distance_apart_at_any_crossing(n, share):
    signal = [HALF, HALF, *[share / 4] * (n - 2)]
    search = Search(worst.signalled([1, 1] + [-1] * (n - 2), [signal]))
    hold(lemmas.lemma_b1(search.truth, 1, 0, *search.ends, **search.given("z_min")))


@reaches({"Lemma B2: distance in the simplex": 0.99})
@examples(1 / 3)
@given(ACCURACIES, st.tuples(SHARES, SHARES))
@example(MILLIONTH, (F(1), F(1)))
@example(MILLIONTH, (F(1), F(1, 20)))
@example(MILLIONTH, (F(1), F(0)))
def test_lemma_b2_a_sliver_along_an_edge_is_no_deeper_than_its_ends_allow(angle, ends):
    truth = Truth(worst.sliver(angle / 2, [x / 2 for x in ends]))
    hold(lemmas.lemma_b2(truth, 0, 1, gamma_min=truth.largest_gamma))


@reaches({"Lemma C1: trials": 0.999})
@examples(1 / 3)
@given(st.integers(1, 10**6), SHARES, DELTAS)
@example(1, F(1, 1000), F(1, 10**100))
@example(200, F(1, 1000), F(1, 10**100))
@example(10**6, F(1, 1000), F(1, 10**100))
@example(10**6, F(1, 1000), HALF)
def test_lemma_c1_allows_the_wait_that_has_chance_delta(successes, p, delta):
    trials = worst.longest_wait(successes, p, delta)
    hold(lemmas.lemma_c1(trials, p=p, successes=successes, delta=delta))


WEIGHTS = st.lists(st.integers(1, 1000), min_size=3, max_size=3)


def asked(instance, weights, epsilon, delta):
    mu = [F(x, sum(weights[: instance.n])) for x in weights[: instance.n]]
    return mu, algorithms.build_query(instance, mu, epsilon, delta)


@reaches({"Lemma 3: rounds": 0.8})
@examples(1 / 4)
@given(with_faint_signals(), WEIGHTS, SHARES, DELTAS)
@example(game([1, -1], prior=[0.001, 0.999]), [999, 1], F(1), F(1, 10**100))
@example(game([1, -1, -1], prior=[0.001, 0.5, 0.499]), [998, 1, 1], F(1, 100), HALF)
def test_lemma_3_allows_the_wait_that_has_chance_delta(instance, weights, epsilon, delta):
    """The wait is that for the rarest state alone."""
    mu, query = asked(instance, weights, epsilon, delta)
    rounds = worst.longest_wait(query.samples, (instance.mu_0 * query.s1).min(), delta)
    exact = oracle.profile(instance, mu)
    hold(lemmas.lemma_3(instance, mu, exact, epsilon=epsilon, delta=delta, rounds=rounds))


@reaches({"Lemma 3: profile error": 0.68})
@examples(1 / 4)
@given(with_faint_signals(), WEIGHTS, SHARES, DELTAS)
@example(worst.coin(MILLIONTH), [1, 1], F(1, 100), F(1, 10**100))
def test_lemma_3_allows_the_error_that_has_chance_delta(instance, weights, epsilon, delta):
    """The rarest state is seen N times, the others in proportion, and all of them err upwards."""
    mu, query = asked(instance, weights, epsilon, delta)
    counts = [ceil(query.samples * x / min(mu)) for x in mu]
    estimate = [
        F(worst.most_heads(count, p, float(delta) ** (1 / instance.n)), count)
        for count, p in zip(counts, oracle.profile(instance, mu), strict=True)
    ]
    hold(lemmas.lemma_3(instance, mu, estimate, epsilon=epsilon, delta=delta))


@reaches({"Lemma 4: queries": 1, "Lemma 4: rounds": 1, "Lemma 4: (iii) widest pair": 0.99})
@examples(1 / 10)
@given(searches(), LEANS)
@example(Search(worst.hidden(F(1, 100))), 1)  # Just heavy, and its jump shrinks.
@example(Search(worst.hidden(F(1, 120) - HAIR)), 1)  # The heaviest that can be missed.
@example(Search(worst.hidden(F(1, 600))), -1)  # The lightest that can be found.
@example(Search(worst.hidden(F(1, 600) - HAIR)), -1)
@example(Search(game([1, -2]), z_min=HAIR, eta_sep=F(14143, 10**4 * 2**40)), 0)
def test_lemma_4_holds_when_every_answer_is_the_worst(search, lean):
    p, world = search.p, WorstWorld(search.instance, search.z_min, lean)
    pairs = algorithms.find_crossings(world, *search.ends, p.eta_sep / 4, p.p_min, p.delta)
    limits = search.given("z_min", "p_min") | world.spent()
    hold(lemmas.lemma_4(search.truth, *search.ends, pairs, eta=p.eta_sep / 4, **limits))


@reaches({"Lemma E1: likelihood error": 1, "Lemma E1: queries": 1, "Lemma E1: rounds": 1})
@examples(1 / 4)
@given(searches(), LEANS)
@example(Search(worst.hidden(F(1, 10))), 1)
def test_lemma_e1_holds_when_every_answer_is_the_worst(search, lean):
    verdicts = []
    for pair in search.pairs.values():
        world = WorstWorld(search.instance, search.z_min, lean)
        estimate = algorithms.estimate_likelihood(world, *pair, search.epsilon_m, search.p.delta)
        limits = search.given("z_min", "epsilon_m") | world.spent()
        verdicts.append(lemmas.lemma_e1(search.truth, *pair, estimate, **limits))
    hold(*verdicts)


WORST_NORMAL = Search(game([1, -100, -1]), seed=483, epsilon_h=F(5304, 10**4))
"""The best of 1,500 runs. At this ε_h, the last bracket of a bisection is a full 2β long."""


def last_pivot(n):
    """Its normal is the last of the random axes, so every other one fails the pivot test."""
    search = Search(game([1, -1]), epsilon_h=F(1))
    axis = tangent_basis(n, search.uniform(), 60)[-1]
    return replace(search, instance=game([F(round(1000 * x), 1000) for x in axis]))


@reaches({"Lemma E2: normal error": 0.019, "Lemma E2: queries": 1, "Lemma E2: rounds": 0.5})
@examples(1 / 6)
@given(searches(max_states=4, max_signals=2), LEANS)
@example(Search(worst.hidden(F(1, 10)), epsilon_h=F(1, 3)), 0)
@example(last_pivot(6), 0)
@example(WORST_NORMAL, 0)
def test_lemma_e2_holds_when_every_answer_is_the_worst(search, lean):
    p, verdicts = search.p, []
    for pair in list(search.pairs.values())[:1]:
        world = WorstWorld(search.instance, search.z_min, lean)
        normal = algorithms.learn_hyperplane(
            world, *pair, p.epsilon_h, p.p_min, p.delta, search.uniform()
        )
        limits = search.given("z_min", "p_min", "epsilon_h") | world.spent()
        verdicts.append(lemmas.lemma_e2(search.truth, *pair, normal, **limits))
    hold(*verdicts)


@reaches(
    {
        "Lemma 5: likelihood error": 1,
        "Lemma 5: normal error": 0.019,
        "Lemma 5: queries": 0.47,
        "Lemma 5: rounds": 0.45,
        "Query floor: least coordinate": 0.5,
    }
)
@examples(1 / 10)
@given(searches(), LEANS)
@example(Search(worst.hidden(F(1, 10)), epsilon_m=F(1), epsilon_h=HAIR), 1)
@example(Search(worst.hidden(F(1, 10)), epsilon_m=HAIR, epsilon_h=F(1)), 1)
@example(Search(worst.crowded(1), epsilon_m=HAIR, epsilon_h=F(1), eta_sep=F(1), corner=True), 0)
@example(Search(worst.lopsided(3, 1000, F(1, 2)), corner=True, epsilon_h=F(1)), 0)
@example(WORST_NORMAL, 0)
def test_lemma_5_holds_when_every_answer_is_the_worst(search, lean):
    p, pairs = search.p, list(search.pairs.values())
    world = WorstWorld(search.instance, search.z_min, lean)
    learned = algorithms.learn_signals(
        world, pairs, p.epsilon_h, p.epsilon_m, p.p_min, p.delta, search.uniform()
    )
    limits = search.given("z_min", "p_min", "epsilon_m", "epsilon_h") | world.spent()
    hold(
        lemmas.lemma_5(search.truth, pairs, learned, **limits),
        lemmas.posterior_floor(search.truth, [x.posterior for x in world.queries], z_min=p.z_min),
    )


@reaches({"Event E_0: error of r0": 1, "Event E_1: error of r1": 1})
@examples(1 / 6)
@given(searches(), SIGNS)
@example(Search(worst.signalled([1, -1], [[HALF, 0], [0, HALF]])), 1)
def test_the_events_e_0_and_e_1_hold_when_every_answer_is_the_worst(search, lean):
    world, epsilon = WorstWorld(search.instance, search.z_min, lean), search.epsilon_m
    start, end = (algorithms.estimate_profile(world, mu, epsilon, HAIR) for mu in search.ends)
    hold(
        lemmas.event_0(search.truth, search.ends[1], end, epsilon_m=epsilon),
        lemmas.event_1(search.truth, search.ends[0], [1 - x for x in start], epsilon_m=epsilon),
    )


def lemma_6(estimate):
    return [
        lemmas.lemma_6(estimate.truth, x, **estimate.accuracies) for x in estimate.commitments()
    ]


@examples(1)
@given(estimates())
def test_lemma_6_holds_for_the_worst_estimate(estimate):
    hold(*lemma_6(estimate))


@reaches({"Lemma 6: V* - V(phi)": 0.11})
@examples(1 / 6)
@given(st.integers(2, 6), st.integers(1, 1000), SHARES)
@example(16, 1000, F(999, 1000))
def test_lemma_6_pays_for_unbalanced_signals(n, kappa, share):
    hold(*lemma_6(WorstEstimate(worst.unbalanced(n, kappa, share * HAIR), z_min=HAIR)))


@reaches({"Lemma 6: V* - V(phi)": 0.2})
@examples(1 / 6)
@given(st.integers(1, 4), SHARES)
@example(14, F(98, 100))
def test_lemma_6_pays_for_light_signals(k, share):
    instance = worst.faint(k, share * MILLIONTH)
    hold(*lemma_6(WorstEstimate(instance, z_min=F(1, 10**20), p_min=MILLIONTH)))


@reaches({"Lemma 6: V* - V(phi)": 0.2})
@examples(1 / 6)
@given(st.integers(1, 4), SHARES, SIGNS)
@example(14, F(1), -1)
def test_lemma_6_pays_for_errors_in_the_likelihoods(k, share, lean):
    instance = worst.faint(k, share * MILLIONTH)
    hold(*lemma_6(WorstEstimate(instance, epsilon_m=MILLIONTH, lean=lean)))


@reaches({"Lemma 6: V* - V(phi)": 0.54})
@examples(1 / 6)
@given(st.integers(2, 1000), SHARES, st.sampled_from([0, 1]))
@example(1000, F(1), 1)
@example(1000, F(1, 1000), 1)
def test_lemma_6_pays_for_the_margin_and_twice_for_the_spare_signal(kappa, share, lean):
    """The sender may be told any share of the largest γ_min."""
    instance = worst.two_prosecutors(kappa)
    instance = replace(instance, gamma_min=share * Truth(instance).largest_gamma)
    estimate = WorstEstimate(instance, epsilon_h=HAIR**2, lean=lean)
    wasteful = worst.wasteful_optimum(*estimate.arguments)
    hold(*lemma_6(estimate), lemmas.lemma_6(estimate.truth, wasteful, **estimate.accuracies))


def just_light(k, T):
    """k signals that the paper's own p_min lets the learner miss. Their size does not affect it."""
    p = algorithms.assign_parameters(Truth(worst.faint(k, HAIR)).known, T)
    return worst.faint(k, p.p_min * F(98, 100))


@reaches({"Theorem 1: loss per committed round": 0.05})
@examples(1 / 3)
@given(with_faint_signals(), strategies.horizons(min_exponent=20, max_exponent=60), SIGNS)
@example(just_light(14, 10**60), 10**60, 1)
def test_theorem_1_a_committed_round_loses_at_most_rho_for_the_worst_estimate(instance, T, lean):
    p = algorithms.assign_parameters(Truth(instance).known, T)
    estimate = WorstEstimate(instance, p.z_min, p.p_min, p.epsilon_m, p.epsilon_h, lean)
    hold(*(lemmas.theorem_1(estimate.truth, T, 0, scheme=x) for x in estimate.commitments()))


def bound(verdict, quantity):
    return next(check.bound for check in verdict.checks if check.quantity == quantity)


@reaches({"Theorem 1: regret": 0.999, "Theorem 1: exploration rounds": 1})
@examples(1 / 3)
@given(
    with_faint_signals(),
    strategies.horizons(min_exponent=50, max_exponent=200),
    st.dictionaries(
        st.sampled_from(["delta", "rho", "p_min", "epsilon_m", "epsilon_h"]), ACCURACIES
    ),
)
@example(worst.hidden(F(1, 10)), 10**60, {})
@example(worst.hidden(F(1, 10)), 10**60, {"rho": MILLIONTH})
@example(worst.hidden(F(1, 10)), 10**60, {"delta": F(1, 10)})
def test_theorem_1_holds_when_every_lemma_uses_all_of_its_bound(instance, T, overrides):
    """A round of exploration loses 1, and so does every round of a run off the good event."""
    truth = Truth(instance)
    p = algorithms.assign_parameters(truth.known, T, Overrides(**overrides))
    ends, share = Search(instance, z_min=p.z_min).ends, p.delta / 5
    shared = {"z_min": p.z_min, "p_min": p.p_min}
    learning = shared | {"epsilon_m": p.epsilon_m, "epsilon_h": p.epsilon_h}
    stages = (
        lemmas.lemma_4(truth, *ends, [], eta=p.eta_sep / 4, **shared, delta=share, rounds=0),
        lemmas.lemma_5(truth, [ends] * instance.m, [], **learning, delta=share, rounds=0),
    )
    rounds = sum(bound(verdict, "rounds") for verdict in stages)
    rounds = min(T, rounds + 2 * formulas.rounds_anywhere(instance, p.z_min, p.epsilon_m, share))
    loss = lemmas.lemma_6(truth, [[1]] * instance.n, gamma_min=p.gamma_min, **learning).bound
    regret = (1 - p.delta) * (rounds + (T - rounds) * min(loss, 1)) + p.delta * T
    hold(lemmas.theorem_1(truth, T, regret, exploration_rounds=rounds, parameters=p))
