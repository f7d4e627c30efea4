"""The edge of every public function: from what a user may write to the exact domain type.

    mu, delta = read.posterior(game, mu, "mu"), read.failure_probability(delta, "delta")

Vectors and schemes are matched against the game's names. Each reader takes the `Like` type of
what it returns, so that calling the wrong one is a type error. The last argument is the name to
use in an error message.
"""

from persuasion import limits
from persuasion.errors import InputError
from persuasion.inputs import fields, tables
from persuasion.inputs.distributions import Rescaler
from persuasion.model.accuracy import (
    Accuracy,
    AccuracyLike,
    FailureProbability,
    FailureProbabilityLike,
)
from persuasion.model.domain import (
    CheckedScheme,
    Likelihood,
    LikelihoodLike,
    Normal,
    NormalLike,
    PairsLike,
    Payoff,
    PayoffLike,
    Posterior,
    PosteriorLike,
    Profile,
    ProfileLike,
    SchemeLike,
    SchemeRow,
    Table,
)
from persuasion.model.instance import Game, Instance
from persuasion.numerics.labels import Axis
from persuasion.numerics.rationals import Whole, integer
from persuasion.numerics.unpacking import Items, unpack
from persuasion.numerics.vector import Vector


def accuracy(value: AccuracyLike, field: str) -> Accuracy:
    """An accuracy in (0, 1]."""
    return Accuracy(fields.proportion(value, field))


def distance(value: AccuracyLike, field: str) -> Accuracy:
    """A positive accuracy that may exceed 1."""
    return Accuracy(fields.positive(value, field))


def failure_probability(value: FailureProbabilityLike, field: str) -> FailureProbability:
    """A δ in (0, 1]."""
    return FailureProbability(fields.proportion(value, field))


def signal(instance: Instance, r: Whole, field: str = "r") -> int:
    """The index of a private signal. As in any Python list, −1 is the last."""
    index = integer(r, field, -limits.SIGNALS)
    if not -instance.m <= index < instance.m:
        raise InputError(f"{field}: expected a private signal, from 0 to {instance.m - 1}")
    return index % instance.m


def posterior(game: Game, value: PosteriorLike, field: str) -> Posterior:
    """A belief. It is rescaled, with a warning, if rounding explains why it misses 1."""
    return _belief(game, value, field)


def weights(game: Game, value: PosteriorLike, field: str) -> Vector:
    """A belief of which only the direction matters, so that it need not sum to 1."""
    return _any_kind(game, value, field)


def profile(game: Game, value: ProfileLike, field: str) -> Profile:
    return Profile(_any_kind(game, value, field))


def likelihood(game: Game, value: LikelihoodLike, field: str) -> Likelihood:
    return Likelihood(_any_kind(game, value, field))


def normal(game: Game, value: NormalLike, field: str) -> Normal:
    return Normal(_any_kind(game, value, field))


def payoff(game: Game, value: PayoffLike, field: str) -> Payoff:
    return Payoff(_any_kind(game, value, field))


def pairs(game: Game, value: PairsLike, field: str) -> tuple[tuple[Posterior, Posterior], ...]:
    """Pairs of posteriors."""
    listed = unpack(value, field)
    result = []
    for i, pair in enumerate(listed.values):
        ends = unpack(pair, listed.where(i), 2)
        if len(ends.values) != 2:
            raise InputError(f"{ends.field}: expected two posteriors, got {len(ends.values)}")
        u, v = (_belief(game, end, ends.where(j)) for j, end in enumerate(ends.values))
        result.append((u, v))
    return tuple(result)


def scheme(game: Game, value: SchemeLike, field: str = "scheme") -> CheckedScheme:
    """φ, as `[state][signal]`. Rows are rescaled as posteriors are, with one warning for all."""
    return scheme_from_json(game, value, field)


def scheme_from_json(
    game: Game, value: object, field: str = "scheme", *, warn: bool = True
) -> CheckedScheme:
    """`scheme`, for a value whose type is not known."""
    rescaler = Rescaler(limits.SCHEME_DIGITS)
    result = tables.scheme_numbers(_scheme_rows(game, value, field), rescaler)
    if warn:
        rescaler.warn()
    return tuple(map(SchemeRow, result))


def rough_scheme(game: Game, value: SchemeLike, field: str = "scheme") -> Table:
    """A table with a row for each state. Its signs and sums are left for the caller to judge."""
    return tuple(row.numbers() for row in _scheme_rows(game, value, field))


def _scheme_rows(game: Game, value: object, field: str) -> list[Items]:
    return tables.scheme_rows(value, field, Axis("state", game.states), Axis("signal", sparse=True))


def _any_kind(game: Game, value: object, field: str) -> Vector:
    if isinstance(value, Vector) and len(value) == game.n:
        return value
    return Vector.from_fractions(tables.by_state(value, field, game.states).numbers())


def _belief(game: Game, value: object, field: str) -> Posterior:
    if isinstance(value, Vector) and len(value) == game.n:
        return Posterior(value)  # A vector is exact, so nothing is forgiven.
    rescaler = Rescaler(limits.SCHEME_DIGITS)
    belief = Posterior(
        Vector.from_fractions(rescaler.read(tables.by_state(value, field, game.states)))
    )
    rescaler.warn()
    return belief
