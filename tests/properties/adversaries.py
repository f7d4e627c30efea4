"""The worst that the paper's hypotheses allow: instances, answers and estimates.

In each instance the sender wants a1, the prior is uniform and κ is 1, unless it says otherwise.
"""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction as F
from functools import cached_property

from scipy.stats import binom

from persuasion import Instance, algorithms, model
from persuasion.numerics import Vector
from persuasion.numerics.reals import unit
from persuasion.simulation import Truth
from tests import formulas, oracle
from tests.support import ExactWorld, game

HALF, HAIR = F(1, 2), F(1, 10**9)


def signalled(d, signals, **more):
    """An instance with these private signals, and a last one that takes the rest."""
    return game(d, [[*row, 1 - sum(row)] for row in zip(*signals, strict=True)], **more)


def coin(edge, **more):
    """Two signals that say very little. Between their hyperplanes the profile is near 1/2."""
    return signalled([1, -1], [[HALF + edge, HALF - edge]], **more)


def lopsided(n, kappa, balance, side=1):
    """Its first signal is so balanced, and crosses as near to an end of the line as that allows."""
    signal = [HALF * balance / (1 - balance), *[0] * (n - 2), HALF]
    return signalled([side] * (n - 1) + [-side * kappa], [signal])


def wedge(n, height, angle):
    """Two hyperplanes that meet where states 0 and 1, which make up Θ_0, are equally likely.

    There Θ_0 has the share `height` of the belief.
    """
    rest = [height / (1 - height) / 4] * (n - 2)
    signals = [[F(1, 4), F(1, 4), *rest], [(1 + angle) / 4, (1 - angle) / 4, *rest]]
    return signalled([1, 1] + [-1] * (n - 2), signals)


def sliver(angle, ends):
    """Two nearly parallel hyperplanes that run along a whole edge of the simplex.

    The gap between them at the two ends of that edge is in proportion to `ends`.
    """
    middle = angle * sum(ends) / 2
    signal = [HALF + ends[0], HALF + ends[1], HALF + middle, HALF - middle]
    return signalled([angle, angle, 1, -1], [signal])


def hidden(mass):
    """A signal of this mass, which crosses second, between two heavy ones."""
    return signalled([1, -1], [[mass / 2, mass / 2], [F(3, 10), F(6, 10)]])


def crowded(k):
    """With z_min = 1/2, k signals cross the line just short of μ+, where queries take longest."""
    heights = (F(1, 24) * (1 + F(j + 1, 10**4)) for j in range(k))
    signals = [[F(1, k + 1), F(1, k + 1), x / (1 - x) / (k + 1)] for x in heights]
    return signalled([1, 1, -1], signals)


def faint(k, likelihood):
    """The receiver learns the state, but for k signals that are so likely in state 0.

    That state is nearly certain. There the sender wants a1, which silence gets after those signals.
    """
    signals = [[likelihood, likelihood * F(j + 1, 1000)] for j in range(k)]
    prior, sender = [F(999, 1000), F(1, 1000)], [[0, F(1, 1000)], [1, 0]]
    return signalled([1, -(10**7)], [*signals, [1 - k * likelihood, 0]], prior=prior, sender=sender)


def unbalanced(n, kappa, balance):
    """One signal is sent in all of Θ_1, and so seldom in Θ_0 = {0} that it has this balance.

    The sender wants a0, which that signal gives at beliefs near state 0.
    """
    signal = [(n - 1) * balance / (1 - balance), *[1] * (n - 1)]
    prior = [F(99, 100), *[F(1, 100 * (n - 1))] * (n - 1)]
    return signalled([kappa] + [-1] * (n - 1), [signal], prior=prior, sender=[[1] * n, [0] * n])


def two_prosecutors(kappa):
    """In states 0 and 2 the sender wants what the receiver does not. States 1 and 3 are rare.

    Pooling 0 with 1, and 2 with 3, leaves the receiver just indifferent, so V* = 1 (erratum 3).
    """
    prior = [F(x, 2 * kappa + 2) for x in (kappa, 1, kappa, 1)]
    return game([1, -kappa, -1, kappa], prior=prior, sender=[[0, 0, 1, 1], [1, 1, 0, 0]])


def wasteful_optimum(known, signals, r0, r1, epsilon_h):
    """An optimum of Algorithm F1 for `two_prosecutors`, on the signals for a1, for a0, and s^b.

    s^b takes all that it may from state 0, and is credited with a1, which the receiver does not take.
    The signal for a0 gives up just enough of state 2 to keep the margin.
    """
    problem, mu_0 = algorithms.signaling_problem(known, signals, r0, r1, epsilon_h), known.prior
    normal, spare = signals[0].normal, problem.cap / mu_0[0]
    room = [x - 2 * epsilon_h for x in normal]
    moved = 1 + mu_0[3] * room[3] / (mu_0[2] * room[2])
    scheme = [[1 - spare, 0, spare], [1, 0, 0], [moved, 1 - moved, 0], [0, 1, 0]]
    for_a1, for_a0, _ = joints = [known.mu_0 * Vector(x) for x in zip(*scheme, strict=True)]
    assert normal.dot(for_a1) <= -2 * epsilon_h * for_a1.total()
    assert normal.dot(for_a0) >= 2 * epsilon_h * for_a0.total()
    credited = sum(x.dot(known.u[action]) for x, action in zip(joints, (1, 0, 1), strict=True))
    assert credited == algorithms.compute_signaling(known, signals, r0, r1, epsilon_h).objective
    return scheme


class WorstWorld(ExactWorld):
    """Each answer is off by the full ε, and takes the full N(z_min, ε, δ) rounds.

    The sign of the error turns at each hyperplane, so the jumps grow and shrink by 2ε in turn. The
    first grows if `lean` is 1, and shrinks if it is −1. With 0, the sign turns at each query instead.
    As in sampling, an action that is sure has no error.
    """

    def __init__(self, instance, z_min, lean):
        super().__init__(instance)
        self.z_min, self.lean = z_min, lean

    def answer(self, mu):
        turns = sum(oracle.action(self.instance, mu, r) for r in oracle.signals(self.instance))
        sign = self.lean * (-1) ** turns or (-1) ** len(self.queries)
        return erring(oracle.profile(self.instance, mu), sign * self.queries[-1].epsilon)

    def spent(self):
        kinds = Counter((query.epsilon, query.delta) for query in self.queries)
        each = (
            k * formulas.rounds_anywhere(self.instance, self.z_min, *x) for x, k in kinds.items()
        )
        return {"queries": len(self.queries), "rounds": sum(each)}


def erring(chances, error):
    """With as much of the error as fits, on the first states whose chance is not 0 or 1."""
    moved = []
    for x in chances:
        moved.append(min(max(x + error, 0), 1) if 0 < x < 1 else x)
        error -= moved[-1] - x
    return moved


@dataclass
class WorstEstimate:
    """What Lemmas 2 to 5 let Algorithm F1 be given.

    Every signal that is not z_min-balanced is in r^0 or r^1, every other that is lighter than p_min
    is lost, and each likelihood and normal is off by its accuracy, with the sign of `lean`.
    """

    instance: Instance
    z_min: F = F(0)
    p_min: F = F(0)
    epsilon_m: F = F(0)
    epsilon_h: F = F(1, 10**25)
    lean: int = -1

    @cached_property
    def truth(self):
        return Truth(self.instance)

    @property
    def accuracies(self):
        names = ("z_min", "p_min", "epsilon_m", "epsilon_h")
        return {"gamma_min": self.truth.known.gamma_min} | {x: getattr(self, x) for x in names}

    def kind(self, signal):
        on_0 = oracle.dot(signal, [d > 0 for d in formulas.gaps(self.instance)]) / sum(signal)
        if min(on_0, 1 - on_0) < self.z_min:
            return "r0" if on_0 > HALF else "r1"
        return "lost" if sum(signal) < self.p_min else "learned"

    def those(self, kind):
        return {r: x for r, x in enumerate(oracle.signals(self.instance)) if self.kind(x) == kind}

    @cached_property
    def arguments(self):
        """Those of `compute_signaling`."""
        n, error = self.instance.n, self.lean * self.epsilon_m
        tilt = Vector([self.lean * self.epsilon_h * F(99, 100), *[0] * (n - 1)])
        signals = [
            algorithms.LearnedSignal(
                unit(model.normal(self.instance, r) + tilt, 10**40), erring(signal, error)
            )
            for r, signal in self.those("learned").items()
        ]
        r0, r1 = (
            erring([sum(x[theta] for x in self.those(kind).values()) for theta in range(n)], error)
            for kind in ("r0", "r1")
        )
        return self.truth.known, signals, r0, r1, self.epsilon_h

    def commitments(self):
        """Optima of Algorithm F1. With no learned signal, every scheme is one."""
        yield algorithms.compute_signaling(*self.arguments).scheme
        if not self.those("learned"):
            yield from (oracle.identity(self.instance.n), [[1]] * self.instance.n)


def least(holds, low):
    """The least whole number from `low` on at which a monotone condition holds."""
    high = low
    while not holds(high):
        low, high = high + 1, 2 * high + 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low


def longest_wait(successes, p, delta):
    """The trials that so many successes need, or more, with a chance above δ. SciPy has the law."""
    return least(lambda t: binom.cdf(successes - 1, float(t), float(p)) <= 1.001 * delta, successes)


def most_heads(tosses, p, chance):
    """The heads that so many tosses give, or more, with at least this chance."""
    return least(lambda k: binom.sf(k, float(tosses), float(p)) <= 1.001 * chance, int(tosses * p))
