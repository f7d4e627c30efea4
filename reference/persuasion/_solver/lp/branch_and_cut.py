"""GLPK's branch and cut, under a deadline. Like all of GLPK's answers, this is only a proposal.

swiglpk holds Python's global lock during the search, so no thread runs and Ctrl-C is not seen;
and GLPK can overrun its own time limit by many seconds. So only a small program is tried in this
process, and briefly. The rest go to a child process, which can be killed.
"""

from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic

import swiglpk as glp

from persuasion._solver.lp.deadline import Deadline, OutOfTime
from persuasion._solver.lp.glpk import FloatProgram, glpk
from persuasion._system.workers import worker_pool

STATUS = "running GLPK's branch and cut"

_SMALL = 2_000  # Entries of the matrix.
_BRIEFLY = 0.2  # Seconds.


@dataclass(frozen=True)
class Proposal:
    binaries: tuple[int, ...] = ()
    """Their values at the best point found. Empty if there is none."""
    in_time: bool = True
    """False if the search was stopped by the clock."""


def branch_and_cut(program: FloatProgram, binaries: Sequence[int], deadline: Deadline) -> Proposal:
    """Search, with the given columns held to 0 or 1."""
    deadline.tick(STATUS)
    first_try = Proposal(in_time=False)
    if len(program.entries) <= _SMALL:
        briefly = Deadline(monotonic() + min(_BRIEFLY, deadline.seconds_left()))
        first_try = _search(program, binaries, briefly)
        if first_try.in_time or deadline.seconds_left() < 0:
            return first_try
    try:
        found = _search_in_child(program, binaries, deadline)
    except OutOfTime:
        return first_try
    except (OSError, BrokenExecutor):  # GLPK aborts when in numerical trouble.
        return Proposal(first_try.binaries)
    return found if found.binaries else Proposal(first_try.binaries, found.in_time)


def _search_in_child(
    program: FloatProgram, binaries: Sequence[int], deadline: Deadline
) -> Proposal:
    # The child stops by itself at the deadline, as every process reads the same `monotonic` clock.
    # It may take a moment to hand over its best point.
    patience = deadline.with_grace()
    with worker_pool(1) as child:
        found = child.submit(_search, program, binaries, Deadline(deadline.at))
        while True:
            patience.tick(STATUS)
            with suppress(TimeoutError):
                return found.result(timeout=0.05)


def _search(program: FloatProgram, binaries: Sequence[int], deadline: Deadline) -> Proposal:
    with glpk() as solver:
        solver.load(program)
        for j in binaries:
            glp.glp_set_col_kind(solver.problem, j + 1, glp.GLP_BV)
        try:
            if not solver.simplex(deadline):
                return Proposal()
        except OutOfTime:
            return Proposal(in_time=False)
        options = glp.glp_iocp()
        glp.glp_init_iocp(options)
        options.msg_lev = glp.GLP_MSG_OFF
        options.tm_lim = int(min(max(1, 1000 * deadline.seconds_left()), options.tm_lim))
        # The search prints a little whatever its message level. All threads share the switch, so
        # only the one that turns it off turns it on again.
        was_printing = glp.glp_term_out(glp.GLP_OFF) == glp.GLP_ON
        try:
            in_time = glp.glp_intopt(solver.problem, options) != glp.GLP_ETMLIM
        finally:
            if was_printing:
                glp.glp_term_out(glp.GLP_ON)
        if glp.glp_mip_status(solver.problem) not in (glp.GLP_OPT, glp.GLP_FEAS):
            return Proposal(in_time=in_time)
        values = (glp.glp_mip_col_val(solver.problem, j + 1) for j in binaries)
        return Proposal(tuple(map(round, values)), in_time)
