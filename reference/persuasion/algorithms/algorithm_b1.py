"""Algorithm B1: Construct-Search-Line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from persuasion.algorithms import parameters
from persuasion.algorithms.running.hook import subroutine
from persuasion.errors import AssumptionError
from persuasion.model.arguments import checked
from persuasion.model.domain import Accuracy, Posterior, PosteriorLike
from persuasion.model.knowledge import Knowledge
from persuasion.numerics.randomness import Uniform, simplex_point
from persuasion.numerics.rationals import Number, rational
from persuasion.numerics.vector import Vector


@dataclass(frozen=True, init=False)
class SearchLine:
    """The segment l, from the end near Δ(Θ_0) to the end near Δ(Θ_1)."""

    mu_minus: Posterior
    mu_plus: Posterior

    def __init__(self, mu_minus: PosteriorLike, mu_plus: PosteriorLike) -> None:
        vars(self).update(mu_minus=Posterior(mu_minus), mu_plus=Posterior(mu_plus))

    def __iter__(self) -> Iterator[Posterior]:
        """μ− and μ+, so that the line unpacks as the paper's pair does."""
        return iter((self.mu_minus, self.mu_plus))

    def at(self, t: Number) -> Posterior:
        """The point a share t of the way from μ− to μ+."""
        t = rational(t, "t")
        return Posterior((1 - t) * self.mu_minus + t * self.mu_plus)


@checked
@subroutine
def construct_search_line(known: Knowledge, z_min: Accuracy, uniform: Uniform) -> SearchLine:
    """Algorithm B1: a random segment that meets the hyperplane of every z_min-balanced signal.

    The profile never rises along it, and its crossings are likely to be η_sep apart (Lemma 2).
    """
    if known.action_is_constant:  # erratum 5
        raise AssumptionError("there is no search line: the receiver always takes the same action")

    x_min = parameters.x_min(known.n)  # line 1: keep off the edges of each face
    t_min = parameters.t_min(known, z_min)  # line 2: and off the faces themselves
    x_0 = _sample(known.n, known.theta_0, x_min, uniform)  # line 3: a0 is certain here
    x_1 = _sample(known.n, known.theta_1, x_min, uniform)  # line 4: and a1 here
    mu_minus = t_min * x_1 + (1 - t_min) * x_0  # line 5
    mu_plus = (1 - t_min) * x_1 + t_min * x_0  # line 6
    return SearchLine(mu_minus, mu_plus)  # line 7


def _sample(n: int, states: Sequence[int], x_min: Fraction, uniform: Uniform) -> Vector:
    """Uniform(Δ_{≥x_min}(states)), as a vector over all n states."""
    shares = dict(zip(states, simplex_point(len(states), uniform), strict=True))
    free = 1 - len(states) * x_min
    return Vector(x_min + free * shares[theta] if theta in shares else 0 for theta in range(n))
