"""Two states: V(μ), its concave envelope, the prior and the optimal split."""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from persuasion._solver.corners import corners
from persuasion._solver.integer_payoffs import Valuer
from persuasion._solver.solving import Solution, solve
from persuasion.errors import InputError
from persuasion.model import Instance, Pattern, pattern, posterior_value, to_posteriors
from persuasion.model.receiver import pattern_payoff
from persuasion.numerics.rationals import to_fraction
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import ZERO
from persuasion.plots import canvas
from persuasion.plots.canvas import BLUE, ORANGE, VERMILION, Panel, axes_at, label

_Piece: TypeAlias = tuple[Fraction, Fraction, Pattern]
"""An interval of posteriors, and the action after each private signal on it."""

_MOST_PIECES_NAMED = 40


def value_panel(instance: Instance) -> Panel:
    if max(abs(u).max() for u in instance.sender_payoffs) > 10**300:
        raise InputError("sender_utility: it is too large to draw; scale it below 1e300")
    theta = _on_the_right(instance)
    exact = sorted((mu.get(theta, ZERO), value) for mu, value in corners(Valuer(instance)))
    values = {to_fraction(x): to_fraction(value) for x, value in exact}
    return Panel(4.4, partial(_draw_value, solve(instance), values))


def _on_the_right(instance: Instance) -> int:
    """The state whose probability is the x axis. The search line runs towards it too."""
    return 0 if instance.k > 2 or instance.d[0] < 0 <= instance.d[1] else 1


def _draw_value(
    solution: Solution, values: dict[Fraction, Fraction], figure: Figure, top: float
) -> None:
    """`values` has V wherever it may jump or bend, by the probability of the state on the right."""
    instance, theta = solution.instance, _on_the_right(solution.instance)
    room = 0.25 * (instance.k > 2)  # For the actions' names.
    axes = axes_at(figure, 0.9, top + 0.45 + room, 7.2, 3.3 - room)
    pieces = _pieces(instance, values)
    for a, b, actions in pieces:
        payoff = pattern_payoff(instance, actions)
        heights = [float(payoff[theta] * x + payoff[1 - theta] * (1 - x)) for x in (a, b)]
        (piece,) = axes.plot([float(a), float(b)], heights, color=BLUE, linewidth=2.5)
    joins = {x for a, b, _ in pieces for x in (a, b)}
    dots = [(x, y) for x, y in values.items() if x in joins]
    axes.plot(*_floats(dots), "o", color=BLUE, markersize=4)
    (envelope,) = axes.plot(*_floats(_upper_hull(values)), "--", color=VERMILION)
    split = [
        (s.posterior[theta], posterior_value(instance, s.posterior))
        for s in to_posteriors(instance, solution.scheme)
    ]
    (optimal,) = axes.plot(*_floats(split), "D", color=ORANGE, markeredgecolor="k", markersize=8)
    prior = axes.axvline(float(instance.prior[theta]), color="black", linestyle=":")
    (best,) = axes.plot(float(instance.prior[theta]), float(solution.value), "k*", markersize=13)
    axes.set_xlabel(f"posterior probability of {label(instance.states[theta], 40)}")
    axes.set_ylabel("sender's value")
    if instance.k == 2 or len(pieces) > _MOST_PIECES_NAMED:
        axes.set_title("The value of each posterior")
    else:
        _name_actions(axes, instance, pieces)
    entries = [(piece, "V(μ)"), (envelope, "concave envelope"), (prior, "prior")]
    entries += [(optimal, "optimal split"), (best, f"V* = {approximate(solution.value, 4)}")]
    canvas.side_legend(axes, entries)


def _name_actions(axes: Axes, instance: Instance, pieces: list[_Piece]) -> None:
    labels, key = canvas.action_labels(instance, 30)
    title = "The value of each posterior, and the action"
    if instance.m > 1:
        signals = ", ".join(label(name, 12) for name in instance.private_signals)
        title += f" after {signals}" if len(signals) <= 30 else " after each private signal"
    if key:
        axes.set_title(f"{title}\n({key})", pad=20, fontsize=10)
    else:
        axes.set_title(title, pad=20)
    for a, _, _ in pieces[1:]:
        axes.axvline(float(a), color="#BBBBBB", linewidth=0.6, zorder=0)
    middles = [float(a + b) / 2 for a, b, _ in pieces]
    names = [label(", ".join(labels[x] for x in actions), 30) for _, _, actions in pieces]
    canvas.name_along_top(axes, zip(middles, names, strict=True))


def _pieces(instance: Instance, points: Iterable[Fraction]) -> list[_Piece]:
    """The longest intervals on which the receiver's actions stay the same."""
    pieces: list[_Piece] = []
    for a, b in pairwise(points):
        x = (a + b) / 2
        actions = pattern(instance, [1 - x, x] if _on_the_right(instance) else [x, 1 - x])
        start = pieces.pop()[0] if pieces and pieces[-1][2] == actions else a
        pieces.append((start, b, actions))
    return pieces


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
