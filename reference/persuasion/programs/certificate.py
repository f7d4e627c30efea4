"""Checking a claimed optimum with no solver.

If prices·μ ≥ V(μ) at every posterior, every scheme is worth at most prices·μ0, because its
posteriors average to μ0. A scheme that is worth that much is therefore optimal. Posteriors that
give weight to a state with no prior probability are covered like any other.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from persuasion import limits
from persuasion.errors import CertificateError, InputError
from persuasion.model import read
from persuasion.model.bulk import Valuer
from persuasion.model.corners import most_corners, sparse_corners
from persuasion.model.domain import Action, PayoffLike, Scheme, SchemeLike
from persuasion.model.geometry import distinct_signals
from persuasion.model.instance import Instance
from persuasion.model.schemes import SparseJoint, to_sparse_joints
from persuasion.numerics.integer_arrays import as_integers, over_one_denominator
from persuasion.numerics.rationals import Number, rational, to_fraction
from persuasion.numerics.vector import ZERO, Vector, flint_sum
from persuasion.programs.master import PartialPattern, PatternProgram


@dataclass(frozen=True)
class Leaf:
    """One case of a proof: the posteriors at which some actions are best responses.

    Attributes:
        path: Pairs of a private signal and the action taken after it. Signals are numbered as in
            `distinct_signals(instance)`.
        multipliers: Non-negative weights on the path's incentive constraints, which show that V is
            at most the prices there. Each step has one for each action that it does not take, in
            order. With two actions, that is one a step.
    """

    path: PartialPattern
    multipliers: Vector


def check_certificate(
    instance: Instance,
    value: Number,
    scheme: SchemeLike,
    prices: PayoffLike | None,
    proof: Sequence[Leaf] | None = None,
) -> None:
    """Verify a claimed optimum, anyone's, with no solver.

    Args:
        instance: The game and the private scheme.
        value: The claimed V*.
        scheme: A scheme that is claimed to attain it, as `[state][signal]`.
        prices: A number for each state, claimed to have prices·μ ≥ V(μ) at every posterior.
        proof: Leaves that show that, as in `Solution.proof`. Without them, the prices are tried
            at every corner of the cells, which suits few states.

    Raises:
        CertificateError: Unless the scheme attains the value and the prices prove it optimal.
        InputError: If an argument is malformed, or there is no proof and too many corners.

    Example:
        >>> from persuasion import load_example
        >>> court = load_example("prosecutor")
        >>> check_certificate(court, "3/5", [[1, 0], ["3/7", "4/7"]], prices=[2, 0])
        >>> check_certificate(court, 0, [[1], [1]], prices=[0, 0])  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        persuasion.errors.CertificateError: V is above the prices at the posterior ...
    """
    if prices is None:
        raise CertificateError("there are no prices, so nothing bounds the value")
    bound, claimed = read.payoff(instance, prices, "prices"), rational(value, "value")
    rows = read.scheme(instance, scheme)
    merged = distinct_signals(instance)
    valuer = Valuer(merged)
    check_attained(merged, valuer, claimed, rows, bound)
    if proof is None:
        require_few_corners(merged)
        check_corners(sparse_corners(valuer), bound)
    else:
        check_proof(PatternProgram(merged.mu_0, valuer.payoffs), bound, proof)


def check_proof(program: PatternProgram, prices: Vector, proof: Sequence[Leaf]) -> None:
    check_cover(program, [leaf.path for leaf in proof])
    checker = LeafChecker(program, prices)
    for leaf in proof:
        if not checker.is_well_formed(leaf):
            each = "each" if program.k == 2 else f"for each of their {program.k - 1} rivals"
            raise CertificateError(
                f"the actions {leaf.path} need one non-negative multiplier {each}"
            )
        if not checker.proves(leaf):
            raise CertificateError(f"the multipliers do not bound V under the actions {leaf.path}")


def exact_value(instance: Instance, valuer: Valuer, scheme: Scheme) -> Fraction:
    """`scheme_value`, for a scheme that is already validated."""
    return to_fraction(flint_sum([valuer.value(x) for x in to_sparse_joints(instance, scheme)]))


def check_attained(
    instance: Instance, valuer: Valuer, value: Fraction, scheme: Scheme, prices: Vector
) -> None:
    if exact_value(instance, valuer, scheme) != value:
        raise CertificateError("the scheme does not attain the value")
    if prices.dot(instance.mu_0) != value:
        raise CertificateError("the prices do not add up to the value at the prior")


def check_corners(valued: Iterable[tuple[SparseJoint, fmpq]], prices: Vector) -> None:
    for mu, value in valued:
        if sum([prices.raw[theta] * x for theta, x in mu.items()], ZERO) < value:
            whole = Vector.from_flint(mu.get(theta, ZERO) for theta in range(len(prices)))
            raise CertificateError(f"V is above the prices at the posterior {whole}")


def require_few_corners(instance: Instance) -> None:
    if most_corners(instance.n, instance.m, instance.k) > limits.CORNERS:
        raise InputError(f"the cells may have more corners than the limit of {limits.CORNERS:,}")


def check_cover(program: PatternProgram, paths: Sequence[PartialPattern]) -> None:
    """The paths must be the leaves of one tree that tries every action at each branch."""
    steps = {step for path in paths for step in path}
    if any(r not in range(program.m) for r, _ in steps):
        raise CertificateError("the proof names a private signal that does not exist")
    if any(action not in range(program.k) for _, action in steps):
        raise CertificateError("the proof names an action that does not exist")
    actions = [Action(a) for a in range(program.k)]
    branches = {path[:depth]: path[depth][0] for path in paths for depth in range(len(path))}
    leaves = set(paths)
    pending: list[PartialPattern] = [()]
    while pending:
        if (path := pending.pop()) not in leaves:
            r = branches.get(path)
            if r is None or r in dict(path):
                raise CertificateError(f"the proof does not cover the actions {path}")
            pending += [(*path, (r, action)) for action in actions]


class LeafChecker:
    """Checks that V(μ) ≤ prices·μ wherever a leaf's actions are best responses.

    There, V(μ) ≤ bound·μ, where `bound` credits each signal off the path with the action that the
    sender prefers, state by state. Each incentive row has row·μ ≤ 0, so subtracting a non-negative
    multiple of it keeps the bound. What is left must be at most the price, in every state.
    """

    def __init__(self, program: PatternProgram, prices: Vector) -> None:
        self._program = program
        # The prices, as tops / bottoms, over the program's denominators.
        self._tops = as_integers([x.p for x in prices.raw]) * program.payoffs.denominators
        self._bottoms = as_integers([x.q for x in prices.raw])

    def is_well_formed(self, leaf: Leaf) -> bool:
        count = len(leaf.path) * (self._program.k - 1)
        return len(leaf.multipliers) == count and all(x.p >= 0 for x in leaf.multipliers.raw)

    def proves(self, leaf: Leaf) -> bool:
        if not self.is_well_formed(leaf):
            return False
        multipliers, denominator = over_one_denominator(leaf.multipliers.raw)
        bound = self._program.payoff_bound(leaf.path) * int(denominator)
        rows = self._program.incentive_rows(leaf.path)
        for multiplier, row in zip(multipliers, rows, strict=True):
            if multiplier:
                bound -= row * int(multiplier)
        return bool((bound * self._bottoms <= self._tops * int(denominator)).all())
