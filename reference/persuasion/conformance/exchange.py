"""Putting one case to a program, and passing its reply to the op's judge."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from time import perf_counter

from persuasion.child.messages import CannotStart, ProgramError, Request
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.judging.faithful import Walk
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.ops.operation import Reply
from persuasion.conformance.talking.messages import Program
from persuasion.errors import InputError
from persuasion.formats.spellings import exact
from persuasion.numerics.randomness import Randomness


@dataclass(frozen=True)
class Outcome:
    supported: bool = True
    fault: Fault | None = None
    """The first failure, or else the first warning."""
    answered: bool = True
    reply: Mapping[str, object] = field(default_factory=dict)
    seconds: float = 0
    """The program's own time, without the kit's."""

    @property
    def failed(self) -> bool:
        return self.fault is not None and not self.fault.is_warning


def timed_reply(
    program: Program, request: Request, world: RecordingWorld
) -> tuple[Mapping[str, object], float]:
    """The reply, and the seconds that it took, less those in which the world played rounds."""
    playing = 0.0

    def observe(message: Mapping[str, object]) -> Request:
        nonlocal playing
        start = perf_counter()
        answer = world.observe(message)
        playing += perf_counter() - start
        return answer

    start = perf_counter()
    reply = program.ask(request, observe)
    return reply, perf_counter() - start - playing


def try_case(
    program: Program, arguments: Arguments, tolerance: Fraction, faithful: bool = False
) -> Outcome:
    """Ask, and judge the reply. Raises `InputError` only for a bad case or a bad command."""
    operation = OPERATIONS[arguments.case.op]
    request, world = operation.request(arguments), operation.world(arguments, tolerance)
    warning = None
    try:
        reply, seconds = timed_reply(program, request, world)
        if reply.get("unsupported") is True:
            return Outcome(supported=False)
        if reply.get("error") is not None:
            observed = str(reply["error"])[:2000]
            return Outcome(fault=Fault("the program reported an error", "an answer", observed))
        for fault in _faults(program, request, world, reply, faithful):
            if not fault.is_warning:
                return Outcome(fault=fault, reply=reply, seconds=seconds)
            warning = warning or fault
    except ProgramError as error:
        fault = Fault(
            error.rule, "an answer", error.observed, stderr=error.stderr, fatal=error.fatal
        )
        return Outcome(fault=fault, answered=False)
    except CannotStart:
        raise
    except InputError as error:
        rule = "the form of the op's messages"
        return Outcome(fault=Fault(rule, "see specs/protocol.md", str(error)))
    return Outcome(fault=warning, reply=reply, seconds=seconds)


def _faults(
    program: Program, request: Request, world: RecordingWorld, reply: Reply, faithful: bool
) -> Iterator[Fault]:
    a, operation = world.arguments, OPERATIONS[world.arguments.case.op]
    if faithful:
        yield from Walk(world, reply).faults(operation.walk)
    yield from operation.judge(world, reply)

    def with_fresh_draws() -> Iterator[tuple[RecordingWorld, Reply]]:
        randomness, given = Randomness(a.case.seed, [4]), request["draws"]
        assert isinstance(given, list)
        for _ in range(a.case.repeats):
            draws = [Fraction(2 * randomness.bits(40) + 1, 2**41) for _ in given]
            again = operation.world(a, world.tolerance)
            yield again, program.ask({**request, "draws": exact(draws)}, again.observe)

    # A faithful program's lines are the reference's, whose law the tests hold.
    if a.case.repeats > 1 and not faithful:
        yield from operation.judge_repeats(a, world.tolerance, with_fresh_draws())
