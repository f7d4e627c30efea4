"""What a learner is: two methods, and what passes through them."""

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeAlias, runtime_checkable

from persuasion.errors import InputError
from persuasion.inputs.tables import ByAction
from persuasion.model.domain import CheckedScheme, PayoffRow, Scheme, SchemeLike
from persuasion.model.instance import Game
from persuasion.numerics.containers import Array
from persuasion.numerics.rationals import Whole, count
from persuasion.numerics.unpacking import Items, unpack

Outcomes: TypeAlias = tuple[tuple[tuple[int, ...], ...], ...]
"""How many rounds had each state, signal of the sender and action: `[state][signal][action]`."""
CountsLike: TypeAlias = Iterable[Iterable[Iterable[Whole]]] | Array
"""`Outcomes`, as nested lists or an array."""


@runtime_checkable
class Learner(Protocol):
    """A sender who plays in batches of rounds. Any object with these two methods is one."""

    def propose(self) -> tuple[SchemeLike, Whole]:
        """A scheme, as `[state][signal]`, and the number of rounds for which to play it."""
        ...

    def observe(self, scheme: CheckedScheme, counts: Outcomes, /) -> object:
        """Take in what happened when a scheme was played. The result is ignored."""
        ...


def bare_game(game: Game) -> Game:
    """The prior, the utilities and their names, without whatever else an instance holds."""
    if not isinstance(game, Game):
        raise InputError(f"game: expected a Game, got {type(game).__name__}")
    return Game(
        prior=game.prior,
        sender_utility=ByAction(map(PayoffRow, game.sender_utility)),
        receiver_utility=ByAction(map(PayoffRow, game.receiver_utility)),
        states=game.states,
        actions=game.actions,
    )


def read_outcomes(game: Game, scheme: Scheme, counts: object) -> Outcomes:
    """Counts that playing the scheme can have given. States and actions may be keyed by name."""
    states = _axis(counts, "counts", game.n, "state", game.states)
    outcomes = []
    for theta, row in enumerate(scheme):
        signals = _axis(states.values[theta], states.where(theta), len(row), "signal", None)
        by_signal = []
        for s, chance in enumerate(row):
            actions = _axis(signals.values[s], signals.where(s), game.k, "action", game.actions)
            seen = tuple(count(x, actions.where(a)) for a, x in enumerate(actions.values))
            if any(seen) and not game.prior[theta]:
                raise InputError(f"{actions.field}: counts rounds in a state whose prior is 0")
            if any(seen) and not chance:
                raise InputError(
                    f"{actions.field}: counts a signal that the scheme never sends in this state"
                )
            by_signal.append(seen)
        outcomes.append(tuple(by_signal))
    return tuple(outcomes)


def _axis(value: object, field: str, size: int, noun: str, names: Sequence[str] | None) -> Items:
    entries = unpack(value, field, 2**16)
    if len(entries.values) != size:
        raise InputError(
            f"{field}: expected {size} entries, one for each {noun}, got {len(entries.values)}; "
            "counts are [state][signal][action]"
        )
    return entries.in_order(names, noun)
