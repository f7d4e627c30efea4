"""What each command does. Each returns the exit status."""

import signal
import sys
import warnings
from argparse import Namespace
from contextlib import ExitStack
from itertools import count

import persuasion
from persuasion.cli import terminal
from persuasion.errors import InputError
from persuasion.files.encoding import pretty, replacing, require_writable
from persuasion.files.instances import example_text, parse_scheme
from persuasion.formats.outputs import PlotOutput
from persuasion.results import columns
from persuasion.simulation import Exchange, Stage, trace_writer


def solve(args: Namespace) -> int:
    instance, is_milp = terminal.instance(args), args.method == "milp"
    if is_milp:  # Python cannot interrupt GLPK's search, so let Ctrl-C end the process itself.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with terminal.status_line(delay=0 if is_milp else 1) as report:
        solution = persuasion.solve(
            instance, args.method, time_limit=args.time_limit, progress=report
        )
    if not solution.certified:
        warnings.warn("the time limit was reached, so the answer is not certified", stacklevel=1)
    terminal.show(solution, args)
    return 0


def evaluate(args: Namespace) -> int:
    if args.file == args.scheme == "-":
        raise InputError("only one of FILE and SCHEME_FILE can be standard input")
    instance = terminal.instance(args)
    scheme = parse_scheme(terminal.read(args.scheme), instance)
    terminal.show(persuasion.evaluate(instance, scheme), args)
    return 0


def learn(args: Namespace) -> int:
    instance, queries = terminal.instance(args), count(1)
    terminal.require_distinct(args.file, args.trace)
    with ExitStack() as stack:
        write = trace_writer(stack.enter_context(replacing(args.trace))) if args.trace else None
        report = stack.enter_context(terminal.status_line())

        def trace(stage: Stage, exchange: Exchange) -> None:
            report(f"{stage}, query {next(queries)}")
            if write is not None:
                write(stage, exchange)

        run = persuasion.learn(
            instance,
            args.horizon,
            terminal.seed(args),
            overrides=terminal.overrides(args),
            simulator=args.simulator,
            method=args.method,
            trace=trace,
        )
    if args.json and not run.committed:
        warnings.warn(run.headline().replace("\n", " "), stacklevel=1)
    terminal.show(run, args)
    return 0


def audit(args: Namespace) -> int:
    instance, overrides = terminal.instance(args), terminal.overrides(args)
    result = persuasion.audit(instance, args.horizon, terminal.seed(args), overrides=overrides)
    terminal.show(result, args)
    return 0 if result.passed else 1


def plot(args: Namespace) -> int:
    from persuasion.plots import canvas, plot_instance

    instance, overrides = terminal.instance(args), terminal.overrides(args)
    canvas.picture_format(args.output)
    require_writable(args.output)
    terminal.require_distinct(args.file, args.output)
    figure = plot_instance(
        instance, args.kind, horizon=args.horizon, seed=terminal.seed(args), overrides=overrides
    )
    canvas.save_figure(figure, args.output)
    print(pretty(PlotOutput(output=args.output).to_json()) if args.json else f"Wrote {args.output}")
    return 0


def examples(args: Namespace) -> int:
    if args.name is not None:
        print(example_text(args.name), end="")
        return 0
    bundled = {name: persuasion.load_example(name) for name in persuasion.example_names()}
    if args.json:
        print(pretty({name: x.description for name, x in bundled.items()}))
    else:
        rows = [[name, f"{x.n} x {x.m}", x.description] for name, x in bundled.items()]
        print(columns([["name", "n x m", "description"], *rows]))
    return 0


def export(args: Namespace) -> int:
    from persuasion.conformance import export_specs

    print(f"Wrote {len(export_specs(args.folder))} files under {args.folder}")
    return 0


def serve(args: Namespace) -> int:
    from persuasion.conformance.talking import serving

    serving.serve(sys.stdin.buffer, sys.stdout)
    return 0
