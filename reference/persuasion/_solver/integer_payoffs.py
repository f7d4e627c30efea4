"""An instance in integers, for callers with thousands of posteriors or of states.

`receiver.joint_value` is the definition, and the tests hold `Valuer` equal to it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import lcm
from operator import itemgetter

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from persuasion.model import Action, Instance, Pattern
from persuasion.model.receiver import choices
from persuasion.model.schemes import SparseJoint
from persuasion.numerics.integer_arrays import Integers, integer_columns, weighted_sum
from persuasion.numerics.vector import Vector


@dataclass(frozen=True)
class Payoffs:
    """φ^R(r|θ)·utility(a, θ) for each player, as numerators `[r][a][θ]`."""

    receiver: Integers
    sender: Integers
    denominators: Integers
    """One for each state."""

    def weights(self, joint: SparseJoint) -> dict[int, fmpq]:
        """The weights that turn a row of numerators into its expectation under a joint."""
        return {theta: x / self.denominators[theta] for theta, x in joint.items()}


def integer_payoffs(instance: Instance) -> Payoffs:
    states = list(zip(*instance.receiver_utility, *instance.sender_utility, strict=True))
    utilities, of_utilities = integer_columns(states)
    likelihoods, of_likelihoods = integer_columns(instance.private_scheme)
    products, k = likelihoods[:, None] * utilities, instance.k
    return Payoffs(products[:, :k], products[:, k:], of_utilities * of_likelihoods)


class Valuer:
    """V, by one product with an integer matrix."""

    def __init__(self, instance: Instance) -> None:
        self.payoffs = payoffs = integer_payoffs(instance)
        self.denominators: list[int] = payoffs.denominators.tolist()
        self._m, self._k = instance.m, instance.k
        # Only differences from a0 decide the receiver's choice, and they take fewer rows.
        tables = (payoffs.receiver, payoffs.sender)
        differences = [table[:, a] - table[:, 0] for table in tables for a in range(1, instance.k)]
        self.table: Integers = np.vstack([*differences, payoffs.sender[:, 0].sum(axis=0)])

    def pattern(self, joint: SparseJoint) -> Pattern:
        """The best response to each private signal."""
        products, _ = weighted_sum(self.table, self.payoffs.weights(joint))
        return tuple(Action(-minus_action) for _, _, minus_action in self._choices(products))

    def total(self, joints: Sequence[Vector]) -> fmpq:
        """Σ_s π_s·V(μ_s), for joints π_s·μ_s over few states."""
        points, denominator = fmpq_mat([list(joint.raw) for joint in joints]).numer_denom()
        table, scale = self._over_one_denominator
        values = map(self.value_of_products, (points * table).tolist())
        return fmpq(sum(values), denominator * scale)

    def value_of_products(self, products: Sequence[fmpz]) -> fmpz:
        """The value of a point, from the product of `table` with it."""
        gains = map(itemgetter(1), self._choices(products))
        return sum(filter(None, gains), products[-1])

    def _choices(self, products: Sequence[fmpz]) -> Iterator[tuple[fmpz, fmpz, int]]:
        m, others = self._m, self._k - 1
        rows = [products[i * m : (i + 1) * m] for i in range(2 * others)]
        a0 = [fmpz(0)] * m
        return choices([a0, *rows[:others]], [a0, *rows[others:]])

    @cached_property
    def _over_one_denominator(self) -> tuple[fmpz_mat, int]:
        """`table`, transposed; and that denominator."""
        scale = lcm(*self.denominators)
        return fmpz_mat((self.table * (scale // self.payoffs.denominators)).T.tolist()), scale
