"""`--faithful`: given the request's draws and the same counts, did it do what the paper does?

After the program has replied, we walk through the algorithm ourselves. Each query that the paper
makes is looked up in the program's transcript, and answered with the counts that the program got.
So the order of independent queries is free, as the paper's sets and loops leave it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from persuasion.algorithms.algorithm_b1 import SearchLine
from persuasion.algorithms.algorithm_d1 import Pair, find_crossings
from persuasion.algorithms.world import Counts, HorizonReached, Query
from persuasion.conformance.cases.case import Op
from persuasion.conformance.judging.exact_steps import read_line
from persuasion.conformance.judging.faults import Fault, shown_all
from persuasion.conformance.judging.hyperplane_walk import HAIR, walk_hyperplane
from persuasion.conformance.judging.quotas import Call, Calls
from persuasion.conformance.judging.referee import Referee
from persuasion.conformance.judging.transcript import Differs, Step, Transcript, estimate
from persuasion.conformance.talking.shapes import Shapes
from persuasion.formats import protocol
from persuasion.model.domain import Posterior, Scheme
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.randomness import Uniform
from persuasion.numerics.vector import Vector

_D1_PAIRS = "Algorithm D1, lines 15-19: the pairs that these counts give"


@dataclass(frozen=True)
class _Answer:
    """A member of the reply, with each value that the paper allows it."""

    rule: str
    allowed: Sequence[Vector]
    given: Callable[[], Vector]


def faithful_faults(referee: Referee, record: Mapping[str, object]) -> Iterator[Fault]:
    """The first query that differs; or else the first answer."""
    a, tolerance = referee.arguments, referee.tolerance
    has_line = a.case.op in (Op.CONSTRUCT_SEARCH_LINE, Op.LEARN) and not a.known.action_is_constant
    if has_line and not referee.cut_short:
        yield from _line_faults(referee, read_line(a.known.n, record, tolerance))
    if not referee.budget:
        return
    walk = _Walk(referee, record)
    try:
        walk.run()
        walk.transcript.require_no_other()
    except Differs as difference:
        yield difference.fault
    except HorizonReached:
        return
    # Exact programs round the irrational basis and unit vector in their own ways.
    slack = tolerance or HAIR
    for answer in walk.answers:
        given, is_normal = answer.given(), answer.rule.startswith("Algorithm E2")
        if all(abs(x - given).max() > (slack if is_normal else tolerance) for x in answer.allowed):
            rule = f"{answer.rule} that these counts give"
            yield Fault(rule, shown_all(answer.allowed[0]), shown_all(given))


def _line_faults(referee: Referee, given: SearchLine) -> Iterator[Fault]:
    line = referee.arguments.drawn_line
    for ours, theirs in ((line.mu_minus, given.mu_minus), (line.mu_plus, given.mu_plus)):
        if abs(ours - theirs).max() > referee.tolerance:
            rule = "Algorithm B1, lines 3-6: the line that the request's draws give"
            yield Fault(rule, shown_all(ours), shown_all(theirs))


@dataclass(frozen=True)
class _Replay:
    """A world for Algorithm D1 whose counts are those that the program got."""

    known: Knowledge
    transcript: Transcript
    step: Step
    horizon: int = 1

    def observe(self, query: Query) -> Counts:
        return self.transcript.take(self.step, query.posterior).counts

    def commit(self, scheme: Scheme) -> None:
        """Algorithm D1 never commits."""


class _Walk:
    def __init__(self, referee: Referee, record: Mapping[str, object]) -> None:
        self.transcript = Transcript(referee)
        self.answers: list[_Answer] = []
        self._referee, self._record, self._a = referee, record, referee.arguments
        self._calls, self._shapes = Calls(self._a), Shapes(self._a.known.n, referee.tolerance)
        self._near = min(referee.tolerance, self._a.parameters.eta_sep / 10**4)

    def run(self) -> None:
        a = self._a
        match a.case.op:
            case Op.ESTIMATE_PROFILE:
                step = Step("Algorithm 2, line 2", self._calls.alone(), self._referee.tolerance)
                p_hat = estimate(self.transcript.take(step, Vector(a.case.posterior or ())))
                self._expect("Algorithm 2, line 15: the profile", [p_hat], "profile")
            case Op.FIND_CROSSINGS:
                self._crossings(a.line)
            case Op.ESTIMATE_LIKELIHOOD:
                jump = self._likelihood(a.pairs[0], 1)
                self._expect("Algorithm E1, line 3: the likelihood", [jump], "likelihood")
            case Op.LEARN_HYPERPLANE:
                normals = self._normals(a.pairs[0], 1, iter(a.draws).__next__)
                self._expect("Algorithm E2, lines 20-28: the normal", normals, "normal")
            case Op.LEARN_SIGNALS:
                self._signals(a.pairs, a.draws)
            case _:
                line = a.drawn_line
                self._signals(self._crossings(line), a.draws[a.known.n - 2 :])
                r0 = self._profile("Algorithm 1, line 8", self._calls.end(8), line.mu_plus)
                p_hat = self._profile("Algorithm 1, line 9", self._calls.end(9), line.mu_minus)
                self._expect("Algorithm 1, line 8: the r0", [r0], "r0")
                self._expect("Algorithm 1, line 9: the r1", [Vector.ones(len(r0)) - p_hat], "r1")

    def _crossings(self, line: SearchLine) -> list[Pair]:
        """P, in the order in which the program reports it."""
        p = self._a.parameters
        place = "Algorithm D1, lines 14 and 22-27"
        step = Step(place, self._calls.crossing(line), self._near, "lines 15 and 18")
        world = _Replay(self._a.known, self.transcript, step)
        # Only the transcript holds quotas to account, so δ makes no difference here.
        pairs = find_crossings(world, line.mu_minus, line.mu_plus, p.eta_sep / 4, p.p_min, p.delta)
        if self._referee.cut_short:
            return list(pairs)
        if self._a.case.op is Op.FIND_CROSSINGS:
            self.transcript.require_no_other()
        reply = protocol.FindCrossingsReply.read(self._record, "the reply")
        given = self._shapes.pairs(reply.pairs)
        ordered = [pair for theirs in given for pair in pairs if self._is_same(pair, theirs)]
        if len(given) != len(pairs) or set(ordered) != set(pairs):
            self.transcript.require_none_between()
            raise Differs(Fault(_D1_PAIRS, _listed(pairs), _listed(given)))
        return ordered

    def _is_same(self, ours: Pair, theirs: Pair) -> bool:
        return all(abs(x - y).max() <= self._near for x, y in zip(ours, theirs, strict=True))

    def _signals(self, pairs: Sequence[Pair], draws: Sequence[Fraction]) -> None:
        """The pairs are taken in the program's order, which decides whose basis each draw makes."""

        def last_asked(i: int) -> int:
            return max((query.number for query in self._referee.at(pairs[i][0])), default=0)

        if self._referee.cut_short:
            raise HorizonReached
        uniform = iter(draws).__next__
        for i in sorted(range(len(pairs)), key=last_asked):
            jump = self._likelihood(pairs[i], len(pairs))
            normals = self._normals(pairs[i], len(pairs), uniform)
            self._expect("Algorithm E1, line 3: the likelihood", [jump], "likelihoods", i)
            self._expect("Algorithm E2, lines 20-28: the normal", normals, "normals", i)

    def _likelihood(self, pair: Pair, k: int) -> Vector:
        p_u = self._profile("Algorithm E1, line 1", self._calls.likelihood(k), pair[0])
        p_v = self._profile("Algorithm E1, line 2", self._calls.likelihood(k), pair[1])
        return abs(p_u - p_v)

    def _normals(self, pair: Pair, k: int, uniform: Uniform) -> list[Vector]:
        p = self._a.parameters
        return walk_hyperplane(self.transcript, pair, p.epsilon_h, self._calls.side(k), uniform)

    def _profile(self, place: str, call: Call, mu: Posterior) -> Vector:
        return estimate(self.transcript.take(Step(place, call, self._near), mu))

    def _expect(self, rule: str, allowed: Sequence[Vector], key: str, i: int | None = None) -> None:
        def given() -> Vector:
            reply = protocol.EXCHANGES[self._a.case.op][1].read(self._record, "the reply")
            rows = [getattr(reply, key)] if i is None else getattr(reply, key)[i:]
            return self._shapes.vector(rows[0] if rows else (), key)

        self.answers.append(_Answer(rule, allowed, given))


def _listed(pairs: Sequence[Pair]) -> str:
    return "; ".join(f"{shown_all(u)} to {shown_all(v)}" for u, v in pairs) or "none"
