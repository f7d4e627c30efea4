"""The kit as the world: it plays the rounds that a program asks for, and records its queries."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from persuasion import lemmas, limits
from persuasion._io.formats.protocol import Play
from persuasion._io.formats.spellings import Json
from persuasion._system.child.messages import ProgramError
from persuasion.algorithms import Counts, Pair
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.judging.faults import Fault, shown, violations
from persuasion.conformance.talking.shapes import Shapes
from persuasion.errors import InputError
from persuasion.model import Posterior, pattern
from persuasion.model.receiver import pattern_profile
from persuasion.numerics import Randomness, Vector
from persuasion.numerics.rationals import to_flint
from persuasion.simulation.simulators import Batch, aggregated

_MOST_SAMPLES = 10**limits.HORIZON_EXPONENT


class Overstepped(ProgramError):
    """The program asked for rounds that the paper does not allow it."""


@dataclass(frozen=True, eq=False)
class Played:
    """One query of the program's, and the counts that it got."""

    number: int
    """From 1."""
    columns: list[Vector]
    """φ(s|·), for each signal s."""
    posterior: Posterior
    """The one that the first signal induces."""
    samples: int
    counts: Counts


class RecordingWorld:
    def __init__(self, arguments: Arguments, tolerance: Fraction, budget: int) -> None:
        """A program is stopped at twice the op's budget of queries."""
        self.rounds = 0
        self.played: list[Played] = []
        self.cut_short = False
        self.arguments, self.tolerance, self.budget = arguments, tolerance, budget

    @property
    def shapes(self) -> Shapes:
        return Shapes(self.arguments.known.n, self.tolerance)

    @cached_property
    def _randomness(self) -> Randomness:
        return Randomness(self.arguments.case.seed, [3])

    @cached_property
    def _generator(self) -> np.random.Generator:
        return np.random.default_rng([self.arguments.case.seed, 3])

    def observe(self, record: Mapping[str, object]) -> dict[str, Json]:
        """Play a scheme until its first signal has been sent `samples` times in every state."""
        if self.cut_short:
            raise Overstepped("Algorithm 2: the run ends at round T", "a query after the horizon")
        if (queries := len(self.played)) >= 2 * self.budget:
            rule = "the op's budget of queries" if self.budget else "this op plays no rounds"
            raise Overstepped(rule, f"over {queries} queries, against a budget of {self.budget}")
        truth, asked = self.arguments.truth, Play.read(record, "observe")
        samples = asked.samples.numerator
        if samples != asked.samples or not 1 <= samples <= _MOST_SAMPLES:
            got = shown(asked.samples)
            raise InputError(f"samples: expected a whole number from 1 up, got {got}")
        columns = self.shapes.columns(asked.scheme)
        if columns[0].is_zero():
            raise InputError("scheme: its first signal is never sent")
        joint, left = truth.mu_0 * columns[0], self.arguments.horizon - self.rounds
        if self.tolerance and 100 * samples < min(left, 10**18) * min(joint.raw):
            batch = self._in_floats(joint, samples)  # It surely ends before round T, and fits.
        else:
            batch = aggregated(truth, columns[0], samples, left, self._randomness)
        self.rounds += batch.rounds
        posterior = Posterior(joint.normalised())
        self.played.append(Played(queries + 1, columns, posterior, samples, batch.counts))
        self.cut_short = min(map(sum, batch.counts)) < samples
        counts = [[str(a0), str(a1)] for a0, a1 in batch.counts]
        return {"counts": counts, "rounds": str(batch.rounds), "horizon_reached": self.cut_short}

    def _in_floats(self, joint: Vector, N: int) -> Batch:
        """`aggregated` by NumPy's samplers, which are quicker. The actions are still exact.

        If rounds come as a Poisson process, each state with s1, and s2, has an independent one.
        A state meets its quota after a gamma wait, and goes on until the slowest has met its own.
        """
        truth, dice, q = self.arguments.truth, self._generator, list(map(float, joint.raw))
        waits = [dice.standard_gamma(N) / rate for rate in q]
        end, profile = max(waits), pattern_profile(truth, pattern(truth, joint))
        seen = [N + dice.poisson(rate * (end - wait)) for rate, wait in zip(q, waits, strict=True)]
        a0 = map(dice.binomial, seen, map(float, profile.raw))
        rounds = sum(seen) + dice.poisson(max(1 - sum(q), 0) * end)
        return Batch(rounds, tuple((x, count - x) for x, count in zip(a0, seen, strict=True)))

    def at(self, mu: Vector, near: Fraction | None = None) -> list[Played]:
        """The queries that were meant for μ, from which rounding may have moved them."""
        if near is None:
            near = min(self.tolerance, self.arguments.parameters.eta_sep / 10**6)
        low, high = to_flint(mu[0] - near), to_flint(mu[0] + near)
        close = (query for query in self.played if low <= query.posterior.raw[0] <= high)
        return [query for query in close if abs(query.posterior - mu).max() <= near]

    def as_played(self, pairs: Iterable[Pair]) -> list[Pair]:
        """Reported pairs as the posteriors that were really induced.

        At a point on a hyperplane, rounding decides which side the program saw.
        """

        def played(mu: Posterior) -> Posterior:
            return next((query.posterior for query in self.at(mu)), mu)

        return [(played(u), played(v)) for u, v in pairs]

    def floor_faults(self) -> Iterator[Fault]:
        """For a queried posterior that is nearer a face than the paper's ever are."""
        a, queried = self.arguments, (query.posterior for query in self.played)
        floor = lemmas.posterior_floor(a.truth, queried, z_min=a.parameters.z_min)
        return violations(floor, self.tolerance)
