"""Which runs a sweep makes."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from persuasion import limits
from persuasion._io.inputs import fields
from persuasion.errors import InputError
from persuasion.numerics.rationals import excerpt, integer


@dataclass(frozen=True)
class Plan:
    """A run for each horizon and seed. Both are distinct and in order."""

    horizons: tuple[int, ...]
    seeds: tuple[int, ...]

    @property
    def size(self) -> int:
        return len(self.horizons) * len(self.seeds)


def plan_sweep(horizons: object, seeds: object) -> Plan:
    """`horizons` is any collection, in any order. `seeds` is how many, or which."""
    if (listed := _several(horizons)) is None:
        raise InputError(f"horizons: expected a list, got {excerpt(horizons)}")
    which = _several(seeds) or range(integer(seeds, "seeds", least=1))
    read_seed = partial(integer, field="seeds", least=0)
    plan = Plan(_distinct(listed, fields.horizon), _distinct(which, read_seed))
    if not 1 <= plan.size <= limits.SWEEP_RUNS:
        raise InputError(f"a sweep has from 1 run to the limit of {limits.SWEEP_RUNS:,}")
    return plan


def _several(value: object) -> Iterator[object] | None:
    """The entries of a collection; None for a single number."""
    if isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0:
        return None
    return iter(value) if isinstance(value, Iterable) else None


def _distinct(values: Iterable[object], read: Callable[[object], int]) -> tuple[int, ...]:
    found: set[int] = set()
    for value in values:
        found.add(read(value))
        if len(found) > limits.SWEEP_RUNS:
            break  # It is too many already, and there may be no end to them.
    return tuple(sorted(found))
