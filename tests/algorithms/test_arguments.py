"""Each algorithm, called alone, names a bad argument."""

from fractions import Fraction as F

import pytest

from persuasion import AssumptionError, InputError, algorithms
from persuasion.numerics import Vector
from tests.queries import SCHOOL, uniform
from tests.support import ExactWorld, game

U, V = [0.29, 0.71], [0.32, 0.68]
CALLS = {
    algorithms.estimate_profile: {"mu": U, "epsilon": 1, "delta": 1},
    algorithms.find_crossings: {"mu_minus": U, "mu_plus": V, "eta": 1, "p_min": 1, "delta": 1},
    algorithms.estimate_likelihood: {"u": U, "v": V, "epsilon_m": 1, "delta": 1},
    algorithms.learn_hyperplane: {
        "u": U,
        "v": V,
        "epsilon_h": 1,
        "p_min": 1,
        "delta": 1,
        "uniform": uniform(),
    },
    algorithms.learn_signals: {
        "P": [(U, V)],
        "epsilon_h": 1,
        "epsilon_m": 1,
        "p_min": 1,
        "delta": 1,
        "uniform": uniform(),
    },
}


@pytest.mark.parametrize(
    ("routine", "name"),
    [(f, name) for f, given in CALLS.items() for name in given if given[name] == 1],
)
def test_each_routine_names_a_bad_accuracy(routine, name):
    with pytest.raises(InputError, match=f"^{name}: must"):
        routine(ExactWorld(SCHOOL), **CALLS[routine] | {name: 0})


def test_other_bad_arguments_are_named():
    world = ExactWorld(SCHOOL)
    for call, message in [
        (
            lambda: algorithms.estimate_profile(world, [1, 0], 1, 1),
            "Estimate-Profile needs a posterior with no zero entry$",
        ),
        (
            lambda: algorithms.learn_hyperplane(world, U, U, 1, 1, 1, uniform()),
            "Learn-Hyperplane needs two different posteriors$",
        ),
        (
            lambda: algorithms.construct_search_line(world.known, None, uniform()),
            "z_min: expected a number",
        ),
        (
            lambda: algorithms.bisect(len, Vector([0]), Vector([1]), F(0), F(1), F(0)),
            "accuracy: must be positive",
        ),
        (lambda: algorithms.compute_signaling(world.known, [], U, V, 0), "epsilon_h: must"),
        (lambda: algorithms.rounds_at(SCHOOL, [1, 0], 1, 1), "mu: Lemma 3 needs a posterior"),
        (lambda: algorithms.c_ab(1, 1), "C_{a,b} is defined only for"),
    ]:
        with pytest.raises(InputError, match="^" + message):
            call()


@pytest.mark.parametrize(
    ("routine", "given"),
    [(algorithms.build_query, U), (algorithms.rounds_at, U), (algorithms.rounds_anywhere, "1/4")],
)
def test_what_divides_by_the_prior_refuses_a_state_that_never_occurs(routine, given):
    with pytest.raises(AssumptionError, match=r"^prior: is 0 in state 1, but .* divides by μ_min"):
        routine(game([1, -1], prior=[1, 0]), given, 1, 1)


def test_an_argument_too_many_is_not_dropped():
    with pytest.raises(TypeError, match="too many"):
        algorithms.m_0(3, 4)
