"""A persuasion instance: everything that the world knows."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from persuasion import limits
from persuasion.errors import AssumptionError, InputError
from persuasion.model import fields
from persuasion.model.domain import Likelihood, Posterior, Scheme, Table
from persuasion.model.fields import Rows
from persuasion.numerics.rationals import Number
from persuasion.numerics.vector import Numbers, Vector


@dataclass(frozen=True, init=False)
class Game:
    """What sender and receiver both know: the prior and the two utilities.

    There may be any number of actions. The paper has two, and its symbols, from `u` on, raise
    `AssumptionError` when there are more.
    """

    prior: tuple[Fraction, ...]
    sender_utility: Table
    receiver_utility: Table

    def __init__(self, *, prior: Numbers, sender_utility: Rows, receiver_utility: Rows) -> None:
        self._set(prior=fields.prior(prior))
        self._set(
            sender_utility=fields.utility(sender_utility, "sender_utility", self.n),
            receiver_utility=fields.utility(receiver_utility, "receiver_utility", self.n),
        )
        if len(self.receiver_utility) != self.k:
            raise InputError(
                f"sender_utility has {self.k} rows and receiver_utility has "
                f"{len(self.receiver_utility)}, but each needs one row for each action"
            )

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    @property
    def n(self) -> int:
        """|Θ|."""
        return len(self.prior)

    @property
    def k(self) -> int:
        """The number of actions."""
        return len(self.sender_utility)

    @cached_property
    def mu_0(self) -> Posterior:
        return Posterior(self.prior)

    @cached_property
    def mu_min(self) -> Fraction:
        return min(self.prior)

    @cached_property
    def sender_payoffs(self) -> tuple[Vector, ...]:
        """u(a, ·), for each action a."""
        return tuple(map(Vector, self.sender_utility))

    @cached_property
    def receiver_payoffs(self) -> tuple[Vector, ...]:
        """u^R(a, ·), for each action a."""
        return tuple(map(Vector, self.receiver_utility))

    def require_two_actions(self, subject: str) -> None:
        """Refuse more actions than the paper has. `subject` is what needs exactly two."""
        if self.k != 2:
            raise AssumptionError(
                f"{subject} needs exactly two actions, but there are {self.k}: the paper rests on "
                "each private signal splitting the beliefs by one hyperplane, between a0 and a1. "
                "solve, evaluate and repair take any number of actions"
            )

    @cached_property
    def u(self) -> tuple[Vector, Vector]:
        """The sender's utility of a0 and of a1."""
        self.require_two_actions("the pair u(a0, ·), u(a1, ·)")
        return self.sender_payoffs[0], self.sender_payoffs[1]

    @cached_property
    def d(self) -> Vector:
        """d_θ = u^R(a0, θ) − u^R(a1, θ)."""
        self.require_two_actions("d = u^R(a0, ·) − u^R(a1, ·), with all that is defined from it,")
        return self.receiver_payoffs[0] - self.receiver_payoffs[1]

    @cached_property
    def d_min(self) -> Fraction:
        return abs(self.d).min()

    @cached_property
    def d_max(self) -> Fraction:
        return abs(self.d).max()

    @property
    def kappa(self) -> Fraction:
        """κ = d_max / d_min. It needs Assumption 2."""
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

    Utilities are `[action][state]` and the scheme is `[state][signal]`, as lists or NumPy arrays.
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
        prior: Numbers,
        sender_utility: Rows,
        receiver_utility: Rows,
        private_scheme: Rows | None = None,
        states: Iterable[str] | None = None,
        actions: Iterable[str] | None = None,
        private_signals: Iterable[str] | None = None,
        description: str = "",
        gamma_min: Number | None = None,
    ) -> None:
        super().__init__(
            prior=prior, sender_utility=sender_utility, receiver_utility=receiver_utility
        )
        rows = [[1]] * self.n if private_scheme is None else private_scheme
        self._set(private_scheme=fields.scheme(rows, "private_scheme", self.n, limits.DIGITS))
        self._set(
            states=fields.names(states, "states", [f"state {i}" for i in range(self.n)]),
            actions=fields.names(actions, "actions", [f"a{a}" for a in range(self.k)]),
            private_signals=fields.names(
                private_signals, "private_signals", [f"signal {r}" for r in range(self.m)]
            ),
            description=fields.text(description, "description"),
            gamma_min=None
            if gamma_min is None
            else fields.positive(gamma_min, "gamma_min", limits.DIGITS),
        )

    @property
    def m(self) -> int:
        """|S^R|, as written. `distinct_signals` drops null signals and merges proportional ones."""
        return len(self.private_scheme[0])

    @cached_property
    def likelihoods(self) -> tuple[Likelihood, ...]:
        """φ^R(r|·), for each r."""
        return tuple(map(Likelihood, zip(*self.private_scheme, strict=True)))

    @cached_property
    def directions(self) -> tuple[Vector, ...]:
        """φ^R(r|θ)·d_θ, for each r: the normal n_r before it is scaled to unit length."""
        return tuple(likelihood * self.d for likelihood in self.likelihoods)

    @cached_property
    def gains(self) -> tuple[Vector, ...]:
        """φ^R(r|θ)·(u(a1, θ) − u(a0, θ)), for each r: what the sender gains if r leads to a1."""
        return tuple(likelihood * (self.u[1] - self.u[0]) for likelihood in self.likelihoods)

    def with_signals(self, likelihoods: Iterable[Vector], names: Iterable[str]) -> "Instance":
        """The same game with another private scheme, given as one likelihood for each signal."""
        return replace(
            self,
            private_scheme=tuple(zip(*likelihoods, strict=True)),
            private_signals=tuple(names),
        )
