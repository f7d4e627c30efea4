"""Pictures of the paper's geometry and of its regret. Each function returns a Matplotlib figure."""

from persuasion.plots.instance import PlotKind, plot_instance
from persuasion.plots.regret import plot_comparison, plot_regret
from persuasion.plots.saving import save_figure

__all__ = ["PlotKind", "plot_comparison", "plot_instance", "plot_regret", "save_figure"]
