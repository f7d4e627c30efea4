"""Pictures of the paper's geometry and of its regret. Each function returns a Matplotlib figure."""

from persuasion.plots.canvas import save_figure
from persuasion.plots.curves import plot_regret
from persuasion.plots.panels import plot_instance

__all__ = ["plot_instance", "plot_regret", "save_figure"]
