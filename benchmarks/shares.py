"""The largest share of each bound that each property uses: `python -m benchmarks.shares`.

Arguments go to pytest, so `--hypothesis-profile thorough` makes it a long, unseeded search.
"""

import sys
from pathlib import Path

import pytest

from benchmarks.measuring import table


class Shares:
    """A pytest plugin that collects what tests/properties/holding.py has tallied."""

    def __init__(self):
        self.rows = []

    def pytest_runtest_logreport(self, report):
        if report.when == "call":
            shares = dict(report.user_properties).get("shares", {})
            name = report.nodeid.rpartition("/")[2]
            self.rows += [(check, f"{x:.3g}", name) for check, x in shares.items() if x]


if __name__ == "__main__":
    properties, shares = Path(__file__).parent.parent / "tests" / "properties", Shares()
    status = pytest.main(["-q", str(properties), *sys.argv[1:]], [shares])
    table(["check", "share", "property"], sorted(shares.rows))
    sys.exit(status)
