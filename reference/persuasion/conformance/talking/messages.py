"""What a program under test must offer."""

from collections.abc import Mapping
from typing import Protocol

from persuasion.child.messages import Observe, Request


class Program(Protocol):
    """An implementation under test."""

    def ask(self, request: Request, observe: Observe) -> Mapping[str, object]:
        """The program's final reply. Raises `ProgramError` if there is none."""
        ...
