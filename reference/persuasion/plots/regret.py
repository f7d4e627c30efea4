"""The regret of a sweep or a race. Logarithms are taken exactly first, so T may pass 10^308."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from textwrap import fill
from typing import TypeAlias

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from persuasion._io.results.tables import short_name
from persuasion.comparing.comparison import OURS, Comparison
from persuasion.errors import InputError
from persuasion.numerics.rationals import excerpt
from persuasion.numerics.text import approximate, log10
from persuasion.plots import canvas
from persuasion.plots.canvas import BLUE, GREEN, PURPLE, VERMILION, Entries
from persuasion.plots.settings import warn_of_missing_letters
from persuasion.simulation.truth import Truth
from persuasion.sweeps.curve import RegretCurve

_Draw: TypeAlias = Callable[[Axes, float], Entries]
"""Draws regrets divided by this power of T, and returns the entries of the legend."""
_MARKERS = "osD^vPX"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def plot_regret(curve: RegretCurve | Mapping[str, RegretCurve]) -> Figure:
    """Draw one sweep, or several side by side, on logarithmic axes.

    Args:
        curve: What `regret_curve` returned, or a mapping from names to several such curves.

    Returns:
        A figure with the regret as it is, and divided by T^(3/4). One curve is shown with its
        two parts and Theorem 1's bound. Named curves are shown with their slopes. A curve that
        departs from the paper is labelled so.

    Raises:
        InputError: If there is no curve, or something else stands in the place of one.
    """
    if isinstance(curve, RegretCurve):
        title = "\n".join(["Regret against the horizon" + _slope(curve), *_departures(curve)])
        return _figure(partial(_draw_parts, curve), title, rows=2, columns=3)
    if not isinstance(curve, Mapping) or not curve:
        raise InputError(f"curve: expected a RegretCurve or named ones, got {excerpt(curve)}")
    for name, named in curve.items():
        if not isinstance(named, RegretCurve):
            raise InputError(f"curve[{excerpt(name)}]: is not a RegretCurve, but {excerpt(named)}")
    warn_of_missing_letters(map(str, curve), None, advice="use other letters")
    rows = sum(1 + len(_departures(x)) for x in curve.values()) + len(_scales(list(curve.values())))
    return _figure(partial(_draw_named, curve), "Regret against the horizon", rows, columns=1)


def plot_comparison(comparison: Comparison) -> Figure:
    """Draw a race on logarithmic axes.

    Args:
        comparison: What `compare` returned.

    Returns:
        A figure with each learner's mean regret, a band from its best seed to its worst, and its
        slope. A regret of 0 has no place on these axes, and the legend says where one is left out.
    """
    with canvas.drawing(5.6) as figure:
        axes, entries = canvas.axes_at(figure, 0.85, 0.55, 7.0, 4.2), []
        for index, name in enumerate(comparison.learners):
            points = [point for point in comparison.points if point.learner == name]
            shown = [point for point in points if point.regret > 0]
            xs, means = [log10(p.horizon) for p in shown], [log10(p.regret) for p in shown]
            lows = [log10(p.least or p.regret) for p in shown]
            highs = [log10(p.most) for p in shown]
            form, colour = _pen(index)
            axes.fill_between(xs, lows, highs, color=colour, alpha=0.15, linewidth=0)
            axes.vlines(xs, lows, highs, color=colour, alpha=0.5)
            (line,) = axes.plot(xs, means, form, color=colour, markerfacecolor="none")
            slope, notes = comparison.slopes[name], []
            if slope is not None:
                notes.append(f"slope {float(slope):.2f}")
            if len(shown) < len(points):
                notes.append("0 is not drawn" if shown else "no regret")
            entries.append((line, canvas.label(name) + f" ({'; '.join(notes)})" * bool(notes)))
        _label_powers(axes, "regret")
        canvas.side_legend(axes, entries)
        seeds = len({lap.seed for lap in comparison.runs})
        title = f"Regret against V* = {approximate(comparison.optimal_value, 4)}"
        title += f": the mean and the range of {seeds} seeds" * (seeds > 1)
        axes.set_title(title + " (interrupted)" * (not comparison.complete))
        if "adaptive" in comparison.learners:
            figure.text(0.077, 0.02, OURS, fontsize=9, color="#555555")
    return figure


def _figure(draw: _Draw, title: str, rows: int, columns: int) -> Figure:
    """Two panels, above a legend with this many rows and columns."""
    top = 0.55 + 0.2 * max(title.count("\n"), 1)
    with canvas.drawing(top + 3.9 + 0.225 * rows) as figure:
        for left, power, name in ((0.85, 0, "regret"), (6.35, 0.75, "regret / T^(3/4)")):
            axes = canvas.axes_at(figure, left, top, 4.4, 3.1)
            entries = draw(axes, power)
            _label_powers(axes, name)
        figure.suptitle(title)
        canvas.legend_below(figure, entries, columns)
    return figure


def _label_powers(axes: Axes, ylabel: str) -> None:
    """Label axes on which logarithms to base 10 are drawn."""
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
        axis.set_major_formatter(lambda x, _: "10" + str(round(x)).translate(_RAISED))
    axes.grid(color="#EEEEEE")
    axes.set(xlabel="horizon T", ylabel=ylabel)


def _pen(index: int) -> tuple[str, str]:
    """The marker and the dashes of one of several curves; and its colour."""
    colour, dashes = canvas.style(index)
    return _MARKERS[index % len(_MARKERS)] + dashes, colour


def _slope(curve: RegretCurve) -> str:
    words = ""
    if (slope := curve.committed_slope) is not None:
        words = f": log-log slope {approximate(slope, 3)}"
        words += " over the runs that committed" * (slope != curve.slope)
    elif curve.slope is not None:
        words = f": log-log slope {approximate(curve.slope, 3)}, with uncommitted runs"
    return words + " (interrupted)" * (not curve.complete)


def _departures(curve: RegretCurve) -> list[str]:
    """The lines that name the overridden constants and the replaced subroutines, if any."""
    words = "DEPARTURE from the paper: " + ", ".join(curve.departures)
    return fill(words, 100).splitlines() if curve.departures else []


def _draw_parts(curve: RegretCurve, axes: Axes, power: float) -> Entries:
    series, points = partial(_series, axes, power, curve), curve.points
    entries = [
        (series([p.regret for p in points], "o-", BLUE, 9), "measured regret"),
        (series([p.exploration_regret for p in points], "x:", VERMILION, 5), "exploration part"),
        (series([p.commitment_regret for p in points], "s-.", GREEN, 5), "commitment part"),
        (series([p.bound for p in points], "^--", PURPLE, 5), "Theorem 1's explicit bound"),
        *_draw_worst([curve], axes, power),
    ]
    if (first := curve.first_finishing_horizon) is not None:
        line = axes.axvline(log10(first), color="#777777", linestyle="--", linewidth=1)
        entries.append((line, f"exploration first finishes, T ≈ {approximate(first)}"))
    return entries


def _draw_named(curves: Mapping[str, RegretCurve], axes: Axes, power: float) -> Entries:
    entries = []
    for index, (name, curve) in enumerate(curves.items()):
        regrets = [p.regret for p in curve.points]
        line = _series(axes, power, curve, regrets, *_pen(index), 7)
        words = short_name(str(name), 40) + _slope(curve)
        words += " (a regret of 0 is not drawn)" * (0 in regrets)
        entries.append((line, "\n".join([words, *_departures(curve)])))
    return [*entries, *_draw_worst(list(curves.values()), axes, power)]


def _series(
    axes: Axes, power: float, curve: RegretCurve, ys: list[Fraction], form: str, ink: str, size: int
) -> Line2D:
    shown = [(log10(p.horizon), log10(y)) for p, y in zip(curve.points, ys, strict=True) if y > 0]
    xs, heights = [x for x, _ in shown], [y - power * x for x, y in shown]
    return axes.plot(xs, heights, form, color=ink, markersize=size, markerfacecolor="none")[0]


def _scales(curves: Sequence[RegretCurve]) -> list[Fraction]:
    """The most that one round can lose, in each of the curves' instances."""
    return sorted({Truth(curve.instance).scale for curve in curves})


def _draw_worst(curves: Sequence[RegretCurve], axes: Axes, power: float) -> Entries:
    """The regret of a sender who loses the most in every round."""
    horizons = [p.horizon for curve in curves for p in curve.points]
    horizons += filter(None, (curve.first_finishing_horizon for curve in curves))
    span = [max(log10(min(horizons, default=1)) - 1, 0), log10(max(horizons, default=1)) + 1]
    entries = []
    for scale in _scales(curves):
        heights = [log10(scale) + (1 - power) * x for x in span]
        (line,) = axes.plot(span, heights, "k-", linewidth=0.8)
        entries.append((line, "R = T" if scale == 1 else f"R = {approximate(scale, 3)}·T"))
    return entries
