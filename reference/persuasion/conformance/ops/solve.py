"""`solve`: V*, and a scheme that attains it. Every optimum passes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice, product

from persuasion._io.files.instances import load_example
from persuasion._io.formats.protocol import SolveReply
from persuasion._solver.baselines import uninformed
from persuasion._solver.certificate import kernel_value
from persuasion._solver.intended_actions import hoped_value
from persuasion._solver.sizes import require_room, require_solvable_shape
from persuasion._solver.solving import solve
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import Dice, dense_game, game, rows, utility
from persuasion.conformance.cases.ladders import FOR_OPTIMA, FOR_PLAIN_OPTIMA, PROPORTIONAL
from persuasion.conformance.judging.faults import Fault, shown, shown_all
from persuasion.conformance.judging.mistakes import Mistake
from persuasion.conformance.judging.tie_allowance import value_tolerance
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.operation import EVERY_SMALL, LARGER, Entry, OfflineOperation, Reply
from persuasion.conformance.talking.shapes import Shapes
from persuasion.model import Instance
from persuasion.numerics import Vector

BELOW = "program (3): the value is below the optimum"
NOT_ATTAINED = "program (3): the scheme does not attain V* against the receiver's best response"
_FRAGILE = "the scheme is optimal only if near-ties go the sender's way; `repair` makes it exact"

HARD = {
    (3, 4): (6, 47, 50, 95),
    (4, 4): (23, 40, 73),
    (5, 5): (19, 20, 79),
    (3, 6): (3, 10, 64),
    (4, 6): (4, 101, 114),
    (3, 8): (8, 34, 68),
    (6, 4): (0,),
    (8, 4): (23,),
}
"""By size, seeds of `dense_game` on which searches that are not exhaustive miss the optimum.

Few instances are like that: `python -m benchmarks.hard_optima` sifted these from hundreds.
"""


def hard_optima() -> list[Instance]:
    return [dense_game(Dice(seed), n, m) for (n, m), seeds in HARD.items() for seed in seeds]


def _solving(changed: Callable[[Instance], Instance], case: Case) -> Vector:
    return Vector([solve(changed(case.instance)).value])


def _sender(x: Instance, *by_action: Vector) -> Instance:
    return replace(x, sender_utility=utility(by_action))


def _receiver(x: Instance, d: Vector) -> Instance:
    return replace(x, receiver_utility=utility([d, Vector.zeros(x.n)]))


_CHANGES: dict[str, Callable[[Instance], Instance]] = {
    "dropping a private signal: the values are those with none": uninformed,
    "leaving the prior out of the incentive rows": lambda x: _receiver(x, x.d / x.mu_0),
    "the sign of the incentive rows": lambda x: _receiver(x, -x.d),
    "leaving out the incentive rows": lambda x: _receiver(x, x.d * 0),
    "assuming that the sender always wants a1": lambda x: _sender(
        x, x.u[0], x.u[0] + Vector.ones(x.n)
    ),
    "leaving the utility of a0 out of the value": lambda x: _sender(x, x.u[0] * 0, x.u[1] - x.u[0]),
}


class Solve(OfflineOperation):
    degenerate, chosen = 80, 60
    sizes = f"{EVERY_SMALL} {EVERY_SMALL} {LARGER} {LARGER}"
    climbs = (
        "11x2 17x2 33x2 65x2 129x2",
        "3x9 3x10 3x11 3x12 3x13 3x15 3x17 3x19 3x21 3x23 3x25 3x33 3x65",
        "6x6 8x7 12x8 12x9 12x10 12x11 12x12",
        "9x4 21x4 24x5 40x7",
    )
    ladders, per_rung, bases = FOR_OPTIMA, 4, 2
    mistakes = tuple(Mistake(name, partial(_solving, change)) for name, change in _CHANGES.items())

    def vectors(self) -> list[Entry]:
        def entry(name: str, catches: str, instance: Instance, exact_only: bool = False) -> Entry:
            return Entry(name, catches, Case(Op.SOLVE, instance), exact_only)

        three = game([-2, 2, 3], [[7, 1], [2, 6], [8, 0]])
        five = [[2, 5, 1, 0], [2, 4, 1, 1], [1, 2, 2, 3], [0, 2, 3, 3], [1, 0, 2, 5]]
        costs = Instance(
            prior=["1/2", "1/2"],
            sender_utility=[[-2, -1], [3, -4]],
            receiver_utility=[[3, -7], [0, -5]],
        )
        averse, mixed = game([1, -3], gain=[-1, -1]), game([1, -1], gain=[-1, 1])
        wide = game([-3, -2, 1, -1, 3], five, [0, -1, -1, 1, 1])
        null, informed = game([2, -1], [[1, 0, 1], [1, 0, 1]]), game([1, -1], [[1, 0], [0, 1]])
        light = game([2, -1], [[10**25, 1], [10**25, 3]])
        court, flat, market = map(load_example, ("prosecutor", "indifferent", "marketplace"))
        skewed = "an error that needs a skewed prior and three private signals"
        return [
            entry("tie-to-a1", "not letting the sender have a1 at a tie", game([3, -1])),
            entry("tie-to-a0", "not letting the sender have a0 at a tie", averse),
            entry("prior", "leaving the prior out of the incentive rows", court),
            entry("private-signal", "dropping a private signal", game([2, -1], [[3, 1], [1, 3]])),
            entry("three-signals", "giving the sender too few signals", three),
            entry("five-signals", "giving the sender fewer than n signals", wide),
            entry("state-dependent", "assuming that the sender always wants a1", mixed),
            entry("indifferent", "searching only the cells that have an interior", flat),
            entry("null-signal", "dividing by the norm of a zero normal", null),
            entry("fully-informed", "dividing by the chance of an impossible signal", informed),
            entry("negative-utility", "assuming that utilities lie in [0, 1]", costs),
            entry("marketplace", skewed, market),
            entry("hairline", "a tolerance on the incentive rows", load_example("hairline"), True),
            entry("light-signal", "pruning a tiny likelihood", light, True),
        ]

    def boundaries(self, small: Sequence[Fraction]) -> Iterable[Case]:
        """The ladders go on down, on instances that are too plain to trouble a float LP."""
        plain = [
            game([1, -1], [[3, 1], [1, 3]], [g, g], prior=[6 + 4 * g, 6 - 4 * g]) for g in (1, -1)
        ]
        for ladder, instance, seed, e in product(FOR_PLAIN_OPTIMA, plain, (0, 1, 7, 8), small[-1:]):
            yield ladder.transform(Case(self.op, instance, seed=seed), e * ladder.floor / 5)
        for gain, e in product((1, -1), small):
            yield PROPORTIONAL.transform(Case(self.op, game([1, -1], gain=[gain] * 2)), e)
        yield from (Case(self.op, instance) for instance in hard_optima())

    def of_size(self, n: int, m: int, k: int, drawn: Iterator[Case]) -> Iterator[Case]:
        """Large solves are fewer."""
        require_solvable_shape(n, k, m if n > 1 else 1)
        return islice(drawn, min(self.chosen, max(8, 2500 // (n * m))))

    def on(self, instance: Instance, drawn: Iterator[Case]) -> Iterator[Case]:
        require_room(instance)
        yield Case(self.op, instance)

    def answer(self, case: Case) -> Vector:
        """The solver only proposes it: `solve` returns no value that the kernel has not proved."""
        return Vector([solve(case.instance).value])

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        case, tolerance = world.arguments.case, world.tolerance
        instance, reply = case.instance, SolveReply.read(record, "the reply")
        best, slack = world.arguments.optimum, value_tolerance(instance, tolerance)
        assert best is not None
        if abs(reply.value - best) > slack:
            above = "program (3): the value is above what any scheme attains"
            yield Fault(above if reply.value > best else BELOW, shown(best), shown(reply.value))
        columns = Shapes(instance.n, tolerance).columns(reply.scheme)
        sent = rows(list(zip(*(x for x in columns if not x.is_zero()), strict=True)))
        if (earned := kernel_value(instance, sent)) < best - slack:
            hoped = hoped_value(instance, sent, tolerance)
            fragile = hoped >= best - slack
            scheme = ", ".join(map(shown_all, sent))
            observed = f"{shown(earned)}, from the scheme {scheme}"
            rule = _FRAGILE if fragile else NOT_ATTAINED
            yield Fault(rule, shown(best), observed, is_warning=fragile, loss=best - earned)
