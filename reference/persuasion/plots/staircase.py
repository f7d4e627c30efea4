"""The search line that the pictures show, the profile along it, and where Find-Crossings looked."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from persuasion.algorithms import Overrides, Pair, SearchLine, construct_search_line
from persuasion.model import Instance, Knowledge, profile
from persuasion.model.geometry import crossing_share
from persuasion.numerics import Number, Vector
from persuasion.numerics.text import approximate
from persuasion.plots import canvas
from persuasion.plots.canvas import BLUE, COLOURS, Panel, axes_at, label
from persuasion.simulation import Exchange, Stage, Truth, learn
from persuasion.simulation.forecast import streams

_HEIGHT = 4.0
_QUERIES_HEIGHT = 2.9


@dataclass(frozen=True)
class Search:
    """A line and, if it comes from a run, what Find-Crossings asked and found on it."""

    line: SearchLine
    queried: tuple[Vector, ...] | None = None
    caption: str = ""
    pairs: tuple[Pair, ...] = ()


def search_for(truth: Truth, horizon: Number | None, seed: int, overrides: Overrides) -> Search:
    """With a horizon, a run's line and queries. Like a run, it leaves out the states of prior 0."""
    if horizon is None:
        return Search(_any_line(truth.instance, seed))
    queried: list[Vector] = []

    def trace(stage: Stage, exchange: Exchange) -> None:
        if stage is Stage.FIND_CROSSINGS:
            queried.append(exchange.query.posterior)

    run = learn(truth, horizon, seed, overrides=overrides, trace=trace)
    caption = f"Find-Crossings at T = {approximate(run.horizon)}; queries: {len(queried)}"
    caption += ", cut short by the horizon" * (run.stopped_in is Stage.FIND_CROSSINGS)
    caption += "\nDEPARTURE from the paper" * bool(run.departures)
    line = run.findings.line or _any_line(truth.instance, seed)
    return Search(line, tuple(queried), caption, run.findings.crossings or ())


def _any_line(instance: Instance, seed: int) -> SearchLine:
    """A line for any instance. Where the paper draws none, the states are split in two anyhow."""
    n, sides = instance.n, [1 if d >= 0 else -1 for d in instance.d]
    if n == 1:
        return SearchLine(instance.mu_0, instance.mu_0)
    if len(set(sides)) == 1:
        sides = [1 if theta < n // 2 else -1 for theta in range(n)]
    zeros = [0] * n
    stand_in = Knowledge(
        prior=instance.prior,
        sender_utility=[zeros, zeros],
        receiver_utility=[sides, zeros],
        m=1,
        gamma_min=1,
    )
    return construct_search_line(stand_in, Fraction(1, 10**6), streams(seed)[0].uniforms(64))


def staircase_panel(truth: Truth, search: Search) -> Panel:
    """The staircase, and below it the queries of a run."""
    height = _HEIGHT if search.queried is None else _HEIGHT + _QUERIES_HEIGHT
    return Panel(height, partial(_draw_staircase, truth, search))


def _draw_staircase(truth: Truth, search: Search, figure: Figure, top: float) -> None:
    instance, line = truth.instance, search.line
    shares = {
        name: crossing_share(instance, r, line.mu_minus, line.mu_plus)
        for r, name in enumerate(instance.private_signals)
    }
    crossings = {name: t for name, t in shares.items() if t is not None}
    edges = sorted({Fraction(0), Fraction(1), *crossings.values()})
    steps = [profile(instance, line.at((a + b) / 2)) for a, b in pairwise(edges)]
    xs, heights = np.array(edges, float), np.array([list(p) for p in steps], float).T
    axes = _along_the_line(figure, top + 0.65, 2.7)
    if instance.n <= len(COLOURS):
        entries: list[tuple[Artist, str]] = []
        for theta, name in enumerate(instance.states):
            colour, dashes = canvas.style(theta)
            stairs = axes.stairs(
                heights[theta], xs, baseline=None, color=colour, linestyle=dashes, linewidth=2
            )
            entries.append((stairs, label(name, 15)))
        canvas.side_legend(axes, entries, "state")
    else:
        paths = [np.column_stack([xs.repeat(2)[1:-1], ys.repeat(2)]) for ys in heights]
        lines = LineCollection(paths, array=truth.states, cmap="cividis", linewidths=1)
        axes.add_collection(lines)
        figure.colorbar(lines, cax=axes_at(figure, 8.4, top + 0.65, 0.2, 2.7), label="state number")
    axes.set(ylim=(-0.04, 1.04), ylabel=f"probability of {label(instance.actions[0])}")
    left_out = ", without the states of prior 0" * (instance.n < truth.given.n)
    axes.set_title(f"The profile along the search line{left_out}", pad=24)
    for t in crossings.values():
        axes.axvline(float(t), color="#BBBBBB", linewidth=0.6, zorder=0)
    canvas.name_along_top(axes, [(float(t), label(name, 14)) for name, t in crossings.items()])
    if search.queried is not None:
        _draw_queries(_along_the_line(figure, top + _HEIGHT + 0.5, 1.8), search)


def _along_the_line(figure: Figure, top: float, height: float) -> Axes:
    axes = axes_at(figure, 0.9, top, 7.2, height)
    axes.set(xlim=(-0.01, 1.01), xlabel="share of the way from μ− to μ+")
    return axes


def _draw_queries(axes: Axes, search: Search) -> None:
    start, direction = search.line.mu_minus, search.line.mu_plus - search.line.mu_minus
    shares = [(mu - start).dot(direction) / direction.norm_squared() for mu in search.queried or ()]
    depths = [t.denominator.bit_length() for t in shares]
    axes.plot([float(t) for t in shares], depths, "o", color=BLUE, markersize=3)
    axes.set_yscale("log", base=2)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.set(ylim=(max([2, *depths]) * 1.3, 0.8), ylabel="level of bisection")
    axes.set_title(search.caption, fontsize=10)
