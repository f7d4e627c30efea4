"""Each check has the paper's bound, accepts an output on it, and rejects one just past it."""

from fractions import Fraction as F
from math import ceil, log, sqrt

import pytest
from scipy.stats import binom

from persuasion import (
    AssumptionError,
    InputError,
    Instance,
    Overrides,
    algorithms,
    lemmas,
    load_example,
    solve,
)
from persuasion.algorithms import LearnedSignal
from persuasion.model import no_information
from persuasion.numerics import Randomness, Vector, negative_binomial
from persuasion.simulation import SimulatedWorld, Truth, knowledge
from tests import formulas
from tests.formulas import close
from tests.support import FALSE_ALARM, game

SCHOOL, MARKET = load_example("school-70"), load_example("marketplace")
HAIR, Z, P_MIN, DELTA = F(1, 10**60), F(1, 10), F(1, 11), F(1, 7)
ENDS = [0.01, 0.99], [0.99, 0.01]
LOW, HIGH = ([0.29, 0.71], [0.31, 0.69]), ([0.69, 0.31], [0.71, 0.29])
CROSSED = game([1, 1, -1], [[0.25, 0.75], [0.75, 0.25], [0.5, 0.5]])
"""Its two hyperplanes meet at (1/4, 1/4, 1/2)."""
SQUARE = Truth(game([1, 1, -1], [[1, 0], [0, 1], [0.5, 0.5]]))
"""So do these, nearly at a right angle: cos α = 1/7."""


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
    assert lemmas.assumption_2(game([HAIR, -1])).bound == 0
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
    assert close(check(*ENDS).observed, gap, digits=11)
    # The nearest of several distances counts, and a signal that is not balanced may be missed.
    three = game([1, -1], [[0.1, 0.3, 0.599, 0.001], [0.1, 0.2, 0.2, 0.5]])
    verdict = lemmas.lemma_2(three, *ENDS[::-1], z_min=Z, eta_sep=0)
    assert verdict
    assert close(verdict.observed, formulas.root(2) / 10, digits=11)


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


def test_lemma_b2_on_either_side_of_the_angle_at_which_its_bound_becomes_positive():
    """γ(1 + cos α) = √2·sin α at γ = √2·tan(α/2), which is √(3/8) for CROSSED."""
    edge, cosine = formulas.root(F(3, 8)), F(13, 19)
    below, above = (
        lemmas.lemma_b2(CROSSED, 0, 1, gamma_min=edge + x / 10**9) for x in (F(-1), F(1))
    )
    assert (below.holds, below.bound, above.holds) == (True, 0, False)
    assert close(above.bound, (1 + cosine) / 10**9)
    # Here cos α = 1/3, and γ = 1 is exactly on the edge.
    exactly = game([1, -1, -1, -1], [[0.75, 0, 0.25], [0.25, 0.5, 0.25], *[[0.25, 0, 0.75]] * 2])
    assert lemmas.lemma_b2(exactly, 0, 1, gamma_min=1).bound == 0
    # Above γ = √2 it is positive at every acute angle.
    assert close(lemmas.lemma_b2(SQUARE, 0, 1, gamma_min=9).bound, F(72, 7) - formulas.root(96) / 7)


def test_lemma_b2_rounds_in_the_claims_favour():
    verdict = lemmas.lemma_b2(SCHOOL, 0, 1, gamma_min=formulas.root(2) / 5)
    assert verdict
    assert verdict.bound <= formulas.root(8) / 5 <= verdict.observed


@pytest.mark.parametrize(
    ("first", "second", "corners"),
    [
        ([1, 1, 1], [1, 2, 3], [[1, 0, 1], [0, 1, 1]]),
        ([1, 2, 3], [1, 1, 1], [[3, 0, 1], [0, 3, 2]]),
        ([1, 0, 2], [3, 1, 1], [[2, 0, 1], [0, 1, 0]]),
        ([2, 0, 1], [3, 0, 1], [[1, 0, 2], [0, 1, 0]]),
        ([1, 0, 2], [1, 0, 3], [[2, 0, 1], [0, 1, 0]]),
        ([1, 0, 2], [1, 1, 3], [[2, 0, 1], [0, 1, 0]]),
    ],
)
def test_the_distance_between_hyperplanes_is_that_of_the_nearest_corner(first, second, corners):
    """`corners` are the ends of the first signal's segment, found by hand, up to scale."""
    private = [[F(x, 9), F(y, 9), 1 - F(x + y, 9)] for x, y in zip(first, second, strict=True)]
    instance, b = game([1, 1, -1], private), Vector(second) * Vector([1, 1, -1])
    heights = [b.dot(Vector(corner).normalised()) for corner in corners]
    nearest = min(map(abs, heights)) if heights[0] * heights[1] > 0 else 0
    distance = nearest / formulas.root(b.norm_squared() - b.total() ** 2 / 3)
    assert close(lemmas.lemma_b2(instance, 0, 1, gamma_min=0).observed, distance, digits=11)
    line = [0.45, 0.45, 0.1], [0.05, 0.05, 0.9]
    verdict = lemmas.lemma_b1(instance, 0, 1, *line, z_min=Z, delta=HAIR)
    assert verdict.bound <= distance or not distance
    assert abs(verdict.bound - distance) < F(1, 10**22)


def test_lemma_b1_holds_with_equality_for_parallel_hyperplanes():
    instance = game([1, 1, -1], [[0.3, 0.7], [0.3, 0.7], [0.6, 0.4]])
    verdict = lemmas.lemma_b1(instance, 0, 1, [0.5, 0.5, 0], [0, 0, 1], z_min=Z, delta=1)
    assert verdict
    assert close(verdict.bound, (F(2, 3) - F(4, 11)) * formulas.root(F(3, 2)))


def test_signals_with_no_hyperplane_in_the_simplex_are_refused_or_passed_over():
    """The third signal is sent only on Θ_0, and the fourth never."""
    instance = game([1, 1, -1], [[0.3, 0.5, 0.2, 0], [0.5, 0.5, 0, 0], [0.5, 0.5, 0, 0]])
    for r, other, cause in [(2, 0, "interior"), (0, 3, "affine hull"), (3, 0, "affine hull")]:
        with pytest.raises(InputError, match=cause):
            lemmas.lemma_b2(instance, r, other, gamma_min=Z)
    mirrored = game([-1, -1, 1], instance.private_scheme)
    with pytest.raises(InputError, match="interior"):
        lemmas.lemma_b2(mirrored, 2, 0, gamma_min=Z)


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
    assert lemmas.posterior_floor(SCHOOL, [], z_min=Z).observed == 1
    assert not lemmas.posterior_floor(SCHOOL, [[0.5, 0.5], [F(1, 641), F(640, 641)]], z_min=Z)


def test_lemma_c1():
    most = ceil(3 * (20 + log(7) + sqrt(log(7) ** 2 + 40 * log(7))))
    assert lemmas.lemma_c1(most, p="1/3", successes=20, delta=DELTA)
    assert not lemmas.lemma_c1(most + 1, p="1/3", successes=20, delta=DELTA)
    L = log(10**9)
    assert lemmas.lemma_c1(1, p="1/99", successes=3, delta="1e-9").bound == ceil(
        99 * (3 + L + sqrt(L**2 + 6 * L))
    )
    assert lemmas.lemma_c1(7, p="3/10", successes=2, delta=1).bound == 7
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


def test_lemma_4_at_the_edges_of_heavy_and_of_empty():
    """The light signal has a mass of 1/8, and crosses where μ(0) = 1/5."""
    instance, light = game([1, -1], [[0.1, 0.9], [0.025, 0.975]]), ([0.21, 0.79], [0.19, 0.81])
    heavy = [0.53, 0.47], [0.51, 0.49]

    def check(pairs, p_min, eta=Z):
        return lemmas.lemma_4(instance, *ENDS[::-1], pairs, eta=eta, z_min=Z, p_min=p_min, delta=Z)

    assert broken(check([heavy], F(1, 8))) == ["(i) heavy signals missed"]
    assert check([heavy], F(1, 8) + HAIR)
    assert check([heavy, light], F(3, 4))
    assert broken(check([heavy, light], F(3, 4) + HAIR)) == ["(ii) pairs around no signal"]
    assert check([(heavy[0], light[1])], 1, eta=1)  # One heavy enough signal within it will do.
    assert check([], 2).checks[3].observed == 0


def test_lemma_4_accepts_a_pair_on_the_hyperplane_across_which_the_tie_turns():
    instance = game([1, 1, -1], sender=[[1, 0, 0], [0, 1, 0]])
    pair = [0.3, 0.2, 0.5], [0.2, 0.3, 0.5]
    assert lemmas.lemma_4(instance, *pair, [pair], eta=1, z_min=Z, p_min=Z, delta=Z)


def test_the_bounds_tell_states_from_signals():
    """CROSSED has three states and two signals."""
    pair, spent = ([0.5, 0.5, 0], [0, 0, 1]), {"z_min": Z, "p_min": Z, "delta": Z, "queries": 0}
    Q_h = formulas.q_h(3, Z)
    assert bounds(lemmas.lemma_4(CROSSED, *pair, [], eta=Z, **spent))["queries"] == 2 + 2 * 4
    assert bounds(lemmas.lemma_e2(CROSSED, *pair, [0] * 3, epsilon_h=Z, **spent))["queries"] == Q_h
    verdict = lemmas.lemma_5(CROSSED, [pair], [], epsilon_m=Z, epsilon_h=Z, **spent)
    assert bounds(verdict)["queries"] == 8 + 2 * Q_h
    accuracies = {"gamma_min": 1, "z_min": 1, "p_min": 100, "epsilon_m": 10**4, "epsilon_h": 0}
    assert lemmas.lemma_6(CROSSED, [[1]] * 3, **accuracies).bound == 48 + 800 + 80_000


def test_the_events_e_0_and_e_1():
    """Only the first signal gives a0 at μ+, and only the last gives a1 at μ−."""
    instance = game([1, -1], [[0.2, 0.8, 0], [0, 0.7, 0.3]])
    for event, end, right in [
        (lemmas.event_0, ENDS[0], Vector([0.2, 0])),
        (lemmas.event_1, ENDS[1], Vector([0, 0.3])),
    ]:
        assert event(instance, end, right + Vector([Z / 2, -Z / 2]), epsilon_m=Z)
        assert not event(instance, end, right + Vector([Z / 2, -Z / 2 - HAIR]), epsilon_m=Z)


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
    assert not lemmas.lemma_e2(SCHOOL, *ENDS, n_r, z_min=Z, p_min=Z, epsilon_h=1, delta=Z)


@pytest.mark.parametrize("epsilon", [F(1, 5), F(1, 10**50), F(2)])
def test_lemma_e2_is_decided_exactly_and_shows_the_true_error(epsilon):
    """The true normal is (3/5, −4/5), so an error of exactly ε_h can be written down."""

    def check(error):
        normal, pair = Vector([0.6, -0.8]) * (1 - error), ([0.6, 0.4], [0.5, 0.5])
        return lemmas.lemma_e2(
            game([3, -4]), *pair, normal, z_min=Z, p_min=Z, epsilon_h=epsilon, delta=Z
        )

    assert check(epsilon)
    assert not check(epsilon + HAIR)
    assert check(epsilon).observed == epsilon
    shown = lemmas.lemma_e2(
        SCHOOL, *LOW, formulas.unit([-7, 3]), z_min=Z, p_min=Z, epsilon_h=epsilon, delta=Z
    )
    assert shown.observed < epsilon / 10**20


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
    assert broken(check(right, [LOW])) == ["estimates missing or spare"]
    assert check([], [], queries=0, rounds=0)
    assert broken(check([], [], queries=1, rounds=1)) == ["queries", "rounds"]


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


def test_with_departures_theorem_1_takes_lemma_6s_bound_for_rho():
    given = {"z_min": F(1, 10**4), "p_min": F(1, 10**5), "epsilon_m": F(1, 10**8)}
    p = algorithms.assign_parameters(SQUARE.known, 10, Overrides(epsilon_h=HAIR, **given))
    verdict = lemmas.theorem_1(SQUARE, 10, 0, scheme=[[1]] * 3, parameters=p)
    rate = 48 * p.z_min + 8 * p.p_min + 8 * p.epsilon_m
    assert close(bounds(verdict)["loss per committed round"], rate)
    Q_cross = 2 + 2 * formulas.halvings(4 * formulas.root(2) / p.eta_sep)
    Q_learn = 16 + 4 * formulas.q_h(3, HAIR)
    calls = [(Q_cross, p.p_min / 6, Q_cross), (Q_learn, p.epsilon_m, Q_learn), (2, p.epsilon_m, 1)]
    assert lemmas.exploration_bound(SQUARE, p) == sum(
        k * formulas.rounds_anywhere(SQUARE.given, p.z_min, e, F(1, 50 * share))
        for k, e, share in calls
    )


def test_losses_and_bounds_are_in_the_senders_units_and_vacuous_from_their_range_on():
    plain, priced = (
        game([1, -1], prior=[0.8, 0.2], sender=[[x] * 2, [y] * 2]) for x, y in [(0, 1), (-3, 7)]
    )
    for T, vacuous in ((10, [True] * 3), (10**30, [True, True, False]), (10**90, [False] * 3)):
        small, large = (
            lemmas.theorem_1(x, T, 0, exploration_rounds=1, scheme=[[1], [1]]).checks
            for x in (plain, priced)
        )
        assert [b.bound / a.bound for a, b in zip(small, large, strict=True)] == [10, 1, 10]
        assert (small[2].observed, large[2].observed) == (F(2, 5), 4)
        assert [c.vacuous for c in small] == [c.vacuous for c in large] == vacuous
    exact = {"gamma_min": 1, "z_min": 0, "epsilon_m": 0, "epsilon_h": 0}
    for p_min, vacuous in ((F(1, 4), True), (F(1, 4) - HAIR, False)):
        (check,) = lemmas.lemma_6(priced, [[1], [1]], p_min=p_min, **exact).checks
        assert (check.bound, check.vacuous) == (40 * p_min, vacuous)


CHECKS = [
    lambda x: lemmas.assumption_1(x, Z),
    lemmas.assumption_2,
    lemmas.assumption_3,
    lambda x: lemmas.lemma_2(x, *ENDS, z_min=Z, eta_sep=Z),
    lambda x: lemmas.lemma_b2(x, 0, 1, gamma_min=Z),
    lambda x: lemmas.lemma_3(x, LOW[0], [0, 0], epsilon=Z, delta=Z, rounds=1),
    lambda x: lemmas.posterior_floor(x, ENDS, z_min=Z),
    lambda x: lemmas.lemma_4(x, *ENDS, [LOW], eta=Z, z_min=Z, p_min=Z, delta=Z, rounds=1),
    lambda x: lemmas.lemma_e1(x, *LOW, [0, 0], z_min=Z, epsilon_m=Z, delta=Z, rounds=1),
    lambda x: lemmas.lemma_e2(x, *LOW, [0, 1], z_min=Z, p_min=Z, epsilon_h=Z, delta=Z, rounds=1),
    lambda x: lemmas.lemma_5(x, [LOW], [], z_min=Z, p_min=Z, epsilon_m=Z, epsilon_h=Z, delta=Z),
    lambda x: lemmas.event_0(x, ENDS[0], [0, 0], epsilon_m=Z),
    lambda x: lemmas.event_1(x, ENDS[1], [0, 0], epsilon_m=Z),
    lambda x: lemmas.lemma_6(
        x, [[1]] * x.n, gamma_min=Z, z_min=Z, p_min=Z, epsilon_m=Z, epsilon_h=Z
    ),
    lambda x: lemmas.theorem_1(x, 100, 1),
]


@pytest.mark.parametrize("check", CHECKS)
def test_each_check_leaves_out_impossible_states_and_refuses_a_third_action(check):
    private = [[0.7, 0.3], [0.3, 0.7]]
    padded = game([-1, 0, 1], [private[0], [1, 0], private[1]], prior=[0.2, 0, 0.8])
    assert check(padded) == check(game([-1, 1], private, prior=[0.2, 0.8]))
    three = [[1, 0], [0, 1], [0.6, 0.6]]
    with pytest.raises(AssumptionError, match="exactly two actions, but there are 3"):
        check(Instance(prior=[0.5, 0.5], sender_utility=three, receiver_utility=three))


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="eta_sep: must not be negative"):
        lemmas.lemma_2(SCHOOL, *ENDS, z_min=Z, eta_sep=-HAIR)
    with pytest.raises(InputError, match="rounds: expected a whole number"):
        lemmas.lemma_3(SCHOOL, LOW[0], [0, 0], epsilon=Z, delta=Z, rounds=1.5)
    for queried in (1, ""):
        with pytest.raises(InputError, match="queried: expected a list"):
            lemmas.posterior_floor(SCHOOL, queried, z_min=Z)
    with pytest.raises(InputError, match="other: expected a private signal"):
        lemmas.lemma_b2(SCHOOL, 0, 2, gamma_min=Z)


def within_delta(failures, delta):
    """False with probability at most FALSE_ALARM, if each trial fails with chance at most δ."""
    return sum(failures) <= binom.isf(FALSE_ALARM, len(failures), float(delta))


def test_the_frequency_test_can_fail():
    assert not within_delta([True] * 100 + [False] * 300, F(1, 10))


def test_lemmas_3_and_c1_fail_no_more_often_than_a_moderate_delta():
    log, randomness = [], Randomness(1)
    world = SimulatedWorld(MARKET, "1e12", Randomness(0), listener=log.append)
    estimates = [algorithms.estimate_profile(world, [0.2, 0.2, 0.6], Z, Z) for _ in range(100)]
    verdicts = (
        lemmas.lemma_3(MARKET, [0.2, 0.2, 0.6], p, epsilon=Z, delta=Z, rounds=e.answer.rounds)
        for p, e in zip(estimates, log, strict=True)
    )
    assert within_delta([not verdict for verdict in verdicts], Z)
    waits = (50 + negative_binomial(50, F(1, 9), randomness) for _ in range(600))
    failures = [not lemmas.lemma_c1(t, p="1/9", successes=50, delta=Z) for t in waits]
    assert any(failures)
    assert within_delta(failures, Z)


def chance_of_failing(check):
    """Over Algorithm B1's one draw on SQUARE. The lines that fail are an interval about the middle."""

    def holds(draw):
        line = algorithms.construct_search_line(SQUARE.known, F(1, 2), lambda: draw)
        return check(line.mu_minus, line.mu_plus).holds

    chance = 0
    for sign in (-1, 1):
        near, far = F(0), F(1, 2)
        assert not holds(F(1, 2) + sign * near)
        for _ in range(22):
            middle = (near + far) / 2
            near, far = (near, middle) if holds(F(1, 2) + sign * middle) else (middle, far)
        chance += far
    return chance


def test_lemmas_2_and_b1_fail_with_the_chance_worked_out_by_hand():
    """The bounds leave so much room that δ alone would not notice an η a hundred times too large.

    With x = x_0(0), which is uniform on [1/6, 5/6], the line meets H_0 at a distance of
    |1 − 2x|/(1 + 2x)/√(7/6) from H_1. That is below a small η with chance 3η·√(7/6).
    """
    z, gamma = F(1, 2), SQUARE.largest_gamma
    eta = algorithms.eta_sep(SQUARE.known, z, Z)
    chance = chance_of_failing(lambda *x: lemmas.lemma_2(SQUARE, *x, z_min=z, eta_sep=eta))
    expected = 3 * F(formulas.eta_sep(SQUARE.given, 2, gamma, z, Z)) * formulas.root(F(7, 6))
    assert formulas.close(chance, expected, digits=2)
    assert chance < Z

    chance = chance_of_failing(lambda *x: lemmas.lemma_b1(SQUARE, 0, 1, *x, z_min=z, delta=Z))
    sine = formulas.root(1 - F(1, 7) ** 2)
    bound = Z * sine * F(formulas.c_ab(2, 1)) / 24 / formulas.root(2)
    assert formulas.close(chance, 3 * bound * formulas.root(F(7, 6)), digits=2)
    assert chance < Z
