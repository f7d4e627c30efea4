"""Three states: the simplex with and without the private signal."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TypeAlias

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.path import Path
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from persuasion.model.domain import Posterior
from persuasion.model.geometry import distinct_signals
from persuasion.model.instance import Instance
from persuasion.model.receiver import pattern, profile
from persuasion.model.schemes import to_posteriors
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import Vector, vector_sum
from persuasion.plots.canvas import (
    COLOURS,
    WIDTH,
    Panel,
    action_key,
    action_labels,
    axes_at,
    label,
    style,
)
from persuasion.plots.regions import TRIANGLE, borders, cell_shapes
from persuasion.programs.solving import Solution, solve

XY: TypeAlias = tuple[float, float]

_LABEL_WIDTH = 20
_SLOTS = 12  # Labels that fit down one side of the triangle.
_MOST_SIGNALS = 30  # With more, cells are neither shaded nor labelled.


def simplex_panel(instance: Instance) -> Panel:
    classical = replace(instance, private_scheme=((Fraction(1),),) * 3, private_signals=("none",))
    return Panel(5.2, partial(_draw_both, solve(classical), solve(distinct_signals(instance))))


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
    key = action_key(instance, action_labels(instance, _LABEL_WIDTH))
    return f"{caption}\n{key}" if key else caption


def _draw_simplex(axes: Axes, solution: Solution, title: str) -> list[tuple[Artist, str]]:
    instance = solution.instance
    axes.set(xlim=(-0.41, 1.41), ylim=(-0.14, 1.0))
    axes.set_axis_off()
    axes.set_title(f"{title}: V* = {approximate(solution.value, 4)}")
    axes.add_patch(Polygon(_plane(TRIANGLE), fill=False, linewidth=1, zorder=2))
    for name, (x, y) in zip(instance.states, ((0, -0.07), (1, -0.07), (0.5, 0.92)), strict=True):
        axes.text(x, y, label(name), ha="center", va="center")
    entries = _draw_borders(axes, instance)
    (prior,), split = _plane([instance.mu_0]), to_posteriors(instance, solution.scheme)
    points = _plane(s.posterior for s in split)
    for x, y in points:
        axes.plot([prior[0], x], [prior[1], y], color="#444444", linewidth=0.7, zorder=3)
    (marks,) = axes.plot(
        *zip(*points, strict=True), "D", color="white", markeredgecolor="black", zorder=5
    )
    (star,) = axes.plot(*prior, "k*", markersize=12, zorder=6)
    if instance.m <= _MOST_SIGNALS:
        _draw_cells(axes, instance, [prior, *points])
    return [*entries, (star, "prior"), (marks, "optimal posteriors")]


def _draw_borders(axes: Axes, instance: Instance) -> list[tuple[Artist, str]]:
    entries: list[tuple[Artist, str]] = []
    named = instance.m <= len(COLOURS)
    for r, name in enumerate(instance.private_signals):
        colour, dashes = style(r) if named and instance.m > 1 else ("#333333", "-")
        width = (2 if instance.k <= 10 else 0.8) if named else 0.5
        lines = []
        for ends in borders(instance, r):
            xs, ys = zip(*_plane(ends), strict=True)
            lines += axes.plot(xs, ys, color=colour, linestyle=dashes, linewidth=width)
        if instance.k == 2:
            words = f"H: {label(name)}" if named else "hyperplanes"
        else:
            words = f"after {label(name)}" if named and instance.m > 1 else "the action changes"
        entries += [(line, words) for line in lines[:1]]
    return entries if named else entries[:1]


def _draw_cells(axes: Axes, instance: Instance, markers: Sequence[XY]) -> None:
    """A label goes in its cell if it fits there, and beside the triangle otherwise."""
    obstacles = axes.transData.transform(markers)
    outside: list[tuple[XY, str]] = []
    for cell in cell_shapes(instance):
        centre = Posterior(vector_sum(cell, 3).normalised())
        (spot,), outline = _plane([centre]), _plane(cell)
        words, darkness = _inside(instance, centre)
        shade = colormaps["Greys"](0.03 + 0.27 * darkness)
        axes.add_patch(Polygon(outline, color=shade, linewidth=0, zorder=1))
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
        text = axes.text(*spot, words, ha="center", va="center", fontsize=8, bbox=box, zorder=4)
        extent = text.get_window_extent().padded(2)
        if not _fits(extent, axes.transData.transform(outline), obstacles):
            text.remove()
            outside.append((spot, words))
    _label_beside(axes, sorted(outside))


def _inside(instance: Instance, mu: Posterior) -> tuple[str, float]:
    """The label of the cell around μ, and its shade from 0 to 1. Later actions are darker."""
    if instance.k == 2:
        p = profile(instance, mu)
        return "(" + ", ".join(f"{round(float(x), 2):g}" for x in p) + ")", 1 - float(p.total()) / 3
    actions, labels = pattern(instance, mu), action_labels(instance, _LABEL_WIDTH)
    words = label((", " if instance.m <= 6 else " ").join(labels[a] for a in actions), _LABEL_WIDTH)
    return words, sum(actions) / (instance.m * (instance.k - 1))


def _label_beside(axes: Axes, labels: list[tuple[XY, str]]) -> None:
    """Stack the labels down the two sides of the triangle, each with a line to its cell."""
    shown = labels[:: -(-len(labels) // (2 * _SLOTS)) or 1]
    left = min(max(sum(x <= 0.5 for (x, _), _ in shown), len(shown) - _SLOTS), _SLOTS)
    for right, side in ((False, shown[:left]), (True, shown[left:])):
        y = -1.0
        for i, (spot, words) in enumerate(sorted(side, key=lambda item: item[0][1])):
            y = min(max(spot[1] + 0.04, y + 0.07), 0.84 - 0.07 * (len(side) - 1 - i))
            x = 1.05 - y / 3**0.5 if right else y / 3**0.5 - 0.05
            axes.plot([x, spot[0]], [y, spot[1]], "k.-", linewidth=0.5, markersize=4, markevery=[1])
            text = axes.text(x, y, words, ha="left" if right else "right", va="center", fontsize=8)
            for width in range(len(words) - 1, 1, -1):  # Shorten it until it is within the panel.
                if all(map(axes.bbox.containsx, text.get_window_extent().intervalx)):
                    break
                text.set_text(label(words, width))
    if len(shown) < len(labels):
        axes.text(
            1.35, 0.95, f"{len(labels) - len(shown)} cells unlabelled", ha="right", fontsize=7
        )


def _fits(extent: Bbox, outline: NDArray[np.float64], obstacles: NDArray[np.float64]) -> bool:
    inside = Path(outline).contains_points(extent.corners()).all()
    return bool(inside) and not extent.padded(8).count_contains(obstacles)


def _plane(posteriors: Iterable[Vector]) -> list[XY]:
    return [(float(mu[1] + mu[2] / 2), float(mu[2]) * 3**0.5 / 2) for mu in posteriors]
