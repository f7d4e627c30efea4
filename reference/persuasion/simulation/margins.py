"""Beliefs that keep a given distance from every hyperplane, built exactly.

To be at least x from the hyperplane a·μ = 0 is to have w·μ ≥ 0 for one of its two *walls*,
w = ±a − x·‖a‖·1. The norm is rounded up, so no belief is nearer than was asked.
"""

from fractions import Fraction
from itertools import chain, combinations

from persuasion._solver.lp.program import ONE, LinearProgram, Row, dense, sparse
from persuasion._solver.lp.simplex import maximise_feasible
from persuasion.errors import InputError
from persuasion.model import Instance, Posterior
from persuasion.numerics.reals import sqrt_bounds
from persuasion.numerics.text import readable
from persuasion.numerics.vector import Vector


class Clearance:
    """The walls of an instance's hyperplanes, and `anchor`, a belief that is clear of them all."""

    def __init__(self, game: Instance, margin: Fraction, interior: bool) -> None:
        gaps = [one - other for one, other in combinations(game.receiver_payoffs, 2)]
        normals = [a for p in game.likelihoods for gap in gaps if not (a := p * gap).is_zero()]
        ones, ample = Vector.ones(game.n), margin * Fraction(9, 8)  # Room for a user's rounding.
        for x, bits in ((ample, 4), (margin, 64)):
            shifts = (ones * x * sqrt_bounds(a.norm_squared(), bits)[1] for a in normals)
            self._pairs = [(a - by, -a - by) for a, by in zip(normals, shifts, strict=True)]
            if anchor := self._search(ones / game.n, interior):
                self.anchor = Posterior(anchor)
                return
        kind = "interior belief" if interior else "belief"
        raise InputError(f"margin: no {kind} is {readable(margin)} from every hyperplane")

    def first(self, start: Posterior, end: Posterior) -> Posterior:
        """The first clear belief on the way from `start` to `end`, which must be clear."""
        crossed = (w for w in chain(*self._pairs) if w.dot(start) < 0 <= w.dot(end))
        steps = sorted(w.dot(start) / w.dot(start - end) for w in crossed)
        way = (Posterior(start + (end - start) * t) for t in [Fraction(0), *steps])
        return next(mu for mu in way if all(max(map(mu.dot, pair)) >= 0 for pair in self._pairs))

    def _search(self, start: Vector, interior: bool) -> Vector | None:
        """A belief inside one wall of each pair. Walls are chosen depth first, the nearer first."""
        stack: list[tuple[list[Vector], Vector]] = [([], start)]
        while stack:
            walls, mu = stack.pop()
            if walls and walls[-1].dot(mu) < 0:
                mu = _innermost(walls, len(mu))
            if mu.is_zero() or (interior and mu.min() == 0):
                continue
            if len(walls) == len(self._pairs):
                return mu
            stack += [([*walls, w], mu) for w in sorted(self._pairs[len(walls)], key=mu.dot)]
        return None


def _innermost(walls: list[Vector], n: int) -> Vector:
    """The belief inside the walls whose least entry t is greatest, or 0 if there is none.

    It is μ = ν + t·1, where ν, t ≥ 0 maximise Σμ + t subject to Σμ ≤ 1.
    """
    rows = [Row(sparse(-Vector([*w, w.total()]))) for w in walls]
    rows.append(Row(sparse(Vector([1] * n + [n])), ONE))
    best = dense(maximise_feasible(LinearProgram([ONE] * n + [ONE + n], rows)).x, 0, n + 1)
    return best[:n] + Vector.ones(n) * best[n]
