"""From a float solver's scheme to an exact one that is worth what it was meant to be."""

from contextlib import suppress
from fractions import Fraction

from persuasion.errors import InputError, RepairError
from persuasion.inputs import fields
from persuasion.model import read
from persuasion.model.arguments import checked
from persuasion.model.domain import CheckedScheme, Pattern, Scheme, SchemeLike
from persuasion.model.instance import Instance
from persuasion.model.schemes import nearest_scheme, to_sparse_joints
from persuasion.numerics.rationals import Number, to_fraction
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import flint_sum
from persuasion.programs.column_generation import solve_over
from persuasion.programs.methods import Answer, Problem
from persuasion.programs.near_ties import TOLERANCE, NearTies, hoped_value, spread


@checked
def repair(instance: Instance, scheme: SchemeLike, tolerance: Number = TOLERANCE) -> CheckedScheme:
    """Turn a float solver's scheme into an exact one that is worth what it was meant to be.

    Rounding pushes posteriors just past the receiver's ties. This finds the actions that the
    scheme would lead to if its near-ties went the sender's way, and solves exactly for those.

    Args:
        instance: The game and the private scheme.
        scheme: A table `[state][signal]` that is within `tolerance` of being a scheme.
        tolerance: How near a tie must be, as a share of the most that the receiver has at
            stake.

    Returns:
        A scheme of at most n signals. It is worth the value hoped for, or more, less at most
        `tolerance` times the most by which two of the sender's utilities differ in one state.

    Raises:
        RepairError: If the near-ties cannot all be made exact.
        InputError: If the table is not nearly a scheme.

    Example:
        >>> from persuasion import load_example
        >>> court = load_example("prosecutor")
        >>> exact = repair(court, [[1, 0], [0.42857143, 0.57142857]])
        >>> print(*exact[1])
        3/7 4/7
    """
    slack = fields.tolerance(tolerance)
    rows = nearest_scheme(read.rough_scheme(instance, scheme), slack)
    hoped, best = _make_exact(instance, rows, slack)
    if best.value < hoped - slack * spread(instance.sender_utility):
        raise RepairError(
            f"the scheme counts on near-ties that cannot all be made exact: it hopes for "
            f"{approximate(hoped, 12)}, but exact schemes with its action patterns reach only "
            f"{approximate(best.value, 12)}; `solve` gives the optimum"
        )
    return best.scheme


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
    """The value that a scheme hopes for, and the best exact scheme with the patterns it meant."""
    joints = [joint for joint in to_sparse_joints(instance, scheme) if joint]
    problem, ties = Problem(instance), NearTies(instance, slack)
    meant = [ties.hoped(joint) for joint in joints]
    hoped = to_fraction(flint_sum([payoff for _, payoff in meant]))

    def best_over(patterns: list[Pattern]) -> Answer | None:
        split = solve_over(problem.program, list(dict.fromkeys(patterns)))
        return None if split is None else problem.unproved(problem.scheme(split))

    intended = [pattern for pattern, _ in meant]
    best = best_over(intended)
    if best is None or best.value < hoped - slack * spread(instance.sender_utility):
        # Moving a sliver of the prior elsewhere may do it.
        actual = [problem.valuer.pattern(joint) for joint in joints]
        best = best_over(intended + actual + problem.revealing_patterns)
    assert best is not None
    return hoped, best
