"""What all results share: one text for people, in a terminal or a notebook, and one JSON form."""

import html
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction

from persuasion.formats.spellings import Json
from persuasion.model.domain import Scheme
from persuasion.model.instance import Instance
from persuasion.model.receiver import pattern
from persuasion.model.schemes import to_joints
from persuasion.numerics.text import readable


class Result(ABC):
    @abstractmethod
    def to_json(self) -> dict[str, Json]:
        """What the command prints with `--json`."""

    @abstractmethod
    def __str__(self) -> str:
        """What the command prints by default."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


def printable(text: str) -> str:
    """Someone's text with control characters escaped, so that it cannot drive a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def columns(rows: Sequence[Sequence[str]]) -> str:
    """A table with aligned columns."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ("  ".join(c.ljust(w) for c, w in zip(row, widths, strict=True)) for row in cells)
    return "\n".join(line.rstrip() for line in lines)


def named_values(names: Iterable[str], values: Iterable[Fraction]) -> str:
    return ", ".join(f"{printable(a)} {readable(b)}" for a, b in zip(names, values, strict=True))


def describe_scheme(instance: Instance, scheme: Scheme) -> str:
    """For each signal that is ever sent: φ(s|θ), its probability, and what the receiver does."""
    header = ["signal", *(f"if {name}" for name in instance.states), "overall"]
    rows = [[*header, f"leads to {instance.actions[1]} after"]]
    for s, joint in enumerate(to_joints(instance, scheme)):
        if not joint.is_zero():
            seen = [r for r, p in enumerate(instance.likelihoods) if p.dot(joint)]
            actions = pattern(instance, joint)
            names = [instance.private_signals[r] for r in seen if actions[r]]
            after = ", ".join(names) if len(names) <= 6 else f"{len(names)} private signals"
            after = "any private signal" if len(names) == len(seen) else after or "none"
            chances = [readable(row[s]) for row in scheme]
            rows.append([f"s{s + 1}", *chances, readable(joint.total()), after])
    return columns(rows)
