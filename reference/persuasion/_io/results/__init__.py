"""What all results share: one text for people, in a terminal or a notebook, and one JSON form.

The text is a summary that fits a screen, however large the instance. The JSON leaves nothing out.
"""

import html
from abc import ABC, abstractmethod

from persuasion._io.formats.spellings import Json
from persuasion._io.results.states import describe_game, describe_scheme, named_values
from persuasion._io.results.tables import columns, printable

__all__ = ["Result", "columns", "describe_game", "describe_scheme", "named_values", "printable"]


class Result(ABC):
    @abstractmethod
    def to_json(self) -> dict[str, Json]:
        """What the command prints with `--json`."""

    @abstractmethod
    def __str__(self) -> str:
        """What the command prints by default."""

    def __repr__(self) -> str:
        return self._faults() or str(self)

    def _faults(self) -> str:
        """Why an `assert` of this result fails, in a line: pytest shows only 240 characters."""
        return ""

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"
