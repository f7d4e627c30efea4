"""The speed targets: `python -m benchmarks [--quick]`. It prints docs/performance.md's tables.

Every contender runs in this one process, on the same seeded instances.
"""

import argparse
import os
import platform
from statistics import median

from benchmarks.baseline import float_value
from benchmarks.instances import KINDS, random_instance
from benchmarks.measuring import measure, table
from persuasion import learn, solve


def instances(n, m, seeds):
    """New objects each time, so that no contender inherits another's cached work."""
    return [random_instance(n, m, seed, kind) for kind in KINDS for seed in range(seeds)]


def spread(runs):
    seconds = [run.seconds for run in runs]
    return f"{median(seconds):.3g} ({max(seconds):.3g})"


def peak(runs):
    return f"{max(run.megabytes for run in runs):.0f}"


def learning(quick):
    rows = [(3, 3, 30), (3, 3, 40)] + ([] if quick else [(3, 3, 300), (6, 6, 60)])
    for n, m, exponent in rows:
        runs = [measure(learn, x, 10**exponent) for x in instances(n, m, 1)]
        assert all(run.result.committed for run in runs)
        queries = max(run.result.queries for run in runs)
        yield f"{n}×{m}", f"10^{exponent}", spread(runs), queries, peak(runs)


def against_floats(quick):
    sizes = [(3, 3, 100), (8, 8, 5), (20, 6, 5)]
    for n, m, seeds in sizes + (
        [] if quick else [(200, 4, 2), (3, 200, 1), (10, 10, 3), (12, 12, 1)]
    ):
        ours = [measure(solve, x) for x in instances(n, m, seeds)]
        assert all(run.result.certified for run in ours)
        row = f"{n}×{m}", len(ours), spread(ours), peak(ours)
        if m > 12:  # The baseline would need 2^m signals.
            yield *row, "", "", ""
            continue
        floats = [measure(float_value, x) for x in instances(n, m, seeds)]
        pairs = list(zip(ours, floats, strict=True))
        assert all(abs(a.result.value - b.result) < 1e-6 for a, b in pairs)
        ratios = [a.seconds / b.seconds for a, b in pairs]
        yield *row, spread(floats), peak(floats), f"{median(ratios):.2g} ({max(ratios):.2g})"


def methods(quick):
    every = ("corners", "generation", "patterns", "milp")
    sizes = [(3, 3, every)] + (
        [] if quick else [(5, 5, every), (8, 8, every[:3]), (3, 60, every[:2])]
    )
    for n, m, names in sizes:
        runs = {name: [measure(solve, x, name) for x in instances(n, m, 1)] for name in names}
        cells = [spread(runs[name]) if name in runs else "" for name in every]
        late = [any(not r.result.certified for r in runs.get(name, ())) for name in every]
        yield f"{n}×{m}", *(c + ", timed out" * x for c, x in zip(cells, late, strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the small sizes")
    quick = parser.parse_args().quick
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    float_value(warm := random_instance(2, 2, 0))
    solve(warm, "patterns")
    table(["`learn`", "T", "seconds", "queries", "MB"], learning(quick))
    header = ["`solve`", "instances", "seconds", "MB", "float seconds", "float MB", "ratio"]
    table(header, against_floats(quick))
    table(["seconds", "`corners`", "`generation`", "`patterns`", "`milp`"], methods(quick))


if __name__ == "__main__":
    main()
