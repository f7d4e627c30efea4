"""Putting one case to a program, and passing its reply to the op's judge."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import comb
from time import perf_counter
from typing import Literal, Protocol

from persuasion._io.formats.spellings import exact
from persuasion._system.child.messages import CannotStart, Observe, ProgramError, Request
from persuasion.conformance.cases.arguments import Arguments, arguments_of
from persuasion.conformance.cases.case import PLAYING, Case
from persuasion.conformance.judging.faithful import Walk
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.judging.guarantees import FALSE_ALARM, FreeWorld
from persuasion.conformance.judging.world import Overstepped, RecordingWorld
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.ops.operation import Reply
from persuasion.errors import InputError
from persuasion.numerics import Randomness


class Program(Protocol):
    """An implementation under test."""

    def ask(self, request: Request, observe: Observe) -> Reply:
        """The program's final reply. Raises `ProgramError` if there is none."""

    def close(self) -> None:
        """Forget all earlier requests, as far as it can be made to."""


@dataclass(frozen=True)
class Outcome:
    case: Case
    fault: Fault | None = None
    """The first failure, or else the first warning."""
    reply: Reply = field(default_factory=dict)
    """Empty unless it was judged."""
    seconds: float = 0
    """The program's own time, without the kit's."""
    instead: Literal["", "unsupported", "too large", "an error", "a crash", "a hang"] = ""
    """What came in place of an answer."""
    family: str = ""

    @property
    def failed(self) -> bool:
        return self.fault is not None and not self.fault.is_warning

    @property
    def rule(self) -> str:
        return self.fault.rule if self.fault else ""


_REFUSALS: Mapping[Literal["unsupported", "too large"], str] = {
    "unsupported": "an op is supported for every case or for none",
    "too large": "only a case that is larger than the kit's usual ones may be declined",
}


def timed_reply(
    program: Program, world: RecordingWorld, tick: Callable[[], None] = lambda: None
) -> tuple[Reply, float]:
    """The reply, and the seconds that it took, less those in which the world played rounds."""
    request, playing = OPERATIONS[world.arguments.case.op].request(world.arguments), 0.0

    def observe(message: Mapping[str, object]) -> Request:
        nonlocal playing
        start = perf_counter()
        tick()
        answer = world.observe(message)
        playing += perf_counter() - start
        return answer

    start = perf_counter()
    reply = program.ask(request, observe)
    return reply, perf_counter() - start - playing


def try_case(
    program: Program,
    case: Case,
    tolerance: Fraction,
    faithful: bool = False,
    tick: Callable[[], None] = lambda: None,
    guarantees: bool = False,
    ready: Arguments | None = None,
) -> Outcome:
    """Ask, and judge the reply. Raises `InputError` only for a bad case or a bad command."""

    def world(a: Arguments) -> RecordingWorld:
        usual = OPERATIONS[a.case.op].world(a, tolerance)
        return FreeWorld(a, tolerance, usual.budget) if guarantees else usual

    def once(a: Arguments) -> Outcome:
        tick()
        return _judged(program, world(a), faithful, tick)

    for earlier in case.after:
        with suppress(ProgramError):
            timed_reply(program, world(Arguments(earlier)), tick)
    a = ready or arguments_of(case)
    is_repeated = guarantees and case.op in PLAYING and case.repeats > 1
    for _ in range(case.times):
        outcome = _trials(a, once) if is_repeated and a.parameters.delta > FALSE_ALARM else once(a)
        if outcome.failed:
            break
    return outcome


def _trials(a: Arguments, once: Callable[[Arguments], Outcome]) -> Outcome:
    """Each of n trials may miss with chance δ, so k misses have chance at most C(n, k)·δ^k."""
    case, delta, misses = a.case, a.parameters.delta, 0
    for trial in range(case.repeats):
        outcome = once(Arguments(replace(case, seed=case.seed + trial, repeats=1)))
        if outcome.instead in _REFUSALS or (outcome.fault and outcome.fault.fatal):
            return replace(outcome, case=case)
        misses += outcome.failed  # To give up, by an error or a crash, is only a miss.
        if outcome.fault and comb(case.repeats, misses) * delta**misses <= FALSE_ALARM:
            rule = "the lemma fails more often than delta allows"
            observed = f"{misses} of {trial + 1} trials; the last broke {outcome.rule}"
            return Outcome(case, Fault(rule, f"a share of at most {delta}", observed))
    return Outcome(case)


def _judged(
    program: Program, world: RecordingWorld, faithful: bool, tick: Callable[[], None]
) -> Outcome:
    case, warning = world.arguments.case, None
    try:
        reply, seconds = timed_reply(program, world, tick)
        for word, rule in _REFUSALS.items():
            if reply.get(word.replace(" ", "_")) is True:
                return Outcome(case, Fault(rule, "an answer", word), instead=word)
        if reply.get("error") is not None:
            fault = Fault("the program reported an error", "an answer", str(reply["error"])[:2000])
            return Outcome(case, fault, instead="an error")
        for fault in _faults(program, world, reply, faithful):
            if not fault.is_warning:
                return Outcome(case, fault, reply, seconds)
            warning = warning or fault
    except ProgramError as stop:
        fault = Fault(stop.rule, "an answer", stop.observed, stderr=stop.stderr, fatal=stop.fatal)
        if isinstance(stop, Overstepped):
            return Outcome(case, fault)
        return Outcome(case, fault, instead="a hang" if "hangs" in stop.rule else "a crash")
    except CannotStart:
        raise
    except InputError as error:
        fault = Fault("the form of the op's messages", "see specs/protocol.md", str(error))
        return Outcome(case, fault)
    return Outcome(case, warning, reply, seconds)


def _faults(
    program: Program, world: RecordingWorld, reply: Reply, faithful: bool
) -> Iterator[Fault]:
    a, operation = world.arguments, OPERATIONS[world.arguments.case.op]
    if faithful:
        yield from Walk(world, reply).faults(operation.walk)
    faults = operation.judge(world, reply)
    yield from world.broken_promises(faults) if isinstance(world, FreeWorld) else faults

    def with_fresh_draws() -> Iterator[tuple[RecordingWorld, Reply]]:
        randomness, request = Randomness(a.case.seed, [4]), operation.request(a)
        assert isinstance(request["draws"], list)
        for _ in range(a.case.repeats):
            draws = [Fraction(2 * randomness.bits(40) + 1, 2**41) for _ in request["draws"]]
            again = type(world)(a, world.tolerance, world.budget)
            yield again, program.ask({**request, "draws": exact(draws)}, again.observe)

    # A faithful program's lines are the reference's, whose law the tests hold.
    if a.case.repeats > 1 and not faithful:
        yield from operation.judge_repeats(a, world.tolerance, with_fresh_draws())
