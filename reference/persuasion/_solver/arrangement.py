"""The full-dimensional cells, and the largest γ_min that Assumption 1 allows."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from persuasion import limits
from persuasion._solver.lp.program import ONE, LinearProgram, Row, dense, sparse
from persuasion._solver.lp.simplex import maximise_feasible
from persuasion.errors import InputError
from persuasion.model import Accuracy, AccuracyLike, Action, Instance, Pattern, Posterior, pattern
from persuasion.model.geometry import distinct_signals, most_cells
from persuasion.numerics.rationals import rational, to_fraction
from persuasion.numerics.reals import sqrt_bounds, truncate
from persuasion.numerics.vector import ZERO, Vector

_BITS = 96

_Side: TypeAlias = tuple[int, Action]
"""A hyperplane, and the action on the chosen side of it."""


@dataclass(frozen=True)
class Cell:
    """A cell C: a region of posteriors in which the receiver acts alike.

    Attributes:
        actions: Its mapping w_C, from private signals to actions.
        centre: Its point μ_C that is furthest from every hyperplane.
        depth: A lower bound on min_r |n_r·μ_C|, good to about 28 digits.
    """

    actions: Pattern
    centre: Posterior
    depth: Fraction


def cells(instance: Instance) -> tuple[Cell, ...]:
    """Every cell with an interior into which the hyperplanes cut the simplex (erratum 13).

    A signal whose normal is zero bounds none. Like `largest_gamma` and `gamma_is_valid`, this
    raises `AssumptionError` for more than two actions, and `InputError` if there could be more
    cells than the limit.
    """
    merged = distinct_signals(instance)
    return tuple(Cell(pattern(instance, mu), mu, depth) for mu, depth in _deepest(merged, _BITS))


def largest_gamma(instance: Instance) -> Accuracy:
    """The largest γ_min of Assumption 1: the shallowest cell's depth, rounded down to 24 digits."""
    least = min(depth for _, depth in _deepest(distinct_signals(instance), _BITS))
    return Accuracy(truncate(least))


def gamma_is_valid(instance: Instance, gamma: AccuracyLike) -> bool:
    """Assumption 1, exactly: whether each cell has a point at least γ from every hyperplane."""
    claimed = rational(gamma, "gamma")
    # The loop ends: the largest γ_min is rational only where the norms that bind it are, and
    # those are not rounded.
    merged, bits = distinct_signals(instance), _BITS
    while True:
        low = min(depth for _, depth in _deepest(merged, bits))
        if not low < claimed <= low * (1 + Fraction(1, 2**bits)):
            return claimed <= low
        bits *= 4


def require_few_cells(n: int, m: int) -> None:
    if m > limits.LEARN_SIGNALS or most_cells(n, m) > limits.LEARN_CELLS:
        raise InputError(
            f"{n} states and {m} distinct private signals are past the limit for listing cells: "
            f"{limits.LEARN_SIGNALS} signals, and {limits.LEARN_CELLS:,} possible cells"
        )


def _deepest(instance: Instance, bits: int) -> Iterator[tuple[Posterior, Fraction]]:
    """The deepest point of each cell, with its depth. Norms are rounded up, to `bits` bits.

    This is a depth-first search. A node chooses a side of each of the first few hyperplanes, and
    is followed only if the region on those sides has an interior. Two things save LPs:

    - The parent's interior point usually lies strictly on one side of the next hyperplane, and
      shows that this side has an interior.
    - When a region has none, the rows with a non-zero dual are already enough to show it. They
      are kept as a *conflict*, which rules out every other node that chooses the same sides.
    """
    instance.require_two_actions("γ_min, with its cells,")
    require_few_cells(instance.n, instance.m)
    planes = [a / abs(a).max() for a in instance.directions if not a.is_zero()]
    rows = [_rows_for_both_sides(plane, bits) for plane in planes]
    conflicts: dict[_Side, list[set[_Side]]] = defaultdict(list)  # By the last side chosen.
    # Each LP is over (μ, t): maximise t, with Σμ ≤ 1. That gives 0 if the region has no interior.
    n = instance.n
    only_t, simplex = [ZERO] * n + [ONE], Row(sparse(Vector.ones(n)), ONE)
    centre = Vector.ones(n).normalised()
    stack: list[tuple[Pattern, Vector, Fraction]] = [((), centre, Fraction(1))]
    while stack:
        actions, inside, depth = stack.pop()
        r = len(actions)
        if r == len(planes):
            yield Posterior(inside), depth
            continue
        is_last = r + 1 == len(planes)  # A whole cell needs its true depth, and so its own LP.
        advantage_of_a0 = planes[r].flint_dot(inside)
        for action in reversed(Action):
            longer = (*actions, action)
            is_inside = advantage_of_a0 < ZERO if action == Action.A1 else advantage_of_a0 > ZERO
            if is_inside and not is_last:
                stack.append((longer, inside, depth))
                continue
            sides = set(enumerate(longer))
            if any(conflict <= sides for conflict in conflicts[r, action]):
                continue
            chosen = [rows[i][a] for i, a in enumerate(longer)]
            optimum = maximise_feasible(LinearProgram(only_t, [*chosen, simplex]))
            if optimum.value:
                stack.append((longer, dense(optimum.x, 0, n), to_fraction(optimum.value)))
            else:
                conflicts[r, action].append({(i, longer[i]) for i in optimum.duals})


def _rows_for_both_sides(plane: Vector, bits: int) -> tuple[Row, Row]:
    """Over (μ, t): μ is at least t from the hyperplane, on the side of a0; and on that of a1."""
    norm = sqrt_bounds(plane.norm_squared(), bits)[1]
    return Row(sparse(Vector([*-plane, norm]))), Row(sparse(Vector([*plane, norm])))
