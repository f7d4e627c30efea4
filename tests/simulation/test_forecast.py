"""The estimate of how large T must be, against real runs."""

from fractions import Fraction as F

import pytest

from persuasion import Overrides, learn, load_example
from persuasion.simulation import Truth, forecast
from tests.support import game

SCHOOL = Truth(load_example("school-70"))


@pytest.mark.parametrize("overrides", [Overrides(), Overrides(rho=1)], ids=["paper", "departure"])
def test_the_horizon_said_to_be_needed_suffices_and_the_step_below_does_not(overrides):
    needed = learn(SCHOOL, 1000, 3, overrides=overrides).horizon_needed
    assert learn(SCHOOL, needed, 3, overrides=overrides).committed
    assert not learn(SCHOOL, needed * 2 // 3, 3, overrides=overrides, forecast=False).committed


@pytest.mark.parametrize("epsilon_m", ["1/2", "1e-4"])
@pytest.mark.parametrize(
    "instance",
    [
        game([2, -1], [[0.6, 0.399, 0.001], [0.2, 0.799, 0.001]], prior=[0.7, 0.3]),
        game([1, 2, -2], [[0.25, 0.75], [0.6, 0.4], [0.5, 0.5]], prior=[0.5, 0.3, 0.2]),
    ],
    ids=["two states", "three states"],
)
def test_the_expected_length_of_exploration_is_near_the_real_one(instance, epsilon_m):
    """With these overrides each stage takes a fair share, or the likelihoods take nearly all."""
    loose = Overrides(
        delta="1e-6", z_min="1/2", p_min="1/10", epsilon_m=epsilon_m, epsilon_h=1, eta_sep=1
    )
    run = learn(truth := Truth(instance), "1e15", overrides=loose)
    line = forecast.search_line(truth.known, run.parameters, 0)
    assert line == run.findings.line
    expected = forecast.expected_rounds(truth.instance, truth.known, run.parameters, line)
    assert F(98, 100) < expected / run.exploration_rounds < F(115, 100)


def test_a_horizon_beyond_the_limit_is_said_to_be():
    run = learn(game([1, "-1e-900"]), 10)
    assert run.horizon_needed is None
    assert "above the limit of 1e1000" in str(run)


def test_the_forecast_can_be_skipped_and_is_above_the_horizon_given():
    assert learn(SCHOOL, 10, forecast=False).horizon_needed is None
    first = forecast.first_finishing_horizon
    assert first(SCHOOL.instance, SCHOOL.known, 0, Overrides(), above=10**40) == 13 * 10**39
    constant = Truth(game([1, 2]))
    assert first(constant.instance, constant.known, 0, Overrides()) == 1
