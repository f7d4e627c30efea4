"""The arguments of a learning op, worked out from a case and the truth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache

from persuasion import limits
from persuasion._solver.arrangement import largest_gamma
from persuasion._solver.signaling import proved_optimum
from persuasion._solver.solving import solve
from persuasion.algorithms import (
    Overrides,
    Pair,
    Parameters,
    SearchLine,
    assign_parameters,
    budgets,
)
from persuasion.algorithms.algorithm_1 import draws
from persuasion.conformance.cases.case import PLAYING, UNPRESET, Case, Op, taking
from persuasion.conformance.cases.games import game
from persuasion.errors import InputError
from persuasion.lemmas import lemma_2
from persuasion.lemmas.auditing.recomputing.constants import halvings, largest_spare, trim
from persuasion.model import Accuracy, Instance, Knowledge, Likelihood, Normal, Posterior
from persuasion.model.estimate import LearnedSignal, SignalingProblem
from persuasion.model.geometry import crossing_share, mass, normal
from persuasion.model.receiver import flipped, profile
from persuasion.numerics import Vector
from persuasion.numerics.randomness import Randomness, Uniform, simplex_point
from persuasion.numerics.rationals import rational
from persuasion.numerics.reals import guard_scale, unit
from persuasion.numerics.text import decimal_exponent
from persuasion.simulation.truth import Truth

SMALL = Overrides(
    delta="1e-9", z_min="1/10", p_min="1/20", epsilon_m="1/100", epsilon_h="1e-4", eta_sep="1e-5"
)
"""Parameters whose geometry float64 can resolve, and whose counts fit in 64 bits."""

_HORIZONS = {"small": 10**18, "paper": 10**40}
_FINEST_STEP = Fraction(1, 10**14)
"""About 50 times the spacing of doubles near 1."""

_gamma = lru_cache(maxsize=256)(largest_gamma)


class _SharedTruth(Truth):
    @cached_property
    def largest_gamma(self) -> Accuracy:
        """Shared among the instances that have the same hyperplanes."""
        x = self.instance
        return _gamma(game(x.d / (x.d_max or 1), x.private_scheme))


_shared_truth = lru_cache(maxsize=256)(_SharedTruth)  # Many cases differ only in their parameters.


class Unsuitable(InputError):
    """The case does not meet the op's preconditions."""


@dataclass(frozen=True)
class Arguments:
    """Each is worked out when first needed, and may then raise `Unsuitable`."""

    case: Case

    @cached_property
    def horizon(self) -> int:
        """T. A subroutine is never cut short: its lemma bounds its rounds."""
        if self.case.op in taking("horizon"):
            return self.case.horizon or _HORIZONS[self.case.preset]
        endless: int = 10**limits.HORIZON_EXPONENT
        return endless

    @cached_property
    def world(self) -> Truth:
        return _shared_truth(self.case.instance)

    @property
    def truth(self) -> Instance:
        return self.world.instance

    @cached_property
    def known(self) -> Knowledge:
        if self.world.known.action_is_constant and self.case.op is not Op.LEARN:
            raise Unsuitable("the receiver always takes the same action")
        if self.case.posterior is not None and self.truth.n != self.case.instance.n:
            raise Unsuitable("Estimate-Profile needs a prior with no zero")
        return self.world.known

    @cached_property
    def parameters(self) -> Parameters:
        case, T = self.case, self.case.horizon or _HORIZONS[self.case.preset]
        if case.op in UNPRESET:
            return assign_parameters(self.known, T)
        if case.preset == "paper":
            return assign_parameters(self.known, T, case.parameters)
        parameters = assign_parameters(self.known, T, replace(SMALL, **case.parameters.given()))
        if case.op not in PLAYING or _fits_float64(self.known, parameters):
            return parameters
        given, usual = case.parameters.given(), SMALL.given()
        names = [x for x in given if rational(given[x]) < rational(usual.get(x, 0))]
        if names and _fits_float64(self.known, assign_parameters(self.known, T, SMALL)):
            raise Unsuitable(
                f"parameters: {' or '.join(names)} is too small for float64, in which the small "
                "preset promises that every step and count fits; the paper preset takes it"
            )
        raise Unsuitable(
            "float64 cannot learn this instance, as kappa or the number of states is too large, or "
            "the prior too skewed; the paper preset takes it"
        )

    def draws(self, bases: int, line: bool = True) -> tuple[Fraction, ...]:
        """As many uniform draws as make a search line, and so many of Algorithm E2's bases."""
        n, randomness = self.known.n, Randomness(self.case.seed, [1])
        small = self.case.preset == "small"
        uniform = randomness.uniforms(40) if small else draws(randomness, self.parameters)
        return tuple(uniform() for _ in range((n - 2) * line + bases * 2 * n * (n - 1)))

    @cached_property
    def drawn_line(self) -> SearchLine:
        """The search line that the request's draws give."""
        return self._line_from(iter(self.draws(bases=0)).__next__)

    @cached_property
    def line(self) -> SearchLine:
        """The search line behind a subroutine's arguments. The separation event holds on it."""
        line = self._line_from(Randomness(self.case.seed, [2]).uniforms(12))
        if not self.separates(line):
            raise Unsuitable("the crossings on the search line are too close for eta_sep")
        return line

    def _line_from(self, uniform: Uniform) -> SearchLine:
        """Algorithm B1, stated apart from the learner's, which may be the program under test."""
        x_min, t = Fraction(1, 2 * self.known.n), trim(self.truth, self.parameters.z_min)

        def point(states: Sequence[int]) -> Vector:
            shares = iter(simplex_point(len(states), uniform) * (1 - len(states) * x_min))
            return Vector(x_min + next(shares) if i in states else 0 for i in range(self.known.n))

        x_0, x_1 = point(self.known.theta_0), point(self.known.theta_1)
        return SearchLine(Posterior(x_0 + (x_1 - x_0) * t), Posterior(x_1 + (x_0 - x_1) * t))

    def depth(self, line: SearchLine) -> int:
        """L_η: how often Algorithm D1 halves the line."""
        length = (line.mu_plus - line.mu_minus).norm_squared()
        return halvings(length / (self.parameters.eta_sep / 4) ** 2)

    def separates(self, line: SearchLine) -> bool:
        """Whether the event E_sep holds for the line."""
        p = self.parameters
        ends = line.mu_minus, line.mu_plus
        return lemma_2(self.world, *ends, z_min=p.z_min, eta_sep=p.eta_sep).holds

    @cached_property
    def found(self) -> tuple[int, ...]:
        """The signals that Find-Crossings is taken to have found."""
        changing = flipped(self.truth, self.line.mu_minus, self.line.mu_plus)
        if self.case.signals is None:
            return tuple(r for r in changing if mass(self.truth, r) >= self.parameters.p_min)
        findable = [r for r in changing if mass(self.truth, r) >= self.parameters.p_min / 6]
        if len(set(self.case.signals).intersection(findable)) != len(self.case.signals):
            raise Unsuitable(
                "signals: each must cross the line, have mass p_min/6, and appear once"
            )
        return self.case.signals

    @cached_property
    def pairs(self) -> tuple[Pair, ...]:
        """A pair as Find-Crossings would return for each signal, its crossing strictly inside."""
        u, v = self.line.mu_minus, self.line.mu_plus
        width = Fraction(1, 2 ** self.depth(self.line))
        shares = [crossing_share(self.truth, r, u, v) or Fraction(0) for r in self.found]
        if self.case.signals is None:
            shares.sort()
        starts = [_start(share / width, self.case.position) * width for share in shares]
        if not all(0 <= t <= 1 - width for t in starts) or not (starts or self.case.signals == ()):
            raise Unsuitable("no heavy signal crosses the search line well inside it")
        return tuple((self.line.at(t), self.line.at(t + width)) for t in starts)

    @property
    def pair(self) -> Pair:
        """For an op that takes only one."""
        if not self.pairs:
            raise Unsuitable("signals: this op needs one")
        return self.pairs[0]

    @cached_property
    def estimate(self) -> tuple[tuple[LearnedSignal, ...], Likelihood, Likelihood]:
        """φ̂^R, r^0 and r^1, as a run on the good event would have them."""
        p, n, randomness = self.parameters, self.truth.n, Randomness(self.case.seed, [5])

        def blurred(x: Vector, accuracy: Fraction) -> Vector:
            if not self.case.inexact:
                return x
            return x + Vector(randomness.below(9) - 4 for _ in x) * (accuracy / (5 * n))

        def chances(x: Vector) -> Likelihood:
            entries = blurred(x, p.epsilon_m)
            return Likelihood([min(max(y, Fraction(0)), Fraction(1)) for y in entries])

        def direction(r: int) -> Normal:
            true = normal(self.truth, r, 2 - decimal_exponent(p.epsilon_h))
            if not self.case.inexact:
                return true
            return Normal(unit(blurred(true, p.epsilon_h), guard_scale(p.epsilon_h)))

        signals = tuple(
            LearnedSignal(direction(r), chances(self.truth.likelihoods[r])) for r in self.found
        )
        r1 = Vector.ones(n) - profile(self.truth, self.line.mu_minus)
        return signals, chances(profile(self.truth, self.line.mu_plus)), chances(r1)

    def program(
        self, signals: Sequence[LearnedSignal], r0: Likelihood, r1: Likelihood
    ) -> SignalingProblem:
        """That of Algorithm F1, for an estimate."""
        known, epsilon_h = self.known, self.parameters.epsilon_h
        cap = largest_spare(known, known.gamma_min, epsilon_h)
        return SignalingProblem(known, tuple(signals), r0, r1, 2 * epsilon_h, cap)

    @cached_property
    def optimum(self) -> Fraction | None:
        """The proved optimum of a case of `solve` or `compute_signaling`. None for other ops."""
        if self.case.op is Op.COMPUTE_SIGNALING:
            return proved_optimum(self.program(*self.estimate))
        return solve(self.case.instance).value if self.case.op is Op.SOLVE else None


arguments_of = lru_cache(maxsize=32)(Arguments)
"""What was worked out to see that a case suits its op is used again when the case is sent."""


def _start(crossing: Fraction, position: Fraction | None) -> Fraction:
    """Where a pair of width 1 starts, on a grid that keeps its numbers short."""
    if position is None:
        return Fraction(3 * crossing // 1 - 1, 3)
    grid = 100 * position.denominator
    return Fraction((crossing - position) * grid // 1, grid)


def _fits_float64(known: Knowledge, p: Parameters) -> bool:
    """The small preset promises steps that doubles can take, and counts that fit in 64 bits."""
    # Algorithm E2's β is R·ε_h/(128·n·√d), and R is at least η_sep/8.
    beta_squared = (p.eta_sep * p.epsilon_h / (1024 * known.n)) ** 2 / max(known.n - 1, 1)
    accuracy = min(p.epsilon_m / 2, p.p_min / 48)
    rounds = budgets.rounds_anywhere(known, p.z_min, accuracy, p.delta)
    return beta_squared >= _FINEST_STEP**2 and rounds <= _HORIZONS["small"] // 10
