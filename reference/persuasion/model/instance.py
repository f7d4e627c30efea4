"""A persuasion instance: everything that the world knows."""

from __future__ import annotations  # So that `help` names each type, and does not spell it out.

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from persuasion import limits
from persuasion._io.inputs import fields
from persuasion._io.inputs.games import Layout
from persuasion._io.inputs.tables import Grid, by_state
from persuasion.errors import AssumptionError, InputError
from persuasion.model.domain import (
    AccuracyLike,
    Likelihood,
    LikelihoodLike,
    Payoff,
    Posterior,
    PosteriorLike,
    Scheme,
    SchemeLike,
    Utility,
    UtilityLike,
)
from persuasion.numerics.labels import Axis
from persuasion.numerics.vector import Vector

NamesLike: TypeAlias = Iterable[Hashable]
"""Distinct names. One that is not text, such as a number, stands for its text."""


class InstanceArrays(NamedTuple):
    """An instance's four tables in float64, laid out and named as `Instance` takes them."""

    prior: NDArray[np.float64]
    sender_utility: NDArray[np.float64]
    receiver_utility: NDArray[np.float64]
    private_scheme: NDArray[np.float64]


class _Named:
    """A game's names, by which dicts and data frames are matched. Games are equal without them."""

    states: tuple[str, ...]
    actions: tuple[str, ...]


@dataclass(frozen=True, init=False)
class Game(_Named):
    """What sender and receiver both know: the prior and the two utilities.

    There may be any number of actions. The paper has two, and its symbols, from `u` on, raise
    `AssumptionError` when there are more. The arguments are those of `Instance`.
    """

    prior: tuple[Fraction, ...]
    sender_utility: Utility
    receiver_utility: Utility

    def __init__(
        self,
        *,
        prior: PosteriorLike,
        sender_utility: UtilityLike,
        receiver_utility: UtilityLike,
        states: NamesLike | None = None,
        actions: NamesLike | None = None,
    ) -> None:
        layout = Layout(
            prior=prior,
            sender_utility=sender_utility,
            receiver_utility=receiver_utility,
            states=states,
            actions=actions,
        )
        self._fill(layout)

    def _fill(self, layout: Layout) -> Scheme:
        """Set the game's fields. What is left over is the private scheme."""
        sender, receiver, private_scheme = layout.read_tables()
        self._set(prior=layout.prior, sender_utility=sender, receiver_utility=receiver)
        self._set(states=layout.states, actions=layout.actions)
        return private_scheme

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    @property
    def n(self) -> int:
        """|Θ|, the number of states."""
        return len(self.prior)

    @property
    def k(self) -> int:
        """The number of actions."""
        return len(self.sender_utility)

    @cached_property
    def mu_0(self) -> Posterior:
        """μ0, the prior, as a vector."""
        return Posterior(Vector.from_fractions(self.prior))

    @cached_property
    def mu_min(self) -> Fraction:
        """μ_min, the least probability in the prior."""
        return min(self.prior)

    @cached_property
    def sender_payoffs(self) -> tuple[Payoff, ...]:
        """u(a, ·), for each action a."""
        return tuple(Payoff(Vector.from_fractions(row)) for row in self.sender_utility)

    @cached_property
    def receiver_payoffs(self) -> tuple[Payoff, ...]:
        """u^R(a, ·), for each action a."""
        return tuple(Payoff(Vector.from_fractions(row)) for row in self.receiver_utility)

    def require_two_actions(self, subject: str) -> None:
        """Refuse more actions than the paper has. `subject` is what needs exactly two."""
        if self.k != 2:
            raise AssumptionError(
                f"{subject} needs exactly two actions, but there are {self.k}: the paper rests on "
                "each private signal splitting the beliefs by one hyperplane, between a0 and a1. "
                "solve, evaluate and repair take any number of actions"
            )

    def require_positive_prior(self, subject: str) -> None:
        """Refuse a state that never occurs. `subject` is what divides by μ_min."""
        if self.mu_min == 0:
            raise AssumptionError(
                f"prior: is 0 in state {self.prior.index(0)}, but {subject} divides by μ_min; "
                "leave that state out"
            )

    @cached_property
    def u(self) -> tuple[Payoff, Payoff]:
        """The sender's utility of a0 and of a1."""
        self.require_two_actions("the pair u(a0, ·), u(a1, ·)")
        return self.sender_payoffs[0], self.sender_payoffs[1]

    @cached_property
    def d(self) -> Payoff:
        """d_θ = u^R(a0, θ) − u^R(a1, θ)."""
        self.require_two_actions("d = u^R(a0, ·) − u^R(a1, ·), with all that is defined from it,")
        return Payoff(self.receiver_payoffs[0] - self.receiver_payoffs[1])

    @cached_property
    def d_min(self) -> Fraction:
        """The least |d_θ|: the receiver's weakest preference."""
        return abs(self.d).min()

    @cached_property
    def d_max(self) -> Fraction:
        """The greatest |d_θ|: the receiver's strongest preference."""
        return abs(self.d).max()

    @property
    def kappa(self) -> Fraction:
        """κ = d_max / d_min. It needs Assumption 2."""
        if self.d_min == 0:
            raise AssumptionError(
                "κ needs Assumption 2, but the receiver is indifferent in a state"
            )
        return self.d_max / self.d_min

    @cached_property
    def theta_0(self) -> tuple[int, ...]:
        """The states in which the receiver weakly prefers a0."""
        return tuple(theta for theta, d in enumerate(self.d) if d >= 0)

    @cached_property
    def theta_1(self) -> tuple[int, ...]:
        """The states in which the receiver weakly prefers a1."""
        return tuple(theta for theta, d in enumerate(self.d) if d <= 0)


@dataclass(frozen=True, init=False)
class Instance(Game):
    """A game and the receiver's private scheme φ^R. The keywords are the instance file's keys.

    Any list or table may be given by position or by name. docs/instances.md lists all that is read.

    Args:
        prior: μ0: one probability for each state.
        sender_utility: u, as `[action][state]`.
        receiver_utility: u^R, as `[action][state]`.
        private_scheme: φ^R, as `[state][signal]`. Without it the receiver has no private signal.
        states: The states' names. By default they come from the first field keyed by them.
        actions: The actions' names, likewise.
        private_signals: The private signals' names, likewise.
        description: Free text.
        gamma_min: Assumption 1's γ_min, used only in learning. By default, the largest valid one.

    Raises:
        InputError: A field is malformed or past a limit. The message names it.

    Example:
        >>> court = Instance(
        ...     prior={"innocent": 0.7, "guilty": 0.3},
        ...     sender_utility={"acquit": [0, 0], "convict": [1, 1]},
        ...     receiver_utility=[[1, 0], [0, 1]],
        ... )
        >>> court.actions, court.prior
        (('acquit', 'convict'), (Fraction(7, 10), Fraction(3, 10)))
    """

    private_scheme: Scheme
    states: tuple[str, ...]
    actions: tuple[str, ...]
    private_signals: tuple[str, ...]
    description: str
    gamma_min: Fraction | None

    def __init__(
        self,
        *,
        prior: PosteriorLike,
        sender_utility: UtilityLike,
        receiver_utility: UtilityLike,
        private_scheme: SchemeLike | None = None,
        states: NamesLike | None = None,
        actions: NamesLike | None = None,
        private_signals: NamesLike | None = None,
        description: str = "",
        gamma_min: AccuracyLike | None = None,
    ) -> None:
        layout = Layout(
            prior=prior,
            sender_utility=sender_utility,
            receiver_utility=receiver_utility,
            private_scheme=private_scheme,
            states=states,
            actions=actions,
            private_signals=private_signals,
        )
        self._complete(layout, description, gamma_min)

    def _complete(self, layout: Layout, description: object, gamma_min: object) -> None:
        self._set(description=fields.text(description, "description"))
        if gamma_min is not None:
            gamma_min = fields.positive(gamma_min, "gamma_min", limits.DIGITS)
        self._set(gamma_min=gamma_min, private_signals=layout.private_signals)
        self._set(private_scheme=self._fill(layout))

    @property
    def m(self) -> int:
        """|S^R|, as written. `distinct_signals` drops null signals and merges proportional ones."""
        return len(self.private_scheme[0])

    @cached_property
    def likelihoods(self) -> tuple[Likelihood, ...]:
        """φ^R(r|·), for each r."""
        columns = zip(*self.private_scheme, strict=True)
        return tuple(Likelihood(Vector.from_fractions(column)) for column in columns)

    @cached_property
    def directions(self) -> tuple[Payoff, ...]:
        """φ^R(r|θ)·d_θ, for each r: the normal n_r before it is scaled to unit length."""
        return tuple(Payoff(likelihood * self.d) for likelihood in self.likelihoods)

    @cached_property
    def gains(self) -> tuple[Payoff, ...]:
        """φ^R(r|θ)·(u(a1, θ) − u(a0, θ)), for each r: what the sender gains if r leads to a1."""
        return tuple(Payoff(p * (self.u[1] - self.u[0])) for p in self.likelihoods)

    def arrays(self) -> InstanceArrays:
        """The four tables as new NumPy arrays, with each number rounded to the nearest float64."""
        tables = (getattr(self, field) for field in InstanceArrays._fields)
        try:
            return InstanceArrays(*(np.array(table, dtype=np.float64) for table in tables))
        except OverflowError:
            raise InputError("a utility is too large for float64; scale the utilities") from None

    def with_signals(self, likelihoods: Iterable[LikelihoodLike], names: NamesLike) -> Instance:
        """The same game with another private scheme, given as φ^R(r|·) for each new signal r."""
        signals = fields.names(names, "names") or ()
        axes = Axis("signal", signals), Axis("state", self.states)
        rows = Grid(likelihoods, "likelihoods", axes).rows()
        columns = [by_state(row, row.field, self.states) for row in rows]
        return replace(
            self,
            private_scheme=tuple(zip(*(column.numbers() for column in columns), strict=True)),
            private_signals=signals,
        )


def instance_from_layout(layout: Layout, description: object, gamma_min: object) -> Instance:
    """An instance from a file's members, whose types are not known."""
    instance = object.__new__(Instance)
    instance._complete(layout, description, gamma_min)
    return instance
