"""The `check` command."""

from argparse import Namespace

from persuasion.cli import terminal
from persuasion.files.instances import parse_instance
from persuasion.numerics.rationals import integer


def run_check(args: Namespace) -> int:
    from persuasion.conformance import Op, Options, check_command

    with terminal.status_line() as report:
        options = Options(
            seed=args.seed,
            tolerance=args.tolerance,
            preset=args.preset,
            ops=args.ops.split(",") if args.ops is not None else tuple(Op),
            effort=integer(args.effort, "effort", least=1),
            replay=args.replay,
            progress=report,
            size=args.size,
            instance=[parse_instance(terminal.read(path)) for path in args.instance],
            faithful=args.faithful,
            actions=None if args.actions is None else integer(args.actions, "actions", least=2),
            timings=args.timings,
            details=args.details,
        )
        result = check_command(args.command, options, timeout=args.timeout)
    terminal.show(result, args)
    return 0 if result.passed else 1
