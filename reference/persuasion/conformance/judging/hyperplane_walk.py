"""Algorithm E2 against a program's transcript, allowing each choice that the paper leaves open.

`algorithms.learn_hyperplane` makes one of those choices, and the tests hold that it passes.
The open ones are i_0, the order of the loops, and where a bracket that is exactly twice the
accuracy long ends under rounding. A query whose answer cannot matter may be left out: the rest of
a pivot test that has already failed, and the second end of a segment given to Bisect.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

from persuasion.algorithms import Pair
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.judging.quotas import Call
from persuasion.conformance.judging.transcript import Differs, Step, Transcript, estimate
from persuasion.conformance.judging.world import Played
from persuasion.numerics.randomness import Uniform, tangent_basis
from persuasion.numerics.reals import guard_bits, guard_scale, sqrt_bounds, unit
from persuasion.numerics.vector import Vector, vector_sum

HAIR = Fraction(1, 10**9)
"""More than the relative error with which any exact program rounds R, √d or the basis."""


def walk_hyperplane(
    transcript: Transcript, pair: Pair, epsilon_h: Fraction, call: Call, uniform: Uniform
) -> list[Vector]:
    """Cross off the queries for one pair, and return the normal for each choice of i_0."""
    q, before = tangent_basis(call.n, uniform, guard_bits(epsilon_h)), dict(transcript.steps)
    # Rounding can end a bracket of exactly 2α, or of exactly 2β, a step later.
    roundings = (1 + HAIR, 1 - HAIR) if transcript.tolerance else (1 + HAIR,)
    furthest: Differs | None = None
    for on_alpha, on_beta in product(roundings, repeat=2):
        transcript.steps = dict(before)
        walk = _Walk(transcript, pair, epsilon_h, call, q)
        try:
            normals = walk.run(on_alpha, on_beta)
            walk.require_no_further_step()
        except Differs as difference:
            if furthest is None or difference.agreed > furthest.agreed + 1:
                furthest = difference
        else:
            return normals
    assert furthest is not None
    raise furthest


class _Walk:
    def __init__(
        self,
        transcript: Transcript,
        pair: Pair,
        epsilon_h: Fraction,
        call: Call,
        q: Sequence[Vector],
    ) -> None:
        self.transcript, self.q, self.epsilon_h = transcript, q, epsilon_h
        self.u, self.v = pair
        self.n, self.d, bits = call.n, call.n - 1, guard_bits(epsilon_h)
        self.R = sqrt_bounds((self.u - self.v).norm_squared(), bits)[0]
        self.s, self.L = self.R * sqrt_bounds(Fraction(1, self.d), bits)[1] / 8, self.R / 2
        near = min(transcript.tolerance, self.R / 10**4) or self.R * HAIR
        self.step = Step("Algorithm E2, line 3", call, near)
        self.asked = [transcript.take(self.step, end) for end in pair]
        self.p_u, self.p_v = map(estimate, self.asked)
        self.cached: list[Played] = []
        """The queries of lines 3 and 4."""

    def run(self, on_alpha: Fraction, on_beta: Fraction) -> list[Vector]:
        u, q, s, L, d = self.u, self.q, self.s, self.L, self.d
        along = (self.v - u) / self.R
        step = self._at("line 4", "alpha, on line 2")
        c = u + along * self._bisect(
            step, u, along, Fraction(0), self.R, s / 2 * on_alpha, at_low=1
        )
        self.cached = list(self.asked)

        if d == 1:
            step = self._at("line 22", "beta, on line 2")
            j, lines = 0, {(0, 1): (c, *self._ends(step, c, q[0]))}
        else:
            step = self._at("line 18", "beta, on line 2")
            j, lines = self._pivot(c)
        beta = s * self.epsilon_h / (16 * self.n) * on_beta
        t = {
            key: self._bisect(step, origin, q[j], -L, L, beta, at_low)
            for key, (origin, at_low, _) in lines.items()
        }

        others = [i for i in range(d) if i != j]
        Qg = q[j] + vector_sum((q[i] * ((t[i, -1] - t[i, 1]) / (2 * s)) for i in others), self.n)
        normals = []
        for i_0 in others or [0]:
            h = -(t[i_0, 1] + t[i_0, -1]) / 2 if others else -t[0, 1]
            a, zeta = Qg + Vector.ones(self.n) * (h - Qg.dot(c)), lines[i_0, 1][2]
            normals.append(unit(a, guard_scale(self.epsilon_h)) * zeta)
        return normals

    def require_no_further_step(self) -> None:
        """Raise `Differs` if the program's very next query goes on with the last bisection."""
        last = self.asked[-1]
        for query in self.transcript.left():
            is_near = abs(query.posterior - last.posterior).max() <= self.s * self.epsilon_h
            if query.number == last.number + 1 and is_near:
                raise Differs(self.transcript.extra(query), len(self.transcript.steps))

    def _at(self, line: str, ends_by: str = "") -> Step:
        return replace(self.step, place=f"Algorithm E2, {line}", ends_by=ends_by)

    def _side(self, query: Played) -> int:
        p_mu = estimate(query)
        return 1 if (p_mu - self.p_u).l1() <= (p_mu - self.p_v).l1() else -1

    def _ask(self, step: Step, mu: Vector) -> int:
        """Side(μ). At d = 1 the last line runs along the first, so the cache may hold μ."""
        if self.d == 1:
            for twin in self.cached:
                if abs(twin.posterior - mu).max() <= step.near:
                    fresh = self.transcript.find(step, mu)
                    self.cached.remove(twin)
                    if fresh is None or fresh.number != self.asked[-1].number + 1:
                        return self._side(twin)
                    break
        self.asked.append(self.transcript.take(step, mu))
        return self._side(self.asked[-1])

    def _ends(self, step: Step, origin: Vector, direction: Vector) -> tuple[int, int]:
        """Side at t = −L and t = L. They are opposite, so one query is enough."""
        low, high = origin - direction * self.L, origin + direction * self.L
        if self.transcript.find(step, high) is None:
            return (at_low := self._ask(step, low)), -at_low
        at_high = self._ask(step, high)
        has_low = self.transcript.find(step, low) is not None
        at_low = self._ask(step, low) if has_low else -at_high
        self.asked.sort(key=lambda query: query.number)
        return at_low, at_high

    def _pivot(self, c: Vector) -> tuple[int, dict[tuple[int, int], tuple[Vector, int, int]]]:
        """j*, and for each of its offset lines, the origin and Side at t = −L and t = L."""
        step = self._at("lines 8-9")
        for j, direction in enumerate(self.q):
            lines, skipped = {}, []
            for i, sigma in product((i for i in range(self.d) if i != j), (-1, 1)):
                origin = c + self.q[i] * (sigma * self.s)
                ends = [origin + direction * t for t in (-self.L, self.L)]
                skipped += (absent := [x for x in ends if self.transcript.find(step, x) is None])
                if not absent:
                    lines[i, sigma] = (origin, self._ask(step, ends[0]), self._ask(step, ends[1]))
            if all(at_low != at_high for _, at_low, at_high in lines.values()):
                if skipped:
                    self._explain(step, c, skipped[0])
                return j, lines
        rule = "Algorithm E2, lines 5-16: with these counts, no direction passes the pivot test"
        raise Differs(Fault(rule, "a run that gives up (erratum 16)", "an answer"))

    def _explain(self, step: Step, c: Vector, missing: Vector) -> None:
        """Raise `Differs`. Where the program asked instead shows which earlier line is at fault."""
        if left := [
            query for query in self.transcript.left() if query.number > self.asked[0].number
        ]:
            offset, along = left[0].posterior - c, (self.v - self.u) / self.R
            reach = offset.norm_squared() / (self.s**2 + self.L**2)
            if abs(offset - along * offset.dot(along)).max() <= step.near:
                step = self._at("line 4", "alpha, on line 2")
            elif abs(reach - 1) > Fraction(1, 1000):
                step = self._at("lines 8-9, with s and L from line 2 and c from line 4")
            elif len(self.asked) == len(self.cached):
                step = self._at("lines 8-9, with the basis that line 1 makes from the draws")
        self.transcript.take(step, missing)

    def _bisect(
        self,
        step: Step,
        origin: Vector,
        direction: Vector,
        low: Fraction,
        high: Fraction,
        accuracy: Fraction,
        at_low: int,
    ) -> Fraction:
        while high - low > 2 * accuracy:
            middle = (low + high) / 2
            if self._ask(step, origin + direction * middle) == at_low:
                low = middle
            else:
                high = middle
        return (low + high) / 2
