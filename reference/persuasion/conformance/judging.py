"""Putting one case to a program."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from persuasion.conformance import judge_exact_steps, judge_learning, judge_offline
from persuasion.conformance.arena import Arena
from persuasion.conformance.cases import Case, Op
from persuasion.conformance.faults import Fault
from persuasion.conformance.messages import CannotStart, Message, Program, ProgramError
from persuasion.conformance.requests import build_request
from persuasion.conformance.setting import Setting
from persuasion.conformance.uniformity import uniformity_faults
from persuasion.errors import InputError

_OFFLINE = {
    Op.SOLVE: judge_offline.judge_solve,
    Op.EVALUATE: judge_offline.judge_evaluate,
    Op.PROFILE: judge_offline.judge_profile,
}
_EXACT_STEPS = {
    Op.PARAMETERS: judge_exact_steps.judge_parameters,
    Op.CONSTRUCT_SEARCH_LINE: judge_exact_steps.judge_line,
    Op.COMPUTE_SIGNALING: judge_exact_steps.judge_signaling,
}
_LEARNING = {
    Op.ESTIMATE_PROFILE: judge_learning.judge_estimate_profile,
    Op.FIND_CROSSINGS: judge_learning.judge_find_crossings,
    Op.ESTIMATE_LIKELIHOOD: judge_learning.judge_estimate_likelihood,
    Op.LEARN_HYPERPLANE: judge_learning.judge_learn_hyperplane,
    Op.LEARN_SIGNALS: judge_learning.judge_learn_signals,
    Op.LEARN: judge_learning.judge_learn,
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
    request, arena = build_request(setting), Arena(setting, tolerance)
    warning = None
    try:
        reply = Message(program.ask(request, arena.observe), tolerance)
        if reply.record.get("unsupported") is True:
            return Outcome(supported=False)
        if reply.record.get("error") is not None:
            return Outcome(
                fault=Fault(
                    "the program reported an error", "an answer", str(reply.record["error"])[:2000]
                )
            )
        for fault in _faults(setting, reply, arena):
            if not fault.is_warning:
                return Outcome(fault=fault)
            warning = warning or fault
        if case.op is Op.CONSTRUCT_SEARCH_LINE:
            skewed = uniformity_faults(program, setting, request, arena.observe, tolerance)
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


def _faults(setting: Setting, reply: Message, arena: Arena) -> Iterator[Fault]:
    op = setting.case.op
    if op in _OFFLINE:
        return _OFFLINE[op](setting.case, reply)
    if op in _EXACT_STEPS:
        return _EXACT_STEPS[op](setting, reply)
    return _LEARNING[op](setting, reply, arena)
