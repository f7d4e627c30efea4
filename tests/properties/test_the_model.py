"""Preliminaries and geometry: what the paper says of beliefs, profiles and values."""

from fractions import Fraction as F

from hypothesis import assume, given
from hypothesis import strategies as st

from persuasion import model, solve, strategies
from persuasion.programs import cells
from tests import formulas, oracle
from tests.properties.settings import ANY, BINARY, SHARES, SMALL, hard_places
from tests.support import examples


@given(ANY, st.data())
def test_the_receiver_best_responds_and_ties_go_to_the_sender(instance, data):
    hard_places(instance, mu := data.draw(strategies.posteriors(instance)))
    actions = tuple(oracle.action(instance, mu, r) for r in oracle.signals(instance))
    assert model.pattern(instance, mu) == actions
    assert tuple(model.best_response(instance, mu * 3, r) for r in range(instance.m)) == actions


@given(ANY, st.data())
def test_the_profile_is_the_likelihood_of_the_signals_that_lead_to_a0(instance, data):
    hard_places(instance, mu := data.draw(strategies.posteriors(instance)))
    assert model.profile(instance, mu) == oracle.profile(instance, mu)


@given(BINARY, st.data())
def test_the_value_of_a_posterior_follows_from_its_profile(instance, data):
    mu = data.draw(strategies.posteriors(instance))
    states = zip(mu, model.profile(instance, mu), *instance.sender_utility, strict=True)
    assert model.posterior_value(instance, mu) == sum(
        x * (p * u + (1 - p) * v) for x, p, u, v in states
    )


@given(ANY, st.data())
def test_a_scheme_is_worth_the_mean_value_of_its_posteriors(instance, data):
    scheme = data.draw(strategies.schemes(instance))
    split = model.to_posteriors(instance, scheme)
    mean = sum(s.probability * model.posterior_value(instance, s.posterior) for s in split)
    assert model.scheme_value(instance, scheme) == mean == oracle.scheme_value(instance, scheme)


@given(ANY, st.data())
def test_the_posteriors_of_any_scheme_are_bayes_plausible(instance, data):
    split = model.to_posteriors(instance, data.draw(strategies.schemes(instance)))
    mean = [sum(s.probability * s.posterior[i] for s in split) for i in range(instance.n)]
    assert tuple(mean) == instance.prior


@given(BINARY, st.data())
def test_a_scheme_is_determined_by_its_posteriors(instance, data):
    scheme = data.draw(strategies.schemes(instance))
    sent = [column for column in zip(*scheme, strict=True) if any(column)]
    split = model.to_posteriors(instance, scheme)
    assert model.from_posteriors(instance, split) == tuple(zip(*sent, strict=True))


@given(ANY, st.data())
def test_the_private_posteriors_average_to_the_public_one(instance, data):
    mu = data.draw(strategies.posteriors(instance))
    chances = enumerate(oracle.dot(mu, r) for r in oracle.signals(instance))
    parts = [model.private_posterior(instance, mu, r) * p for r, p in chances if p]
    assert tuple(map(sum, zip(*parts, strict=True))) == tuple(mu)


@given(BINARY, st.data())
def test_the_unit_normal_points_to_the_side_of_a0(instance, data):
    mu = data.draw(strategies.posteriors(instance))
    for r, a in enumerate(oracle.normals(instance)):
        if any(a):
            errors = zip(model.normal(instance, r), formulas.unit(a), strict=True)
            assert all(abs(x - y) <= F(1, 10**40) for x, y in errors)
        if side := oracle.dot(a, mu):
            assert model.best_response(instance, mu, r) == (side < 0)


@examples(1 / 2)
@given(strategies.learnable_instances(max_states=3), st.data(), SHARES)
def test_the_profile_is_constant_on_each_cell(instance, data, t):
    mu = data.draw(strategies.posteriors(instance))
    assume(not hard_places(instance, mu) and min(mu) > 0)
    (cell,) = (x for x in cells(instance) if x.actions == model.pattern(instance, mu))
    assert model.profile(instance, (1 - t) * mu + t * cell.centre) == oracle.profile(instance, mu)


@given(strategies.instances(strict=True), st.fractions(0, F(1, 2), max_denominator=8))
def test_a_signal_is_balanced_if_it_puts_a_share_z_on_each_side(instance, z):
    for r, likelihood in enumerate(oracle.signals(instance)):
        on_0 = oracle.dot(likelihood, [d > 0 for d in formulas.gaps(instance)])
        assert (mass := model.mass(instance, r)) == sum(likelihood)
        assert model.is_balanced(instance, r, z) == (
            mass > 0 and min(on_0, mass - on_0) >= z * mass
        )


@given(ANY, st.data())
def test_assumption_3_is_without_loss_of_generality(instance, data):
    merged, mu = model.distinct_signals(instance), data.draw(strategies.posteriors(instance))
    assert oracle.value(merged, mu) == oracle.value(instance, mu)
    rays = {tuple(x / sum(r) for x in r) for r in oracle.signals(instance) if any(r)}
    assert merged.m == len(rays)


@given(SMALL)
def test_an_optimal_scheme_needs_at_most_n_signals(instance):
    solution = solve(instance)
    oracle.assert_optimal(instance, solution)
    assert len(model.to_posteriors(instance, solution.scheme)) <= sum(p > 0 for p in instance.prior)
