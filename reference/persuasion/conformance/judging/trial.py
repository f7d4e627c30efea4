"""Putting one case to a program, and passing its reply to the op's judge."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from time import perf_counter

from persuasion.child.messages import CannotStart, ProgramError, Request
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import OFFLINE, Op
from persuasion.conformance.judging import exact_steps, offline, playing
from persuasion.conformance.judging.faithful import faithful_faults
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.judging.referee import Referee
from persuasion.conformance.judging.uniformity import uniformity_faults
from persuasion.conformance.talking.messages import Program
from persuasion.conformance.talking.requests import build_request
from persuasion.errors import InputError
from persuasion.formats.spellings import exact
from persuasion.model.domain import Posterior
from persuasion.numerics.randomness import Randomness

_OFFLINE = {
    Op.SOLVE: offline.judge_solve,
    Op.EVALUATE: offline.judge_evaluate,
    Op.PROFILE: offline.judge_profile,
}
_EXACT_STEPS = {
    Op.PARAMETERS: exact_steps.judge_parameters,
    Op.CONSTRUCT_SEARCH_LINE: exact_steps.judge_line,
    Op.COMPUTE_SIGNALING: exact_steps.judge_signaling,
}
_PLAYING = {
    Op.ESTIMATE_PROFILE: playing.judge_estimate_profile,
    Op.FIND_CROSSINGS: playing.judge_find_crossings,
    Op.ESTIMATE_LIKELIHOOD: playing.judge_estimate_likelihood,
    Op.LEARN_HYPERPLANE: playing.judge_learn_hyperplane,
    Op.LEARN_SIGNALS: playing.judge_learn_signals,
    Op.LEARN: playing.judge_learn,
}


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
    program: Program, request: Request, referee: Referee
) -> tuple[Mapping[str, object], float]:
    """The reply, and the seconds that it took, less those in which the referee played rounds."""
    playing = 0.0

    def observe(message: Mapping[str, object]) -> Request:
        nonlocal playing
        start = perf_counter()
        answer = referee.observe(message)
        playing += perf_counter() - start
        return answer

    start = perf_counter()
    reply = program.ask(request, observe)
    return reply, perf_counter() - start - playing


def try_case(
    program: Program, arguments: Arguments, tolerance: Fraction, faithful: bool = False
) -> Outcome:
    """Ask, and judge the reply. Raises `InputError` only for a bad case or a bad command."""
    request, referee = build_request(arguments), Referee(arguments, tolerance)
    warning = None
    try:
        reply, seconds = timed_reply(program, request, referee)
        if reply.get("unsupported") is True:
            return Outcome(supported=False)
        if reply.get("error") is not None:
            observed = str(reply["error"])[:2000]
            return Outcome(fault=Fault("the program reported an error", "an answer", observed))
        for fault in _faults(program, request, referee, reply, faithful):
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
    program: Program,
    request: Request,
    referee: Referee,
    reply: Mapping[str, object],
    faithful: bool,
) -> Iterator[Fault]:
    a, tolerance = referee.arguments, referee.tolerance
    op = a.case.op
    if op in OFFLINE:
        yield from _OFFLINE[op](a.case, reply, tolerance)
        return
    if faithful:
        yield from faithful_faults(referee, reply)
    if op in _EXACT_STEPS:
        yield from _EXACT_STEPS[op](a, reply, tolerance)
    else:
        yield from _PLAYING[op](referee, reply)
    # A faithful program's lines are the reference's, whose law the tests hold.
    if a.case.repeats > 1 and op in (Op.CONSTRUCT_SEARCH_LINE, Op.LEARN) and not faithful:
        yield from uniformity_faults(
            a.known, _points_of_lines(program, request, referee), tolerance
        )


def _points_of_lines(program: Program, request: Request, first: Referee) -> Iterator[Posterior]:
    """The same request many times, with fresh draws. `learn` shows its line by its first query."""
    a, tolerance = first.arguments, first.tolerance
    randomness = Randomness(a.case.seed, [4])
    for _ in range(a.case.repeats):
        draws = [Fraction(2 * randomness.bits(40) + 1, 2**41) for _ in a.draws]
        referee = Referee(a, tolerance)
        reply = program.ask({**request, "draws": exact(draws)}, referee.observe)
        if referee.played:
            yield referee.played[0].posterior
        else:
            yield exact_steps.read_line(a.known.n, reply, tolerance).mu_minus
