"""The `regret` command: its worker processes, and the file that it keeps current."""

import multiprocessing
import os
import signal
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from threading import Thread

from persuasion.cli import terminal
from persuasion.errors import InputError
from persuasion.files.encoding import pretty, require_writable, write_text
from persuasion.model import fields
from persuasion.numerics.rationals import integer
from persuasion.sweeps import RegretCurve, SweepInterrupted, regret_curve


def regret(args: Namespace) -> int:
    instance, overrides = terminal.instance(args), terminal.overrides(args)
    horizons = {fields.horizon(T) for T in args.horizons.split(",")}
    seeds = integer(args.seeds, "seeds", least=1)
    workers = integer(args.workers or os.cpu_count() or 1, "workers", 1, 1024)
    _check_outputs(args)
    status, total = 0, len(horizons) * seeds
    try:
        with (
            _pool(min(workers, total)) as executor,
            terminal.progress_bar(total=total) as bar,
        ):

            def on_run(so_far: RegretCurve) -> None:
                _save(so_far, args.output)
                bar.update()

            curve = regret_curve(
                instance, horizons, seeds, executor=executor, overrides=overrides, on_run=on_run
            )
    except SweepInterrupted as interruption:
        curve, status = interruption.curve, 130
        _save(curve, args.output)
    if args.csv:
        print(curve.to_csv(), end="")
    else:
        terminal.show(curve, args)
    if args.plot and curve.points:
        from persuasion.plots import plot_regret, save_figure

        save_figure(plot_regret(curve), args.plot)
    return status


def _check_outputs(args: Namespace) -> None:
    if args.json and args.csv:
        raise InputError("give only one of --json and --csv")
    if args.output and not args.output.lower().endswith((".json", ".csv")):
        raise InputError("--output: the file's name must end in .json or .csv")
    if args.plot:
        from persuasion.plots.canvas import picture_format

        picture_format(args.plot)
    terminal.require_distinct(args.file, args.output, args.plot)
    for path in filter(None, (args.output, args.plot)):
        require_writable(path)


def _save(curve: RegretCurve, path: str | None) -> None:
    if path and curve.runs:
        is_csv = path.lower().endswith(".csv")
        write_text(path, curve.to_csv() if is_csv else pretty(curve.to_json()) + "\n")


@contextmanager
def _pool(workers: int) -> Iterator[Executor | None]:
    if workers == 1:
        yield None
        return
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, context, initializer=_follow_parent) as executor:
        try:
            yield executor
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.kill()
            raise


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    Thread(target=wait, daemon=True).start()
