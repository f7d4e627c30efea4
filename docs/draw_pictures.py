"""Regenerate every picture in the docs: `python docs/draw_pictures.py`."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from persuasion import compare, load_example, regret_curve
from persuasion.plots import plot_comparison, plot_instance, plot_regret, save_figure

if __name__ == "__main__":
    market = load_example("marketplace")
    with ProcessPoolExecutor() as workers:
        curve = regret_curve(market, [10**k for k in range(30, 91, 10)], 3, executor=workers)
        race = compare(market, [10**k for k in range(2, 9)], seeds=5, executor=workers)
    pictures = {
        "value": plot_instance(load_example("school-70"), "value"),
        "actions": plot_instance(load_example("adviser"), "value"),
        "simplex": plot_instance(market, "simplex"),
        "staircase": plot_instance(market, "staircase", horizon="1e40"),
        "regret": plot_regret(curve),
        "race": plot_comparison(race),
    }
    for name, figure in pictures.items():
        save_figure(figure, Path(__file__).parent / "pictures" / f"{name}.png")
