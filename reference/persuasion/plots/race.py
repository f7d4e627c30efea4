"""The race: each learner's regret against the horizon."""

from matplotlib.figure import Figure

from persuasion.comparing.comparison import OURS, Comparison
from persuasion.numerics.text import approximate, log10
from persuasion.plots.canvas import axes_at, drawing, label, mark_powers, marker, side_legend, style


def plot_comparison(comparison: Comparison) -> Figure:
    """Draw a race on logarithmic axes.

    Args:
        comparison: What `compare` returned.

    Returns:
        A figure with each learner's mean regret, a band from its best seed to its worst, and its
        slope. A regret of 0 has no place on these axes, and the legend says where one is left out.
    """
    with drawing(5.6) as figure:
        axes, entries = axes_at(figure, 0.85, 0.55, 7.0, 4.2), []
        for index, name in enumerate(comparison.learners):
            points = [point for point in comparison.points if point.learner == name]
            shown = [point for point in points if point.regret > 0]
            xs, means = [log10(p.horizon) for p in shown], [log10(p.regret) for p in shown]
            lows = [log10(p.least or p.regret) for p in shown]
            highs = [log10(p.most) for p in shown]
            colour, dashes = style(index)
            axes.fill_between(xs, lows, highs, color=colour, alpha=0.15, linewidth=0)
            axes.vlines(xs, lows, highs, color=colour, alpha=0.5)
            form = marker(index) + dashes
            (line,) = axes.plot(xs, means, form, color=colour, markerfacecolor="none")
            slope, notes = comparison.slopes[name], []
            if slope is not None:
                notes.append(f"slope {float(slope):.2f}")
            if len(shown) < len(points):
                notes.append("0 is not drawn" if shown else "no regret")
            entries.append((line, label(name) + f" ({'; '.join(notes)})" * bool(notes)))
        mark_powers(axes)
        axes.set(xlabel="horizon T", ylabel="regret")
        side_legend(axes, entries)
        seeds = len({lap.seed for lap in comparison.runs})
        title = f"Regret against V* = {approximate(comparison.optimal_value, 4)}"
        title += f": the mean and the range of {seeds} seeds" * (seeds > 1)
        axes.set_title(title + " (interrupted)" * (not comparison.complete))
        if "adaptive" in comparison.learners:
            figure.text(0.077, 0.02, OURS, fontsize=9, color="#555555")
    return figure
