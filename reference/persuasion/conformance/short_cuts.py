"""The cases of `--guarantees`: those on which a short cut in Estimate-Profile is likeliest to err.

Each turns on a light private signal, the lightest that the op must see. An error of ε_m in one
estimate, just under half of that signal's mass, is about the least that spoils the op's answer.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.edits import tuned
from persuasion.conformance.cases.games import game
from persuasion.conformance.cases.landmarks import WIDE
from persuasion.conformance.judging.guarantees import TINY_DELTA
from persuasion.model import Posterior
from persuasion.numerics import Vector


def short_cuts(op: Op, seed: int) -> Iterator[Case]:
    """At a tiny δ, each shape with each of the world's starts; then trials at a large δ."""
    is_cheap = op in (Op.ESTIMATE_PROFILE, Op.ESTIMATE_LIKELIHOOD)
    shapes = [(2, Fraction(1, 500)), (3, Fraction(1, 20))] + [(5, Fraction(1, 100))] * is_cheap
    for (n, mass), is_sure in product(shapes, (True, False)):
        for start in range(1 if is_cheap else 4):
            case = _case(op, n, mass, is_sure, 4 * seed + start)
            yield tuned(case, delta=TINY_DELTA, epsilon_h=Fraction(1, 10**5 if n == 2 else 10))
    for is_sure in (True, False):
        case = tuned(_case(op, *shapes[0], is_sure, 100 * seed), delta=Fraction(1, 50))
        yield replace(case, repeats=100 if is_cheap else 20)


def _case(op: Op, n: int, mass: Fraction, is_sure: bool, seed: int) -> Case:
    """Beside the light signal the profile is just off 0 and 1, or else near 1/2 in every state."""
    light, d = mass / n, [7, *[-8] * (n - 1)]  # Bisection never lands on its hyperplane.
    for_a0 = [Fraction(x > 0) if is_sure else Fraction(5 if x > 0 else 3, 8) for x in d]
    private = [[light, x * (1 - light), (1 - x) * (1 - light)] for x in for_a0]
    finds = op in (Op.FIND_CROSSINGS, Op.LEARN)  # The others may be given a signal of mass p_min/6.
    given = replace(WIDE, p_min=mass if finds else 6 * mass, epsilon_m=mass * Fraction(12, 25))
    past = Posterior(Vector([11 * (n - 1), *[9] * (n - 1)]).normalised())  # Just past its crossing.
    mu = past if op is Op.ESTIMATE_PROFILE else None
    return Case(op, game(d, private), posterior=mu, seed=seed, parameters=given, signals=(0,))
