"""For every n: the profile along the search line, and where Find-Crossings looked."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from persuasion.algorithms.algorithm_b1 import SearchLine, construct_search_line
from persuasion.algorithms.parameters import Overrides
from persuasion.model.geometry import crossing_share, distinct_signals
from persuasion.model.instance import Instance
from persuasion.model.knowledge import Knowledge
from persuasion.model.receiver import profile
from persuasion.numerics.rationals import Number
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import Vector
from persuasion.plots.canvas import BLUE, COLOURS, label, panel, side_legend, style
from persuasion.simulation.forecast import streams
from persuasion.simulation.learning import learn
from persuasion.simulation.run import Stage
from persuasion.simulation.simulated_world import Exchange

HEIGHT = 4.0
QUERIES_HEIGHT = 2.9
_ALONG = "share of the way from μ− to μ+"


@dataclass(frozen=True)
class Search:
    line: SearchLine
    queried: tuple[Vector, ...] | None = None
    caption: str = ""


def real_search(instance: Instance, horizon: Number, seed: int, overrides: Overrides) -> Search:
    """The line and the queries of a run of the learner."""
    queried: list[Vector] = []

    def trace(stage: Stage, exchange: Exchange) -> None:
        if stage is Stage.FIND_CROSSINGS:
            queried.append(exchange.query.posterior)

    run = learn(instance, horizon, seed, overrides=overrides, trace=trace)
    caption = f"Find-Crossings at T = {approximate(run.horizon)}; queries: {len(queried)}"
    caption += ", cut short by the horizon" * (run.stopped_in is Stage.FIND_CROSSINGS)
    caption += "\nDEPARTURE from the paper's constants" * bool(run.departures)
    return Search(run.findings.line or any_search(instance, seed).line, tuple(queried), caption)


def any_search(instance: Instance, seed: int) -> Search:
    """A line for any instance. Where the paper draws none, the states are split in two anyhow."""
    n, sides = instance.n, [1 if d >= 0 else -1 for d in instance.d]
    if n == 1:
        return Search(SearchLine(instance.mu_0, instance.mu_0))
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
    return Search(
        construct_search_line(stand_in, Fraction(1, 10**6), streams(seed)[0].uniforms(64))
    )


def draw_staircase(figure: Figure, top: float, instance: Instance, search: Search) -> None:
    truth, line = distinct_signals(instance), search.line
    shares = {r: crossing_share(truth, r, line.mu_minus, line.mu_plus) for r in range(truth.m)}
    crossings = {truth.private_signals[r]: t for r, t in shares.items() if t is not None}
    edges = sorted({Fraction(0), Fraction(1), *crossings.values()})
    steps = [profile(truth, line.at((a + b) / 2)) for a, b in pairwise(edges)]
    axes = panel(figure, 0.9, top + 0.65, 7.2, 2.7)
    named = instance.n <= len(COLOURS)
    entries: list[tuple[Artist, str]] = []
    for theta, name in enumerate(instance.states):
        colour, dashes = style(theta) if named else (colormaps["cividis"](theta / instance.n), "-")
        heights, xs = [float(p[theta]) for p in steps], [float(t) for t in edges]
        stairs = axes.stairs(
            heights, xs, baseline=None, color=colour, linestyle=dashes, linewidth=2 if named else 1
        )
        entries.append((stairs, label(name, 15)))
    if named:
        side_legend(axes, entries, "state")
    else:
        key = ScalarMappable(Normalize(0, instance.n - 1), "cividis")
        figure.colorbar(key, cax=panel(figure, 8.4, top + 0.65, 0.2, 2.7), label="state number")
    axes.set(
        xlim=(-0.01, 1.01),
        ylim=(-0.04, 1.04),
        xlabel=_ALONG,
        ylabel=f"probability of {label(instance.actions[0])}",
    )
    axes.set_title("The profile along the search line", pad=24)
    _name_crossings(axes, crossings)
    if search.queried is not None:
        _draw_queries(panel(figure, 0.9, top + HEIGHT + 0.5, 7.2, 1.8), search)


def _name_crossings(axes: Axes, crossings: dict[str, Fraction]) -> None:
    """Name each jump after its signal, unless the name would touch the one before."""
    taken = float("-inf")
    for name, t in sorted(crossings.items(), key=lambda item: item[1]):
        axes.axvline(float(t), color="#BBBBBB", linewidth=0.6, zorder=0)
        text = axes.text(float(t), 1.06, label(name, 14), ha="center", va="bottom", fontsize=8)
        if (extent := text.get_window_extent()).x0 < taken + 4:
            text.remove()
        else:
            taken = extent.x1


def _draw_queries(axes: Axes, search: Search) -> None:
    start, direction = search.line.mu_minus, search.line.mu_plus - search.line.mu_minus
    shares = [(mu - start).dot(direction) / direction.norm_squared() for mu in search.queried or ()]
    depths = [t.denominator.bit_length() for t in shares]
    axes.plot([float(t) for t in shares], depths, "o", color=BLUE, markersize=3)
    axes.set_yscale("log", base=2)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.set(
        xlim=(-0.01, 1.01),
        ylim=(max([2, *depths]) * 1.3, 0.8),
        xlabel=_ALONG,
        ylabel="level of bisection",
    )
    axes.set_title(search.caption, fontsize=10)
