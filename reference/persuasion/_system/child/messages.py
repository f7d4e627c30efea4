"""What is said to a program, and how it can fail to answer."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from persuasion._io.formats.spellings import Json
from persuasion.errors import InputError

Request: TypeAlias = Mapping[str, Json]
Observe: TypeAlias = Callable[[Mapping[str, object]], Request]
"""Answers a program's `observe` message."""


class CannotStart(InputError):
    """The command does not run at all, which is the user's mistake and not the program's."""


class ProgramError(Exception):
    """The program did not answer."""

    def __init__(self, rule: str, observed: str, stderr: str = "", fatal: bool = False) -> None:
        super().__init__(rule)
        self.rule, self.observed, self.stderr = rule, observed, stderr
        self.fatal = fatal
        """Whether it is pointless to ask anything more."""
