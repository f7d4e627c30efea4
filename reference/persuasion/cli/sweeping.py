"""The `regret` command, and what `compare` shares with it."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Generic, TypeVar

from persuasion.cli import streams, terminal
from persuasion.cli.checkpoint import Checkpoint, Curve
from persuasion.cli.workers import pool, worker_count
from persuasion.errors import InputError
from persuasion.files.encoding import pretty
from persuasion.files.writing import STANDARD_OUTPUT, descriptor, is_stream
from persuasion.sweeps import RegretCurve, SweepInterrupted, regret_curve
from persuasion.sweeps.plan import Plan, plan_sweep

_Curve = TypeVar("_Curve", bound=Curve)


def regret(args: Namespace) -> int:
    instance, overrides = terminal.learnable_instance(args), terminal.overrides(args)
    plan = plan_of(args)
    workers = worker_count(args.workers, plan.size)
    outputs, status = Outputs(args, _plot), 0
    try:
        with (
            outputs.keeping_progress(),
            pool(workers) as executor,
            terminal.progress_bar(total=plan.size) as bar,
        ):

            def on_run(so_far: RegretCurve) -> None:
                outputs.update(so_far)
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
    outputs.finish(curve)
    return status


def plan_of(args: Namespace) -> Plan:
    seeds = args.seeds.removesuffix(",").split(",") if "," in args.seeds else args.seeds
    return plan_sweep(args.horizons.split(","), seeds)


class Outputs(Generic[_Curve]):
    """The saved file, the printed result and the picture. They are checked before any run."""

    def __init__(self, args: Namespace, plot: Callable[[_Curve, str], None]) -> None:
        _check_outputs(args)
        self._args, self._plot = args, plot
        self._saved = Checkpoint(args.output, _saves_csv(args)) if args.output else None

    def update(self, so_far: _Curve) -> None:
        if self._saved is not None:
            self._saved.update(so_far)

    @contextmanager
    def keeping_progress(self) -> Iterator[None]:
        """An error leaves the finished runs in the file. After Ctrl-C, the caller goes on."""
        try:
            yield
        except KeyboardInterrupt:
            raise
        except BaseException:
            if self._saved is not None:
                self._saved.finish()
            raise

    def finish(self, curve: _Curve) -> None:
        with ExitStack() as outputs:  # Each is tried even if another fails, from last to first.
            if self._args.plot and curve.runs:
                outputs.callback(self._plot, curve, self._args.plot)
            outputs.callback(_show, curve, self._args)
            if self._saved is not None:
                outputs.callback(self._saved.finish, curve)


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


def _show(curve: Curve, args: Namespace) -> None:
    if args.plot and descriptor(args.plot) == STANDARD_OUTPUT:
        return  # Text would spoil the picture.
    if args.csv:
        streams.emit(curve.to_csv(), end="")
    else:
        streams.emit(pretty(curve.to_json()) if args.json else str(curve))


def _plot(curve: RegretCurve, path: str) -> None:
    from persuasion.plots import plot_regret, save_figure

    save_figure(plot_regret(curve), path)
