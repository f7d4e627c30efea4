"""What a shape says about the cost of solving. docs/limits.md explains the limits."""

from persuasion import limits
from persuasion.errors import InputError
from persuasion.model.geometry import first_alike, most_cells
from persuasion.model.instance import Instance


def require_few_coefficients(n: int, k: int, m: int) -> None:
    """Refuse n states, k actions and m distinct private signals if they would not fit in memory."""
    if _coefficients(n, k, m) > (limit := limits.INCENTIVE_COEFFICIENTS):
        raise _past(n, k, m, f"have more incentive coefficients than the limit of {limit:,}")


def require_room(instance: Instance) -> None:
    """The same, counting the distinct signals only until there are too many."""
    if _coefficients(instance.n, instance.k, instance.m) > limits.INCENTIVE_COEFFICIENTS:
        distinct = (r for r, first in first_alike(instance) if r == first)
        for m, _ in enumerate(distinct, 1):
            require_few_coefficients(instance.n, instance.k, m)


def has_few_cells(n: int, k: int, m: int) -> bool:
    """Whether every instance of this shape can be searched to the end, however long that takes."""
    return most_cells(n, m, k) <= _cell_limit(n)


def require_solvable_shape(n: int, k: int, m: int) -> None:
    """For callers that solve many instances, any of which may be as hard as the shape allows."""
    require_few_coefficients(n, k, m)
    if not has_few_cells(n, k, m):
        raise _past(n, k, m, f"can make more cells than the limit of {_cell_limit(n):,}")


def _coefficients(n: int, k: int, m: int) -> int:
    return n * m * k * (k - 1)


def _cell_limit(n: int) -> int:
    return limits.SOLVE_CELLS if n <= limits.FINE_GRID else limits.FINE_GRID_CELLS // n


def _past(n: int, k: int, m: int, cause: str) -> InputError:
    sizes = f"{n} states" if k == 2 else f"{n} states, {k} actions"
    signals = f"{m} or more distinct private signals" if m > 1 else "even one private signal"
    return InputError(f"{sizes} and {signals} {cause}")
