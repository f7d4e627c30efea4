"""Hypothesis profiles: `ci` is quick and seeded; `--hypothesis-profile thorough` is neither."""

import os

from hypothesis import HealthCheck, Phase, settings

COMMON = {"deadline": None, "suppress_health_check": list(HealthCheck), "database": None}
settings.register_profile("ci", max_examples=60, derandomize=True, **COMMON)
settings.register_profile(
    "thorough", max_examples=1000, derandomize=False, print_blob=True, **COMMON
)
# Shrinking would only slow the kill of a mutant.
settings.register_profile(
    "mutation",
    settings.get_profile("ci"),
    phases=[Phase.explicit, Phase.generate],
    report_multiple_bugs=False,
    max_examples=int(os.environ.get("MUTATION_EXAMPLES", "60")),
)
settings.load_profile("ci")
