"""Each algorithm's postcondition, and each lemma's bound, against a receiver who is sampled.

The oracle judges each result. The lemma's own check must then agree, and adds the budgets.
"""

from fractions import Fraction as F
from itertools import pairwise, permutations

from hypothesis import assume, example, given
from hypothesis import strategies as st

from persuasion import algorithms, lemmas, load_example, model, solve, strategies
from persuasion.numerics import Randomness, negative_binomial
from persuasion.programs import largest_gamma
from tests import formulas, oracle
from tests.lemmas.test_tilting import CONCURRENT
from tests.properties.adversaries import crowded
from tests.properties.holding import hold, reaches
from tests.properties.settings import SEEDS, SHARES, Search, estimates, hard_places, l1, searches
from tests.support import examples


@given(searches(max_states=5))
def test_b1_draws_each_end_near_its_own_face_and_off_the_boundary(search):
    instance, n = search.instance, search.instance.n
    t_min = search.p.z_min / (4 * n * formulas.kappa(instance))
    in_theta_1 = [d < 0 for d in formulas.gaps(instance)]
    assert [oracle.dot(mu, in_theta_1) for mu in search.ends] == [t_min, 1 - t_min]
    assert min(map(min, search.ends)) >= t_min / (2 * n)


@given(searches(max_states=4, max_signals=4))
def test_lemma_2_the_line_meets_every_balanced_signal(search):
    balanced = {
        r for r in range(search.instance.m) if model.is_balanced(search.instance, r, search.p.z_min)
    }
    assert balanced <= set(search.crossings.values())


@given(searches(max_states=4, max_signals=4), st.lists(SHARES, max_size=4))
def test_lemma_2_the_profile_never_rises_along_the_line(search, shares):
    points = map(search.at, sorted({0, *shares, *search.crossings, 1}))
    for before, after in pairwise(model.profile(search.instance, mu) for mu in points):
        assert (before - after).min() >= 0


@given(searches(max_states=4, max_signals=4))
def test_the_profile_falls_by_a_signals_likelihood_at_its_crossing_and_nowhere_else(search):
    edges, signals = [0, *search.crossings, 1], oracle.signals(search.instance)
    steps = [
        {model.profile(search.instance, search.at(a + (b - a) * F(k, 1000))) for k in (1, 500, 999)}
        for a, b in pairwise(edges)
    ]
    assert all(len(step) == 1 for step in steps)
    for r, ((before,), (after,)) in zip(search.crossings.values(), pairwise(steps), strict=True):
        assert before - after == signals[r]


@given(searches(max_states=4, max_signals=4))
def test_lemma_2_each_crossing_is_eta_sep_from_the_other_hyperplanes(search):
    for t, r in search.crossings.items():
        for a in (a for other, a in enumerate(oracle.normals(search.instance)) if other != r):
            tangent = [x - sum(a) / len(a) for x in a]
            assert oracle.dot(a, search.at(t)) ** 2 >= search.p.eta_sep**2 * oracle.dot(
                tangent, tangent
            )
    hold(lemmas.lemma_2(search.truth, *search.ends, z_min=search.z_min, eta_sep=search.p.eta_sep))


def crossed_pairs(search):
    pairs = permutations(range(search.instance.m), 2)
    return [(r, other) for r, other in pairs if r in search.crossings.values()]


@given(searches(max_states=4))
def test_lemma_b1_a_crossing_is_unlikely_to_be_near_a_second_hyperplane(search):
    assume(search.instance.n >= 3)
    truth, limits = search.truth, search.given("z_min")
    hold(*(lemmas.lemma_b1(truth, *pair, *search.ends, **limits) for pair in crossed_pairs(search)))


@given(searches(max_states=4, max_signals=4))
def test_lemma_b2_no_two_hyperplanes_are_both_close_and_nearly_parallel(search):
    truth, gamma = search.truth, search.p.gamma_min
    hold(*(lemmas.lemma_b2(truth, *pair, gamma_min=gamma) for pair in crossed_pairs(search)))


@given(strategies.instances(strict=True), st.data())
def test_algorithm_2_induces_exactly_mu_as_often_as_any_scheme_can(instance, data):
    mu = data.draw(strategies.posteriors(instance, interior=True))
    query = algorithms.build_query(instance, list(mu), 0.25, "1/7")
    s1 = model.to_posteriors(instance, query.scheme)[0]
    assert s1.posterior == mu == query.posterior
    assert s1.probability == min(p / x for p, x in zip(instance.prior, mu, strict=True))
    assert query.samples == formulas.samples(instance.n, F(1, 4), F(1, 7))


@given(searches(), SHARES, st.data())
def test_lemma_3_estimate_profile_is_accurate_and_ends_in_time(search, epsilon, data):
    mu, world = data.draw(strategies.posteriors(search.instance, interior=True)), search.world()
    hard_places(search.instance, mu)
    estimate = algorithms.estimate_profile(world, mu, epsilon, search.p.delta)
    assert l1(estimate, oracle.profile(search.instance, mu)) <= epsilon
    limits = {"epsilon": epsilon, "delta": search.p.delta, "rounds": world.rounds}
    hold(lemmas.lemma_3(search.truth, mu, estimate, **limits))


@given(st.integers(1, 10**20), SHARES, SEEDS)
def test_lemma_c1_enough_trials_give_enough_successes(successes, p, seed):
    trials = successes + negative_binomial(successes, p, Randomness(seed))
    hold(lemmas.lemma_c1(trials, p=p, successes=successes, delta="1e-9"))


def spent(world):
    return {"queries": world.queries, "rounds": world.rounds}


@reaches({"Lemma 4: rounds": 0.1})
@examples(1 / 4)
@given(searches())
@example(Search(crowded(4), corner=True))
def test_lemma_4_find_crossings_brackets_each_heavy_signal_and_nothing_else(search):
    p, world, signals = search.p, search.world(), oracle.signals(search.instance)
    pairs = algorithms.find_crossings(world, *search.ends, p.eta_sep / 4, p.p_min, p.delta)
    found = []
    for u, v in pairs:
        (r,) = (
            r
            for r, x in enumerate(signals)
            if oracle.action(search.instance, u, x) < oracle.action(search.instance, v, x)
        )
        assert sum(signals[r]) >= p.p_min / 6
        assert (u - v).norm_squared() <= (p.eta_sep / 4) ** 2
        found.append(r)
    assert found == [r for r in search.crossings.values() if r in found or r in search.pairs]
    limits = search.given("z_min", "p_min") | spent(world)
    hold(lemmas.lemma_4(search.truth, *search.ends, pairs, eta=p.eta_sep / 4, **limits))


@reaches({"Lemma E1: rounds": 0.16})
@examples(1 / 2)
@given(searches())
@example(Search(crowded(1), corner=True))
def test_lemma_e1_the_jump_of_the_estimates_is_the_likelihood(search):
    p, verdicts = search.p, []
    for r, pair in search.pairs.items():
        estimate = algorithms.estimate_likelihood(
            world := search.world(), *pair, p.epsilon_m, p.delta
        )
        assert l1(estimate, oracle.signals(search.instance)[r]) <= p.epsilon_m
        limits = search.given("z_min", "epsilon_m") | spent(world)
        verdicts.append(lemmas.lemma_e1(search.truth, *pair, estimate, **limits))
    hold(*verdicts)


@given(searches(), st.data())
def test_side_tells_on_which_side_of_the_hyperplane_a_posterior_lies(search, data):
    for r, (u, v) in search.pairs.items():
        side = algorithms.Side(search.world(), u, v, search.p.p_min, search.p.delta, 10)
        mu = algorithms.SearchLine(u, v).at(data.draw(SHARES))
        action = oracle.action(search.instance, mu, oracle.signals(search.instance)[r])
        assert side(mu) == (-1) ** action


@given(st.fractions(-1, 1, max_denominator=64), SHARES, st.sampled_from([1, -1]))
def test_bisect_ends_within_its_accuracy_of_the_change(root, accuracy, sign):
    assume(root < 1)
    found = algorithms.bisect(lambda x: sign if x[0] <= root else -sign, [0], [1], -1, 1, accuracy)
    assert abs(found - root) <= accuracy


def distance_squared(normal, a):
    return sum((x - y) ** 2 for x, y in zip(normal, formulas.unit(a), strict=True))


@reaches({"Lemma E2: rounds": 0.05})
@examples(1 / 4)
@given(searches(max_states=4, max_signals=2))
@example(Search(crowded(1), corner=True))
def test_lemma_e2_learn_hyperplane_finds_the_normal_within_its_budget(search):
    p, verdicts = search.p, []
    for r, pair in list(search.pairs.items())[-1:]:
        normal = algorithms.learn_hyperplane(
            world := search.world(), *pair, p.epsilon_h, p.p_min, p.delta, search.uniform()
        )
        assert distance_squared(normal, oracle.normals(search.instance)[r]) <= p.epsilon_h**2
        assert world.queries <= formulas.q_h(search.instance.n, p.epsilon_h)
        limits = search.given("z_min", "p_min", "epsilon_h") | spent(world)
        verdicts.append(lemmas.lemma_e2(search.truth, *pair, normal, **limits))
    hold(*verdicts)


@reaches({"Lemma 5: rounds": 0.04})
@examples(1 / 5)
@given(searches())
@example(Search(crowded(4), corner=True, epsilon_h=F(1)))
def test_lemma_5_learn_signals_learns_each_pair_and_spends_at_most_delta(search):
    p, pairs, queries = search.p, list(search.pairs.values()), []
    world = search.world(listener=lambda exchange: queries.append(exchange.query))
    learned = algorithms.learn_signals(
        world, pairs, p.epsilon_h, p.epsilon_m, p.p_min, p.delta, search.uniform()
    )
    for r, signal in zip(search.pairs, learned, strict=True):
        assert l1(signal.likelihood, oracle.signals(search.instance)[r]) <= p.epsilon_m
        assert distance_squared(signal.normal, oracle.normals(search.instance)[r]) <= p.epsilon_h**2
    assert sum(query.delta for query in queries) <= p.delta
    limits = search.given("z_min", "p_min", "epsilon_m", "epsilon_h") | spent(world)
    hold(
        lemmas.lemma_5(search.truth, pairs, learned, **limits),
        lemmas.posterior_floor(search.truth, [x.posterior for x in queries], z_min=p.z_min),
    )


@examples(1 / 2)
@given(estimates())
def test_f1_keeps_every_signal_but_a_rare_one_clear_of_the_hyperplanes(estimate):
    instance, epsilon_h = estimate.instance, estimate.epsilon_h
    columns = zip(*algorithms.compute_signaling(*estimate.arguments).scheme, strict=True)
    *robust, spare = ([x * y for x, y in zip(instance.prior, c, strict=True)] for c in columns)
    cap = 4 * formulas.root(2) * epsilon_h / (estimate.truth.known.gamma_min * min(instance.prior))
    assert sum(spare) <= cap * (1 + F(1, 10**22))
    for a in (oracle.normals(instance)[r] for r in estimate.those("learned")):
        assert all(
            oracle.dot(a, x) ** 2 >= (epsilon_h * sum(x)) ** 2 * oracle.dot(a, a) for x in robust
        )


@examples(1 / 2)
@given(searches())
def test_the_ends_of_the_line_show_the_signals_that_it_misses(search):
    (start, end), p, world = search.ends, search.p, search.world()
    r0 = algorithms.estimate_profile(world, end, p.epsilon_m, p.delta)
    r1 = [1 - x for x in algorithms.estimate_profile(world, start, p.epsilon_m, p.delta)]
    crossed = [oracle.signals(search.instance)[r] for r in search.crossings.values()]
    assert l1(map(sum, zip(r0, r1, *crossed, strict=True)), [1] * len(r1)) <= 2 * p.epsilon_m
    hold(
        lemmas.event_0(search.truth, end, r0, epsilon_m=p.epsilon_m),
        lemmas.event_1(search.truth, start, r1, epsilon_m=p.epsilon_m),
    )


@examples(0.4)
@given(
    strategies.learnable_instances(max_signals=3, exponent=6),
    st.sampled_from([F(1, 4), F(1, 50), F(1, 10**4), F(1, 10**20)]),
)
@example(CONCURRENT, F(1, 10**4))
@example(load_example("marketplace"), F(1, 10**4))
def test_lemma_6_tilting_an_optimal_scheme_keeps_the_margin_and_costs_little(instance, share):
    gamma = instance.gamma_min or largest_gamma(instance)
    epsilon = share * gamma
    scheme = lemmas.tilted_scheme(instance, epsilon)
    *robust, spare = (
        [mass * x for mass, x in zip(instance.prior, column, strict=True)]
        for column in zip(*scheme, strict=True)
    )
    assert len(robust) == len(instance.prior)
    for joint in robust:
        for a in oracle.normals(instance):
            # 3ε_h from the true hyperplane is 2ε_h from any estimate of it that is within ε_h.
            assert oracle.dot(a, joint) ** 2 >= (3 * epsilon * sum(joint)) ** 2 * oracle.dot(a, a)
    cap = 4 * formulas.root(2) * share / min(instance.prior)
    assert sum(spare) <= cap
    assert min(spare) == 0  # Its posterior is on the boundary, so no rarer s^b would do.
    assert solve(instance).value - oracle.scheme_value(instance, scheme) <= cap + 8 * share
