"""How fast a regret grows with the horizon."""

from dataclasses import dataclass
from fractions import Fraction

from persuasion.numerics.text import log10


@dataclass
class LogLogFit:
    """Least squares of y = log regret on x = log T.

    The sums of the float logarithms are exact. So a point can be taken out again, and the slope
    does not depend on the order in which the runs finished.
    """

    count: int = 0
    x: Fraction = Fraction(0)
    y: Fraction = Fraction(0)
    xx: Fraction = Fraction(0)
    xy: Fraction = Fraction(0)

    def weigh(self, horizon: int, regret: Fraction, weight: int = 1) -> None:
        """Put a point in with the weight 1, or take it out with −1."""
        if regret > 0:
            x, y = Fraction(log10(horizon)), Fraction(log10(regret))
            self.count += weight
            self.x += weight * x
            self.y += weight * y
            self.xx += weight * x * x
            self.xy += weight * x * y

    def slope(self) -> Fraction | None:
        spread = self.count * self.xx - self.x**2
        return round((self.count * self.xy - self.x * self.y) / spread, 9) if spread else None
