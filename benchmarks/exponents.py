"""Theorem 1's exponents of n, m, κ and 1/μ_min, measured: `python -m benchmarks.exponents`.

It prints the table of docs/findings.md, and redraws docs/pictures/exponents.png.
"""

import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import comb
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from matplotlib.ticker import LogLocator

from benchmarks.measuring import table
from persuasion import Instance, algorithms, learn
from persuasion.numerics import Randomness
from persuasion.plots import save_figure
from persuasion.plots.canvas import BLUE, GREEN, VERMILION, axes_at, drawing
from persuasion.simulation import knowledge

HORIZON, SEEDS, LINES = 10**40, 5, 200
BASE = {"n": 3, "m": 2, "κ": 1, "1/μ_min": 10**4}
SWEEPS = {
    "n": (3, 5, 7, 9),
    "m": (1, 2, 4, 8, 16),
    "κ": (1, 10, 100, 1000, 10000),
    "1/μ_min": (10**3, 10**4, 10**5, 10**6),
}
MORE_STATES = (15, 21, 29)
"""Sizes at which runs are slow, and only the formula for the ends is worked out."""
THEOREM = {"n": 7 / 4, "m": 3 / 4, "κ": 1 / 2, "1/μ_min": 1 / 4}
FAMILIES = {"eager": BLUE, "aligned": VERMILION, "graded": GREEN}


def instance_of(family, seed, n, m, kappa, rarity):
    """The receiver wants a1 in the odd states, which are half as likely as the even ones.

    State 0 is apart: its prior is 1/rarity, and its stake is 1/κ of any other's. So μ_min and κ can
    change while what persuasion is worth stays much the same. n is odd.

    eager: the sender wants a1, and the private scheme is random.
    aligned: the same, but the sender wants what the receiver wants.
    graded: the sender wants a1, and the private signal counts the heads in m − 1 tosses of a coin
        whose bias depends on the state.
    """

    def row(name, size):
        """Its start does not depend on the size, so that the instances of a sweep are alike."""
        rng = random.Random(f"{family} {seed} {name}")
        return [Fraction(rng.randint(1, 100), 100) for _ in range(size)]

    private = [[x / sum(weights) for x in weights] for weights in (row(i, m) for i in range(n))]
    if family == "graded":
        biases = ((x + i % 2 + 1) / 4 for i, x in enumerate(row("bias", n)))
        private = [
            [comb(m - 1, k) * p**k * (1 - p) ** (m - 1 - k) for k in range(m)] for p in biases
        ]
    odd, unit = [i % 2 for i in range(n)], (1 - Fraction(1, rarity)) / (3 * (n // 2))
    return Instance(
        prior=[Fraction(1, rarity), *((2 - x) * unit for x in odd[1:])],
        sender_utility=[[1 - x for x in odd], odd] if family == "aligned" else [[0] * n, [1] * n],
        receiver_utility=[[0] * n, [Fraction(-1, kappa), *(2 * x - 1 for x in odd[1:])]],
        private_scheme=private,
    )


@dataclass(frozen=True)
class Cost:
    regret: float
    rounds: float
    at_the_ends: float
    """The share of the regret that the four queries at the ends of the search line cost."""


@cache
def cost(family, seed, *sizes):
    exchanges = []
    run = learn(
        instance_of(family, seed, *sizes), HORIZON, seed, trace=lambda _, x: exchanges.append(x)
    )
    assert run.committed
    ends = (run.findings.line.mu_minus, run.findings.line.mu_plus)
    at_the_ends = sum(x.regret for x in exchanges if x.query.posterior in ends)
    return Cost(float(run.regret), float(run.exploration_rounds), float(at_the_ends / run.regret))


def curves(name, family, quantity):
    """For each seed, the quantity along the sweep of one size."""
    points = [(BASE | {name: x}).values() for x in SWEEPS[name]]
    first = SEEDS * list(FAMILIES).index(family)  # Or the families would share their lines.
    seeds = range(first, first + SEEDS)
    return [[getattr(cost(family, seed, *x), quantity) for x in points] for seed in seeds]


@cache
def rounds_at_the_ends(*sizes):
    """What the four end queries take, by formula and with no run: the geometric mean over lines."""
    known = knowledge(instance_of("eager", 0, *sizes))
    p, uniform = algorithms.assign_parameters(known, HORIZON), Randomness(0).uniforms(50)
    quotas = sum(
        algorithms.samples_per_state(known.n, x, p.delta) for x in (p.p_min / 6, p.epsilon_m)
    )
    lines = (algorithms.construct_search_line(known, p.z_min, uniform) for _ in range(LINES))
    ends = ((line.mu_minus, line.mu_plus) for line in lines)
    waits = (sum((mu / known.mu_0).max() / mu.min() for mu in pair) for pair in ends)
    return quotas * geometric_mean(map(float, waits))


def formula(name, xs):
    return np.array([rounds_at_the_ends(*(BASE | {name: x}).values()) for x in xs])


def fitted(xs, ys):
    """The least-squares slope on log-log axes."""
    return np.polyfit(np.log(xs), np.log(ys), 1)[0]


def slope(name, family, quantity):
    """The median over the seeds, the least and the greatest."""
    found = [fitted(SWEEPS[name], ys) for ys in curves(name, family, quantity)]
    return np.median(found), min(found), max(found)


def rows():
    for name, xs in SWEEPS.items():
        predicted = f"{THEOREM[name]:.2f}", f"{fitted(xs, formula(name, xs)):.2f}"
        for family in FAMILIES:
            slopes = (slope(name, family, quantity) for quantity in ("rounds", "regret"))
            yield (
                name,
                *predicted,
                family,
                *("{:.2f} ({:.2f} to {:.2f})".format(*x) for x in slopes),
            )


def notes():
    shares = [
        x for name in SWEEPS for f in FAMILIES for ys in curves(name, f, "at_the_ends") for x in ys
    ]
    yield f"The ends' share of the regret: median {np.median(shares):.6f}, least {min(shares):.3f}."
    later = fitted(MORE_STATES, formula("n", MORE_STATES))
    yield f"The formula's slope in n from {MORE_STATES[0]} to {MORE_STATES[-1]}: {later:.2f}."


def draw(axes, name):
    xs = SWEEPS[name]
    for family, colour in FAMILIES.items():
        each = [np.array(ys) / ys[0] for ys in curves(name, family, "regret")]
        for ys in each:
            axes.loglog(xs, ys, color=colour, linewidth=0.6, alpha=0.35)
        axes.loglog(xs, np.median(each, axis=0), "o-", color=colour, label=f"{family}, median")
    xs += MORE_STATES if name == "n" else ()
    theorem, ends = (np.array(xs) / xs[0]) ** THEOREM[name], formula(name, xs)
    axes.loglog(xs, theorem, "k--", label="Theorem 1's exponent")
    axes.loglog(xs, ends / ends[0], "k:", linewidth=2, label="rounds at the ends, by formula")
    axes.set(xlabel=name, ylabel="regret, over its first value")
    axes.set_xticks(xs, [f"{x:,}" for x in xs])
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    axes.set_xticks([], minor=True)


def figure():
    with drawing(7.9) as picture:
        for i, name in enumerate(SWEEPS):
            axes = axes_at(picture, 1 + 5.2 * (i % 2), 0.6 + 3.4 * (i // 2), 4.2, 2.7)
            draw(axes, name)
        picture.legend(
            *axes.get_legend_handles_labels(), loc="lower center", ncols=5, frameon=False
        )
        picture.suptitle("The regret at T = 1e40, as one size grows. Each thin line is one seed.")
    return picture


if __name__ == "__main__":
    table(["in", "Theorem 1", "the ends", "family", "rounds", "regret"], rows())
    print(*notes(), sep="\n")
    save_figure(figure(), Path(__file__).parent.parent / "docs" / "pictures" / "exponents.png")
