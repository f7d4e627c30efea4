"""One run of one learner against the exact receiver."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from persuasion.errors import InputError
from persuasion.learners.interface import Learner, Outcomes
from persuasion.model import CheckedScheme, Game, Instance, Scheme, read
from persuasion.model.receiver import responses
from persuasion.model.schemes import to_sparse_joints
from persuasion.numerics import Randomness, multinomial
from persuasion.numerics.rationals import excerpt, integer, to_flint, to_fraction
from persuasion.numerics.vector import ZERO, flint_sum
from persuasion.simulation.forecast import streams


class LearnerError(InputError):
    """A learner proposed what cannot be played, or its program crashed, hung or talked nonsense."""


class RoundLaw:
    """The exact law of one round of a scheme: its state, the sender's signal and the action."""

    def __init__(self, instance: Instance, scheme: Scheme) -> None:
        self.scheme = scheme
        self._chances = [[[ZERO] * instance.k for _ in row] for row in scheme]
        earnings = []
        for s, joint in enumerate(to_sparse_joints(instance, scheme)):
            for r, action in enumerate(responses(instance, joint, range(instance.m))):
                for theta, mass in joint.items():
                    chance = mass * instance.likelihoods[r].raw[theta]
                    self._chances[theta][s][action] += chance
                    earnings.append(chance * instance.sender_payoffs[action].raw[theta])
        self.value = flint_sum(earnings)
        """V(φ, φ^R)."""

    def draw(self, rounds: int, randomness: Randomness) -> Outcomes:
        """The counts of any number of independent rounds, at once."""
        flat = [chance for row in self._chances for cell in row for chance in cell]
        counts = iter(multinomial(rounds, flat, randomness))
        return tuple(
            tuple(tuple(next(counts) for _ in cell) for cell in row) for row in self._chances
        )


@dataclass(frozen=True)
class Arena:
    """The instance, which no learner sees, and its V*."""

    instance: Instance
    optimal_value: Fraction

    def regrets(self, learner: Learner, horizons: Sequence[int], seed: int) -> Iterator[Fraction]:
        """The regret at each of some increasing horizons, in one run to the last of them.

        A batch is charged its rounds times V* − V(φ). The last is cut short at the last horizon.
        """
        randomness, best = streams(seed)[1], to_flint(self.optimal_value)
        played, regret, ahead = 0, ZERO, list(horizons)
        law: RoundLaw | None = None
        while ahead:
            scheme, asked = _read_proposal(self.instance, learner.propose(), played)
            if law is None or scheme != law.scheme:
                law = RoundLaw(self.instance, scheme)
            rounds, loss = min(asked, ahead[-1] - played), best - law.value
            learner.observe(scheme, law.draw(rounds, randomness))
            while ahead and ahead[0] <= played + rounds:
                yield to_fraction(regret + loss * (ahead.pop(0) - played))
            played, regret = played + rounds, regret + loss * rounds


def _read_proposal(game: Game, proposal: object, played: int) -> tuple[CheckedScheme, int]:
    """A row that misses 1 by rounding is rescaled with no warning, as there would be thousands."""
    try:
        if not isinstance(proposal, tuple | list) or len(proposal) != 2:
            raise InputError(f"expected a scheme and a number of rounds, got {excerpt(proposal)}")
        scheme = read.scheme(game, proposal[0], warn=False)
        return scheme, integer(proposal[1], "rounds", least=1)
    except InputError as error:
        raise LearnerError(f"its proposal after {played:,} rounds: {error}") from None
