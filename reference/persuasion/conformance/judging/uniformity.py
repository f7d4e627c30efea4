"""Whether a program's search lines are uniform and its bases random, which no one run can show.

From x_0 and x_1 we work out levels that would be uniform on (0, 1): one for each coordinate, one
for the least coordinate, and two for each pair of coordinates that should be independent. Then we
count how often each level falls below each of several marks.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from flint import fmpq

from persuasion.conformance.judging.faults import Fault, shown
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.model import Knowledge, Posterior
from persuasion.numerics import Vector
from persuasion.numerics.rationals import to_flint

_FALSE_ALARM = fmpq(1, 10**9)
_GRID = 1024
"""A level is kept as a whole number below this."""
_MARKS = (4, 16, 64, 128, 256, 384, 512, 640, 768, 896, 960, 1008, 1020)
_SKEWED = ("Algorithm B1, line 3: x_0 is not uniform", "Algorithm B1, line 4: x_1 is not uniform")
_DEPENDENT = "Algorithm B1, lines 3-4: x_0 and x_1 are not independent"


def uniformity_faults(
    known: Knowledge, points: Iterable[Posterior], tolerance: Fraction
) -> Iterator[Fault]:
    """`points` has one point of each line. Any point gives both x_0 and x_1."""
    levels: dict[tuple[str, str], list[int]] = defaultdict(list)
    floor = Fraction(1, 2 * known.n)
    for point in points:
        independent: list[tuple[int, int, int]] = []
        for side, states in enumerate((known.theta_0, known.theta_1)):
            x = Vector.from_flint(point.raw[theta] for theta in states)
            x = x if x.is_zero() else x.normalised()
            yield from floor_fault(known.n, x.min(), tolerance)
            shares = [(y - to_flint(floor)) / to_flint(1 - len(x) * floor) for y in x.raw]
            left, power = fmpq(1), len(states) - 1
            for i, (theta, share) in enumerate(zip(states, shares, strict=True) if power else ()):
                levels[_SKEWED[side], f"its entry {theta}"].append(_level(share, power))
                if i < power:  # Its part of what the earlier states leave is independent of them.
                    part = share / left if left > 0 else left
                    independent.append((side, theta, _level(part, power - i)))
                    left -= share
            if power:
                least = len(states) * min(shares)
                levels[_SKEWED[side], "its least entry"].append(_level(least, power))
        for (side, theta, level), (other_side, other, rival) in combinations(independent, 2):
            rule = _SKEWED[side] if side == other_side else _DEPENDENT
            for word, sign in (("sum", 1), ("difference", -1)):
                name = f"the {word} of the quantiles of entries {theta} and {other}"
                levels[rule, name].append((level + sign * rival) % _GRID)
    odds = 2 * len(levels) * len(_MARKS) / _FALSE_ALARM
    for (rule, name), seen in sorted(levels.items(), key=lambda item: item[0][0] == _DEPENDENT):
        yield from _count_faults(rule, name, seen, odds)


def _level(share: fmpq, power: int) -> int:
    """The quantile of a share under Beta(1, power), its law on a simplex with power + 1 corners."""
    return min(max(int((_GRID * (1 - (1 - share) ** power)).floor()), 0), _GRID - 1)


def _count_faults(rule: str, name: str, levels: Sequence[int], odds: fmpq) -> Iterator[Fault]:
    """Chernoff: a count whose likelihood ratio is above `odds` has a chance below 2/odds."""
    lines = len(levels)
    for mark in _MARKS:
        below, p = sum(level < mark for level in levels), fmpq(mark, _GRID)
        q = fmpq(below, lines)
        if lines * (q - p) ** 2 <= 20 * p * (1 - p):
            continue  # The ratio is at most e^20, which is below the odds.
        if (q / p) ** below * ((1 - q) / (1 - p)) ** (lines - below) > odds:
            expected = f"{name} below its {p} quantile on about {(lines * p).floor()} lines"
            yield Fault(rule, f"{expected} of {lines}", f"on {below}")


def floor_fault(n: int, least: Fraction, tolerance: Fraction) -> Iterator[Fault]:
    """For the least coordinate that x_0 or x_1 has on its own states."""
    if least < (x_min := Fraction(1, 2 * n)) - tolerance:
        rule = "Algorithm B1, lines 1 and 3-4: x_0 and x_1 give each of their states x_min"
        yield Fault(rule, f">= {shown(x_min)}", shown(least))


def basis_faults(worlds: Sequence[RecordingWorld]) -> Iterator[Fault]:
    """Algorithm E2 steps along its basis, so runs with fresh draws should share no direction.

    A run has about ten, known to 5 places, so four runs share one by a chance far below 10^-9.
    """
    if len(worlds) >= 4 and set.intersection(*map(_directions, worlds)):
        expected = "a fresh random basis for each request"
        observed = f"queries along the same direction in {len(worlds)} runs with other draws"
        yield Fault("Algorithm E2, line 1: the basis is not random", expected, observed)


def _directions(world: RecordingWorld) -> set[tuple[Fraction, ...]]:
    """From each query to the next, except along the search line, as the first step is."""
    steps = (x.posterior - y.posterior for x, y in pairwise(world.played))
    units = [x / x.l1() for x in steps if x.l1() > world.arguments.parameters.eta_sep / 1000]
    away = (x for x in units if min((x - units[0]).l1(), (x + units[0]).l1()) > Fraction(1, 1000))
    return {tuple(round(entry, 5) for entry in x) for x in away}
