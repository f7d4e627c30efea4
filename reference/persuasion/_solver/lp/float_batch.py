"""Many small LPs of one shape, solved together in floats. The answers are only proposals.

Each is: maximise costs·x over the distributions x with rows·x ≤ 0. A branch and bound needs
thousands of them, and GLPK takes far longer to be handed one than to solve it. So this is the dual
simplex method on a stack of dense tableaux, where one NumPy call serves them all.
"""

import numpy as np

from persuasion._solver.lp.deadline import Deadline
from persuasion.numerics.integer_arrays import Floats, Indices

PENALTY = 1e4
"""The rows may all be broken by an amount t, at this cost. So every LP is feasible."""

_TINY = 1e-11


def best_mixtures(costs: Floats, rows: Floats, deadline: Deadline) -> tuple[Floats, Floats]:
    """For `costs[lp][j]` and `rows[lp][i][j]`: each x, and the multipliers of its rows.

    If an LP is left unfinished, its multipliers are still non-negative, and so give a bound.
    """
    count, height, n = rows.shape
    every = np.arange(count)
    # Variables 0 to n − 1 are x, n is t, and the rest are the rows' slacks. Each line of a tableau
    # says: basic variable = last entry − Σ entry·nonbasic variable. The last line is the objective.
    # The start puts all of x on the greatest cost, whose column then serves for t.
    best = costs.argmax(axis=1)
    basic = np.column_stack([np.tile(n + 1 + np.arange(height), (count, 1)), best])
    nonbasic = np.tile(np.arange(n), (count, 1))
    nonbasic[every, best] = n
    tableaux = np.zeros((count, height + 2, n + 1))
    tableaux[:, :height, :n], tableaux[:, height], tableaux[:, -1, :n] = rows, 1, -costs
    at_best = tableaux[every, :, best]
    at_best[:, height] = 0
    tableaux -= at_best[:, :, None]
    tableaux[every, :, best] = [-1] * height + [0, PENALTY]

    for _ in range(50 + 4 * (height + n)):
        deadline.check()
        values = tableaux[:, :-1, -1]
        lps = np.flatnonzero(values.min(axis=1) < -_TINY)
        leaving = values[lps].argmin(axis=1)
        rates = -tableaux[lps, leaving, :n]
        # Of nearly equal ratios, this prefers the one with the largest pivot.
        ratios = (np.abs(tableaux[lps, -1, :n]) + _TINY) / np.maximum(rates, _TINY)
        ratios[rates <= _TINY] = np.inf
        can_move = ratios.min(axis=1) < np.inf
        if not can_move.any():
            break
        lps, i, j = lps[can_move], leaving[can_move], ratios.argmin(axis=1)[can_move]
        tableaux[lps] = _exchanged(tableaux[lps], i, j)
        basic[lps, i], nonbasic[lps, j] = nonbasic[lps, j], basic[lps, i]

    x, duals = np.zeros((2, count, n + 1 + height))
    x[every[:, None], basic] = tableaux[:, :-1, -1]
    duals[every[:, None], nonbasic] = tableaux[:, -1, :n]
    return _cleaned(x[:, :n]), _cleaned(duals[:, n + 1 :])


def _exchanged(tableaux: Floats, i: Indices, j: Indices) -> Floats:
    """Each tableau, with the variable of its line i and that of its column j swapped."""
    every = np.arange(len(tableaux))
    with np.errstate(all="ignore"):
        pivots = tableaux[every, i, j][:, None]
        line, column = tableaux[every, i] / pivots, tableaux[every, :, j]
        tableaux -= column[:, :, None] * line[:, None]
        tableaux[every, i], tableaux[every, :, j] = line, -column / pivots
        tableaux[every, i, j] = 1 / pivots[:, 0]
    return tableaux


def _cleaned(values: Floats) -> Floats:
    """With 0 for what is negative, negligible, or lost to overflow."""
    return np.where((values > 1e-14) & (values < 1e30), values, 0)
