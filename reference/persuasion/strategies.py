"""Hypothesis strategies for instances, posteriors, schemes and horizons.

Every value is valid by construction, and shrinks towards small fractions. They need the extra:
`pip install ".[strategies]"`.
"""

from collections.abc import Callable
from typing import TypeVar

from persuasion import limits
from persuasion.errors import InputError
from persuasion.model.arguments import checked
from persuasion.model.domain import CheckedScheme, Posterior
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Whole, rational
from persuasion.simulation import generators
from persuasion.simulation.generators import Choose

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError(
        "persuasion.strategies needs Hypothesis: install it, or this package's `strategies` extra"
    ) from error

__all__ = ["horizons", "instances", "learnable_instances", "posteriors", "schemes"]

_T = TypeVar("_T")


def instances(
    *,
    min_states: Whole = 2,
    max_states: Whole = 4,
    min_signals: Whole = 1,
    max_signals: Whole = 4,
    strict: bool = False,
    distinct: bool = False,
    two_sided: bool = False,
    exponent: Whole = 25,
    min_actions: Whole = 2,
    max_actions: Whole | None = None,
    zeros: bool = False,
) -> st.SearchStrategy[Instance]:
    """Instances that often have ties, and light, unbalanced, near-parallel or concurrent signals.

    They also often have a skewed prior, a large κ, or a sender whose preference depends on the
    state. With two actions, Assumption 1 always holds, with `largest_gamma`.

    Args:
        min_states: The fewest states.
        max_states: The most states.
        min_signals: The fewest private signals.
        max_signals: The most private signals.
        strict: Meet Assumption 2, and keep the sender's utility in [0, 1].
        distinct: Have no null or proportional signals. With `strict`, that is Assumption 3.
        two_sided: Give each action a state in which the receiver strictly prefers it.
        exponent: Extreme parts go down to 10^-exponent. Use 0 or 1 for float programs.
        min_actions: The fewest actions. Those beyond the paper's two are often duplicates,
            dominated, or tied with two others. The paper's assumptions and `two_sided` then
            hold only of some pair of actions.
        max_actions: The most actions; by default, `min_actions`.
        zeros: Often give some states no prior probability.

    Returns:
        A Hypothesis strategy.

    Raises:
        InputError: If no instance can meet the options.
    """
    sizes = _range(min_states, max_states, "states"), _range(min_signals, max_signals, "signals")
    actions = _range(min_actions, min_actions if max_actions is None else max_actions, "actions")
    shape = generators.Shape(
        *sizes, strict, distinct, two_sided, _whole(exponent, "exponent"), actions, zeros
    )
    return _built(lambda choose: generators.instance(choose, shape))


def learnable_instances(
    *,
    min_states: Whole = 2,
    max_states: Whole = 4,
    min_signals: Whole = 1,
    max_signals: Whole = 4,
    exponent: Whole = 25,
) -> st.SearchStrategy[Instance]:
    """Instances that meet all three of the paper's assumptions, and have a search line.

    Args:
        min_states: The fewest states.
        max_states: The most states.
        min_signals: The fewest private signals.
        max_signals: The most private signals.
        exponent: Extreme parts go down to 10^-exponent. Use 0 or 1 for float programs.

    Returns:
        A Hypothesis strategy.

    Raises:
        InputError: If no instance can meet the options.
    """
    sizes = _range(min_states, max_states, "states"), _range(min_signals, max_signals, "signals")
    shape = generators.Shape(*sizes, True, True, True, _whole(exponent, "exponent"))
    return _built(lambda choose: generators.instance(choose, shape))


@checked
def posteriors(instance: Instance, *, interior: bool = False) -> st.SearchStrategy[Posterior]:
    """Posteriors that often leave the receiver exactly indifferent, or lie on a face.

    Args:
        instance: The game and the private scheme.
        interior: Give every state a positive probability.

    Returns:
        A Hypothesis strategy.
    """
    return _built(lambda choose: generators.posterior(choose, instance, interior))


@checked
def schemes(instance: Instance, *, max_signals: Whole = 4) -> st.SearchStrategy[CheckedScheme]:
    """The sender's schemes, whose posteriors often leave the receiver exactly indifferent.

    Args:
        instance: The game and the private scheme.
        max_signals: The most signals that a scheme has.

    Returns:
        A Hypothesis strategy.

    Raises:
        InputError: If `max_signals` is below 1.
    """
    most = _whole(max_signals, "max_signals")
    if most < 1:
        raise InputError("max_signals: a scheme has at least one signal")
    return _built(lambda choose: generators.scheme(choose, instance, most))


def horizons(*, min_exponent: Whole = 0, max_exponent: Whole = 100) -> st.SearchStrategy[int]:
    """Horizons T, at every order of magnitude in a range.

    Args:
        min_exponent: T is at least 10 to this power.
        max_exponent: T is at most 10 to this power.

    Returns:
        A Hypothesis strategy.

    Raises:
        InputError: If the exponents are out of order, or past the limit.
    """
    least, most = _range(min_exponent, max_exponent, "exponent")
    if not 0 <= least <= most <= limits.HORIZON_EXPONENT:
        raise InputError(f"the exponents must be in order, from 0 to {limits.HORIZON_EXPONENT}")
    return _built(lambda choose: generators.horizon(choose, least, most))


def _whole(value: Whole, field: str) -> int:
    """Its range is checked by whoever uses it."""
    number = rational(value, field)
    if number.denominator != 1:
        raise InputError(f"{field}: expected a whole number")
    return number.numerator


def _range(least: Whole, most: Whole, what: str) -> tuple[int, int]:
    return _whole(least, f"min_{what}"), _whole(most, f"max_{what}")


@st.composite
def _built(draw: st.DrawFn, build: Callable[[Choose], _T]) -> _T:
    return build(lambda least, most: least + draw(st.integers(0, most - least)))
