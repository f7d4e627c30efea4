"""The arguments of a learning op, worked out from a case and the truth."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from persuasion.algorithms.algorithm_1 import draws
from persuasion.algorithms.algorithm_b1 import SearchLine, construct_search_line
from persuasion.algorithms.algorithm_d1 import Pair
from persuasion.algorithms.budgets import l_eta
from persuasion.algorithms.parameters import PAPER, Overrides, Parameters, assign_parameters
from persuasion.conformance.cases.case import Case, Op
from persuasion.errors import InputError
from persuasion.lemmas.separation import lemma_2
from persuasion.model.domain import Likelihood
from persuasion.model.estimate import LearnedSignal
from persuasion.model.geometry import crossing_share, distinct_signals, mass, normal
from persuasion.model.instance import Instance
from persuasion.model.knowledge import Knowledge
from persuasion.model.receiver import flipped, profile
from persuasion.numerics.randomness import Randomness
from persuasion.numerics.text import decimal_exponent
from persuasion.numerics.vector import Vector
from persuasion.simulation.simulated_world import knowledge

SMALL = Overrides(
    delta="1e-9", z_min="1/10", p_min="1/20", epsilon_m="1/100", epsilon_h="1e-4", eta_sep="1e-5"
)
"""Parameters whose geometry float64 can resolve, and whose counts fit in 64 bits."""

HORIZONS = {"small": 10**18, "paper": 10**40}


class Unsuitable(InputError):
    """The case does not meet the op's preconditions."""


@dataclass(frozen=True)
class Setting:
    case: Case

    @property
    def horizon(self) -> int:
        return self.case.horizon or HORIZONS[self.case.preset]

    @cached_property
    def truth(self) -> Instance:
        return distinct_signals(self.case.instance)

    @cached_property
    def known(self) -> Knowledge:
        known = knowledge(self.case.instance)
        if known.action_is_constant:
            raise Unsuitable("the receiver always takes the same action")
        return known

    @cached_property
    def parameters(self) -> Parameters:
        if self.case.preset == "paper" or self.case.op is Op.PARAMETERS:
            return assign_parameters(self.known, self.horizon, PAPER)
        if self.known.kappa > 10 or self.known.mu_min < Fraction(1, 50) or self.known.n > 5:
            raise Unsuitable("the small preset needs n <= 5, kappa <= 10 and a prior above 1/50")
        return assign_parameters(self.known, self.horizon, SMALL)

    @cached_property
    def draws(self) -> tuple[Fraction, ...]:
        """As many uniform draws as the reference uses for the op."""
        n, m, randomness = self.known.n, self.known.m, Randomness(self.case.seed, [1])
        small = self.case.preset == "small"
        uniform = randomness.uniforms(40) if small else draws(randomness, self.parameters)
        line, basis = n - 2, 2 * n * (n - 1)
        counts = {Op.CONSTRUCT_SEARCH_LINE: line, Op.LEARN_HYPERPLANE: basis}
        return tuple(uniform() for _ in range(counts.get(self.case.op, line + m * basis)))

    @cached_property
    def line(self) -> SearchLine:
        """A search line on which the separation event holds."""
        p, uniform = self.parameters, Randomness(self.case.seed, [2]).uniforms(12)
        line = construct_search_line(self.known, p.z_min, uniform)
        if not lemma_2(self.truth, line.mu_minus, line.mu_plus, z_min=p.z_min, eta_sep=p.eta_sep):
            raise Unsuitable("the crossings on this line are too close")
        return line

    @cached_property
    def crossing(self) -> tuple[int, ...]:
        """The heavy signals that change their action along the line."""
        changing = flipped(self.truth, self.line.mu_minus, self.line.mu_plus)
        return tuple(r for r in changing if mass(self.truth, r) >= self.parameters.p_min)

    @cached_property
    def pairs(self) -> tuple[Pair, ...]:
        """A pair as Find-Crossings would return, with each crossing strictly inside."""
        u, v = self.line.mu_minus, self.line.mu_plus
        width = Fraction(1, 2 ** l_eta(u, v, self.parameters.eta_sep / 4))
        shares = sorted(crossing_share(self.truth, r, u, v) or Fraction(0) for r in self.crossing)
        starts = [(3 * share // width - 1) * width / 3 for share in shares]
        if not starts or starts[0] < 0 or starts[-1] + width > 1:
            raise Unsuitable("no heavy signal crosses the line well inside it")
        return tuple((self.line.at(t), self.line.at(t + width)) for t in starts)

    @cached_property
    def estimate(self) -> tuple[tuple[LearnedSignal, ...], Likelihood, Likelihood]:
        """φ̂^R, r^0 and r^1, as a run with very accurate estimates would have them."""
        places = 2 - decimal_exponent(self.parameters.epsilon_h)
        signals = tuple(
            LearnedSignal(normal(self.truth, r, places), self.truth.likelihoods[r])
            for r in self.crossing
        )
        r1 = Vector.ones(self.truth.n) - profile(self.truth, self.line.mu_minus)
        return signals, Likelihood(profile(self.truth, self.line.mu_plus)), Likelihood(r1)
