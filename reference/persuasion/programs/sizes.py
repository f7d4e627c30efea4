"""Refusing what is too large to solve, by its shape. docs/limits.md explains the limits."""

from persuasion import limits
from persuasion.errors import InputError
from persuasion.model.geometry import first_alike
from persuasion.model.instance import Instance


def require_solvable_shape(n: int, k: int, m: int) -> None:
    """Refuse n states and k actions with m distinct private signals, or more."""
    if (cause := _past_limit(n, k, m)) is not None:
        sizes = f"{n} states" if k == 2 else f"{n} states, {k} actions"
        signals = f"{m} or more distinct private signals" if m > 1 else "even one private signal"
        raise InputError(f"{sizes} and {signals} {cause}")


def require_solvable(instance: Instance) -> None:
    """Refuse an instance that is past a limit of `solve`.

    If its shape is, proportional signals might still bring it within the limits. So they are
    counted, but only until too many are seen to be distinct.
    """
    if _past_limit(instance.n, instance.k, instance.m) is not None:
        distinct = (r for r, first in first_alike(instance) if r == first)
        for m, _ in enumerate(distinct, 1):
            require_solvable_shape(instance.n, instance.k, m)


def require_few_coefficients(instance: Instance) -> None:
    """Refuse an instance whose incentive constraints would not fit in memory."""
    if _coefficients(instance.n, instance.k, instance.m) > limits.INCENTIVE_COEFFICIENTS:
        require_solvable_shape(instance.n, instance.k, instance.m)


def _coefficients(n: int, k: int, m: int) -> int:
    return n * m * k * (k - 1)


def _past_limit(n: int, k: int, m: int) -> str | None:
    if _coefficients(n, k, m) > limits.INCENTIVE_COEFFICIENTS:
        return (
            f"have more incentive coefficients than the limit of {limits.INCENTIVE_COEFFICIENTS:,}"
        )
    return None
