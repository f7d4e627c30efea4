"""Putting one case to a program."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from persuasion.conformance.cases.arguments import Setting
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.judging import exact_steps, offline, playing
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.judging.referee import Referee
from persuasion.conformance.judging.uniformity import uniformity_faults
from persuasion.conformance.talking.messages import CannotStart, Message, Program, ProgramError
from persuasion.conformance.talking.requests import build_request
from persuasion.errors import InputError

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
_LEARNING = {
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


def try_case(program: Program, case: Case, tolerance: Fraction) -> Outcome:
    """Ask, and judge the reply. Raises `InputError` only for a bad case or a bad command."""
    setting = Setting(case)
    request, referee = build_request(setting), Referee(setting, tolerance)
    warning = None
    try:
        reply = Message(program.ask(request, referee.observe), tolerance)
        if reply.record.get("unsupported") is True:
            return Outcome(supported=False)
        if reply.record.get("error") is not None:
            return Outcome(
                fault=Fault(
                    "the program reported an error", "an answer", str(reply.record["error"])[:2000]
                )
            )
        for fault in _faults(setting, reply, referee):
            if not fault.is_warning:
                return Outcome(fault=fault)
            warning = warning or fault
        if case.op is Op.CONSTRUCT_SEARCH_LINE:
            skewed = uniformity_faults(program, setting, request, referee.observe, tolerance)
            return Outcome(fault=next(skewed, None))
    except ProgramError as error:
        fault = Fault(
            error.rule, "an answer", error.observed, stderr=error.stderr, fatal=error.fatal
        )
        return Outcome(fault=fault, answered=False)
    except CannotStart:
        raise
    except InputError as error:
        return Outcome(
            fault=Fault("the form of the op's messages", "see specs/protocol.md", str(error))
        )
    return Outcome(fault=warning)


def _faults(setting: Setting, reply: Message, referee: Referee) -> Iterator[Fault]:
    op = setting.case.op
    if op in _OFFLINE:
        return _OFFLINE[op](setting.case, reply)
    if op in _EXACT_STEPS:
        return _EXACT_STEPS[op](setting, reply)
    return _LEARNING[op](setting, reply, referee)
