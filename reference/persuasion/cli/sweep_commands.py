"""`regret` and `compare`: many runs, shared among workers and saved as they finish."""

import os
import sys
from argparse import Namespace
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, nullcontext
from functools import partial

from persuasion._io.files.writing import STANDARD_OUTPUT, descriptor, is_stream
from persuasion._io.inputs import fields
from persuasion._solver.sizes import require_solvable_shape
from persuasion._system.workers import worker_pool
from persuasion.cli import streams, terminal
from persuasion.cli.checkpoint import Checkpoint
from persuasion.comparing import Comparison, compare
from persuasion.comparing.entrants import BUILT_IN, COMMAND
from persuasion.errors import InputError, PersuasionError
from persuasion.numerics.rationals import integer
from persuasion.sweeps import RegretCurve, regret_curve
from persuasion.sweeps.plan import Plan, plan_sweep
from persuasion.sweeps.runner import Interrupted, Runs


def run_regret(args: Namespace) -> int:
    instance, overrides = terminal.learnable_instance(args), terminal.overrides(args)
    plan = _plan(args)
    sweep = partial(regret_curve, instance, plan.horizons, plan.seeds, overrides=overrides)
    return _run(args, sweep, plan, slow_runs=plan.size)


def run_compare(args: Namespace) -> int:
    instance, plan, names = terminal.instance(args, require_solvable_shape), _plan(args), None
    if args.learners is not None:
        words = [word.strip() for word in args.learners.split(",")]
        words = [word for word in words if word != COMMAND or args.command is None]
        names = [fields.choice(word, BUILT_IN, "learner") for word in words]
    race = partial(
        compare,
        instance,
        plan.horizons,
        names,
        plan.seeds,
        command=args.command,
        m=args.m,
        timeout=args.timeout,
    )
    # The baselines take no time, and the program is run from this process.
    slow = {"paper": plan.size, "adaptive": len(plan.seeds)}
    slow_runs = sum(slow.get(x, 0) for x in (BUILT_IN if names is None else names))
    return _run(args, race, plan, slow_runs)


def _plan(args: Namespace) -> Plan:
    seeds = args.seeds.removesuffix(",").split(",") if "," in args.seeds else args.seeds
    return plan_sweep(args.horizons.split(","), seeds)


def _run(
    args: Namespace, sweep: partial[RegretCurve] | partial[Comparison], plan: Plan, slow_runs: int
) -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    workers = min(integer(args.workers, "workers", 1, 1024) if args.workers else cores, slow_runs)
    _check_outputs(args)
    saved = Checkpoint(args.output, args.csv)
    pool = worker_pool(workers) if workers > 1 else nullcontext()
    total = plan.size if sweep.func is regret_curve else None
    try:
        with pool as executor, terminal.progress_bar(total=total) as bar:

            def report(so_far: Runs) -> None:
                saved.update(so_far)
                if isinstance(so_far, Comparison):  # Only now is it known who can play.
                    bar.total = len(so_far.learners) * plan.size
                bar.update(len(so_far.runs) - bar.n)

            result = sweep(executor=executor, on_run=report)
    except Interrupted as interruption:
        _deliver(interruption.so_far, saved, args)
        return 130
    except BaseException as error:
        saved.finish()
        if isinstance(error, BrokenExecutor):
            raise PersuasionError(
                "a worker process was killed, perhaps for lack of memory; try fewer --workers"
            ) from None
        raise
    _deliver(result, saved, args)
    return 0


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


def _deliver(result: RegretCurve | Comparison, saved: Checkpoint, args: Namespace) -> None:
    with ExitStack() as outputs:  # Each is tried even if another fails, from last to first.
        if args.plot and result.runs:
            outputs.callback(_plot, result, args.plot)
        if not args.plot or descriptor(args.plot) != STANDARD_OUTPUT:  # Text would spoil it.
            if args.csv:
                outputs.callback(lambda: streams.emit(result.to_csv(), end=""))
            else:
                outputs.callback(terminal.show, result, args)
        outputs.callback(saved.finish, result)


def _plot(result: RegretCurve | Comparison, path: str) -> None:
    from persuasion.plots import plot_comparison, plot_regret, save_figure

    figure = plot_comparison(result) if isinstance(result, Comparison) else plot_regret(result)
    save_figure(figure, path)
