"""Pictures of the paper's geometry and of its regret. Each function returns a Matplotlib figure."""

from persuasion.plots.curves import plot_regret
from persuasion.plots.panels import PlotKind, plot_instance
from persuasion.plots.saving import save_figure
from persuasion.plots.standings import plot_comparison

__all__ = ["PlotKind", "plot_comparison", "plot_instance", "plot_regret", "save_figure"]
