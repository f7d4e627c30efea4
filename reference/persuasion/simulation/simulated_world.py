"""The simulated world: it knows φ^R, keeps the clock, and counts the regret."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import fmpq

from persuasion import limits
from persuasion.algorithms.world import Counts, Query
from persuasion.errors import AssumptionError, InputError
from persuasion.model import fields
from persuasion.model.bulk import Valuer
from persuasion.model.domain import Scheme
from persuasion.model.geometry import distinct_signals
from persuasion.model.instance import Instance
from persuasion.model.knowledge import Knowledge, require_learnable
from persuasion.model.receiver import scheme_value
from persuasion.numerics.randomness import Randomness
from persuasion.numerics.rationals import Number, to_flint, to_fraction
from persuasion.numerics.reals import decimal_ceiling, truncate
from persuasion.numerics.text import decimal_text, readable
from persuasion.numerics.vector import ZERO
from persuasion.programs.arrangement import gamma_is_valid, largest_gamma
from persuasion.programs.solving import solve
from persuasion.simulation.simulators import SAMPLERS, Batch


@dataclass(frozen=True)
class Exchange:
    """A query, the world's answer, and the regret of the rounds that it took."""

    query: Query
    answer: Batch
    regret: Fraction


def knowledge(instance: Instance) -> Knowledge:
    """What the sender knows of an instance, once it is shown to meet the learner's assumptions."""
    require_learnable(instance, instance.states)
    if instance.n > limits.LEARN_STATES:
        raise InputError(f"learning is limited to {limits.LEARN_STATES} states, got {instance.n}")
    if instance.gamma_min is not None and not gamma_is_valid(instance, instance.gamma_min):
        raise AssumptionError(
            f"gamma_min: {readable(instance.gamma_min)} is too large for Assumption 1; the largest "
            f"valid one is {decimal_text(truncate(largest_gamma(instance), 15))}"
        )
    return Knowledge(
        prior=instance.prior,
        sender_utility=instance.sender_utility,
        receiver_utility=instance.receiver_utility,
        m=distinct_signals(instance).m,
        gamma_min=instance.gamma_min or largest_gamma(instance),
    )


class SimulatedWorld:
    """A `World` whose receiver is exact. `simulator` is `aggregated` or `literal`."""

    def __init__(
        self,
        instance: Instance,
        horizon: Number,
        randomness: Randomness,
        simulator: str = "aggregated",
        listener: Callable[[Exchange], None] | None = None,
    ) -> None:
        fields.refuse_unknown([simulator], SAMPLERS, "simulator")
        self.horizon = fields.horizon(horizon)
        if simulator == "literal" and self.horizon > limits.LITERAL_ROUNDS:
            raise InputError(f"horizon: the literal simulator's limit is {limits.LITERAL_ROUNDS:,}")
        self.known = knowledge(instance)
        self.rounds = self.queries = 0
        self._instance, self._sampler = distinct_signals(instance), SAMPLERS[simulator]
        self._randomness, self._listener, self._regret = randomness, listener, ZERO
        self._valuer = Valuer(self._instance)

    @cached_property
    def optimal_value(self) -> Fraction:
        return solve(self._instance).value

    @property
    def regret(self) -> Fraction:
        """Σ_t (V* − V(φ_t)) so far. Each call's share is rounded up to 30 digits and places."""
        return to_fraction(self._regret)

    def observe(self, query: Query) -> Counts:
        instance, left = self._instance, self.horizon - self.rounds
        batch = self._sampler(instance, query.s1, query.samples, left, self._randomness)
        if batch.rounds:
            value = self._valuer.total([instance.mu_0 * query.s1, instance.mu_0 * query.s2])
            regret = self._charge(batch.rounds, value)
            self.queries += 1
            if self._listener is not None:
                self._listener(Exchange(query, batch, to_fraction(regret)))
        return batch.counts

    def commit(self, scheme: Scheme) -> None:
        self._charge(self.horizon - self.rounds, to_flint(scheme_value(self._instance, scheme)))

    def _charge(self, rounds: int, value: fmpq) -> fmpq:
        gap = to_flint(self.optimal_value) - value
        regret = decimal_ceiling(gap * rounds, 30)
        self._regret += regret
        self.rounds += rounds
        return regret
