"""What a caller may pass. .ci/stubs.py writes this file from the source."""

from collections.abc import Iterable
from fractions import Fraction

from persuasion.model.domain import (
    Accuracy,
    AccuracyLike,
    Action,
    CheckedScheme,
    FailureProbability,
    FailureProbabilityLike,
    Likelihood,
    LikelihoodLike,
    Normal,
    NormalLike,
    PairsLike,
    Pattern,
    Payoff,
    PayoffLike,
    PayoffRow,
    Posterior,
    PosteriorLike,
    Profile,
    ProfileLike,
    Scheme,
    SchemeLike,
    SchemeRow,
    Utility,
    UtilityLike,
)
from persuasion.model.instance import Game, Instance, InstanceArrays, NamesLike
from persuasion.model.knowledge import Knowledge
from persuasion.model.schemes import Induced
from persuasion.numerics import Whole

__all__ = [
    "Accuracy",
    "AccuracyLike",
    "Action",
    "CheckedScheme",
    "FailureProbability",
    "FailureProbabilityLike",
    "Game",
    "Induced",
    "Instance",
    "InstanceArrays",
    "Knowledge",
    "Likelihood",
    "LikelihoodLike",
    "NamesLike",
    "Normal",
    "NormalLike",
    "PairsLike",
    "Pattern",
    "Payoff",
    "PayoffLike",
    "PayoffRow",
    "Posterior",
    "PosteriorLike",
    "Profile",
    "ProfileLike",
    "Scheme",
    "SchemeLike",
    "SchemeRow",
    "Utility",
    "UtilityLike",
    "best_response",
    "distinct_signals",
    "from_posteriors",
    "is_balanced",
    "mass",
    "no_information",
    "normal",
    "pattern",
    "posterior_value",
    "private_posterior",
    "profile",
    "scheme_value",
    "to_posteriors",
]

def best_response(instance: Instance, mu: PosteriorLike, r: Whole) -> Action: ...
def distinct_signals(instance: Instance) -> Instance: ...
def from_posteriors(game: Game, split: Iterable[Induced]) -> CheckedScheme: ...
def is_balanced(instance: Instance, r: Whole, z: AccuracyLike) -> bool: ...
def mass(instance: Instance, r: Whole) -> Fraction: ...
def no_information(game: Game) -> CheckedScheme: ...
def normal(instance: Instance, r: Whole, places: Whole = ...) -> Normal: ...
def pattern(instance: Instance, mu: PosteriorLike) -> Pattern: ...
def posterior_value(instance: Instance, mu: PosteriorLike) -> Fraction: ...
def private_posterior(instance: Instance, mu: PosteriorLike, r: Whole) -> Posterior: ...
def profile(instance: Instance, mu: PosteriorLike) -> Profile: ...
def scheme_value(instance: Instance, scheme: SchemeLike) -> Fraction: ...
def to_posteriors(game: Game, scheme: SchemeLike) -> tuple[Induced, ...]: ...
