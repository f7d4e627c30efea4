"""The public door. `@checked` reads each argument as its annotation says, before the body runs.

So a body sees only exact values of the paper's types, while a caller may write 0.1 or "1/10", and
give a vector as a list, an array or a dict keyed by state. A bad argument raises an `InputError`
that names it. What callers may write is typed in each package's `__init__.pyi`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, wraps
from inspect import signature
from os import PathLike
from typing import Annotated, Literal, ParamSpec, TypeAlias, TypeVar, get_args, get_origin

from persuasion._io.inputs import fields
from persuasion.errors import InputError
from persuasion.model import read
from persuasion.model.domain import (
    Accuracy,
    CheckedScheme,
    FailureProbability,
    Likelihood,
    Normal,
    Posterior,
    Profile,
)
from persuasion.model.estimate import LearnedSignal
from persuasion.model.instance import Game, Instance
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.rationals import count, excerpt, rational
from persuasion.numerics.vector import Vector

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Plain:
    """How to read an argument, from its value and its name."""

    like: str
    """The type that a caller may pass. Empty if it is the annotation itself."""
    read: Callable[[object, str], object]


@dataclass(frozen=True)
class Matched:
    """The same, for one that is matched against the game of the function's first argument."""

    like: str
    read: Callable[[Game, object, str], object]


def require(kind: type[_Result], value: object, field: str) -> _Result:
    """A `Game`, an `Instance` or a `Knowledge`. Anything else is told how to become one."""
    if isinstance(value, kind):
        return value
    name = kind.__name__
    if isinstance(value, str | PathLike):
        advice = "read a file with load_instance(path), or an example with load_example(name)"
    elif isinstance(value, Mapping):
        advice = f"make one with {name}(**{field})"
    else:
        advice = f"make one with {name}(prior=..., sender_utility=..., receiver_utility=..., ...)"
    if kind is Knowledge:
        advice = "make one with persuasion.simulation.knowledge(instance)"
    article = "an" if kind is Instance else "a"
    raise InputError(f"{field}: expected {article} {name}, got {type(value).__name__}; {advice}")


Positive: TypeAlias = Annotated[Accuracy, Plain("AccuracyLike", fields.positive)]
"""An accuracy that may exceed 1."""
NonNegative: TypeAlias = Annotated[Accuracy, Plain("AccuracyLike", fields.non_negative)]
"""An accuracy in a bound that still means something at 0."""
AnyAccuracy: TypeAlias = Annotated[Accuracy, Plain("AccuracyLike", rational)]
"""One that may be any number at all."""
Chance: TypeAlias = Annotated[Fraction, Plain("Number", fields.proportion)]
Count: TypeAlias = Annotated[int, Plain("Whole", count)]
Size: TypeAlias = Annotated[int, Plain("Whole", partial(count, least=1))]
Rounds: TypeAlias = Annotated[int, Plain("Number", count)]
Horizon: TypeAlias = Annotated[int, Plain("Number", lambda T, _: fields.horizon(T))]
PrivateSignal: TypeAlias = Annotated[int, Matched("Whole", read.signal)]
Weights: TypeAlias = Annotated[Vector, Matched("PosteriorLike", read.vector)]
"""A belief of which only the direction matters, so that it need not sum to 1."""
Point: TypeAlias = Annotated[Vector, Plain("PosteriorLike", read.unmatched)]
"""The same, in a function that is given no game."""
Pairs: TypeAlias = Annotated[
    tuple[tuple[Posterior, Posterior], ...], Matched("PairsLike", read.pairs)
]
Beliefs: TypeAlias = Annotated[Sequence[Vector], Matched("Iterable[PosteriorLike]", read.vectors)]
LearnedSignals: TypeAlias = Annotated[
    tuple[LearnedSignal, ...], Matched("Iterable[LearnedSignal]", read.learned_signals)
]

_BY_TYPE: dict[object, Plain | Matched] = {
    **{kind: Plain("", partial(require, kind)) for kind in (Game, Instance, Knowledge)},
    Fraction: Plain("Number", rational),
    Accuracy: Plain("AccuracyLike", fields.proportion),
    FailureProbability: Plain("FailureProbabilityLike", fields.proportion),
    Vector: Plain("Numbers", read.unmatched),
    Posterior: Matched("PosteriorLike", read.posterior),
    Profile: Matched("ProfileLike", lambda *given: Profile(read.vector(*given))),
    Likelihood: Matched("LikelihoodLike", lambda *given: Likelihood(read.vector(*given))),
    Normal: Matched("NormalLike", lambda *given: Normal(read.vector(*given))),
    CheckedScheme: Matched("SchemeLike", read.scheme),
}


def reader_of(annotation: object) -> Plain | Matched | None:
    """None for a type that is taken as it comes. `X | None` is read as X is."""
    if get_origin(annotation) is Literal:
        return Plain("", lambda value, field: fields.choice(value, get_args(annotation), field))
    match get_args(annotation):
        case (_, Plain() | Matched() as reader) if get_origin(annotation) is Annotated:
            return reader
        case (present, absent) if absent is type(None):
            return reader_of(present)
    return _BY_TYPE.get(annotation)


def checked(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make a function read its arguments by their annotations, which must be types and not text."""
    form = signature(function)
    if unread := [name for name, x in form.parameters.items() if isinstance(x.annotation, str)]:
        raise TypeError(
            f"@checked cannot read {function.__name__}'s annotation of {unread[0]}, which is text; "
            "remove its quotes, or `from __future__ import annotations`"
        )
    readers = {name: reader_of(x.annotation) for name, x in form.parameters.items()}
    first = next(name for name in readers if name != "self")
    positional = sum(x.kind is x.POSITIONAL_OR_KEYWORD for x in form.parameters.values())

    @wraps(function)
    def door(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        # Binding is slow, and is needless if every argument comes by position.
        call = form.bind(*args, **kwargs) if kwargs or len(args) != positional else None
        given = dict(zip(readers, args, strict=False)) if call is None else call.arguments
        for name, value in given.items():
            if value is form.parameters[name].default:
                continue
            if isinstance(reader := readers[name], Plain):
                given[name] = reader.read(value, name)
            elif reader is not None:
                given[name] = reader.read(_game_of(given[first]), value, name)
        read_args, read_kwargs = (given.values(), {}) if call is None else (call.args, call.kwargs)
        return function(*read_args, **read_kwargs)

    return door


def _game_of(first: object) -> Game:
    """A game itself; a `Truth` has the instance that was `given`, and a `World` what is `known`."""
    game = getattr(first, "given", None) or getattr(first, "known", first)
    if not isinstance(game, Game):
        raise InputError(f"world: expected a World, which has `known`; got {excerpt(first)}")
    return game
