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

def best_response(instance: Instance, mu: PosteriorLike, r: Whole) -> Action:
    """The receiver's action a*(μ, r). Only the direction of μ matters, so it need not sum to 1.

    Of the receiver's best actions, it is the one that the sender prefers under μ_{s,r}; and of
    those, the first. After a signal that cannot occur, that is a0.
    """

def distinct_signals(instance: Instance) -> Instance:
    """The same problem with null private signals dropped and proportional ones merged.

    That changes no value, and makes Assumption 3 hold (erratum 13). A merged signal has the place
    and the name of its first member.
    """

def from_posteriors(game: Game, split: Iterable[Induced]) -> CheckedScheme:
    """The scheme φ(s|θ) = π_s·μ_s(θ)/μ0(θ) that induces a Bayes-plausible split of the prior.

    A state that never occurs gets the first signal that is sent.
    """

def is_balanced(instance: Instance, r: Whole, z: AccuracyLike) -> bool:
    """Definition 1: whether the share of its mass that signal r puts on Θ_0 is from z to 1 − z."""

def mass(instance: Instance, r: Whole) -> Fraction:
    """The mass m(r) = Σ_θ φ^R(r|θ), which is small if the signal is hard to detect."""

def no_information(game: Game) -> CheckedScheme:
    """The scheme that tells the receiver nothing: one signal, sent in every state."""

def normal(instance: Instance, r: Whole, places: Whole = ...) -> Normal:
    """The unit normal n_r of the hyperplane on which the receiver is indifferent after signal r.

    It points to a0's side. It is usually irrational, and is cut off at `places` decimals: to
    decide a sign exactly, use `instance.directions[r]`.
    """

def pattern(instance: Instance, mu: PosteriorLike) -> Pattern:
    """The receiver's action after each private signal: the paper's w_C, for the cell of μ."""

def posterior_value(instance: Instance, mu: PosteriorLike) -> Fraction:
    """The sender's expected utility V(μ) when it induces a posterior."""

def private_posterior(instance: Instance, mu: PosteriorLike, r: Whole) -> Posterior:
    """The receiver's belief μ_{s,r} once it has also seen a private signal, by Bayes' rule (2)."""

def profile(instance: Instance, mu: PosteriorLike) -> Profile:
    """The profile p_μ: how often the receiver takes a0 in each state, when the sender induces μ."""

def scheme_value(instance: Instance, scheme: SchemeLike) -> Fraction:
    """The sender's expected utility V(φ, φ^R) = Σ_s π_s·V(μ_s), for φ as `[state][signal]`."""

def to_posteriors(game: Game, scheme: SchemeLike) -> tuple[Induced, ...]:
    """The split {π_s, μ_s} of the prior that a scheme induces, less any signal never sent."""
