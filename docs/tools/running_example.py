"""The one run behind every number and figure of the annotated pages."""

import inspect
import sys
from dataclasses import dataclass
from functools import cache
from types import FrameType, SimpleNamespace

from persuasion import Run, learn, load_example
from persuasion.algorithms import learn_hyperplane
from persuasion.simulation import Truth
from persuasion.simulation.run import Stage
from persuasion.simulation.simulated_world import Exchange

HORIZON = 10**40


@dataclass(frozen=True)
class Example:
    truth: Truth
    run: Run
    exchanges: dict[Stage, list[Exchange]]
    e2: SimpleNamespace
    """The variables of the first call of Algorithm E2, as they stood when it returned."""
    e2_exchanges: list[Exchange]


@cache
def running_example() -> Example:
    truth, exchanges = Truth(load_example("marketplace")), {stage: [] for stage in Stage}
    e2, e2_exchanges, profiler = SimpleNamespace(), [], sys.getprofile()

    def watch(frame: FrameType, event: str, _: object) -> None:
        if event == "return" and frame.f_code is inspect.unwrap(learn_hyperplane).__code__:
            vars(e2).update(frame.f_locals)
            e2_exchanges.extend(exchanges[Stage.LEARN_SIGNALS][2:])  # E1 made the first two.
            sys.setprofile(profiler)

    def trace(stage: Stage, exchange: Exchange) -> None:
        if stage is Stage.LEARN_SIGNALS and not exchanges[stage]:
            sys.setprofile(watch)
        exchanges[stage].append(exchange)

    run = learn(truth, HORIZON, seed=0, trace=trace)
    return Example(truth, run, exchanges, e2, e2_exchanges)
