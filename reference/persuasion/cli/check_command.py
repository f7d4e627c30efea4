"""The `check` command."""

from argparse import Namespace
from contextlib import ExitStack

from persuasion._io.files.instances import parse_instance
from persuasion.cli import terminal
from persuasion.numerics.rationals import integer


def run_check(args: Namespace) -> int:
    from persuasion.conformance import Op, Options, check_command
    from persuasion.conformance.suite import Interrupted

    with ExitStack() as line:
        report = line.enter_context(terminal.status_line())
        options = Options(
            seed=args.seed,
            tolerance=args.tolerance,
            preset=args.preset,
            ops=args.ops.split(",") if args.ops is not None else tuple(Op),
            effort=integer(args.effort, "effort", least=1),
            replay=terminal.read("-").decode(errors="replace")
            if args.replay == "-"
            else args.replay,
            progress=report,
            size=args.size,
            instance=[parse_instance(terminal.read(path)) for path in args.instance],
            faithful=args.faithful,
            actions=None if args.actions is None else integer(args.actions, "actions", least=2),
            timings=args.timings,
            details=args.details,
        )
        try:
            result = check_command(args.command, options, timeout=args.timeout)
        except Interrupted as interrupted:
            line.close()
            terminal.show(interrupted.report, args)
            raise
    terminal.show(result, args)
    return 0 if result.passed else 1
