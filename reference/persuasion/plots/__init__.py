"""Pictures of the paper's geometry and of its regret. Each function returns a Matplotlib figure."""

from persuasion.plots.canvas import save_figure
from persuasion.plots.geometry import plot_instance
from persuasion.plots.regret import plot_regret

__all__ = ["plot_instance", "plot_regret", "save_figure"]
