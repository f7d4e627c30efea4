"""How fast a regret grows with the horizon."""

from fractions import Fraction

from persuasion.numerics.text import log10
from persuasion.numerics.vector import Vector

_NOTHING = Vector.zeros(5)


class LogLogFit:
    """Least squares of y = log regret on x = log T, over the points of positive regret.

    The sums of the float logarithms are exact. So a point can be replaced, and the slope does not
    depend on the order in which the runs finished.
    """

    def __init__(self) -> None:
        self._sums, self._terms = _NOTHING, dict[int, Vector]()

    def put(self, horizon: int, regret: Fraction) -> None:
        """Add a point, in place of any that has the same horizon."""
        self._sums -= self._terms.pop(horizon, _NOTHING)
        if regret > 0:
            x, y = Fraction(log10(horizon)), Fraction(log10(regret))
            self._terms[horizon] = Vector.from_fractions([Fraction(1), x, y, x * x, x * y])
            self._sums += self._terms[horizon]

    def slope(self) -> Fraction | None:
        count, x, y, xx, xy = self._sums
        spread = count * xx - x**2
        return round((count * xy - x * y) / spread, 9) if spread else None
