"""Choosing the panels for an instance, and stacking them."""

from typing import Literal, TypeAlias, get_args

from matplotlib.figure import Figure

from persuasion.algorithms.parameters import PAPER, Overrides
from persuasion.errors import InputError
from persuasion.files.decoding import PathLike
from persuasion.model.fields import refuse_unknown
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Number, Whole, integer
from persuasion.plots.canvas import drawing
from persuasion.plots.settings import font_family, warn_of_missing_letters
from persuasion.plots.staircase import staircase_panel
from persuasion.plots.three_states import simplex_panel
from persuasion.plots.two_states import value_panel

PlotKind: TypeAlias = Literal["all", "value", "simplex", "staircase"]

_STATES = {"value": 2, "simplex": 3}


def plot_instance(
    instance: Instance,
    kind: PlotKind = "all",
    *,
    horizon: Number | None = None,
    seed: Whole = 0,
    overrides: Overrides = PAPER,
    font: PathLike | None = None,
) -> Figure:
    """Draw `value` (two states), `simplex` (three), `staircase` (two actions), or `all` that apply.

    With a horizon, the staircase follows the learner's own line, and shows its queries. `font` is
    a font's family or its file, for names in a script that Matplotlib's own font lacks.
    """
    refuse_unknown([kind], get_args(PlotKind), "kind")
    if _STATES.get(kind, instance.n) != instance.n:
        raise InputError(f"kind: {kind} needs {_STATES[kind]} states, but there are {instance.n}")
    if horizon is not None and kind in _STATES:
        raise InputError(f"horizon: only the staircase uses one, not {kind}")
    if horizon is None and overrides.given():
        raise InputError("overrides apply to a run of the learner, which needs a horizon")
    if kind == "staircase" or horizon is not None:
        instance.require_two_actions("the staircase")
    elif instance.k > 2 and instance.n not in _STATES.values():
        raise InputError(
            f"there is no picture of {instance.n} states with {instance.k} actions: one needs two "
            "or three states, or two actions"
        )
    family, seed = font_family(font), integer(seed, "seed", least=0)
    panels = []
    if kind != "staircase" and instance.n in _STATES.values():
        panels.append(value_panel(instance) if instance.n == 2 else simplex_panel(instance))
    if kind not in _STATES and instance.k == 2:
        panels.append(staircase_panel(instance, horizon, seed, overrides))
    warn_of_missing_letters(instance.states + instance.actions + instance.private_signals, family)
    with drawing(sum(panel.height for panel in panels), family) as figure:
        top = 0.0
        for panel in panels:
            panel.draw(figure, top)
            top += panel.height
    return figure
