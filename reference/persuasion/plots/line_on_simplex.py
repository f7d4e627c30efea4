"""Three states and two actions: the search line on the simplex, and where it crosses each H_r."""

from functools import partial

from matplotlib.figure import Figure

from persuasion.model.geometry import crossing_share
from persuasion.model.instance import Instance
from persuasion.plots.canvas import Panel, axes_at, side_legend
from persuasion.plots.search import Search
from persuasion.plots.triangle import draw_triangle, plane


def line_panel(instance: Instance, search: Search) -> Panel:
    """The true crossings are dots. The pairs that a run found are rings."""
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
