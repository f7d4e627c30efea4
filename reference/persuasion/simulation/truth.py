"""An instance in the form that the paper assumes, with its costly parts worked out once."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Self, TypeAlias

from persuasion import limits
from persuasion._io.inputs.tables import ByAction
from persuasion._solver.arrangement import gamma_is_valid, largest_gamma, require_few_cells
from persuasion._solver.solving import Solution, solve
from persuasion.errors import AssumptionError, InputError
from persuasion.model.arguments import Plain, require
from persuasion.model.domain import Accuracy, CheckedScheme, PayoffRow, Scheme, SchemeRow
from persuasion.model.geometry import distinct_signals
from persuasion.model.instance import Instance
from persuasion.model.knowledge import Knowledge, require_learnable
from persuasion.numerics.reals import truncate
from persuasion.numerics.text import decimal_text, readable


@dataclass(frozen=True)
class Truth:
    """What the world knows of an instance. Each part is worked out when it is first needed.

    `learn` and the lemma checks accept one in place of an instance, so that many calls can share
    the work. It can be pickled, with the parts that it has so far.
    """

    given: Instance
    """The instance as the user wrote it."""

    def __post_init__(self) -> None:
        require(Instance, self.given, "instance")
        self.given.require_two_actions("the paper's learning problem")

    @cached_property
    def states(self) -> tuple[int, ...]:
        """The given states that can occur. The learner's vectors have an entry for each."""
        return tuple(theta for theta, chance in enumerate(self.given.prior) if chance > 0)

    @property
    def offset(self) -> Fraction:
        """A given utility is offset + scale·u, where u is the sender's utility in `instance`."""
        return self._utility_range[0]

    @cached_property
    def scale(self) -> Fraction:
        """What a loss of 1 in `instance` is in the given units."""
        lowest, highest = self._utility_range
        return highest - lowest or Fraction(1)

    @cached_property
    def unmerged(self) -> Instance:
        """Without the states of prior 0, and with the sender's utility in [0, 1]."""
        given, kept = self.given, self.states
        if len(kept) == given.n and self.offset == 0 and self.scale == 1:
            return given
        return Instance(
            prior=[given.prior[theta] for theta in kept],
            sender_utility=ByAction(
                PayoffRow(tuple((row[theta] - self.offset) / self.scale for theta in kept))
                for row in given.sender_utility
            ),
            receiver_utility=ByAction(
                PayoffRow(tuple(row[theta] for theta in kept)) for row in given.receiver_utility
            ),
            private_scheme=[given.private_scheme[theta] for theta in kept],
            states=[given.states[theta] for theta in kept],
            actions=given.actions,
            private_signals=given.private_signals,
        )

    @cached_property
    def instance(self) -> Instance:
        """The instance that is learned: `unmerged`, with distinct signals (erratum 13)."""
        return distinct_signals(self.unmerged)

    @cached_property
    def largest_gamma(self) -> Accuracy:
        """The largest γ_min that Assumption 1 allows, rounded down."""
        return Accuracy(largest_gamma(self.instance))

    @cached_property
    def known(self) -> Knowledge:
        """What the sender knows, once the instance is shown to meet the learner's assumptions."""
        require_learnable_size(len(self.states), 1)  # Merging the signals of a vast one is slow.
        instance, gamma_min = self.instance, self.given.gamma_min
        require_learnable(instance, instance.states, self.states)
        if gamma_min is not None and not allows(self, gamma_min):
            raise AssumptionError(
                f"gamma_min: {readable(gamma_min)} is too large for Assumption 1; the largest "
                f"valid one is {decimal_text(truncate(self.largest_gamma, 15))}"
            )
        return Knowledge(
            prior=instance.prior,
            sender_utility=instance.sender_utility,
            receiver_utility=instance.receiver_utility,
            m=instance.m,
            gamma_min=gamma_min or self.largest_gamma,
            states=instance.states,
            actions=instance.actions,
        )

    @cached_property
    def solution(self) -> Solution:
        """The certified optimum of `instance`."""
        return solve(self.instance)

    @property
    def optimal_value(self) -> Fraction:
        """V*, in the given units."""
        return self.offset + self.scale * self.solution.value

    def worked_out(self) -> Self:
        """This same object, with γ_min and V* found, as is best before it goes to other processes.

        It refuses what `learn` does: a broken assumption, or an instance past a limit.
        """
        _ = self.known, self.solution
        return self

    @cached_property
    def _utility_range(self) -> tuple[Fraction, Fraction]:
        """[0, 1] if the sender's utility lies in it; otherwise its least and greatest values."""
        values = [row[theta] for row in self.given.sender_utility for theta in self.states]
        if min(values) >= 0 and max(values) <= 1:
            return Fraction(0), Fraction(1)
        return min(values), max(values)


def allows(truth: Truth, gamma_min: Fraction) -> bool:
    """Whether Assumption 1 holds with this γ_min, decided exactly."""
    return gamma_min <= truth.largest_gamma or gamma_is_valid(truth.instance, gamma_min)


def with_every_state(truth: Truth, scheme: Scheme) -> CheckedScheme:
    """A scheme for the instance learned, as one for the given. A state of prior 0 sends s1."""
    rows = dict(zip(truth.states, scheme, strict=True))
    first = (Fraction(1),) + (Fraction(0),) * (len(scheme[0]) - 1)
    return tuple(SchemeRow(rows.get(theta, first)) for theta in range(truth.given.n))


def require_learnable_size(states: int, signals: int) -> None:
    """Refuse too many states of positive prior, or too many distinct private signals."""
    if states > limits.LEARN_STATES:
        raise InputError(f"learning is limited to {limits.LEARN_STATES} states, got {states}")
    require_few_cells(states, signals)


def truth_of(instance: object, field: str = "instance") -> Truth:
    """The instance's `Truth`, unless the caller has made it already."""
    return instance if isinstance(instance, Truth) else Truth(require(Instance, instance, field))


_EITHER = "Instance | Truth"
WholeTruth: TypeAlias = Annotated[Truth, Plain(_EITHER, truth_of)]
"""Takes an instance or its `Truth`, and gives the body the `Truth`."""
NormalisedInstance: TypeAlias = Annotated[
    Instance, Plain(_EITHER, lambda x, _: truth_of(x).instance)
]
"""Takes either, and gives the instance as `learn` plays it: without the states of prior 0, with the
sender's utility in [0, 1], and with proportional private signals merged."""
UnmergedInstance: TypeAlias = Annotated[Instance, Plain(_EITHER, lambda x, _: truth_of(x).unmerged)]
"""The same, but with the private signals as they were written."""


def knowledge(instance: Instance) -> Knowledge:
    """What the sender knows: the game, the number of distinct private signals, and γ_min.

    An instance that does not meet the paper's assumptions as it stands raises `AssumptionError`.
    `Truth.known` also takes one with zeros in its prior, or a sender's utility outside [0, 1].
    """
    truth = Truth(instance)
    require_learnable(instance, instance.states)
    return truth.known
