"""The file that a sweep keeps current."""

import warnings
from threading import Lock, Timer
from time import monotonic

from persuasion._io.files.encoding import pretty
from persuasion._io.files.writing import is_stream, write_text
from persuasion.errors import InputError
from persuasion.sweeps.runner import Runs

REST = 20
"""After a save, the next waits this many times as long as it took. So saving costs a fixed share
of a sweep's time, however large the file grows."""


class Checkpoint:
    """Saves the latest curve after each run, or as soon as the rest after the last save is over.

    A stream cannot be rewritten, so it gets only the final curve. The path's ending decides
    the format; where it does not, as for /dev/fd/3, `prefers_csv` does.
    """

    def __init__(self, path: str | None, prefers_csv: bool) -> None:
        self._path, name = path, (path or "").lower()
        self._as_csv = name.endswith(".csv") or (prefers_csv and not name.endswith(".json"))
        self._is_file = bool(path and not is_stream(path))
        self._latest: Runs | None = None
        self._lock, self._rested_at, self._has_warned = Lock(), 0.0, False
        self._timer: Timer | None = None

    def update(self, curve: Runs) -> None:
        with self._lock:
            self._latest = curve
            if not self._is_file or self._timer is not None:
                return
            if (rest := self._rested_at - monotonic()) > 0:
                self._timer = Timer(rest, self._catch_up)
                self._timer.daemon = True
                self._timer.start()
                return
        self._catch_up()

    def finish(self, curve: Runs | None = None) -> None:
        """Save this curve, or else the latest, for the last time."""
        with self._lock:
            last, self._latest = curve or self._latest, None
            if self._timer is not None:
                self._timer.cancel()
            if last is None or not last.runs:
                return
            try:
                self._save(last)
            except KeyboardInterrupt:
                if self._is_file:
                    self._save(last)
                raise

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

    def _save(self, curve: Runs) -> None:
        if self._path:
            text = curve.to_csv() if self._as_csv else pretty(curve.to_json()) + "\n"
            write_text(self._path, text)
