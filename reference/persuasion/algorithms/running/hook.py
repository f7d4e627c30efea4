"""The one mechanism by which a subroutine is watched or replaced: its calls all pass through here.

The state is in a context variable, so each thread and each run has its own.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial, wraps
from inspect import signature
from typing import ParamSpec, TypeAlias, TypeVar, get_origin

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

Dispatch: TypeAlias = Callable[[str, tuple[object, ...], Callable[[], object]], object]
"""Makes one call, given the subroutine's name, its arguments, and the call of the paper's own."""


@dataclass(frozen=True)
class Scope:
    dispatch: Dispatch | None = None
    """That of the run which is going on, if one is."""
    running: tuple[str, ...] = ()
    """The subroutines that have been called and have not returned, the outermost first."""


OUTSIDE = Scope()
SCOPE = ContextVar("persuasion.scope", default=OUTSIDE)


@contextmanager
def within(scope: Scope) -> Iterator[None]:
    token = SCOPE.set(scope)
    try:
        yield
    finally:
        SCOPE.reset(token)


def subroutine(paper: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Mark a function that a run may replace. A replacement that calls it gets the paper's."""
    name, form = paper.__name__, signature(paper)
    defaults = tuple(parameter.default for parameter in form.parameters.values())
    kind: type[_Result] = get_origin(form.return_annotation) or form.return_annotation

    @wraps(paper)
    def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        scope = SCOPE.get()
        with within(Scope(scope.dispatch, (*scope.running, name))):
            if scope.dispatch is None or name in scope.running:
                return paper(*args, **kwargs)
            arguments = (*args, *defaults[len(args) :])  # `@checked` passes them all by position.
            result = scope.dispatch(name, arguments, partial(paper, *args, **kwargs))
        assert isinstance(result, kind)
        return result

    return call


def asking_algorithm() -> str:
    """The paper's name for the algorithm that wants the query which is being played."""
    callers = [name for name in SCOPE.get().running if name != "estimate_profile"]
    if not callers:
        return "Learn-to-Persuade" if SCOPE.get().dispatch else ""
    return callers[-1].title().replace("_", "-")
