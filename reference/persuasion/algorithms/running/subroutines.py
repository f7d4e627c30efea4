"""Replacements for the paper's subroutines, and reading what they return."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

from persuasion.algorithms import (
    algorithm_2,
    algorithm_3,
    algorithm_b1,
    algorithm_d1,
    algorithm_e1,
    algorithm_e2,
    algorithm_f1,
    parameters,
)
from persuasion.algorithms.algorithm_b1 import SearchLine
from persuasion.algorithms.algorithm_d1 import Pair
from persuasion.algorithms.algorithm_f1 import SignalingMethod
from persuasion.algorithms.parameters import Overrides, Parameters
from persuasion.algorithms.world import World
from persuasion.errors import InputError
from persuasion.model import read
from persuasion.model.domain import (
    Accuracy,
    FailureProbability,
    Likelihood,
    Normal,
    Posterior,
    Profile,
)
from persuasion.model.estimate import LearnedSignal, Signaling
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.randomness import Uniform
from persuasion.numerics.rationals import excerpt
from persuasion.numerics.vector import Vector


@dataclass(frozen=True, kw_only=True)
class Subroutines:
    """The functions that a run of Algorithm 1 calls. By default they are the paper's.

    A replacement is used wherever the paper calls that subroutine, and is given all its arguments
    by position. If it calls the public function of its own name, it gets the paper's. A run that
    uses one is labelled as a departure.
    """

    assign_parameters: Callable[[Knowledge, int, Overrides], Parameters] = (
        parameters.assign_parameters
    )
    construct_search_line: Callable[[Knowledge, Accuracy, Uniform], SearchLine] = (
        algorithm_b1.construct_search_line
    )
    estimate_profile: Callable[[World, Posterior, Accuracy, FailureProbability], Profile] = (
        algorithm_2.estimate_profile
    )
    find_crossings: Callable[
        [World, Posterior, Posterior, Accuracy, Accuracy, FailureProbability], tuple[Pair, ...]
    ] = algorithm_d1.find_crossings
    learn_signals: Callable[
        [World, tuple[Pair, ...], Accuracy, Accuracy, Accuracy, FailureProbability, Uniform],
        tuple[LearnedSignal, ...],
    ] = algorithm_3.learn_signals
    estimate_likelihood: Callable[
        [World, Posterior, Posterior, Accuracy, FailureProbability], Likelihood
    ] = algorithm_e1.estimate_likelihood
    learn_hyperplane: Callable[
        [World, Posterior, Posterior, Accuracy, Accuracy, FailureProbability, Uniform], Normal
    ] = algorithm_e2.learn_hyperplane
    compute_signaling: Callable[
        [Knowledge, tuple[LearnedSignal, ...], Likelihood, Likelihood, Accuracy, SignalingMethod],
        Signaling,
    ] = algorithm_f1.compute_signaling

    def __post_init__(self) -> None:
        for name, function in vars(self).items():
            if not callable(function):
                raise InputError(f"{name}: expected a function, got {excerpt(function)}")

    @property
    def replaced(self) -> tuple[str, ...]:
        """The names of those that are not the paper's."""
        return tuple(x.name for x in fields(self) if getattr(self, x.name) is not x.default)


AS_IN_THE_PAPER = Subroutines()


def replaced_in(subroutines: object) -> tuple[str, ...]:
    """`Subroutines.replaced`, for an argument that may be something else."""
    if not isinstance(subroutines, Subroutines):
        raise InputError(f"subroutines: expected a Subroutines, got {excerpt(subroutines)}")
    return subroutines.replaced


def read_result(name: str, known: Knowledge, result: object) -> object:
    """What a replacement returned, in the exact type that the paper's subroutine returns."""
    match name, result:
        case "estimate_profile", _:
            return Profile(_chances(known, result, "the profile"))
        case "estimate_likelihood", _:
            return Likelihood(_chances(known, result, "the likelihood"))
        case "learn_hyperplane", _:
            if (normal := read.vector(known, result, "the normal")).is_zero():
                raise InputError("the normal is 0")
            return Normal(normal)
        case "find_crossings", _:
            return read.pairs(known, result, "the pairs")
        case "learn_signals", _:
            return read.learned_signals(known, result, "the signals")
        case "construct_search_line", SearchLine():
            return SearchLine(*(read.posterior(known, end, "the line") for end in result))
        case "compute_signaling", Signaling(scheme=scheme):
            return replace(result, scheme=read.scheme(known, scheme))
        case "assign_parameters", Parameters():
            Overrides(**{x.name: getattr(result, x.name) for x in fields(Overrides)}).given()
            return replace(result, departures=(*result.departures, name))
    kinds = {"construct_search_line": "a SearchLine", "compute_signaling": "a Signaling"}
    raise InputError(f"expected {kinds.get(name, 'Parameters')}, got {excerpt(result)}")


def _chances(known: Knowledge, result: object, field: str) -> Vector:
    chances = read.vector(known, result, field)
    if chances.min() < 0 or chances.max() > 1:
        raise InputError(f"{field} has an entry outside [0, 1]")
    return chances
