"""The speed targets: `python -m benchmarks [--quick]` prints docs/performance.md's tables.

Every contender runs in this one process, on the same seeded instances.
"""

import argparse
import json
import os
import platform
import shutil
import sys
from fractions import Fraction
from functools import partial
from itertools import combinations_with_replacement
from statistics import median

from flint import fmpq

from benchmarks.baseline import float_value
from benchmarks.economics import binomial, monopoly, shuffled, threshold
from benchmarks.exact_peer import exact_value, program_text
from benchmarks.instances import KINDS, normal_grid, quadratic_loss, random_instance
from benchmarks.measuring import measure, table
from persuasion import kernel, learn, solve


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


def economics(quick):
    """The peers get only the patterns in which the action rises with the private signal."""
    problems = {
        "threshold, 200×10": partial(threshold, 200, 10),
        "binomial, 100×20": partial(binomial, 100, 20),
        "binomial, 30×25": partial(binomial, 30, 25),
    }
    if not quick:
        problems |= {
            "threshold, 500×10": partial(threshold, 500, 10),
            "threshold, 100×20, half the noise": partial(threshold, 100, 20, 0.5),
            "threshold, 200×50": partial(threshold, 200, 50),
            "binomial, 20×10, 5 guesses": partial(binomial, 20, 10, 5),
            "monopoly, 100 prices": partial(monopoly, 100),
        }
    for name, build in problems.items():
        instance = build()
        rising = list(combinations_with_replacement(range(instance.k), instance.m))
        ours, mixed = measure(solve, instance), measure(solve, shuffled(build(), 0))
        floats, value, peer = measure(float_value, build(), rising), ours.result.value, "no peer"
        assert mixed.result.value == value
        assert abs(value - floats.result) < 1e-3
        if shutil.which("esolver"):
            exact = measure(exact_value, program_text(instance, rising))
            assert str(value).startswith(exact.result or "")
            peer = "no answer" if exact.result is None else f"{exact.seconds:.3g}"
        seconds = (f"{run.seconds:.3g}" for run in (ours, mixed, floats))
        yield name, *seconds, f"{ours.seconds / floats.seconds:.2g}", peer


def certificates(quick):
    cases = {"3×3": random_instance(3, 3, 0), "12×12": random_instance(12, 12, 0)}
    if not quick:
        cases["3×200"] = random_instance(3, 200, 0)
        cases["2000×3"] = random_instance(2000, 3, 0)
        cases["normal, 20000×1"] = normal_grid(20_000)
        cases["threshold, 200×50"] = threshold(200, 50)
        cases["monopoly, 100 prices"] = monopoly(100)
    for name, instance in cases.items():
        solution = solve(instance)
        data = json.dumps(solution.certificate()).encode()
        runs = [measure(kernel.verify, data, number) for number in (fmpq, Fraction)]
        assert runs[1].result == solution.value
        seconds = (f"{run.seconds:.2g}" for run in runs)
        yield name, len(solution.proof), f"{len(data) / 1000:,.1f}", *seconds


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
    "economics": (["`solve`", "seconds", "shuffled", "HiGHS", "ratio", "QSopt_ex"], economics),
    "certificates": (["certificate", "leaves", "kB", "`verify`", "`kernel.py`"], certificates),
    "methods": (["seconds", "`corners`", "`generation`", "`patterns`", "`milp`"], methods),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the small sizes")
    parser.add_argument("--only", choices=TABLES, help="only this table")
    arguments = parser.parse_args()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    sys.set_int_max_str_digits(0)  # As the kernel does, when it runs alone.
    float_value(warm := random_instance(2, 2, 0))
    solve(warm, "patterns")
    for name, (header, rows) in TABLES.items():
        if arguments.only in (None, name):
            table(header, rows(arguments.quick))


if __name__ == "__main__":
    main()
