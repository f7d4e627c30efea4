"""What a learner is: two methods, and what passes through them."""

from collections.abc import Hashable, Iterable
from typing import Protocol, TypeAlias, runtime_checkable

from persuasion._io.formats.racing import SavedLearner
from persuasion._io.inputs.tables import ByAction
from persuasion.model import CheckedScheme, Game, PayoffRow, SchemeLike
from persuasion.numerics.kinds import Array, Keyed
from persuasion.numerics.rationals import Whole

Outcomes: TypeAlias = tuple[tuple[tuple[int, ...], ...], ...]
"""How many rounds had each state, signal of the sender and action: `[state][signal][action]`."""
CountsLike: TypeAlias = Iterable[Iterable[Iterable[Whole]]] | Keyed[object] | Array
"""`Outcomes`, as nested lists, dicts or an array, or keyed by (state, signal, action)."""
LogLike: TypeAlias = Iterable[Iterable[Hashable]] | Keyed[object] | Array
"""Rows of (state, signal, action); or a DataFrame, or a dict of columns, with those columns."""


@runtime_checkable
class Learner(Protocol):
    """A sender who plays in batches of rounds. Any object with these two methods is one."""

    def propose(self) -> tuple[SchemeLike, Whole]:
        """A scheme, as `[state][signal]`, and the number of rounds for which to play it."""
        ...

    def observe(self, scheme: CheckedScheme, counts: Outcomes, /) -> object:
        """Take in what happened when a scheme was played. The result is ignored."""
        ...


def bare_game(game: Game | SavedLearner) -> Game:
    """The prior, the utilities and their names, without whatever else an instance holds."""
    return Game(
        prior=game.prior,
        sender_utility=ByAction(PayoffRow(tuple(row)) for row in game.sender_utility),
        receiver_utility=ByAction(PayoffRow(tuple(row)) for row in game.receiver_utility),
        states=game.states,
        actions=game.actions,
    )
