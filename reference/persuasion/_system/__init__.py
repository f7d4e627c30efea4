"""Child processes, workers and pickles. Not public."""
