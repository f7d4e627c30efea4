"""Two states: V(μ), its concave envelope, the prior and the optimal split."""

from fractions import Fraction
from itertools import pairwise

from matplotlib.figure import Figure

from persuasion.errors import InputError
from persuasion.model.corners import corners
from persuasion.model.instance import Instance
from persuasion.model.receiver import pattern, pattern_payoff, posterior_value
from persuasion.model.schemes import to_posteriors
from persuasion.numerics.rationals import to_fraction
from persuasion.numerics.text import approximate
from persuasion.plots.canvas import BLUE, ORANGE, VERMILION, label, panel, side_legend
from persuasion.programs.solving import solve

HEIGHT = 4.4


def draw_value(figure: Figure, top: float, instance: Instance) -> None:
    if max(abs(u).max() for u in instance.u) > 10**300:
        raise InputError("sender_utility: it is too large to draw; scale it below 1e300")
    axes, solution = panel(figure, 0.9, top + 0.45, 7.2, 3.3), solve(instance)
    values = dict(sorted((mu[0], to_fraction(value)) for mu, value in corners(instance)))
    for a, b in pairwise(values):
        payoff = pattern_payoff(instance, pattern(instance, [a + b, 2 - a - b]))
        heights = [float(payoff[0] * x + payoff[1] * (1 - x)) for x in (a, b)]
        (piece,) = axes.plot([float(a), float(b)], heights, color=BLUE, linewidth=2.5)
    axes.plot(*_floats(list(values.items())), "o", color=BLUE, markersize=4)
    (envelope,) = axes.plot(*_floats(_upper_hull(values)), "--", color=VERMILION)
    split = [
        (s.posterior[0], posterior_value(instance, s.posterior))
        for s in to_posteriors(instance, solution.scheme)
    ]
    (posteriors,) = axes.plot(
        *_floats(split), "D", color=ORANGE, markeredgecolor="black", markersize=8
    )
    prior = axes.axvline(float(instance.prior[0]), color="black", linestyle=":")
    (best,) = axes.plot(float(instance.prior[0]), float(solution.value), "k*", markersize=13)
    axes.set(
        xlabel=f"posterior probability of {label(instance.states[0], 40)}", ylabel="sender's value"
    )
    axes.set_title("The value of each posterior")
    side_legend(
        axes,
        [
            (piece, "V(μ)"),
            (envelope, "concave envelope"),
            (prior, "prior"),
            (posteriors, "optimal split"),
            (best, f"V* = {approximate(solution.value, 4)}"),
        ],
    )


def _upper_hull(values: dict[Fraction, Fraction]) -> list[tuple[Fraction, Fraction]]:
    hull: list[tuple[Fraction, Fraction]] = []
    for x, y in values.items():
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull


def _floats(points: list[tuple[Fraction, Fraction]]) -> tuple[list[float], list[float]]:
    return [float(x) for x, _ in points], [float(y) for _, y in points]
