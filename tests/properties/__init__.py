"""The paper's claims, as properties. `pytest tests/properties --collect-only -q` lists them.

test_the_algorithms.py and test_whole_runs.py sample a receiver, test_the_bounds.py gives each claim its
worst input, and test_the_proofs.py checks the steps. A claim is asserted through `holding.hold`.

Add `--hypothesis-show-statistics` to a run to see how often each reaches the hard places.
"""
