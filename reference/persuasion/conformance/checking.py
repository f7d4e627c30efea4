"""The ways to start a check: on a command, or on Python functions."""

import shlex
from collections.abc import Sequence
from fractions import Fraction

from persuasion.conformance.examining import Examination
from persuasion.conformance.options import Brief, Options
from persuasion.conformance.reporting.report import Report
from persuasion.conformance.talking.callables import Callables
from persuasion.conformance.talking.process import Process
from persuasion.model import fields
from persuasion.numerics.rationals import Number
from persuasion.numerics.text import decimal_text

TIMEOUT = 10.0
DEFAULTS = Options()


def check_command(
    command: str | Sequence[str], options: Options = DEFAULTS, *, timeout: Number = TIMEOUT
) -> Report:
    """Check a program that speaks the JSON-lines protocol. `timeout` is for each reply."""
    timeout = float(min(fields.positive(timeout, "timeout"), Fraction(10**6)))
    process, brief = Process(command, timeout), Brief.read(options)
    words = ["persuade", "check", "--command", shlex.join(process.argv)]
    words += ["--tolerance", decimal_text(brief.tolerance)]
    words += [] if timeout == TIMEOUT else ["--timeout", f"{timeout:g}"]
    words += ["--faithful"] if brief.faithful else []

    def replay(case: str) -> str:
        return shlex.join([*words, "--replay", case])

    try:
        return Examination(process, options, brief, replay).report()
    finally:
        process.close()


def check_functions(options: Options = DEFAULTS, /, **functions: object) -> Report:
    """Check Python functions, named after their ops. At tolerance 0 they get `Fraction` arrays."""
    brief = Brief.read(options)
    settings = f"tolerance={decimal_text(brief.tolerance)!r}, " + "faithful=True, " * brief.faithful

    def replay(case: str) -> str:
        return f"assert_conforms(Options({settings}replay={case!r}), ...)"

    program = Callables(functions, as_fractions=brief.tolerance == 0)
    return Examination(program, options, brief, replay).report()


def assert_conforms(options: Options = DEFAULTS, /, **functions: object) -> None:
    """`check_functions` for a test suite: a failure raises `AssertionError` with the report."""
    __tracebackhide__ = True
    if not (report := check_functions(options, **functions)):
        raise AssertionError(str(report))
