"""Choosing the panels for an instance, and stacking them."""

from typing import Literal, TypeAlias

from matplotlib.figure import Figure

from persuasion._io.files.decoding import PathLike
from persuasion.algorithms.parameters import PAPER, Overrides
from persuasion.errors import InputError, warn
from persuasion.model.arguments import checked
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Number, Whole, integer
from persuasion.plots.canvas import Panel, drawing
from persuasion.plots.scheme import scheme_panel
from persuasion.plots.settings import font_family, warn_of_missing_letters
from persuasion.plots.staircase import search_for, staircase_panel
from persuasion.plots.three_states import line_panel, simplex_panel
from persuasion.plots.two_states import value_panel
from persuasion.simulation.truth import Truth

PlotKind: TypeAlias = Literal["all", "value", "simplex", "staircase", "line", "scheme"]

_STATES = {"value": 2, "simplex": 3, "line": 3}
_WITHOUT_SEARCH = ("value", "simplex", "scheme")


@checked
def plot_instance(
    instance: Instance,
    kind: PlotKind = "all",
    *,
    horizon: Number | None = None,
    seed: Whole = 0,
    overrides: Overrides = PAPER,
    font: PathLike | None = None,
) -> Figure:
    """Draw an instance's geometry, or its optimal scheme.

    Args:
        instance: What to draw.
        kind: `value` (two states), `simplex` (three states), `staircase` (two actions), `line`
            (three states and two actions), `scheme` (any instance), or `all` that apply. `all`
            has the scheme only where it has neither `value` nor `simplex`.
        horizon: With one, the learner is run, and `line` and `staircase` show its own search.
        seed: The seed of the search line, and of that run.
        overrides: Departures from the paper's constants, for that run.
        font: A font's family or its file, for names in a script that Matplotlib's own font lacks.

    Returns:
        The figure, with one panel below another. It needs no display.

    Raises:
        InputError: If the picture does not apply to the instance, or an argument does not apply
            to the picture.

    Example:
        >>> from persuasion import load_example
        >>> figure = plot_instance(load_example("prosecutor"), "value")
        >>> figure.axes[0].get_xlabel()
        'posterior probability of guilty'
    """
    if _STATES.get(kind, instance.n) != instance.n:
        raise InputError(f"kind: {kind} needs {_STATES[kind]} states, but there are {instance.n}")
    if horizon is not None and kind in _WITHOUT_SEARCH:
        raise InputError(f"horizon: only the staircase uses one, and the line, not {kind}")
    if horizon is None and overrides.given():
        raise InputError("overrides apply to a run of the learner, which needs a horizon")
    if kind == "line":
        instance.require_two_actions("the search line")
        if instance.mu_min == 0:
            raise InputError("kind: line needs 3 states that can occur, but the prior has a 0")
    elif kind == "staircase" or horizon is not None:
        instance.require_two_actions("the staircase")
    family, seed = font_family(font), integer(seed, "seed", least=0)
    panels = _solution_panels(instance, kind) if kind in ("all", *_WITHOUT_SEARCH) else []
    if kind not in _WITHOUT_SEARCH and instance.k == 2:
        truth = Truth(instance)
        search = search_for(truth, horizon, seed, overrides)
        if kind != "staircase" and instance.n == truth.instance.n == 3:
            panels.append(line_panel(truth.instance, search))
        if kind != "line":
            panels.append(staircase_panel(truth, search))
    names = instance.states + instance.actions + instance.private_signals
    warn_of_missing_letters(names, family, advice="choose another with `font` or --font")
    with drawing(sum(panel.height for panel in panels), family) as figure:
        top = 0.0
        for panel in panels:
            panel.draw(figure, top)
            top += panel.height
    return figure


def _solution_panels(instance: Instance, kind: PlotKind) -> list[Panel]:
    if kind != "scheme" and instance.n in (2, 3):
        return [value_panel(instance) if instance.n == 2 else simplex_panel(instance)]
    try:
        return [scheme_panel(instance)]
    except InputError as error:  # It is too large to solve, but a staircase needs no solving.
        if kind == "scheme" or instance.k != 2:
            raise
        warn(UserWarning(f"only the staircase is drawn, and not the optimal scheme: {error}"))
        return []
