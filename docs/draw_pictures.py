"""Redraw the pictures in the docs: `python docs/draw_pictures.py [NAME ...]`, by default all."""

import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.figure import Figure
from tools.blocks import programs
from tools.figures import hyperplane_figure, margin_figure, separation_figure
from tools.running_example import HORIZON, running_example

from persuasion import load_example, regret_curve
from persuasion.plots import plot_instance, plot_regret, save_figure

MARKET = load_example("marketplace")


def regret_figure() -> Figure:
    with ProcessPoolExecutor() as workers:
        curve = regret_curve(MARKET, [10**k for k in range(30, 91, 10)], 3, executor=workers)
    return plot_regret(curve)


def drawn_by(name: str) -> Figure:
    """The figure that the first program of a page makes."""
    page = (Path(__file__).parent / name).read_text("utf-8")
    names: dict[str, Figure] = {}
    with TemporaryDirectory() as scratch, chdir(scratch):
        exec(programs(page)[0], names)
    return names["figure"]


PICTURES = {
    "value": lambda: plot_instance(load_example("school-70"), "value"),
    "actions": lambda: plot_instance(load_example("adviser"), "value"),
    "simplex": lambda: plot_instance(MARKET, "simplex"),
    "scheme": lambda: plot_instance(MARKET, "scheme"),
    "staircase": lambda: plot_instance(MARKET, "staircase", horizon=HORIZON),
    "line": lambda: plot_instance(MARKET, "line", horizon=HORIZON),
    "hyperplane": lambda: hyperplane_figure(running_example()),
    "margin": lambda: margin_figure(running_example()),
    "separation": separation_figure,
    "regret": regret_figure,
    "priors": lambda: drawn_by("recipes.md"),
    "early-stopping": lambda: drawn_by("examples/early-stopping.md"),
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PICTURES):
        sys.exit(f"no picture is called {min(unknown)}; there are {', '.join(PICTURES)}")
    for name in sys.argv[1:] or PICTURES:
        save_figure(PICTURES[name](), Path(__file__).parent / "pictures" / f"{name}.png")
