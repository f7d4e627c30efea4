"""The file that a sweep keeps current."""

import warnings
from collections.abc import Sized
from threading import Lock, Timer
from time import monotonic
from typing import Protocol

from persuasion.errors import InputError
from persuasion.files.encoding import pretty
from persuasion.files.writing import is_stream, write_text
from persuasion.formats.spellings import Json

REST = 20
"""After a save, the next waits this many times as long as it took. So saving costs a fixed share
of a sweep's time, however large the file grows."""


class Curve(Protocol):
    """The runs so far, of `regret` or of `compare`."""

    @property
    def runs(self) -> Sized: ...
    def to_json(self) -> dict[str, Json]: ...
    def to_csv(self) -> str: ...


class Checkpoint:
    """Saves the latest curve after each run, or as soon as the rest after the last save is over.

    A stream cannot be rewritten, so it gets only the final curve.
    """

    def __init__(self, path: str, as_csv: bool) -> None:
        self._path, self._as_csv, self._is_stream = path, as_csv, is_stream(path)
        self._latest: Curve | None = None
        self._lock, self._rested_at, self._has_warned = Lock(), 0.0, False
        self._timer: Timer | None = None

    def update(self, curve: Curve) -> None:
        with self._lock:
            self._latest = curve
            if self._is_stream or self._timer is not None:
                return
            if (rest := self._rested_at - monotonic()) > 0:
                self._timer = Timer(rest, self._catch_up)
                self._timer.daemon = True
                self._timer.start()
                return
        self._catch_up()

    def finish(self, curve: Curve | None = None) -> None:
        """Save this curve, or else the latest, for the last time."""
        with self._lock:
            last, self._latest = curve or self._latest, None
            if self._timer is not None:
                self._timer.cancel()
            if last is not None and last.runs:
                self._save(last)

    def _catch_up(self) -> None:
        """A save that fails does not stop the sweep, whose results can still be printed."""
        with self._lock:
            self._timer, start = None, monotonic()
            try:
                if self._latest is not None:
                    self._save(self._latest)
            except InputError as error:
                if not self._has_warned:
                    warnings.warn(f"{error}; the sweep goes on, and will try again", stacklevel=1)
                self._has_warned = True
            self._rested_at = monotonic() + REST * (monotonic() - start)

    def _save(self, curve: Curve) -> None:
        write_text(self._path, curve.to_csv() if self._as_csv else pretty(curve.to_json()) + "\n")
