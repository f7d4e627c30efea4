"""The model, against the oracle and against values worked out by hand."""

from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from persuasion import AssumptionError, InputError, Instance, load_example, model, strategies
from persuasion._solver.corners import corners, most_corners
from persuasion._solver.integer_payoffs import Valuer
from persuasion._solver.lp.program import dense
from persuasion.model import Action, Induced, Knowledge, Posterior
from persuasion.model.estimate import LearnedSignal, SignalingProblem
from persuasion.model.geometry import crossing_share, most_cells
from persuasion.model.knowledge import require_learnable
from persuasion.model.receiver import flipped, pattern_payoff
from persuasion.model.schemes import nearest_scheme, sparse_joint, to_joints, to_sparse_joints
from persuasion.numerics import Vector
from persuasion.numerics.rationals import to_fraction
from tests import oracle
from tests.support import examples, game

MARKET = load_example("marketplace")


@given(strategies.instances(min_states=1, max_actions=5, zeros=True), st.data())
def test_profiles_and_values_match_the_definitions(instance, data):
    mu, scheme = data.draw(strategies.posteriors(instance)), data.draw(strategies.schemes(instance))
    assert model.profile(instance, mu) == oracle.profile(instance, mu)
    actions = tuple(oracle.action(instance, mu, r) for r in oracle.signals(instance))
    assert model.pattern(instance, mu) == Valuer(instance).pattern(sparse_joint(mu)) == actions
    assert model.posterior_value(instance, list(mu)) == oracle.value(instance, mu)
    assert model.scheme_value(instance, scheme) == oracle.scheme_value(instance, scheme)
    assert to_fraction(Valuer(instance).total(to_joints(instance, scheme))) == oracle.scheme_value(
        instance, scheme
    )


@pytest.mark.parametrize(
    ("sender", "expected"),
    [
        ([[0, 0], [1, 1]], Action.A1),
        ([[1, 1], [0, 0]], Action.A0),
        ([[1, 0], [0, 1]], Action.A1),  # Indifferent under μ_s; μ_{s,r} = (1/4, 3/4) decides.
        ([[3, 0], [0, 1]], Action.A0),  # Indifferent under μ_{s,r} too.
    ],
)
def test_the_tie_rule(sender, expected):
    instance = game([3, -1], [["1/4", "3/4"], ["3/4", "1/4"]], sender=sender)
    assert model.private_posterior(instance, [0.5, 0.5], 0) == (F(1, 4), F(3, 4))
    assert model.best_response(instance, [0.5, 0.5], 0) is expected


def test_among_three_tied_actions_the_sender_chooses_and_then_the_order():
    tables = {"prior": [0.5, 0.5], "receiver_utility": [[0, 0], [2, 0], [1, 1], [0, 2]]}
    for sender, expected in [([9, 1, 2, 3], 3), ([9, 1, 3, 3], 2), ([9, 3, 3, 3], 1)]:
        instance = Instance(**tables, sender_utility=[[x, x] for x in sender])
        assert model.best_response(instance, [0.5, 0.5], 0) is Action(expected)


def test_signals_that_differ_only_in_a_late_state_stay_distinct():
    private = [[0.25, 0.25, 0.5]] * 9 + [[0.25, 0.5, 0.25]]
    assert model.distinct_signals(game([1, -1] * 5, private)).m == 3


def test_an_impossible_signal_has_no_posterior_and_a_null_one_no_normal():
    with pytest.raises(InputError, match="signal 1 has probability 0"):
        model.private_posterior(game([1, -1], [[1, 0], [0, 1]]), [1, 0], 1)
    with pytest.raises(InputError, match="signal 1 has no hyperplane"):
        model.normal(game([1, -1], [[1, 0], [1, 0]]), 1)


@pytest.mark.parametrize("weights", [(F(1, 3), F(2, 3), 0), (F(3, 4), F(3, 4), F(-1, 2))])
def test_a_split_must_be_bayes_plausible(weights):
    split = map(Induced, weights, ([1, 0], [0, 1], [0.5, 0.5]))
    with pytest.raises(InputError, match=r"^the posteriors are not Bayes-plausible"):
        model.from_posteriors(game([1, -1]), split)


@pytest.mark.parametrize(
    ("entries", "cause"), [([0.5, 0.4], "sums to 9/10|off by -1/10"), ([1.5, -0.5], "-1/2")]
)
def test_a_posterior_lies_on_the_simplex(entries, cause):
    for use in (Posterior, lambda mu: model.profile(game([1, -1]), mu)):
        with pytest.raises(InputError, match=cause):
            use(entries)


def test_the_marketplaces_derived_quantities():
    assert (MARKET.n, MARKET.m, MARKET.d, MARKET.mu_min) == (3, 3, (1, F(1, 2), -1), F(1, 5))
    assert (MARKET.d_min, MARKET.d_max, MARKET.kappa) == (F(1, 2), 1, 2)
    assert (MARKET.theta_0, MARKET.theta_1) == ((0, 1), (2,))
    assert (game([1, 0, -1]).theta_0, game([1, 0, -1]).theta_1) == ((0, 1), (1, 2))
    assert model.mass(MARKET, 1) == F(11, 10)
    assert model.no_information(MARKET) == ((1,), (1,), (1,))
    assert flipped(MARKET, MARKET.prior, [1, 0, 0]) == (2,)


LOPSIDED = game([3, -4], [["1/2", "1/3", "1/6"], ["1/2", "1/8", "3/8"]], sender=[[2, 3], [7, 5]])
"""No two of its sizes or payoffs are alike."""


def test_what_is_derived_where_no_two_quantities_coincide():
    assert (LOPSIDED.u, LOPSIDED.d_min, LOPSIDED.d_max) == (((2, 3), (7, 5)), 3, 4)
    assert LOPSIDED.gains == ((F(5, 2), 1), (F(5, 3), F(1, 4)), (F(5, 6), F(3, 4)))
    assert pattern_payoff(LOPSIDED, (0, 1, 1)) == (F(2 + 7, 2), F(3 + 5, 2))
    assert flipped(LOPSIDED, [1, 0], [0, 1]) == (0, 1, 2)
    assert model.no_information(LOPSIDED) == ((1,), (1,))
    assert model.normal(LOPSIDED, 1, 2) == (F(89, 100), F(-44, 100))  # (2, −1)/√5.


def test_the_estimated_payoff_counts_the_learned_signals_and_the_two_fixed_ones():
    signal, r0, r1 = LearnedSignal([1, -1], ["1/2", "1/3"]), Vector(["1/5", 0]), Vector([1, "1/7"])
    problem = SignalingProblem(LOPSIDED, (signal,), r0, r1, F(0), F(0))
    assert problem.gains == ((F(5, 2), F(2, 3)),)
    assert problem.payoff((Action.A0,)) == (F(2, 2) + F(2, 5) + 7, F(3, 3) + F(5, 7))


def test_kappa_needs_a_preference_in_every_state():
    with pytest.raises(AssumptionError, match=r"^κ needs Assumption 2"):
        _ = game([1, 0]).kappa


def test_a_sparse_joint_has_no_zeros():
    instance = game([1, 1, -1], prior=["1/4", "3/4", 0])
    joints = to_sparse_joints(instance, [[F(1), F(0)], [F(0), F(1)], [F(1), F(0)]])
    assert [list(joint) for joint in joints] == [[0], [1]]


@pytest.mark.parametrize(
    ("row", "expected"),
    [([6, 5, 0], [6, 5, 0]), ([4, 5, 0], [4, 5, 0]), ([8, 3, -1], [8, 3, 0])],
)
def test_a_row_at_the_edge_of_the_tolerance_is_clipped_and_rescaled(row, expected):
    (found,) = nearest_scheme([[F(x, 10) for x in row]], F(1, 10))
    assert found == tuple(F(x, sum(expected)) for x in expected)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ([10], "as many entries"),
        ([6, 6], "off by 0.2"),
        ([4, 4], "off by -0.2"),
        ([12, -2], "negative entry -0.2"),
    ],
)
def test_a_row_past_the_tolerance_is_refused(row, cause):
    with pytest.raises(InputError, match=rf"^scheme\[1\]: .*{cause}"):
        nearest_scheme([[F(1), F(0)], [F(x, 10) for x in row]], F(1, 10))


def test_balance_counts_an_indifferent_state_in_theta_0():
    instance = game([1, 0, -1], [[0, 1], ["1/2", "1/2"], ["1/2", "1/2"]])
    assert model.is_balanced(instance, 0, F(1, 2))


def test_balance_includes_its_ends():
    instance = game([1, -1], [["1/8", "3/8", "1/2", 0], ["3/8", "1/8", "1/2", 0]])
    assert [model.is_balanced(instance, r, F(1, 4)) for r in range(4)] == [True, True, True, False]
    assert [model.is_balanced(instance, r, F(26, 100)) for r in range(3)] == [False, False, True]


@pytest.mark.parametrize(
    ("u", "v", "share"),
    [
        ([1, 0], [0, 1], F(1, 4)),
        ([0.75, 0.25], [0, 1], 0),
        ([1, 0], [0.75, 0.25], 1),
        ([1, 0], [0.9, 0.1], None),
        ([0.75, 0.25], [0.75, 0.25], None),
    ],
)
def test_where_a_segment_crosses(u, v, share):
    assert crossing_share(game([1, -3]), 0, Vector(u), Vector(v)) == share


def test_null_signals_are_dropped_and_proportional_ones_merged():
    private = [[0, "1/6", "1/2", "1/3"], [0, "1/12", "3/4", "1/6"]]
    merged = model.distinct_signals(game([1, -1], private, private_signals=list("abcd")))
    assert merged.private_scheme == ((F(1, 2), F(1, 2)), (F(1, 4), F(3, 4)))
    assert merged.private_signals == ("b", "c")
    assert model.distinct_signals(merged) is merged


@examples(0.6)
@given(
    strategies.instances(min_states=1)
    | strategies.instances(max_states=3, max_signals=2, min_actions=3, zeros=True)
)
def test_the_corners_are_the_vertices_of_the_arrangement(instance):
    listed = corners(Valuer(instance))
    found = sorted((tuple(dense(mu, 0, instance.n)), to_fraction(value)) for mu, value in listed)
    assert found == [(mu, oracle.value(instance, mu)) for mu in oracle.vertices(instance)]


def test_the_counts_of_cells_and_corners():
    assert [most_cells(*size) for size in ((1, 5), (2, 5), (3, 4), (9, 4))] == [1, 6, 11, 16]
    assert [most_corners(*size) for size in ((2, 5), (3, 3))] == [7, 15]
    assert [most_cells(*size) for size in ((2, 5, 4), (3, 4, 3), (9, 2, 3))] == [16, 79, 9]
    assert most_corners(3, 2, 4) == 105


def known(**changes):
    given = {
        "prior": [0.5, 0.5],
        "sender_utility": [[0, 0], [1, 1]],
        "receiver_utility": [[1, 0], [0, 1]],
        "m": 1,
        "gamma_min": 1,
    }
    return Knowledge(**given | changes)


def test_knowledge_has_no_place_for_the_private_scheme():
    assert set(vars(known())) & {"private_scheme", "likelihoods", "directions"} == set()
    assert not isinstance(known(), Instance)
    assert not known().action_is_constant
    assert known(receiver_utility=[[1, 1], [0, 0]]).action_is_constant
    assert known(receiver_utility=[[0, 0], [1, 1]]).action_is_constant


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"m": 0}, InputError, "m: expected a whole number from 1 to 1000"),
        ({"m": 1001}, InputError, "m: expected"),
        ({"gamma_min": 0}, InputError, r"gamma_min: must lie in \(0, 1\], got 0"),
        (
            {"receiver_utility": [[1, 0], [0, 0]]},
            AssumptionError,
            "receiver_utility: Assumption 2 .* state 1; learning needs a strict preference in every state$",
        ),
        (
            {"sender_utility": [[0, 0], [1, 1.5]]},
            AssumptionError,
            r"sender_utility\[1\]\[1\]: is 3/2, but learning needs the sender's utility in \[0, 1\]; shift and scale it$",
        ),
        ({"sender_utility": [[-0.5, 0], [1, 1]]}, AssumptionError, r"sender_utility\[0\]\[0\]"),
    ],
)
def test_knowledge_refuses_what_the_learner_cannot_use(changes, error, message):
    with pytest.raises(error, match="^" + message):
        known(**changes)


def test_a_bad_scheme_is_named_and_an_indifferent_state_too():
    with pytest.raises(InputError, match=r"^scheme\[1\]: sums to 2"):
        model.scheme_value(game([1, -1]), [[1], [2]])
    with pytest.raises(AssumptionError, match=r"in state 1 \('y'\);"):
        require_learnable(game([1, 0]), ["x", "y"])
