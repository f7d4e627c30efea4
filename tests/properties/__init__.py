"""The paper's claims, as properties. `pytest tests/properties --collect-only -q` lists them.

Add `--hypothesis-show-statistics` to a run to see how often each reaches the hard places.
"""
