"""The clock and the progress report of a long computation."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import TypeAlias

Progress: TypeAlias = Callable[[str], None]
"""Is told, many times a second, what a long computation is doing."""


class OutOfTime(Exception):
    """The time limit has passed."""


@dataclass(frozen=True)
class Deadline:
    at: float = inf
    """A reading of `time.monotonic`."""
    progress: Progress | None = None

    def seconds_left(self) -> float:
        return self.at - monotonic()

    def tick(self, status: str) -> None:
        if self.progress is not None:
            self.progress(status)
        if self.seconds_left() < 0:
            raise OutOfTime


NO_DEADLINE = Deadline()
