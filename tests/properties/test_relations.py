"""Relations between two answers. They need no oracle, and so hold at sizes that none reaches."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from persuasion import algorithms, evaluate, learn, model, solve, strategies
from persuasion.programs import largest_gamma
from persuasion.simulation import knowledge
from tests.properties.settings import SEEDS, SHARES, rebuilt
from tests.support import examples

pytestmark = pytest.mark.filterwarnings("ignore::persuasion.TransposedWarning")
LARGER = strategies.instances(max_states=6, max_signals=4, max_actions=3, zeros=True, exponent=6)
LEARNABLE = strategies.learnable_instances(exponent=6)
OFFSETS = st.fractions(-5, 5, max_denominator=7)
COSTLY = examples(1 / 2)


def reordered(data, count):
    order = data.draw(st.permutations(range(count)))
    return lambda entries: [entries[i] for i in order]


def with_states(instance, move):
    sender, receiver = (
        [*map(move, u)] for u in (instance.sender_utility, instance.receiver_utility)
    )
    private = move(instance.private_scheme)
    return rebuilt(
        instance,
        prior=move(instance.prior),
        sender_utility=sender,
        receiver_utility=receiver,
        private_scheme=private,
    )


def optimum(instance, **tables):
    return solve(rebuilt(instance, **tables)).value


@COSTLY
@given(LARGER, st.data())
def test_relabelling_the_states_changes_no_value(instance, data):
    move, solution = reordered(data, instance.n), solve(instance)
    other = with_states(instance, move)
    assert solve(other).value == evaluate(other, move(solution.scheme)).value == solution.value


@COSTLY
@given(LARGER, st.data())
def test_relabelling_the_private_signals_changes_no_value(instance, data):
    private = [*map(reordered(data, instance.m), instance.private_scheme)]
    assert optimum(instance, private_scheme=private) == optimum(instance)


@COSTLY
@given(LARGER, st.data())
def test_relabelling_the_actions_changes_no_value(instance, data):
    move = reordered(data, instance.k)
    sender, receiver = move(instance.sender_utility), move(instance.receiver_utility)
    assert optimum(instance, sender_utility=sender, receiver_utility=receiver) == optimum(instance)


@COSTLY
@given(LEARNABLE, st.data())
def test_relabelling_changes_no_cells_depth(instance, data):
    other = with_states(instance, reordered(data, instance.n))
    private = [*map(reordered(data, instance.m), other.private_scheme)]
    other = rebuilt(other, private_scheme=private, receiver_utility=other.receiver_utility[::-1])
    assert largest_gamma(other) == largest_gamma(instance)


def rescaled(data, utility, scale):
    """And each state's utilities shifted alike, which no choice can notice."""
    shifts = [data.draw(OFFSETS) for _ in utility[0]]
    return [[scale * x + y for x, y in zip(row, shifts, strict=True)] for row in utility], shifts


@COSTLY
@given(LARGER, SHARES, st.data())
def test_rescaling_the_senders_utility_rescales_the_optimum(instance, scale, data):
    sender, shifts = rescaled(data, instance.sender_utility, 7 * scale)
    expected = 7 * scale * optimum(instance) + instance.mu_0.dot(shifts)
    assert optimum(instance, sender_utility=sender) == expected


@COSTLY
@given(LARGER, SHARES, st.data())
def test_rescaling_the_receivers_utility_changes_nothing(instance, scale, data):
    receiver, _ = rescaled(data, instance.receiver_utility, 7 * scale)
    assert optimum(instance, receiver_utility=receiver) == optimum(instance)


@COSTLY
@given(LEARNABLE, SHARES, strategies.horizons(), st.data())
def test_only_the_ratios_of_the_receivers_stakes_enter_the_parameters(instance, scale, T, data):
    other = rebuilt(instance, receiver_utility=rescaled(data, instance.receiver_utility, scale)[0])
    assert algorithms.assign_parameters(knowledge(other), T) == algorithms.assign_parameters(
        knowledge(instance), T
    )


def split(rows, r, share):
    return [[*row[:r], row[r] * share, *row[r + 1 :], row[r] * (1 - share)] for row in rows]


@COSTLY
@given(LARGER, SHARES, st.data())
def test_splitting_a_private_signal_in_proportion_changes_no_optimum(instance, share, data):
    private = split(instance.private_scheme, data.draw(st.integers(0, instance.m - 1)), share)
    assert optimum(instance, private_scheme=private) == optimum(instance)


@examples(1 / 4)
@given(strategies.learnable_instances(max_states=3, max_signals=2, exponent=2), SHARES, SEEDS)
def test_splitting_a_private_signal_in_proportion_changes_no_run(instance, share, seed):
    other = rebuilt(instance, private_scheme=split(instance.private_scheme, 0, share))
    one, two = (learn(x, 10**20, seed, forecast=False) for x in (instance, other))
    assert (one.regret, one.findings) == (two.regret, two.findings)


@given(LARGER, SHARES, st.data())
def test_splitting_one_of_the_senders_signals_changes_no_value(instance, share, data):
    scheme = data.draw(strategies.schemes(instance))
    assert model.scheme_value(instance, split(scheme, 0, share)) == model.scheme_value(
        instance, scheme
    )


@COSTLY
@given(LARGER, SHARES)
def test_splitting_a_state_changes_no_optimum(instance, share):
    tables = {
        name: [[*row, row[0]] for row in getattr(instance, name)]
        for name in ("sender_utility", "receiver_utility")
    }
    private, (prior,) = (
        [*instance.private_scheme, instance.private_scheme[0]],
        split([instance.prior], 0, share),
    )
    assert optimum(instance, prior=prior, private_scheme=private, **tables) == optimum(instance)


@COSTLY
@given(LARGER, SHARES, st.data())
def test_the_optimum_is_concave_in_the_prior(instance, t, data):
    mu = data.draw(strategies.posteriors(instance))
    chord = (1 - t) * optimum(instance) + t * optimum(instance, prior=mu)
    assert optimum(instance, prior=(1 - t) * instance.mu_0 + t * mu) >= chord


@COSTLY
@given(LARGER, st.data())
def test_the_envelope_lies_between_the_value_and_the_prices(instance, data):
    mu = data.draw(strategies.posteriors(instance))
    assert (
        model.posterior_value(instance, mu)
        <= optimum(instance, prior=mu)
        <= mu.dot(solve(instance).prices)
    )


@COSTLY
@given(LARGER)
def test_the_envelope_touches_the_value_at_each_posterior_of_an_optimal_scheme(instance):
    solution = solve(instance)
    for s in model.to_posteriors(instance, solution.scheme):
        assert model.posterior_value(instance, s.posterior) == s.posterior.dot(solution.prices)


@COSTLY
@given(LARGER)
def test_a_private_signal_never_helps_the_sender(instance):
    """A sender who faces no such signal could send it itself."""
    assert optimum(instance) <= optimum(instance, private_scheme=None)
