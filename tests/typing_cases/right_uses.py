"""Calls that mypy must accept. Nothing here runs."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

import persuasion
from persuasion import Instance, Overrides, Run, algorithms, lemmas, model
from persuasion.algorithms import LearnedSignal, Parameters, World
from persuasion.model import Likelihood, Posterior, PosteriorLike, Profile, Scheme
from persuasion.numerics import Randomness, Vector, binomial


def vectors(g: Instance, floats: list[float], exact: Sequence[Fraction], v: Vector) -> None:
    beliefs: list[PosteriorLike] = [floats, exact, v, g.mu_0, g.prior, (g.mu_0 + v) / 2]
    beliefs += [[0.5, "1/2"], ("1/2", Fraction(1, 2)), [Decimal(1), np.int8(0)], range(2)]
    beliefs += [{"good": 0.5, "bad": "50%"}, {0: 1, 1: 0}, {"a": 1}.values(), (x for x in floats)]
    beliefs += [np.array(floats), np.ones(2) / 2, [1] + [0] * 3, Posterior(g.likelihoods[0])]
    for mu in beliefs:
        model.posterior_value(g, mu)
    model.best_response(g, ["1/2", 0.5], np.argmax(floats))
    lemmas.lemma_3(g, g.mu_0, model.profile(g, v), epsilon=0.1, delta="1/10")
    LearnedSignal(model.normal(g, 0), Likelihood(model.profile(g, v)))
    LearnedSignal([0.6, -0.8], floats)


def tables(g: Instance, w: World, run: Run, rows: list[list[int]], a: NDArray[np.float32]) -> None:
    plain: Scheme = ((Fraction(1),), (Fraction(1),))
    solution = persuasion.solve(g, "patterns")
    for scheme in (plain, rows, a, solution.scheme, g.private_scheme, run.committed_scheme()):
        persuasion.evaluate(g, scheme)
    persuasion.evaluate(g, [["1/2", 0.5], (1, Fraction(0))])
    persuasion.evaluate(g, (["1/2", 0.5], [1, 0]))
    persuasion.evaluate(g, {"good": {"yes": 1, "no": "0"}, "bad": [0, 1]})
    persuasion.evaluate(g, zip(*g.likelihoods, strict=True))
    persuasion.check_certificate(g, solution.value, solution.scheme, solution.prices)
    persuasion.check_certificate(g, "3/5", rows, [0, 2.0])
    w.commit(plain)
    w.commit(solution.scheme)
    Instance(prior=g.prior, sender_utility=g.sender_utility, receiver_utility=[g.d, [0, 0]])
    Instance(prior=a[0], sender_utility=rows, receiver_utility=plain, private_scheme=a)
    Instance(prior=g.mu_0, sender_utility=g.u, receiver_utility=a, states=range(2))
    replace(g, private_scheme=solution.scheme, prior=(Fraction(1), Fraction(0)))
    replace(g, private_scheme=plain, sender_utility=g.receiver_utility)


def scalars(w: World, p: Parameters, x: Fraction) -> Fraction:
    algorithms.estimate_profile(w, [0.5, 0.5], p.p_min / 6, p.delta / algorithms.q_cross(2, 3))
    algorithms.estimate_profile(w, [0.5, 0.5], x, x / 2)
    algorithms.samples_per_state(np.int64(3), np.float32(0.1), Decimal("0.1"))
    algorithms.rho(w.known, "1e40")
    binomial(np.int64(10), 1 - p.delta, Randomness(np.uint8(1)))
    Overrides(delta=p.delta / 2, rho=0.1, epsilon_h=p.epsilon_m)
    Parameters(x, x, 0.1, "1/10", p.z_min, p.p_min, x, x)
    return p.delta + p.rho * x


def replacements(g: Instance) -> None:
    def mine(w: World, mu: Posterior, e: model.Accuracy, d: model.FailureProbability) -> Profile:
        return algorithms.estimate_profile(w, mu, e, d)

    persuasion.learn(g, 10, subroutines=algorithms.Subroutines(estimate_profile=mine))
    algorithms.Subroutines(
        assign_parameters=algorithms.assign_parameters,
        construct_search_line=algorithms.construct_search_line,
        estimate_profile=algorithms.estimate_profile,
        find_crossings=algorithms.find_crossings,
        learn_signals=algorithms.learn_signals,
        estimate_likelihood=algorithms.estimate_likelihood,
        learn_hyperplane=algorithms.learn_hyperplane,
        compute_signaling=algorithms.compute_signaling,
    )
