"""Checking a claimed optimum with no solver.

If prices·μ ≥ V(μ) at every posterior, every scheme is worth at most prices·μ0, because its
posteriors average to μ0. A scheme that is worth that much is therefore optimal.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from persuasion import limits
from persuasion.errors import CertificateError, InputError
from persuasion.model.corners import corners, most_corners
from persuasion.model.domain import Action
from persuasion.model.fields import Rows
from persuasion.model.geometry import distinct_signals
from persuasion.model.instance import Instance
from persuasion.model.receiver import scheme_value
from persuasion.numerics.rationals import Number, rational
from persuasion.numerics.vector import ZERO, Numbers, Vector
from persuasion.programs.master import Path, pattern_program


@dataclass(frozen=True)
class Leaf:
    """The posteriors at which the path's actions are best responses, and why V is low there.

    Signals are numbered as in `distinct_signals(instance)`. There is one non-negative multiplier
    for each step of the path.
    """

    path: Path
    multipliers: Vector


def check_certificate(
    instance: Instance,
    value: Number,
    scheme: Rows,
    prices: Numbers | None,
    proof: Sequence[Leaf] | None = None,
) -> None:
    """Raise `CertificateError` unless the scheme attains `value` and the prices prove it optimal.

    Without a proof, the prices are tried at every corner of the cells, which suits small n.
    """
    if prices is None:
        raise CertificateError("there are no prices, so nothing bounds the value")
    bound = Vector(prices)
    check_attained(instance, rational(value, "value"), scheme, bound)
    merged = distinct_signals(instance)
    if proof is None:
        require_few_corners(merged)
        check_corners(corners(merged), bound)
    else:
        _check_cover([leaf.path for leaf in proof], merged.m)
        _check_leaves(merged, bound, proof)


def check_attained(instance: Instance, value: Fraction, scheme: Rows, prices: Vector) -> None:
    if scheme_value(instance, scheme) != value:
        raise CertificateError("the scheme does not attain the value")
    if prices.dot(instance.mu_0) != value:
        raise CertificateError("the prices do not add up to the value at the prior")


def check_corners(valued: Iterable[tuple[Vector, fmpq]], prices: Vector) -> None:
    for mu, value in valued:
        if prices.flint_dot(mu) < value:
            raise CertificateError(f"V is above the prices at the posterior {mu}")


def require_few_corners(instance: Instance) -> None:
    if most_corners(instance.n, instance.m) > limits.CORNERS:
        raise InputError(f"the cells may have more corners than the limit of {limits.CORNERS:,}")


def _check_cover(paths: Sequence[Path], m: int) -> None:
    """The paths must be the leaves of one tree that tries both actions at each branch."""
    if any(r not in range(m) for path in paths for r, _ in path):
        raise CertificateError("the proof names a private signal that does not exist")
    branches = {path[:depth]: path[depth][0] for path in paths for depth in range(len(path))}
    leaves = set(paths)
    pending: list[Path] = [()]
    while pending:
        if (path := pending.pop()) not in leaves:
            r = branches.get(path)
            if r is None or r in dict(path):
                raise CertificateError(f"the proof does not cover the actions {path}")
            pending += [(*path, (r, action)) for action in Action]


def _check_leaves(instance: Instance, prices: Vector, proof: Sequence[Leaf]) -> None:
    """Check that V(μ) ≤ prices·μ wherever a leaf's actions are best responses.

    There, V(μ) ≤ bound·μ, where `bound` credits each signal off the path with the action that the
    sender prefers, state by state. Each incentive constraint says that row·μ ≤ 0, so subtracting
    a non-negative multiple of its row keeps the bound. What is left must be at most the prices.
    """
    program = pattern_program(instance)
    for leaf in proof:
        if len(leaf.multipliers) != len(leaf.path) or any(x < ZERO for x in leaf.multipliers.raw):
            raise CertificateError(f"the actions {leaf.path} need one non-negative multiplier each")
        bound = instance.u[Action.A0] + program.best_gain(leaf.path)
        for (r, action), multiplier in zip(leaf.path, leaf.multipliers, strict=True):
            bound -= program.constraints[r][action] * multiplier
        if (bound - prices).max() > 0:
            raise CertificateError(f"the multipliers do not bound V under the actions {leaf.path}")
