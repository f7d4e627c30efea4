"""What each command does. Each returns the exit status, and imports what only it needs."""

import sys
import warnings
from argparse import Namespace
from contextlib import ExitStack
from fractions import Fraction
from itertools import count

from flint import fmpq

import persuasion
from persuasion import kernel
from persuasion._io.files.encoding import pretty
from persuasion._io.files.instances import example_text, parse_scheme
from persuasion._io.files.writing import STANDARD_OUTPUT, descriptor, write_text, writing
from persuasion._io.formats.outputs import PlotOutput, VerifyOutput
from persuasion._io.inputs.fields import positive
from persuasion._io.results import columns
from persuasion._solver.sizes import require_few_coefficients
from persuasion.cli import streams, terminal
from persuasion.errors import InputError
from persuasion.numerics.rationals import to_fraction
from persuasion.numerics.text import approximate, ratio_text


def run_solve(args: Namespace) -> int:
    instance = terminal.instance(args, require_few_coefficients)
    terminal.require_outputs(args.file, args.certificate)
    with terminal.status_line() as report:
        solution = persuasion.solve(
            instance, args.method, time_limit=args.time_limit, progress=report
        )
    if not solution.certified:
        warnings.warn("the time limit was reached, so the answer is not certified", stacklevel=1)
    terminal.show(solution, args)
    if args.certificate is not None:
        if not solution.certified:
            raise InputError(f"there is no certificate, so {args.certificate!r} was not written")
        write_text(args.certificate, pretty(solution.certificate()) + "\n")
    return 0


def run_verify(args: Namespace) -> int:
    data, seconds = terminal.read(args.certificate, kernel.MOST_BYTES), None
    if args.time_limit is not None:
        seconds = float(min(positive(args.time_limit, "time_limit"), Fraction(10**9)))
    try:
        value = to_fraction(kernel.verify(data, fmpq, seconds))
        verdict, text = VerifyOutput(proved=True, value=value), f"Proved: V* = {ratio_text(value)}"
    except kernel.Unproved as error:
        verdict, text = VerifyOutput(proved=False, reason=str(error)), f"NOT PROVED: {error}"
    except kernel.Malformed as error:
        raise InputError(str(error)) from None
    streams.emit(pretty(verdict.to_json()) if args.json else text)
    return 0 if verdict.proved else 1


def run_evaluate(args: Namespace) -> int:
    instance, data = terminal.instance_and_scheme(args)
    evaluation = persuasion.evaluate(instance, parse_scheme(data, instance))
    if args.json and evaluation.near_tie_loss:
        loss = approximate(evaluation.near_tie_loss)
        warnings.warn(f"near-ties cost {loss}; `persuade repair` wins it back", stacklevel=1)
    terminal.show(evaluation, args)
    return 0


def run_learn(args: Namespace) -> int:
    from persuasion.simulation import Exchange, Stage, trace_writer

    instance, queries = terminal.learnable_instance(args), count(1)
    terminal.require_outputs(args.file, args.trace)
    with ExitStack() as stack:
        write = trace_writer(stack.enter_context(writing(args.trace))) if args.trace else None
        report = stack.enter_context(terminal.status_line())

        def trace(stage: Stage, exchange: Exchange) -> None:
            report(f"{stage}, query {next(queries)}")
            if write is not None:
                write(stage, exchange)

        run = persuasion.learn(
            instance,
            args.horizon,
            args.seed,
            overrides=terminal.overrides(args),
            simulator=args.simulator,
            method=args.method,
            trace=trace,
        )
    if args.json and not run.committed:
        warnings.warn(run.headline().replace("\n", " "), stacklevel=1)
    terminal.show(run, args)
    return 0


def run_audit(args: Namespace) -> int:
    instance, overrides = terminal.learnable_instance(args), terminal.overrides(args)
    result = persuasion.audit(instance, args.horizon, args.seed, overrides=overrides)
    terminal.show(result, args)
    return 0 if result.passed else 1


def run_plot(args: Namespace) -> int:
    from persuasion.plots import plot_instance, saving

    instance = terminal.learnable_instance(args) if args.horizon else terminal.instance(args)
    overrides = terminal.overrides(args)
    saving.picture_format(args.output)
    terminal.require_outputs(args.file, args.output)
    figure = plot_instance(
        instance,
        args.kind,
        horizon=args.horizon,
        seed=args.seed,
        overrides=overrides,
        font=args.font,
    )
    saving.save_figure(figure, args.output)
    if descriptor(args.output) != STANDARD_OUTPUT:  # There, text would spoil the picture.
        written = PlotOutput(output=args.output)
        streams.emit(pretty(written.to_json()) if args.json else f"Wrote {args.output}")
    return 0


def run_examples(args: Namespace) -> int:
    if args.name is not None:
        streams.emit(example_text(args.name), end="")
        return 0
    bundled = {name: persuasion.load_example(name) for name in persuasion.example_names()}
    if args.json:
        streams.emit(pretty({name: x.description for name, x in bundled.items()}))
    else:
        rows = [[name, f"{x.n} x {x.m}", str(x.k), x.description] for name, x in bundled.items()]
        streams.emit(columns([["name", "states x signals", "actions", "description"], *rows]))
    return 0


def run_export(args: Namespace) -> int:
    from persuasion.conformance import export_specs

    streams.emit(f"Wrote {len(export_specs(args.folder))} files under {args.folder}")
    return 0


def run_serve(args: Namespace) -> int:
    from persuasion.conformance.talking import serving

    try:
        serving.serve(sys.stdin.buffer, sys.stdout)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot use standard input or output: {streams.cause(error)}") from None
    return 0
