"""The corners of the cells: the posteriors at which n − 1 hyperplanes and faces meet.

V is linear on each face of the arrangement and never drops on its boundary, as ties go the
sender's way. So a linear function that is above V at every corner is above V everywhere.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb

from flint import fmpq, fmpz, fmpz_mat

from persuasion.model.bulk import Valuer
from persuasion.model.instance import Instance
from persuasion.numerics.vector import Vector


def most_corners(n: int, m: int) -> int:
    """The number of ways to choose n − 1 of the m hyperplanes and n faces."""
    return comb(m + n, n - 1)


def corners(instance: Instance) -> Iterator[tuple[Vector, fmpq]]:
    """Each corner μ, once, with V(μ)."""
    valuer = Valuer(instance)
    for point in _rays(valuer.directions.tolist(), instance.n):
        total = sum(point, fmpz(0))
        yield Vector.from_flint(fmpq(x, total) for x in point), valuer.value(point, total)


def _rays(directions: list[list[fmpz]], n: int) -> Iterator[list[fmpz]]:
    """For each support of k states, the positive points on k − 1 independent hyperplanes."""
    for size in range(1, min(n, len(directions) + 1) + 1):
        for support in combinations(range(n), size):
            rows = [[row[theta] for theta in support] for row in directions]
            cutting = [row for row in rows if min(row) < 0 < max(row)]
            seen: set[tuple[int, ...]] = set()
            for chosen in combinations(cutting, size - 1):
                ray = _positive_kernel(chosen, size)
                if ray and (key := tuple(map(int, ray))) not in seen:
                    seen.add(key)
                    point = [fmpz(0)] * n
                    for theta, x in zip(support, ray, strict=True):
                        point[theta] = x
                    yield point


def _positive_kernel(rows: Sequence[list[fmpz]], size: int) -> list[fmpz]:
    """The primitive positive vector that spans the rows' kernel, or nothing."""
    if not rows:
        return [fmpz(1)]
    kernel, nullity = fmpz_mat(rows).nullspace()
    ray = [kernel[i, 0] for i in range(size)]
    if nullity != 1 or min(ray) <= 0 <= max(ray):
        return []
    divisor = fmpz(0)
    for x in ray:
        divisor = divisor.gcd(x)
    return [abs(x) // divisor for x in ray]
