"""The ways to start a check: on a command, or on Python functions."""

import shlex
from collections.abc import Sequence
from fractions import Fraction

from persuasion._io.inputs import fields
from persuasion._system.child.process import Process
from persuasion.conformance.options import Brief, Options
from persuasion.conformance.reporting.report import Report
from persuasion.conformance.suite import Suite
from persuasion.conformance.talking.callables import Callables
from persuasion.numerics import Number
from persuasion.numerics.text import decimal_text

TIMEOUT = 10.0
DEFAULTS = Options()


def check_command(
    command: str | Sequence[str], options: Options = DEFAULTS, *, timeout: Number = TIMEOUT
) -> Report:
    """Check a program, in any language, that answers the JSON-lines protocol.

    Args:
        command: The program and its arguments, as one line or as words. No shell is used.
        options: Which cases to run, and how strictly to judge them.
        timeout: The seconds allowed for each reply, the first included. It also sets how slow a
            program may be before a climb ends.

    Returns:
        The report, which is true if the program passed. A crash or a hang is a failure in it.

    Raises:
        InputError: An option is bad, the command cannot start, or no op has a case.
    """
    timeout = float(min(fields.positive(timeout, "timeout"), Fraction(10**6)))
    process, brief = Process(command, timeout), Brief.read(options)
    words = ["persuade", "check", "--command", shlex.join(process.argv)]
    words += ["--tolerance", decimal_text(brief.tolerance)]
    words += [] if timeout == TIMEOUT else ["--timeout", f"{timeout:g}"]
    words += ["--faithful"] if brief.faithful else []

    def replay(case: str) -> str:
        return shlex.join([*words, "--replay", case])

    try:
        return Suite(process, options, brief, replay, timeout).run()
    finally:
        process.close()


def check_functions(options: Options = DEFAULTS, /, **functions: object) -> Report:
    """Check Python functions over NumPy arrays, in this process and with no time limit.

    Args:
        options: Which cases to run, and how strictly. At tolerance 0 the arrays hold `Fraction`s.
        **functions: Each under the name of its op. It is given the members of the request that it
            has parameters for, and returns those of the reply, as a dict or in order.

    Returns:
        The report, which is true if the functions passed.

    Raises:
        InputError: An option is bad, a name is not an op, or no op has a case.

    Example:
        >>> report = check_functions(Options(size="2x1"), evaluate=lambda prior: 2.0)
        >>> report.passed, report.failures[0].fault.observed
        (False, '2')
    """
    brief = Brief.read(options)
    settings = f"tolerance={decimal_text(brief.tolerance)!r}, " + "faithful=True, " * brief.faithful

    def replay(case: str) -> str:
        return f"assert_conforms(Options({settings}replay={case!r}), ...)"

    program = Callables(functions, as_fractions=brief.tolerance == 0)
    return Suite(program, options, brief, replay, TIMEOUT).run()


def assert_conforms(options: Options = DEFAULTS, /, **functions: object) -> None:
    """`check_functions` for a test suite.

    Args:
        options: Which cases to run, and how strictly to judge them.
        **functions: Each under the name of its op.

    Raises:
        AssertionError: The functions did not pass. Its text is the report.
        InputError: An option is bad, a name is not an op, or no op has a case.
    """
    __tracebackhide__ = True
    if not (report := check_functions(options, **functions)):
        raise AssertionError(str(report))
