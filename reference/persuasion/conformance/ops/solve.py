"""`solve`: V*, and a scheme that attains it. Every optimum passes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice, product

from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import Dice, dense_game, game, utility
from persuasion.conformance.judging.faults import Fault, shown, shown_all
from persuasion.conformance.judging.mistakes import Mistake, uninformed
from persuasion.conformance.judging.near_ties import sender_payoffs, value_tolerance
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.operation import EVERY_SMALL, LARGER, Entry, OfflineOperation, Reply
from persuasion.conformance.talking.shapes import Shapes
from persuasion.files.instances import load_example
from persuasion.formats.protocol import SolveReply
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import to_fraction
from persuasion.numerics.vector import Vector
from persuasion.programs.bulk import Valuer
from persuasion.programs.near_ties import near_best
from persuasion.programs.sizes import require_solvable, require_solvable_shape
from persuasion.programs.solving import solve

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
        return [
            entry("tie-to-a1", "not letting the sender have a1 at a tie", game([3, -1])),
            entry(
                "tie-to-a0", "not letting the sender have a0 at a tie", game([1, -3], gain=[-1, -1])
            ),
            entry(
                "prior", "leaving the prior out of the incentive rows", load_example("prosecutor")
            ),
            entry("private-signal", "dropping a private signal", game([2, -1], [[3, 1], [1, 3]])),
            entry("three-signals", "giving the sender too few signals", three),
            entry(
                "five-signals",
                "giving the sender fewer than n signals",
                game([-3, -2, 1, -1, 3], five, [0, -1, -1, 1, 1]),
            ),
            entry(
                "state-dependent",
                "assuming that the sender always wants a1",
                game([1, -1], gain=[-1, 1]),
            ),
            entry(
                "indifferent",
                "searching only the cells that have an interior",
                load_example("indifferent"),
            ),
            entry(
                "null-signal",
                "dividing by the norm of a zero normal",
                game([2, -1], [[1, 0, 1], [1, 0, 1]]),
            ),
            entry(
                "fully-informed",
                "dividing by the chance of an impossible signal",
                game([1, -1], [[1, 0], [0, 1]]),
            ),
            entry("negative-utility", "assuming that utilities lie in [0, 1]", costs),
            entry(
                "marketplace",
                "an error that needs a skewed prior and three private signals",
                load_example("marketplace"),
            ),
            entry("hairline", "a tolerance on the incentive rows", load_example("hairline"), True),
            entry(
                "light-signal",
                "pruning a tiny likelihood",
                game([2, -1], [[10**25, 1], [10**25, 3]]),
                True,
            ),
        ]

    def boundaries(self, small: Sequence[Fraction]) -> Iterable[Case]:
        return (Case(self.op, instance) for instance in hard_optima())

    def of_size(self, n: int, m: int, k: int, drawn: Iterator[Case]) -> Iterator[Case]:
        """Large solves are fewer."""
        require_solvable_shape(n, k, m if n > 1 else 1)
        return islice(drawn, min(self.chosen, max(8, 2500 // (n * m))))

    def on(self, instance: Instance, drawn: Iterator[Case]) -> Iterator[Case]:
        require_solvable(instance)
        yield Case(self.op, instance)

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        case, tolerance = world.arguments.case, world.tolerance
        instance, reply = case.instance, SolveReply.read(record, "the reply")
        best, slack = solve(instance).value, value_tolerance(instance, tolerance)
        if abs(reply.value - best) > slack:
            above = "program (3): the value is above what any scheme attains"
            yield Fault(above if reply.value > best else BELOW, shown(best), shown(reply.value))
        columns = [
            x for x in Shapes(instance.n, tolerance).columns(reply.scheme) if not x.is_zero()
        ]
        joints = [instance.mu_0 * column for column in columns]
        worth = to_fraction(Valuer(instance).total(joints))
        if worth < best - slack:
            hoped = sum(
                max(sender_payoffs(instance, joint, r, near_best(instance, joint, r, tolerance)))
                for joint, r in product(joints, range(instance.m))
            )
            fragile = hoped >= best - slack
            scheme = ", ".join(map(shown_all, zip(*columns, strict=True)))
            observed = f"{shown(worth)}, from the scheme {scheme}"
            rule = _FRAGILE if fragile else NOT_ATTAINED
            yield Fault(rule, shown(best), observed, is_warning=fragile, loss=best - worth)
