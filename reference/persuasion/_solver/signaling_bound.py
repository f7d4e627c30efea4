"""Judging a claimed optimum of Algorithm F1's program. It shares no code with F1's solver.

The kernel's rule serves here too, with the margin in each advantage. What is new is the spare
signal s^b. It obeys no constraint, but has one pattern, and so the proof goes by *cases*: each
fixes some of the actions after s^b, and has prices of its own. In a case,

- a signal of S that splits off x earns at most prices·x, by the kernel's rule;
- s^b earns at most credit·x ≤ prices·x + toll·Σx, where toll = max(0, credit − prices);

so no scheme earns more than prices·μ0 + toll·cap.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from persuasion import kernel
from persuasion.errors import CertificateError
from persuasion.model.domain import Scheme
from persuasion.model.estimate import SignalingProblem


@dataclass(frozen=True)
class Case:
    """The prices are for the gain over a0 after every learned signal."""

    spare_actions: Mapping[int, int]
    prices: Sequence[Fraction]
    tree: Iterable[kernel.Node[Fraction]]


def upper_bound(problem: SignalingProblem, cases: Sequence[Case]) -> Fraction:
    """What no feasible scheme exceeds."""
    m, paths = len(problem.signals), [case.spare_actions for case in cases]
    overlap = any(all(y.get(r, a) == a for r, a in x.items()) for x, y in combinations(paths, 2))
    is_valid = all(0 <= r < m and a in (0, 1) for path in paths for r, a in path.items())
    if overlap or not is_valid or sum(Fraction(1, 2 ** len(path)) for path in paths) != 1:
        raise CertificateError("the cases do not cover each pattern of s^b once")
    prior, gains, bounds = list(problem.game.prior), _gains(problem), []
    for case in cases:
        _check_prices(problem, gains, case)
        credit = [Fraction(0)] * len(prior)
        for r, table in enumerate(gains):
            action = case.spare_actions.get(r)
            earned = list(map(max, *table)) if action is None else table[action]
            credit = kernel.plus(credit, earned)
        toll = max(Fraction(0), *kernel.minus(credit, case.prices))
        bounds.append(kernel.dot(case.prices, prior) + toll * problem.cap)
    return _with_a0_throughout(problem) + max(bounds)


def objective(problem: SignalingProblem, scheme: Scheme) -> Fraction:
    """The program's value at a scheme whose last signal is s^b, once it is seen to be feasible."""
    if any(sum(row) != 1 or min(row) < 0 for row in scheme):
        raise CertificateError("a row of the scheme is not a distribution")
    rows = (kernel.times(*pair) for pair in zip(problem.game.prior, scheme, strict=True))
    *robust, spare = zip(*rows, strict=True)
    if len(robust) != problem.game.n:
        raise CertificateError(f"the number of signals is {len(robust) + 1}, not {len(scheme) + 1}")
    if sum(spare) > problem.cap:
        raise CertificateError("s^b is sent more often than its cap allows")
    total = _with_a0_throughout(problem)
    for signal, (_, gain) in zip(problem.signals, _gains(problem), strict=True):
        for s, x in enumerate(robust, 1):
            if abs(side := kernel.dot(list(signal.normal), x)) < problem.margin * sum(x):
                raise CertificateError(
                    f"signal s{s} is within the margin of an estimated hyperplane"
                )
            total += 0 if side > 0 else kernel.dot(gain, x)
        total += max(Fraction(0), kernel.dot(gain, spare))  # After s^b, the program may choose.
    return total


def _check_prices(
    problem: SignalingProblem, gains: Sequence[kernel.Table[Fraction]], case: Case
) -> None:
    def advantage(r: int, action: int, _: int) -> list[Fraction]:
        return [(-x if action else x) - problem.margin for x in problem.signals[r].normal]

    if len(case.prices) != problem.game.n:
        raise CertificateError("prices: expected one for each state")
    try:
        failure = kernel.check_prices(case.prices, gains, advantage, case.tree)
    except kernel.Malformed as error:
        failure = str(error)
    if failure is not None:
        raise CertificateError(failure)


def _gains(problem: SignalingProblem) -> list[list[list[Fraction]]]:
    """`[r][a][θ]`: what the sender gains if learned signal r leads to a, and not to a0."""
    u_0 = problem.game.sender_utility[0]
    changes = [kernel.minus(u, u_0) for u in problem.game.sender_utility]
    return [
        [[p * x for p, x in zip(signal.likelihood, change, strict=True)] for change in changes]
        for signal in problem.signals
    ]


def _with_a0_throughout(problem: SignalingProblem) -> Fraction:
    """The value if every learned signal led to a0. r^0 does so anyway, and r^1 never does."""
    (u_0, u_1), total = problem.game.sender_utility, Fraction(0)
    for theta, mass in enumerate(problem.game.prior):
        to_a0 = problem.r0[theta] + sum(signal.likelihood[theta] for signal in problem.signals)
        total += mass * (to_a0 * u_0[theta] + problem.r1[theta] * u_1[theta])
    return total
