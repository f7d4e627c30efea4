"""The simulated world: it knows φ^R, keeps the clock, and counts the regret."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from persuasion import limits
from persuasion._io.inputs import fields
from persuasion._solver.integer_payoffs import Valuer
from persuasion.algorithms.world import Counts, Query
from persuasion.errors import InputError
from persuasion.model import scheme_value
from persuasion.model.domain import Scheme
from persuasion.model.instance import Instance
from persuasion.numerics.randomness import Randomness
from persuasion.numerics.rationals import Number, to_flint, to_fraction
from persuasion.numerics.reals import decimal_ceiling
from persuasion.numerics.vector import ZERO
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
        instance, left = self._instance, self.horizon - self.rounds
        batch = SAMPLERS[self._sampler](instance, query.s1, query.samples, left, self._randomness)
        if batch.rounds:
            value = self._valuer.total([instance.mu_0 * query.s1, instance.mu_0 * query.s2])
            regret = self._charge(batch.rounds, value)
            self.queries += 1
            if self._listener is not None:
                self._listener(Exchange(query, batch, to_fraction(regret)))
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
