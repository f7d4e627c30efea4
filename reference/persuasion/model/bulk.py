"""V(μ) by one integer matrix product, for callers that need thousands of values.

`receiver.joint_value` is the definition, and the tests hold this equal to it.
"""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from persuasion.model.domain import Action
from persuasion.model.instance import Instance
from persuasion.model.receiver import chosen_action
from persuasion.numerics.vector import Vector

_ZERO = fmpz(0)


class Valuer:
    def __init__(self, instance: Instance) -> None:
        self.directions = integers(instance.directions)[0]
        self._payoffs, self._scale = integers([*instance.gains, instance.u[0]])

    def value(self, point: Sequence[fmpz], denominator: fmpz) -> fmpq:
        """π·V(μ), where π·μ = point / denominator."""
        return fmpq(self._scaled_value(point), denominator * self._scale)

    def total(self, joints: Sequence[Vector]) -> fmpq:
        """Σ_s π_s·V(μ_s)."""
        points, denominator = integers(joints)
        return fmpq(sum(map(self._scaled_value, points.tolist())), denominator * self._scale)

    def _scaled_value(self, point: Sequence[fmpz]) -> fmpz:
        column = fmpz_mat(len(point), 1, point)
        *gains, value = (self._payoffs * column).entries()
        for side, gain in zip((self.directions * column).entries(), gains, strict=True):
            if chosen_action([side, _ZERO], [_ZERO, gain]) == Action.A1:
                value += gain
        return value


def integers(rows: Sequence[Vector]) -> tuple[fmpz_mat, fmpz]:
    """The rows over their common denominator, and that denominator."""
    return fmpq_mat([list(row.raw) for row in rows]).numer_denom()
