"""Instances on which searches that are not exhaustive miss the optimum.

Few random instances are like that, so these were sifted from hundreds by
`python -m benchmarks.hard_optima`, and tests hold that those searches still miss them.
"""

from collections.abc import Iterator

from persuasion.conformance.cases.building import Dice, dense_game
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.probe import Probe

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
"""For each number of states and of private signals, the seeds of `dense_game`."""


def hard_optima() -> Iterator[Probe]:
    for (n, m), seeds in HARD.items():
        yield from (Probe(Case(Op.SOLVE, dense_game(Dice(seed), n, m))) for seed in seeds)
