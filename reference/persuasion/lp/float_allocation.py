"""An allocation program in floats, which grows by a block at a time. It only proposes a basis."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from persuasion.lp.allocation import BlockRow, Share
from persuasion.lp.deadline import Deadline
from persuasion.lp.glpk import Glpk
from persuasion.numerics.integer_arrays import Floats

NOISE = 1e-9
"""What is smaller than this is taken for rounding. Entries should be scaled to about 1."""

_FEW_ROWS = 24
"""A block with more rows than this gets them only as they are broken."""


@dataclass(frozen=True)
class FloatBasis:
    """An `AllocationBasis` over some of the blocks, numbered by their place in `blocks`."""

    blocks: list[int]
    keys: list[int]
    extras: list[Share]
    multipliers: dict[BlockRow, float]


class FloatAllocation:
    """GLPK's rows are the items' supplies and then `_active`; its columns go block by block."""

    def __init__(self, supplies: Floats, solver: Glpk, deadline: Deadline) -> None:
        self._supplies, self._solver, self._deadline = supplies, solver, deadline
        self._costs: list[Floats] = []
        self._rows: list[Floats] = []
        self._bounds: list[float] = []
        self._active: list[BlockRow] = []
        solver.add_rows(supplies.tolist(), is_equality=True)

    def add_block(self, costs: Floats, rows: Floats, bound: float = 0) -> None:
        self._costs.append(costs)
        self._rows.append(rows)
        self._bounds.append(bound)
        self._solver.add_columns(costs.tolist())
        if len(rows) <= _FEW_ROWS:
            self._activate([(len(self._rows) - 1, i) for i in range(len(rows))])

    def solve(self) -> bool:
        """True if GLPK believes that it reached an optimum."""
        while self._simplex():
            if not self._activate(self._broken_rows()):
                return True
            self._deadline.check()
        return False

    def prices(self) -> Floats:
        """Each item's greatest worth. GLPK's own dual is arbitrary where the supply is tiny."""
        prices: Floats = self._worths().max(axis=0)
        return prices

    def basis(self, keep: Collection[int]) -> FloatBasis:
        """The basis, less the blocks that nothing depends on and that are not in `keep`."""
        count, n = len(self._costs), len(self._supplies)
        basis, shares, worths = self._solver.basis(), self._shares(), self._worths()
        duals = self._solver.duals()[n:]
        is_basic = np.zeros((count, n), dtype=bool)
        is_basic.flat[list(basis.columns)] = True
        tight = {self._active[i - n]: duals[i - n] for i in sorted(basis.tight) if i >= n}
        # An empty block with as many basic shares as tight rows is a basis by itself.
        tight_rows = np.bincount([k for k, _ in tight], minlength=count)
        is_needed = (shares.max(axis=1) > 0) & (shares.sum(axis=1) > 1e-14)
        is_needed |= is_basic.sum(axis=1) != tight_rows
        is_needed[list(keep)] = True
        is_unserved = worths[is_needed].max(axis=0, initial=-np.inf) < worths.max(axis=0) - NOISE
        is_needed[worths.argmax(axis=0)[is_unserved]] = True

        blocks = np.flatnonzero(is_needed).tolist()
        is_basic, shares, worths = is_basic[blocks], shares[blocks], worths[blocks]
        largest = np.where(is_basic, shares, -np.inf).argmax(axis=0)
        keys = np.where(is_basic.any(axis=0), largest, worths.argmax(axis=0))
        is_basic[keys, np.arange(n)] = False
        place = {k: position for position, k in enumerate(blocks)}
        return FloatBasis(
            blocks,
            keys.tolist(),
            [(k, j) for k, j in np.argwhere(is_basic).tolist()],
            {(place[k], i): float(dual) for (k, i), dual in tight.items() if k in place},
        )

    def _activate(self, rows: list[BlockRow]) -> bool:
        self._active += rows
        self._solver.add_rows([self._bounds[k] for k, _ in rows])
        return bool(rows)

    def _simplex(self) -> bool:
        count, n = len(self._costs), len(self._supplies)
        items, owners = np.arange(n), np.array([k for k, _ in self._active], dtype=np.intp)
        self._solver.set_matrix(
            np.concatenate([np.tile(items, count), np.repeat(n + np.arange(len(owners)), n)]),
            np.concatenate([np.arange(count * n), (n * owners[:, None] + items).ravel()]),
            np.concatenate([np.ones(count * n), *(self._rows[k][i] for k, i in self._active)]),
        )
        return self._solver.simplex(self._deadline)

    def _broken_rows(self) -> list[BlockRow]:
        """The most broken row of each block, unless GLPK has it already."""
        broken = []
        for k, shares in enumerate(self._shares()):
            if len(self._rows[k]) > _FEW_ROWS:
                excess = self._rows[k] @ shares - self._bounds[k]
                if excess.max() > NOISE * shares.sum() + 1e-14:
                    broken.append((k, int(excess.argmax())))
        return sorted(set(broken) - set(self._active))

    def _shares(self) -> Floats:
        return self._solver.x().reshape(len(self._costs), len(self._supplies))

    def _worths(self) -> Floats:
        worths, duals = np.array(self._costs), self._solver.duals()[len(self._supplies) :]
        for position in np.flatnonzero(duals > 0).tolist():
            k, i = self._active[position]
            worths[k] -= duals[position] * self._rows[k][i]
        return worths
