"""The `regret` command."""

from argparse import Namespace
from contextlib import ExitStack

from persuasion.cli import streams, terminal
from persuasion.cli.checkpoint import Checkpoint
from persuasion.cli.workers import pool, worker_count
from persuasion.errors import InputError
from persuasion.files.writing import STANDARD_OUTPUT, descriptor, is_stream
from persuasion.sweeps import RegretCurve, SweepInterrupted, regret_curve
from persuasion.sweeps.plan import plan_sweep


def regret(args: Namespace) -> int:
    instance, overrides = terminal.learnable_instance(args), terminal.overrides(args)
    seeds = args.seeds.removesuffix(",").split(",") if "," in args.seeds else args.seeds
    plan = plan_sweep(args.horizons.split(","), seeds)
    workers = worker_count(args.workers, plan.size)
    _check_outputs(args)
    saved = Checkpoint(args.output, _saves_csv(args)) if args.output else None
    status = 0
    try:
        with pool(workers) as executor, terminal.progress_bar(total=plan.size) as bar:

            def on_run(so_far: RegretCurve) -> None:
                if saved is not None:
                    saved.update(so_far)
                bar.update()

            curve = regret_curve(
                instance,
                plan.horizons,
                plan.seeds,
                executor=executor,
                overrides=overrides,
                on_run=on_run,
            )
    except SweepInterrupted as interruption:
        curve, status = interruption.curve, 130
    except BaseException:
        if saved is not None:
            saved.finish()
        raise
    with ExitStack() as outputs:  # Each is tried even if another fails, from the last to the first.
        if args.plot and curve.points:
            outputs.callback(_plot, curve, args.plot)
        outputs.callback(_show, curve, args)
        if saved is not None:
            outputs.callback(saved.finish, curve)
    return status


def _check_outputs(args: Namespace) -> None:
    if args.json and args.csv:
        raise InputError("give only one of --json and --csv")
    is_file = args.output and not is_stream(args.output)
    if is_file and not args.output.lower().endswith((".json", ".csv")):
        raise InputError("--output: the file's name must end in .json or .csv")
    if args.plot:
        from persuasion.plots.saving import picture_format

        picture_format(args.plot)
    terminal.require_outputs(args.file, args.output, args.plot)


def _saves_csv(args: Namespace) -> bool:
    """The file's name decides. Where it does not, as for /dev/fd/3, --csv does."""
    name: str = args.output.lower()
    return name.endswith(".csv") or (bool(args.csv) and not name.endswith(".json"))


def _show(curve: RegretCurve, args: Namespace) -> None:
    if args.plot and descriptor(args.plot) == STANDARD_OUTPUT:
        return  # Text would spoil the picture.
    if args.csv:
        streams.emit(curve.to_csv(), end="")
    else:
        terminal.show(curve, args)


def _plot(curve: RegretCurve, path: str) -> None:
    from persuasion.plots import plot_regret, save_figure

    save_figure(plot_regret(curve), path)
