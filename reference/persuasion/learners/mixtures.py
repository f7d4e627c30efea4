"""Schemes in floats: the best over a list of columns, the best for a fit, and their exact form."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np

from persuasion.learners.float_game import TINY, FloatGame, Floats, Indices, as_columns
from persuasion.model.domain import CheckedScheme, SchemeRow

NUDGE = 1e-9
"""The relative margin by which a corner lies on the sender's side of its hyperplanes."""


@dataclass(frozen=True)
class Mixture:
    """A scheme, as columns whose weighted sum is 1 in every state."""

    columns: Floats
    weights: Floats

    def value(self, game: FloatGame, fits: Floats) -> Floats:
        """Under each of the fits."""
        return game.values(fits, self.columns) @ self.weights

    def exact(self, game: FloatGame, n: int) -> CheckedScheme:
        """With a row for each of all n states. One of prior 0 sends the first signal."""
        columns, which = np.unique(self.columns, axis=0, return_inverse=True)
        table = np.zeros((n, len(columns)))
        table[:, 0] = 1
        table[game.states] = columns.T * np.bincount(which.ravel(), self.weights)
        rows = []
        for chances in table / table.sum(axis=1, keepdims=True):
            row = [Fraction(x) for x in chances.tolist()]
            row[chances.argmax()] += 1 - sum(row)
            rows.append(SchemeRow(tuple(row)))
        return tuple(rows)


def best_mixture(columns: Floats, values: Floats) -> tuple[Mixture, Floats]:
    """The mixture of greatest value, and the prices of the states that show it to be so.

    The first n columns must reveal the n states. This is the simplex method, from that basis. GLPK
    would take longer to load the columns, and its tolerance is wider than the margins at stake.
    """
    n = columns.shape[1]
    basis, inverse, weights = np.arange(n), np.eye(n), np.ones(n)
    for _ in range(30 * n):
        excess = values - columns @ (values[basis] @ inverse)
        entering = excess.argmax()
        direction = inverse @ columns[entering]
        (blocking,) = np.nonzero(direction > 1e-9)
        if excess[entering] < 1e-12 or not len(blocking):
            break
        leaving = blocking[(weights[blocking] / direction[blocking]).argmin()]
        row, step = inverse[leaving] / direction[leaving], weights[leaving] / direction[leaving]
        inverse -= np.outer(direction, row)
        weights = np.maximum(weights - step * direction, 0)
        inverse[leaving], weights[leaving], basis[leaving] = row, step, entering
    weights += inverse @ (1 - weights @ columns[basis])  # Takes out the pivots' rounding.
    used = weights > 1e-13
    return Mixture(columns[basis[used]], weights[used]), values[basis] @ inverse


def optimal_mixture(game: FloatGame, fit: Floats, nudge: float = NUDGE) -> Mixture:
    """What a sender would play who knew the fit to be the private scheme, to within `nudge`."""
    columns = corners(game, fit, nudge)
    return best_mixture(columns, game.values(fit, columns))[0]


def corners(game: FloatGame, fit: Floats, nudge: float) -> Floats:
    """The points where j − 1 hyperplanes meet inside a face of j states, for every j."""
    normals = game.normals(fit).reshape(-1, game.n)
    gains = (fit[:, None] * game.gains).reshape(-1, game.n)
    found: list[Floats] = [np.eye(game.n)]
    for size in range(2, min(game.n, len(normals) + 1) + 1):
        faces, choices = _subsets(game.n, size), _subsets(len(normals), size - 1)
        on_faces = normals[:, faces]
        crosses = (on_faces.max(axis=2) > 0) & (on_faces.min(axis=2) < 0)
        choice, face = np.nonzero(crosses[choices].all(axis=1))
        planes, states = choices[choice][:, :, None], faces[face][:, None, :]

        # One equation for each hyperplane, below one that sets the sum of the entries.
        equations = np.ones((len(face), size, size))
        rows = normals[planes, states]
        equations[:, 1:] = rows / (abs(rows).max(axis=2, keepdims=True) + TINY)
        (regular,) = np.nonzero(abs(np.linalg.det(equations)) > 1e-13)
        inverses = np.linalg.inv(equations[regular])
        inside = (inverses[:, :, 0] > 1e-11).all(axis=1)
        kept, inverses = regular[inside], inverses[inside]

        points = inverses[:, :, :1]
        sides = np.where(gains[planes[kept], states[kept]] @ points >= 0, nudge, -nudge)
        points = points + inverses[:, :, 1:] @ (sides * (abs(equations[kept, 1:]) @ points))
        columns = np.zeros((len(kept), game.n))
        np.put_along_axis(columns, states[kept, 0], np.maximum(points[:, :, 0], 0), axis=1)
        found.append(columns)
    return as_columns(np.vstack(found))


@cache
def _subsets(count: int, size: int) -> Indices:
    return np.array(list(combinations(range(count), size)))
