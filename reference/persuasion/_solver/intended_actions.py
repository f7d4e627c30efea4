"""What a scheme from a float solver was meant to do: its near-ties, and their worth."""

from fractions import Fraction

from flint import fmpq

from persuasion.model import Action, Instance, Pattern, Scheme, Utility
from persuasion.model.receiver import expected_payoffs
from persuasion.model.schemes import SparseJoint, to_sparse_joints
from persuasion.numerics.rationals import to_flint, to_fraction
from persuasion.numerics.vector import flint_sum

TOLERANCE = Fraction(1, 10**7)


class NearTies:
    """An action is *nearly best* if no other beats it by more than a float program could miss.

    That is `tolerance` times the most by which the two differ in any state, with payoffs weighted
    by the private signal's likelihood.
    """

    def __init__(self, instance: Instance, tolerance: Fraction) -> None:
        self._instance, self._tolerance = instance, to_flint(tolerance)
        self._allowances: dict[tuple[int, int, int], fmpq] = {}
        self._widest = to_flint(tolerance * spread(instance.receiver_utility))

    def options(self, joint: SparseJoint, r: int) -> dict[Action, fmpq]:
        """The nearly best actions after signal r, each with the sender's payoff from it."""
        receiver, sender, denominator = expected_payoffs(self._instance, joint, [r])
        payoffs = [fmpq(x, denominator) for (x,) in receiver]
        least = max(payoffs) - self._widest
        close = [a for a, x in enumerate(payoffs) if x >= least]
        return {
            Action(a): fmpq(sender[a][0], denominator)
            for a in close
            if all(self._is_near(r, a, b, payoffs[b] - payoffs[a]) for b in close)
        }

    def hoped(self, joint: SparseJoint) -> tuple[Pattern, fmpq]:
        """The receiver's actions if every near-tie went the sender's way, and their worth."""
        actions, payoffs = [], []
        for r in range(self._instance.m):
            options = self.options(joint, r)
            actions.append(max(options, key=options.__getitem__))
            payoffs.append(options[actions[-1]])
        return tuple(actions), flint_sum(payoffs)

    def _is_near(self, r: int, a: int, b: int, advantage_of_b: fmpq) -> bool:
        if advantage_of_b.p <= 0:
            return True
        if (r, a, b) not in self._allowances:
            utilities = self._instance.receiver_payoffs
            difference = self._instance.likelihoods[r] * (utilities[a] - utilities[b])
            self._allowances[r, a, b] = self._tolerance * max(abs(difference).raw)
        return advantage_of_b <= self._allowances[r, a, b]


def spread(utility: Utility) -> Fraction:
    """The most by which two actions' utilities differ in any one state."""
    states: zip[tuple[Fraction, ...]] = zip(*utility, strict=True)
    return max(max(state) - min(state) for state in states)


def hoped_value(instance: Instance, scheme: Scheme, tolerance: Fraction) -> Fraction:
    """The scheme's value, if every near-tie went the sender's way."""
    ties = NearTies(instance, tolerance)
    return to_fraction(flint_sum([ties.hoped(x)[1] for x in to_sparse_joints(instance, scheme)]))
