"""Mistakes that mypy must flag: every line that ends in `# wrong`, and no other. Nothing runs."""

from fractions import Fraction

import persuasion
from persuasion import Instance, Overrides, Run, Solution, algorithms, lemmas, model
from persuasion.algorithms import LearnedSignal, Parameters, Query, World
from persuasion.conformance import Options
from persuasion.model import Accuracy, FailureProbability, Likelihood, Normal, Posterior, Profile
from persuasion.numerics import Randomness, Uniform, Vector
from persuasion.plots import plot_instance
from persuasion.simulation import SimulatedWorld, round_player


def vectors(g: Instance, w: World, mu: Posterior, p: Profile, r: Likelihood, n: Normal) -> None:
    model.posterior_value(g, r)  # wrong
    model.posterior_value(g, g.likelihoods[0])  # wrong
    model.profile(g, n)  # wrong
    model.best_response(g, p, 0)  # wrong
    model.pattern(g, model.normal(g, 0))  # wrong
    model.private_posterior(g, g.d, 0)  # wrong
    model.posterior_value(g, g.sender_utility[0])  # wrong
    algorithms.estimate_profile(w, p, 0.1, 0.1)  # wrong
    algorithms.find_crossings(w, mu, r, 0.1, 0.1, 0.1)  # wrong
    algorithms.compute_signaling(w.known, [], mu, r, 0.1)  # wrong
    algorithms.compute_signaling(w.known, [], r, n, 0.1)  # wrong
    algorithms.l_eta(mu, n, 0.1)  # wrong
    lemmas.lemma_3(g, mu, mu, epsilon=0.1, delta=0.1)  # wrong
    lemmas.lemma_3(g, p, p, epsilon=0.1, delta=0.1)  # wrong
    lemmas.lemma_e1(g, mu, mu, n, z_min=0.1, epsilon_m=0.1, delta=0.1)  # wrong
    lemmas.posterior_floor(g, [p], z_min=0.1)  # wrong
    LearnedSignal(r, r)  # wrong
    LearnedSignal(n, n)  # wrong
    Instance(prior=r, sender_utility=g.u, receiver_utility=g.u)  # wrong
    g.with_signals([mu], ["only"])  # wrong


def text(g: Instance) -> None:
    model.posterior_value(g, "01")  # wrong
    model.posterior_value(g, b"01")  # wrong
    model.posterior_value(g, {0.3, 0.7})  # wrong
    Vector("01")  # wrong
    persuasion.evaluate(g, "1")  # wrong
    persuasion.evaluate(g, ["10", "01"])  # wrong
    persuasion.regret_curve(g, "1000")  # wrong
    Instance(prior="01", sender_utility=g.u, receiver_utility=g.u)  # wrong


def scalars(g: Instance, w: World, mu: Posterior, p: Parameters, q: Query, u: Uniform) -> None:
    algorithms.estimate_profile(w, mu, p.delta, 0.1)  # wrong
    algorithms.estimate_profile(w, mu, 0.1, p.epsilon_m)  # wrong
    algorithms.estimate_profile(w, mu, 0.1, p.p_min / 6)  # wrong
    algorithms.estimate_profile(w, mu, p.delta / (2 * g.m), 0.1)  # wrong
    algorithms.estimate_profile(w, mu, 2 * p.delta, 0.1)  # wrong
    algorithms.estimate_profile(w, mu, p.delta * Fraction(1, 5), 0.1)  # wrong
    algorithms.estimate_profile(w, mu, 0.1, min(p.epsilon_m, p.epsilon_h))  # wrong
    algorithms.learn_hyperplane(w, mu, mu, p.epsilon_h, p.delta, 0.1, u)  # wrong
    algorithms.samples_per_state(2, q.delta, 0.1)  # wrong
    algorithms.eta_sep(w.known, 0.1, p.z_min)  # wrong
    algorithms.eta_sep(w.known, 0.1, algorithms.rho(w.known, 100))  # wrong
    lemmas.lemma_c1(10, p=0.5, successes=5, delta=p.rho)  # wrong
    model.is_balanced(g, 0, p.delta)  # wrong
    Overrides(delta=p.epsilon_h)  # wrong
    Overrides(epsilon_h=p.delta)  # wrong


def names(g: Instance, w: World) -> None:
    persuasion.solve(g, "patern")  # wrong
    persuasion.learn(g, 100, method="milp")  # wrong
    persuasion.learn(g, 100, simulator="agregated")  # wrong
    algorithms.learn_to_persuade(w, Randomness(), method="generations")  # wrong
    SimulatedWorld(g, 100, Randomness(), "exact")  # wrong
    Options(preset="smal")  # wrong
    plot_instance(g, "simplx")  # wrong


def tables(g: Instance, w: World, solution: Solution, run: Run) -> None:
    persuasion.evaluate(g, g.sender_utility)  # wrong
    persuasion.evaluate(g, g.u)  # wrong
    persuasion.evaluate(g, g.likelihoods)  # wrong
    persuasion.evaluate(g, run.scheme)  # wrong
    persuasion.repair(g, g.receiver_utility)  # wrong
    persuasion.check_certificate(g, 1, solution.scheme, g.mu_0)  # wrong
    model.scheme_value(g, list(g.sender_utility))  # wrong
    model.posterior_value(g, solution.scheme[0])  # wrong
    model.posterior_value(g, solution.prices or [1])  # wrong
    round_player(g, g.sender_utility, Randomness())  # wrong
    w.commit(g.sender_utility)  # wrong
    model.Game(prior=g.prior, sender_utility=solution.scheme, receiver_utility=g.u)  # wrong
    Instance(prior=g.prior, sender_utility=g.u, receiver_utility=g.u, private_scheme=g.u)  # wrong


def changes(g: Instance, p: Parameters) -> None:
    g.mu_0.raw = ()  # wrong
    g.prior = ()  # wrong
    p.delta = p.delta  # wrong


def replacements(g: Instance) -> None:
    def swapped(w: World, mu: Posterior, delta: FailureProbability, epsilon: Accuracy) -> Profile:
        return algorithms.estimate_profile(w, mu, epsilon, delta)

    algorithms.Subroutines(estimate_profile=swapped)  # wrong
    algorithms.Subroutines(estimate_profile=algorithms.estimate_likelihood)  # wrong
    algorithms.Subroutines(estimate_likelihood=algorithms.learn_hyperplane)  # wrong
    persuasion.learn(g, 10, subroutines={"estimate_profile": swapped})  # wrong
