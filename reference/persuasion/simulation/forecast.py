"""About how large T must be for exploration to finish. This is an estimate, from the truth."""

from bisect import bisect_left
from fractions import Fraction

from persuasion import limits
from persuasion.algorithms import budgets
from persuasion.algorithms.algorithm_1 import draws
from persuasion.algorithms.algorithm_b1 import SearchLine, construct_search_line
from persuasion.algorithms.parameters import Overrides, Parameters, assign_parameters
from persuasion.model import Accuracy, FailureProbability, Instance, Knowledge
from persuasion.model.geometry import crossing_share, mass
from persuasion.numerics import Randomness, Vector

_STEPS = (10, 13, 16, 20, 25, 32, 40, 50, 63, 80)  # Ten to a decade.
_HEADROOM = Fraction(102, 100)


def streams(seed: int) -> tuple[Randomness, Randomness]:
    """The learner's random bits and the world's."""
    root = Randomness(seed)
    return root.spawn(), root.spawn()


def search_line(known: Knowledge, p: Parameters, seed: int) -> SearchLine:
    """The line that `learn` draws with this seed."""
    return construct_search_line(known, p.z_min, draws(streams(seed)[0], p))


def first_finishing_horizon(
    instance: Instance, known: Knowledge, seed: int, overrides: Overrides, above: int = 0
) -> int | None:
    """The least T above `above`, on a grid, that outlasts exploration; None past the limit.

    `instance` and `known` are those of a `Truth`.
    """
    if known.action_is_constant:
        return above + 1

    def horizon(step: int) -> int:
        T: int = _STEPS[step % 10] * 10 ** (step // 10) // 10
        return T

    def suffices(step: int) -> bool:
        if (T := horizon(step)) <= above:
            return False
        p = assign_parameters(known, T, overrides)
        return _HEADROOM * expected_rounds(instance, known, p, search_line(known, p, seed)) <= T

    last, reach = 10 * limits.HORIZON_EXPONENT, 250
    while not suffices(reach):
        if reach == last:
            return None
        reach = min(2 * reach, last)
    return horizon(bisect_left(range(reach), True, key=suffices))


def expected_rounds(
    instance: Instance, known: Knowledge, p: Parameters, line: SearchLine
) -> Fraction:
    """The length of exploration, taking each query near a crossing to be at the crossing."""
    n, delta = known.n, p.delta / 5

    def cost(mu: Vector, epsilon: Accuracy, failure: FailureProbability) -> int:
        wait = (mu / known.mu_0).max() / mu.min()
        return int(wait * budgets.samples_per_state(n, epsilon, failure))

    heavy = (r for r in range(instance.m) if mass(instance, r) >= p.p_min / 2)
    shares = (crossing_share(instance, r, line.mu_minus, line.mu_plus) for r in heavy)
    points = [line.at(share) for share in shares if share is not None]
    depth = budgets.l_eta(line.mu_minus, line.mu_plus, p.eta_sep / 4)
    Q_cross, Q_h, k = budgets.q_cross(known.m, depth), budgets.q_h(n, p.epsilon_h), len(points)
    sides = 2 + budgets.m_0(n) + 4 * (n - 2) + max(2 * (n - 2), 1) * budgets.m_h(n, p.epsilon_h)
    total = Fraction(0)
    for end in (line.mu_minus, line.mu_plus):
        total += cost(end, p.p_min / 6, delta / Q_cross) + cost(end, p.epsilon_m, delta)
    for x in points:
        total += depth * cost(x, p.p_min / 6, delta / Q_cross)
        total += 2 * cost(x, p.epsilon_m / 2, delta / (4 * k))
        total += (sides + 2) * cost(x, p.p_min / 48, delta / (2 * k * Q_h))
    return total
