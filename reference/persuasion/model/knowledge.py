"""What the sender knows. It has no field that could hold the private scheme."""

from __future__ import annotations  # So that `help` names each type, and does not spell it out.

from collections.abc import Sequence
from dataclasses import dataclass

from persuasion import limits
from persuasion._io.inputs import fields
from persuasion.errors import AssumptionError
from persuasion.model.domain import Accuracy, AccuracyLike, PosteriorLike, UtilityLike
from persuasion.model.instance import Game, NamesLike
from persuasion.numerics.rationals import Whole, integer
from persuasion.numerics.text import readable


@dataclass(frozen=True, init=False)
class Knowledge(Game):
    """What the learner is told: a `Game`, the number m of private signals, and γ_min.

    A game outside the paper's model raises `AssumptionError`. The model has two actions, a positive
    prior, a receiver who is never indifferent, and a sender's utility in [0, 1].
    """

    m: int
    gamma_min: Accuracy

    def __init__(
        self,
        *,
        prior: PosteriorLike,
        sender_utility: UtilityLike,
        receiver_utility: UtilityLike,
        m: Whole,
        gamma_min: AccuracyLike,
        states: NamesLike | None = None,
        actions: NamesLike | None = None,
    ) -> None:
        super().__init__(
            prior=prior,
            sender_utility=sender_utility,
            receiver_utility=receiver_utility,
            states=states,
            actions=actions,
        )
        require_learnable(self)
        self._set(
            m=integer(m, "m", 1, limits.SIGNALS),
            gamma_min=fields.proportion(gamma_min, "gamma_min"),
        )

    @property
    def action_is_constant(self) -> bool:
        """Whether Θ_0 or Θ_1 is empty, so that no signal can move the receiver."""
        return not (self.theta_0 and self.theta_1)


def require_learnable(
    game: Game, states: Sequence[str] | None = None, numbers: Sequence[int] | None = None
) -> None:
    """Refuse a game outside the paper's model.

    That has two actions, a positive prior, Assumption 2 and a sender's utility in [0, 1].

    `states` and `numbers` are the name and the number by which to mention each state.
    """
    numbers = numbers or range(game.n)
    game.require_two_actions("learning")
    for theta, d in enumerate(game.d):
        name = "" if states is None else f" ({states[theta]!r})"
        if game.prior[theta] == 0:
            raise AssumptionError(
                f"prior: is 0 in state {numbers[theta]}{name}, but the learner divides by "
                "μ_min and needs every state to occur; leave that state out"
            )
        if d == 0:
            raise AssumptionError(
                f"receiver_utility: Assumption 2 fails, as the receiver is indifferent in state "
                f"{numbers[theta]}{name}; learning needs a strict preference in every state"
            )
    for action, row in enumerate(game.sender_utility):
        for theta, value in enumerate(row):
            if not 0 <= value <= 1:
                raise AssumptionError(
                    f"sender_utility[{action}][{numbers[theta]}]: is {readable(value)}, but "
                    "learning needs the sender's utility in [0, 1]; shift and scale it"
                )
