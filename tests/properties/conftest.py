"""Each property gets a tally of its own. See holding.py."""

import pytest

from tests.properties.holding import TALLY


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    TALLY.open()
    yield
    item.user_properties.append(("shares", TALLY.shares))
    TALLY.close(getattr(item.function, "reach", {}))
