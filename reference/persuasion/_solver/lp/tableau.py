"""The simplex method as a textbook has it, for programs so small that GLPK would only delay it."""

from itertools import count

from persuasion._solver.lp.program import LinearProgram, Optimum
from persuasion.numerics.vector import ZERO

_FEW_ROWS, _FEW_COLUMNS = 5, 15


def suits(program: LinearProgram) -> bool:
    """Whether the program is small, and x = 0 is a vertex to start from."""
    is_small = len(program.rows) <= _FEW_ROWS and len(program.objective) <= _FEW_COLUMNS
    return is_small and not any(row.is_equality or row.bound.p < 0 for row in program.rows)


def maximise_from_origin(program: LinearProgram) -> Optimum:
    """Each line says: basic variable = last entry − Σ entry·nonbasic variable."""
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
