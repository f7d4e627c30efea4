"""The strategies reach the places where implementations go wrong, often enough to matter.

And a property that reaches none of its bounds fails.
"""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from persuasion import lemmas, strategies
from tests.properties.holding import TALLY, Refuted, hold
from tests.properties.settings import hard_places, searches
from tests.support import game


def test_each_hard_place_is_an_event_in_one_example_of_twenty_or_more():
    reached = Counter()

    @settings(max_examples=200, derandomize=True)
    @given(searches(max_signals=4), st.data())
    def tally(search, data):
        mu = data.draw(strategies.posteriors(search.instance))
        reached.update(hard_places(search.instance, mu, search.p))

    tally()
    places = ["a tie", "a light signal", "an unbalanced signal", "a thin cell"]
    assert [place for place in places if reached[place] < 10] == [], reached


def closed(horizon, regret, reach):
    """A property of one example, from the opening of its tally to the close."""

    @given(st.none())
    def only(_):
        hold(lemmas.theorem_1(game([1, -1]), horizon, regret))

    TALLY.open()
    try:
        only()
        TALLY.close(reach)
    finally:
        TALLY.open()


def test_a_property_fails_if_it_is_vacuous_or_short_of_its_bound_or_refuted():
    closed(10**60, 10**50, {"Theorem 1: regret": 1e-10})
    with pytest.raises(AssertionError, match="vacuous"):
        closed(10**30, 10**30, {})
    with pytest.raises(AssertionError, match="come near"):
        closed(10**60, 10**50, {"Theorem 1: regret": 0.5})
    with pytest.raises(Refuted):
        closed(10**60, 10**60, {})
