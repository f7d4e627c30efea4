"""Square systems of linear equations, solved exactly.

FLINT is quickest on a small dense system. A large basis is sparse, so Gaussian elimination first
removes the unknowns that cause little fill, and FLINT gets what is left.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from flint import fmpq, fmpq_mat

from persuasion._solver.lp.deadline import Deadline
from persuasion._solver.lp.program import Terms
from persuasion.numerics.vector import ZERO

_SMALL = 12
"""FLINT is the quicker on so few equations, however sparse they are."""
_LARGE = 100
"""FLINT never gets more equations than this, because it cannot be interrupted."""


@dataclass(frozen=True)
class _Pivot:
    """One step of the elimination: `equation` was used to remove `unknown` from the others."""

    equation: int
    unknown: int
    coefficient: fmpq
    rest: Terms
    """The equation's other terms."""
    multiples: Terms
    """How many times it was subtracted from each other equation."""


class SquareSystem:
    """A matrix M, given by its rows. Making or using a singular one raises ZeroDivisionError."""

    def __init__(self, rows: Sequence[Terms], deadline: Deadline) -> None:
        self._size, self._deadline = len(rows), deadline
        left = {i: {j: a for j, a in row.items() if a} for i, row in enumerate(rows)}
        self._pivots = self._eliminate(left) if len(rows) > _SMALL else []
        self._equations = list(left)
        self._unknowns = sorted(set(range(len(rows))) - {pivot.unknown for pivot in self._pivots})
        entries = [row.get(j, ZERO) for row in left.values() for j in self._unknowns]
        self._dense = fmpq_mat(len(left), len(left), entries)

    def solve(self, right: Sequence[fmpq]) -> list[fmpq]:
        """x, with M·x = right."""
        right, x = list(right), [ZERO] * self._size
        for pivot in self._pivots:
            self._subtract(right, right[pivot.equation], pivot.multiples)
        rest = _solve_dense(self._dense, [right[i] for i in self._equations])
        for j, value in zip(self._unknowns, rest, strict=True):
            x[j] = value
        for pivot in reversed(self._pivots):
            known = self._dot(pivot.rest, x)
            x[pivot.unknown] = (right[pivot.equation] - known) / pivot.coefficient
        return x

    def solve_transposed(self, right: Sequence[fmpq]) -> list[fmpq]:
        """y, with y·M = right. The steps of `solve` are transposed, and taken backwards."""
        right, y = list(right), [ZERO] * self._size
        for pivot in self._pivots:
            y[pivot.equation] = right[pivot.unknown] / pivot.coefficient
            self._subtract(right, y[pivot.equation], pivot.rest)
        rest = _solve_dense(self._dense.transpose(), [right[j] for j in self._unknowns])
        for i, value in zip(self._equations, rest, strict=True):
            y[i] = value
        for pivot in reversed(self._pivots):
            y[pivot.equation] -= self._dot(pivot.multiples, y)
        return y

    def _eliminate(self, rows: dict[int, dict[int, fmpq]]) -> list[_Pivot]:
        """Pivot on the shortest row, at its rarest unknown, and remove it from `rows`."""
        rows_with: dict[int, set[int]] = defaultdict(set)
        for i, row in rows.items():
            for j in row:
                rows_with[j].add(i)
        shortest = [(len(row), i) for i, row in rows.items()]
        heapify(shortest)
        pivots: list[_Pivot] = []
        while len(rows) > _SMALL:
            length, i = heappop(shortest)
            if i not in rows or length != len(rows[i]):
                continue  # The row has changed since this entry was made.
            if length == 0:
                raise ZeroDivisionError("singular matrix")
            unknown = min(rows[i], key=lambda j: len(rows_with[j]))
            fill = (length - 1) * (len(rows_with[unknown]) - 1)
            if fill > len(rows) and len(rows) <= _LARGE:
                break
            rest = rows.pop(i)
            for j in rest:
                rows_with[j].remove(i)
            coefficient, multiples = rest.pop(unknown), {}
            for other in rows_with.pop(unknown):
                self._deadline.check()
                row = rows[other]
                multiple = multiples[other] = row.pop(unknown) / coefficient
                for j, a in rest.items():
                    if entry := row.pop(j, ZERO) - multiple * a:
                        row[j] = entry
                        rows_with[j].add(other)
                    else:
                        rows_with[j].remove(other)
                heappush(shortest, (len(row), other))
            pivots.append(_Pivot(i, unknown, coefficient, rest, multiples))
        return pivots

    def _subtract(self, vector: list[fmpq], times: fmpq, terms: Terms) -> None:
        self._deadline.check()
        if times:
            for i, a in terms.items():
                vector[i] -= times * a

    def _dot(self, terms: Terms, vector: Sequence[fmpq]) -> fmpq:
        self._deadline.check()
        return sum((a * vector[i] for i, a in terms.items() if vector[i]), ZERO)


def _solve_dense(matrix: fmpq_mat, right: list[fmpq]) -> list[fmpq]:
    return matrix.solve(fmpq_mat(len(right), 1, right)).entries()
