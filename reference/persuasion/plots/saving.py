"""Pictures as files. The same figure always gives the same bytes."""

import io
from pathlib import Path

from matplotlib.figure import Figure

from persuasion._io.files.decoding import PathLike
from persuasion._io.files.writing import is_stream, writing
from persuasion.errors import InputError
from persuasion.plots.settings import own_settings

_UNDATED: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


class Picture(Figure):
    """A figure that remembers its font, and that a notebook can show."""

    family: str | None = None

    def _repr_png_(self) -> bytes:
        return _rendered(self, "png")


def picture_format(path: PathLike) -> str:
    """The name decides. A stream whose name does not, such as /dev/stdout, gets a PNG."""
    if (suffix := Path(path).suffix.lower()[1:]) in _UNDATED:
        return suffix
    if is_stream(path):
        return "png"
    raise InputError(f"cannot draw to {str(path)!r}: its name must end in .png, .svg or .pdf")


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write a PNG, SVG or PDF file, whole or not at all. It depends on no date and no rcParams.

    Args:
        figure: Any Matplotlib figure.
        path: Where to write. Its ending chooses the format.

    Raises:
        InputError: If the name has another ending, or the file cannot be written.
    """
    picture = _rendered(figure, picture_format(path))
    with writing(path) as stream:
        stream.write(picture)


def _rendered(figure: Figure, kind: str) -> bytes:
    picture = io.BytesIO()
    with own_settings(figure.family if isinstance(figure, Picture) else None):
        figure.savefig(picture, format=kind, metadata=_UNDATED[kind])
    return picture.getvalue()
