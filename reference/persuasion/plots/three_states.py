"""Three states: the simplex with and without the private signal, and the search line on it."""

from collections.abc import Sequence
from functools import partial

from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.path import Path

from persuasion._solver.baselines import uninformed
from persuasion._solver.solving import Solution, solve
from persuasion.model import Instance, Posterior, pattern, profile, to_posteriors
from persuasion.model.geometry import crossing_share, distinct_signals
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import vector_sum
from persuasion.plots.canvas import (
    WIDTH,
    Panel,
    action_labels,
    axes_at,
    label,
    shorten,
    side_legend,
)
from persuasion.plots.staircase import Search
from persuasion.plots.triangle import XY, cell_shapes, draw_triangle, plane

_CELL_INK = "#5B3A94"  # For the cells' labels and their leaders, and nothing else.
_CELL_FONT = {"color": _CELL_INK, "fontsize": 8, "va": "center"}
_LABEL_WIDTH = 20
_SLOTS = 12  # Labels that fit down one side of the triangle.
_MOST_SIGNALS = 30  # With more, cells are neither shaded nor labelled.


def simplex_panel(instance: Instance) -> Panel:
    classical, private = solve(uninformed(instance)), solve(distinct_signals(instance))
    return Panel(5.2, partial(_draw_both, classical, private))


def _draw_both(classical: Solution, private: Solution, figure: Figure, top: float) -> None:
    _draw_simplex(axes_at(figure, 0, top + 0.45, WIDTH / 2, 3.45), classical, "No private signal")
    axes = axes_at(figure, WIDTH / 2, top + 0.45, WIDTH / 2, 3.45)
    handles, labels = zip(*_draw_simplex(axes, private, "With the private signal"), strict=True)
    anchor = (0.5, 1 - (top + 3.95) / figure.get_figheight())
    figure.legend(
        handles,
        labels,
        title=_caption(private.instance),
        loc="upper center",
        bbox_to_anchor=anchor,
        ncols=5 if len(labels) <= 5 else 4,
        frameon=False,
    )


def _caption(instance: Instance) -> str:
    if instance.k == 2:
        first, states = label(instance.actions[0]), (label(x, 12) for x in instance.states)
        return f"Cells show the probability of {first} in each state ({', '.join(states)})"
    caption = "Cells show the action"
    if instance.m > 1:
        signals = ", ".join(label(name, 12) for name in instance.private_signals)
        caption += f" after each private signal ({label(signals, 60)})"
    _, key = action_labels(instance, _LABEL_WIDTH)
    return f"{caption}\n{key}" if key else caption


def _draw_simplex(axes: Axes, solution: Solution, title: str) -> list[tuple[Artist, str]]:
    instance = solution.instance
    axes.set_title(f"{title}: V* = {approximate(solution.value, 4)}")
    entries = draw_triangle(axes, instance)
    (prior,), split = plane([instance.mu_0]), to_posteriors(instance, solution.scheme)
    points = plane(s.posterior for s in split)
    for x, y in points:
        (marks,) = axes.plot([prior[0], x], [prior[1], y], "kD-", linewidth=1.2, zorder=3)
        marks.set(markerfacecolor="white", markevery=[1])
    (star,) = axes.plot(*prior, "k*", markersize=12, zorder=6)
    if instance.m <= _MOST_SIGNALS:
        _draw_cells(axes, instance, [prior, *points])
    return [*entries, (star, "prior"), (marks, "optimal posteriors")]


def _draw_cells(axes: Axes, instance: Instance, markers: Sequence[XY]) -> None:
    """A label goes in its cell if it fits there, and beside the triangle otherwise."""
    obstacles = axes.transData.transform(markers)
    outside: list[tuple[XY, str]] = []
    for cell in cell_shapes(instance):
        centre = Posterior(vector_sum(cell, 3).normalised())
        (spot,), outline = plane([centre]), plane(cell)
        words, darkness = _inside(instance, centre)
        shade = colormaps["Greys"](0.03 + 0.27 * darkness)
        axes.add_patch(Polygon(outline, color=shade, linewidth=0, zorder=1))
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        text = axes.text(*spot, words, _CELL_FONT, ha="center", bbox=box, zorder=4)
        extent = text.get_window_extent().padded(2)
        is_inside = Path(axes.transData.transform(outline)).contains_points(extent.corners()).all()
        if not is_inside or extent.padded(8).count_contains(obstacles):
            text.remove()
            outside.append((spot, words))
    _label_beside(axes, sorted(outside))


def _inside(instance: Instance, mu: Posterior) -> tuple[str, float]:
    """The label of the cell around μ, and its shade from 0 to 1. Later actions are darker."""
    if instance.k == 2:
        p = profile(instance, mu)
        return "(" + ", ".join(f"{round(float(x), 2):g}" for x in p) + ")", 1 - float(p.total()) / 3
    actions, (labels, _) = pattern(instance, mu), action_labels(instance, _LABEL_WIDTH)
    words = label((", " if instance.m <= 6 else " ").join(labels[a] for a in actions), _LABEL_WIDTH)
    return words, sum(actions) / (instance.m * (instance.k - 1))


def _label_beside(axes: Axes, labels: list[tuple[XY, str]]) -> None:
    """Stack the labels down the two sides of the triangle, each with dots leading to its cell."""
    shown = labels[:: -(-len(labels) // (2 * _SLOTS)) or 1]
    left = min(max(sum(x <= 0.5 for (x, _), _ in shown), len(shown) - _SLOTS), _SLOTS)
    for right, side in ((False, shown[:left]), (True, shown[left:])):
        y = -1.0
        for i, (spot, words) in enumerate(sorted(side, key=lambda item: item[0][1])):
            y = min(max(spot[1] + 0.04, y + 0.07), 0.84 - 0.07 * (len(side) - 1 - i))
            x = 1.05 - y / 3**0.5 if right else y / 3**0.5 - 0.05
            axes.plot([x, spot[0]], [y, spot[1]], ":", color=_CELL_INK, linewidth=0.9)
            shorten(axes.text(x, y, words, _CELL_FONT, ha="left" if right else "right"), axes.bbox)
    if hidden := len(labels) - len(shown):
        axes.text(1.35, 0.95, f"{hidden} cells unlabelled", ha="right", fontsize=7)


def line_panel(instance: Instance, search: Search) -> Panel:
    """For two actions. The true crossings are dots. The pairs that a run found are rings."""
    return Panel(5.3, partial(_draw_line, instance, search))


def _draw_line(instance: Instance, search: Search, figure: Figure, top: float) -> None:
    axes, line = axes_at(figure, 0.3, top + 0.75, 7.15, 4.485), search.line
    axes.set_title(f"The search line\n{search.caption}".strip(), fontsize=11)
    entries = draw_triangle(axes, instance)
    start, end = plane([line.mu_minus, line.mu_plus])
    (segment,) = axes.plot(*zip(start, end, strict=True), "k-", linewidth=1.2, zorder=3)
    (first,) = axes.plot(*start, "ks", markerfacecolor="white", zorder=4)
    (last,) = axes.plot(*end, "ks", zorder=4)
    entries += [(segment, "search line"), (first, "μ−, its start"), (last, "μ+, its end")]
    shares = (crossing_share(instance, r, line.mu_minus, line.mu_plus) for r in range(instance.m))
    if crossings := plane(line.at(share) for share in shares if share is not None):
        (dots,) = axes.plot(*zip(*crossings, strict=True), "ko", markersize=4, zorder=5)
        entries.append((dots, "crossings"))
    if found := plane(u for u, _ in search.pairs):
        (rings,) = axes.plot(*zip(*found, strict=True), "ko", fillstyle="none", markersize=11)
        entries.append((rings, "pairs (u, v) found"))
    side_legend(axes, entries)
