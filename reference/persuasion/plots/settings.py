"""Matplotlib's settings while we draw or save: its defaults, and the font that was asked for.

They are one table for the whole process. So one thread has it at a time, changes only the entries
that differ, and then puts those back.
"""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from threading import RLock

from matplotlib import font_manager, rcParams, rcParamsDefault

from persuasion._io.files.decoding import PathLike
from persuasion.errors import InputError, warn
from persuasion.numerics.rationals import excerpt

DEFAULT_FONT = "DejaVu Sans"
"""It comes with Matplotlib, and has Latin, Greek, Cyrillic, Hebrew and Arabic letters."""

_NOT_OF_PICTURES = ("backend", "interactive", "toolbar", "webagg.", "keymap.")
_LOCK = RLock()
if sys.platform != "win32":  # A fork waits, so that the child has the user's settings and no lock.
    os.register_at_fork(
        before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release
    )


@contextmanager
def own_settings(family: str | None = None) -> Iterator[None]:
    """Within this, text is only ever text, and nothing depends on the user's settings."""
    with _LOCK:
        ours = {k: rcParamsDefault[k] for k in rcParams if not k.startswith(_NOT_OF_PICTURES)}
        ours["text.parse_math"] = False
        ours["svg.fonttype"], ours["svg.hashsalt"] = "none", "persuasion"
        if family is not None:
            ours["font.family"] = [family, DEFAULT_FONT]
        theirs = {key: rcParams[key] for key, value in ours.items() if rcParams[key] != value}
        try:
            for key in theirs:
                rcParams[key] = ours[key]
            yield
        finally:
            for key, value in theirs.items():
                if rcParams[key] == ours[key]:  # If not, another thread has set it since.
                    rcParams[key] = value


def font_family(font: PathLike | None) -> str | None:
    """The family of a font that is given by its name or by its file."""
    if font is None:
        return None
    if not isinstance(font, str | os.PathLike):
        raise InputError(f"font: expected a font's name or file, got {excerpt(font)}")
    name = os.fspath(font)
    with own_settings():
        if os.path.isfile(name):
            try:
                font_manager.fontManager.addfont(name)
            except (OSError, RuntimeError):
                raise InputError(f"font: {name!r} is not a TrueType or OpenType file") from None
            return font_manager.get_font(name).family_name
        known = {family.lower(): family for family in font_manager.get_font_names()}
    if name.lower() not in known:
        raise InputError(
            f"font: {excerpt(name)} is neither a file nor a family that Matplotlib has found; "
            "give the path of a .ttf, .otf or .ttc file"
        )
    return known[name.lower()]


def warn_of_missing_letters(names: Iterable[str], family: str | None, advice: str) -> None:
    missing = {letter for name in names for letter in name if letter.isprintable()}
    with own_settings():
        for font in (family or DEFAULT_FONT, DEFAULT_FONT):
            file = font_manager.findfont(font_manager.FontProperties(family=[font]))
            drawn = font_manager.get_font(file).get_charmap()
            missing = {letter for letter in missing if ord(letter) not in drawn}
    if missing:
        letters = excerpt("".join(sorted(missing)))
        warn(UserWarning(f"the font {family or DEFAULT_FONT} cannot draw {letters}; {advice}"))
