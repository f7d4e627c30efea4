"""Who takes part in a race, and how each is played."""

import copy
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Literal, TypeAlias, get_args

from persuasion._io.inputs import fields
from persuasion._solver.baselines import revealing, uninformed
from persuasion._solver.solving import solve
from persuasion._system.child.process import Process
from persuasion.comparing.arena import Arena, LearnerError
from persuasion.comparing.remote import Remote
from persuasion.errors import InputError
from persuasion.learners import Adaptive, Learner
from persuasion.learners.interface import bare_game
from persuasion.model import Game, no_information, scheme_value
from persuasion.numerics.rationals import excerpt
from persuasion.simulation import Truth, learn

LearnerName: TypeAlias = Literal["paper", "adaptive", "silent", "revealing", "classical"]
BUILT_IN: tuple[LearnerName, ...] = get_args(LearnerName)
COMMAND = "command"

Maker: TypeAlias = (
    Callable[[Game], Learner]
    | Callable[[Game, int], Learner]
    | Callable[[Game, int, int], Learner]
    | Callable[[Game, int, int, int], Learner]
)
"""A class or function that takes the game, and any of `m`, `seed` and `horizon` by name."""
Entrant: TypeAlias = LearnerName | Maker | Learner  # In another order, Pyright refuses a class.
"""A built-in learner's name; a learner, which is copied for each run; or what makes one."""


@dataclass(frozen=True)
class Player:
    """An entrant that is ready to run. It can be pickled if the entrant can."""

    regrets: Callable[[Sequence[int], int], Iterable[Fraction]]
    """At some increasing horizons, with a seed."""
    needs_horizon: bool = False
    """If not, one run gives the regret at every horizon."""


def named(learners: object, has_command: bool) -> dict[str, object]:
    """The entrants by name, but for the program, which may be listed among them by its name.

    Without a dict's keys, each has its class's or function's name.
    """
    found: dict[str, object] = {}
    if isinstance(learners, Mapping):
        names = fields.names(list(learners), "learners") if learners else None
        found = dict(zip(names or (), learners.values(), strict=True))
    else:
        if isinstance(learners, str) or not isinstance(learners, Iterable):
            learners = BUILT_IN if learners is None else [learners]
        for entrant in learners:
            name = entrant if isinstance(entrant, str) else getattr(entrant, "__name__", None)
            name = type(entrant).__name__ if name is None else name
            if found.setdefault(name, entrant) != entrant:
                raise InputError(f"learners: two are called {excerpt(name)}; name them in a dict")
    if found.get(COMMAND) == COMMAND:
        if not has_command:
            raise InputError("learners: 'command' is the program's name, but no command is given")
        del found[COMMAND]
    if has_command and COMMAND in found:
        raise InputError("learners: the name 'command' is taken by the program")
    if not found and not has_command:
        raise InputError("learners: there are none")
    for entrant in found.values():
        if isinstance(entrant, str):
            fields.choice(entrant, BUILT_IN, "learner")
    return found


def player(entrant: object, arena: Arena, m: int) -> Player:
    """Raises `InputError` if the entrant cannot play this instance."""
    if isinstance(entrant, str):
        return _built_in(fields.choice(entrant, BUILT_IN, "learner"), arena, m)
    if isinstance(entrant, Learner) and not isinstance(entrant, type):
        return player(partial(_copy_of, entrant), arena, m)
    if not callable(entrant):
        raise InputError(
            f"learners: {excerpt(entrant)} is neither a name, nor an object with propose and "
            "observe, nor something that makes one"
        )
    signature = inspect.signature(entrant)
    takes = frozenset(list(signature.parameters)[1:]) & {"m", "seed", "horizon"}
    try:
        signature.bind(None, **dict.fromkeys(takes))
    except TypeError as error:
        raise InputError(
            f"learners: {excerpt(entrant)} must take the game, and may take m, seed and horizon "
            f"by those names: {error}"
        ) from None
    return Player(partial(_play_made, entrant, takes, arena, m), "horizon" in takes)


def program_player(command: str | Sequence[str], timeout: float, arena: Arena, m: int) -> Player:
    """A program, which gets a fresh process for each run."""

    def regrets(horizons: Sequence[int], seed: int) -> list[Fraction]:
        with closing(Process(command, timeout)) as process:
            learner = Remote(process, bare_game(arena.instance), m, horizons[-1], seed)
            return list(arena.regrets(learner, horizons, seed))

    return Player(regrets, needs_horizon=True)


def _play_made(
    maker: object, takes: Set[str], arena: Arena, m: int, horizons: Sequence[int], seed: int
) -> Iterable[Fraction]:
    offered = {"m": m, "seed": seed, "horizon": horizons[-1]}
    assert callable(maker)
    learner = maker(bare_game(arena.instance), **{name: offered[name] for name in takes})
    if not isinstance(learner, Learner):
        raise LearnerError(f"it made {excerpt(learner)}, which lacks propose or observe")
    return arena.regrets(learner, horizons, seed)


def _play_paper(truth: Truth, horizons: Sequence[int], seed: int) -> list[Fraction]:
    return [learn(truth, T, seed, forecast=False).regret for T in horizons]


def _play_baseline(loss: Fraction, horizons: Sequence[int], seed: int) -> list[Fraction]:
    return [loss * T for T in horizons]


def _copy_of(learner: Learner, game: object) -> Learner:
    return copy.deepcopy(learner)


def _built_in(name: LearnerName, arena: Arena, m: int) -> Player:
    instance = arena.instance
    if name == "paper":
        return Player(partial(_play_paper, Truth(instance).worked_out()), needs_horizon=True)
    if name == "adaptive":
        Adaptive(instance, m)  # Refuses a size past its limits now, before any run.
        return player(Adaptive, arena, m)
    if name == "classical":  # The optimum for a receiver with no private signal.
        scheme = solve(uninformed(instance)).scheme
    else:
        scheme = no_information(instance) if name == "silent" else revealing(instance)
    return Player(partial(_play_baseline, arena.optimal_value - scheme_value(instance, scheme)))
