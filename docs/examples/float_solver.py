"""A fast float64 solver, in NumPy and HiGHS. It shares no code with the package.

persuade check --command 'python docs/examples/float_solver.py'
"""

import json
import sys
from fractions import Fraction
from itertools import product

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

TIE = 1e-12


def solve(prior, sender_utility, receiver_utility, private_scheme):
    """One LP with a signal for each action pattern. The variables are phi[pattern, state]."""
    private = private_scheme.T
    m, n = private.shape
    patterns = np.array(list(product((0, 1), repeat=m)))
    payoffs = sender_utility[0] + patterns @ (private * (sender_utility[1] - sender_utility[0]))
    incentives = prior * private * (receiver_utility[0] - receiver_utility[1])
    walls = sparse.block_diag([(2 * y - 1)[:, None] * incentives for y in patterns])
    rows = sparse.hstack([sparse.eye(n)] * len(patterns))
    lp = linprog(-(prior * payoffs).ravel(), walls, np.zeros(walls.shape[0]), rows, np.ones(n))
    scheme = lp.x.reshape(-1, n).T
    return -lp.fun, scheme[:, scheme.max(axis=0) > 0]


def takes_a1(belief, sender_utility, receiver_utility, private_scheme):
    """For each private signal. The belief need not be normalised."""
    joint = belief * private_scheme.T
    reluctance = joint @ (receiver_utility[0] - receiver_utility[1])
    gain = joint @ (sender_utility[1] - sender_utility[0])
    return np.where(abs(reluctance) <= TIE, gain > TIE, reluctance < 0)


def profile(posterior, sender_utility, receiver_utility, private_scheme):
    return private_scheme @ ~takes_a1(posterior, sender_utility, receiver_utility, private_scheme)


def evaluate(prior, scheme, sender_utility, receiver_utility, private_scheme):
    value = 0.0
    for belief in prior * scheme.T:
        p = profile(belief, sender_utility, receiver_utility, private_scheme)
        value += belief @ (p * sender_utility[0] + (1 - p) * sender_utility[1])
    return value


def floats(spelled):
    """Requests spell numbers as "p/q"."""
    if isinstance(spelled, list):
        return np.array([floats(x) for x in spelled])
    return float(Fraction(spelled))


def reply(request):
    if request["op"] not in ("solve", "evaluate", "profile"):
        return {"unsupported": True}
    game = {key: floats(value) for key, value in request["instance"].items()}
    if request["op"] == "solve":
        value, scheme = solve(**game)
        return {"value": value, "scheme": scheme.tolist()}
    if request["op"] == "evaluate":
        return {"value": evaluate(scheme=floats(request["scheme"]), **game)}
    del game["prior"]
    return {"profile": profile(floats(request["posterior"]), **game).tolist()}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(reply(json.loads(line))), flush=True)
