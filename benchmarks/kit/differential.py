"""Which mutants ever give a wrong answer. It uses none of the kit's cases, world or judges.

Instances are drawn with entries spread over orders of magnitude. The offline ops and the
parameters are held against the exact reference, and the other ops against the truth, within what
the lemmas allow. Taking other samples or queries than the paper's does not count as wrong.
"""

import inspect
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np
from scipy.stats import ks_2samp

import persuasion
from benchmarks.kit.mutants import original
from persuasion import algorithms, model
from persuasion.simulation import knowledge

COUNTS = {
    "solve": 500,
    "evaluate": 3000,
    "profile": 3000,
    "parameters": 300,
    "construct_search_line": 8,
    "estimate_profile": 1000,
    "find_crossings": 300,
    "estimate_likelihood": 500,
    "learn_hyperplane": 200,
    "learn_signals": 60,
    "compute_signaling": 100,
    "learn": 40,
}
SLACK = 2e-7
"""Twice the kit's default tolerance."""
_LINES = 1000


@dataclass(frozen=True)
class Question:
    given: dict
    is_right: object
    """A function of the reply."""
    private: object = None

    def ask(self, function):
        """The reply, and the queries made on the way."""
        world = _World(self.given, self.private)
        offered = self.given | {"observe": world.observe}
        names = inspect.signature(function).parameters
        fresh = {k: np.copy(x) if isinstance(x, np.ndarray) else x for k, x in offered.items()}
        reply = function(**(fresh if "p" in names else {name: fresh[name] for name in names}))
        return reply, world.asked


class _World:
    """In floats. It gives each state just its quota, which is all that the lemmas count on."""

    def __init__(self, given, private):
        self.given, self.private, self.asked = given, private, []

    def observe(self, scheme, samples):
        s1, s2 = np.asarray(scheme).T.tolist()
        assert all(
            a > 0 and b > -1e-9 and abs(a + b - 1) < 1e-9 for a, b in zip(s1, s2, strict=True)
        )
        assert len(self.asked) < 5000
        if not self.asked:
            self.rng = np.random.default_rng(0)
            self.sides = self.private.T * self.given["prior"] * _d(self.given)
        self.asked.append((samples, *s1))
        chances = (self.private @ (self.sides @ s1 > 0)).tolist()
        a0 = [self.rng.binomial(samples, min(chance, 1)) for chance in chances]
        return np.array([(count, samples - count) for count in a0])


def _d(given):
    return given["receiver_utility"][0] - given["receiver_utility"][1]


def _profile(given, private, belief):
    return private @ ((belief * _d(given)) @ private > 0)


def _normals(given, private):
    a = private.T * _d(given)
    return a / np.linalg.norm(a, axis=1, keepdims=True)


def _weights(rng, shape, decades):
    """Three digits each."""
    sizes = 10 ** -rng.uniform(0, decades, shape)
    return np.vectorize(lambda x: Fraction(f"{x:.3g}"), otypes=[object])(sizes)


def _instance(rng, most_states, most_signals, decades):
    n, m = int(rng.integers(2, most_states + 1)), int(rng.integers(1, most_signals + 1))
    spread = rng.choice([0.5, 1, decades], 4)
    prior = _weights(rng, n, spread[0])
    private = _weights(rng, (n, m), spread[1]) * _weights(rng, m, spread[2])
    d = _weights(rng, n, spread[3]) * rng.permutation([1, -1, *rng.choice([1, -1], n - 2)])
    offsets = _weights(rng, n, 1)
    return persuasion.Instance(
        prior=prior / prior.sum(),
        sender_utility=rng.integers(0, 9, (2, n)) / 8 if rng.random() < 0.7 else [[0] * n, [1] * n],
        receiver_utility=[offsets + d, offsets],
        private_scheme=private / private.sum(axis=1, keepdims=True),
    )


def _floats(x, *names):
    return {name: np.array(getattr(x, name), float) for name in names}


def _near(x, y, slack=SLACK):
    return np.shape(x) == np.shape(y) and bool(np.all(abs(np.asarray(x) - y) <= slack))


def _offline(op, rng):
    x = _instance(rng, 7, 5, 4)
    given = _floats(x, "prior", "sender_utility", "receiver_utility", "private_scheme")
    if op == "solve":
        best = float(persuasion.solve(x).value)

        def is_optimal(reply):
            joints = given["prior"] * reply[1].T
            a, gains = np.array(x.directions, float), np.array(x.gains, float)
            sides, gained = joints @ a.T, joints @ gains.T
            a1 = np.where(abs(sides) <= SLACK * abs(a).max(axis=1), gained > 0, sides < 0)
            worth = given["prior"] @ given["sender_utility"][0] + (gained * a1).sum()
            plausible = _near(joints.sum(axis=0), given["prior"]) and joints.min() > -SLACK
            return _near(reply[0], best) and plausible and worth > best - SLACK

        return Question(given, is_optimal)
    belief, a = _weights(rng, x.n, 2), np.array(x.directions[rng.integers(x.m)])
    if rng.random() < 0.6:  # On a hyperplane, or near it.
        miss = Fraction(f"{rng.choice([0, 1, -1]) * 10 ** -rng.uniform(1, 6):.2g}")
        belief[a < 0] *= (belief @ np.maximum(a, 0)) / (belief @ np.maximum(-a, 0)) * (1 + miss)
    belief /= belief.sum()
    if op == "profile":
        exact = np.array(model.profile(x, list(belief)), float)
        return Question(given | {"posterior": belief.astype(float)}, lambda p: _near(p, exact))
    sent = belief / x.prior / max(belief / x.prior)
    scheme = np.column_stack([sent, 1 - sent])
    value = float(persuasion.evaluate(x, scheme).value)
    return Question(given | {"scheme": scheme.astype(float)}, lambda v: _near(v, value))


def _learning(op, rng):
    most = (5, 3) if op in ("compute_signaling", "learn", "learn_signals") else (6, 4)
    x, sound = _instance(rng, *most, decades=2), original_functions()
    given = _floats(x, "prior", "sender_utility", "receiver_utility")
    private, n = np.array(x.private_scheme, float), x.n
    z_min, p_min, epsilon_m, epsilon_h = (
        10 ** -rng.uniform([0.4, 0.5, 1, 2], [2, 2, 3, 5])
    ).tolist()
    eta = min(z_min / (32 * n**2 * float(x.kappa)), 10 ** -rng.uniform(3, 5))
    given |= {"m": x.m, "z_min": z_min, "p_min": p_min, "epsilon_m": epsilon_m, "delta": 1e-9}
    given |= {"epsilon_h": epsilon_h, "eta_sep": eta, "eta": eta / 4, "epsilon": epsilon_m}
    given |= {"draws": rng.random(n + 2 * x.m * n * n), "posterior": rng.dirichlet(np.ones(n))}
    if op in ("parameters", "compute_signaling", "learn"):
        given["gamma_min"] = float((known := knowledge(x)).gamma_min)
    if op == "parameters":
        T = 10 ** int(rng.integers(0, 50))
        exact = vars(algorithms.assign_parameters(known, T))
        return Question(
            given | {"horizon": T},
            lambda p: all(_near(p[k] / float(exact[k]), 1) for k in p),
        )
    if op == "estimate_profile":
        truth = _profile(given, private, given["posterior"])
        return Question(given, lambda r: abs(r["profile"] - truth).sum() <= epsilon_m, private)

    line = sound["construct_search_line"](given["receiver_utility"], z_min, given["draws"])
    judge = _Judge(given, private)
    start, end = line["mu_minus"], line["mu_plus"]
    normals, length = _normals(given, private), np.linalg.norm(end - start)
    shares = (normals @ start) / (normals @ (start - end))
    found = [
        r for r in range(x.m) if 0.001 < shares[r] < 0.999 and private[:, r].sum() >= p_min / 6
    ]
    width = eta / 4 / length * rng.uniform(0.5, 1)
    starts = shares[found] - width * rng.uniform(0.01, 0.99, len(found))
    pairs = np.array([[start + t * (end - start) for t in (a, a + width)] for a in starts])
    given |= {"pairs": pairs} | line
    if op == "find_crossings":
        return Question(given, lambda r: judge.pairs(start, end, r["pairs"]), private)
    if op == "learn_signals":
        return Question(given, lambda r: judge.signals(pairs, r), private)
    if op == "learn":
        return Question(given, judge.run, private)
    if op == "compute_signaling":
        given |= {
            "normals": normals[found],
            "likelihoods": private.T[found],
            "r0": _profile(given, private, end),
            "r1": 1 - _profile(given, private, start),
        }
        return Question(given, lambda r: judge.commitment(given, r["scheme"]))
    if not found:
        return None
    given |= {"u": pairs[0][0], "v": pairs[0][1]}
    if op == "estimate_likelihood":
        return Question(given, lambda r: judge.likelihood(pairs[0], r["likelihood"]), private)
    return Question(given, lambda r: judge.normal(pairs[0], r["normal"]), private)


class _Judge:
    def __init__(self, given, private):
        self.given, self.private, self.normals = given, private, _normals(given, private)
        self._optima = {}

    def between(self, u, v):
        return np.flatnonzero((self.normals @ u > 0) & (self.normals @ v <= 0))

    def pairs(self, start, end, pairs):
        masses, p_min = self.private.sum(axis=0), self.given["p_min"]
        held = [self.between(u, v) for u, v in pairs]
        found = [r for signals in held for r in signals]
        return (
            all(np.linalg.norm(u - v) <= self.given["eta"] * (1 + SLACK) for u, v in pairs)
            and all(len(signals) and masses[signals].max() >= p_min / 6 for signals in held)
            and all(found.count(r) == 1 for r in self.between(start, end) if masses[r] >= p_min)
        )

    def likelihood(self, pair, estimate):
        (r,) = self.between(*pair)
        return abs(estimate - self.private[:, r]).sum() <= self.given["epsilon_m"]

    def normal(self, pair, estimate):
        (r,) = self.between(*pair)
        return np.linalg.norm(estimate - self.normals[r]) <= self.given["epsilon_h"]

    def signals(self, pairs, reply):
        estimates = zip(pairs, reply["likelihoods"], reply["normals"], strict=True)
        return all(self.likelihood(pair, p) and self.normal(pair, n) for pair, p, n in estimates)

    def commitment(self, estimate, scheme):
        """Feasible for Algorithm F1, and as good as the unmutated program's answer."""
        given = self.given | {key: np.array(estimate[key]) for key in _ESTIMATES}
        if (key := given["normals"].tobytes() + given["likelihoods"].tobytes()) not in self._optima:
            best = Question(given, None).ask(original_functions()["compute_signaling"])[0]
            self._optima[key] = _objective(given, best["scheme"])
        return _objective(given, scheme) >= self._optima[key] - SLACK

    def run(self, reply):
        given, start, end = self.given, reply["mu_minus"], reply["mu_plus"]
        r0, r1 = _profile(given, self.private, end), 1 - _profile(given, self.private, start)
        return (
            reply["committed"] is True
            and _is_line(given, start, end)
            and self.pairs(start, end, reply["pairs"])
            and self.signals(reply["pairs"], reply)
            and max(abs(reply["r0"] - r0).sum(), abs(reply["r1"] - r1).sum()) <= given["epsilon_m"]
            and self.commitment(reply, reply["scheme"])
        )


_ESTIMATES = ("normals", "likelihoods", "r0", "r1")


def _objective(given, scheme):
    """Less its constant; or minus infinity if the scheme is not feasible."""
    prior, epsilon_h, (u0, u1) = given["prior"], given["epsilon_h"], given["sender_utility"]
    normals, likelihoods = (given[key].reshape(-1, len(prior)) for key in _ESTIMATES[:2])
    joints = prior * scheme.T
    sides, gains = joints[:-1] @ normals.T, joints @ (likelihoods * (u1 - u0)).T
    if (
        not _near(scheme.sum(axis=1), np.ones(len(prior)))
        or scheme.min() < -SLACK
        or joints[-1].sum() > 4 * 2**0.5 * epsilon_h / (given["gamma_min"] * prior.min()) + SLACK
        or np.any(abs(sides) < 2 * epsilon_h * joints[:-1].sum(axis=1, keepdims=True) - SLACK)
    ):
        return -np.inf
    return (gains[:-1] * (sides < 0)).sum() + np.maximum(gains[-1], 0).sum()


def _is_line(given, start, end):
    d = _d(given)
    t = given["z_min"] * abs(d).min() / (4 * len(d) * abs(d).max())
    x = np.where(d > 0, start, end) / (1 - t)
    return (
        _near(np.where(d > 0, end, start) / t, x)
        and _near([x[d > 0].sum(), x[d < 0].sum()], [1, 1])
        and x.min() >= 1 / (2 * len(d)) - SLACK
    )


def _many_lines(rng):
    """A question whose function is called `_LINES` times; see `verdict`."""
    given = _floats(_instance(rng, 8, 1, 1), "prior", "receiver_utility") | {"z_min": 0.1}
    given["draws"] = rng.random((_LINES, 20))
    d, n = _d(given), len(given["prior"])

    def is_uniform(lines):
        x = np.array([np.where(d > 0, r["mu_minus"], r["mu_plus"]) for r in lines])
        right = np.zeros((20 * _LINES, n))
        for side in (d > 0, d < 0):
            shares = np.random.default_rng(0).dirichlet(np.ones(side.sum()), len(right))
            right[:, side] = 1 / (2 * n) + (1 - side.sum() / (2 * n)) * shares
        x /= x[0, d > 0].sum()
        varying = [theta for theta in range(n) if right[:, theta].std() > 1e-9]
        views = [*np.eye(n)[varying], np.arange(n) ** 2] if varying else []
        return all(_is_line(given, r["mu_minus"], r["mu_plus"]) for r in lines) and all(
            ks_2samp(x @ view, right @ view, method="asymp").pvalue > 1e-7 for view in views
        )

    return Question(given, is_uniform)


@cache
def original_functions():
    return original("solver").load() | original("learner").load()


def _answer(op, question, function):
    if op != "construct_search_line":
        return question.ask(function)
    utility, z_min = question.given["receiver_utility"], question.given["z_min"]
    lines = [function(utility, z_min, draws) for draws in question.given["draws"]]
    return lines, [(1, *line["mu_minus"]) for line in lines[:5]]


@cache
def questions(op):
    """Those that the unmutated program answers rightly, each with the queries that it makes."""
    rng, kept = np.random.default_rng(list(COUNTS).index(op)), []
    while len(kept) < COUNTS[op]:
        if op == "construct_search_line":
            question = _many_lines(rng)
        else:
            question = (_offline if op in ("solve", "evaluate", "profile") else _learning)(op, rng)
        if question is not None:
            try:
                reply, asked = _answer(op, question, original_functions()[op])
                kept += [(question, asked)] * bool(question.is_right(reply))
            except (ValueError, StopIteration):  # Two crossings fell into one pair.
                pass
    return kept


def verdict(op, function, share, time_limit):
    """`crashes` at once, `wrong`, `unfaithful` if only its queries differ, or `same`."""
    differs = False
    for number, (question, expected) in enumerate(questions(op)[: int(share * COUNTS[op])]):
        try:
            with time_limit():
                reply, asked = _answer(op, question, function)
            if not question.is_right(reply):
                return "wrong"
        except Exception:
            return "wrong" if number else "crashes"
        quotas, others = (np.sort([query[0] for query in x]) for x in (asked, expected))
        differs = (
            differs
            or not _near(quotas, others, 1 + SLACK * others)
            or (bool(asked) and not _near(*(np.sort(x, axis=0)[:, 1:] for x in (asked, expected))))
        )
    return "unfaithful" if differs else "same"
