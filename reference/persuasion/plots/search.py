"""The search line that the pictures show: a run's own, or one drawn without a run."""

from dataclasses import dataclass
from fractions import Fraction

from persuasion.algorithms import Overrides, Pair, SearchLine, construct_search_line
from persuasion.model import Instance, Knowledge
from persuasion.numerics import Number, Vector
from persuasion.numerics.text import approximate
from persuasion.simulation import Exchange, Stage, Truth, learn
from persuasion.simulation.forecast import streams


@dataclass(frozen=True)
class Search:
    """A line and, if it comes from a run, what Find-Crossings asked and found on it."""

    line: SearchLine
    queried: tuple[Vector, ...] | None = None
    caption: str = ""
    pairs: tuple[Pair, ...] = ()


def search_for(truth: Truth, horizon: Number | None, seed: int, overrides: Overrides) -> Search:
    """With a horizon, a run's line and queries. Like a run, it leaves out the states of prior 0."""
    if horizon is None:
        return Search(_any_line(truth.instance, seed))
    queried: list[Vector] = []

    def trace(stage: Stage, exchange: Exchange) -> None:
        if stage is Stage.FIND_CROSSINGS:
            queried.append(exchange.query.posterior)

    run = learn(truth, horizon, seed, overrides=overrides, trace=trace)
    caption = f"Find-Crossings at T = {approximate(run.horizon)}; queries: {len(queried)}"
    caption += ", cut short by the horizon" * (run.stopped_in is Stage.FIND_CROSSINGS)
    caption += "\nDEPARTURE from the paper" * bool(run.departures)
    line = run.findings.line or _any_line(truth.instance, seed)
    return Search(line, tuple(queried), caption, run.findings.crossings or ())


def _any_line(instance: Instance, seed: int) -> SearchLine:
    """A line for any instance. Where the paper draws none, the states are split in two anyhow."""
    n, sides = instance.n, [1 if d >= 0 else -1 for d in instance.d]
    if n == 1:
        return SearchLine(instance.mu_0, instance.mu_0)
    if len(set(sides)) == 1:
        sides = [1 if theta < n // 2 else -1 for theta in range(n)]
    zeros = [0] * n
    stand_in = Knowledge(
        prior=instance.prior,
        sender_utility=[zeros, zeros],
        receiver_utility=[sides, zeros],
        m=1,
        gamma_min=1,
    )
    return construct_search_line(stand_in, Fraction(1, 10**6), streams(seed)[0].uniforms(64))
