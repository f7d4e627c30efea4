"""Seeded cases, from the same generators as `persuasion.strategies`."""

from collections.abc import Iterator
from fractions import Fraction

from persuasion import generators
from persuasion.conformance.cases.arguments import Setting, Unsuitable
from persuasion.conformance.cases.case import OFFLINE, UNPRESET, Case, Op
from persuasion.conformance.talking.requests import build_request
from persuasion.numerics.randomness import Randomness

COUNTS = {
    Op.SOLVE: 100,
    Op.EVALUATE: 150,
    Op.PROFILE: 100,
    Op.PARAMETERS: 30,
    Op.CONSTRUCT_SEARCH_LINE: 15,
    Op.ESTIMATE_PROFILE: 10,
    Op.FIND_CROSSINGS: 5,
    Op.ESTIMATE_LIKELIHOOD: 5,
    Op.LEARN_HYPERPLANE: 5,
    Op.LEARN_SIGNALS: 4,
    Op.COMPUTE_SIGNALING: 20,
    Op.LEARN: 4,
}


def random_cases(
    op: Op, seed: int, tolerance: Fraction, preset: str, effort: int
) -> Iterator[Case]:
    """Sizes rise to n = m = 5. Ill-conditioned cases come only where the answer must be exact."""
    randomness = Randomness(seed, [list(Op).index(op)])
    count, learning = COUNTS[op] * effort, op not in OFFLINE
    extreme = preset == "paper" if op not in UNPRESET else tolerance == 0

    def choose(least: int, most: int) -> int:
        return least + randomness.below(most - least + 1)

    made = 0
    while made < count:
        size, last = 2 + 4 * made // count, made >= count - 1 - count // 10
        sizes = ((5, 5), (5, 5)) if last else ((2, size), (1, size))
        exponent = 25 if extreme and made % 2 else 1
        shape = generators.Shape(*sizes, learning, learning, learning, exponent)
        instance = generators.instance(choose, shape)
        posterior = generators.posterior(choose, instance, interior=learning)
        case = Case(
            op,
            instance,
            scheme=generators.scheme(choose, instance, size) if op is Op.EVALUATE else None,
            posterior=posterior if op in (Op.PROFILE, Op.ESTIMATE_PROFILE) else None,
            horizon=generators.horizon(choose, 0, 60) if op is Op.PARAMETERS else None,
            preset=preset,
            seed=choose(0, 999),
        )
        try:
            build_request(Setting(case))
        except Unsuitable:
            continue
        made += 1
        yield case
