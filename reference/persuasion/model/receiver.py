"""What the receiver does, and what that is worth to the sender."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar

from flint import fmpq, fmpz

from persuasion.errors import InputError
from persuasion.model.domain import Action, Pattern, Posterior, Profile
from persuasion.model.fields import Rows
from persuasion.model.instance import Instance
from persuasion.model.schemes import to_joints
from persuasion.numerics.vector import ZERO, Numbers, Vector, vector_sum

_Exact = TypeVar("_Exact", fmpq, fmpz)


def private_posterior(instance: Instance, mu: Numbers, r: int) -> Posterior:
    """μ_{s,r}: Bayes' rule, from the sender's posterior μ and the private signal r."""
    joint = Posterior(mu) * instance.likelihoods[r]
    if joint.is_zero():
        raise InputError(f"private signal {r} has probability 0 under this posterior")
    return Posterior(joint.normalised())


def chosen_action(receiver: Sequence[_Exact], sender: Sequence[_Exact]) -> Action:
    """The tie rule, given what each player expects from each action.

    Of the receiver's best actions, take those that the sender prefers, and of those the first.
    """
    ranks = list(zip(receiver, sender, strict=True))
    return Action(ranks.index(max(ranks)))


def best_response(instance: Instance, mu: Numbers, r: int) -> Action:
    """a*(μ, r). A tie goes the sender's way under μ_{s,r}, and to a0 if that ties too.

    Only the direction of μ matters, so it need not be normalised.
    """
    belief = mu if isinstance(mu, Vector) else Vector(mu)
    advantage_of_a0 = instance.directions[r].flint_dot(belief)
    return chosen_action([advantage_of_a0, ZERO], [ZERO, instance.gains[r].flint_dot(belief)])


def pattern(instance: Instance, mu: Numbers) -> Pattern:
    """The best response to each private signal."""
    belief = Vector(mu)
    return tuple(best_response(instance, belief, r) for r in range(instance.m))


def flipped(instance: Instance, u: Numbers, v: Numbers) -> tuple[int, ...]:
    """J(u, v): the private signals after which the receiver acts differently at u and at v."""
    at_u, at_v = pattern(instance, u), pattern(instance, v)
    return tuple(r for r in range(instance.m) if at_u[r] != at_v[r])


def pattern_profile(instance: Instance, actions: Pattern) -> Profile:
    """The probability of a0 in each state, if the receiver follows a pattern."""
    pairs = zip(instance.likelihoods, actions, strict=True)
    return Profile(vector_sum((p for p, action in pairs if action == Action.A0), instance.n))


def pattern_payoff(instance: Instance, actions: Pattern) -> Vector:
    """The sender's expected utility in each state, if the receiver follows a pattern."""
    pairs = zip(instance.gains, actions, strict=True)
    return sum((gain for gain, action in pairs if action == Action.A1), instance.u[Action.A0])


def profile(instance: Instance, mu: Numbers) -> Profile:
    """p_μ: the probability of a0 in each state, when the sender induces μ."""
    return pattern_profile(instance, pattern(instance, Posterior(mu)))


def joint_value(instance: Instance, joint: Vector) -> Fraction:
    """π_s·V(μ_s), from the joint probabilities π_s·μ_s."""
    return pattern_payoff(instance, pattern(instance, joint)).dot(joint)


def posterior_value(instance: Instance, mu: Numbers) -> Fraction:
    """V(μ): the sender's expected utility when it induces μ."""
    return joint_value(instance, Posterior(mu))


def scheme_value(instance: Instance, scheme: Rows) -> Fraction:
    """V(φ, φ^R): the sender's expected utility under the scheme φ."""
    return sum((joint_value(instance, joint) for joint in to_joints(instance, scheme)), Fraction(0))
