"""Judging the ops that play rounds, by the lemmas: their accuracy, queries and rounds.

Within an op, what can cause other faults is judged before them.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from persuasion import lemmas
from persuasion.algorithms.algorithm_b1 import SearchLine
from persuasion.algorithms.algorithm_d1 import Pair
from persuasion.conformance.judging.exact_steps import commitment_faults, judge_line, read_line
from persuasion.conformance.judging.faults import Fault, shown, shown_all, violations
from persuasion.conformance.judging.quotas import Calls, all_from, shared_faults
from persuasion.conformance.judging.referee import Referee
from persuasion.conformance.talking.shapes import Shapes
from persuasion.formats import protocol
from persuasion.lemmas.verdict import Verdict, length_at_most, spending
from persuasion.model.domain import Likelihood, Normal, Profile
from persuasion.model.estimate import LearnedSignal
from persuasion.model.geometry import mass
from persuasion.model.instance import Instance
from persuasion.model.receiver import flipped
from persuasion.numerics.vector import Vector

UNSEPARATED = "the line happens to be less separated than the preset assumes; it was not judged"


def judge_estimate_profile(referee: Referee, record: Mapping[str, object]) -> Iterator[Fault]:
    a, tolerance = referee.arguments, referee.tolerance
    p, mu = a.parameters, Vector(a.case.posterior or ())
    for induced in (query.posterior for query in referee.played):
        if abs(induced - mu).max() > tolerance or induced.min() == 0:
            yield Fault("Algorithm 2, lines 2-4: s1 induces mu", shown_all(mu), shown_all(induced))
    yield from all_from(Calls(a).alone(), referee.played, tolerance)
    reply = protocol.ProfileReply.read(record, "the reply")
    verdict = lemmas.lemma_3(
        a.truth,
        referee.played[0].posterior,  # On a hyperplane, rounding decides which profile it has.
        Profile(_shapes(referee).vector(reply.profile, "profile")),
        epsilon=p.epsilon_m,
        delta=p.delta,
        rounds=referee.rounds,
    )
    yield from violations(verdict, tolerance)


def judge_find_crossings(referee: Referee, record: Mapping[str, object]) -> Iterator[Fault]:
    a, tolerance = referee.arguments, referee.tolerance
    reply = protocol.FindCrossingsReply.read(record, "the reply")
    pairs = referee.as_played(_shapes(referee).pairs(reply.pairs))
    yield from _width_faults(referee, pairs)
    yield from all_from(Calls(a).crossing(a.line), referee.played, tolerance)
    yield from _floor_faults(referee)
    yield from _pair_faults(referee, a.line, pairs, counted=True)


def judge_estimate_likelihood(referee: Referee, record: Mapping[str, object]) -> Iterator[Fault]:
    a, tolerance = referee.arguments, referee.tolerance
    p, reply = a.parameters, protocol.EstimateLikelihoodReply.read(record, "the reply")
    yield from all_from(Calls(a).likelihood(1), referee.played, tolerance)
    verdict = lemmas.lemma_e1(
        a.truth,
        *a.pairs[0],
        Likelihood(_shapes(referee).vector(reply.likelihood, "likelihood")),
        z_min=p.z_min,
        epsilon_m=p.epsilon_m,
        delta=p.delta,
        queries=len(referee.played),
        rounds=referee.rounds,
    )
    yield from violations(verdict, tolerance)


def judge_learn_hyperplane(referee: Referee, record: Mapping[str, object]) -> Iterator[Fault]:
    a, tolerance = referee.arguments, referee.tolerance
    p, reply = a.parameters, protocol.LearnHyperplaneReply.read(record, "the reply")
    normal = Normal(_shapes(referee).vector(reply.normal, "normal"))
    yield from all_from(Calls(a).side(1), referee.played, tolerance)
    yield from _floor_faults(referee)
    yield from _flip_faults(referee, a.pairs[0], normal)
    verdict = lemmas.lemma_e2(
        a.truth,
        *a.pairs[0],
        normal,
        z_min=p.z_min,
        p_min=p.p_min,
        epsilon_h=p.epsilon_h,
        delta=p.delta,
        # At d = 1 the first bracket ends at exactly 2α, so rounding may fairly cost one query more.
        queries=len(referee.played) - (tolerance > 0),
        rounds=referee.rounds,
    )
    yield from violations(verdict, tolerance)


def judge_learn_signals(referee: Referee, record: Mapping[str, object]) -> Iterator[Fault]:
    pairs, reply = referee.arguments.pairs, protocol.LearnSignalsReply.read(record, "the reply")
    yield from shared_faults(referee, pairs, None)
    yield from _floor_faults(referee)
    signals = _shapes(referee).signals(reply.normals, reply.likelihoods)
    yield from _signal_faults(referee, pairs, signals, counted=True)


def judge_learn(referee: Referee, record: Mapping[str, object]) -> Iterator[Fault]:
    a, tolerance, shapes = referee.arguments, referee.tolerance, _shapes(referee)
    if (committed := protocol.Commitment.read(record, "the reply").committed) == referee.cut_short:
        rule = "Algorithm 1: commit if and only if exploration ends by round T"
        yield Fault(rule, f"committed: {not committed}", f"committed: {committed}")
    if a.known.action_is_constant:  # Every scheme is optimal (erratum 5).
        shapes.columns(protocol.CommittedAtOnceReply.read(record, "the reply").scheme)
        return
    if committed:
        yield from _whole_run_faults(referee, record)
    yield from _floor_faults(referee)
    most_rounds = lemmas.exploration_bound(a.world, a.parameters)
    spent = spending(len(referee.played), referee.budget, referee.rounds, most_rounds)
    yield from violations(Verdict("Theorem 1", tuple(spent)), tolerance)


def _whole_run_faults(referee: Referee, record: Mapping[str, object]) -> Iterator[Fault]:
    a, tolerance, shapes = referee.arguments, referee.tolerance, _shapes(referee)
    p, reply = a.parameters, protocol.LearnReply.read(record, "the reply")
    yield from judge_line(a, record, tolerance)
    if not a.separates(line := read_line(a.known.n, record, tolerance)):
        expected = "Lemma 2 at the preset's eta_sep"
        yield Fault(UNSEPARATED, expected, "closer crossings", is_warning=True)
        return
    pairs = referee.as_played(shapes.pairs(reply.pairs))
    signals = shapes.signals(reply.normals, reply.likelihoods)
    r0, r1 = Likelihood(shapes.vector(reply.r0, "r0")), Likelihood(shapes.vector(reply.r1, "r1"))
    columns = shapes.columns(reply.scheme)
    yield from _width_faults(referee, pairs)
    yield from _end_faults(referee, line, r0, r1)
    yield from shared_faults(referee, pairs, line)
    yield from _pair_faults(referee, line, pairs, counted=False)
    yield from _signal_faults(referee, pairs, signals, counted=False)
    yield from commitment_faults(a, columns, tolerance, signals, r0, r1)
    verdict = lemmas.lemma_6(
        a.world,
        list(zip(*(column for column in columns if not column.is_zero()), strict=True)),
        gamma_min=p.gamma_min,
        z_min=p.z_min,
        p_min=p.p_min,
        epsilon_m=p.epsilon_m,
        epsilon_h=p.epsilon_h,
    )
    yield from violations(verdict, tolerance)


def _shapes(referee: Referee) -> Shapes:
    return Shapes(referee.arguments.known.n, referee.tolerance)


def _floor_faults(referee: Referee) -> Iterator[Fault]:
    a, queried = referee.arguments, (query.posterior for query in referee.played)
    floor = lemmas.posterior_floor(a.truth, queried, z_min=a.parameters.z_min)
    return violations(floor, referee.tolerance)


def _width_faults(referee: Referee, pairs: Sequence[Pair]) -> Iterator[Fault]:
    widest = max(((u - v).norm_squared() for u, v in pairs), default=Fraction(0))
    width = length_at_most("(iii) widest pair", widest, referee.arguments.parameters.eta_sep / 4)
    return violations(Verdict("Lemma 4", (width,)), referee.tolerance)


def _pair_faults(
    referee: Referee, line: SearchLine, pairs: Sequence[Pair], counted: bool
) -> Iterator[Fault]:
    """Lemma 4, with the signal at fault named. `counted` adds its bounds on queries and rounds."""
    truth, p = referee.arguments.truth, referee.arguments.parameters
    for u, v in pairs:
        between = flipped(truth, u, v)
        if (v - u).dot(line.mu_plus - line.mu_minus) < 0:
            rule = "Algorithm D1, line 19: a pair is [u, v], with u nearer mu_minus"
            yield Fault(rule, f"u = {shown_all(v)}", f"u = {shown_all(u)}")
        if between and all(mass(truth, r) < p.p_min / 6 for r in between):
            expected = f"a signal of mass at least p_min/6 = {shown(p.p_min / 6)} in each pair"
            observed = f"a pair around only {_named(truth, between[0])}"
            hint = "a wrong threshold for a jump: it is p_min/2"
            yield Fault("Lemma 4: (ii) pairs around no signal", expected, observed, hint=hint)
    found = {r for u, v in pairs for r in flipped(truth, u, v)}
    for r in sorted(flipped(truth, line.mu_minus, line.mu_plus), key=lambda r: -mass(truth, r)):
        if r not in found and mass(truth, r) >= p.p_min:
            expected = f"a pair around each signal of mass at least p_min = {shown(p.p_min)}"
            observed = f"none around {_named(truth, r)}"
            hint = "a wrong threshold for a jump, or a norm other than l1"
            hint *= mass(truth, r) < 4 * p.p_min
            yield Fault("Lemma 4: (i) heavy signals missed", expected, observed, hint=hint)
    verdict = lemmas.lemma_4(
        truth,
        line.mu_minus,
        line.mu_plus,
        pairs,
        eta=p.eta_sep / 4,
        z_min=p.z_min,
        p_min=p.p_min,
        delta=p.delta,
        queries=len(referee.played) if counted else None,
        rounds=referee.rounds if counted else None,
    )
    yield from violations(verdict, referee.tolerance)


def _named(truth: Instance, r: int) -> str:
    name, likelihood = truth.private_signals[r], shown_all(truth.likelihoods[r])
    return (
        f"the private signal {name!r}, of likelihood {likelihood} and mass {shown(mass(truth, r))}"
    )


def _flip_faults(referee: Referee, pair: Pair, normal: Normal) -> Iterator[Fault]:
    a = referee.arguments
    p, opposite = a.parameters, Normal(-normal)
    if p.epsilon_h < 1 and lemmas.lemma_e2(
        a.truth, *pair, opposite, z_min=p.z_min, p_min=p.p_min, epsilon_h=p.epsilon_h, delta=p.delta
    ):
        rule = "Algorithm E2, line 27: the normal is flipped; it points to the side of a0"
        yield Fault(rule, shown_all(opposite), shown_all(normal))


def _signal_faults(
    referee: Referee, pairs: Sequence[Pair], signals: Sequence[LearnedSignal], counted: bool
) -> Iterator[Fault]:
    p = referee.arguments.parameters
    for pair, signal in zip(pairs, signals, strict=False):
        yield from _flip_faults(referee, pair, signal.normal)
    verdict = lemmas.lemma_5(
        referee.arguments.truth,
        pairs,
        signals,
        z_min=p.z_min,
        p_min=p.p_min,
        epsilon_m=p.epsilon_m,
        epsilon_h=p.epsilon_h,
        delta=p.delta,
        queries=len(referee.played) if counted else None,
        rounds=referee.rounds if counted else None,
    )
    yield from violations(verdict, referee.tolerance)


def _end_faults(
    referee: Referee, line: SearchLine, r0: Likelihood, r1: Likelihood
) -> Iterator[Fault]:
    """The events E_0 and E_1."""
    a, epsilon_m = referee.arguments, referee.arguments.parameters.epsilon_m
    ((start, end),) = referee.as_played([(line.mu_minus, line.mu_plus)])
    for place, verdict in (
        ("Algorithm 1, line 8", lemmas.event_0(a.world, end, r0, epsilon_m=epsilon_m)),
        ("Algorithm 1, line 9", lemmas.event_1(a.world, start, r1, epsilon_m=epsilon_m)),
    ):
        yield from violations(Verdict(place, verdict.checks), referee.tolerance)
