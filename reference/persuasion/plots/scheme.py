"""Any instance: the optimal scheme, with a row for each signal and a column for each state."""

from fractions import Fraction
from functools import partial
from itertools import groupby

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from persuasion._io.results.states import response, response_heading
from persuasion._io.results.tables import short_name
from persuasion._solver.solving import Solution, solve
from persuasion.model.instance import Instance
from persuasion.model.schemes import to_joints
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import Vector
from persuasion.plots.canvas import Panel, axes_at, shorten

_SHADES = ListedColormap(colormaps["Blues"](range(50, 256)))  # The least chance is still not white.
_MOST_NUMBERED = 16  # States. With more, a chance is only a shade.
_MOST_NAMED = 30


def scheme_panel(instance: Instance) -> Panel:
    solution = solve(instance)
    height = max(0.3 * min(len(solution.scheme[0]), _MOST_NAMED), 1.8)
    return Panel(height + 2.2, partial(_draw_scheme, solution, height))


def _draw_scheme(solution: Solution, height: float, figure: Figure, top: float) -> None:
    instance, axes = solution.instance, axes_at(figure, 1.9, top + 0.7, 6.2, height)
    sent = {s: x for s, x in enumerate(to_joints(instance, solution.scheme)) if not x.is_zero()}
    places = Vector(range(instance.n))  # The rows are sorted by the mean place of their states.
    order = sorted(sent, key=lambda s: sent[s].dot(places) / sent[s].total())
    rows = list(zip(solution.scheme, instance.prior, strict=True))
    cells = _draw_cells(axes, [[row[s] if p else None for row, p in rows] for s in order])
    scale = axes_at(figure, 0.6, top + 0.7, 0.14, 1.8)
    figure.colorbar(cells, cax=scale, location="left", label="chance in that state")
    axes.set(xlim=(-0.5, instance.n - 0.5), ylim=(len(sent) - 0.5, -0.5))
    states = _spaced(instance.n)
    names = [short_name(instance.states[theta], 21) for theta in states]
    axes.set_xticks(states, names, rotation=40, ha="right", rotation_mode="anchor", fontsize=9)
    signals = {y: order[y] for y in _spaced(len(order))}
    names = [f"s{s + 1} ({approximate(sent[s].total(), 2)})" for s in signals.values()]
    axes.set_yticks(list(signals), names, fontsize=9)
    axes.annotate("signal (overall)", (-0.01, 1), xycoords=axes, ha="right", va="bottom")
    heading = axes.annotate(response_heading(instance), (1.02, 1), xycoords=axes, va="bottom")
    shorten(heading, figure.bbox)
    for y, s in signals.items():
        words, beside = response(instance, sent[s]), axes.get_yaxis_transform()
        shorten(axes.text(1.02, y, words, transform=beside, fontsize=8, va="center"), figure.bbox)
    title = f"The chance of each signal in each state: V* = {approximate(solution.value, 4)}"
    axes.set_title(title + "\nStates of prior 0 are left blank" * (instance.mu_min == 0), pad=12)


def _draw_cells(axes: Axes, table: list[list[Fraction | None]]) -> PolyCollection:
    """A box for each run of equal chances. Its edge keeps one state in thousands visible."""
    boxes, shades = [], []
    for y, row in enumerate(table):
        left = -0.5
        for chance, run in groupby(row):
            right = left + len(list(run))
            if chance:
                boxes.append([(left, y - 0.4), (right, y - 0.4), (right, y + 0.4), (left, y + 0.4)])
                shades.append(float(chance))
            left = right
        for x, chance in enumerate(row if len(row) <= _MOST_NUMBERED else []):
            if chance is not None:
                ink = "white" if chance > 0.5 else "black" if chance else "#999999"
                axes.text(x, y, _number(chance), color=ink, fontsize=8, ha="center", va="center")
    cells = PolyCollection(boxes, array=shades, cmap=_SHADES, clim=(0, 1), edgecolors="face")
    axes.add_collection(cells)
    cells.set_clip_on(False)
    return cells


def _number(chance: Fraction) -> str:
    """Two decimals, but never 0 or 1 for what is not."""
    if 0 < min(chance, 1 - chance) < Fraction(1, 100):
        return "<.01" if chance < 0.5 else ">.99"
    return f"{round(float(chance), 2):g}"


def _spaced(count: int) -> range:
    """The rows, or the columns, that there is room to name."""
    return range(0, count, 1 if count <= _MOST_NAMED else count // 10)
