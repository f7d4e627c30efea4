"""Three states: the simplex as a triangle, with its corners' names and its hyperplanes."""

from collections.abc import Iterable
from typing import TypeAlias

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from persuasion.model.instance import Instance
from persuasion.numerics.vector import Vector
from persuasion.plots.canvas import COLOURS, label, style
from persuasion.plots.regions import TRIANGLE, borders

XY: TypeAlias = tuple[float, float]


def plane(posteriors: Iterable[Vector]) -> list[XY]:
    """Where each posterior is drawn. The triangle's sides have length 1."""
    return [(float(mu[1] + mu[2] / 2), float(mu[2]) * 3**0.5 / 2) for mu in posteriors]


def draw_triangle(axes: Axes, instance: Instance) -> list[tuple[Artist, str]]:
    """Draw on axes of 5.5 by 3.45 inches, or in proportion. The result is for a legend."""
    axes.set(xlim=(-0.41, 1.41), ylim=(-0.14, 1.0))
    axes.set_axis_off()
    axes.add_patch(Polygon(plane(TRIANGLE), fill=False, linewidth=1, zorder=2))
    for name, (x, y) in zip(instance.states, ((0, -0.07), (1, -0.07), (0.5, 0.92)), strict=True):
        axes.text(x, y, label(name), ha="center", va="center")
    entries: list[tuple[Artist, str]] = []
    named = instance.m <= len(COLOURS)
    for r, name in enumerate(instance.private_signals):
        colour, dashes = style(r) if named and instance.m > 1 else ("#333333", "-")
        width = (2 if instance.k <= 10 else 0.8) if named else 0.5
        lines = []
        for ends in borders(instance, r):
            xs, ys = zip(*plane(ends), strict=True)
            lines += axes.plot(xs, ys, color=colour, linestyle=dashes, linewidth=width)
        if instance.k == 2:
            words = f"H: {label(name)}" if named else "hyperplanes"
        else:
            words = f"after {label(name)}" if named and instance.m > 1 else "the action changes"
        entries += [(line, words) for line in lines[:1]]
    return entries if named else entries[:1]
