"""What a run of Algorithm 1 returns."""

from dataclasses import dataclass

from persuasion.algorithms.algorithm_b1 import SearchLine
from persuasion.algorithms.algorithm_d1 import Pair
from persuasion.algorithms.parameters import Parameters
from persuasion.model.domain import CheckedScheme, Likelihood
from persuasion.model.estimate import LearnedSignal
from persuasion.numerics.text import decimals


@dataclass(frozen=True)
class Findings:
    """The variables of Algorithm 1. Those that the run has not reached are None."""

    parameters: Parameters
    line: SearchLine | None = None
    crossings: tuple[Pair, ...] | None = None
    """P: a pair of posteriors around each jump of the profile."""
    signals: tuple[LearnedSignal, ...] | None = None
    """φ̂^R: one for each pair."""
    r0: Likelihood | None = None
    """Of the signals that always lead to a0. It is reported only together with r1."""
    r1: Likelihood | None = None
    """Of those that always lead to a1."""
    scheme: CheckedScheme | None = None
    """φ̂, once the learner has committed to it."""
    failure: str | None = None
    """Why the learner gave up, if it did."""

    def __str__(self) -> str:
        """How far the run has come, in rounded decimals. `repr` has every number exactly."""
        parts = []
        if self.line is not None:
            parts.append(f"line {decimals(self.line.mu_minus)} to {decimals(self.line.mu_plus)}")
        if self.crossings is not None:
            parts.append(f"crossings: {len(self.crossings)}")
        if self.signals is not None:
            parts.append(f"signals' masses {decimals(x.likelihood.total() for x in self.signals)}")
        if self.r0 is not None and self.r1 is not None:
            parts.append(f"r0 {decimals(self.r0)}; r1 {decimals(self.r1)}")
        ending = "committed" if self.scheme else "not committed"
        return "; ".join([*parts, f"gave up, as {self.failure}" if self.failure else ending])
