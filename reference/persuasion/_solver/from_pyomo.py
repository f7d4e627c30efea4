"""From a Pyomo model to GLPK and the exact step."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import pyomo.environ as pyo
from flint import fmpq
from pyomo.core.expr.numvalue import NumericValue
from pyomo.repn import generate_standard_repn

from persuasion._solver.lp.branch_and_cut import Proposal, branch_and_cut
from persuasion._solver.lp.deadline import NO_DEADLINE, Deadline
from persuasion._solver.lp.glpk import rounded
from persuasion._solver.lp.program import LinearProgram, Row, dense
from persuasion._solver.lp.simplex import maximise
from persuasion.model.estimate import Signaling
from persuasion.model.instance import Game
from persuasion.model.schemes import sparse_joint, with_spare
from persuasion.numerics.rationals import to_flint, to_fraction
from persuasion.numerics.vector import ZERO, Vector


@dataclass(frozen=True)
class ModelOptimum:
    value: Fraction
    columns: tuple[Vector, ...]
    """φ(s|·), for each signal s."""


def solve_linear_model(
    model: pyo.ConcreteModel, n: int, deadline: Deadline = NO_DEADLINE
) -> ModelOptimum | None:
    """The exact optimum of one of the LPs of `models`, or None if it is proved infeasible."""
    program = _extract(model, deadline)
    optimum = maximise(program, deadline=deadline)
    if optimum is None:
        return None
    signals = len(program.objective) // n
    phi = dense(optimum.x, 0, n * signals)
    columns = tuple(phi[s::signals] for s in range(signals))
    return ModelOptimum(to_fraction(optimum.value), columns)


def best_of(game: Game, models: Iterable[pyo.ConcreteModel]) -> Signaling | None:
    """Solve each LP of Algorithm F1, skip those that are infeasible, and keep the first best."""
    solved = (solve_linear_model(model, game.n) for model in models)
    best = max((lp for lp in solved if lp is not None), key=lambda lp: lp.value, default=None)
    if best is None:
        return None
    *joints, spare = (sparse_joint(game.mu_0 * column) for column in best.columns)
    return Signaling(with_spare(game, [joint for joint in joints if joint], spare), best.value)


def propose_binaries(model: pyo.ConcreteModel, deadline: Deadline) -> Proposal:
    """GLPK's best values for the binaries, in the model's order."""
    variables = model.component_data_objects(pyo.Var)
    binaries = [j for j, variable in enumerate(variables) if variable.is_binary()]
    return branch_and_cut(rounded(_extract(model, deadline), deadline), binaries, deadline)


def _extract(model: pyo.ConcreteModel, deadline: Deadline) -> LinearProgram:
    index = {id(x): j for j, x in enumerate(model.component_data_objects(pyo.Var))}

    def linear(expression: NumericValue) -> tuple[dict[int, fmpq], fmpq]:
        deadline.check()
        form = generate_standard_repn(expression, quadratic=False)
        pairs = zip(form.linear_vars, form.linear_coefs, strict=True)
        return {index[id(x)]: _exact(a) for x, a in pairs}, _exact(form.constant)

    rows = []
    for constraint in model.component_data_objects(pyo.Constraint):
        terms, constant = linear(constraint.body)
        if constraint.ub is None:
            rows.append(Row({j: -a for j, a in terms.items()}, constant - _exact(constraint.lb)))
        else:
            rows.append(Row(terms, _exact(constraint.ub) - constant, constraint.equality))
    (objective,) = model.component_data_objects(pyo.Objective)
    costs = linear(objective.expr)[0]
    return LinearProgram([costs.get(j, ZERO) for j in range(len(index))], rows)


def _exact(coefficient: object) -> fmpq:
    if not isinstance(coefficient, Fraction | int):
        raise TypeError(f"Pyomo turned an exact coefficient into {coefficient!r}")
    return to_flint(coefficient)
