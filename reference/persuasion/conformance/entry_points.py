"""The ways to start a check: on a command or on Python functions, at once or under pytest."""

import json
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from itertools import chain

from persuasion._io.inputs import fields
from persuasion._system.child.process import Process
from persuasion.conformance.cases.case import Case, Op, parse_op
from persuasion.conformance.options import Brief, Options
from persuasion.conformance.plan import families
from persuasion.conformance.reporting.report import Report
from persuasion.conformance.suite import Suite
from persuasion.conformance.talking.callables import Callables
from persuasion.errors import InputError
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
    return _check_command(command, options, timeout)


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
    return _check_functions(functions, options)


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


def conformance_tests(
    options: Options = DEFAULTS,
    /,
    *,
    command: str | Sequence[str] | None = None,
    timeout: Number = TIMEOUT,
    xfail: Iterable[str] = (),
    **functions: object,
) -> Callable[[Op, str], None]:
    """A parametrised pytest test, with one item for each op and family of cases.

    Assign it to a name that starts with `test_`. Its items have ids such as `solve-ladders`, and
    together they run the cases of the whole check. An op that is not supported is skipped.

    Args:
        options: Which cases to run, and how strictly to judge them.
        command: A program to check, in place of functions. Each item starts it afresh.
        timeout: The seconds allowed for each of that program's replies.
        xfail: The ids of the items that are expected to fail.
        **functions: Each under the name of its op, as for `check_functions`.

    Raises:
        InputError: An option, an op or an id is bad, or there is nothing to check.
    """
    import pytest

    if (command is None) != bool(functions):
        raise InputError("give either a command, or functions under the names of their ops")
    fields.positive(timeout, "timeout")
    brief, given = Brief.read(options), [*map(parse_op, functions)] or [*Op]
    ops = [op for op in brief.ops if op in (*given, *brief.required)]
    items = {f"{op}-{family}": (op, family) for op in ops for family in families(op, brief)}
    if not items:
        raise InputError("ops: none of them is among the functions, so nothing would be tested")
    expected = [xfail] if isinstance(xfail, str) else list(xfail)
    # The same list serves when the options leave some items out.
    everything = Brief.read(Options(guarantees=True))
    whole = (f"{op}-{family}" for op in Op for family in families(op, everything))
    fields.refuse_unknown(expected, [*items, *whole], "id in xfail")
    mark = pytest.mark.xfail(reason="listed in xfail", raises=pytest.fail.Exception)

    def test(op: Op, family: str) -> None:
        one = replace(options, ops=[op], require={op} & {*brief.required}, instance=brief.instances)
        if command is None:
            report = _check_functions(functions, one, family)
        else:
            report = _check_command(command, one, timeout, family)
        if report.failures:
            pytest.fail(str(report), pytrace=False)
        if reason := report.why_not_run(op, family):
            pytest.skip(reason)

    listed = [pytest.param(*items[x], id=x, marks=[mark] * (x in expected)) for x in items]
    return pytest.mark.parametrize(("op", "family"), listed)(test)


def _check_command(
    command: str | Sequence[str], options: Options, timeout: Number, family: str | None = None
) -> Report:
    seconds = float(min(fields.positive(timeout, "timeout"), Fraction(10**6)))
    process = Process(command, seconds)
    words = ["persuade", "check", "--command", shlex.join(process.argv)]
    words += [] if seconds == TIMEOUT else ["--timeout", f"{seconds:g}"]

    def replay(brief: Brief, case: Case) -> str:
        flags = ([f"--{k}"] if v is True else [f"--{k}", str(v)] for k, v in _again(brief, case))
        return shlex.join(chain(words, *flags))

    with closing(process):
        return Suite(process, options, seconds, family).run(replay, [*Op])


def _check_functions(
    functions: Mapping[str, object], options: Options, family: str | None = None
) -> Report:
    def replay(brief: Brief, case: Case) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in _again(brief, case))
        return f"assert_conforms(Options({settings}), ...)"

    program = Callables(functions, as_fractions=fields.tolerance(options.tolerance) == 0)
    return Suite(program, options, TIMEOUT, family).run(replay, functions)


def _again(brief: Brief, case: Case) -> list[tuple[str, str | bool]]:
    """The options that run one case again, and judge it as before."""
    settings: dict[str, str | bool] = {
        "tolerance": decimal_text(brief.tolerance),
        "faithful": brief.faithful,
        "guarantees": brief.guarantees,
        "require": case.op in brief.required and case.op.value,
        "replay": json.dumps(case.to_json(), separators=(",", ":")),
    }
    return [(name, value) for name, value in settings.items() if value]
