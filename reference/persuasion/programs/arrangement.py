"""The full-dimensional cells, and the largest γ_min that Assumption 1 allows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from persuasion import limits
from persuasion.errors import InputError
from persuasion.lp.program import ONE, LinearProgram, Optimum, Row, dense, sparse
from persuasion.lp.simplex import maximise_feasible
from persuasion.model.domain import Action, Pattern, Posterior
from persuasion.model.geometry import distinct_signals, most_cells
from persuasion.model.instance import Instance
from persuasion.model.receiver import pattern
from persuasion.numerics.rationals import to_fraction
from persuasion.numerics.reals import sqrt_bounds, truncate
from persuasion.numerics.vector import ZERO, Vector

_BITS = 96


@dataclass(frozen=True)
class Cell:
    """A cell C: its mapping w_C, its deepest point μ_C, and a lower bound on min_r |n_r·μ_C|."""

    actions: Pattern
    centre: Posterior
    depth: Fraction


def cells(instance: Instance) -> tuple[Cell, ...]:
    """Every cell with an interior (erratum 13). A signal whose normal is zero bounds none."""
    merged = distinct_signals(instance)
    return tuple(Cell(pattern(instance, mu), mu, depth) for mu, depth in _deepest(merged, _BITS))


def largest_gamma(instance: Instance) -> Fraction:
    """The largest valid γ_min, rounded down to 24 digits."""
    return truncate(min(cell.depth for cell in cells(instance)))


def gamma_is_valid(instance: Instance, gamma: Fraction) -> bool:
    """Whether Assumption 1 holds with this γ_min, decided exactly.

    The loop ends: the largest γ_min is rational only where the norms that bind it are, and those
    are not rounded.
    """
    merged, bits = distinct_signals(instance), _BITS
    while True:
        low = min(depth for _, depth in _deepest(merged, bits))
        if not low < gamma <= low * (1 + Fraction(1, 2**bits)):
            return gamma <= low
        bits *= 4


def require_few_cells(n: int, m: int) -> None:
    if m > limits.LEARN_SIGNALS or most_cells(n, m) > limits.LEARN_CELLS:
        raise InputError(
            f"{n} states and {m} distinct private signals are past the limit for listing cells: "
            f"{limits.LEARN_SIGNALS} signals, and {limits.LEARN_CELLS:,} possible cells"
        )


def _deepest(instance: Instance, bits: int) -> Iterator[tuple[Posterior, Fraction]]:
    """Add one hyperplane at a time, and follow only the sides that have an interior.

    When a side has none, the dual names the few walls to blame, which rules out other branches.
    """
    require_few_cells(instance.n, instance.m)
    n, planes = instance.n, [a / abs(a).max() for a in instance.directions if not a.is_zero()]
    norms = [sqrt_bounds(a.norm_squared(), bits)[1] for a in planes]
    walls = [
        [Row(sparse(Vector([*x, norm]))) for x in (-a, a)]
        for a, norm in zip(planes, norms, strict=True)
    ]
    hopeless: dict[tuple[int, Action], list[set[tuple[int, Action]]]] = {}
    stack: list[tuple[Pattern, Vector, Fraction]] = [((), Vector.ones(n).normalised(), Fraction(1))]
    while stack:
        actions, inside, depth = stack.pop()
        if (r := len(actions)) == len(planes):
            yield Posterior(inside), depth
            continue
        for action in reversed(Action):
            longer, blamed = (*actions, action), hopeless.setdefault((r, action), [])
            if r + 1 < len(planes) and planes[r].dot(inside) * (-1) ** action > 0:
                stack.append((longer, inside, depth))  # Only a whole cell needs its true depth.
            elif not any(map(set(enumerate(longer)).issuperset, blamed)):
                optimum = _depth([walls[i][a] for i, a in enumerate(longer)], n)
                if optimum.value:
                    stack.append((longer, dense(optimum.x, 0, n), to_fraction(optimum.value)))
                else:
                    blamed.append({(i, longer[i]) for i in optimum.duals})


def _depth(walls: Sequence[Row], n: int) -> Optimum:
    """Maximise t, subject to wall·(μ, t) ≤ 0 for each wall and Σμ ≤ 1."""
    rows = [*walls, Row(sparse(Vector.ones(n)), ONE)]
    return maximise_feasible(LinearProgram([ZERO] * n + [ONE], rows))
