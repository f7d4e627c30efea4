"""The tables of docs/findings.md: `python -m benchmarks.findings`."""

from fractions import Fraction
from statistics import median

from benchmarks.instances import KINDS, random_instance
from benchmarks.measuring import table
from persuasion import Overrides, audit, learn, load_example
from persuasion.numerics.text import approximate

SIGNALS = (1, 2, 3, 4, 6)


def first_horizons():
    for n in (2, 3, 4, 6):
        needed = [
            [learn(random_instance(n, m, seed), 1).horizon_needed for seed in range(5)]
            for m in SIGNALS
        ]
        yield n, *(approximate(median(horizons), 1) for horizons in needed)


def tightness():
    shares = {}
    for kind in KINDS:
        for n, m in ((2, 2), (3, 3), (4, 2)):
            result = audit(random_instance(n, m, 0, kind), "1e40")
            assert result.passed
            for verdict in result.verdicts:
                for check in verdict.checks:
                    if check.tightness is not None and not verdict.claim.startswith("Assumption"):
                        shares.setdefault((verdict.claim, check.quantity), []).append(
                            check.tightness
                        )
    for key, values in sorted(shares.items()):
        yield *key, approximate(median(values), 2), approximate(max(values), 2)


def short_horizons():
    instance, seeds = load_example("marketplace"), range(20)
    loosest = {"delta": 1, "z_min": "1/2", "eta_sep": 1, "epsilon_m": "1/10"}
    settings = [
        {"rho": 1},
        loosest | {"p_min": "1/10", "epsilon_h": "1e-4"},
        loosest | {"p_min": 1, "epsilon_h": "1e-4"},
        loosest | {"p_min": 1, "epsilon_h": "1e-4", "epsilon_m": 1},
        loosest | {"p_min": 1, "epsilon_h": "1e-2"},
        loosest | {"p_min": 1, "epsilon_h": "1e-1"},
    ]
    for values in settings:
        overrides = Overrides(**values)
        T = max(learn(instance, 1, seed, overrides=overrides).horizon_needed for seed in seeds)
        runs = [learn(instance, T, seed, overrides=overrides) for seed in seeds]
        losses = [r.optimal_value - r.scheme_value for r in runs if r.committed]
        good = sum(loss <= Fraction(1, 100) for loss in losses)
        shown = ", ".join(f"{name}={x}" for name, x in values.items() if loosest.get(name) != x)
        yield f"`{shown}`", approximate(T), len(losses), good, approximate(max(losses), 2)


if __name__ == "__main__":
    table(["n \\ m", *map(str, SIGNALS)], first_horizons())
    table(["claim", "quantity", "median", "largest"], tightness())
    table(["overrides", "T", "committed", "within 0.01 of V*", "worst loss"], short_horizons())
