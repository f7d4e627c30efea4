"""The two seeded experiments of the annotated pages that need more than the running example."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from statistics import median

from persuasion import Instance, algorithms, lemmas, load_example
from persuasion.model import normal
from persuasion.model.geometry import crossing_share
from persuasion.numerics import Randomness, Vector
from persuasion.numerics.reals import sqrt_bounds
from persuasion.simulation import SimulatedWorld, Truth

from .running_example import HORIZON

Z_MIN, LINES = Fraction(1, 10), 1000


def length(v: Vector) -> Fraction:
    return sqrt_bounds(v.norm_squared(), 200)[0]


def _with_reviews(**likelihoods: list[Fraction] | list[float]) -> Instance:
    columns = list(zip(*likelihoods.values(), strict=True))
    market = load_example("marketplace")
    return replace(market, private_scheme=columns, private_signals=tuple(likelihoods))


@cache
def crossed() -> Truth:
    """The marketplace with two reviews, whose hyperplanes meet where a search line can pass."""
    return Truth(_with_reviews(harsh=[0.8, 0.2, 0.5], mild=[0.2, 0.8, 0.5]))


@cache
def random_lines() -> list[tuple[algorithms.SearchLine, Fraction]]:
    """Search lines, each with the least distance from a crossing to the other hyperplane."""
    truth, uniform, measured = crossed(), Randomness(0).uniforms(64), []
    for _ in range(LINES):
        line = algorithms.construct_search_line(truth.known, Z_MIN, uniform)
        verdict = lemmas.lemma_2(truth, line.mu_minus, line.mu_plus, z_min=Z_MIN, eta_sep=0)
        (apart,) = (check for check in verdict.checks if check.relation == ">=")
        measured.append((line, apart.observed))
    return measured


def split_review(gap: Fraction) -> Instance:
    """The marketplace with its mixed review split in two, which `gap` keeps from being alike."""
    negative, (poor, fair, great), positive = load_example("marketplace").likelihoods
    one, other = ([poor / 2, fair / 2, great * (1 + x) / 2] for x in (gap, -gap))
    return _with_reviews(negative=[*negative], one=one, positive=[*positive], other=other)


def two_ways_to_a_normal(instance: Instance, r: int = 1) -> list[Fraction]:
    """γ_min, ε_h, E2's rounds and error, and the median error of averaging for as many rounds."""
    truth, uniform = Truth(instance), Randomness(0).uniforms(512)
    p, true = algorithms.assign_parameters(truth.known, HORIZON), normal(instance, r)
    line = algorithms.construct_search_line(truth.known, p.z_min, uniform)
    share = crossing_share(instance, r, line.mu_minus, line.mu_plus)
    u, v = line.at(share - p.eta_sep / 16), line.at(share + p.eta_sep / 16)

    def world(seed: int) -> SimulatedWorld:
        return SimulatedWorld(truth, HORIZON, Randomness(seed))

    bisecting, averaging = world(0), world(0)
    learned = algorithms.learn_hyperplane(bisecting, u, v, p.epsilon_h, p.p_min, p.delta, uniform)
    algorithms.estimate_likelihood(averaging, u, v, p.epsilon_m, p.delta)
    # E1's rounds go as 1/ε², so this accuracy takes as many as E2 did.
    epsilon = p.epsilon_m * sqrt_bounds(Fraction(averaging.rounds, bisecting.rounds), 64)[0]
    errors = []
    for averaging in map(world, range(9)):
        shortcut = algorithms.estimate_likelihood(averaging, u, v, epsilon, p.delta) * instance.d
        assert abs(averaging.rounds - bisecting.rounds) < bisecting.rounds / 1000
        errors.append(length(shortcut / length(shortcut) - true))
    return [p.gamma_min, p.epsilon_h, bisecting.rounds, length(learned - true), median(errors)]
