"""The `compare` command."""

from argparse import Namespace

from persuasion.cli import sweeping, terminal
from persuasion.cli.workers import pool, worker_count
from persuasion.comparing import Comparison, ComparisonInterrupted, compare
from persuasion.comparing.entrants import BUILT_IN, COMMAND
from persuasion.inputs import fields
from persuasion.programs.sizes import require_solvable_shape


def run_compare(args: Namespace) -> int:
    instance, plan = terminal.instance(args, require_solvable_shape), sweeping.plan_of(args)
    names = None
    if args.learners is not None:
        words = [word.strip() for word in args.learners.split(",")]
        words = [word for word in words if word != COMMAND or args.command is None]
        names = [fields.choice(word, BUILT_IN, "learner") for word in words]
    # The baselines take no time, and the program is run from this process.
    slow = {"paper": plan.size, "adaptive": len(plan.seeds)}
    runs = sum(slow.get(name, 0) for name in (BUILT_IN if names is None else names))
    workers = worker_count(args.workers, max(runs, 1))
    outputs, status = sweeping.Outputs(args, _plot), 0
    try:
        with outputs.keeping_progress(), pool(workers) as executor, terminal.progress_bar() as bar:

            def on_run(so_far: Comparison) -> None:
                outputs.update(so_far)
                bar.total = len(so_far.learners) * plan.size
                bar.update(len(so_far.runs) - bar.n)

            comparison = compare(
                instance,
                plan.horizons,
                names,
                plan.seeds,
                command=args.command,
                m=args.m,
                timeout=args.timeout,
                executor=executor,
                on_run=on_run,
            )
    except ComparisonInterrupted as interruption:
        comparison, status = interruption.comparison, 130
    outputs.finish(comparison)
    return status


def _plot(comparison: Comparison, path: str) -> None:
    from persuasion.plots import plot_comparison, save_figure

    save_figure(plot_comparison(comparison), path)
