"""Three states: the exact polygons on which the actions stay the same, and their triangle."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from persuasion.model.instance import Instance
from persuasion.numerics.vector import Vector
from persuasion.plots.canvas import COLOURS, label, style

Shape: TypeAlias = list[Vector]
"""A convex polygon of posteriors, as its corners in order."""

TRIANGLE: Shape = [Vector([1, 0, 0]), Vector([0, 1, 0]), Vector([0, 0, 1])]
XY: TypeAlias = tuple[float, float]


def cell_shapes(instance: Instance) -> list[Shape]:
    """The simplex, cut wherever the action after some private signal changes."""
    shapes = [TRIANGLE]
    for r in range(instance.m):
        shapes = [part for shape in shapes for part in _cut(shape, instance, r)]
    return shapes


def borders(instance: Instance, r: int) -> list[tuple[Vector, Vector]]:
    """The segments across which the action after r changes. With two actions, this is H_r."""
    if instance.k == 2:  # H_r is drawn even where it lies along a side.
        a = instance.directions[r]
        on_it = [mu for mu in _clip(TRIANGLE, a) if a.dot(mu) == 0 and not a.is_zero()]
        return [(on_it[0], on_it[-1])] if on_it else []
    edges = (edge for shape in _cut(TRIANGLE, instance, r) for edge in _edges(shape))
    inner = ((u, v) for u, v in edges if (u + v).min() > 0)
    return list({frozenset(edge): edge for edge in inner}.values())


def _cut(shape: Shape, instance: Instance, r: int) -> Iterator[Shape]:
    """The part of a shape in which each action follows r, for the parts that have an area."""
    for action in range(instance.k):
        part = shape
        for advantage in _leads_over_rivals(instance, r, action):
            if all(advantage.dot(mu) <= 0 for mu in part):
                break
            part = _clip(part, advantage)
        else:
            yield part


def _leads_over_rivals(instance: Instance, r: int, action: int) -> Iterator[Vector]:
    """For each rival, a vector a such that the action beats it after r where a·μ > 0.

    Where the receiver never tells the two apart, the sender's utility decides, and then the order.
    """
    for rival in range(instance.k):
        gaps = (
            instance.likelihoods[r] * (payoffs[action] - payoffs[rival])
            for payoffs in (instance.receiver_payoffs, instance.sender_payoffs)
        )
        if (decisive := next((gap for gap in gaps if not gap.is_zero()), None)) is not None:
            yield decisive
        elif rival < action:
            yield Vector.zeros(3)


def _edges(shape: Shape) -> Iterable[tuple[Vector, Vector]]:
    return zip(shape, shape[1:] + shape[:1], strict=True)


def _clip(shape: Shape, a: Vector) -> Shape:
    """The part of a convex polygon where a·μ ≥ 0."""
    kept = []
    for u, v in _edges(shape):
        start, end = a.dot(u), a.dot(v)
        if start >= 0:
            kept.append(u)
        if start * end < 0:
            kept.append(u + (v - u) * (start / (start - end)))
    return kept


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
