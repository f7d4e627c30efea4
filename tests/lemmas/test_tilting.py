"""The proof's tilted scheme is a witness for Lemma 6, judged by the oracle."""

from fractions import Fraction as F

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from persuasion import AssumptionError, InputError, load_example, solve, strategies
from persuasion.lemmas import tilted_scheme
from persuasion.programs import largest_gamma
from tests import formulas, oracle
from tests.support import examples, game

CONCURRENT = game(
    [1, 1, -1],
    [["1/6", "1/3", "1/2"], ["1/2", "1/3", "1/6"], ["1/3"] * 3],
    prior=["1/4", "1/4", "1/2"],
    sender=[[0, 1, "1/2"], [1, 0, "1/2"]],
)
"""Three hyperplanes meet at the prior, where the sender wants a0, either action, and a1."""


@examples(0.4)
@given(
    strategies.learnable_instances(max_signals=3, exponent=6),
    st.sampled_from([F(1, 4), F(1, 50), F(1, 10**4), F(1, 10**20)]),
)
@example(CONCURRENT, F(1, 10**4))
@example(load_example("marketplace"), F(1, 10**4))
def test_the_tilted_scheme_is_feasible_and_within_the_bound(instance, share):
    gamma = instance.gamma_min or largest_gamma(instance)
    epsilon = share * gamma
    scheme = tilted_scheme(instance, epsilon)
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


def test_the_prosecutors_tilt_by_hand():
    """λ = 1/5 takes the belief in guilt from 1/2 to 3/5, so guilt's 3/10 pays for a half of all cases."""
    court = game([-1, 1], prior=["3/10", "7/10"], gamma_min="1/2")
    scheme = tilted_scheme(court, "1/40")
    assert sorted(zip(*scheme, strict=True)) == [(0, F(5, 21)), (0, F(10, 21)), (1, F(2, 7))]


def test_the_tilt_is_towards_a_cell_that_touches_the_posterior():
    """The hyperplanes are at 1/10 and 9/10. λ = 1/5 takes the optimal 1/10 towards 1/2, not 1."""
    witness = [["9/10", "1/10"], ["1/10", "9/10"]]
    court = game([-1, 1], witness, prior=["1/20", "19/20"], gamma_min="1/10")
    guilty, innocent = tilted_scheme(court, "1/200")
    beliefs = {g / (g + 19 * i) for g, i in zip(guilty, innocent, strict=True) if g + i}
    assert beliefs == {0, F(9, 50)}


def test_a_state_of_prior_0_gets_a_row_and_no_signal():
    scheme = tilted_scheme(game([-1, 0, 1], prior=["3/10", 0, "7/10"]), "1/100")
    assert [len(row) for row in scheme] == [3, 3, 3]


def test_there_is_no_tilt_outside_the_proofs_range():
    with pytest.raises(InputError, match="at most gamma_min/4 = 0\\.125"):
        tilted_scheme(game([-1, 1], gamma_min="1/2"), "0.126")
    with pytest.raises(AssumptionError):
        tilted_scheme(game([-1, 0, 1]), "1/100")
