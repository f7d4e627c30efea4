from itertools import islice

import pytest

from persuasion.conformance import suite
from persuasion.conformance.plan import plan
from persuasion.conformance.reporting.hints import Hints

SCALES = Hints._scales


@pytest.fixture(autouse=True)
def fewer_cases(monkeypatch):
    """To save time: no climb, and only a taste of the structures and sequences, which come last."""

    def thinned(op, brief):
        sources = plan(op, brief)
        for family in {"structures", "sequences"} & set(sources):
            sources[family] = [islice(sources[family][0], 3)]
        return sources

    monkeypatch.setattr(suite, "plan", thinned)
    monkeypatch.setattr(suite, "_HAS_SPARE_CORE", False)  # A worker would make all the cases.
    monkeypatch.setattr(suite, "climbs", lambda *_: ())
    monkeypatch.setattr(Hints, "_scales", lambda _: iter(()))


@pytest.fixture
def hints_of_thresholds(monkeypatch):
    """Seeking one tries every ladder, so only the tests that expect one do it."""
    monkeypatch.setattr(Hints, "_scales", SCALES)
