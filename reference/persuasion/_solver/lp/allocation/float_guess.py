"""An allocation program in floats, which grows by a block at a time. It only proposes a basis.

GLPK is given no more of the program than matters:

- A block with many rows gets them one by one, as they are broken.
- Many items are merged into groups, since GLPK's time grows with the square of their number. A
  group's items move together. It is split whenever the duals send them to different blocks.
"""

import itertools
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from persuasion._solver.lp.allocation.program import AllocationBasis, BlockRow
from persuasion._solver.lp.deadline import Deadline
from persuasion._solver.lp.glpk import Glpk
from persuasion.numerics.integer_arrays import Floats, Indices, from_float

NOISE = 1e-9
"""What is smaller than this is taken for rounding. Entries should be scaled to about 1."""

_DUST = 1e-14  # The same, for amounts of supply.
_FEW_ROWS, _FEW_ENTRIES = 4, 128
_ALL_ENTRIES = 2_000_000
_FEW_ITEMS = 600
_FIRST_GROUPS = 50


class FloatAllocation:
    """GLPK's rows are the groups' supplies and then `_active`; its columns go block by block."""

    def __init__(self, supplies: Floats, solver: Glpk, deadline: Deadline) -> None:
        self._supplies, self._solver, self._deadline = supplies, solver, deadline
        self._costs: list[Floats] = []
        self._rows: list[Floats] = []
        self._bounds: list[Floats] = []
        self._active: list[BlockRow] = []
        self._is_lazy = True
        n = len(supplies)
        self._regroup(np.arange(n) if n <= _FEW_ITEMS else np.arange(n) * _FIRST_GROUPS // n)

    def add_block(
        self, costs: Floats, rows: Floats, bounds: Floats | float = 0, tight: Sequence[int] = ()
    ) -> None:
        """`tight` are rows that are expected to matter."""
        self._costs.append(costs)
        self._rows.append(rows)
        self._bounds.append(np.zeros(len(rows)) + bounds)
        self._solver.add_columns(self._averaged(costs).tolist())
        self._is_lazy = self._is_lazy or not self._has_room_for_all_rows()
        first = tight if self._holds_back(rows) else range(len(rows))
        self._activate([(len(self._rows) - 1, i) for i in first])

    def solve(self, patience: int | None = None) -> bool:
        """True if GLPK believes that it reached an optimum.

        After `patience` rounds of broken rows, it gets all the rows, now and from then on.
        """
        for rounds in itertools.count(1):
            self._set_matrix()
            if not self._solver.simplex(self._deadline):
                return False
            broken = self._broken_rows()
            if broken and rounds == patience and self._has_room_for_all_rows():
                self._is_lazy = False
                self._active = [(k, i) for k, x in enumerate(self._rows) for i in range(len(x))]
                self._regroup(self._group)
            elif not (self._activate(broken) or self._split_groups()):
                break
            self._deadline.check()
        return True

    def prices(self) -> Floats:
        """Each item's greatest worth. GLPK's own dual is arbitrary where the supply is tiny."""
        prices: Floats = self._worths().max(axis=0)
        return prices

    def basis(self, keep: Collection[int]) -> tuple[list[int], AllocationBasis]:
        """The blocks that the basis depends on, with `keep`; and the basis over those alone."""
        shares, worths, duals = self._shares(), self._worths(), self._multipliers()
        is_basic, positions = self._glpk_basis()
        tight = {self._active[position]: from_float(duals[position]) for position in positions}

        # An empty block with as many basic shares as tight rows is a basis by itself.
        tight_rows = np.bincount([k for k, _ in tight], minlength=len(shares))
        is_needed = (shares.sum(axis=1) > _DUST) | (is_basic.sum(axis=1) != tight_rows)
        is_needed[list(keep)] = True
        is_unserved = worths[is_needed].max(axis=0, initial=-np.inf) < worths.max(axis=0) - NOISE
        is_needed[worths.argmax(axis=0)[is_unserved]] = True
        blocks = np.flatnonzero(is_needed).tolist()
        is_basic, shares, worths = is_basic[blocks], shares[blocks], worths[blocks]

        largest = np.where(is_basic, shares, -np.inf).argmax(axis=0)
        keys = np.where(
            is_basic[:, self._group].any(axis=0), largest[self._group], worths.argmax(axis=0)
        )
        is_basic[largest, np.arange(len(largest))] = False
        member = np.unique(self._group, return_index=True)[1].tolist()  # One for each group.
        place = {k: position for position, k in enumerate(blocks)}
        extras = [(k, member[group]) for k, group in np.argwhere(is_basic).tolist()]
        multipliers = {(place[k], i): dual for (k, i), dual in tight.items() if k in place}
        return blocks, AllocationBasis(keys.tolist(), extras, multipliers)

    def _set_matrix(self) -> None:
        count, size = len(self._costs), len(self._masses)
        groups, owners = np.arange(size), np.array([k for k, _ in self._active], dtype=np.intp)
        rows = (self._averaged(self._rows[k][i]) for k, i in self._active)
        self._solver.set_matrix(
            np.concatenate(
                [np.tile(groups, count), np.repeat(size + np.arange(len(owners)), size)]
            ),
            np.concatenate([np.arange(count * size), (size * owners[:, None] + groups).ravel()]),
            np.concatenate([np.ones(count * size), *rows]),
        )

    # Rows.

    def _holds_back(self, rows: Floats) -> bool:
        return self._is_lazy and len(rows) > _FEW_ROWS and rows.size > _FEW_ENTRIES

    def _has_room_for_all_rows(self) -> bool:
        return sum(map(np.size, self._rows)) <= _ALL_ENTRIES

    def _activate(self, rows: list[BlockRow]) -> bool:
        self._active += rows
        self._solver.add_rows([self._bounds[k][i] for k, i in rows])
        return bool(rows)

    def _broken_rows(self) -> list[BlockRow]:
        """The most broken row of each block, unless GLPK has it already."""
        broken = []
        for k, shares in enumerate(self._shares()):
            if self._holds_back(self._rows[k]) and shares.any():
                excess = self._rows[k] @ (shares[self._group] * self._weights) - self._bounds[k]
                if excess.max() > NOISE * shares.sum() + _DUST:
                    broken.append((k, int(excess.argmax())))
        return sorted(set(broken) - set(self._active))

    # Groups.

    def _regroup(self, group: Indices) -> None:
        """Put item j in `group[j]`, and state the program to GLPK afresh."""
        positive = self._supplies + 1e-100
        self._group, self._masses = group, np.bincount(group, positive)
        self._weights = positive / self._masses[group]
        self._solver.clear()
        self._solver.add_rows(self._masses.tolist(), is_equality=True)
        self._solver.add_rows([self._bounds[k][i] for k, i in self._active])
        for costs in self._costs:
            self._solver.add_columns(self._averaged(costs).tolist())

    def _averaged(self, entries: Floats) -> Floats:
        """For each group, the mean of its items' entries, weighted by their supplies."""
        if len(self._masses) == len(entries):
            return entries
        return np.bincount(self._group, self._weights * entries).astype(np.float64)

    def _split_groups(self) -> bool:
        """Split some groups, if the solution calls for it, and carry the basis over."""
        if len(self._masses) == len(self._group):
            return False
        was_basic, tight = self._glpk_basis()
        labels = self._group * (1 + len(self._costs)) + self._parts(was_basic)
        _, member, group = np.unique(labels, return_index=True, return_inverse=True)
        if len(member) == len(self._masses):
            return False
        if len(member) == len(group):
            member = group = np.arange(len(group))
        parent = self._group[member]
        largest = np.where(was_basic, self._shares(), -np.inf).argmax(axis=0)
        self._regroup(group)
        # A group's heaviest part inherits all its basic shares, and the other parts the largest.
        by_mass = np.argsort(-self._masses, kind="stable")
        heir = by_mass[np.unique(parent[by_mass], return_index=True)[1]]
        is_basic = np.zeros((len(self._costs), len(member)), dtype=bool)
        is_basic[largest[parent], np.arange(len(member))] = True
        plain = np.flatnonzero(is_basic).tolist()
        is_basic[:, heir] = was_basic
        rows = [*np.flatnonzero(is_basic.any(axis=0)).tolist(), *(len(member) + i for i in tight)]
        self._set_matrix()
        if not self._solver.set_basis(np.flatnonzero(is_basic).tolist(), rows):
            self._solver.set_basis(plain, range(len(member)))  # This one is never singular.
        return True

    def _parts(self, is_basic: NDArray[np.bool_]) -> Indices:
        """For each item, the part of its group that it should go to.

        A group that would be worth more if its items went their own ways is split by their best
        blocks. When there is none, a group that is divided among blocks is halved, since the
        basis must name single items.
        """
        worths = self._worths()
        together = np.max([self._averaged(row) for row in worths], axis=0)
        would_gain = (self._averaged(worths.max(axis=0)) - together) * self._masses > _DUST
        if would_gain.any():
            return np.where(would_gain[self._group], worths.argmax(axis=0), 0)
        parts = np.zeros_like(self._group)
        for group in np.flatnonzero(is_basic.sum(axis=0) > 1).tolist():
            members = np.flatnonzero(self._group == group)
            parts[members[len(members) // 2 :]] = 1
        return parts

    # GLPK's solution.

    def _glpk_basis(self) -> tuple[NDArray[np.bool_], list[int]]:
        """Whether each share is basic, as `[block][group]`; and the tight rows of `_active`."""
        basis, size = self._solver.basis(), len(self._masses)
        is_basic = np.zeros((len(self._costs), size), dtype=bool)
        is_basic.flat[list(basis.columns)] = True
        return is_basic, sorted(i - size for i in basis.tight if i >= size)

    def _shares(self) -> Floats:
        return self._solver.x().reshape(len(self._costs), len(self._masses))

    def _multipliers(self) -> Floats:
        return self._solver.duals()[len(self._masses) :]

    def _worths(self) -> Floats:
        """`[block][item]`, as in `dual_simplex`."""
        worths, multipliers = np.array(self._costs), self._multipliers()
        for position in np.flatnonzero(multipliers > 0).tolist():
            k, i = self._active[position]
            worths[k] -= multipliers[position] * self._rows[k][i]
        return worths
