"""The clock and the progress report of a long computation."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import TypeAlias

Progress: TypeAlias = Callable[[str], None]
"""Is told, many times a second, what a long computation is doing."""

_GRACE_SECONDS = 0.4


class OutOfTime(Exception):
    """The time limit has passed."""


@dataclass(frozen=True)
class Deadline:
    at: float = inf
    """A reading of `time.monotonic`."""
    progress: Progress | None = None
    wants_best: bool = True
    """Whether the best answer so far is of any use when time is up."""

    def seconds_left(self) -> float:
        return self.at - monotonic()

    def tick(self, status: str) -> None:
        """Report progress, and stop if time is up."""
        if self.progress is not None:
            self.progress(status)
        self.check()

    def check(self) -> None:
        """Stop if time is up."""
        if self.seconds_left() < 0:
            raise OutOfTime

    def with_grace(self) -> "Deadline":
        """A little more time, in which to finish what was found in time."""
        return Deadline(self.at + _GRACE_SECONDS, self.progress)


NO_DEADLINE = Deadline()
