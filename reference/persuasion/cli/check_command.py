"""The `check` command."""

import sys
from argparse import Namespace
from contextlib import ExitStack

from persuasion._io.files.instances import parse_instance
from persuasion._io.files.writing import write_text
from persuasion.cli import streams, terminal
from persuasion.numerics.rationals import integer


def run_check(args: Namespace) -> int:
    from persuasion.conformance import Op, Options, Report, check_command
    from persuasion.conformance.reporting.junit import junit
    from persuasion.conformance.suite import Ended, Interrupted

    def log(status: str) -> None:
        if isinstance(status, Ended):
            streams.tell(status)

    def conclude(report: Report) -> None:
        try:
            terminal.show(report, args)
        finally:  # Even if nobody reads the output.
            if args.junit is not None:
                write_text(args.junit, junit(report))

    for source in args.instance or [None]:
        terminal.require_outputs(source, args.junit)
    with ExitStack() as line:
        is_watched = sys.stdout.isatty() and sys.stderr.isatty()
        options = Options(
            seed=args.seed,
            tolerance=args.tolerance,
            preset=args.preset,
            ops=tuple(Op) if args.ops is None else args.ops,
            effort=integer(args.effort, "effort", least=1),
            replay=terminal.read("-").decode(errors="replace")
            if args.replay == "-"
            else args.replay,
            progress=line.enter_context(terminal.status_line()) if is_watched else log,
            size=args.size,
            instance=[parse_instance(terminal.read(path)) for path in args.instance],
            faithful=args.faithful,
            actions=None if args.actions is None else integer(args.actions, "actions", least=2),
            timings=args.timings,
            details=args.details,
            require=() if args.require is None else args.require,
            quick=args.quick,
            guarantees=args.guarantees,
        )
        try:
            result = check_command(args.command, options, timeout=args.timeout)
        except Interrupted as interrupted:
            line.close()
            conclude(interrupted.report)
            raise
    conclude(result)
    return 0 if result.passed else 1
