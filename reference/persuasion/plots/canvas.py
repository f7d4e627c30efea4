"""What the pictures share: colours, panels and plain-text labels. None needs a display."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeAlias

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import BboxBase

from persuasion._io.results import printable
from persuasion.model.instance import Instance
from persuasion.plots.saving import Picture
from persuasion.plots.settings import own_settings

Dashes: TypeAlias = Literal["-", "--", "-.", ":"]
Entries: TypeAlias = Sequence[tuple[Artist, str]]
"""What a legend shows."""

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#777777")
"""From Okabe and Ito's palette for colour-blind readers. Dashes differ too."""
BLUE, VERMILION, GREEN, ORANGE, PURPLE = COLOURS[:5]
_DASHES: tuple[Dashes, ...] = ("-", "--", "-.", ":")

WIDTH = 11.0
"""Inches. Panels are placed by hand, so that labels can be measured before they are drawn."""


@dataclass(frozen=True)
class Panel:
    """One part of a picture. Its solving and learning are done, so that drawing it is brief."""

    height: float
    draw: Callable[[Figure, float], None]
    """Given the figure, and how many inches below its top to start."""


@contextmanager
def drawing(height: float, family: str | None = None) -> Iterator[Figure]:
    """A new figure, with our own settings in force."""
    with own_settings(family):
        figure = Picture(figsize=(WIDTH, height), dpi=110)
        figure.family = family
        FigureCanvasAgg(figure)
        yield figure


def axes_at(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    """Axes at a place measured in inches from the top left corner."""
    full = figure.get_figheight()
    axes = figure.add_axes((left / WIDTH, 1 - (top + height) / full, width / WIDTH, height / full))
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def style(index: int) -> tuple[str, Dashes]:
    return COLOURS[index % len(COLOURS)], _DASHES[index % len(_DASHES)]


def label(name: str, width: int = 18) -> str:
    text = printable(name)
    return text if len(text) <= width else text[: width - 1] + "…"


def shorten(text: Text, room: BboxBase) -> None:
    """Cut the end off a text until it is within the room's two sides."""
    words = text.get_text()
    for width in range(len(words) - 1, 1, -1):
        if all(map(room.containsx, text.get_window_extent().intervalx)):
            break
        text.set_text(label(words, width))


def action_labels(instance: Instance, width: int) -> tuple[list[str], str]:
    """The actions' names; or if one for each private signal would not fit, numbers and a key."""
    names, numbers = [label(name, 16) for name in instance.actions], [*map(str, range(instance.k))]
    fit = (max(map(len, names)) + 2) * instance.m <= width + 2 and len(set(names)) == instance.k
    if fit or names == numbers:
        return names, ""
    key = ", ".join(f"{i}: {label(name, 12)}" for i, name in enumerate(instance.actions))
    return numbers, key if instance.k <= 6 else "actions are numbered from 0"


def side_legend(axes: Axes, entries: Entries, title: str | None = None) -> None:
    beside = partial(axes.legend, loc="upper left", bbox_to_anchor=(1.01, 1), alignment="left")
    _add_legend(partial(beside, title=title), entries)


def legend_below(figure: Figure, entries: Entries, columns: int) -> None:
    _add_legend(partial(figure.legend, loc="lower center", ncols=columns), entries)


def _add_legend(make: partial[Legend], entries: Entries) -> None:
    """Names are set afterwards: before 3.10, Matplotlib drops one that starts with "_"."""
    legend = make([handle for handle, _ in entries], ["entry"] * len(entries), frameon=False)
    for text, (_, words) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(words)


def name_along_top(axes: Axes, names: Iterable[tuple[float, str]]) -> None:
    """Put each name above the axes at its x, unless it would touch the one before."""
    taken, above = float("-inf"), axes.get_xaxis_transform()
    for x, name in sorted(names):
        text = axes.text(x, 1.02, name, transform=above, ha="center", va="bottom", fontsize=8)
        if (extent := text.get_window_extent()).x0 < max(taken + 4, 0):
            text.remove()
        else:
            taken = extent.x1
