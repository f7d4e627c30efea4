"""The steps inside the proofs. A lemma could be true with a step that is not."""

from dataclasses import replace
from fractions import Fraction as F
from unittest.mock import patch

import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

from persuasion import algorithms, lemmas, strategies
from persuasion.algorithms import algorithm_e2
from persuasion.numerics import Vector
from persuasion.programs import cells
from persuasion.simulation import Truth
from tests import formulas, oracle
from tests.formulas import root
from tests.lemmas.test_tilting import CONCURRENT
from tests.properties import adversaries as worst
from tests.properties.adversaries import HAIR, HALF, WorstEstimate, WorstWorld
from tests.properties.holding import hold, reaches, step
from tests.properties.settings import ACCURACIES, SHARES, Search, estimates, searches
from tests.support import examples, game

MILLIONTH = F(1, 10**6)
BELIEFS = st.lists(st.integers(0, 10**6), min_size=3, max_size=3)


def misvaluing(quantity, estimate, weights, terms):
    """|V(μ) − V̂(μ)| against these terms, with the other accuracies at 0.

    μ is taken to keep the margin, so the program gives each learned signal its true action.
    """
    instance, (n, m) = estimate.instance, (estimate.instance.n, estimate.instance.m)
    factors = {"z_min": 4 * (1 + formulas.kappa(instance)) * n, "p_min": 2 * m, "epsilon_m": 2 * m}
    estimate = replace(estimate, **{name: F(0) for name in factors if name not in terms})
    assume(any(weights[:n]))
    mu = Vector(weights[:n]).normalised()
    actions = [oracle.action(instance, mu, signal) for signal in estimate.those("learned").values()]
    estimated = algorithms.signaling_problem(*estimate.arguments).payoff(actions).dot(mu)
    most = sum(factors[name] * getattr(estimate, name) for name in terms)
    return step("Lemma 6", quantity, abs(oracle.value(instance, mu) - estimated), most)


@reaches({"Proof of Lemma 6: value of unbalanced signals": 0.23})
@examples(1 / 2)
@given(estimates(), BELIEFS)
@example(
    WorstEstimate(worst.unbalanced(16, 1000, HAIR * F(999, 1000)), z_min=HAIR),
    [1, 15 * 999 * HAIR, *[0] * 14],
)
def test_lemma_6_unbalanced_signals_move_a_value_by_at_most_4_1_plus_kappa_n_z(estimate, weights):
    hold(misvaluing("value of unbalanced signals", estimate, weights, ["z_min"]))


@reaches({"Proof of Lemma 6: value of light signals": 0.42})
@examples(1 / 2)
@given(estimates(), BELIEFS)
@example(WorstEstimate(worst.faint(14, MILLIONTH * F(98, 100)), p_min=MILLIONTH), [999, 1])
def test_lemma_6_light_signals_move_a_value_by_at_most_2_m_p_min(estimate, weights):
    hold(misvaluing("value of light signals", estimate, weights, ["p_min"]))


@reaches({"Proof of Lemma 6: value of errors": 0.5})
@examples(1 / 2)
@given(estimates(), BELIEFS)
@example(WorstEstimate(worst.faint(14, MILLIONTH), epsilon_m=MILLIONTH), [999, 1])
@example(WorstEstimate(worst.coin(F(1, 10), sender=[[1, 1], [0, 0]]), epsilon_m=HAIR), [1, 0])
def test_lemma_6_errors_in_the_likelihoods_move_a_value_by_at_most_2_m_epsilon_m(estimate, weights):
    hold(misvaluing("value of errors", estimate, weights, ["epsilon_m"]))


@examples(1 / 2)
@given(estimates(), BELIEFS)
def test_lemma_6_nothing_else_moves_a_value(estimate, weights):
    hold(misvaluing("value of all three", estimate, weights, ["z_min", "p_min", "epsilon_m"]))


@reaches({"Proof of Lemma 6: surprises that a real line leaves": 0.49})
@examples(1 / 3)
@given(searches(), BELIEFS)
@example(
    Search(worst.lopsided(3, 1, HAIR * F(499, 1000)), z_min=HAIR, corner=True),
    [1, 0, HAIR * F(498, 1000)],
)
def test_a_line_of_algorithm_b1_needs_neither_n_nor_kappa_in_the_first_term(search, weights):
    """Ours: a signal in r^0 (or r^1) leads to the other action with chance z_min/(1 − t_min) at most.

    Such a signal still gives a0 at μ+, so its stakes on Θ_1 are small. Summed over those signals and
    states, they are at most d_max·t_min/(x_min·(1 − t_min)), which is d_min·z_min/(2(1 − t_min)).
    Where it gives a1, its stakes on Θ_0 are smaller still.
    """
    instance, n, z = search.instance, search.instance.n, search.z_min
    assume(any(weights[:n]))
    mu, most = Vector(weights[:n]).normalised(), z / (1 - z / (4 * n * formulas.kappa(instance)))
    surprises = [0, 0]
    for signal in oracle.signals(instance):
        start, end, here = (oracle.action(instance, x, signal) for x in (*search.ends, mu))
        if start == end != here:
            surprises[here] += oracle.dot(mu, signal)
    hold(step("Lemma 6", "surprises that a real line leaves", max(surprises), most))


@examples(1 / 3)
@given(strategies.learnable_instances(max_states=3, max_signals=3, exponent=4))
@example(CONCURRENT)
def test_lemma_6_a_belief_on_hyperplanes_touches_a_cell_that_keeps_its_value(instance):
    """Erratum 17, at every vertex of the arrangement, which is where the ties are."""
    normals, signals = oracle.normals(instance), oracle.signals(instance)
    patterns = [cell.actions for cell in cells(instance)]
    for mu in oracle.vertices(instance):
        leans = [oracle.dot(a, mu) for a in normals]
        joints = [[x * p for x, p in zip(mu, r, strict=True)] for r in signals]
        values = [
            sum(
                oracle.dot(x, instance.sender_utility[y])
                for x, y in zip(joints, actions, strict=True)
            )
            for actions in patterns
            if all((-1) ** y * x >= 0 for x, y in zip(leans, actions, strict=True))
        ]
        assert max(values) == oracle.value(instance, mu)


class Walk:
    """One run of Algorithm E2, with the proof's quantities. The true ones come from the oracle."""

    def __init__(self, search):
        assume(search.pairs)
        (r, pair), p, self.search = list(search.pairs.items())[-1], search.p, search
        world, self.cuts, bases = WorstWorld(search.instance, p.z_min, 0), [], []
        bisect, tangent_basis = algorithm_e2.bisect, algorithm_e2.tangent_basis

        def cut(side, origin, direction, low, high, accuracy):
            found = bisect(side, origin, direction, low, high, accuracy)
            self.cuts.append((origin, direction, found, accuracy, len(world.queries)))
            return found

        def basis(*arguments):
            bases.append(tangent_basis(*arguments))
            return bases[0]

        with patch.multiple(algorithm_e2, bisect=cut, tangent_basis=basis):
            self.normal = algorithms.learn_hyperplane(
                world, *pair, p.epsilon_h, p.p_min, p.delta, search.uniform()
            )
        (self.q,), (u, along, found, self.alpha, before) = bases, self.cuts.pop(0)
        self.n_r = Vector(formulas.unit(oracle.normals(search.instance)[r]))
        self.exact = Vector(oracle.normals(search.instance)[r])
        self.R, self.s = length(Vector(pair[0]) - Vector(pair[1])), 2 * self.alpha
        self.c, self.x_r = u + found * along, u + self.threshold(u, along) * along
        self.later = [query.posterior for query in world.queries[before:]]
        _, self.pivot, _, self.beta, _ = self.cuts[0]
        self.g = [self.exact.dot(q) / self.exact.dot(self.pivot) for q in self.q]
        self.h = -self.threshold(self.c, self.pivot)
        t = [found for _, _, found, _, _ in self.cuts]  # For each other axis, σ = −1 and then +1.
        slopes = ((a - b) / (2 * self.s) for a, b in zip(t[::2], t[1::2], strict=True))
        self.g_hat = [1 if q == self.pivot else next(slopes) for q in self.q]
        self.h_hat = -sum(t[:2]) / len(t[:2])

    def threshold(self, origin, direction):
        return -self.exact.dot(origin) / self.exact.dot(direction)

    def functional(self, g, h):
        Qg = sum((x * q for x, q in zip(g, self.q, strict=True)), 0 * self.c)
        return Qg + (h - Qg.dot(self.c)) * Vector.ones(len(Qg))


def length(vector):
    return root(vector.norm_squared())


def centre_is_within_alpha_of_the_hyperplane(walk):
    tau = root(1 - walk.n_r.total() ** 2 / len(walk.c))
    yield (
        "distance of the centre",
        abs(walk.n_r.dot(walk.c)) / tau,
        walk.alpha * (1 + HAIR),
    )  # R is rounded.


def later_queries_stay_within_11_16_of_R_and_off_the_faces(walk):
    search, n = walk.search, len(walk.c)
    floor = search.z_min / (8 * n**2 * formulas.kappa(search.instance))
    farthest = max((mu - walk.x_r for mu in walk.later), key=Vector.norm_squared)
    yield "reach of a query", length(farthest), walk.R * F(11, 16)
    yield "fall of a coordinate", floor - min(mu.min() for mu in walk.later), floor * F(11, 256)


def steepest_axis_has_its_thresholds_within_3_16_of_R(walk):
    axis = max(walk.q, key=lambda q: abs(walk.exact.dot(q)))
    offsets = [sigma * walk.s * q for q in walk.q if q != axis for sigma in (-1, 1)]
    for offset in [*offsets, 0 * axis]:
        yield "threshold", abs(walk.threshold(walk.c + offset, axis)), walk.R * F(3, 16)


def offset_and_slopes_are_within_beta_and_beta_over_s(walk):
    yield "error of h", abs(walk.h_hat - walk.h), walk.beta
    for found, true in zip(walk.g_hat, walk.g, strict=True):
        yield "error of g", abs(found - true), walk.beta / walk.s


def functional_is_within_a_quarter_of_epsilon_h(walk):
    a, a_hat = walk.functional(walk.g, walk.h), walk.functional(walk.g_hat, walk.h_hat)
    n, epsilon = len(a), walk.search.epsilon_h
    # Only the rounding of the axes parts a from n_r, and â from what the algorithm returned.
    for x, y in ((a, walk.n_r), (a_hat, walk.normal)):
        assert 1 - x.dot(y) ** 2 / (x.norm_squared() * y.norm_squared()) < (epsilon * HAIR) ** 2
    spread = (1 + root(n)) * root(n - 1) + root(n)
    yield "1 over the length of a", 1 / length(a), 1 + HAIR
    yield "error of a", length(a_hat - a), spread * walk.beta / walk.s
    yield "the bound on that", spread * walk.beta / walk.s, epsilon / 4
    yield "error of the unit normal", length(walk.normal - walk.n_r), epsilon / 2


@pytest.mark.parametrize(
    "inequalities",
    [
        centre_is_within_alpha_of_the_hyperplane,
        later_queries_stay_within_11_16_of_R_and_off_the_faces,
        steepest_axis_has_its_thresholds_within_3_16_of_R,
        offset_and_slopes_are_within_beta_and_beta_over_s,
        functional_is_within_a_quarter_of_epsilon_h,
    ],
)
@examples(1 / 10)
@given(search=searches(max_states=4, max_signals=2))
@example(search=Search(worst.crowded(1), epsilon_h=F(1), eta_sep=F(1), corner=True))
@example(search=Search(game([1, -2]), epsilon_h=F(1), split=HALF))
@example(search=Search(game([1, -100, -3, -100]), seed=327, epsilon_h=F(8661, 10**4)))
@example(search=Search(game([500, 500, 100, -1]), seed=15, epsilon_h=F(8661, 10**4)))
@example(search=Search(game([1, 3, -10]), seed=877, epsilon_h=F(5304, 10**4)))
def test_lemma_e2_the(inequalities, search):
    hold(*(step("Lemma E2", *inequality) for inequality in inequalities(Walk(search))))


FACES = st.lists(st.tuples(SHARES, SHARES), min_size=1, max_size=4)


@reaches({"Proof of Lemma B1: stretch": 0.54})
@given(FACES, FACES, ACCURACIES, st.tuples(SHARES, SHARES))
@example([(1, 1), (1, 2)], [(1, 1)], MILLIONTH, (0, 0))
def test_lemma_b1_the_map_from_a_point_to_its_line_is_lipschitz(face_0, face_1, t_min, heights):
    """Two points of the trimmed simplex, each from its p, its q and its place between them."""
    a, b, t_min = len(face_0), len(face_1), t_min / 2
    x_min, points, lines = F(1, 2 * (a + b)), [], []
    for i, height in enumerate(heights):
        p, q = (
            [x_min + (1 - len(face) * x_min) * x for x in Vector(y[i] for y in face).normalised()]
            for face in (face_0, face_1)
        )
        t = t_min + (1 - 2 * t_min) * height**4
        points.append(Vector([*(t * x for x in p), *((1 - t) * x for x in q)]))
        lines.append(Vector([*p, *q]))
    L = root((1 + F(a * b, a + b)) * 2 / t_min**2)
    hold(
        step("Lemma B1", "stretch", length(lines[0] - lines[1]), L * length(points[0] - points[1]))
    )


@reaches({"Proof of Lemma 2: lower bound on C": 0.39})
@given(st.integers(1, 60), st.integers(2, 60))
@example(1, 2)
def test_lemma_2_c_ab_is_at_least_its_lower_bound(a, b):
    n = a + b
    lower = F(1, 2 ** (n - 1) * (n - 2)) / root(n ** (n - 2))
    hold(
        *(step("Lemma 2", "lower bound on C", lower, algorithms.c_ab(*x)) for x in ((a, b), (b, a)))
    )


@st.composite
def sizes(draw):
    """n, m, κ, μ_min and γ_min, each over a wide range and by itself."""
    n, m = draw(st.integers(2, 12)), draw(st.integers(1, 4))
    kappa, rarity, depth = (10 ** draw(st.integers(0, 20)) for _ in range(3))
    instance = worst.signalled(
        [kappa] + [-1] * (n - 1),
        [[F(j + 1, m * m), *[F(1, 2 * m)] * (n - 1)] for j in range(m - 1)] or [[0] * n],
        prior=Vector([1] + [rarity] * (n - 1)).normalised(),
    )
    return Truth(replace(instance, gamma_min=Truth(instance).largest_gamma / depth))


SMALLEST = Truth(game([1, -1]))
HORIZONS = strategies.horizons(min_exponent=5, max_exponent=300)


@reaches({"Lemma 3: rounds": 0.92})
@examples(1 / 2)
@given(st.integers(2, 9), SHARES, SHARES, st.integers(0, 100))
@example(2, F(1), F(1), 100)
def test_lemma_3_allows_the_rounds_that_lemma_c1_gives(n, share, epsilon, digits):
    instance, mu = game([1] + [-1] * (n - 1)), Vector([share] + [1] * (n - 1)).normalised()
    delta = F(1, 10**digits)
    N, exact = algorithms.samples_per_state(n, epsilon, delta), oracle.profile(instance, mu)
    rounds = lemmas.lemma_c1(0, p=mu.min() / n, successes=N, delta=delta / (2 * n)).bound
    hold(lemmas.lemma_3(instance, mu, exact, epsilon=epsilon, delta=delta, rounds=rounds))


@reaches({"Proof of Lemma 3: rounds at the floor": 1})
@examples(1 / 4)
@given(sizes(), ACCURACIES, ACCURACIES, ACCURACIES)
def test_lemma_3_at_the_floor_gives_the_bound_on_any_query(truth, z, epsilon, delta):
    known = truth.known
    floor = algorithms.query_floor(known, z * HALF)
    mu = [1 - (known.n - 1) * floor, *[floor] * (known.n - 1)]
    here = algorithms.rounds_at(known, mu, epsilon, delta)
    anywhere = algorithms.rounds_anywhere(known, z * HALF, epsilon, delta)
    hold(step("Lemma 3", "rounds at the floor", here, anywhere))


@reaches({"Proof of Theorem 1: Lemma 6 over rho": 0.81})
@examples(1 / 3)
@given(sizes(), HORIZONS)
@example(SMALLEST, 10**40)
def test_theorem_1_the_assignments_hold_lemma_6_to_rho(truth, T):
    p = algorithms.assign_parameters(truth.known, T)
    given = {x: getattr(p, x) for x in ("gamma_min", "z_min", "p_min", "epsilon_m", "epsilon_h")}
    bounds = (
        lemmas.lemma_6(truth, [[1]] * truth.known.n, **given, as_printed=x).bound
        for x in (False, True)
    )
    hold(step("Theorem 1", "Lemma 6 over rho", max(bounds), p.rho))


@reaches({"Proof of Theorem 1: exploration over 1e10 T rho": 0.1})
@examples(1 / 2)
@given(sizes(), HORIZONS)
@example(SMALLEST, 10**5)
@example(Truth(game([1, -1] * 15)), 10**300)
@example(Truth(worst.signalled([1, -1], [[F(j, 1000), F(1, 50)] for j in range(1, 30)])), 10**12)
def test_theorem_1_exploration_lasts_a_constant_times_T_rho(truth, T):
    """The paper leaves the constant in O(·). Ours is 10^10.

    With (A4), N(z_min, p_min/48, δ') has the factor 512√2·768², which is 4.3e8. Once ρ < 1, L_T is
    above 12, Q is below 11·mn(n + L_T), and log(4n/δ') is below 2·L_T.
    """
    p = algorithms.assign_parameters(truth.known, T)
    assume(p.rho < 1)
    rounds = lemmas.exploration_bound(truth, p)
    hold(step("Theorem 1", "exploration over 1e10 T rho", rounds, 10**10 * T * p.rho))
