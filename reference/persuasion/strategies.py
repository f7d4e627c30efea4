"""Hypothesis strategies for instances, posteriors, schemes and horizons.

Every value is valid by construction, and shrinks towards small fractions. Options that no value can
meet raise an `InputError` at once. The module needs the extra: `pip install ".[strategies]"`. Once
it is imported, `st.from_type(Instance)` is `instances()`.
"""

from collections.abc import Callable, Iterable
from typing import TypeVar, get_args

from persuasion import limits
from persuasion._io.inputs import fields
from persuasion.errors import InputError
from persuasion.model import CheckedScheme, Instance, Posterior
from persuasion.model.arguments import checked
from persuasion.numerics.rationals import Number, Whole, excerpt, integer
from persuasion.simulation import features, generators
from persuasion.simulation.features import Feature
from persuasion.simulation.generators import Choose
from persuasion.simulation.margins import Clearance

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError(
        "persuasion.strategies needs Hypothesis: install it, or this package's `strategies` extra"
    ) from error

__all__ = ["Feature", "horizons", "instances", "learnable_instances", "posteriors", "schemes"]

_T = TypeVar("_T")


def instances(
    *,
    min_states: Whole = 2,
    max_states: Whole | None = None,
    min_signals: Whole = 1,
    max_signals: Whole | None = None,
    strict: bool = False,
    distinct: bool = False,
    two_sided: bool = False,
    exponent: Whole = 25,
    min_actions: Whole = 2,
    max_actions: Whole | None = None,
    zeros: bool = False,
    having: Iterable[Feature] = (),
) -> st.SearchStrategy[Instance]:
    """Instances that often have ties, and light, unbalanced, near-parallel or concurrent signals.

    They also often have a skewed prior, a large κ, or a sender whose preference depends on the
    state. With two actions, Assumption 1 always holds, with `largest_gamma`.

    Args:
        min_states: The fewest states.
        max_states: The most states; by default 4, or `min_states` if that is more.
        min_signals: The fewest private signals.
        max_signals: The most private signals; by default 4, or `min_signals` if that is more.
        strict: Meet Assumption 2, and keep the sender's utility in [0, 1].
        distinct: Have no null or proportional signals. With `strict`, that is Assumption 3.
        two_sided: Give each action a state in which the receiver strictly prefers it.
        exponent: Extreme parts go down to 10^-exponent. Use 0 or 1 for float programs.
        min_actions: The fewest actions. Those beyond the paper's two are often duplicates,
            dominated, or tied with two others. The paper's assumptions and `two_sided` then
            hold only of some pair of actions.
        max_actions: The most actions; by default, `min_actions`.
        zeros: Often give some states no prior probability.
        having: What every instance is built to have, out of `persuasion_helps` (V* is above both
            silence and revealing), `thin_cell`, `light_signal`, `unbalanced_signal` and
            `near_parallel` (a depth, mass, share or angle under 1/1000, whatever the `exponent`).
    """
    states = _range(min_states, max_states, "states", 4, (1, limits.STATES))
    signals = _range(min_signals, max_signals, "signals", 4, (1, limits.SIGNALS))
    actions = _range(min_actions, max_actions, "actions", 2, (2, limits.ACTIONS))
    depth = integer(exponent, "exponent", 0)
    shape = generators.Shape(states, signals, strict, distinct, two_sided, depth, actions, zeros)
    if isinstance(having, str) or not isinstance(having, Iterable):
        raise InputError(f"having: expected a list of names, got {excerpt(having)}")
    if wanted := {fields.choice(name, get_args(Feature), "having") for name in having}:
        shape = features.narrowed(shape, wanted)
        return _built(lambda choose: features.instance_having(choose, shape, wanted))
    return _built(lambda choose: generators.instance(choose, shape))


def learnable_instances(
    *,
    min_states: Whole = 2,
    max_states: Whole | None = None,
    min_signals: Whole = 1,
    max_signals: Whole | None = None,
    exponent: Whole = 25,
    having: Iterable[Feature] = (),
) -> st.SearchStrategy[Instance]:
    """Instances that meet all three of the paper's assumptions, and have a search line.

    Args:
        min_states: The fewest states.
        max_states: The most states; by default 4, or `min_states` if that is more.
        min_signals: The fewest private signals.
        max_signals: The most private signals; by default 4, or `min_signals` if that is more.
        exponent: Extreme parts go down to 10^-exponent. Use 0 or 1 for float programs.
        having: What every instance is built to have, as in `instances`.
    """
    return instances(
        min_states=min_states,
        max_states=max_states,
        min_signals=min_signals,
        max_signals=max_signals,
        strict=True,
        distinct=True,
        two_sided=True,
        exponent=exponent,
        having=having,
    )


@checked
def posteriors(
    instance: Instance, *, interior: bool = False, margin: Number = 0
) -> st.SearchStrategy[Posterior]:
    """Posteriors that often leave the receiver exactly indifferent, or lie on a face.

    Args:
        instance: The game and the private scheme.
        interior: Give every state a positive probability.
        margin: Keep |n_r·μ| at least this, for the unit normal n_r of each private signal that has
            one. With more than two actions, that goes for each pair of them.
    """
    beliefs = _built(lambda choose: generators.posterior(choose, instance, interior))
    if not (distance := fields.non_negative(margin, "margin")):
        return beliefs
    clear = Clearance(instance, distance, interior)
    ends = beliefs.map(lambda mu: clear.first(mu, clear.anchor))  # They lie on every side.
    return st.builds(clear.first, beliefs, ends)


@checked
def schemes(instance: Instance, *, max_signals: Whole = 4) -> st.SearchStrategy[CheckedScheme]:
    """The sender's schemes, whose posteriors often leave the receiver exactly indifferent.

    Args:
        instance: The game and the private scheme.
        max_signals: The most signals that a scheme has.
    """
    most = integer(max_signals, "max_signals", 1)
    return _built(lambda choose: generators.scheme(choose, instance, most))


def horizons(
    *, min_exponent: Whole = 0, max_exponent: Whole | None = None
) -> st.SearchStrategy[int]:
    """Horizons T, at every order of magnitude in a range.

    Args:
        min_exponent: T is at least 10 to this power.
        max_exponent: T is at most 10 to this power; by default 100, or `min_exponent` if more.
    """
    least, most = _range(min_exponent, max_exponent, "exponent", 100, (0, limits.HORIZON_EXPONENT))
    return _built(lambda choose: generators.horizon(choose, least, most))


def _range(
    least: Whole, most: Whole | None, what: str, usual: int, allowed: tuple[int, int]
) -> tuple[int, int]:
    """If no upper bound is given it is the usual one, or the lower bound if that is more."""
    low = integer(least, f"min_{what}", *allowed)
    return low, max(low, usual) if most is None else integer(most, f"max_{what}", low, allowed[1])


@st.composite
def _built(draw: st.DrawFn, build: Callable[[Choose], _T]) -> _T:
    return build(lambda least, most: least + draw(st.integers(0, most - least)))


st.register_type_strategy(Instance, instances())
