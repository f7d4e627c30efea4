"""GLPK, in process and in floats. It only proposes: no caller trusts what it returns."""

import ctypes
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import swiglpk as glp
from flint import fmpq
from numpy.typing import NDArray

from persuasion._solver.lp.deadline import Deadline
from persuasion._solver.lp.program import ONE, Basis, LinearProgram
from persuasion.numerics.integer_arrays import Floats, Indices

_NEGLIGIBLE = 1e-11  # Smaller coefficients only upset GLPK's factorisation.
_WORK = 30_000_000
"""Iterations times matrix entries between looks at the clock. A count keeps runs repeatable."""


@dataclass(frozen=True)
class FloatProgram:
    """A `LinearProgram`, rounded. Its matrix is a list of entries, each with a row and a column."""

    costs: list[float]
    bounds: list[float]
    equalities: list[bool]
    rows: Indices
    columns: Indices
    entries: Floats


def rounded(program: LinearProgram, deadline: Deadline) -> FloatProgram:
    """Each row is scaled first. That keeps the bases, and keeps the floats in range."""
    rows: list[int] = []
    columns: list[int] = []
    entries: list[float] = []
    bounds: list[float] = []
    for i, row in enumerate(program.rows):
        deadline.check()
        scale = _scale([*row.terms.values(), row.bound])
        rows += [i] * len(row.terms)
        columns += row.terms
        entries += [float(a / scale) for a in row.terms.values()]
        bounds.append(float(row.bound / scale))
    scale = _scale(program.objective)
    return FloatProgram(
        [float(cost / scale) for cost in program.objective],
        bounds,
        [row.is_equality for row in program.rows],
        np.array(rows, dtype=np.intp),
        np.array(columns, dtype=np.intp),
        np.array(entries),
    )


def _scale(values: Sequence[fmpq]) -> fmpq:
    """The largest magnitude, near enough; or 1 if all are zero."""
    try:  # Floats compare much faster, if they are in range.
        sizes = [abs(float(x)) for x in values]
    except OverflowError:
        sizes = []
    if any(sizes):
        return abs(values[sizes.index(max(sizes))])
    return max([abs(x) for x in values if x], default=ONE)


class Glpk:
    """One problem, in the form of `LinearProgram`, with rows and columns counted from 0."""

    def __init__(self, tolerance: float = 1e-7) -> None:
        self.problem = glp.glp_create_prob()
        self._options = glp.glp_smcp()
        glp.glp_init_smcp(self._options)
        self._options.msg_lev = glp.GLP_MSG_OFF
        self._options.tol_bnd = self._options.tol_dj = tolerance
        self._room = -1
        self.clear()

    def clear(self) -> None:
        glp.glp_erase_prob(self.problem)
        glp.glp_set_obj_dir(self.problem, glp.GLP_MAX)
        self.rows = self.columns = self._entries = 0

    def load(self, program: FloatProgram) -> None:
        self.add_columns(program.costs)
        rows = zip(program.bounds, program.equalities, strict=True)
        for is_equality, run in groupby(rows, key=lambda row: row[1]):
            self.add_rows([bound for bound, _ in run], is_equality)
        self.set_matrix(program.rows, program.columns, program.entries)

    def add_columns(self, costs: Sequence[float]) -> None:
        if costs:  # GLPK aborts the process if it is asked to add nothing.
            problem, first = self.problem, glp.glp_add_cols(self.problem, len(costs))
            for j, cost in enumerate(costs, first):
                glp.glp_set_col_bnds(problem, j, glp.GLP_LO, 0, 0)
                glp.glp_set_obj_coef(problem, j, cost)
            self.columns += len(costs)

    def add_rows(self, bounds: Sequence[float], is_equality: bool = False) -> None:
        if bounds:
            kind = glp.GLP_FX if is_equality else glp.GLP_UP
            for i, bound in enumerate(bounds, glp.glp_add_rows(self.problem, len(bounds))):
                glp.glp_set_row_bnds(self.problem, i, kind, bound, bound)
            self.rows += len(bounds)

    def set_matrix(self, rows: Indices, columns: Indices, entries: Floats) -> None:
        """Replace the whole matrix, and keep the basis. No position may be given twice."""
        kept = np.abs(entries) > _NEGLIGIBLE
        self._entries = int(kept.sum())
        if self._entries > self._room:
            self._room = 2 * self._entries
            size = self._room + 1
            self._arrays = glp.intArray(size), glp.intArray(size), glp.doubleArray(size)
        _fill(self._arrays[0], (rows[kept] + 1).astype(np.intc))
        _fill(self._arrays[1], (columns[kept] + 1).astype(np.intc))
        _fill(self._arrays[2], entries[kept].astype(np.double))
        glp.glp_load_matrix(self.problem, self._entries, *self._arrays)

    def simplex(self, deadline: Deadline) -> bool:
        """Go on from the current basis. True if GLPK believes that it reached an optimum."""
        size = self.rows + self.columns
        iterations = self._options.it_lim = 10 + _WORK // (1 + self._entries + 10 * size)
        for _ in range(1 + (1_000 + 20 * size) // iterations):  # GLPK can cycle.
            code = glp.glp_simplex(self.problem, self._options)
            if code != glp.GLP_EITLIM:
                break
            deadline.tick("running GLPK")
        if code:
            glp.glp_std_basis(self.problem)
        return not code and glp.glp_get_status(self.problem) == glp.GLP_OPT

    def x(self) -> Floats:
        return np.array(glp.get_col_primals(self.problem))

    def duals(self) -> Floats:
        return np.array(glp.get_row_duals(self.problem))

    def basis(self) -> Basis:
        column_status, row_status = glp.glp_get_col_stat, glp.glp_get_row_stat
        problem, basic = self.problem, glp.GLP_BS
        return Basis(
            frozenset(j for j in range(self.columns) if column_status(problem, j + 1) == basic),
            frozenset(i for i in range(self.rows) if row_status(problem, i + 1) != basic),
        )

    def set_basis(self, columns: Iterable[int], tight: Iterable[int]) -> bool:
        """Start from these basic columns and tight rows. False if they are singular."""
        glp.glp_std_basis(self.problem)
        for j in columns:
            glp.glp_set_col_stat(self.problem, j + 1, glp.GLP_BS)
        for i in tight:
            glp.glp_set_row_stat(self.problem, i + 1, glp.GLP_NU)
        return glp.glp_factorize(self.problem) == 0


def _fill(array: glp.intArray | glp.doubleArray, values: NDArray[np.intc | np.double]) -> None:
    """Copy into a C array that is long enough, from position 1, where GLPK starts to read.

    swiglpk's own ways are to set an entry at a time, or `as_doubleArray`, which leaks.
    """
    ctypes.memmove(int(array.this) + values.itemsize, values.tobytes(), values.nbytes)


@contextmanager
def glpk(tolerance: float = 1e-7) -> Iterator[Glpk]:
    """An empty problem, freed in the thread that made it."""
    solver = Glpk(tolerance)
    try:
        yield solver
    finally:
        glp.glp_delete_prob(solver.problem)


def propose_basis(program: LinearProgram, deadline: Deadline) -> Basis:
    """Where GLPK stops, whether or not it calls the program feasible."""
    with glpk() as solver:
        solver.load(rounded(program, deadline))
        solver.simplex(deadline)
        return solver.basis()
