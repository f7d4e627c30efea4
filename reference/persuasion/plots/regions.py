"""Three states: the exact polygons on which the receiver's actions stay the same."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from persuasion.model.instance import Instance
from persuasion.numerics.vector import Vector

Shape: TypeAlias = list[Vector]
"""A convex polygon of posteriors, as its corners in order."""

TRIANGLE: Shape = [Vector([1, 0, 0]), Vector([0, 1, 0]), Vector([0, 0, 1])]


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
