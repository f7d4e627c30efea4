"""The simulated world: it knows φ^R, keeps the clock, and counts the regret."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from persuasion import limits
from persuasion._io.inputs import fields
from persuasion._solver.integer_payoffs import Valuer
from persuasion._solver.intended_actions import TOLERANCE
from persuasion.algorithms.running.hook import asking_algorithm
from persuasion.algorithms.world import Counts, HorizonReached, Query
from persuasion.errors import InputError
from persuasion.model import Instance, Scheme, SchemeLike, read, scheme_value
from persuasion.model.schemes import nearest_scheme
from persuasion.numerics.randomness import Randomness
from persuasion.numerics.rationals import Number, count, to_flint, to_fraction
from persuasion.numerics.reals import decimal_ceiling
from persuasion.numerics.text import approximate, decimals
from persuasion.numerics.vector import ZERO, Vector
from persuasion.simulation.simulators import SAMPLERS, Batch, Simulator
from persuasion.simulation.truth import Truth, truth_of


@dataclass(frozen=True)
class Exchange:
    """A query, the world's answer, and the regret of the rounds that it took."""

    query: Query
    """What the learner asked."""
    answer: Batch
    """The rounds that it took, and the counts."""
    regret: Fraction
    """Those rounds times V* − V(φ), rounded up."""
    asked_by: str = field(default="", compare=False)
    """The algorithm that wanted it, such as `Learn-Hyperplane`. Empty if none of the paper's."""

    def __str__(self) -> str:
        """Two lines of rounded decimals. `repr` has every number exactly."""
        shares = decimals(Fraction(a0, a0 + a1 or 1) for a0, a1 in self.answer.counts)
        return (
            f"{self.asked_by or 'Query'}: {self.query}\n  a0 in {shares} of them, over "
            f"{approximate(self.answer.rounds, 3)} rounds with regret {approximate(self.regret, 3)}"
        )


class SimulatedWorld:
    """A `World` whose receiver is exact. `simulator` is `aggregated` or `literal`.

    It plays `Truth.instance`, which has no state of prior 0. V* and regret are in the given units.

    Attributes:
        known: What the sender knows.
        horizon: T, the number of rounds.
        rounds: The rounds played so far.
        queries: The queries answered so far.
    """

    def __init__(
        self,
        instance: Instance | Truth,
        horizon: Number,
        randomness: Randomness,
        simulator: Simulator = "aggregated",
        listener: Callable[[Exchange], None] | None = None,
    ) -> None:
        """Start before round 1, with no regret. The arguments and refusals are those of `learn`.

        `listener` is called with each query that took a round or more, and its answer.
        """
        simulator = fields.choice(simulator, SAMPLERS, "simulator")
        self.horizon = fields.horizon(horizon)
        if simulator == "literal" and self.horizon > limits.LITERAL_ROUNDS:
            raise InputError(f"horizon: the literal simulator's limit is {limits.LITERAL_ROUNDS:,}")
        self._truth = truth_of(instance)
        self.known = self._truth.known
        self.rounds = self.queries = 0
        self._instance, self._sampler = self._truth.instance, simulator
        self._randomness, self._listener, self._regret = randomness, listener, ZERO
        self._valuer = Valuer(self._instance)

    def __setstate__(self, state: dict[str, object]) -> None:
        """An old pickle has the simulator's function, in place of its name."""
        sampler = state["_sampler"]
        vars(self).update(state, _sampler=getattr(sampler, "__name__", sampler))

    @property
    def optimal_value(self) -> Fraction:
        """V*: the value of the best scheme for a sender who knows φ^R."""
        return self._truth.optimal_value

    @property
    def regret(self) -> Fraction:
        """Σ_t (V* − V(φ_t)) so far. Each call's share is rounded up to 30 digits and places."""
        return to_fraction(self._regret)

    def observe(self, query: Query) -> Counts:
        """Play the query's scheme until each state has met the quota, or to round T.

        The answer is, for each state, how often s1 led to a0 and to a1.
        """
        s1, s2, n = query.s1, query.s2, self.known.n
        if len(s1) != n or len(s2) != n:
            raise InputError(f"query: s1 and s2 need an entry for each of the {n} states")
        if any(a.p < 0 or b.p < 0 or a + b != 1 for a, b in zip(s1.raw, s2.raw, strict=True)):
            raise InputError(
                f"query: s1 = {decimals(s1)} and s2 = {decimals(s2)} are no scheme; in each state "
                "they must be two chances that sum to exactly 1. `observer()` takes floats"
            )
        return self._play(query, [s1, s2])

    def observer(self) -> Callable[[SchemeLike, Number], NDArray[np.int64 | np.object_]]:
        """The function `observe(scheme, samples)` that `check` gives to Python functions.

        It plays a scheme, as `[state][signal]` and perhaps in floats, until its first signal has
        been sent `samples` times in each state. It returns the counts as `[state][action]`, or
        raises `HorizonReached` if round T comes first.
        """

        def observe(scheme: SchemeLike, samples: Number) -> NDArray[np.int64 | np.object_]:
            rows = nearest_scheme(read.rough_scheme(self.known, scheme)[0], TOLERANCE)
            s1, *_ = columns = [Vector.from_fractions(x) for x in zip(*rows, strict=True)]
            if s1.is_zero():
                raise InputError("scheme: its first signal is never sent")
            mu, N = (self.known.mu_0 * s1).normalised(), count(samples, "samples", least=1)
            counts = self._play(Query(mu, 1, 1, N, s1, Vector.ones(len(s1)) - s1), columns)
            if min(map(sum, counts)) < N:
                raise HorizonReached("the horizon came in the middle of a query")
            return counts_array(counts)

        return observe

    def _play(self, query: Query, columns: Sequence[Vector]) -> Counts:
        instance, left = self._instance, self.horizon - self.rounds
        batch = SAMPLERS[self._sampler](instance, query.s1, query.samples, left, self._randomness)
        if batch.rounds:
            value = self._valuer.total([instance.mu_0 * column for column in columns])
            regret = self._charge(batch.rounds, value)
            self.queries += 1
            if self._listener is not None:
                self._listener(Exchange(query, batch, to_fraction(regret), asking_algorithm()))
        return batch.counts

    def commit(self, scheme: Scheme) -> None:
        """Play φ, as `[state][signal]` for the states of `known`, in every round that is left."""
        value = scheme_value(self._instance, scheme)
        self._charge(self.horizon - self.rounds, to_flint(value))

    def _charge(self, rounds: int, value: fmpq) -> fmpq:
        gap = (to_flint(self._truth.solution.value) - value) * to_flint(self._truth.scale)
        regret = decimal_ceiling(gap * rounds, 30)
        self._regret += regret
        self.rounds += rounds
        return regret


def counts_array(counts: Counts) -> NDArray[np.int64 | np.object_]:
    """The counts as 64-bit integers, or as Python's own if they are too large for that."""
    return np.array(counts, dtype=np.int64 if max(map(max, counts)) < 2**62 else object)
