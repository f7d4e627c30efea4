"""The speed targets: `python -m benchmarks [--quick]` prints docs/performance.md's tables.

Every contender runs in this one process, on the same seeded instances.
"""

import argparse
import os
import platform
from functools import partial
from statistics import median

from benchmarks.baseline import float_value
from benchmarks.instances import KINDS, normal_grid, quadratic_loss, random_instance
from benchmarks.measuring import measure, table
from persuasion import learn, solve


def instances(n, m, seeds, k=2):
    """New objects each time, so that no contender inherits another's cached work."""
    return [random_instance(n, m, seed, kind, k) for kind in KINDS for seed in range(seeds)]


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


def race(ours, theirs):
    """The cells of one row. The contenders take turns, so that both meet the same load."""
    exact, floats = [], []
    for i, instance in enumerate(ours):
        exact.append(measure(solve, instance))
        if theirs:
            floats.append(measure(float_value, theirs[i]))
    assert all(run.result.certified for run in exact)
    row = len(exact), spread(exact), peak(exact)
    if not theirs:
        return *row, "", "", ""
    pairs = list(zip(exact, floats, strict=True))
    # HiGHS ignores masses below its tolerance of 1e-7, and a fine grid has hundreds of them.
    assert all(abs(a.result.value - b.result) < 1e-4 for a, b in pairs)
    ratios = [a.seconds / b.seconds for a, b in pairs]
    return *row, spread(floats), peak(floats), f"{median(ratios):.2g} ({max(ratios):.2g})"


def against_floats(quick):
    sizes = [(3, 3, 2, 100), (8, 8, 2, 5), (20, 6, 2, 5), (8, 3, 5, 5)]
    if not quick:
        sizes += [(6, 6, 3, 3), (200, 4, 2, 2), (2000, 3, 2, 1)]
        sizes += [(3, 200, 2, 1), (10, 10, 2, 3), (12, 12, 2, 1)]
    for n, m, k, seeds in sizes:
        theirs = instances(n, m, seeds, k) if m <= 12 else []  # The baseline has k^m signals.
        name = f"{n}×{m}" + (f", {k} actions" if k > 2 else "")
        yield name, *race(instances(n, m, seeds, k), theirs)


def fine_grids(quick):
    grids = {f"normal, {n}×{m}": partial(normal_grid, n, m) for n, m in [(500, 1), (2000, 1)]}
    if not quick:
        for n, m in [(5000, 1), (10_000, 1), (20_000, 1), (2000, 3)]:
            grids[f"normal, {n}×{m}"] = partial(normal_grid, n, m)
        for sender in ("biased", "wavy", "linear"):
            name = f"quadratic loss, {sender}, 100×1, 100 actions"
            grids[name] = partial(quadratic_loss, 100, 100, sender=sender)
        grids["quadratic loss, biased, 2000×1, 20 actions"] = partial(quadratic_loss, 2000, 20)
    for name, build in grids.items():
        _, ours, megabytes, theirs, _, ratio = race([build()], [build()])
        yield name, ours.split()[0], megabytes, theirs.split()[0], ratio.split()[0]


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


TABLES = {
    "learning": (["`learn`", "T", "seconds", "queries", "MB"], learning),
    "solving": (
        ["`solve`", "instances", "seconds", "MB", "float seconds", "float MB", "ratio"],
        against_floats,
    ),
    "grids": (["`solve`", "seconds", "MB", "float seconds", "ratio"], fine_grids),
    "methods": (["seconds", "`corners`", "`generation`", "`patterns`", "`milp`"], methods),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the small sizes")
    parser.add_argument("--only", choices=TABLES, help="only this table")
    arguments = parser.parse_args()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    float_value(warm := random_instance(2, 2, 0))
    solve(warm, "patterns")
    for name, (header, rows) in TABLES.items():
        if arguments.only in (None, name):
            table(header, rows(arguments.quick))


if __name__ == "__main__":
    main()
