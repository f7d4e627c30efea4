"""The counts that a float program gets have the law of Algorithm 2's loop."""

from collections import Counter
from fractions import Fraction as F

import pytest
from scipy import stats

from persuasion.conformance import Case, Op
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.games import game
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.numerics import Randomness, Vector
from persuasion.simulation.simulators import literal

INSTANCE = game([3, -2], [[7, 3], [2, 8]], prior=[3, 2])
QUERY = {"scheme": [["1/3", "2/3"], [1, 0]], "samples": 3}  # It induces (1/3, 2/3).


def world(horizon=None):
    return RecordingWorld(Arguments(Case(Op.LEARN, INSTANCE, horizon=horizon)), F(1, 10**7), 10**4)


def test_they_agree_with_playing_round_by_round():
    quick, randomness, runs = world(), Randomness(1), 1500
    answers = [quick.observe(QUERY) for _ in range(runs)]
    ours = [(int(x["rounds"]), *(int(c) for row in x["counts"] for c in row)) for x in answers]
    batches = [literal(INSTANCE, Vector(["1/3", 1]), 3, 10**6, randomness) for _ in range(runs)]
    theirs = [(x.rounds, *x.counts[0], *x.counts[1]) for x in batches]
    assert {min(a + b, c + d) for _, a, b, c, d in ours} == {3}
    for i, (width, most) in enumerate([(4, 7), (1, 4), (1, 2), (1, 3), (1, 9)]):
        tallies = [Counter(min(x[i] // width, most) for x in rows) for rows in (ours, theirs)]
        table = [[tally[k] for k in tallies[0] | tallies[1]] for tally in tallies]
        assert stats.chi2_contingency(table).pvalue > 2e-7, i


@pytest.mark.parametrize("horizon", [5, 40])
def test_no_round_is_played_after_the_horizon(horizon):
    short = world(horizon)
    while not short.cut_short:
        short.observe(QUERY)
    assert short.rounds == horizon
