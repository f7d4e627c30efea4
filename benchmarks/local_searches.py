"""Plausible solvers that are not exhaustive, in floats. The kit must fail each of them."""

from itertools import combinations

import numpy as np
from scipy.optimize import linprog


class Restricted:
    """The pattern LP of one instance, over any set of patterns."""

    def __init__(self, prior, sender_utility, receiver_utility, private_scheme):
        self.prior, self.base = np.array(prior, float), np.array(sender_utility[0], float)
        private = np.array(private_scheme, float).T
        self.gains = private * (np.array(sender_utility[1], float) - self.base)
        self.normals = private * -np.diff(np.array(receiver_utility, float), axis=0)
        self.m, self.n = private.shape

    def pattern(self, belief):
        side = self.normals @ belief
        return tuple(np.where(abs(side) < 1e-12, self.gains @ belief > 0, side < 0).astype(int))

    def best_over(self, patterns):
        """The value, and for each pattern in use its joint probabilities."""
        patterns = sorted(patterns)
        y, k = np.array(patterns), len(patterns)
        walls = np.einsum("ab,ar,rt->arbt", np.eye(k), 2 * y - 1, self.normals)
        lp = linprog(
            -(self.base + y @ self.gains).ravel(),
            walls.reshape(k * self.m, -1),
            np.zeros(k * self.m),
            np.tile(np.eye(self.n), k),
            self.prior,
        )
        joints = zip(patterns, lp.x.reshape(k, -1), strict=True)
        return -lp.fun, {pattern: joint for pattern, joint in joints if joint.sum() > 1e-13}

    def climb(self, patterns, moves):
        """Add the moves from the patterns in use, for as long as that helps."""
        value, used = self.best_over(patterns)
        while True:
            better, tried = self.best_over({*used, *moves(used)})
            if better <= value + 1e-12 * max(1, abs(value)):
                return value, used
            value, used = better, tried

    def flips(self, most):
        """Moves that change the action after at most `most` private signals."""
        changes = [c for size in range(1, most + 1) for c in combinations(range(self.m), size)]
        return lambda used: [
            tuple(a ^ (r in change) for r, a in enumerate(y)) for y in used for change in changes
        ]

    def at(self, beliefs):
        return {self.pattern(belief) for belief in beliefs}


def from_silence(lp):
    return lp.climb(lp.at([lp.prior]), lp.flips(1))


def from_revealing(lp):
    return lp.climb(lp.at([lp.prior, *np.eye(lp.n)]), lp.flips(1))


def two_flips(lp):
    return lp.climb(lp.at([lp.prior, *np.eye(lp.n)]), lp.flips(2))


def best_responses(lp):
    return lp.climb(lp.at([lp.prior, *np.eye(lp.n)]), lambda used: lp.at(used.values()))


def sampling(lp):
    beliefs = np.random.default_rng(0).dirichlet(np.full(lp.n, 0.5), 2000)
    return lp.best_over(
        lp.at([lp.prior, *np.eye(lp.n)]) | set(map(tuple, 1 * (beliefs @ lp.normals.T < 0)))
    )


def sampling_then_climbing(lp):
    return lp.climb(sampling(lp)[1], lp.flips(1))


SEARCHES = (
    from_revealing,
    from_silence,
    two_flips,
    best_responses,
    sampling,
    sampling_then_climbing,
)


def as_solver(search):
    """A function for the op `solve`."""

    def solve(prior, sender_utility, receiver_utility, private_scheme):
        value, used = search(Restricted(prior, sender_utility, receiver_utility, private_scheme))
        return value, (np.array(list(used.values())) / prior).T

    return solve
