"""Choosing the panels for an instance, and stacking them."""

from matplotlib.figure import Figure

from persuasion.algorithms.parameters import PAPER, Overrides
from persuasion.errors import InputError
from persuasion.model.fields import refuse_unknown
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Number
from persuasion.plots import staircase, three_states, two_states
from persuasion.plots.canvas import drawing

_STATES = {"value": 2, "simplex": 3}


def plot_instance(
    instance: Instance,
    kind: str = "all",
    *,
    horizon: Number | None = None,
    seed: int = 0,
    overrides: Overrides = PAPER,
) -> Figure:
    """Draw `value` (two states), `simplex` (three), `staircase` (any), or `all` that apply.

    With a horizon, the staircase follows the learner's own line, and shows its queries.
    """
    refuse_unknown([kind], ["all", "staircase", *_STATES], "kind")
    if _STATES.get(kind, instance.n) != instance.n:
        raise InputError(f"kind: {kind} needs {_STATES[kind]} states, but there are {instance.n}")
    if horizon is not None and kind in _STATES:
        raise InputError(f"horizon: only the staircase uses one, not {kind}")
    if horizon is None and overrides.given():
        raise InputError("overrides apply to a run of the learner, which needs a horizon")
    first = (
        0.0
        if kind == "staircase"
        else {2: two_states.HEIGHT, 3: three_states.HEIGHT}.get(instance.n, 0)
    )
    second = 0.0 if kind in _STATES else staircase.HEIGHT
    with drawing(first + second + (0 if horizon is None else staircase.QUERIES_HEIGHT)) as figure:
        if first:
            (two_states.draw_value if instance.n == 2 else three_states.draw_simplices)(
                figure, 0, instance
            )
        if second:
            search = (
                staircase.any_search(instance, seed)
                if horizon is None
                else staircase.real_search(instance, horizon, seed, overrides)
            )
            staircase.draw_staircase(figure, first, instance, search)
    return figure
