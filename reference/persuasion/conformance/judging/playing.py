"""Judging the ops that play rounds, by the lemmas: their accuracy, queries and rounds."""

from collections.abc import Iterator
from fractions import Fraction

from persuasion import lemmas
from persuasion.algorithms import budgets
from persuasion.conformance.cases.arguments import Setting
from persuasion.conformance.judging.exact_steps import commitment_faults, judge_line
from persuasion.conformance.judging.faults import Fault, shown_all, violations
from persuasion.conformance.judging.referee import Referee
from persuasion.conformance.talking.messages import Message
from persuasion.files.decoding import member
from persuasion.lemmas.verdict import Verdict, at_most, spending
from persuasion.model.receiver import profile
from persuasion.numerics.vector import Vector
from persuasion.programs.repairing import tidy


def judge_estimate_profile(s: Setting, reply: Message, referee: Referee) -> Iterator[Fault]:
    p, mu = s.parameters, Vector(s.case.posterior or ())
    for induced in referee.posteriors:
        if abs(induced - mu).max() > reply.tolerance or induced.min() == 0:
            yield Fault("Algorithm 2, lines 2-4: s1 induces mu", shown_all(mu), shown_all(induced))
    yield from referee.sample_faults((p.epsilon_m, p.delta))
    estimate = reply.vector("profile", s.truth.n)
    mu = referee.posteriors[0]  # On a hyperplane, rounding decides which profile was measured.
    verdict = lemmas.lemma_3(
        s.truth, mu, estimate, epsilon=p.epsilon_m, delta=p.delta, rounds=referee.rounds
    )
    yield from violations(verdict, reply.tolerance)


def judge_find_crossings(s: Setting, reply: Message, referee: Referee) -> Iterator[Fault]:
    p, start, end = s.parameters, s.line.mu_minus, s.line.mu_plus
    yield from referee.sample_faults(_crossing_call(s, start, end, p.delta))
    yield from referee.floor_faults()
    verdict = lemmas.lemma_4(
        s.truth,
        start,
        end,
        referee.as_played(reply.pairs(s.truth.n)),
        eta=p.eta_sep / 4,
        z_min=p.z_min,
        p_min=p.p_min,
        delta=p.delta,
        queries=referee.queries,
        rounds=referee.rounds,
    )
    yield from violations(verdict, reply.tolerance)


def judge_estimate_likelihood(s: Setting, reply: Message, referee: Referee) -> Iterator[Fault]:
    p = s.parameters
    yield from referee.sample_faults((p.epsilon_m / 2, p.delta / 2))
    verdict = lemmas.lemma_e1(
        s.truth,
        *s.pairs[0],
        reply.vector("likelihood", s.truth.n),
        z_min=p.z_min,
        epsilon_m=p.epsilon_m,
        delta=p.delta,
        queries=referee.queries,
        rounds=referee.rounds,
    )
    yield from violations(verdict, reply.tolerance)


def judge_learn_hyperplane(s: Setting, reply: Message, referee: Referee) -> Iterator[Fault]:
    p, normal = s.parameters, reply.vector("normal", s.truth.n)
    yield from referee.sample_faults((p.p_min / 48, p.delta / budgets.q_h(s.truth.n, p.epsilon_h)))
    yield from referee.floor_faults()

    # At d = 1 the first bracket ends at exactly 2α, so rounding may fairly cost one query more.
    queries = referee.queries - (reply.tolerance > 0)

    def verdict(normal: Vector) -> Verdict:
        return lemmas.lemma_e2(
            s.truth,
            *s.pairs[0],
            normal,
            z_min=p.z_min,
            p_min=p.p_min,
            epsilon_h=p.epsilon_h,
            delta=p.delta,
            queries=queries,
            rounds=referee.rounds,
        )

    if verdict(-normal):
        rule = "Algorithm E2, line 27: the normal is flipped; it points to the side of a0"
        yield Fault(rule, shown_all(-normal), shown_all(normal))
    yield from violations(verdict(normal), reply.tolerance)


def judge_learn_signals(s: Setting, reply: Message, referee: Referee) -> Iterator[Fault]:
    p = s.parameters
    yield from referee.sample_faults(*_signal_calls(s, len(s.pairs), p.delta))
    yield from referee.floor_faults()
    verdict = lemmas.lemma_5(
        s.truth,
        s.pairs,
        reply.signals(s.truth.n),
        z_min=p.z_min,
        p_min=p.p_min,
        epsilon_m=p.epsilon_m,
        epsilon_h=p.epsilon_h,
        delta=p.delta,
        queries=referee.queries,
        rounds=referee.rounds,
    )
    yield from violations(verdict, reply.tolerance)


def judge_learn(s: Setting, reply: Message, referee: Referee) -> Iterator[Fault]:
    p, truth, n, tolerance = s.parameters, s.truth, s.truth.n, reply.tolerance
    yield from referee.floor_faults()
    spent = spending(
        referee.queries, referee.budget, referee.rounds, lemmas.exploration_bound(truth, p)
    )
    yield from violations(Verdict("Theorem 1", tuple(spent)), tolerance)
    if (committed := reply.flag("committed")) == referee.cut_short:
        rule = "Algorithm 1: commit if and only if exploration ends by round T"
        yield Fault(rule, f"committed: {not committed}", f"committed: {committed}")
    if referee.cut_short or not committed:
        return
    yield from judge_line(s, reply)
    start, end = reply.posterior("mu_minus", n), reply.posterior("mu_plus", n)
    if not lemmas.lemma_2(truth, start, end, z_min=p.z_min, eta_sep=p.eta_sep):
        rule = "the line happens to be less separated than the preset assumes; it was not judged"
        yield Fault(rule, "Lemma 2 at the preset's eta_sep", "closer crossings", is_warning=True)
        return
    pairs, signals, delta = referee.as_played(reply.pairs(n)), reply.signals(n), p.delta / 5
    calls = [_crossing_call(s, start, end, delta), (p.epsilon_m, delta)]
    yield from referee.sample_faults(*calls, *_signal_calls(s, len(pairs), delta))
    r0, r1 = reply.vector("r0", n), reply.vector("r1", n)
    ends = (
        at_most("error of r0", (r0 - profile(truth, end)).l1(), p.epsilon_m),
        at_most("error of r1", (r1 + profile(truth, start) - Vector.ones(n)).l1(), p.epsilon_m),
    )
    z_min, p_min, epsilon_m, epsilon_h = p.z_min, p.p_min, p.epsilon_m, p.epsilon_h
    for verdict in (
        lemmas.lemma_4(
            truth, start, end, pairs, eta=p.eta_sep / 4, z_min=z_min, p_min=p_min, delta=delta
        ),
        lemmas.lemma_5(
            truth,
            pairs,
            signals,
            z_min=z_min,
            p_min=p_min,
            epsilon_m=epsilon_m,
            epsilon_h=epsilon_h,
            delta=delta,
        ),
        Verdict("Algorithm 1, lines 8-9", ends),
    ):
        yield from violations(verdict, tolerance)
    yield from commitment_faults(s, reply, signals, r0, r1)
    scheme = tidy(member(reply.record, "scheme"), n, tolerance)
    verdict = lemmas.lemma_6(
        truth,
        scheme,
        gamma_min=p.gamma_min,
        z_min=z_min,
        p_min=p_min,
        epsilon_m=epsilon_m,
        epsilon_h=epsilon_h,
    )
    yield from violations(verdict, tolerance)


def _crossing_call(
    s: Setting, start: Vector, end: Vector, delta: Fraction
) -> tuple[Fraction, Fraction]:
    depth = budgets.l_eta(start, end, s.parameters.eta_sep / 4)
    return s.parameters.p_min / 6, delta / budgets.q_cross(s.known.m, depth)


def _signal_calls(s: Setting, k: int, delta: Fraction) -> list[tuple[Fraction, Fraction]]:
    p, Q_h = s.parameters, budgets.q_h(s.truth.n, s.parameters.epsilon_h)
    return [(p.epsilon_m / 2, delta / (4 * k)), (p.p_min / 48, delta / (2 * k * Q_h))] if k else []
