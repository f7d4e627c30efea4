"""The whole learner in float64, for the small preset. It shares no code with the package.

    persuade check --command 'python docs/examples/float_learner.py' --faithful

Each op is a function whose parameters are named after the members of its request. It takes
its randomness from the request's draws, in the order that specs/protocol.md gives.
"""

import inspect
import json
import sys
from fractions import Fraction
from itertools import product
from math import ceil, cos, e, factorial, log, log2, pi, sqrt

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


class OutOfRounds(Exception):
    pass


def parameters(prior, receiver_utility, m, gamma_min, horizon):
    d, n, gamma = receiver_utility[0] - receiver_utility[1], len(prior), gamma_min
    kappa, T = abs(d).max() / abs(d).min(), float(horizon)
    L = log(e + T * m * n * kappa * (1 + kappa) / (gamma * prior.min()))
    rho = min(1, (kappa * (1 + kappa) * m**3 * n**6 * L * (n + L) / (prior.min() * T)) ** 0.25)
    z_min = rho / (32 * n * (1 + kappa))
    t_min = z_min / (4 * n * kappa)
    eta = gamma if n == 2 else 1
    if n > 2 and m > 1:
        a, b = int((d > 0).sum()), int((d < 0).sum())
        C = (1 + a * b / n) ** (1 - n / 2) * factorial(n - 3) * sqrt(a * b / (n - 2)) / 2
        C *= (1 - a / (2 * n)) ** (a - 1) / factorial(a - 1)
        C *= (1 - b / (2 * n)) ** (b - 1) / factorial(b - 1)
        k = C * (2 / t_min**2) ** (1 - n / 2) / (5 * T * m * (m - 1))
        eta = 2 * k * gamma * (sqrt(2) + k) / ((sqrt(2) + k) ** 2 + gamma**2)
    return {
        "rho": rho,
        "z_min": z_min,
        "p_min": rho / (16 * m),
        "epsilon_m": rho / (16 * m),
        "epsilon_h": gamma * prior.min() * rho / (64 * (1 + 2 * sqrt(2))),
        "eta_sep": min(eta, t_min / (8 * n)),
    }


def simplex_point(size, draws):
    cuts = sorted(next(draws) for _ in range(size - 1))
    return np.diff([0, *cuts, 1])


def tangent_basis(n, draws):
    """Gram-Schmidt, on Gaussian vectors from the Box-Muller transform."""
    basis = [np.ones(n) / sqrt(n)]
    for _ in range(n - 1):
        x = np.array([sqrt(-2 * log(next(draws))) * cos(2 * pi * next(draws)) for _ in range(n)])
        for q in basis:
            x -= (x @ q) * q
        basis.append(x / np.linalg.norm(x))
    return np.array(basis[1:])


def construct_search_line(receiver_utility, z_min, draws):
    d, draws = receiver_utility[0] - receiver_utility[1], iter(draws)
    x_min = 1 / (2 * len(d))
    t_min = abs(d).min() * x_min * z_min / (2 * abs(d).max())
    x0, x1 = np.zeros((2, len(d)))
    for x, side in ((x0, d > 0), (x1, d < 0)):
        x[side] = x_min + (1 - side.sum() * x_min) * simplex_point(side.sum(), draws)
    return {"mu_minus": t_min * x1 + (1 - t_min) * x0, "mu_plus": (1 - t_min) * x1 + t_min * x0}


def estimate_profile(observe, prior, posterior, epsilon, delta):
    n = len(prior)
    samples = ceil(n**2 / (2 * epsilon**2) * log(4 * n / delta))
    s1 = posterior / prior
    s1 /= s1.max()
    counts = observe(np.column_stack([s1, 1 - s1]), samples)
    return {"profile": counts[:, 0] / counts.sum(axis=1)}


def cached_profile(observe, prior, epsilon, delta):
    cache = {}

    def query(mu):
        if (key := mu.tobytes()) not in cache:
            cache[key] = estimate_profile(observe, prior, mu, epsilon, delta)["profile"]
        return cache[key]

    return query


def find_crossings(observe, prior, m, mu_minus, mu_plus, eta, p_min, delta):
    depth = max(0, ceil(log2(np.linalg.norm(mu_plus - mu_minus) / eta)))
    query = cached_profile(observe, prior, p_min / 6, delta / (2 + m * depth))

    def search(u, v):
        if abs(query(u) - query(v)).sum() < p_min / 2:
            return []
        if np.linalg.norm(u - v) <= eta:
            return [(u, v)]
        return search(u, (u + v) / 2) + search((u + v) / 2, v)

    return {"pairs": search(mu_minus, mu_plus)}


def estimate_likelihood(observe, prior, u, v, epsilon_m, delta):
    query = cached_profile(observe, prior, epsilon_m / 2, delta / 2)
    return {"likelihood": abs(query(u) - query(v))}


def learn_hyperplane(observe, prior, u, v, epsilon_h, p_min, delta, draws):
    n, R = len(prior), np.linalg.norm(u - v)
    d, q = n - 1, tangent_basis(n, iter(draws))
    s, L, alpha = R / (8 * sqrt(d)), R / 2, R / (16 * sqrt(d))
    beta = s * epsilon_h / (16 * n)
    M = ceil(log2(64 * n * sqrt(d) / epsilon_h))
    budget = 4 + ceil(log2(8 * sqrt(d))) + 4 * d * (d - 1) + (2 * d - 1) * M
    query = cached_profile(observe, prior, p_min / 48, delta / budget)

    def side(mu):
        return 1 if abs(query(mu) - query(u)).sum() <= abs(query(mu) - query(v)).sum() else -1

    def bisect(origin, direction, low, high, accuracy):
        first = side(origin + low * direction)
        while high - low > 2 * accuracy:
            t = (low + high) / 2
            low, high = (t, high) if side(origin + t * direction) == first else (low, t)
        return (low + high) / 2

    def offsets(j):
        return [c + sigma * s * q[i] for i in range(d) if i != j for sigma in (-1, 1)] or [c]

    c = u + bisect(u, (v - u) / R, 0, R, alpha) * (v - u) / R
    j = next(
        j for j in range(d) if all(side(x - L * q[j]) != side(x + L * q[j]) for x in offsets(j))
    )
    t = np.array([bisect(x, q[j], -L, L, beta) for x in offsets(j)])
    g = np.insert((t[:-1:2] - t[1::2]) / (2 * s), j, 1)
    a = g @ q - t[:2].mean() - g @ q @ c
    return {"normal": side(offsets(j)[0] + L * q[j]) * a / np.linalg.norm(a)}


def learn_signals(observe, prior, pairs, epsilon_h, epsilon_m, p_min, delta, draws):
    normals, likelihoods, draws = [], [], iter(draws)
    for u, v in pairs:
        share = delta / (2 * len(pairs))
        likelihoods.append(
            estimate_likelihood(observe, prior, u, v, epsilon_m, share)["likelihood"]
        )
        normals.append(
            learn_hyperplane(observe, prior, u, v, epsilon_h, p_min, share, draws)["normal"]
        )
    return {"normals": normals, "likelihoods": likelihoods}


def compute_signaling(prior, sender_utility, gamma_min, normals, likelihoods, r0, r1, epsilon_h):
    """For each pattern of s^b, one LP in x = prior * phi with a signal for every pattern."""
    n, k, (u0, u1) = len(prior), len(normals), sender_utility
    normals, likelihoods = np.reshape(normals, (k, n)), np.reshape(likelihoods, (k, n))
    patterns = np.array(list(product((0, 1), repeat=k))).reshape(2**k, k)
    payoffs = (r0 + (1 - patterns) @ likelihoods) * u0 + (r1 + patterns @ likelihoods) * u1
    cap = 4 * sqrt(2) * epsilon_h / (gamma_min * prior.min())
    margins = [2 * epsilon_h + (2 * y - 1)[:, None] * normals for y in patterns]
    walls = sparse.block_diag([*margins, np.ones((1, n))])
    bounds = np.append(np.zeros(k * 2**k), cap)
    rows = sparse.hstack([sparse.eye(n)] * (2**k + 1))
    tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    lps = (
        linprog(-np.append(payoffs, x), walls, bounds, rows, prior, options=tight) for x in payoffs
    )
    best = min(lps, key=lambda lp: lp.fun)
    return {"scheme": (best.x.reshape(-1, n) / prior).T}


def learn(observe, prior, sender_utility, receiver_utility, m, gamma_min, draws, **p):
    delta, p_min, epsilon_m, epsilon_h = p["delta"] / 5, p["p_min"], p["epsilon_m"], p["epsilon_h"]
    d, draws = receiver_utility[0] - receiver_utility[1], iter(draws)
    if d.min() > 0 or d.max() < 0:  # No signal can move the receiver.
        return {"committed": True, "scheme": np.ones((len(prior), 1))}
    line = construct_search_line(receiver_utility, p["z_min"], draws)
    start, end = line["mu_minus"], line["mu_plus"]
    found = find_crossings(observe, prior, m, start, end, p["eta_sep"] / 4, p_min, delta)
    estimate = learn_signals(
        observe, prior, found["pairs"], epsilon_h, epsilon_m, p_min, delta, draws
    )
    estimate["r0"] = estimate_profile(observe, prior, end, epsilon_m, delta)["profile"]
    estimate["r1"] = 1 - estimate_profile(observe, prior, start, epsilon_m, delta)["profile"]
    scheme = compute_signaling(prior, sender_utility, gamma_min, epsilon_h=epsilon_h, **estimate)
    return {"committed": True} | line | found | estimate | scheme


OPS = {
    op.__name__: op
    for op in (
        parameters,
        construct_search_line,
        estimate_profile,
        find_crossings,
        estimate_likelihood,
        learn_hyperplane,
        learn_signals,
        compute_signaling,
        learn,
    )
}


def send(message):
    print(json.dumps(message, default=np.ndarray.tolist), flush=True)


def observe(scheme, samples):
    send({"observe": {"scheme": scheme, "samples": samples}})
    answer = json.loads(sys.stdin.readline())
    if answer["horizon_reached"]:
        raise OutOfRounds
    return np.array(answer["counts"], dtype=np.int64)


def floats(spelled):
    if isinstance(spelled, list):
        return np.array([floats(x) for x in spelled])
    return float(Fraction(spelled))


def reply(request):
    if (op := OPS.get(request.pop("op"))) is None:
        return {"unsupported": True}
    known = request.pop("known")
    given = {key: floats(value) for key, value in (known | request).items()} | {"observe": observe}
    wanted = given if op is learn else inspect.signature(op).parameters
    try:
        return op(**{key: given[key] for key in wanted})
    except OutOfRounds:
        return {"committed": False}


if __name__ == "__main__":
    while line := sys.stdin.readline():
        send(reply(json.loads(line)))
