"""Following the paper's steps through the log of a run.

Given the seed's draws and the counts that the world returned, the paper fixes every query and every
result of exploration, up to the choices and roundings that specs/ lists. So each is worked out here
and compared with the learner's, until a query is at another posterior or the log ends.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product

from persuasion.lemmas.auditing.recomputing.constants import halvings, side_budget, trim
from persuasion.lemmas.auditing.recomputing.evidence import (
    Evidence,
    fewest_samples,
    mismatch,
    shares_of_a0,
)
from persuasion.lemmas.verdict import Verdict, no_faults
from persuasion.numerics.randomness import Randomness, simplex_point, tangent_basis
from persuasion.numerics.reals import guard_bits, guard_scale, root_above, root_below, unit
from persuasion.numerics.vector import Vector, vector_sum
from persuasion.simulation.run import Stage


def retraced_verdicts(evidence: Evidence) -> Iterator[Verdict]:
    """One verdict for each of Algorithms 1, B1, D1, 3, E1 and E2 that was reached."""
    for algorithm, faults in _Retracer(evidence).faults().items():
        yield Verdict(f"Algorithm {algorithm}", (no_faults("wrong steps", faults),))


@dataclass(frozen=True)
class _Call:
    """Who should call Estimate-Profile, during which stage, and with which ε and δ."""

    algorithm: str
    stage: Stage
    epsilon: Fraction
    delta: Fraction


class _Ended(Exception):
    """The paper's run ends here, at round T or for want of a next step (errata 1 and 9)."""


class _Parted(Exception):
    """The learner did not make the paper's query, so the log says nothing of what follows."""


class _Retracer:
    def __init__(self, evidence: Evidence) -> None:
        p = evidence.parameters
        self._evidence, self._p, self._found = evidence, p, evidence.run.findings
        self._n, self._log = evidence.truth.instance.n, enumerate(evidence.log, 1)
        bits = guard_bits(min(p.eta_sep, p.epsilon_h * p.delta))
        self._uniform = Randomness(evidence.seed).spawn().uniforms(bits)
        self._faults: defaultdict[str, list[str]] = defaultdict(list, {"1": []})
        self._unreached = ["line", "crossings", "signals", "r0", "r1", "scheme"]

    def faults(self) -> dict[str, list[str]]:
        """For each algorithm that was reached, the ways in which the learner differs from it."""
        try:
            self._algorithm_1()
        except _Parted:
            return self._faults
        except _Ended:
            returned = (name for name in self._unreached if getattr(self._found, name) is not None)
            self._note("1", (f"it has `{name}`, which the run never reached" for name in returned))
        else:
            if self._found.scheme is None:
                self._note("1", ["exploration finished, but the learner did not commit"])
        self._note("1", (f"query {i} is one that the paper does not make" for i, _ in self._log))
        return self._faults

    def _algorithm_1(self) -> None:
        p, found = self._p, self._found
        if self._evidence.action_is_constant:
            return
        mu_minus, mu_plus = self._algorithm_b1()
        ends = found.line and (found.line.mu_minus, found.line.mu_plus)
        self._compare("B1", "line", ends, (mu_minus, mu_plus))

        P = self._algorithm_d1(mu_minus, mu_plus)
        self._compare("D1", "crossings", found.crossings, P)

        normals, likelihoods = self._algorithm_3(P)
        count = None if found.signals is None else len(found.signals)
        self._note("3", mismatch("the number of signals", count, len(P)))
        self._unreached.remove("signals")
        for signal, normal, likelihood in zip(
            found.signals or (), normals, likelihoods, strict=False
        ):
            self._note("E1", mismatch("a likelihood", Vector(signal.likelihood), likelihood))
            self._note("E2", mismatch("a normal", Vector(signal.normal), normal))

        call = _Call("1", Stage.ENDS, p.epsilon_m, p.delta / 5)
        r0, r1 = self._ask(call, mu_plus), Vector.ones(self._n) - self._ask(call, mu_minus)
        self._compare("1", "r0", found.r0, r0)
        self._compare("1", "r1", found.r1, r1)

    def _algorithm_b1(self) -> tuple[Vector, Vector]:
        instance, x_min = self._evidence.truth.instance, Fraction(1, 2 * self._n)

        def sample(sign: int) -> Vector:
            inside = [sign * d > 0 for d in instance.d]
            free = simplex_point(sum(inside), self._uniform) * (1 - sum(inside) * x_min)
            shares = iter(free)
            return Vector(x_min + next(shares) if is_inside else 0 for is_inside in inside)

        x_0, x_1 = sample(+1), sample(-1)
        step = trim(instance, self._p.z_min) * (x_1 - x_0)
        return x_0 + step, x_1 - step

    def _algorithm_d1(self, start: Vector, end: Vector) -> tuple[tuple[Vector, Vector], ...]:
        p = self._p
        L_eta = halvings((end - start).norm_squared() / (p.eta_sep / 4) ** 2)
        Q_cross = 2 + self._evidence.truth.instance.m * L_eta
        call = _Call("D1", Stage.FIND_CROSSINGS, p.p_min / 6, p.delta / 5 / Q_cross)
        seen = {mu: self._ask(call, mu) for mu in (start, end)}

        def jumps(u: Vector, v: Vector) -> bool:
            return 2 * (seen[u] - seen[v]).l1() >= p.p_min

        pairs, waiting = [], deque([(start, end, 0)] if jumps(start, end) else [])
        while waiting and len(seen) <= Q_cross:
            u, v, depth = waiting.popleft()
            if depth == L_eta:
                pairs.append((u, v))
            else:
                middle = (u + v) / 2
                seen[middle] = self._ask(call, middle)
                waiting += ((a, b, depth + 1) for a, b in ((u, middle), (middle, v)) if jumps(a, b))
        return tuple(pairs)

    def _algorithm_3(
        self, P: tuple[tuple[Vector, Vector], ...]
    ) -> tuple[list[Vector], list[Vector]]:
        normals, likelihoods = [], []
        for u, v in P:
            delta = self._p.delta / 5 / (2 * len(P))
            call = _Call("E1", Stage.LEARN_SIGNALS, self._p.epsilon_m / 2, delta / 2)
            likelihoods.append(abs(self._ask(call, u) - self._ask(call, v)))
            normals.append(self._algorithm_e2(u, v, delta))
        return normals, likelihoods

    def _algorithm_e2(self, u: Vector, v: Vector, delta: Fraction) -> Vector:
        n, d, epsilon_h = self._n, self._n - 1, self._p.epsilon_h
        R = root_below((v - u).norm_squared())
        q = tangent_basis(n, self._uniform, guard_bits(epsilon_h * delta))
        s = R * root_above(Fraction(1, d)) / 8
        side = self._side(u, v, delta / side_budget(n, epsilon_h))
        c = u + _boundary(side, u, v, s / 2 / R) * (v - u)

        def offset_lines(j: int) -> dict[tuple[int, int], Vector]:
            """The centres of the lines along q_j, by (i, σ)."""
            offsets = product((i for i in range(d) if i != j), (-1, +1))
            return {(i, sigma): c + sigma * s * q[i] for i, sigma in offsets}

        def is_pivot(j: int) -> bool:
            """Every line is tried, even after one has failed."""
            reach, centres = R / 2 * q[j], offset_lines(j).values()
            return sum(side(x - reach) == side(x + reach) for x in centres) == 0

        if (j := next(filter(is_pivot, range(d)), None)) is None:
            raise _Ended

        def threshold(centre: Vector) -> Fraction:
            beta, reach = s * epsilon_h / (16 * n), R / 2 * q[j]
            return R * _boundary(side, centre - reach, centre + reach, beta / R) - R / 2

        t = {key: threshold(centre) for key, centre in offset_lines(j).items()}
        tilts = (q[i] * ((t[i, -1] - t[i, +1]) / (2 * s)) for i in range(d) if i != j)
        Qg = q[j] + vector_sum(tilts, n)
        if d == 1:
            h, witness = -threshold(c), c
        else:
            i_0 = 1 if j == 0 else 0
            h, witness = -(t[i_0, -1] + t[i_0, +1]) / 2, c + s * q[i_0]
        a = unit(Qg + Vector.ones(n) * (h - Qg.dot(c)), guard_scale(epsilon_h))
        return a if side(witness + R / 2 * q[j]) else -a

    def _side(self, u: Vector, v: Vector, delta: Fraction) -> Callable[[Vector], bool]:
        """Side, as whether the profile is at least as near to u's as to v's."""
        call = _Call("E2", Stage.LEARN_SIGNALS, self._p.p_min / 48, delta)
        estimate = cache(lambda mu: self._ask(call, mu))
        at_u, at_v = estimate(u), estimate(v)
        return lambda mu: (estimate(mu) - at_u).l1() <= (estimate(mu) - at_v).l1()

    def _ask(self, call: _Call, mu: Vector) -> Vector:
        """The next query of the log should be this one. Return the shares of a0 in its answer."""
        if (entry := next(self._log, None)) is None:
            if self._evidence.explored >= self._evidence.horizon:
                raise _Ended
            self._note(call.algorithm, ["the learner stopped before this algorithm's next query"])
            raise _Parted
        i, (stage, exchange) = entry
        query, counts = exchange.query, exchange.answer.counts
        faults = [
            *mismatch("the stage", stage, call.stage),
            *mismatch("the posterior", query.posterior, mu),
            *mismatch("epsilon", query.epsilon, call.epsilon),
            *mismatch("delta", query.delta, call.delta),
        ]
        self._note(call.algorithm, (f"query {i}: {fault}" for fault in faults))
        if query.posterior != mu:
            raise _Parted
        if fewest_samples(counts) < query.samples:
            raise _Ended
        return shares_of_a0(counts)

    def _compare(self, algorithm: str, name: str, found: object, expected: object) -> None:
        self._unreached.remove(name)
        self._note(algorithm, mismatch(f"`{name}`", found, expected))

    def _note(self, algorithm: str, faults: Iterable[str]) -> None:
        self._faults[algorithm] += faults


def _boundary(
    side: Callable[[Vector], bool], start: Vector, end: Vector, accuracy: Fraction
) -> Fraction:
    """Bisect: the share of the way from start to end at which Side changes, to that accuracy."""
    if (first := side(start)) == side(end):
        raise _Ended
    share, half_width, way = Fraction(1, 2), Fraction(1, 2), end - start
    while half_width > accuracy:
        half_width /= 2
        share += half_width if side(start + share * way) == first else -half_width
    return share
