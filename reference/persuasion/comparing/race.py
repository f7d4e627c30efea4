"""`compare`: several learners, over horizons and seeds."""

from bisect import insort
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

from persuasion import limits
from persuasion._io.inputs import fields
from persuasion._solver.solving import solve
from persuasion.comparing.arena import Arena, LearnerError
from persuasion.comparing.comparison import Comparison, Lap
from persuasion.comparing.entrants import COMMAND, Entrant, Player, named, player, program_player
from persuasion.errors import InputError
from persuasion.model.arguments import require
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import Number, Whole, excerpt, integer
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import Numbers
from persuasion.sweeps.plan import Plan, plan_sweep
from persuasion.sweeps.runner import Interrupted, run_jobs

_Job = tuple[Callable[[], list[Lap]], Executor | None]
_LONGEST_TIMEOUT = Fraction(10**5)


class ComparisonInterrupted(Interrupted[Comparison]):
    """Ctrl-C during a race. `comparison` holds the runs that had finished."""

    def __init__(self, comparison: Comparison) -> None:
        super().__init__(comparison, "comparison")
        self.comparison = comparison


def compare(
    instance: Instance,
    horizons: Numbers | Set[Number],
    learners: Iterable[Entrant] | Mapping[str, Entrant] | None = None,
    seeds: Whole | Iterable[Whole] = 1,
    *,
    command: str | Sequence[str] | None = None,
    m: Whole | None = None,
    timeout: Number = 60,
    executor: Executor | None = None,
    on_run: Callable[[Comparison], None] | None = None,
) -> Comparison:
    """Play learners against the exact receiver, and charge each its exact regret.

    Args:
        instance: The game and the private scheme. A learner is given the game alone.
        horizons: The values of T.
        learners: A list, or a dict that names them. Each is `"paper"`, `"adaptive"`, `"silent"`,
            `"revealing"` or `"classical"`; or a `Learner`, which is copied for each run; or a
            class or function that makes one from the game and from any of `m`, `seed` and
            `horizon` that it has as parameters. By default, those of the five that can play
            this instance.
        seeds: A list of seeds, or a number K that means 0 to K − 1.
        command: A program to race too, under the name `command`. docs/racing.md has its protocol.
        m: The bound on the number of private signals that learners are told. By default it is
            the instance's number. `paper` is always told the true one.
        timeout: The seconds that the program has for each reply.
        executor: Shares out the runs, but for the program's. The result does not depend on it.
        on_run: Is given the comparison so far, whenever it has grown.

    Returns:
        Each run's regret, the means over the seeds, and each learner's log-log slope.

    Raises:
        InputError: An argument is invalid, or a listed learner cannot play this instance.
        LearnerError: A learner broke the protocol. What its own Python code raises is passed on.
        ComparisonInterrupted: On Ctrl-C, with the finished runs.

    Example:
        >>> from persuasion import load_example
        >>> race = compare(load_example("prosecutor"), [1000], ["silent", "revealing"])
        >>> race.regret("silent", 1000), race.regret("revealing", 1000)
        (Fraction(600, 1), Fraction(300, 1))
    """
    require(Instance, instance, "instance")
    plan, entrants = plan_sweep(horizons, seeds), named(learners, command is not None)
    bound = instance.m if m is None else integer(m, "m", 1, limits.SIGNALS)
    seconds = float(min(fields.positive(timeout, "timeout"), _LONGEST_TIMEOUT))
    arena = Arena(instance, solve(instance).value)
    # The program runs first and from this process, so it fails early and is never orphaned.
    jobs: list[_Job] = []
    if command is not None:
        jobs += _jobs(COMMAND, program_player(command, seconds, arena, bound), plan, None)
    left_out = {}
    for name, entrant in entrants.items():
        try:
            jobs += _jobs(name, player(entrant, arena, bound), plan, executor)
        except InputError as error:
            if learners is not None:
                raise
            left_out[name] = str(error)
    names = tuple(x for x in entrants if x not in left_out) + (COMMAND,) * (command is not None)
    empty = Comparison(names, (), arena.optimal_value, False, tuple(left_out.items()))
    laps: list[Lap] = []

    def add(new: list[Lap]) -> Comparison:
        for lap in new:
            insort(laps, lap, key=lambda x: (names.index(x.learner), x.horizon, x.seed))
        return replace(empty, runs=tuple(laps), complete=len(laps) == len(names) * plan.size)

    return run_jobs(jobs, empty, add, on_run, ComparisonInterrupted)


def _jobs(name: str, player: Player, plan: Plan, executor: Executor | None) -> list[_Job]:
    stretches = [(T,) for T in plan.horizons] if player.needs_horizon else [plan.horizons]
    runs = product(stretches, plan.seeds)
    return [(partial(_laps, name, player, horizons, seed), executor) for horizons, seed in runs]


def _laps(name: str, player: Player, horizons: Sequence[int], seed: int) -> list[Lap]:
    try:
        regrets = zip(horizons, player.regrets(horizons, seed), strict=True)
        return [Lap(name, T, seed, regret) for T, regret in regrets]
    except LearnerError as error:
        run = f"{excerpt(name)}, at T = {approximate(horizons[-1])} with seed {seed}"
        raise LearnerError(f"the learner {run}: {error}") from None
