"""How to check: the flags of `persuade check`, as given and as read."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from persuasion import limits
from persuasion._io.files.decoding import PathLike, decode
from persuasion._io.files.instances import load_instance
from persuasion._io.inputs import fields
from persuasion._solver.intended_actions import TOLERANCE
from persuasion._solver.lp.deadline import Progress
from persuasion.conformance.cases.case import Case, Op, Preset, parse_op, parse_preset
from persuasion.errors import InputError
from persuasion.model.arguments import require
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Number, Whole, excerpt, integer

_MOST_LIKELIHOODS = 50_000

OwnInstance: TypeAlias = Instance | PathLike
"""An instance, or the path of its file."""


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to check. The fields are the flags of `persuade check`, and are read when one starts.

    Attributes:
        seed: Fixes the random cases.
        tolerance: How far an answer may be off. 0 demands exact answers.
        preset: The parameters of the learning ops: ones that fit float64, or the paper's.
        ops: The ops to try.
        effort: A multiple of the number of random cases.
        replay: One case as JSON, to run in place of all others.
        progress: Is told which case is running.
        size: States and private signals, as `"12x12"` or `(12, 12)`, in place of the default cases.
        instance: One or more of your own, or their files, in place of the default cases.
        faithful: Whether the program must make the paper's very queries from the request's draws.
        actions: If given, the offline ops get this many actions, and zeros in the prior.
        timings: Whether to time the program and the reference on each op and size.
        details: Whether the report's text shows each warning in full, not just in one line.
        require: Ops that it is a failure not to support. They are tried even if `ops` omits them.
        quick: Whether to run only a few seconds' worth of the cases, those that catch the most.
        guarantees: Whether to judge the learning ops by their lemmas, not by the paper's quotas.
    """

    seed: Whole = 0
    tolerance: Number = TOLERANCE
    preset: Preset = "small"
    ops: Iterable[str] = tuple(Op)
    effort: Whole = 1
    replay: str | None = None
    progress: Progress | None = None
    size: str | tuple[Whole, Whole] | None = None
    instance: OwnInstance | Iterable[OwnInstance] = ()
    faithful: bool = False
    actions: Whole | None = None
    timings: bool = False
    details: bool = False
    require: Iterable[str] = ()
    quick: bool = False
    guarantees: bool = False


@dataclass(frozen=True)
class Brief:
    """`Options`, validated before the program is started."""

    seed: int
    tolerance: Fraction
    preset: Preset
    ops: tuple[Op, ...]
    """Each comes after those that it calls."""
    effort: int
    replay: Case | None
    size: tuple[int, int] | None
    instances: tuple[Instance, ...]
    actions: int | None
    faithful: bool
    required: tuple[Op, ...]
    quick: bool
    guarantees: bool

    @property
    def is_chosen(self) -> bool:
        """Whether the user chose the cases, in place of the default ones."""
        return bool(self.replay or self.size or self.instances)

    @staticmethod
    def read(options: Options) -> "Brief":
        actions, required = options.actions, _ops(options.require)
        asked = (*_ops(options.ops), *required)
        replay = None if options.replay is None else Case.from_json(decode(options.replay))
        brief = Brief(
            seed=integer(options.seed, "seed", least=0),
            tolerance=fields.tolerance(options.tolerance),
            preset=parse_preset(options.preset),
            ops=(replay.op,) if replay else tuple(op for op in Op if op in asked),
            effort=integer(options.effort, "effort", 1, 1000),
            replay=replay,
            size=None if options.size is None else _size(options.size),
            instances=_instances(options.instance),
            actions=None if actions is None else integer(actions, "actions", 2, limits.ACTIONS),
            faithful=options.faithful,
            required=required,
            quick=options.quick,
            guarantees=options.guarantees,
        )
        if brief.faithful and brief.guarantees:
            raise InputError("guarantees: it frees the quotas, which a faithful run must keep to")
        if brief.replay is not None and (brief.size or brief.instances):
            raise InputError("replay: it runs one case, so it takes no size and no instance")
        for instance in brief.instances:
            if actions is None and (instance.k > 2 or 0 in instance.prior):
                what = f"{instance.k} actions" if instance.k > 2 else "a zero in its prior"
                raise InputError(
                    f"instance: it has {what}, which a program need not expect; "
                    f"if yours does, add --actions {instance.k}"
                )
        return brief


def _ops(names: Iterable[str]) -> tuple[Op, ...]:
    return tuple(map(parse_op, names.split(",") if isinstance(names, str) else names))


def _size(size: object) -> tuple[int, int]:
    if isinstance(size, str):
        if not (parts := re.fullmatch(r"\s*([0-9]+) ?[xX×] ?([0-9]+)\s*", size)):
            raise InputError(
                f"size: expected states x private signals, like 12x12; got {excerpt(size)}"
            )
        size = parts.groups()
    if len(both := fields.items(size, "size", 2)) != 2:
        raise InputError("size: expected two numbers, the states and the private signals")
    n = integer(both[0], "size: states", 1, limits.STATES)
    m = integer(both[1], "size: private signals", 1, limits.SIGNALS)
    if n * m > _MOST_LIKELIHOODS:
        raise InputError(f"size: states times signals is past the limit of {_MOST_LIKELIHOODS:,}")
    return n, m


def _instances(given: OwnInstance | Iterable[OwnInstance]) -> tuple[Instance, ...]:
    listed = given if isinstance(given, Iterable) and not isinstance(given, str | dict) else [given]
    loaded = (load_instance(x) if isinstance(x, str | os.PathLike) else x for x in listed)
    return tuple(require(Instance, x, "instance") for x in loaded)
