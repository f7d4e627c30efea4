"""The regret curve. Logarithms are taken exactly first, so horizons may pass 10^308."""

from fractions import Fraction

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from persuasion.numerics.text import approximate, log10
from persuasion.plots.canvas import BLUE, GREEN, PURPLE, VERMILION, axes_at, drawing, mark_powers
from persuasion.simulation.truth import Truth
from persuasion.sweeps.curve import RegretCurve


def plot_regret(curve: RegretCurve) -> Figure:
    """Draw a sweep on logarithmic axes.

    Args:
        curve: What `regret_curve` returned.

    Returns:
        A figure with the regret, its two parts and Theorem 1's bound: as they are, and divided
        by T^(3/4).
    """
    with drawing(5.1) as figure:
        plain, scaled = axes_at(figure, 0.85, 0.75, 4.4, 3.1), axes_at(figure, 6.35, 0.75, 4.4, 3.1)
        handles, labels = zip(*_draw_series(plain, curve, 0, "regret"), strict=True)
        _draw_series(scaled, curve, 0.75, "regret / T^(3/4)")
        title = "Regret against the horizon"
        if (slope := curve.committed_slope) is not None:
            title += f": log-log slope {approximate(slope, 3)}"
            title += " over the runs that committed" * (slope != curve.slope)
        elif curve.slope is not None:
            title += f": log-log slope {approximate(curve.slope, 3)}, with uncommitted runs"
        title += " (interrupted)" * (not curve.complete)
        title += "\nDEPARTURE from the paper's constants" * bool(curve.departures)
        figure.suptitle(title)
        figure.legend(handles, labels, loc="lower center", ncols=3, frameon=False)
    return figure


def _draw_series(
    axes: Axes, curve: RegretCurve, power: float, name: str
) -> list[tuple[Artist, str]]:
    def series(values: list[Fraction], form: str, colour: str, size: int) -> Artist:
        shown = [
            (log10(p.horizon), log10(y)) for p, y in zip(curve.points, values, strict=True) if y > 0
        ]
        xs, ys = [x for x, _ in shown], [y - power * x for x, y in shown]
        return axes.plot(xs, ys, form, color=colour, markersize=size, markerfacecolor="none")[0]

    points, first = curve.points, curve.first_finishing_horizon
    entries = [
        (series([p.regret for p in points], "o-", BLUE, 9), "measured regret"),
        (series([p.exploration_regret for p in points], "x:", VERMILION, 5), "exploration part"),
        (series([p.commitment_regret for p in points], "s-.", GREEN, 5), "commitment part"),
        (series([p.bound for p in points], "^--", PURPLE, 5), "Theorem 1's explicit bound"),
    ]
    xs = [log10(T) for T in (*(p.horizon for p in points), first) if T] or [0]
    span = [max(min(xs) - 1, 0), max(xs) + 1]
    scale = Truth(curve.instance).scale  # The most that one round can lose.
    (worst,) = axes.plot(span, [log10(scale) + (1 - power) * x for x in span], "k-", linewidth=0.8)
    entries.append((worst, "R = T" if scale == 1 else f"R = {approximate(scale, 3)}·T"))
    if first is not None:
        line = axes.axvline(log10(first), color="#777777", linestyle="--", linewidth=1)
        entries.append((line, f"exploration first finishes, T ≈ {approximate(first)}"))
    mark_powers(axes)
    axes.set(xlabel="horizon T", ylabel=name)
    return entries
