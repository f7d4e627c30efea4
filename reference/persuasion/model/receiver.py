"""What the receiver does, and what that is worth to the sender, with any number of actions."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import repeat

from flint import fmpq, fmpq_mat, fmpz

from persuasion.errors import InputError
from persuasion.model.arguments import PrivateSignal, Weights, checked
from persuasion.model.domain import Action, CheckedScheme, Pattern, Payoff, Posterior, Profile
from persuasion.model.instance import Instance
from persuasion.model.schemes import SparseJoint, sparse_joint, to_sparse_joints
from persuasion.numerics.integer_arrays import Scaled, sum_by_halves
from persuasion.numerics.rationals import to_fraction
from persuasion.numerics.vector import ZERO, Vector, flint_sum, vector_sum


@checked
def private_posterior(instance: Instance, mu: Posterior, r: PrivateSignal) -> Posterior:
    """The receiver's belief μ_{s,r} once it has also seen a private signal, by Bayes' rule (2)."""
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
    first, second, *rest = [zip(receiver[a], sender[a], repeat(-a)) for a in range(len(receiver))]
    return map(max, first, second, *rest)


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


@checked
def best_response(instance: Instance, mu: Weights, r: PrivateSignal) -> Action:
    """The receiver's action a*(μ, r). Only the direction of μ matters, so it need not sum to 1.

    Of the receiver's best actions, it is the one that the sender prefers under μ_{s,r}; and of
    those, the first. After a signal that cannot occur, that is a0.
    """
    return responses(instance, sparse_joint(mu), [r])[0]


@checked
def pattern(instance: Instance, mu: Weights) -> Pattern:
    """The receiver's action after each private signal: the paper's w_C, for the cell of μ."""
    if instance.k == 2:  # Off the hyperplanes, the sign of n_r·μ decides. `learn` needs that speed.
        sides = [direction.flint_dot(mu).p for direction in instance.directions]
        if all(sides):
            return tuple([Action.A0 if side > 0 else Action.A1 for side in sides])
    return responses(instance, sparse_joint(mu), range(instance.m))


def flipped(instance: Instance, u: Vector, v: Vector) -> tuple[int, ...]:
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


@checked
def profile(instance: Instance, mu: Posterior) -> Profile:
    """The profile p_μ: how often the receiver takes a0 in each state, when the sender induces μ."""
    return pattern_profile(instance, pattern(instance, mu))


def joint_value(instance: Instance, joint: SparseJoint) -> fmpq:
    """π_s·V(μ_s), from the joint probabilities π_s·μ_s."""
    receiver, sender, denominator = expected_payoffs(instance, joint, range(instance.m))
    return fmpq(sum(payoff for _, payoff, _ in choices(receiver, sender)), denominator)


@checked
def posterior_value(instance: Instance, mu: Posterior) -> Fraction:
    """The sender's expected utility V(μ) when it induces a posterior."""
    return to_fraction(joint_value(instance, sparse_joint(mu)))


@checked
def scheme_value(instance: Instance, scheme: CheckedScheme) -> Fraction:
    """The sender's expected utility V(φ, φ^R) = Σ_s π_s·V(μ_s), for φ as `[state][signal]`."""
    joints = to_sparse_joints(instance, scheme)
    return to_fraction(flint_sum([joint_value(instance, joint) for joint in joints]))
