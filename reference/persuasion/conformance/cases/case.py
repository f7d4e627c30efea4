"""A case: everything from which the kit builds one request, and replays it."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import Literal, TypeAlias

from persuasion._io.files.instances import instance_from_record
from persuasion._io.formats.inputs import InstanceFile
from persuasion._io.formats.kit import ReplayCase
from persuasion._io.formats.protocol import EXCHANGES
from persuasion._io.formats.spellings import Json
from persuasion._io.inputs import fields
from persuasion.algorithms.parameters import PAPER, Overrides
from persuasion.errors import InputError
from persuasion.model import Instance, Posterior, Scheme, read
from persuasion.numerics.rationals import integer


class Op(StrEnum):
    """The questions that the kit can ask. specs/protocol.md gives the members of each."""

    SOLVE = "solve"
    EVALUATE = "evaluate"
    PROFILE = "profile"
    PARAMETERS = "parameters"
    CONSTRUCT_SEARCH_LINE = "construct_search_line"
    ESTIMATE_PROFILE = "estimate_profile"
    FIND_CROSSINGS = "find_crossings"
    ESTIMATE_LIKELIHOOD = "estimate_likelihood"
    LEARN_HYPERPLANE = "learn_hyperplane"
    LEARN_SIGNALS = "learn_signals"
    COMPUTE_SIGNALING = "compute_signaling"
    LEARN = "learn"


def taking(member: str) -> tuple[Op, ...]:
    """The ops whose request has this member."""
    return tuple(op for op in Op if member in EXCHANGES[op][0].__struct_fields__)


OFFLINE = taking("instance")
"""The ops that are shown the private scheme."""
UNPRESET = (*OFFLINE, Op.PARAMETERS)
"""The ops that take no preset."""
PLAYING = taking("delta")
"""The ops that ask for rounds, and so may fail by chance."""

Size: TypeAlias = tuple[int, ...]
Preset: TypeAlias = Literal["small", "paper"]
"""The parameters of the learning ops: ones that float64 can resolve, or the paper's."""


def parse_op(name: object) -> Op:
    return fields.choice(name, tuple(Op), "op")


def parse_preset(name: object) -> Preset:
    presets: tuple[Preset, ...] = ("small", "paper")
    return fields.choice(name, presets, "preset")


@dataclass(frozen=True)
class Case:
    """One question for a program, with the hidden instance by which its answer is judged."""

    op: Op
    instance: Instance
    scheme: Scheme | None = None
    """For `evaluate`."""
    posterior: Posterior | None = None
    """For `profile` and `estimate_profile`."""
    horizon: int | None = None
    """T, for `parameters` and `learn`. None means the preset's."""
    preset: Preset = "small"
    seed: int = 0
    """Fixes the draws, the arguments made from them, and the world's answers."""
    repeats: int = 1
    """How many search lines to ask for, to test their distribution."""
    parameters: Overrides = PAPER
    """Values that replace the preset's."""
    signals: tuple[int, ...] | None = None
    """The private signals that are given as found. None means the heavy ones on the line."""
    position: Fraction | None = None
    """How far from u to v each pair's crossing lies. None means somewhere in the middle third."""
    inexact: bool = False
    """Whether the estimates for `compute_signaling` are as far off as the lemmas allow."""
    after: tuple["Case", ...] = ()
    """Cases to send first, whose replies are not judged."""
    times: int = 1
    """How often to ask, for a failure that does not come every time."""

    @property
    def size(self) -> tuple[int, int, int]:
        """The numbers of states, of private signals, and of signals in the scheme."""
        return self.instance.n, self.instance.m, len(self.scheme[0]) if self.scheme else 0

    def to_json(self) -> dict[str, Json]:
        """The case as `--replay` takes it.

        Returns:
            A JSON object. Optional members that keep their defaults are left out.
        """
        has_preset = self.op not in UNPRESET
        return ReplayCase.write(
            self,
            instance=InstanceFile.unnamed(self.instance),
            repeats=self.repeats if self.repeats > 1 else None,
            preset=self.preset if has_preset else None,
            seed=self.seed if has_preset else None,
            parameters=self.parameters.given() or None,
            inexact=self.inexact or None,
            after=[ReplayCase.read(x.to_json(), "the case") for x in self.after] or None,
            times=self.times if self.times > 1 else None,
        )

    @staticmethod
    def from_json(value: object) -> "Case":
        """Read a replay case.

        Args:
            value: Decoded JSON, as `to_json` gives it.

        Returns:
            The case.

        Raises:
            InputError: A member is missing or malformed.
        """
        record = ReplayCase.read(value, "the case")
        op, instance = Op(record.op), instance_from_record(record.instance)
        scheme = posterior = None
        if op in taking("scheme"):
            if record.scheme is None:
                raise InputError("scheme: this key is missing")
            scheme = read.scheme(instance, record.scheme)
        if op in taking("posterior"):
            if record.posterior is None or len(record.posterior) != instance.n:
                raise InputError(f"posterior: expected {instance.n} numbers")
            posterior = Posterior(record.posterior)
        if record.position is not None and not 0 < record.position < 1:
            raise InputError("position: must lie between 0 and 1")
        parameters = record.parameters or {}
        fields.refuse_unknown(parameters, Overrides.__dataclass_fields__, "parameter")
        return Case(
            op,
            instance,
            scheme,
            posterior,
            horizon=record.horizon,
            preset=parse_preset(record.preset or "small"),
            seed=record.seed or 0,
            repeats=1 if record.repeats is None else integer(record.repeats, "repeats", 1, 10**6),
            parameters=Overrides(**parameters),
            signals=None if record.signals is None else tuple(record.signals),
            position=record.position,
            inexact=bool(record.inexact),
            after=tuple(Case.from_json(earlier.to_json()) for earlier in record.after or ()),
            times=1 if record.times is None else integer(record.times, "times", 1, 10**6),
        )
