"""The exact step: take a proposed basis, solve it in rationals, and pivot on if need be.

Variable j < N is a column, and variable N + i is the slack of row i. The slack of an equality
must be 0. Only the tight rows and the basic columns enter a linear solve.
"""

from collections import Counter
from itertools import count

from flint import fmpq

from persuasion._solver.lp.deadline import NO_DEADLINE, Deadline
from persuasion._solver.lp.glpk import propose_basis
from persuasion._solver.lp.program import ONE, Basis, LinearProgram, Optimum, Terms
from persuasion._solver.lp.square_system import SquareSystem
from persuasion.numerics.vector import ZERO

_FEW_ROWS, _FEW_COLUMNS = 5, 15


class _Tableau:
    """One basis, whose rows and columns are worked out on demand."""

    def __init__(self, program: LinearProgram, basis: Basis, deadline: Deadline) -> None:
        self.program, self.basis, self.deadline = program, basis, deadline
        self.width = len(program.objective)
        self.columns, self.tight = sorted(basis.columns), sorted(basis.tight)
        position = {j: b for b, j in enumerate(self.columns)}
        rows = (program.rows[i].terms for i in self.tight)
        self.core = SquareSystem(
            [{position[j]: a for j, a in row.items() if j in position} for row in rows], deadline
        )

    def is_fixed(self, variable: int) -> bool:
        return variable >= self.width and self.program.rows[variable - self.width].is_equality

    def solve(self, right: Terms) -> dict[int, fmpq]:
        """The basic variables that produce the right-hand side `right`."""
        solution = self.core.solve([right.get(i, ZERO) for i in self.tight])
        x = {j: value for j, value in zip(self.columns, solution, strict=True) if value}
        slacks = {
            self.width + i: right.get(i, ZERO) - _dot(row.terms, x)
            for i, row in enumerate(self.program.rows)
            if i not in self.basis.tight
        }
        return x | slacks

    def vertex(self) -> dict[int, fmpq]:
        return self.solve({i: row.bound for i, row in enumerate(self.program.rows)})

    def column(self, variable: int) -> dict[int, fmpq]:
        """How fast each basic variable falls as `variable` rises."""
        if variable >= self.width:
            return self.solve({variable - self.width: ONE})
        return self.solve({i: r.terms.get(variable, ZERO) for i, r in enumerate(self.program.rows)})

    def reduced(self, costs: Terms) -> dict[int, fmpq]:
        """How fast costs·x rises with each variable outside the basis. `costs` covers columns."""
        duals = self.core.solve_transposed([costs.get(j, ZERO) for j in self.columns])
        rates = dict(costs)
        for i, dual in zip(self.tight, duals, strict=True):
            if dual:
                self.deadline.check()
                rates[self.width + i] = -dual
                for j, a in self.program.rows[i].terms.items():
                    rates[j] = rates.get(j, ZERO) - dual * a
        return rates

    def row(self, variable: int) -> dict[int, fmpq]:
        """How fast the basic `variable` rises with each variable outside the basis."""
        if variable < self.width:
            return self.reduced({variable: ONE})
        terms = self.program.rows[variable - self.width].terms
        return self.reduced({j: -a for j, a in terms.items()})

    def pivot(self, entering: int, leaving: int) -> "_Tableau":
        columns = {j for j in (entering, leaving) if j < self.width}
        rows = {j - self.width for j in (entering, leaving) if j >= self.width}
        basis = Basis(self.basis.columns ^ columns, self.basis.tight ^ rows)
        return _Tableau(self.program, basis, self.deadline)


def _choose(visits: Counter[Basis], basis: Basis, violations: Terms) -> int:
    """The largest violation; once a basis has repeated, the first, by Bland's finite rule."""
    visits[basis] += 1
    if visits.total() > len(visits):
        return min(violations)
    return max(violations, key=lambda variable: abs(violations[variable]))


def maximise(
    program: LinearProgram, start: Basis | None = None, deadline: Deadline = NO_DEADLINE
) -> Optimum | None:
    """The exact optimum of a bounded program, or None if the program is proved infeasible.

    The answer does not depend on `start` being any good. GLPK proposes it by default.
    """
    if start is None and _is_tiny(program):
        return maximise_from_origin(program)
    basis = propose_basis(program, deadline) if start is None else start
    is_square = len(basis.columns) == len(basis.tight)
    try:
        tableau = _Tableau(program, basis if is_square else Basis(), deadline)
        x = tableau.vertex()
    except ZeroDivisionError:  # The basis is singular in rationals.
        tableau = _Tableau(program, Basis(), deadline)
        x = tableau.vertex()
    feasible = _reach_feasibility(tableau, x)
    return None if feasible is None else _reach_optimality(*feasible)


def maximise_feasible(program: LinearProgram, deadline: Deadline = NO_DEADLINE) -> Optimum:
    """The same, for a program that is feasible by construction."""
    optimum = maximise(program, deadline=deadline)
    if optimum is None:
        raise ArithmeticError("a program that was built to be feasible is not")
    return optimum


def _reach_feasibility(tableau: _Tableau, x: Terms) -> tuple[_Tableau, Terms] | None:
    """The dual simplex method, on costs that are lowered until the basis is dual feasible."""
    visits, rates = Counter[Basis](), None
    while wrong := {j: value for j, value in x.items() if value and _breaks(tableau, j, value)}:
        tableau.deadline.tick("pivoting exactly")
        if rates is None:
            rates = tableau.reduced(dict(enumerate(tableau.program.objective)))
            rates = {j: -abs(rate) for j, rate in rates.items()}
        leaving = _choose(visits, tableau.basis, wrong)
        row = {j: a for j, a in tableau.row(leaving).items() if a and not tableau.is_fixed(j)}
        ratios = [(abs(rates.get(j, ZERO) / a), j) for j, a in row.items() if a * x[leaving] < 0]
        if not ratios:
            return None  # Nothing moves this variable towards its bound: a Farkas proof.
        entering = min(ratios)[1]
        step = rates[leaving] = rates.get(entering, ZERO) / row[entering]
        for j, a in row.items():
            rates[j] = rates.get(j, ZERO) - step * a
        tableau = tableau.pivot(entering, leaving)
        x = tableau.vertex()
    return tableau, x


def _reach_optimality(tableau: _Tableau, x: Terms) -> Optimum:
    """The primal simplex method. It returns only when primal and dual are both feasible."""
    visits: Counter[Basis] = Counter()
    costs, width = dict(enumerate(tableau.program.objective)), tableau.width
    while True:
        rates = tableau.reduced(costs)
        gains = {j: rate for j, rate in rates.items() if rate > ZERO and not tableau.is_fixed(j)}
        if not gains:
            point = {j: value for j, value in x.items() if j < width}
            duals = {j - width: -rate for j, rate in rates.items() if j >= width}
            return Optimum(_dot(costs, point), point, duals)
        tableau.deadline.tick("pivoting exactly")
        entering = _choose(visits, tableau.basis, gains)
        falls = tableau.column(entering).items()
        ratios = [(x.get(j, ZERO) / a, j) for j, a in falls if a and _breaks(tableau, j, -a)]
        if not ratios:
            raise ArithmeticError("the program is unbounded")
        tableau = tableau.pivot(entering, min(ratios)[1])
        x = tableau.vertex()


def _breaks(tableau: _Tableau, variable: int, nonzero: fmpq) -> bool:
    """Whether a non-zero value is outside the variable's bounds."""
    return nonzero < ZERO or tableau.is_fixed(variable)


def _dot(a: Terms, b: Terms) -> fmpq:
    return sum((a[j] * b[j] for j in a.keys() & b.keys()), ZERO)


def _is_tiny(program: LinearProgram) -> bool:
    """Whether it is so small that GLPK would only delay it, and x = 0 is a vertex to start from."""
    is_small = len(program.rows) <= _FEW_ROWS and len(program.objective) <= _FEW_COLUMNS
    return is_small and not any(row.is_equality or row.bound.p < 0 for row in program.rows)


def maximise_from_origin(program: LinearProgram) -> Optimum:
    """The textbook's method. A line says: basic variable = last entry − Σ entry·nonbasic one."""
    n = len(program.objective)
    nonbasic, basic = list(range(n)), list(range(n, n + len(program.rows)))
    lines = [[*(row.terms.get(j, ZERO) for j in range(n)), row.bound] for row in program.rows]
    lines.append([*(-cost for cost in program.objective), ZERO])
    pivots = count()
    while gains := [j for j in range(n) if lines[-1][j].p < 0]:
        is_early = next(pivots) < len(lines)  # The steepest gain is quick, but Bland's rule ends.
        j = min(gains, key=(lines[-1] if is_early else nonbasic).__getitem__)
        ratios = [(x[n] / x[j], basic[i], i) for i, x in enumerate(lines[:-1]) if x[j].p > 0]
        if not ratios:
            raise ArithmeticError("the program is unbounded")
        _, _, i = min(ratios)
        inverse = 1 / lines[i][j]
        pivot = [x * inverse for x in lines[i]]
        pivot[j] = inverse
        for line in lines:
            if line is not lines[i] and (factor := line[j]):
                line[j] = ZERO
                line[:] = [x - factor * y for x, y in zip(line, pivot, strict=True)]
        lines[i], basic[i], nonbasic[j] = pivot, nonbasic[j], basic[i]
    x = {j: line[n] for j, line in zip(basic, lines, strict=False) if j < n and line[n]}
    duals = {i - n: dual for i, dual in zip(nonbasic, lines[-1], strict=False) if i >= n and dual}
    return Optimum(lines[-1][n], x, duals)
