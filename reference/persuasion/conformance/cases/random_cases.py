"""Seeded cases: of the default sizes, of a size that the user asks for, or on their instance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from persuasion import generators
from persuasion.algorithms import budgets
from persuasion.algorithms.parameters import Overrides
from persuasion.conformance.cases import ties
from persuasion.conformance.cases.arguments import Arguments, Unsuitable
from persuasion.conformance.cases.building import Dice, dense_game, dense_game_with_actions
from persuasion.conformance.cases.case import OFFLINE, PLAYING, UNPRESET, Case, Op, Preset
from persuasion.conformance.cases.offline_boundaries import scales
from persuasion.conformance.cases.probe import Probe
from persuasion.model.geometry import crossing_share
from persuasion.model.instance import Instance
from persuasion.model.schemes import no_information
from persuasion.programs.sizes import require_solvable, require_solvable_shape
from persuasion.simulation.truth import Truth


@dataclass(frozen=True)
class _Amounts:
    """How many cases an op gets at effort 1."""

    degenerate: int
    """Of up to 5 × 5, from `generators`: ties, zeros, and concurrent hyperplanes abound."""
    sizes: str
    """One dense instance of each. A plain program's cost limits them, as does a minute in all."""
    chosen: int
    """On a size or an instance that the user chose."""


_EVERY_SMALL = "2x2 2x3 3x1 3x2 3x3 4x1 4x2 4x3 3x4 4x4 2x5 3x5 5x2 5x3 4x5 5x4 5x5"
_LARGER = "2x6 3x6 4x6 6x1 6x2 6x3 6x4 2x7 3x7 7x2 7x3 2x8 3x8 8x1 8x2 8x3 9x2 10x2"
_RESPONDING = f"{_EVERY_SMALL} {_LARGER} 9x9 12x3 3x12 12x12"
_AMOUNTS = {
    Op.SOLVE: _Amounts(80, f"{_EVERY_SMALL} {_EVERY_SMALL} {_LARGER} {_LARGER}", 60),
    Op.EVALUATE: _Amounts(120, _RESPONDING, 40),
    Op.PROFILE: _Amounts(80, _RESPONDING, 40),
    Op.PARAMETERS: _Amounts(20, "2x6 3x6 2x8 3x8 6x1 6x2 7x2 8x1 8x3 10x2", 5),
    Op.CONSTRUCT_SEARCH_LINE: _Amounts(10, "2x8 3x8 6x2 7x2 8x2 10x2", 5),
    Op.ESTIMATE_PROFILE: _Amounts(10, "2x8 3x8 6x2 7x2 8x2 10x2", 5),
    Op.FIND_CROSSINGS: _Amounts(5, "2x8 3x8 6x2 8x2", 3),
    Op.ESTIMATE_LIKELIHOOD: _Amounts(5, "2x8 6x2 8x2", 3),
    Op.LEARN_HYPERPLANE: _Amounts(5, "2x8 6x2 8x2", 3),
    Op.LEARN_SIGNALS: _Amounts(2, "3x3 2x8 8x1", 2),
    Op.COMPUTE_SIGNALING: _Amounts(12, "2x2 3x2 3x3 4x2 4x3 3x4 4x4 5x3 6x2 6x3 7x2 8x2 8x3", 5),
    Op.LEARN: _Amounts(2, "3x3 4x2 8x1", 2),
}
_COARSER = (Overrides(epsilon_h="1/1000"), Overrides(epsilon_h="1/100", z_min="1/2"))
"""What to try when the small preset's own numbers are too fine for float64."""
_ATTEMPTS = 20
_MOST_PATTERNS = 128


@dataclass(frozen=True)
class RandomCases:
    """The random cases of one op."""

    op: Op
    seed: int
    tolerance: Fraction
    preset: Preset
    effort: int
    actions: int | None = None
    """With a number, the offline ops get that many actions, and zeros in the prior."""

    def default(self) -> Iterator[Probe]:
        """Sizes rise. Ill-conditioned instances come only where the answer must be exact."""
        dice, amounts = self._dice(), _AMOUNTS[self.op]
        count = amounts.degenerate * self.effort
        for made in range(count):
            most = 2 + 4 * made // count
            draw = partial(self._degenerate, dice, (2, most), (1, most), extreme=made % 2 == 1)
            yield self._suitable(dice, draw, attempts=10**6)
        for size in amounts.sizes.split():
            n, m = map(int, size.split("x"))
            for _ in range(self.effort):
                yield self._suitable(dice, partial(dense_game, dice, n, m), attempts=10**6)
                yield from self._around_ties(dice, n, m)

    def with_actions(self, actions: int) -> Iterator[Probe]:
        """Only sizes at which a program can list every pattern of actions."""
        dice = self._dice()
        most = max(m for m in range(1, 6) if m == 1 or actions**m <= _MOST_PATTERNS)
        for made in range(60 * self.effort):
            n, m = 2 + made * 7 // (60 * self.effort), dice.between(1, most)
            m = min(m, 2) if n > 5 else m
            yield Probe(ties.tie_among_actions(self.op, dice, min(n, 4), actions))
            draws = (
                partial(self._degenerate, dice, (n, n), (m, m), extreme=made % 2 == 1),
                partial(self._dense, dice, n, m),
            )
            yield from (self._suitable(dice, draw, attempts=10**6) for draw in draws)

    def of_size(self, n: int, m: int) -> Iterator[Probe]:
        """Every other instance is degenerate, for the offline ops. Large solves are fewer."""
        dice, shared = self._dice(), Dice(self.seed, n, m)  # The learning ops share their γ_min.
        count = _AMOUNTS[self.op].chosen
        if self.op is Op.SOLVE:
            require_solvable_shape(n, self.actions or 2, m if n > 1 else 1)
            count = min(count, max(8, 2500 // (n * m)))
        for made in range(count * self.effort):
            draw = partial(self._dense, shared, n, m)
            if self.op in OFFLINE and made % 2:
                draw = partial(self._degenerate, dice, (n, n), (m, m), extreme=made % 4 == 3)
            probe = self._suitable(dice, draw, attempts=3)
            if self.op is Op.CONSTRUCT_SEARCH_LINE and made == 0:
                probe = Probe(replace(probe.case, repeats=1200))
            yield probe
            yield from self._around_ties(dice, n, m)

    def on(self, instance: Instance) -> Iterator[Probe]:
        """On the user's own instance. The learning ops get it as `learn` would play it."""
        op, dice = self.op, self._dice()
        if op is Op.SOLVE:
            require_solvable(instance)
            yield Probe(Case(op, instance))
            return
        if op is Op.EVALUATE:
            yield Probe(Case(op, instance, no_information(instance)))
        if op not in OFFLINE:
            instance = replace(Truth(instance).unmerged, gamma_min=instance.gamma_min)
        for _ in range(_AMOUNTS[op].chosen * self.effort):
            yield self._suitable(dice, lambda: instance, _ATTEMPTS, insist=True)

    def _dice(self) -> Dice:
        return Dice(self.seed, list(Op).index(self.op))

    def _dense(self, dice: Dice, n: int, m: int) -> Instance:
        if self.actions is None:
            return dense_game(dice, n, m)
        return dense_game_with_actions(dice, n, m, self.actions)

    def _degenerate(
        self, dice: Dice, states: tuple[int, int], signals: tuple[int, int], extreme: bool
    ) -> Instance:
        is_exact = self.tolerance == 0 if self.op in UNPRESET else self.preset == "paper"
        learning, exponent = self.op not in OFFLINE, 25 if is_exact and extreme else 1
        shape = generators.Shape(states, signals, learning, learning, learning, exponent)
        if self.actions is not None:
            shape = replace(shape, actions=(self.actions, self.actions), zeros=True)
        return generators.instance(dice.between, shape)

    def _around_ties(self, dice: Dice, n: int, m: int) -> Iterator[Probe]:
        if self.op in (Op.EVALUATE, Op.PROFILE) and n >= 2 and self.actions is None:
            gap = dice.pick(scales(self.tolerance)[1:] or [Fraction(1, 5)])
            yield Probe(ties.near_tie(self.op, dice, dense_game(dice, n, m), gap))
            if n <= 16 and 2 <= m <= 32:
                tie = ties.exact_tie(self.op, dice, n, m)
                yield from [Probe(tie)] * ties.is_fair_to_floats(tie)

    def _suitable(
        self, dice: Dice, draw: Callable[[], Instance], attempts: int, insist: bool = False
    ) -> Probe:
        """Draw until a case suits the op. `insist` settles for one that floats may find unfair."""
        refusal, unfair = Unsuitable("no case that is fair to floats was found"), None
        for _ in range(attempts):
            case = self._case(dice, draw())
            coarser = _COARSER if self.op in PLAYING and self.preset == "small" else ()
            for parameters in (case.parameters, *coarser):
                probe = Probe(replace(case, parameters=parameters))
                try:
                    probe.arguments.require_suitable()
                except Unsuitable as error:
                    refusal = error
                    continue
                if _is_fair(probe.arguments):
                    return probe
                unfair = probe
        if unfair is not None and insist:
            return unfair
        raise refusal

    def _case(self, dice: Dice, instance: Instance) -> Case:
        op, choose = self.op, dice.between
        case = Case(op, instance, preset=self.preset, seed=choose(0, 999))
        match op:
            case Op.EVALUATE:
                most = max(instance.n, instance.m, 3)
                return replace(case, scheme=generators.scheme(choose, instance, min(most, 12)))
            case Op.PROFILE | Op.ESTIMATE_PROFILE:
                interior = op is Op.ESTIMATE_PROFILE
                case = replace(case, posterior=generators.posterior(choose, instance, interior))
            case Op.PARAMETERS:  # η_sep shrinks like T^(-n/4 - 1/2), and must not underflow.
                most = 60 if instance.n <= 8 or self.tolerance == 0 else 240 // instance.n
                return replace(case, horizon=generators.horizon(choose, 0, most))
            case Op.LEARN_HYPERPLANE | Op.LEARN_SIGNALS:
                case = replace(case, position=Fraction(choose(1, 99), 100))
            case Op.COMPUTE_SIGNALING:
                case = replace(case, inexact=dice.pick([True, False]))
        if op in UNPRESET or self.preset == "paper":
            return case
        return replace(case, parameters=_parameters(dice, case))


def _parameters(dice: Dice, case: Case) -> Overrides:
    """The small preset's, or others that differ in which of them is the least."""
    if case.op is Op.COMPUTE_SIGNALING:  # Keep the cap on s^b below 1, or the rest is moot.
        known = Arguments(case).world.known
        room = known.gamma_min * known.mu_min / 20
        choices = (Fraction(1, 10**k) for k in (2, 3, 4))
        return Overrides(epsilon_h=next((x for x in choices if x <= room), Fraction(1, 10**5)))
    if case.instance.n < 6 and dice.between(0, 1):
        return Overrides()
    return Overrides(
        delta=dice.pick(["1e-9", "1e-12"]),
        z_min=dice.pick(["1/4", "1/10", "1/50"]),
        p_min=dice.pick(["1/5", "1/20", "1/100"]),
        epsilon_m=dice.pick(["1/10", "1/100", "1/2000"]),
        epsilon_h=dice.pick(["1/100", "1/1000"]),
    )


def _is_fair(arguments: Arguments) -> bool:
    """Whether rounding alone cannot make a sound float program fail the case."""
    case = arguments.case
    if case.op in (Op.EVALUATE, Op.PROFILE):
        return ties.is_fair_to_floats(case)
    if case.op is Op.PARAMETERS:
        return arguments.parameters.eta_sep > Fraction(1, 10**280) or case.instance.n <= 5
    if case.op is not Op.LEARN or arguments.known.action_is_constant:
        return True
    # If a crossing is at an end of its pair, rounding can put both ends on one side.
    line, truth = arguments.drawn_line, arguments.truth
    pairs = 2 ** budgets.l_eta(line.mu_minus, line.mu_plus, arguments.parameters.eta_sep / 4)
    shares = (crossing_share(truth, r, line.mu_minus, line.mu_plus) for r in range(truth.m))
    inside = all(share is None or (share * pairs).denominator > 1 for share in shares)
    return inside and arguments.separates(line)
