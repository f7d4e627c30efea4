"""This package's own answers to the protocol. It sees only the request, like any other program."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import BinaryIO, TextIO

from persuasion import algorithms, limits
from persuasion.algorithms import Counts, Overrides, Query
from persuasion.conformance.cases.case import OFFLINE, REPLY_KEYS, Op
from persuasion.conformance.talking.messages import Message, Request
from persuasion.conformance.talking.requests import signal_tables
from persuasion.errors import InputError, PersuasionError
from persuasion.files.decoding import as_object, decode, member
from persuasion.files.encoding import Exact, Json, exact
from persuasion.files.instances import instance_from_json
from persuasion.model import fields
from persuasion.model.domain import Posterior, Scheme
from persuasion.model.knowledge import Knowledge
from persuasion.model.receiver import profile, scheme_value
from persuasion.numerics.randomness import Uniform
from persuasion.numerics.rationals import integer, rational
from persuasion.programs.solving import solve

Ask = Callable[[Request], Mapping[str, object]]


@dataclass(frozen=True)
class _RemoteWorld:
    known: Knowledge
    horizon: int
    ask: Ask

    def observe(self, query: Query) -> Counts:
        reply = self.ask({"scheme": exact(query.scheme), "samples": exact(query.samples)})
        rows = fields.table(member(reply, "counts"), "counts", limits.DIGITS)
        if (len(rows), len(rows[0])) != (self.known.n, 2):
            raise InputError("counts: expected two for each state")
        return tuple((integer(a0, "counts", 0), integer(a1, "counts", 0)) for a0, a1 in rows)

    def commit(self, scheme: Scheme) -> None:
        """Nothing to play: the scheme goes back in the reply."""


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
            send({"error": str(error)})


def answer(request: Mapping[str, object], ask: Ask) -> dict[str, Json]:
    name = fields.text(member(request, "op"), "op")
    if name not in list(Op):
        return {"unsupported": True}
    op, given = Op(name), Message(request)
    if op is Op.LEARN:
        return _learn(given, _world(request, ask))
    reply = _offline(op, given) if op in OFFLINE else _step(op, given, _world(request, ask))
    return {key: exact(value) for key, value in reply.items()}


def _offline(op: Op, given: Message) -> dict[str, Exact]:
    instance = instance_from_json(member(given.record, "instance"))
    if op is Op.SOLVE:
        solution = solve(instance)
        return {"value": solution.value, "scheme": solution.scheme}
    if op is Op.EVALUATE:
        scheme = fields.scheme(member(given.record, "scheme"), "scheme", instance.n)
        return {"value": scheme_value(instance, scheme)}
    return {"profile": profile(instance, given.posterior("posterior", instance.n))}


def _step(op: Op, given: Message, world: _RemoteWorld) -> dict[str, Exact]:
    known, n, x = world.known, world.known.n, given.number

    def mu(key: str) -> Posterior:
        return given.posterior(key, n)

    match op:
        case Op.PARAMETERS:
            parameters = algorithms.assign_parameters(known, x("horizon"))
            return {name: getattr(parameters, name) for name in REPLY_KEYS[op]}
        case Op.CONSTRUCT_SEARCH_LINE:
            line = algorithms.construct_search_line(known, x("z_min"), _uniform(given))
            return {"mu_minus": line.mu_minus, "mu_plus": line.mu_plus}
        case Op.ESTIMATE_PROFILE:
            return {
                "profile": algorithms.estimate_profile(
                    world, mu("posterior"), x("epsilon"), x("delta")
                )
            }
        case Op.FIND_CROSSINGS:
            ends = mu("mu_minus"), mu("mu_plus")
            return {
                "pairs": algorithms.find_crossings(world, *ends, x("eta"), x("p_min"), x("delta"))
            }
        case Op.ESTIMATE_LIKELIHOOD:
            accuracy = x("epsilon_m"), x("delta")
            return {
                "likelihood": algorithms.estimate_likelihood(world, mu("u"), mu("v"), *accuracy)
            }
        case Op.LEARN_HYPERPLANE:
            rest = x("epsilon_h"), x("p_min"), x("delta"), _uniform(given)
            return {"normal": algorithms.learn_hyperplane(world, mu("u"), mu("v"), *rest)}
        case Op.LEARN_SIGNALS:
            more = x("epsilon_h"), x("epsilon_m"), x("p_min"), x("delta"), _uniform(given)
            return signal_tables(algorithms.learn_signals(world, given.pairs(n), *more))
        case _:
            estimate = given.signals(n), given.vector("r0", n), given.vector("r1", n)
            return {"scheme": algorithms.compute_signaling(known, *estimate, x("epsilon_h")).scheme}


def _learn(given: Message, world: _RemoteWorld) -> dict[str, Json]:
    names = ("delta", "z_min", "p_min", "epsilon_m", "epsilon_h", "eta_sep")
    overrides = Overrides(**{name: given.number(name) for name in names})
    found = algorithms.learn_to_persuade(world, _uniform(given), overrides)
    if found.scheme is None or found.line is None:
        return {"committed": found.scheme is not None, "scheme": exact(found.scheme)}
    reply = signal_tables(found.signals or ()) | {
        "mu_minus": found.line.mu_minus,
        "mu_plus": found.line.mu_plus,
        "pairs": found.crossings,
        "r0": found.r0,
        "r1": found.r1,
        "scheme": found.scheme,
    }
    return {"committed": True} | {key: exact(value) for key, value in reply.items()}


def _world(request: Mapping[str, object], ask: Ask) -> _RemoteWorld:
    record = dict(as_object(member(request, "known"), "known"))
    m = integer(member(record, "m"), "m", least=1)
    game = instance_from_json({key: value for key, value in record.items() if key != "m"})
    known = Knowledge(
        prior=game.prior,
        sender_utility=game.sender_utility,
        receiver_utility=game.receiver_utility,
        m=m,
        gamma_min=Message(record).number("gamma_min"),
    )
    return _RemoteWorld(known, fields.horizon(request.get("horizon", 1)), ask)


def _uniform(given: Message) -> Uniform:
    draws = iter(given.entries("draws"))

    def uniform() -> Fraction:
        if not 0 < (draw := rational(next(draws, 0), "draws")) < 1:
            raise InputError("draws: there are too few, or one lies outside (0, 1)")
        return draw

    return uniform
