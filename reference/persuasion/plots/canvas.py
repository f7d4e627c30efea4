"""What the pictures share: colours, plain-text labels, and saving. None needs a display."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, TypeAlias

import matplotlib
import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from persuasion.errors import InputError
from persuasion.files.decoding import PathLike
from persuasion.files.encoding import replacing
from persuasion.results import printable

Dashes: TypeAlias = Literal["-", "--", "-.", ":"]

BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, "#000000", "#777777")
"""From Okabe and Ito's palette for colour-blind readers. Dashes differ too."""
_DASHES: tuple[Dashes, ...] = ("-", "--", "-.", ":")

WIDTH = 11.0
"""Inches. Panels are placed by hand, so that labels can be measured before they are drawn."""


class _NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


@contextmanager
def drawing(height: float) -> Iterator[Figure]:
    """A figure on which text is only ever text, whatever the user's Matplotlib settings."""
    with matplotlib.style.context(["default", {"text.parse_math": False, "font.size": 10}]):
        figure = _NotebookFigure(figsize=(WIDTH, height), dpi=110)
        FigureCanvasAgg(figure)
        yield figure


def panel(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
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


def side_legend(
    axes: Axes, entries: Sequence[tuple[Artist, str]], title: str | None = None
) -> None:
    handles, labels = zip(*entries, strict=True)
    axes.legend(
        handles,
        labels,
        title=title,
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        frameon=False,
        alignment="left",
    )


def picture_format(path: PathLike) -> str:
    if (suffix := Path(path).suffix.lower()) not in (".png", ".svg", ".pdf"):
        raise InputError(f"cannot draw to {str(path)!r}: its name must end in .png, .svg or .pdf")
    return suffix[1:]


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write a PNG, SVG or PDF file, whole or not at all, and with no date in it."""
    kind = picture_format(path)
    undated = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}[kind]
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "persuasion"}),
        replacing(path) as stream,
    ):
        figure.savefig(stream, format=kind, metadata=undated)
