"""The proof's tilted scheme is a witness for Lemma 6, judged by the oracle."""

from fractions import Fraction as F

import pytest

from persuasion import AssumptionError, InputError
from persuasion.lemmas import tilted_scheme
from tests.support import game

CONCURRENT = game(
    [1, 1, -1],
    [["1/6", "1/3", "1/2"], ["1/2", "1/3", "1/6"], ["1/3"] * 3],
    prior=["1/4", "1/4", "1/2"],
    sender=[[0, 1, "1/2"], [1, 0, "1/2"]],
)
"""Three hyperplanes meet at the prior, where the sender wants a0, either action, and a1."""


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
