"""The `check` command."""

import gc
import sys
from argparse import Namespace
from contextlib import ExitStack
from dataclasses import fields

from persuasion._io.files.instances import parse_instance
from persuasion._io.files.writing import write_text
from persuasion.cli import streams, terminal


def run_check(args: Namespace) -> int:
    from persuasion.conformance import Options, Report, check_command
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

    gc.set_threshold(50_000)  # A check keeps its cases, so searching them for garbage is waste.
    for source in args.instance or [None]:
        terminal.require_outputs(source, args.junit)
    args.instance = [parse_instance(terminal.read(path)) for path in args.instance]
    if args.replay == "-":
        args.replay = terminal.read("-").decode(errors="replace")
    with ExitStack() as line:
        is_watched = sys.stdout.isatty() and sys.stderr.isatty()
        args.progress = line.enter_context(terminal.status_line()) if is_watched else log
        flags = {field.name: getattr(args, field.name) for field in fields(Options)}
        options = Options(**{name: value for name, value in flags.items() if value is not None})
        try:
            result = check_command(args.command, options, timeout=args.timeout)
        except Interrupted as interrupted:
            line.close()
            conclude(interrupted.report)
            raise
    conclude(result)
    return 0 if result.passed else 1
