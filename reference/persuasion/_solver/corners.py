"""The corners of the cells: the posteriors at which n − 1 hyperplanes and faces meet.

A hyperplane is where the receiver is indifferent between two actions after one private signal.
On each face of their arrangement the receiver's best actions are fixed, so V is convex there; and
it never drops on the boundary, as ties go the sender's way. So a linear function that is above V
at every corner is above V everywhere.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from math import comb, gcd

from flint import fmpq, fmpz_mat

from persuasion._solver.integer_payoffs import Valuer
from persuasion.model.geometry import hyperplanes
from persuasion.model.schemes import SparseJoint


def most_corners(n: int, m: int, k: int = 2) -> int:
    """The number of ways to choose n − 1 of the hyperplanes and the n faces."""
    return comb(hyperplanes(m, k) + n, n - 1)


def corners(
    valuer: Valuer, on_step: Callable[[], None] = lambda: None
) -> Iterator[tuple[SparseJoint, fmpq]]:
    """Each corner μ, once, with V(μ). `on_step` is called often, even while no corner turns up.

    A corner that gives weight to j states lies on j − 1 independent hyperplanes.
    """
    n = len(valuer.denominators)
    pairs = (pair for signal in valuer.payoffs.receiver for pair in combinations(signal, 2))
    normals: list[list[int]] = [(one - other).tolist() for one, other in pairs]
    normals = [normal for normal in normals if min(normal) < 0 < max(normal)]
    columns: list[list[int]] = valuer.table.T.tolist()
    for size in range(1, min(n, len(normals) + 1) + 1):
        for support in combinations(range(n), size):
            on_step()
            rows = [[normal[theta] for theta in support] for normal in normals]
            cutting = [row for row in rows if min(row) < 0 < max(row)]
            table = None
            for ray in _rays(cutting, size, on_step):
                if table is None:
                    table = fmpz_mat([columns[theta] for theta in support])
                value = valuer.value_of_products((fmpz_mat(1, size, ray) * table).entries())
                weights = [x * valuer.denominators[i] for i, x in zip(support, ray, strict=True)]
                total = sum(weights)
                mu = {i: fmpq(x, total) for i, x in zip(support, weights, strict=True)}
                yield mu, fmpq(value, total)


def _rays(
    normals: Sequence[list[int]], size: int, on_step: Callable[[], None]
) -> Iterator[tuple[int, ...]]:
    """The distinct positive rays on which size − 1 independent hyperplanes meet."""
    seen: set[tuple[int, ...]] = set()
    for count, chosen in enumerate(combinations(normals, size - 1), 1):
        if count % 64 == 0:
            on_step()
        line = _kernel(chosen)
        if min(line) > 0 or max(line) < 0:
            divisor = gcd(*line)
            ray = tuple(abs(x) // divisor for x in line)
            if ray not in seen:
                seen.add(ray)
                yield ray


def _kernel(rows: Sequence[list[int]]) -> Sequence[int]:
    """For j − 1 rows of length j: a vector that spans their kernel, or 0 if they are dependent."""
    match rows:  # The small cases are by far the most common, and formulas beat FLINT on them.
        case []:
            return (1,)
        case [[a, b]]:
            return b, -a
        case [[a, b, c], [d, e, f]]:
            return b * f - c * e, c * d - a * f, a * e - b * d
    kernel, nullity = fmpz_mat([*rows]).nullspace()
    return [int(kernel[i, 0]) for i in range(len(rows) + 1)] if nullity == 1 else (0,)
