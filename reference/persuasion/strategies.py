"""Hypothesis strategies for instances, posteriors, schemes and horizons.

Every value is valid by construction, and shrinks towards small fractions. They need the extra:
`pip install ".[strategies]"`.
"""

from collections.abc import Callable
from typing import TypeVar

from persuasion import generators, limits
from persuasion.errors import InputError
from persuasion.generators import Choose
from persuasion.model.domain import Posterior, Scheme
from persuasion.model.instance import Instance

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
    min_states: int = 2,
    max_states: int = 4,
    min_signals: int = 1,
    max_signals: int = 4,
    strict: bool = False,
    distinct: bool = False,
    two_sided: bool = False,
    exponent: int = 25,
) -> st.SearchStrategy[Instance]:
    """Instances that often have ties, and light, unbalanced, near-parallel or concurrent signals.

    They also often have a skewed prior, a large κ, or a sender whose preference depends on the
    state. Assumption 1 always holds, with `largest_gamma`.

    Args:
        strict: meet Assumption 2, and keep the sender's utility in [0, 1], as `learn` needs.
        distinct: have no null or proportional signals. With `strict`, that is Assumption 3.
        two_sided: give each action a state in which the receiver strictly prefers it.
        exponent: extreme parts go down to 10^-exponent. Use 0 or 1 for float programs.
    """
    sizes = (min_states, max_states), (min_signals, max_signals)
    shape = generators.Shape(*sizes, strict, distinct, two_sided, exponent)
    return _built(lambda choose: generators.instance(choose, shape))


def learnable_instances(
    *,
    min_states: int = 2,
    max_states: int = 4,
    min_signals: int = 1,
    max_signals: int = 4,
    exponent: int = 25,
) -> st.SearchStrategy[Instance]:
    """Instances that meet all three assumptions, and have a search line."""
    sizes = (min_states, max_states), (min_signals, max_signals)
    shape = generators.Shape(*sizes, True, True, True, exponent)
    return _built(lambda choose: generators.instance(choose, shape))


def posteriors(instance: Instance, *, interior: bool = False) -> st.SearchStrategy[Posterior]:
    """Posteriors that are often on a hyperplane, and unless `interior`, often on a face."""
    return _built(lambda choose: generators.posterior(choose, instance, interior))


def schemes(instance: Instance, *, max_signals: int = 4) -> st.SearchStrategy[Scheme]:
    """The sender's schemes. Their posteriors often leave the receiver exactly indifferent."""
    if max_signals < 1:
        raise InputError("max_signals: a scheme has at least one signal")
    return _built(lambda choose: generators.scheme(choose, instance, max_signals))


def horizons(*, min_exponent: int = 0, max_exponent: int = 100) -> st.SearchStrategy[int]:
    """Horizons from 10^min_exponent to 10^max_exponent, at every order of magnitude."""
    if not 0 <= min_exponent <= max_exponent <= limits.HORIZON_EXPONENT:
        raise InputError(f"the exponents must be in order, from 0 to {limits.HORIZON_EXPONENT}")
    return _built(lambda choose: generators.horizon(choose, min_exponent, max_exponent))


@st.composite
def _built(draw: st.DrawFn, build: Callable[[Choose], _T]) -> _T:
    return build(lambda least, most: least + draw(st.integers(0, most - least)))
