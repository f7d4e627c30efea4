"""The model, in exact rationals: instances, schemes, posteriors, the receiver and the geometry."""

from persuasion.model.domain import Action, Likelihood, Normal, Pattern, Posterior, Profile, Scheme
from persuasion.model.geometry import distinct_signals, is_balanced, mass, normal
from persuasion.model.instance import Game, Instance
from persuasion.model.knowledge import Knowledge
from persuasion.model.receiver import (
    best_response,
    pattern,
    posterior_value,
    private_posterior,
    profile,
    scheme_value,
)
from persuasion.model.schemes import Induced, from_posteriors, no_information, to_posteriors

__all__ = [
    "Action",
    "Game",
    "Induced",
    "Instance",
    "Knowledge",
    "Likelihood",
    "Normal",
    "Pattern",
    "Posterior",
    "Profile",
    "Scheme",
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
