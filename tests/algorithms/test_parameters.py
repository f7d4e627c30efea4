"""Every formula of the paper, against `formulas`."""

from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from persuasion import InputError, Overrides, algorithms, load_example, strategies
from persuasion.model import Knowledge
from persuasion.numerics import Vector
from tests import formulas
from tests.formulas import close
from tests.support import game

shares = st.integers(1, 10**6).map(lambda k: F(1, k))


def knowing(instance, m=3, gamma=F(1, 50)):
    tables = {
        key: getattr(instance, key) for key in ("prior", "sender_utility", "receiver_utility")
    }
    return Knowledge(**tables, m=m, gamma_min=gamma)


MARKET = knowing(load_example("marketplace"))


@given(
    strategies.learnable_instances(max_states=7, max_signals=1),
    st.integers(1, 6),
    shares,
    strategies.horizons(max_exponent=1000),
)
def test_the_assignments(instance, m, gamma, T):
    known, expected = knowing(instance, m, gamma), formulas.parameters(instance, m, gamma, T)
    p = algorithms.assign_parameters(known, T)
    assert close(algorithms.l_t(known, T), expected.pop("L_T"))
    assert (p.delta, p.gamma_min, p.departures) == (F(1, T), gamma, ())
    for name, value in expected.items():
        assert close(getattr(p, name), value, 21), name
        assert getattr(p, name) <= F(value) * (1 + F(1, 10**200)), name


@pytest.mark.parametrize(("a", "b"), [(1, 2), (2, 1), (2, 2), (3, 2), (1, 5), (4, 4)])
def test_c_ab(a, b):
    assert close(algorithms.c_ab(a, b), formulas.c_ab(a, b))


@pytest.mark.parametrize(
    ("d", "m", "gamma"),
    [
        ([1, -2], 3, F(1, 10**9)),
        ([1, -2], 3, F(1, 2)),
        ([1, 1, -1], 1, F(1, 10**9)),
        ([1, 1, -1], 2, F(1)),
        ([1, 1, -1], 2, F(1, 100)),
    ],
)
def test_each_branch_of_eta_sep(d, m, gamma):
    expected = formulas.eta_sep(game(d), m, gamma, F(1, 2), F(1))
    assert close(algorithms.eta_sep(knowing(game(d), m, gamma), F(1, 2), F(1)), expected)


def test_the_lines_constants():
    """For the marketplace n = 3 and κ = 2."""
    z = F(1, 10)
    assert (algorithms.x_min(3), algorithms.t_min(MARKET, z)) == (F(1, 6), F(1, 240))
    assert (algorithms.query_floor(MARKET, z), algorithms.eta_clip(MARKET, z)) == (
        F(1, 2880),
        F(1, 5760),
    )
    assert algorithms.eta_sep(knowing(game([1, 2, 1])), z, F(1, 2)) == F(1, 5760)
    assert algorithms.rho(MARKET, 1000) == 1


def test_the_floor_on_a_query():
    """x_min²·z_min·d_min/(4·d_max), with four states and one private signal."""
    assert algorithms.query_floor(game([2, -6, 3, 4]), F(1, 10)) == F(1, 8**2 * 10) * F(2, 4 * 6)


@given(strategies.learnable_instances(max_signals=1, exponent=3), shares, shares, st.data())
def test_the_counts_of_samples_and_rounds(instance, epsilon, delta, data):
    n, mu, z = instance.n, data.draw(strategies.posteriors(instance, interior=True)), F(1, 7)
    factor = 2 * formulas.root(2) / (min(mu) * min(instance.prior))
    assert algorithms.samples_per_state(n, epsilon, delta) == formulas.samples(n, epsilon, delta)
    assert algorithms.rounds_at(instance, mu, epsilon, delta) == formulas.samples(
        n, epsilon, delta, factor
    )
    assert algorithms.rounds_anywhere(instance, z, epsilon, delta) == formulas.rounds_anywhere(
        instance, z, epsilon, delta
    )


@given(st.integers(2, 30), st.integers(0, 9), shares)
def test_the_counts_of_queries(n, k, epsilon):
    assert algorithms.q_h(n, epsilon) == formulas.q_h(n, epsilon)
    assert algorithms.q_learn(k, n, epsilon) == 8 * k + 2 * k * formulas.q_h(n, epsilon)
    assert algorithms.q_cross_anywhere(k, epsilon) == 2 + k * formulas.halvings(
        4 * formulas.root(2) / epsilon
    )


def test_the_ceilings_on_each_side_of_a_power_of_two():
    less = 1 - F(1, 10**9)
    assert [algorithms.m_0(n) for n in (2, 3, 5, 6)] == [3, 4, 4, 5]
    assert [algorithms.m_h(2, epsilon) for epsilon in (F(1, 8), less / 8)] == [10, 11]
    u, v = Vector([0, 0]), Vector([3, 4])
    assert [algorithms.l_eta(u + v, v + v, eta) for eta in (F(5, 8), 5 * less / 8, F(5), F(9))] == [
        3,
        4,
        0,
        0,
    ]
    eta = formulas.root(2) / 4
    assert [algorithms.q_cross_anywhere(1, x) for x in (eta / less, eta * less)] == [6, 7]


@pytest.mark.parametrize(
    "name", ["delta", "rho", "z_min", "p_min", "epsilon_m", "epsilon_h", "eta_sep"]
)
def test_an_override_is_used_and_labelled(name):
    p = algorithms.assign_parameters(MARKET, 10**40, Overrides(**{name: "1e-20"}))
    assert (getattr(p, name), p.departures) == (F(1, 10**20), (name,))
    with pytest.raises(InputError, match=f"^{name}: must lie in"):
        algorithms.assign_parameters(MARKET, 10, Overrides(**{name: 2}))


def test_what_is_derived_follows_an_override_and_eta_stays_clipped():
    p = algorithms.assign_parameters(MARKET, 10**40, Overrides(rho="9/10", eta_sep=1))
    assert (p.z_min, p.p_min, p.eta_sep) == (F(1, 320), F(3, 160), F(1, 320 * 576))


@pytest.mark.parametrize("z", [F(0), F(51, 100)])
def test_z_min_is_at_most_a_half(z):
    with pytest.raises(
        InputError, match=r"^z_min: must lie in \(0, 1/2\], or no signal could be z_min-balanced$"
    ):
        algorithms.t_min(MARKET, z)
