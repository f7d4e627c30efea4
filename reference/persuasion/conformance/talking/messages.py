"""Reading the members of a protocol message. A malformed one raises `InputError`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol, TypeAlias

import numpy as np

from persuasion import limits
from persuasion.errors import InputError
from persuasion.files.decoding import member
from persuasion.files.encoding import Json
from persuasion.model import fields
from persuasion.model.domain import Likelihood, Normal, Posterior
from persuasion.model.estimate import LearnedSignal
from persuasion.numerics.rationals import excerpt, rational
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import Vector

Request: TypeAlias = Mapping[str, Json]
Observe: TypeAlias = Callable[[Mapping[str, object]], Request]
"""Answers a program's `observe` message."""


class Program(Protocol):
    """An implementation under test."""

    def ask(self, request: Request, observe: Observe) -> Mapping[str, object]:
        """The program's final reply. Raises `ProgramError` if there is none."""
        ...


class CannotStart(InputError):
    """The command does not run at all, which is the user's mistake and not the program's."""


class ProgramError(Exception):
    """The program did not answer."""

    def __init__(self, rule: str, observed: str, stderr: str = "", fatal: bool = False) -> None:
        super().__init__(rule)
        self.rule, self.observed, self.stderr = rule, observed, stderr
        self.fatal = fatal
        """Whether it is pointless to ask anything more."""


@dataclass(frozen=True)
class Message:
    record: Mapping[str, object]
    tolerance: Fraction = Fraction(0)
    """How far from the simplex a posterior may lie."""

    def number(self, key: str) -> Fraction:
        return rational(member(self.record, key), key)

    def flag(self, key: str) -> bool:
        if not isinstance(value := member(self.record, key), bool | np.bool_):
            raise InputError(f"{key}: expected true or false, got {excerpt(value)}")
        return bool(value)

    def vector(self, key: str, n: int) -> Vector:
        return _vector(member(self.record, key), key, n)

    def posterior(self, key: str, n: int) -> Posterior:
        return self._on_simplex(self.vector(key, n), key)

    def pairs(self, n: int) -> list[tuple[Posterior, Posterior]]:
        pairs = []
        for i, pair in enumerate(self.entries("pairs")):
            if len(ends := fields.items(pair, f"pairs[{i}]", 2)) != 2:
                raise InputError(f"pairs[{i}]: expected two posteriors")
            u, v = (self._on_simplex(_vector(x, f"pairs[{i}]", n), f"pairs[{i}]") for x in ends)
            pairs.append((u, v))
        return pairs

    def signals(self, n: int) -> list[LearnedSignal]:
        normals = [Normal(_vector(x, "normals", n)) for x in self.entries("normals")]
        chances = [Likelihood(_vector(x, "likelihoods", n)) for x in self.entries("likelihoods")]
        if len(normals) != len(chances):
            raise InputError("normals: there must be as many as there are likelihoods")
        return list(map(LearnedSignal, normals, chances))

    def entries(self, key: str) -> Sequence[object]:
        """A list, which may be empty."""
        value = member(self.record, key)
        value = value.tolist() if isinstance(value, np.ndarray) and not value.size else value
        if isinstance(value, list | tuple) and not value:
            return []
        return fields.items(value, key, 10 * limits.SIGNALS)

    def _on_simplex(self, x: Vector, field: str) -> Posterior:
        if x.min() < 0 or abs(x.total() - 1) > self.tolerance:
            raise InputError(
                f"{field}: is not a posterior; it sums to 1 + {approximate(x.total() - 1)}, "
                f"and its least entry is {approximate(x.min())}"
            )
        return Posterior(x.normalised())


def _vector(value: object, field: str, n: int) -> Vector:
    entries = fields.numbers(value, field, limits.SIGNALS, limits.SCHEME_DIGITS)
    if len(entries) != n:
        raise InputError(f"{field}: expected {n} numbers, got {len(entries)}")
    return Vector(entries)
