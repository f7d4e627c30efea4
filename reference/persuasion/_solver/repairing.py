"""From a float solver's scheme to an exact one that is worth what it was meant to be."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress, count, islice, zip_longest

from persuasion._io.inputs import fields
from persuasion._solver.baselines import revealing
from persuasion._solver.certificate import kernel_value
from persuasion._solver.intended_actions import TOLERANCE, NearTies, hoped_value, spread
from persuasion._solver.optimal_splits import Answer, Problem
from persuasion.errors import InputError, RepairError
from persuasion.model import CheckedScheme, Instance, Scheme, SchemeLike, SchemeRow, read
from persuasion.model.arguments import checked
from persuasion.model.schemes import (
    SparseJoint,
    from_sparse_joints,
    nearest_scheme,
    to_sparse_joints,
)
from persuasion.numerics.rationals import Number, to_fraction
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import flint_sum

_ROUNDING = Fraction(1, 10**16)


@dataclass(frozen=True)
class RepairReport:
    """What `repair` did to a scheme.

    Attributes:
        scheme: What `repair` returns.
        value: Its exact value.
        signals: The names of its columns. A signal keeps its label, or else its place, as `s1`,
            `s2`, …; a signal that had to be added is `new1`, `new2`, ….
        moved: The most by which any φ(s|θ) changed, in a state that can occur.
    """

    scheme: CheckedScheme
    value: Fraction
    signals: tuple[str, ...]
    moved: Fraction


@checked
def repair(instance: Instance, scheme: SchemeLike, tolerance: Number = TOLERANCE) -> CheckedScheme:
    """Turn a float solver's scheme into an exact one that is worth what it was meant to be.

    Rounding pushes posteriors just past the receiver's ties. This finds the actions that the
    scheme would lead to if its near-ties went the sender's way, and solves exactly for those.
    That can move the scheme far: `programs.repair_report` says how far.

    Args:
        instance: The game and the private scheme.
        scheme: A table `[state][signal]` that is within `tolerance` of being a scheme.
        tolerance: How near a tie must be, as a share of the most that the receiver has at
            stake.

    Returns:
        The best scheme with those actions, which is never worth less than the one given. Signals
        keep their columns, but if that makes more than n, those never sent are left out.

    Raises:
        RepairError: If the scheme counts on near-ties that cannot all be made exact. A scheme
            of `solve` is never refused.
        InputError: If the table is not nearly a scheme.

    Example:
        >>> from persuasion import load_example
        >>> court = load_example("prosecutor")
        >>> exact = repair(court, [[1, 0], [0.42857143, 0.57142857]])
        >>> print(*exact[1])
        3/7 4/7
    """
    return repair_report(instance, scheme, tolerance).scheme


@checked
def repair_report(
    instance: Instance, scheme: SchemeLike, tolerance: Number = TOLERANCE
) -> RepairReport:
    """`repair`, with the value, the signals' names, and how far the scheme moved."""
    slack, (table, names) = fields.tolerance(tolerance), read.rough_scheme(instance, scheme)
    given = nearest_scheme(table, slack)
    hoped, best = _make_exact(instance, given, slack)
    value, exact, width = best.value, best.scheme, len(best.scheme[0])
    if value == kernel_value(instance, given) and len(names) <= instance.n:
        return RepairReport(given, value, names, Fraction(0))
    fresh = (f"new{i}" for i in count(1) if f"new{i}" not in names)
    signals = [*names, *islice(fresh, width - len(names))]
    rows = compress(zip(exact, given, strict=True), instance.prior)
    moved = max(abs(x - y) for pair in rows for x, y in zip_longest(*pair, fillvalue=Fraction(0)))
    falls_short = value < hoped - slack * spread(instance.sender_utility)
    if falls_short and moved > slack and not _stands(instance, given):
        raise RepairError(
            f"the scheme counts on near-ties that cannot all be made exact: it hopes for "
            f"{approximate(hoped, 12)}, but exact schemes with its action patterns reach only "
            f"{approximate(value, 12)}; `solve` gives the optimum"
        )
    kept = [any(column) or width <= instance.n for column in zip(*exact, strict=True)]
    narrow = tuple(SchemeRow(tuple(compress(row, kept))) for row in exact)
    return RepairReport(narrow, value, tuple(compress(signals, kept)), moved)


def _stands(instance: Instance, scheme: Scheme) -> bool:
    """Whether, but for rounding, it is as good as telling the state. Any scheme of `solve` is."""
    return hoped_value(instance, scheme, _ROUNDING) >= kernel_value(instance, revealing(instance))


def near_tie_loss(instance: Instance, scheme: Scheme, value: Fraction) -> Fraction:
    """How much near-ties cost a scheme of this value, and `repair` would win back.

    It is 0 if that is negligible, beside both the sender's stakes and the value hoped for.
    """
    hoped = hoped_value(instance, scheme, TOLERANCE)
    negligible = TOLERANCE * min(spread(instance.sender_utility), abs(hoped))
    if hoped - value <= negligible:
        return Fraction(0)
    with suppress(InputError):  # It is too large to try.
        hoped = min(hoped, _make_exact(instance, scheme, TOLERANCE)[1].value)
    return hoped - value if hoped - value > negligible else Fraction(0)


def _make_exact(instance: Instance, scheme: Scheme, slack: Fraction) -> tuple[Fraction, Answer]:
    """The value that a scheme hopes for, and the best scheme with its patterns, in its columns."""
    joints = to_sparse_joints(instance, scheme)
    sent = {s: joint for s, joint in enumerate(joints) if joint}
    # After a rare private signal everything is a near-tie, so stricter readings are tried too. The
    # last is what the scheme really leads to, which makes the scheme itself a candidate.
    readings = [NearTies(instance, x) for x in (slack, min(slack, _ROUNDING), Fraction(0))]
    meant = [(s, *ties.hoped(joint)) for ties in readings for s, joint in sent.items()]
    hoped = to_fraction(flint_sum([payoff for _, _, payoff in meant[: len(sent)]]))
    problem, aim = Problem(instance), hoped - slack * spread(instance.sender_utility)
    split = problem.best_split(problem.program, [pattern for _, pattern, _ in meant], aim)
    unplaced = dict(split.signals)
    placed: list[SparseJoint] = [{} for _ in joints]
    for s, pattern, _ in meant:
        placed[s] = placed[s] or unplaced.pop(pattern, {})
    return hoped, problem.unproved(from_sparse_joints(instance, [*placed, *unplaced.values()]))
