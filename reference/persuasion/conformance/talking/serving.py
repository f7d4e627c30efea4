"""This package's own answers to the protocol. It sees only the request, like any other program."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import BinaryIO, TextIO, TypeAlias

from msgspec.structs import asdict

from persuasion import algorithms, limits
from persuasion._io.files.decoding import decode
from persuasion._io.files.instances import instance_from_record
from persuasion._io.formats import protocol
from persuasion._io.formats.record import as_object
from persuasion._io.formats.spellings import Json
from persuasion._io.inputs import fields
from persuasion._solver.solving import solve
from persuasion._system.child.messages import Observe, Request
from persuasion.algorithms import Counts, HorizonReached, LearnedSignal, Overrides, Query
from persuasion.conformance.talking.shapes import Shapes
from persuasion.errors import InputError, PersuasionError
from persuasion.model import Knowledge, Scheme, profile, scheme_value
from persuasion.numerics import Uniform

Ask: TypeAlias = Callable[[Request], Mapping[str, object]]
"""Sends an `observe` message, and returns the answer."""


@dataclass(frozen=True)
class _RemoteWorld:
    known: Knowledge
    ask: Ask
    horizon: int = 1
    """Only Algorithm 1 reads it. The other side keeps the clock."""

    def observe(self, query: Query) -> Counts:
        answer = self.ask(protocol.Play.write(query))
        if answer.get("horizon_reached") is True:
            raise HorizonReached("the horizon came in the middle of a query")
        counts = protocol.Observed.read(answer, "the answer").counts
        if len(counts) != self.known.n:
            raise InputError("counts: expected two for each state")
        return tuple((a0, a1) for a0, a1 in counts)

    def commit(self, scheme: Scheme) -> None:
        """Nothing to play: the scheme goes back in the reply."""


class Reference:
    """These answers as a program under test."""

    def ask(self, request: Request, observe: Observe) -> Mapping[str, object]:
        return answer(request, observe)

    def close(self) -> None:
        """It keeps nothing between requests."""


def serve(source: BinaryIO, sink: TextIO) -> None:
    """Answer requests, one a line, until the input ends."""

    def send(message: Request) -> None:
        print(json.dumps(message), file=sink, flush=True)

    def ask(message: Request) -> Mapping[str, object]:
        send({"observe": message})
        return as_object(decode(source.readline(limits.FILE_BYTES + 1)), "the answer")

    while line := source.readline(limits.FILE_BYTES + 1):
        try:
            if line.strip():
                send(answer(as_object(decode(line), "the request"), ask))
        except PersuasionError as error:
            send(protocol.ErrorReply(error=str(error)).to_json())


def answer(request: Mapping[str, object], ask: Ask) -> dict[str, Json]:
    op = fields.text(request.get("op"), "op")
    if op not in protocol.EXCHANGES:
        return protocol.UnsupportedReply(unsupported=True).to_json()
    return _reply(protocol.EXCHANGES[op][0].read(request, "the request"), ask).to_json()


def _reply(r: protocol.OpRequest, ask: Ask) -> protocol.OpenRecord:
    if isinstance(r, protocol.LearningRequest):
        return _learning_reply(r, _RemoteWorld(Knowledge(**asdict(r.known)), ask))
    assert isinstance(r, protocol.OfflineRequest)
    instance = instance_from_record(r.instance)
    match r:
        case protocol.EvaluateRequest():
            return protocol.EvaluateReply(value=scheme_value(instance, r.scheme))
        case protocol.ProfileRequest():
            mu = Shapes(instance.n).posterior(r.posterior, "posterior")
            return protocol.ProfileReply(profile=profile(instance, mu))
        case _:
            solution = solve(instance)
            return protocol.SolveReply(value=solution.value, scheme=solution.scheme)


def _learning_reply(r: protocol.LearningRequest, world: _RemoteWorld) -> protocol.OpenRecord:
    known, shapes = world.known, Shapes(world.known.n)
    mu = shapes.posterior
    match r:
        case protocol.ParametersRequest():
            p = algorithms.assign_parameters(known, r.horizon)
            names = protocol.ParametersReply.__struct_fields__
            return protocol.ParametersReply(**{name: getattr(p, name) for name in names})
        case protocol.ConstructSearchLineRequest():
            line = algorithms.construct_search_line(known, r.z_min, _uniform(r.draws))
            return protocol.ConstructSearchLineReply(mu_minus=line.mu_minus, mu_plus=line.mu_plus)
        case protocol.EstimateProfileRequest():
            posterior = mu(r.posterior, "posterior")
            estimate = algorithms.estimate_profile(world, posterior, r.epsilon, r.delta)
            return protocol.ProfileReply(profile=estimate)
        case protocol.FindCrossingsRequest():
            ends = mu(r.mu_minus, "mu_minus"), mu(r.mu_plus, "mu_plus")
            pairs = algorithms.find_crossings(world, *ends, r.eta, r.p_min, r.delta)
            return protocol.FindCrossingsReply(pairs=pairs)
        case protocol.EstimateLikelihoodRequest():
            u, v = mu(r.u, "u"), mu(r.v, "v")
            jump = algorithms.estimate_likelihood(world, u, v, r.epsilon_m, r.delta)
            return protocol.EstimateLikelihoodReply(likelihood=jump)
        case protocol.LearnHyperplaneRequest():
            u, v, uniform = mu(r.u, "u"), mu(r.v, "v"), _uniform(r.draws)
            n_hat = algorithms.learn_hyperplane(world, u, v, r.epsilon_h, r.p_min, r.delta, uniform)
            return protocol.LearnHyperplaneReply(normal=n_hat)
        case protocol.LearnSignalsRequest():
            P, uniform = shapes.pairs(r.pairs), _uniform(r.draws)
            signals = algorithms.learn_signals(
                world, P, r.epsilon_h, r.epsilon_m, r.p_min, r.delta, uniform
            )
            return protocol.LearnSignalsReply(**_tables(signals))
        case protocol.ComputeSignalingRequest():
            phi_R = shapes.signals(r.normals, r.likelihoods)
            r0, r1 = shapes.vector(r.r0, "r0"), shapes.vector(r.r1, "r1")
            best = algorithms.compute_signaling(known, phi_R, r0, r1, r.epsilon_h)
            return protocol.ComputeSignalingReply(scheme=best.scheme)
        case _:
            assert isinstance(r, protocol.LearnRequest)
            return _whole_run(r, _RemoteWorld(known, world.ask, fields.horizon(r.horizon)))


def _whole_run(r: protocol.LearnRequest, world: _RemoteWorld) -> protocol.OpenRecord:
    names = ("delta", "z_min", "p_min", "epsilon_m", "epsilon_h", "eta_sep")
    overrides = Overrides(**{name: getattr(r, name) for name in names})
    found = algorithms.learn_to_persuade(world, _uniform(r.draws), overrides)
    if found.scheme is None:
        return protocol.UncommittedReply(committed=False)
    if found.line is None or found.r0 is None or found.r1 is None:
        return protocol.CommittedAtOnceReply(committed=True, scheme=found.scheme)
    return protocol.LearnReply(
        committed=True,
        mu_minus=found.line.mu_minus,
        mu_plus=found.line.mu_plus,
        pairs=found.crossings or (),
        r0=found.r0,
        r1=found.r1,
        scheme=found.scheme,
        **_tables(found.signals or ()),
    )


def _tables(signals: Sequence[LearnedSignal]) -> dict[str, Sequence[Sequence[Fraction]]]:
    return {"normals": [s.normal for s in signals], "likelihoods": [s.likelihood for s in signals]}


def _uniform(draws: Sequence[Fraction]) -> Uniform:
    left = iter(draws)

    def uniform() -> Fraction:
        if not 0 < (draw := next(left, Fraction(0))) < 1:
            raise InputError("draws: there are too few, or one lies outside (0, 1)")
        return draw

    return uniform
