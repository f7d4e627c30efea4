"""The figures of the annotated pages. Positions are exact until they have been magnified."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from persuasion.algorithms import eta_sep, spare_cap
from persuasion.model import to_posteriors
from persuasion.model.receiver import flipped
from persuasion.numerics import Vector
from persuasion.numerics.text import approximate
from persuasion.plots.canvas import BLUE, GREEN, ORANGE, PURPLE, VERMILION, axes_at, drawing, style
from persuasion.plots.triangle import draw_triangle, plane

from .experiments import LINES, Z_MIN, crossed, random_lines
from .running_example import Example


@dataclass(frozen=True)
class Lens:
    """Coordinates around a posterior, along two orthonormal directions, in some small unit."""

    origin: Vector
    directions: Sequence[Vector]
    unit: Fraction

    def __call__(self, mu: Vector) -> tuple[float, float]:
        x, y = (float((mu - self.origin).dot(q) / self.unit) for q in self.directions)
        return x, y

    def level(self, normal: Vector, height: Fraction = 0) -> tuple[list[float], list[float]]:
        """The xs and ys of two far points of the line on which normal·μ = height."""
        a, b = (float(normal.dot(q)) for q in self.directions)
        reach = float((height - normal.dot(self.origin)) / self.unit) / (a * a + b * b)
        return [a * reach + k * b for k in (-99, 99)], [b * reach - k * a for k in (-99, 99)]


def hyperplane_figure(x: Example) -> Figure:
    """Algorithm E2 at the first crossing: all that it asks, and a closer look at the centre."""
    e, market = x.e2, x.truth.instance
    (r,), (i,) = flipped(market, e.u, e.v), e.others
    lens, s, L = Lens(e.c, (e.q[i], e.q[e.j]), e.R), float(e.s / e.R), float(e.L / e.R)
    t_minus, t_plus, h = (float(t / e.R) for t in (e.t[i, -1], e.t[i, +1], e.h))
    with drawing(5.9) as figure:
        wide, close = axes_at(figure, 0.9, 0.7, 4, 4), axes_at(figure, 6.5, 0.7, 4, 4)
        for axes in (wide, close):
            # â, since the rounding of n̂ is far coarser than this view.
            true, learned = lens.level(market.directions[r]), lens.level(e.a)
            axes.plot(*true, color="#CCCCCC", linewidth=7, label="true hyperplane")
            axes.plot(*learned, "--", color=VERMILION, label="recovered hyperplane")
            axes.plot(*zip(lens(e.u), lens(e.v), strict=True), "k-", linewidth=1, label="[u, v]")
            axes.vlines([-s, s], -L, L, color=BLUE, linewidth=1, label="offset lines")
            asked = [lens(exchange.query.posterior) for exchange in x.e2_exchanges]
            axes.plot(*zip(*asked, strict=True), ".", color=BLUE, label="queries")
            axes.plot([-s, s], [t_minus, t_plus], "D", color=ORANGE, mec="k", label="thresholds")
            axes.plot(0, 0, "k*", markersize=11, label="centre c")
            axes.set(xlabel=f"along q{i + 1}, in units of R", ylabel=f"along q{e.j + 1}, the pivot")
        reach = 1.15 * max(abs(z) for spot in asked for z in spot)
        wide.set(xlim=(-reach, reach), ylim=(-reach, reach), title=f"R = {approximate(e.R, 2)}")
        reach = 1.5 * max(s, abs(t_minus), abs(t_plus))
        close.set(xlim=(-reach, reach), ylim=(-reach, reach), title="Closer to c")
        for name, spot in (("u", lens(e.u)), ("v", lens(e.v)), ("L", (s, L)), ("−L", (s, -L))):
            _name(wide, name, spot)
        for name, spot in (("t⁻", (-s, t_minus)), ("t⁺", (s, t_plus))):
            _name(close, name, spot, (-16, 4))
        _name(close, "c", (0, 0), (-11, -10))
        close.add_patch(Circle((0, 0), float(e.alpha / e.R), fill=False, linestyle=":"))
        close.text(0, 1.15 * float(e.alpha / e.R), "radius α", ha="center", va="bottom")
        close.annotate("", (0, -0.85 * reach), (s, -0.85 * reach), arrowprops={"arrowstyle": "<->"})
        close.text(s / 2, -0.82 * reach, "s", ha="center")
        close.plot([0, 0], [0, -h], "k-", linewidth=2.5, label="ĥ, from c down to the hyperplane")
        figure.suptitle(f"Learn-Hyperplane, for the {market.private_signals[r]} review")
        figure.legend(
            *close.get_legend_handles_labels(), loc="lower center", ncols=4, frameon=False
        )
    return figure


def margin_figure(x: Example) -> Figure:
    """The committed scheme, and a close look at the posterior that two margins hold back."""
    market, found, epsilon_h = x.truth.instance, x.run.findings, x.run.parameters.epsilon_h
    *robust, spare = to_posteriors(market, x.run.scheme)
    optimal = (s.posterior for s in to_posteriors(market, x.truth.solution.scheme))
    corner = max(optimal, key=lambda mu: sum(a.dot(mu) == 0 for a in market.directions))
    held = min((s.posterior for s in robust), key=lambda mu: (mu - corner).l1())
    across, up = Vector([-1, 1, 0]) * 2**-0.5, Vector([-1, -1, 2]) * 6**-0.5
    lens = Lens(corner, (across, up), epsilon_h)
    with drawing(5.7) as figure:
        whole, close = axes_at(figure, -0.3, 0.6, 6.6, 4.14), axes_at(figure, 6.7, 0.6, 3.8, 3.8)
        entries = draw_triangle(whole, market)
        (prior,), (spot,), (lone,) = plane([market.mu_0]), plane([corner]), plane([spare.posterior])
        for point in plane(s.posterior for s in robust):
            whole.plot(*zip(prior, point, strict=True), "kD-", mfc="w", markevery=[1], lw=1.2)
        entries.append((whole.plot(*prior, "k*", markersize=12)[0], "prior"))
        whole.plot(*lone, "o", color=ORANGE, fillstyle="none", markersize=15, markeredgewidth=2)
        share = spare.probability / spare_cap(x.truth.known, epsilon_h)
        words = f"sᵇ is sent with\nprobability {approximate(spare.probability, 2)},\n"
        whole.annotate(f"{words}{float(share):.0%} of its cap", lone, (-0.3, 0.12), fontsize=9)
        whole.plot(*spot, "ks", fillstyle="none", markersize=17)
        whole.set_title("The committed scheme")
        for pair, signal in zip(found.crossings, found.signals, strict=True):
            (r,) = flipped(market, *pair)
            if market.directions[r].dot(corner) == 0:
                colour, dashes = style(r)
                close.plot(*lens.level(market.directions[r]), dashes, color=colour, linewidth=2)
                (xs, ys), (xt, yt) = (lens.level(signal.normal, k * epsilon_h) for k in (-2, 2))
                (band,) = close.fill(xs + xt[::-1], ys + yt[::-1], color=colour, alpha=0.17, lw=0)
                entries.append((band, f"margin: {market.private_signals[r]}"))
        entries.append((close.plot(0, 0, "ko")[0], "optimal posterior"))
        entries.append((close.plot(*lens(held), "kD", mfc="w")[0], "committed posteriors"))
        entries.append((Line2D([], [], color=ORANGE, marker="o", mfc="none", mew=2, lw=0), "sᵇ"))
        close.set(xlim=(-7, 7), ylim=(-7, 7), title="Inside the square")
        close.set_xlabel(f"distance, in units of εₕ = {approximate(epsilon_h, 2)}")
        figure.legend(*zip(*entries, strict=True), loc="lower center", ncols=5, frameon=False)
    return figure


def separation_figure() -> Figure:
    """Lemma 2: where lines go wrong, how its two bounds meet, and how often lines come close."""
    truth, near = crossed(), 0.02
    with drawing(4.3) as figure:
        triangle = axes_at(figure, -0.75, 0.55, 5.0, 3.14)
        entries = draw_triangle(triangle, truth.instance)
        kinds = {}
        for line, distance in random_lines()[:60]:
            name = f"a line that comes within {near}" if distance < near else "any other line"
            look = {"color": "k", "lw": 0.8} if distance < near else {"color": "#BBB", "lw": 0.5}
            ends = zip(*plane([line.mu_minus, line.mu_plus]), strict=True)
            (kinds[name],) = triangle.plot(*ends, zorder=1, **look)
        entries += [(line, name) for name, line in sorted(kinds.items())]
        triangle.set_title("60 random lines")
        triangle.legend(
            *zip(*entries, strict=True), loc=(0.2, -0.17), ncols=2, frameon=False, fontsize=8
        )

        bounds, gamma, K = axes_at(figure, 4.4, 0.55, 2.6, 2.9), 0.3, 0.25
        alpha, beta = np.linspace(0, np.pi / 2, 200), 2 * np.arctan(gamma / (2**0.5 + K))
        b1, b2 = K * np.sin(alpha), gamma * (1 + np.cos(alpha)) - 2**0.5 * np.sin(alpha)
        bounds.plot(alpha, np.maximum(b1, b2), color="#DDDDDD", lw=7, label="the better one")
        bounds.plot(alpha, b1, color=GREEN, label="Lemma B1")
        bounds.plot(alpha, b2, "--", color=PURPLE, label="Lemma B2")
        bounds.plot(beta, K * np.sin(beta), "ko")
        bounds.set_xticks([0, beta, np.pi / 2], ["0", "β", "90°"])
        bounds.set_yticks([0, K * np.sin(beta), K, 2 * gamma], ["0", "η_sep", "K", "2γ_min"])
        bounds.set(ylim=(0, 0.65), xlabel="angle α", title="The two bounds, not to scale")
        bounds.legend(frameon=False, fontsize=9)

        shares = axes_at(figure, 8.0, 0.55, 2.8, 2.9)
        measured = sorted(float(distance) for _, distance in random_lines())
        shares.loglog(measured, np.arange(1, LINES + 1) / LINES, "k.", ms=3, label="measured")
        deltas = [Fraction(1, 10**k) for k in range(4)]
        promised = [float(eta_sep(truth.known, Z_MIN, delta)) for delta in deltas]
        shares.loglog(promised, [*map(float, deltas)], "--", color=GREEN, label="Lemma 2 allows")
        shares.xaxis.set_major_formatter("{x:.0e}")
        shares.yaxis.set_major_formatter("{x:g}")
        shares.minorticks_off()
        shares.set(xlabel="distance η", ylabel="share of lines closer than η", ylim=(7e-4, 6))
        shares.set_title(f"{LINES:,} random lines")
        shares.legend(frameon=False, fontsize=9, loc="upper center", ncols=2, columnspacing=1)
    return figure


def _name(
    axes: Axes, name: str, spot: tuple[float, float], offset: tuple[int, int] = (7, 5)
) -> None:
    axes.annotate(name, spot, offset, textcoords="offset points")
