"""GLPK, in process and in floats. It only proposes: no caller trusts what it returns."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

import swiglpk as glp

from persuasion.lp.deadline import Deadline
from persuasion.lp.program import Basis, LinearProgram, largest

FloatTerms: TypeAlias = Iterable[tuple[int, float]]

_NEGLIGIBLE = 1e-11  # Smaller coefficients only upset GLPK's factorisation.
_SLICE = 2_000  # Iterations between looks at the clock. A count keeps runs repeatable.
_SLICES = 100  # GLPK can cycle.


class Glpk:
    """One problem, in the form of `LinearProgram`, with rows and columns counted from 0."""

    def __init__(self) -> None:
        self.problem = glp.glp_create_prob()
        self.rows = self.columns = 0
        glp.glp_set_obj_dir(self.problem, glp.GLP_MAX)
        self._options = glp.glp_smcp()
        glp.glp_init_smcp(self._options)
        self._options.msg_lev = glp.GLP_MSG_OFF
        self._options.it_lim = _SLICE
        self._room, self._indices, self._values = 0, glp.intArray(1), glp.doubleArray(1)

    def add_column(self, cost: float, terms: FloatTerms = ()) -> None:
        self.columns = glp.glp_add_cols(self.problem, 1)
        glp.glp_set_col_bnds(self.problem, self.columns, glp.GLP_LO, 0, 0)
        glp.glp_set_obj_coef(self.problem, self.columns, cost)
        if terms:
            glp.glp_set_mat_col(self.problem, self.columns, *self._arrays(terms))

    def add_row(self, terms: FloatTerms, bound: float = 0, is_equality: bool = False) -> None:
        self.rows = glp.glp_add_rows(self.problem, 1)
        kind = glp.GLP_FX if is_equality else glp.GLP_UP
        glp.glp_set_row_bnds(self.problem, self.rows, kind, bound, bound)
        glp.glp_set_mat_row(self.problem, self.rows, *self._arrays(terms))

    def enforce(self, row: int, enforced: bool) -> None:
        """Turn a row whose bound is 0 on or off."""
        glp.glp_set_row_bnds(self.problem, row + 1, glp.GLP_UP if enforced else glp.GLP_FR, 0, 0)

    def set_costs(self, costs: Sequence[float]) -> None:
        for j, cost in enumerate(costs, 1):
            glp.glp_set_obj_coef(self.problem, j, cost)

    def simplex(self, deadline: Deadline) -> bool:
        """Go on from the current basis. True if GLPK believes that it reached an optimum."""
        for _ in range(_SLICES):
            code = glp.glp_simplex(self.problem, self._options)
            if code != glp.GLP_EITLIM:
                break
            deadline.tick("running GLPK")
        if code:
            glp.glp_std_basis(self.problem)
        return not code and glp.glp_get_status(self.problem) == glp.GLP_OPT

    def value(self) -> float:
        return glp.glp_get_obj_val(self.problem)

    def x(self, count: int) -> list[float]:
        return [glp.glp_get_col_prim(self.problem, j + 1) for j in range(count)]

    def duals(self, rows: Iterable[int]) -> list[float]:
        return [glp.glp_get_row_dual(self.problem, i + 1) for i in rows]

    def basis(self) -> Basis:
        column_status, row_status = glp.glp_get_col_stat, glp.glp_get_row_stat
        problem, basic = self.problem, glp.GLP_BS
        return Basis(
            frozenset(j for j in range(self.columns) if column_status(problem, j + 1) == basic),
            frozenset(i for i in range(self.rows) if row_status(problem, i + 1) != basic),
        )

    def load(self, program: LinearProgram) -> None:
        """Round an exact program. Scaling first keeps the bases, and keeps floats in range."""
        scale = largest(program.objective)
        for cost in program.objective:
            self.add_column(float(cost / scale))
        for row in program.rows:
            scale = largest([*row.terms.values(), row.bound])
            terms = [(j, float(a / scale)) for j, a in row.terms.items()]
            self.add_row(terms, float(row.bound / scale), row.is_equality)

    def branch_and_cut(
        self, binaries: Collection[int], deadline: Deadline
    ) -> tuple[list[float], bool]:
        """The best point found, or an empty list; and whether the search ended in time."""
        for j in binaries:
            glp.glp_set_col_kind(self.problem, j + 1, glp.GLP_BV)
        if not self.simplex(deadline):
            return [], True
        options = glp.glp_iocp()
        glp.glp_init_iocp(options)
        options.msg_lev = glp.GLP_MSG_OFF
        options.tm_lim = int(min(max(1, 1000 * deadline.seconds_left()), options.tm_lim))
        in_time = glp.glp_intopt(self.problem, options) != glp.GLP_ETMLIM
        if glp.glp_mip_status(self.problem) not in (glp.GLP_OPT, glp.GLP_FEAS):
            return [], in_time
        return [glp.glp_mip_col_val(self.problem, j + 1) for j in range(self.columns)], in_time

    def _arrays(self, terms: FloatTerms) -> tuple[int, glp.intArray, glp.doubleArray]:
        """GLPK's form of a sparse vector, which starts at position 1."""
        kept = [(j, a) for j, a in terms if abs(a) > _NEGLIGIBLE]
        if len(kept) > self._room:
            self._room = len(kept)
            self._indices, self._values = (
                glp.intArray(len(kept) + 1),
                glp.doubleArray(len(kept) + 1),
            )
        for position, (j, a) in enumerate(kept, 1):
            self._indices[position], self._values[position] = j + 1, a
        return len(kept), self._indices, self._values


@contextmanager
def glpk() -> Iterator[Glpk]:
    """An empty problem, freed in the thread that made it."""
    solver = Glpk()
    printing = glp.glp_term_out(glp.GLP_OFF)
    try:
        yield solver
    finally:
        glp.glp_term_out(printing)
        glp.glp_delete_prob(solver.problem)


def propose_basis(program: LinearProgram, deadline: Deadline) -> Basis:
    """Where GLPK stops, whether or not it calls the program feasible."""
    with glpk() as solver:
        solver.load(program)
        solver.simplex(deadline)
        return solver.basis()
