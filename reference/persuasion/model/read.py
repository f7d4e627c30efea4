"""From what a user may write to the exact domain type. `arguments.checked` calls these.

Vectors and schemes are matched against the game's names. `field` is the name for an error message.
"""

from collections.abc import Iterable

from persuasion import limits
from persuasion._io.inputs import tables
from persuasion._io.inputs.distributions import Rescaler
from persuasion.errors import InputError
from persuasion.model.domain import CheckedScheme, Posterior, SchemeRow, Table
from persuasion.model.estimate import LearnedSignal
from persuasion.model.instance import Game, Instance
from persuasion.numerics.labels import Axis, are_positions
from persuasion.numerics.rationals import excerpt, integer
from persuasion.numerics.unpacking import unpack, unpack_vector
from persuasion.numerics.vector import Vector


def signal(instance: Game, value: object, field: str) -> int:
    """The index of a private signal. As in any Python list, −1 is the last."""
    assert isinstance(instance, Instance)
    index = integer(value, field, -limits.SIGNALS)
    if not -instance.m <= index < instance.m:
        raise InputError(f"{field}: expected a private signal, from 0 to {instance.m - 1}")
    return index % instance.m


def vector(game: Game, value: object, field: str) -> Vector:
    """A number for each state."""
    if isinstance(value, Vector) and len(value) == game.n:
        return value
    return Vector.from_fractions(tables.by_state(value, field, game.states).numbers())


def vectors(game: Game, value: object, field: str) -> list[Vector]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise InputError(f"{field}: expected a list of posteriors, got {excerpt(value)}")
    return [vector(game, mu, f"{field}[{i}]") for i, mu in enumerate(value)]


def unmatched(value: object, field: str) -> Vector:
    """The same where there is no game, and so no names."""
    if isinstance(value, Vector):
        return value
    return Vector.from_fractions(unpack_vector(value, field).along(Axis("state")).numbers())


def posterior(game: Game, value: object, field: str) -> Posterior:
    """A belief. It is rescaled, with a warning, if rounding explains why it misses 1."""
    if isinstance(value, Vector) and len(value) == game.n:
        return Posterior(value)  # A vector is exact, so nothing is forgiven.
    rescaler = Rescaler(limits.SCHEME_DIGITS)
    chances = rescaler.read(tables.by_state(value, field, game.states))
    rescaler.warn()
    return Posterior(Vector.from_fractions(chances))


def pairs(game: Game, value: object, field: str) -> tuple[tuple[Posterior, Posterior], ...]:
    """Pairs of posteriors."""
    result = []
    for pair, where in unpack(value, field).located():
        if len(ends := [*unpack(pair, where, 2).located()]) != 2:
            raise InputError(f"{where}: expected two posteriors, got {len(ends)}")
        result.append((posterior(game, *ends[0]), posterior(game, *ends[1])))
    return tuple(result)


def learned_signals(game: Game, value: object, field: str) -> tuple[LearnedSignal, ...]:
    result = []
    for one, where in unpack(value, field).located():
        if not isinstance(one, LearnedSignal):
            raise InputError(f"{where}: expected a LearnedSignal, got {excerpt(one)}")
        vector(game, one.normal, f"{where}.normal")
        vector(game, one.likelihood, f"{where}.likelihood")
        result.append(one)
    return tuple(result)


def scheme(
    game: Game, value: object, field: str = "scheme", warn: bool = True, signals: Axis | None = None
) -> CheckedScheme:
    """φ, as `[state][signal]`, with one warning for all rescaled rows. `signals` learns names."""
    advice = "; if a solver gave this, `repair` makes it exact, with a larger tolerance if need be"
    rescaler = Rescaler(limits.SCHEME_DIGITS, advice)
    rows = tables.scheme_rows(value, field, Axis("state", game.states), signals)
    result = tables.scheme_numbers(rows, rescaler)
    if warn:
        rescaler.warn()
    return tuple(map(SchemeRow, result))


def rough_scheme(game: Game, value: object) -> tuple[Table, tuple[str, ...]]:
    """A table whose signs and sums are left for the caller to judge; and its signals' names."""
    rows = tables.scheme_rows(value, "scheme", Axis("state", game.states))
    table, names = tuple(row.numbers() for row in rows), rows[0].labels and rows[0].labels.names
    if not names or are_positions(names):
        return table, tuple(f"s{s + 1}" for s in range(len(table[0])))
    return table, names
