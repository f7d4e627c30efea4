"""What the receiver does, and what that is worth to the sender, with any number of actions."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import repeat

from flint import fmpq, fmpq_mat, fmpz

from persuasion.errors import InputError
from persuasion.model import read
from persuasion.model.domain import (
    Action,
    Pattern,
    Payoff,
    Posterior,
    PosteriorLike,
    Profile,
    SchemeLike,
)
from persuasion.model.instance import Instance
from persuasion.model.schemes import SparseJoint, sparse_joint, to_sparse_joints
from persuasion.numerics.integer_arrays import Scaled, sum_by_halves
from persuasion.numerics.rationals import Whole, to_fraction
from persuasion.numerics.vector import ZERO, Vector, flint_sum, vector_sum


def private_posterior(instance: Instance, mu: PosteriorLike, r: Whole) -> Posterior:
    """μ_{s,r}: Bayes' rule, from the sender's posterior μ and the private signal r."""
    mu, r = read.posterior(instance, mu, "mu"), read.signal(instance, r)
    joint = mu * instance.likelihoods[r]
    if joint.is_zero():
        raise InputError(f"private signal {r} has probability 0 under this posterior")
    return Posterior(joint.normalised())


def choices(
    receiver: Sequence[Sequence[fmpz]], sender: Sequence[Sequence[fmpz]]
) -> Iterator[tuple[fmpz, fmpz, int]]:
    """The tie rule: of the receiver's best actions, the sender's best, and of those the first.

    The arguments are what each player expects, as `[action][private signal]`. For each signal,
    the result has the receiver's payoff, the sender's, and minus the action, so that the rule is
    the order of those triples.
    """
    ranks = [zip(receiver[a], sender[a], repeat(-a)) for a in range(len(receiver))]
    return map(max, zip(*ranks, strict=True))


def expected_payoffs(
    instance: Instance, joint: SparseJoint, signals: Sequence[int]
) -> tuple[list[list[fmpz]], list[list[fmpz]], fmpz]:
    """Σ_θ joint(θ)·φ^R(r|θ)·utility(a, θ), for each action a and each of the signals r.

    The result is the receiver's numerators as `[a][r]`, the sender's, and their one denominator.
    """
    likelihoods, m = [instance.likelihoods[r].raw for r in signals], len(signals)
    utilities = [u.raw for u in (*instance.receiver_payoffs, *instance.sender_payoffs)]

    def sum_over(states: list[int]) -> Scaled:
        payoffs = [u[theta] for u in utilities for theta in states]
        beliefs = [joint[theta] * p[theta] for theta in states for p in likelihoods]
        left, of_left = fmpq_mat(len(utilities), len(states), payoffs).numer_denom()
        right, of_right = fmpq_mat(len(states), m, beliefs).numer_denom()
        return left * right, of_left * of_right

    numerators, denominator = sum_by_halves(list(joint), sum_over)
    entries = numerators.entries()
    rows = [entries[i : i + m] for i in range(0, len(entries), m)]
    return rows[: instance.k], rows[instance.k :], denominator


def responses(instance: Instance, joint: SparseJoint, signals: Sequence[int]) -> Pattern:
    """The receiver's action after each of some private signals."""
    receiver, sender, _ = expected_payoffs(instance, joint, signals)
    return tuple([Action(-minus_action) for _, _, minus_action in choices(receiver, sender)])


def best_response(instance: Instance, mu: PosteriorLike, r: Whole) -> Action:
    """a*(μ, r). A tie goes the sender's way under μ_{s,r}, and to the first action if that ties.

    Only the direction of μ matters, so it need not be normalised.
    """
    joint, r = sparse_joint(read.weights(instance, mu, "mu")), read.signal(instance, r)
    return responses(instance, joint, [r])[0]


def pattern(instance: Instance, mu: PosteriorLike) -> Pattern:
    """The best response to each private signal."""
    return responses(instance, sparse_joint(read.weights(instance, mu, "mu")), range(instance.m))


def flipped(instance: Instance, u: PosteriorLike, v: PosteriorLike) -> tuple[int, ...]:
    """J(u, v): the private signals after which the receiver acts differently at u and at v."""
    at_u, at_v = pattern(instance, u), pattern(instance, v)
    return tuple(r for r in range(instance.m) if at_u[r] != at_v[r])


def pattern_profile(instance: Instance, actions: Pattern) -> Profile:
    """The probability of a0 in each state, if the receiver follows a pattern."""
    pairs = zip(instance.likelihoods, actions, strict=True)
    taken = [p.raw for p, action in pairs if action == Action.A0]
    by_state = zip([ZERO] * instance.n, *taken, strict=True)
    return Profile(Vector.from_flint(map(flint_sum, by_state)))


def pattern_payoff(instance: Instance, actions: Pattern) -> Payoff:
    """The sender's expected utility in each state, if the receiver follows a pattern."""
    pairs = zip(instance.likelihoods, actions, strict=True)
    return Payoff(vector_sum((p * instance.sender_payoffs[a] for p, a in pairs), instance.n))


def profile(instance: Instance, mu: PosteriorLike) -> Profile:
    """p_μ: the probability of a0 in each state, when the sender induces μ."""
    return pattern_profile(instance, pattern(instance, read.posterior(instance, mu, "mu")))


def joint_value(instance: Instance, joint: SparseJoint) -> fmpq:
    """π_s·V(μ_s), from the joint probabilities π_s·μ_s."""
    receiver, sender, denominator = expected_payoffs(instance, joint, range(instance.m))
    return fmpq(sum(payoff for _, payoff, _ in choices(receiver, sender)), denominator)


def posterior_value(instance: Instance, mu: PosteriorLike) -> Fraction:
    """V(μ): the sender's expected utility when it induces μ."""
    return to_fraction(joint_value(instance, sparse_joint(read.posterior(instance, mu, "mu"))))


def scheme_value(instance: Instance, scheme: SchemeLike) -> Fraction:
    """V(φ, φ^R): the sender's expected utility under the scheme φ."""
    joints = to_sparse_joints(instance, read.scheme(instance, scheme))
    return to_fraction(flint_sum([joint_value(instance, joint) for joint in joints]))
