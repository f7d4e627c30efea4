"""Seeded cases: of the default sizes, of a size that the user asks for, or on their instance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import count

from persuasion import generators
from persuasion.algorithms.parameters import Overrides
from persuasion.conformance.cases.arguments import Arguments, Unsuitable
from persuasion.conformance.cases.case import OFFLINE, PLAYING, UNPRESET, Case, Op, Preset
from persuasion.conformance.cases.games import Dice, dense_game, dense_game_with_actions
from persuasion.conformance.cases.ties import tie_among_actions
from persuasion.conformance.ops import OPERATIONS
from persuasion.model.instance import Instance
from persuasion.simulation.truth import Truth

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

    def default(self) -> Iterator[Case]:
        """Sizes rise. Ill-conditioned instances come only where the answer must be exact."""
        dice, operation = self._dice(), OPERATIONS[self.op]
        total = operation.degenerate * self.effort
        for made in range(total):
            most = 2 + 4 * made // total
            draw = partial(self._degenerate, dice, (2, most), (1, most), extreme=made % 2 == 1)
            yield self._suitable(dice, draw, attempts=10**6)
        for size in operation.sizes.split():
            n, m = map(int, size.split("x"))
            for _ in range(self.effort):
                yield self._suitable(dice, partial(dense_game, dice, n, m), attempts=10**6)
                yield from operation.around_ties(dice, n, m, self.tolerance)

    def with_actions(self, actions: int) -> Iterator[Case]:
        """Only sizes at which a program can list every pattern of actions."""
        dice = self._dice()
        most = max(m for m in range(1, 6) if m == 1 or actions**m <= _MOST_PATTERNS)
        for made in range(60 * self.effort):
            n, m = 2 + made * 7 // (60 * self.effort), dice.between(1, most)
            m = min(m, 2) if n > 5 else m
            yield tie_among_actions(self.op, dice, min(n, 4), actions)
            draws = (
                partial(self._degenerate, dice, (n, n), (m, m), extreme=made % 2 == 1),
                partial(self._dense, dice, n, m),
            )
            yield from (self._suitable(dice, draw, attempts=10**6) for draw in draws)

    def of_size(self, n: int, m: int) -> Iterator[Case]:
        """Every other instance is degenerate, for the offline ops."""
        dice, shared = self._dice(), Dice(self.seed, n, m)  # The learning ops share their γ_min.
        operation = OPERATIONS[self.op]

        def draw(made: int) -> Case:
            instances = partial(self._dense, shared, n, m)
            if self.op in OFFLINE and made % 2:
                instances = partial(self._degenerate, dice, (n, n), (m, m), extreme=made % 4 == 3)
            return self._suitable(dice, instances, attempts=3)

        drawn = map(draw, count())
        for _ in range(self.effort):
            for case in operation.of_size(n, m, self.actions or 2, drawn):
                yield case
                if n >= 2 and self.actions is None:
                    yield from operation.around_ties(dice, n, m, self.tolerance)

    def on(self, instance: Instance) -> Iterator[Case]:
        """On the user's own instance. The learning ops get it as `learn` would play it."""
        dice, operation = self._dice(), OPERATIONS[self.op]
        if self.op not in OFFLINE:
            instance = replace(Truth(instance).unmerged, gamma_min=instance.gamma_min)
        drawn = (
            self._suitable(dice, lambda: instance, _ATTEMPTS, insist=True)
            for _ in range(operation.chosen * self.effort)
        )
        yield from operation.on(instance, drawn)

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

    def _suitable(
        self, dice: Dice, draw: Callable[[], Instance], attempts: int, insist: bool = False
    ) -> Case:
        """Draw until a case suits the op. `insist` settles for one that floats may find unfair."""
        operation = OPERATIONS[self.op]
        refusal, unfair = Unsuitable("no case that is fair to floats was found"), None
        for _ in range(attempts):
            bare = Case(self.op, draw(), preset=self.preset, seed=dice.between(0, 999))
            case = operation.completed(bare, dice, self.tolerance)
            coarser = _COARSER if self.op in PLAYING and self.preset == "small" else ()
            for parameters in (case.parameters, *coarser):
                arguments = Arguments(replace(case, parameters=parameters))
                try:
                    operation.request(arguments)
                except Unsuitable as error:
                    refusal = error
                    continue
                if operation.is_fair(arguments):
                    return arguments.case
                unfair = arguments.case
        if unfair is not None and insist:
            return unfair
        raise refusal
