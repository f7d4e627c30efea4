"""The strategies reach the places where implementations go wrong, often enough to matter."""

from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from persuasion import strategies
from tests.properties.settings import hard_places, searches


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
