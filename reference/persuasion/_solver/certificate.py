"""Putting a claimed optimum to the kernel. Nothing here decides anything.

The kernel gets the tables as the user gave them, and the very numbers that are reported.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Integral

from flint import fmpq

from persuasion import kernel, limits
from persuasion._solver.column_generation import proof_of
from persuasion._solver.corners import most_corners
from persuasion._solver.integer_payoffs import integer_payoffs
from persuasion._solver.lp.deadline import NO_DEADLINE
from persuasion._solver.master import Leaf, PartialPattern, PatternProgram
from persuasion.errors import CertificateError, InputError
from persuasion.model import Action, Instance, PayoffLike, Scheme, SchemeLike, read
from persuasion.model.arguments import checked
from persuasion.model.geometry import distinct_signals, first_alike
from persuasion.numerics.rationals import Number, excerpt, rational, to_fraction
from persuasion.numerics.vector import ZERO, Vector


class MalformedProof(InputError, CertificateError):
    """A proof that is not well formed is bad input, and also proves nothing."""


@checked
def check_certificate(
    instance: Instance,
    value: Number,
    scheme: SchemeLike,
    prices: PayoffLike | None,
    proof: Sequence[Leaf] | None = None,
) -> None:
    """Have the kernel verify a claimed optimum, anyone's.

    Args:
        instance: The game and the private scheme.
        value: The claimed V*.
        scheme: A scheme that is claimed to attain it, as `[state][signal]`.
        prices: A number for each state, claimed to have prices·μ ≥ V(μ) at every posterior.
        proof: A list or tuple of leaves that show that, as in `Solution.proof`. Without it, one
            is searched for, which suits few states.

    Raises:
        CertificateError: Unless the scheme attains the value and the prices prove it optimal.
        InputError: If an argument is malformed, or there is no proof and too many corners. The
            error for a malformed proof is of both kinds.

    Example:
        >>> from persuasion import load_example
        >>> court = load_example("prosecutor")
        >>> check_certificate(court, "3/5", [[1, 0], ["3/7", "4/7"]], prices=[2, 0])
        >>> check_certificate(court, 0, [[1], [1]], prices=[0, 0])  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        persuasion.errors.CertificateError: V is above the prices at the posterior ...
    """
    accepted(instance, value, scheme, prices, proof)


def accepted(
    instance: Instance,
    value: Number,
    scheme: SchemeLike,
    prices: PayoffLike | None,
    proof: Sequence[Leaf] | None,
) -> kernel.Certificate[fmpq]:
    """The claim in the kernel's terms, once the kernel has accepted it."""
    if prices is None:
        raise CertificateError("there are no prices, so nothing bounds the value")
    bound, claimed = read.vector(instance, prices, "prices"), rational(value, "value")
    rows = read.scheme(instance, scheme)
    if proof is None:
        proof = _searched(instance, claimed, rows, bound)
    else:
        _require_well_formed(proof, distinct_signals(instance).m, instance.k)
    claim = for_kernel(instance, claimed, rows, bound, preorder(proof, instance.k))
    try:
        kernel.check(claim)
    except kernel.Malformed as error:
        raise MalformedProof(str(error)) from None
    except kernel.Unproved as error:
        raise CertificateError(str(error)) from None
    return claim


def _searched(instance: Instance, value: Fraction, scheme: Scheme, prices: Vector) -> list[Leaf]:
    """Leaves for prices that came with none. The kernel names any fault but V's being too high."""
    merged = distinct_signals(instance)
    require_few_corners(merged)
    found = proof_of(PatternProgram(merged.mu_0, integer_payoffs(merged)), prices, NO_DEADLINE)
    if found.better and kernel_value(instance, scheme) == value == prices.dot(instance.mu_0):
        _, mu = next(iter(found.better.values()))
        whole = Vector.from_flint(mu.get(theta, ZERO) for theta in range(instance.n))
        raise CertificateError(f"V is above the prices at the posterior {whole}")
    return found.leaves


def require_few_corners(instance: Instance) -> None:
    if most_corners(instance.n, instance.m, instance.k) > limits.CORNERS:
        raise InputError(f"the cells may have more corners than the limit of {limits.CORNERS:,}")


def for_kernel(
    instance: Instance,
    value: Fraction,
    scheme: Scheme,
    prices: Sequence[Fraction],
    tree: Iterable[kernel.Node[fmpq]],
) -> kernel.Certificate[fmpq]:
    """The groups are the signals of `distinct_signals`. A null signal joins the first."""
    first_of = dict(first_alike(instance))
    groups: dict[int, list[int]] = {first: [] for first in first_of.values()}
    for r in range(instance.m):
        groups[first_of.get(r, min(groups))].append(r)
    (claimed,), bound, *rows = exactly([[value], prices, *scheme])
    return kernel.Certificate(
        kernel_instance(instance), claimed, rows, bound, [*groups.values()], tree
    )


def kernel_instance(instance: Instance) -> kernel.Instance[fmpq]:
    (prior,), private = exactly([instance.prior]), exactly(instance.private_scheme)
    sender, receiver = exactly(instance.sender_utility), exactly(instance.receiver_utility)
    return kernel.Instance(prior, sender, receiver, private)


def kernel_value(instance: Instance, scheme: Scheme) -> Fraction:
    return to_fraction(kernel.scheme_value(kernel_instance(instance), exactly(scheme)))


def exactly(table: Iterable[Iterable[Fraction]]) -> list[list[fmpq]]:
    """The solver has its own conversion, so a slip in either cannot reach both."""
    return [[fmpq(*x.as_integer_ratio()) for x in row] for row in table]


def preorder(leaves: Sequence[Leaf], k: int) -> list[kernel.Node[fmpq]]:
    """The tree that has these leaves, as the kernel takes it."""
    nodes: list[kernel.Node[fmpq]] = []
    pending: list[PartialPattern] = [()]
    backwards = [Action(a) for a in reversed(range(k))]
    for leaf in sorted(leaves, key=lambda leaf: leaf.path):
        if not pending or leaf.path < pending[-1]:
            raise MalformedProof(f"the proof covers the actions {leaf.path} twice")
        while (path := pending.pop()) != leaf.path:
            if leaf.path[: len(path)] != path:
                raise MalformedProof(f"the proof does not cover the actions {path}")
            nodes.append(r := int(leaf.path[len(path)][0]))
            pending += [(*path, (r, action)) for action in backwards]
        used = ((*divmod(i, k - 1), x) for i, x in enumerate(leaf.multipliers.raw) if x)
        # A step's multipliers skip its own action.
        nodes.append([(int(path[i][0]), b + (b >= path[i][1]), x) for i, b, x in used])
    if pending:
        raise MalformedProof(f"the proof does not cover the actions {pending[-1]}")
    return nodes


def _require_well_formed(proof: object, m: int, k: int) -> None:
    """Only so that `preorder` can read a stranger's leaves, and say what is wrong with them."""
    if not isinstance(proof, list | tuple) or not all(isinstance(x, Leaf) for x in proof):
        raise MalformedProof(f"proof: expected a list or tuple of leaves, got {excerpt(proof)}")
    for leaf in proof:
        if not (isinstance(leaf.path, tuple) and all(map(_is_step, leaf.path))):
            raise MalformedProof("a leaf's path must be a tuple of pairs of whole numbers")
        if not all(0 <= r < m for r, _ in leaf.path):
            raise MalformedProof("the proof names a private signal that does not exist")
        if not all(0 <= action < k for _, action in leaf.path):
            raise MalformedProof("the proof names an action that does not exist")
        if len(dict(leaf.path)) < len(leaf.path):
            raise MalformedProof(f"the proof does not cover a signal once, but twice: {leaf.path}")
        if not isinstance(leaf.multipliers, Vector):
            raise MalformedProof("a leaf's multipliers must be a Vector")
        multipliers = leaf.multipliers.raw
        if len(multipliers) != len(leaf.path) * (k - 1) or min(multipliers, default=ZERO) < 0:
            each = "each" if k == 2 else f"for each of their {k - 1} rivals"
            raise MalformedProof(f"the actions {leaf.path} need one non-negative multiplier {each}")


def _is_step(step: object) -> bool:
    if not isinstance(step, tuple) or len(step) != 2:
        return False
    return all(isinstance(x, Integral) and not isinstance(x, bool) for x in step)
