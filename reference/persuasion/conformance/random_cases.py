"""Seeded cases: of the default sizes, of a size that is asked for, or on the user's instance."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import cycle, groupby, product

from persuasion._solver.intended_actions import TOLERANCE
from persuasion.algorithms.parameters import PAPER, Overrides
from persuasion.conformance.cases.arguments import Unsuitable, arguments_of
from persuasion.conformance.cases.case import OFFLINE, PLAYING, UNPRESET, Case, Op, Size, taking
from persuasion.conformance.cases.edits import Edit, one_at_a_time, tuned
from persuasion.conformance.cases.games import Dice, dense_game, dense_game_with_actions, rows
from persuasion.conformance.cases.ladders import Ladder, near_tie, scales
from persuasion.conformance.cases.landmarks import COARSE, SENSITIVE, turning_on
from persuasion.conformance.cases.ties import exact_tie
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.ops.operation import at_prior, sizes
from persuasion.conformance.ops.responding import Responding
from persuasion.conformance.options import Brief
from persuasion.errors import InputError
from persuasion.model import Instance, Posterior
from persuasion.numerics import Vector
from persuasion.simulation import generators
from persuasion.simulation.truth import Truth

_COARSER = (Overrides(epsilon_h="1/1000"), Overrides(epsilon_h="1/100", z_min="1/2"))
"""What to try when the small preset's own numbers are too fine for float64."""
_ATTEMPTS = 20
_MOST_PATTERNS = 128


class RandomCases:
    """The random cases of one op. Another `branch` gives fresh ones."""

    def __init__(self, op: Op, brief: Brief, actions: int | None = None, branch: int = 0) -> None:
        """With a number of actions, the offline ops get that many, and zeros in the prior."""
        self.op, self.operation, self.brief, self.actions = op, OPERATIONS[op], brief, actions
        self.dice = Dice(brief.seed, list(Op).index(op), branch)
        fitting = (m for m in range(1, 6) if (actions or 2) ** m <= _MOST_PATTERNS)
        self.most_signals = max(fitting, default=1)
        """With more, a program could not be asked to list every pattern of actions."""

    def default(self) -> Iterator[Case]:
        """Sizes rise. Ill-conditioned instances come only where the answer must be exact."""
        total = self.operation.degenerate * self.brief.effort
        for made in range(total):
            most = 2 + 4 * made // total
            yield self._drawn(partial(self._degenerate, (2, most), (1, most), made % 2 == 1))
        for (n, m), _ in product(sizes(self.operation.sizes), range(self.brief.effort)):
            yield self._drawn(partial(self._dense, n, m))
            yield from self._around_ties(n, m)

    def with_actions(self) -> Iterator[Case]:
        total = 60 * self.brief.effort
        for made in range(total):
            n, m = 2 + made * 7 // total, self.dice.between(1, self.most_signals)
            m = min(m, 2) if n > 5 else m
            yield self._drawn(partial(self._tied, n, m))
            yield self._drawn(partial(self._degenerate, (n, n), (m, m), made % 2 == 1))
            yield self._drawn(partial(self._dense, n, m))

    def of_size(self, n: int, m: int) -> Iterator[Case]:
        """Every other instance is degenerate, for the offline ops."""
        shared = Dice(self.brief.seed, n, m)  # The learning ops share their γ_min.
        draws = [partial(self._dense, n, m, shared)] * 4
        if self.op in OFFLINE:
            draws[1::2] = (partial(self._degenerate, (n, n), (m, m), x) for x in (False, True))
        drawn = (self._drawn(draw, attempts=3) for draw in cycle(draws))
        for _ in range(self.brief.effort):
            for case in self.operation.of_size(n, m, self.actions or 2, drawn):
                yield case
                yield from self._around_ties(n, m)

    def on(self, instance: Instance) -> Iterator[Case]:
        """On the user's own instance. The learning ops get it as `learn` would play it."""
        if self.op not in OFFLINE:
            instance = replace(Truth(instance).unmerged, gamma_min=instance.gamma_min)

        def draw() -> Case:
            """If no case on it is fair to floats, any will do."""
            with suppress(Unsuitable):
                return self._drawn(lambda: self._bare(instance), _ATTEMPTS)
            return self._drawn(lambda: self._bare(instance), _ATTEMPTS, fair=False)

        total = self.operation.chosen * self.brief.effort
        yield from self.operation.on(instance, (draw() for _ in range(total)))

    def generic(self, listed: Iterable[Size], edits: Sequence[Edit]) -> Iterator[Case]:
        """Of each size with each edit. They have no zero and no tie but those that it makes."""

        def draw(size: Size, edit: Edit) -> Case:
            case = edit(self._generic(*size), self.dice)
            if (case.posterior or case.size[2] == 3) and case.seed % 3 and not self.actions:
                case = near_tie(case, Fraction(1, 1000))  # Then each entry matters.
            return tuned(case, p_min=Fraction(1, 10 * size[1]))  # So that every signal is found.

        for size, edit in product(listed, edits):
            with suppress(Unsuitable):
                yield self._drawn(partial(draw, size, edit), attempts=5)

    def one_state(self, n: int, start: int = 0) -> Iterator[Case]:
        """Cases that turn on one state, which takes each index in turn. No seed changes them."""
        op, is_searching = self.op, bool(self.operation.calls)
        given, signals = COARSE if op in PLAYING else PAPER, (0,) if is_searching else None
        for theta in range(start, n):
            for instance in turning_on(theta, n)[: 1 if is_searching else 2]:
                case = replace(at_prior(op, instance), seed=theta)
                if isinstance(self.operation, Responding):  # Just on either side of a hyperplane.
                    yield from (near_tie(case, Fraction(sign, 1000)) for sign in (1, -1))
                else:
                    yield self._finished(replace(case, parameters=given, signals=signals))

    def ladder(self, ladder: Ladder, only_last: bool = False) -> dict[Fraction, Case]:
        """One generic case at each scale that suits the op, from the largest down."""
        is_offline, cases = self.op in OFFLINE, {}
        tolerance = self.brief.tolerance if is_offline else max(self.brief.tolerance, TOLERANCE)
        rungs = scales(tolerance, ladder.floor)
        for attempt in range(_ATTEMPTS if rungs else 0):
            n, m = self.dice.between(2, 3 + is_offline), self.dice.between(2, 3)
            base = self._drawn(partial(self._tied, n, m)) if ladder.on_tie else self._generic(n, m)
            # A quantity that moves the answer by only its own size seldom shows on the last rung.
            e = rungs[-1] if attempt < _ATTEMPTS // 4 else rungs[-2:][0]
            twins = (ladder.transform(base, scale) for scale in (e, Fraction(0)))
            if not ladder.vanishes or self.operation.tells_apart(twins, tolerance):
                break
        for e in rungs[:: -1 if only_last else 1]:
            with suppress(InputError):
                cases[e] = self._finished(ladder.transform(base, e))
            if only_last and cases:
                break
        return cases

    def sequence(self, made: int) -> Iterator[Case]:
        """A request twice, then changes of one member or of φ^R, and then the first again."""
        shapes = sizes("2x2 3x2" if self.op in PLAYING else "2x2 5x3 3x3 6x2")
        n, m = shapes[made % len(shapes)]
        draw = partial(self._generic, n, min(m, self.most_signals))
        on_tie = self.op in OFFLINE and made % 3 == 2
        first = self._drawn(partial(self._tied, *draw.args) if on_tie else draw)
        if made == 0 and self.op not in OFFLINE:
            first = replace(first, instance=SENSITIVE, inexact=False)
            first = tuned(first, epsilon_h=Fraction(1, 10**4))
        steps = one_at_a_time(first, self._drawn(draw), start=made % 2 * (n - 1))
        cases = [first, *filter(self._suits, steps)]
        if self.op not in OFFLINE:  # γ_min would change with each table. It changes just once.
            gamma = min(arguments_of(case).known.gamma_min for case in cases)
            held = [(first, gamma), (first, gamma / 2), *((case, gamma) for case in cases)]
            cases = [replace(c, instance=replace(c.instance, gamma_min=x)) for c, x in held]
        alike = groupby(cases, lambda c: (c.instance, self.operation.request(arguments_of(c))))
        yield from (cases[0], *(next(group) for _, group in alike), cases[0])

    def _around_ties(self, n: int, m: int) -> Iterator[Case]:
        """A belief just on either side of a hyperplane, and one on it."""
        if isinstance(self.operation, Responding) and n >= 2 and self.actions is None:
            gap = self.dice.pick(scales(self.brief.tolerance)[1:] or [Fraction(1, 5)])
            base, tied = self._generic(n, m), [self._tied(n, m)] if n <= 16 and m <= 32 else []
            yield from filter(self._suits, [near_tie(base, gap), near_tie(base, -gap), *tied])

    def _bare(self, instance: Instance) -> Case:
        return Case(self.op, instance, preset=self.brief.preset, seed=self.dice.between(0, 99_999))

    def _dense(self, n: int, m: int, dice: Dice | None = None) -> Case:
        if self.actions is None:
            return self._bare(dense_game(dice or self.dice, n, m))
        return self._bare(dense_game_with_actions(dice or self.dice, n, m, self.actions))

    def _generic(self, n: int, m: int, signals: int = 3) -> Case:
        """Dense in its scheme or its posterior too, and at the small preset, with few queries."""
        weights = [[self.dice.between(1, 9) ** 2 for _ in range(signals)] for _ in range(n)]
        mu = Posterior(Vector(row[0] for row in weights).normalised())
        return replace(
            self._dense(n, m),
            scheme=rows(weights) if self.op in taking("scheme") else None,
            posterior=mu if self.op in taking("posterior") else None,
            preset="small",
            parameters=_COARSER[1] if self.op in PLAYING else PAPER,
        )

    def _tied(self, n: int, m: int) -> Case:
        case = exact_tie(self.op, self.dice, n, m, self.actions or 2)
        return replace(case, seed=self.dice.between(0, 99_999))

    def _degenerate(self, states: tuple[int, int], signals: tuple[int, int], extreme: bool) -> Case:
        is_exact = not self.brief.tolerance if self.op in UNPRESET else self.brief.preset == "paper"
        learning, exponent = self.op not in OFFLINE, 25 if is_exact and extreme else 1
        shape = generators.Shape(states, signals, learning, learning, learning, exponent)
        if self.actions is not None:
            shape = replace(shape, actions=(self.actions, self.actions), zeros=True)
        return self._bare(generators.instance(self.dice.between, shape))

    def _drawn(self, draw: Callable[[], Case], attempts: int = 10**6, fair: bool = True) -> Case:
        """Draw until a case suits the op."""
        for _ in range(attempts - 1):
            with suppress(Unsuitable):
                return self._finished(draw(), fair)
        return self._finished(draw(), fair)

    def _finished(self, bare: Case, fair: bool = True) -> Case:
        """With the members that it lacks drawn from its seed. Raises `Unsuitable`."""
        case = self.operation.completed(bare, Dice(bare.seed), self.brief.tolerance)
        coarser = _COARSER if self.op in PLAYING and case.preset == "small" else ()
        for parameters in (case.parameters, *coarser):
            case = replace(case, parameters=replace(parameters, **bare.parameters.given()))
            if self._suits(case, fair):
                return case
        self.operation.request(arguments_of(case))
        raise Unsuitable("no case that is fair to floats was found")

    def _suits(self, case: Case, fair: bool = True) -> bool:
        with suppress(Unsuitable):
            self.operation.world(arguments := arguments_of(case), self.brief.tolerance)
            return not fair or self.operation.is_fair(arguments, self.brief.tolerance)
        return False
