"""The four ways to solve the offline problem. Each ends in exact rationals."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal, TypeAlias

from flint import fmpq

from persuasion._solver.certificate import kernel_value, require_few_corners
from persuasion._solver.column_generation import generate, proof_of, solve_over
from persuasion._solver.corners import corners
from persuasion._solver.integer_payoffs import Valuer
from persuasion._solver.lp.deadline import Deadline, OutOfTime
from persuasion._solver.lp.program import ONE, LinearProgram, Row
from persuasion._solver.lp.simplex import maximise_feasible
from persuasion._solver.master import Leaf, PatternProgram, Split
from persuasion._solver.sizes import require_few_coefficients
from persuasion.model import Action, CheckedScheme, Instance, Pattern
from persuasion.model.schemes import SparseJoint, from_sparse_joints, no_information, sparse_joint
from persuasion.numerics.rationals import to_fraction
from persuasion.numerics.vector import ZERO, Vector

SolveMethod: TypeAlias = Literal["auto", "generation", "corners", "patterns", "milp"]


@dataclass(frozen=True)
class Answer:
    """A scheme and its exact value. With prices and a proof, it is a proposal to the kernel."""

    value: Fraction
    scheme: CheckedScheme
    prices: Vector | None = None
    proof: tuple[Leaf, ...] | None = None
    repaired: bool = False


@dataclass(frozen=True)
class Problem:
    """An instance, with what every method needs of it."""

    instance: Instance

    @cached_property
    def valuer(self) -> Valuer:
        require_few_coefficients(self.instance.n, self.instance.k, self.instance.m)
        return Valuer(self.instance)

    @cached_property
    def program(self) -> PatternProgram:
        """Program (3), reduced."""
        return PatternProgram(self.instance.mu_0, self.valuer.payoffs)

    @cached_property
    def silent_pattern(self) -> Pattern:
        """What the receiver does if told nothing. It makes any master feasible."""
        return self.valuer.pattern(sparse_joint(self.instance.mu_0))

    def best_split(self, program: PatternProgram, patterns: list[Pattern], aim: Fraction) -> Split:
        """The optimum over some patterns. To reach `aim`, it may also reveal a sliver of the prior.

        What the receiver does if told the state makes any master feasible.
        """
        split = solve_over(program, patterns)
        if split is None or split.value < aim:
            told = [self.valuer.pattern({theta: ONE}) for theta in sparse_joint(self.instance.mu_0)]
            split = solve_over(program, patterns + told)
        assert split is not None
        return split

    def scheme(self, split: Split) -> CheckedScheme:
        return from_sparse_joints(self.instance, list(split.signals.values()))

    def unproved(self, scheme: CheckedScheme | None = None) -> Answer:
        scheme = scheme or no_information(self.instance)
        return Answer(kernel_value(self.instance, scheme), scheme)


def solve_by_corners(problem: Problem, deadline: Deadline) -> Answer:
    """One LP with n rows, and a column for each corner of the cells. Pricing then proves it."""
    instance = problem.instance
    require_few_corners(instance)
    valued: list[tuple[SparseJoint, fmpq]] = []
    rows: list[dict[int, fmpq]] = [{} for _ in instance.prior]
    for mu, value in corners(problem.valuer, deadline.check):
        deadline.tick(f"listing corners: {len(valued)}")
        for theta, x in mu.items():
            rows[theta][len(valued)] = x
        valued.append((mu, value))
    # With every value raised above 0, no mass is left over, so ≤ can stand for Bayes-plausibility.
    lift = 1 - min(value for _, value in valued)
    plausibility = list(map(Row, rows, instance.mu_0.raw))
    program = LinearProgram([value + lift for _, value in valued], plausibility)
    optimum = maximise_feasible(program, deadline=deadline)
    joints = [
        {theta: weight * x for theta, x in valued[j][0].items()}
        for j, weight in sorted(optimum.x.items())
    ]
    prices = Vector.from_flint(optimum.duals.get(i, ZERO) - lift for i in range(instance.n))
    scheme = from_sparse_joints(instance, joints)
    try:
        proof = tuple(proof_of(problem.program, prices, deadline).leaves)
    except OutOfTime:
        return problem.unproved(scheme)
    return Answer(to_fraction(optimum.value - lift), scheme, prices, proof)


def solve_by_generation(
    problem: Problem, deadline: Deadline, seeds: Sequence[Pattern] = ()
) -> Answer:
    """The master program, with patterns generated as its prices call for them."""
    found = generate(problem.program, [problem.silent_pattern, *seeds], deadline)
    split, scheme = found.split, problem.scheme(found.split)
    if found.proof is None:
        return problem.unproved(scheme)
    return Answer(split.value, scheme, split.prices, found.proof)


def solve_by_patterns(problem: Problem, deadline: Deadline) -> Answer:
    """One Pyomo LP over every pattern, solved exactly. Generation then proves its optimum."""
    from persuasion._solver.from_pyomo import solve_linear_model
    from persuasion.programs.models import all_patterns, build_pattern_model

    instance = problem.instance
    patterns = all_patterns(instance.n, instance.m, instance.k)
    model = build_pattern_model(instance, patterns, deadline=deadline)
    optimum = solve_linear_model(model, instance.n, deadline)
    assert optimum is not None  # Revealing nothing is feasible.
    joints = (sparse_joint(instance.mu_0 * column) for column in optimum.columns)
    used = {y: joint for y, joint in zip(patterns, joints, strict=True) if joint}
    scheme = from_sparse_joints(instance, list(used.values()))
    with suppress(OutOfTime):
        if (proved := solve_by_generation(problem, deadline, list(used))).prices is not None:
            return replace(proved, value=optimum.value, scheme=scheme)
    return problem.unproved(scheme)


def solve_by_milp(problem: Problem, deadline: Deadline) -> Answer:
    """Program (3) by GLPK's branch and cut. Its y is then solved exactly, proved, or repaired."""
    from persuasion._solver.from_pyomo import propose_binaries
    from persuasion.programs.models import build_milp_model

    instance = problem.instance
    found = propose_binaries(build_milp_model(instance, deadline=deadline), deadline)
    patterns = [*_patterns_of(found.binaries, instance.m, instance.k), problem.silent_pattern]
    split = solve_over(problem.program, patterns, deadline.with_grace().with_grace())
    assert split is not None
    proposal = problem.unproved(problem.scheme(split))
    if found.in_time:
        with suppress(OutOfTime):
            answer = solve_by_generation(problem, deadline, list(split.signals))
            if answer.value > proposal.value:
                return replace(answer, repaired=True)
            if answer.value == proposal.value:
                return replace(answer, scheme=proposal.scheme)
    return proposal


def _patterns_of(y: Sequence[int], m: int, k: int) -> list[Pattern]:
    """Read the binaries of `milp_model`: k − 1 for each pair of signals, all 0 for a0."""
    groups = (y[i : i + k - 1] for i in range(0, len(y), k - 1))
    actions = [Action(group.index(1) + 1 if 1 in group else 0) for group in groups]
    return [tuple(actions[i : i + m]) for i in range(0, len(actions), m)]


METHODS: dict[SolveMethod, Callable[[Problem, Deadline], Answer]] = {
    "generation": solve_by_generation,
    "corners": solve_by_corners,
    "patterns": solve_by_patterns,
    "milp": solve_by_milp,
}
