"""The four ways to solve the offline problem. Each ends in exact rationals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpq

from persuasion.lp.deadline import Deadline
from persuasion.lp.program import LinearProgram, Row, dense
from persuasion.lp.simplex import maximise_feasible
from persuasion.model.corners import corners
from persuasion.model.domain import Action, Pattern, Scheme
from persuasion.model.instance import Instance
from persuasion.model.receiver import pattern, scheme_value
from persuasion.model.schemes import from_joints, no_information
from persuasion.numerics.rationals import to_fraction
from persuasion.numerics.vector import Vector
from persuasion.programs import certificate
from persuasion.programs.column_generation import generate, prove_prices, solve_over
from persuasion.programs.master import Split, pattern_program


@dataclass(frozen=True)
class Answer:
    """A scheme and its exact value. There are prices only if the certificate was checked."""

    value: Fraction
    scheme: Scheme
    prices: Vector | None = None
    proof: tuple[certificate.Leaf, ...] | None = None
    repaired: bool = False


def unproved(instance: Instance, scheme: Scheme | None = None) -> Answer:
    scheme = scheme or no_information(instance)
    return Answer(scheme_value(instance, scheme), scheme)


def solve_by_corners(instance: Instance, deadline: Deadline) -> Answer:
    """One LP with n rows, and a column for each corner of the cells."""
    certificate.require_few_corners(instance)
    valued: list[tuple[Vector, fmpq]] = []
    for corner in corners(instance):
        deadline.tick(f"listing corners: {len(valued)}")
        valued.append(corner)
    rows = [
        Row({j: mu.raw[theta] for j, (mu, _) in enumerate(valued) if mu.raw[theta]}, mass, True)
        for theta, mass in enumerate(instance.mu_0.raw)
    ]
    optimum = maximise_feasible(
        LinearProgram([value for _, value in valued], rows), deadline=deadline
    )
    joints = [valued[j][0] * to_fraction(weight) for j, weight in optimum.x.items()]
    value, scheme = to_fraction(optimum.value), from_joints(instance, joints)
    prices = dense(optimum.duals, 0, instance.n)
    certificate.check_attained(instance, value, scheme, prices)
    certificate.check_corners(valued, prices)
    return Answer(value, scheme, prices)


def solve_by_generation(
    instance: Instance, deadline: Deadline, seeds: Sequence[Pattern] = ()
) -> Answer:
    """The reduced program, with patterns generated as the dual prices call for them."""
    program = pattern_program(instance)
    found = generate(program, [pattern(instance, instance.mu_0), *seeds], deadline)
    scheme = _scheme(instance, found.split)
    if found.proof is None:
        return unproved(instance, scheme)
    prices = instance.u[Action.A0] + found.split.prices
    value = prices.dot(instance.mu_0)
    certificate.check_certificate(instance, value, scheme, prices, found.proof)
    return Answer(value, scheme, prices, found.proof)


def solve_by_patterns(instance: Instance, deadline: Deadline) -> Answer:
    """The reduced program as one Pyomo LP over all 2^m patterns."""
    from persuasion.programs.from_pyomo import solve_linear_model
    from persuasion.programs.models import pattern_model

    optimum = solve_linear_model(pattern_model(instance), instance.n, deadline)
    assert optimum is not None  # Revealing nothing is feasible.
    joints = [instance.mu_0 * column for column in optimum.columns if not column.is_zero()]
    scheme, prices = from_joints(instance, joints), optimum.duals / instance.mu_0
    proof = prove_prices(pattern_program(instance), prices - instance.u[Action.A0], deadline)
    certificate.check_certificate(instance, optimum.value, scheme, prices, proof)
    return Answer(optimum.value, scheme, prices, proof)


def solve_by_milp(instance: Instance, deadline: Deadline) -> Answer:
    """Program (3) by GLPK's branch and cut. Its y is then solved exactly, proved, or repaired."""
    from persuasion.programs.from_pyomo import propose_binaries
    from persuasion.programs.models import milp_model

    deadline.tick("running GLPK's branch and cut")
    y, in_time = propose_binaries(milp_model(instance), deadline)
    chosen = [tuple(map(Action, y[i : i + instance.m])) for i in range(0, len(y), instance.m)]
    patterns = list(dict.fromkeys([*chosen, pattern(instance, instance.mu_0)]))
    proposal = unproved(
        instance, _scheme(instance, solve_over(pattern_program(instance), patterns))
    )
    if not in_time:
        return proposal
    answer = solve_by_generation(instance, deadline, patterns)
    if answer.value > proposal.value:
        return replace(answer, repaired=True)
    return replace(answer, scheme=proposal.scheme)


def _scheme(instance: Instance, split: Split) -> Scheme:
    return from_joints(instance, [joint for _, joint in split.signals])


METHODS: dict[str, Callable[[Instance, Deadline], Answer]] = {
    "generation": solve_by_generation,
    "corners": solve_by_corners,
    "patterns": solve_by_patterns,
    "milp": solve_by_milp,
}
