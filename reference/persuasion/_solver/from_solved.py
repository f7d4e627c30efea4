"""From a model that another solver has solved, to an exact scheme."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import pyomo.environ as pyo
from flint import fmpq
from pyomo.core.expr.numvalue import NumericValue
from pyomo.repn import generate_standard_repn

from persuasion._solver.lp.program import ONE, LinearProgram, Row
from persuasion._solver.lp.simplex import maximise
from persuasion._solver.repairing import repair
from persuasion.errors import InputError, NearTieWarning, RepairError, warn
from persuasion.model import CheckedScheme, Instance, SchemeRow, pattern
from persuasion.model.arguments import checked
from persuasion.numerics.rationals import rational, to_flint, to_fraction
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import ZERO, Vector
from persuasion.programs.exact_model import Model


@checked
def scheme_from_model(instance: Instance, model: pyo.ConcreteModel) -> CheckedScheme:
    """The exact scheme behind a model of program (3) that another solver has solved.

    It keeps the solver's integers, and solves the linear program that remains exactly, with any
    constraints, variables or objective that you added. A float of yours stands for a simple
    fraction that is within rounding of it, if there is one. The scheme is the best for those
    integers; that they are the best is not certified.

    If they allow no exact scheme, it tries the actions that `repair` finds, and then raises
    `RepairError`. It warns if the exact objective is clearly worse than the solver's.
    """
    if not isinstance(model, Model) or model.exact is None:
        raise InputError("model: expected one from program_3, milp_model or pattern_model")
    if model.exact.args[0] != instance:
        raise InputError("model: it was built from another instance")
    if any(x.value is None for x in model.phi.values()):
        raise InputError("model: phi has no values; solve it first, and load the solution")
    program, solved, index = _program(model.clone(), model.exact())
    if (best := maximise(program)) is None and hasattr(model, "y"):
        program, *_ = _program(_with_repaired_actions(instance, model.clone()), model.exact())
        best = maximise(program)
    if best is None:
        raise RepairError(
            "the solver's answer is feasible only within its tolerances; if numbers of your own "
            "must agree exactly, give them as fractions"
        )
    # Of several optima, prefer one that is 0 wherever the solver's is.
    unused = Row({j: ONE for j, x in enumerate(solved) if x * 10**9 < 1})
    alike = maximise(replace(program, rows=[*program.rows, unused]))
    best = alike if alike is not None and alike.value == best.value else best
    claimed = sum((a * x for a, x in zip(program.objective, solved, strict=True)), ZERO)
    if (loss := claimed - best.value) > max(map(abs, program.objective)) / 10**5:
        gap = approximate(to_fraction(loss))
        warn(NearTieWarning(f"the solver's tolerances flatter its objective by {gap}"))
    phi = [to_fraction(best.x.get(index[x.name], ZERO)) for x in model.phi.values()]
    return _table(phi, instance.n)


def _table(phi: Sequence[Fraction], n: int) -> CheckedScheme:
    width = len(phi) // n
    return tuple(SchemeRow(tuple(phi[i : i + width])) for i in range(0, len(phi), width))


def _with_repaired_actions(instance: Instance, model: Model) -> Model:
    """The model, with y set to what the receiver does under `repair` of the solver's scheme."""
    given = _table([rational(x.value, "phi") for x in model.phi.values()], instance.n)
    columns = list(zip(*repair(instance, given, Fraction(1, 10**5)), strict=True))
    for (s, j), y in model.y.items():
        r, action = divmod(j, instance.k - 1)
        if s < len(columns) and not y.fixed:
            y.value = int(pattern(instance, instance.mu_0 * Vector(columns[s]))[r] == action + 1)
    return model


def _program(
    model: pyo.ConcreteModel, exact: pyo.ConcreteModel
) -> tuple[LinearProgram, list[fmpq], dict[str, int]]:
    """The model as an exact LP, the solver's point in it, and each variable's column.

    A variable that may be negative is its own column less the next. It alters both models.
    """
    variables = list(model.component_data_objects(pyo.Var))
    index = {x.name: 2 * j for j, x in enumerate(variables)}
    signed = {x.name for x in variables if x.lb is None or x.lb < 0}
    ours = {x.name: x.body for x in exact.component_data_objects(pyo.Constraint)}
    twins = {x.name: x for x in exact.component_data_objects(pyo.Var)}

    def columns(form: Mapping[str, fmpq]) -> dict[int, fmpq]:
        terms = {index[name]: a for name, a in form.items() if name}
        return terms | {index[name] + 1: -a for name, a in form.items() if name in signed}

    def between(form: Mapping[str, fmpq], low: object, high: object) -> Iterator[Row]:
        for sign, bound in ((-1, low), (1, high)):
            if bound is not None:
                terms = {j: sign * a for j, a in columns(form).items()}
                yield Row(terms, sign * (_simple(bound) - form.get("", ZERO)))

    rows, solved = list[Row](), list[fmpq]()
    for x in variables:
        twin, value, low, high = twins.get(x.name, x), x.value or 0, x.lb, x.ub
        if x.is_integer() or twin.is_integer():
            x.fix(value := round(value))
        if x.fixed:
            twin.fix(to_fraction(_simple(value)))
            low = high = value
        rows += between({x.name: ONE}, low if low or x.name in signed else None, high)
        solved += [_simple(max(value, 0)), _simple(max(-value, 0))]
    for row in model.component_data_objects(pyo.Constraint, active=True):
        rows += between(_meant(row.body, ours.get(row.name)), row.lb, row.ub)
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"model: expected one active objective, got {len(objectives)}")
    costs, sign = columns(_meant(objectives[0].expr, exact.value.expr)), -objectives[0].sense
    objective = [sign * costs.get(j, ZERO) for j in range(len(solved))]
    return LinearProgram(objective, rows), solved, index


def _meant(expression: NumericValue, ours: NumericValue | None) -> dict[str, fmpq]:
    """Our exact expression, if the model's is only that in floats."""
    given = _linear(expression)
    exact = given if ours is None else _linear(ours)
    error = max(abs(given.get(name, ZERO) - exact.get(name, ZERO)) for name in given | exact)
    return exact if error <= max(map(abs, exact.values())) / 10**12 else given


def _linear(expression: NumericValue) -> dict[str, fmpq]:
    """Each variable's coefficient, by name. The constant has the empty name."""
    form = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        raise InputError(f"model: only linear expressions can be made exact, not {expression}")
    pairs = zip(form.linear_vars, form.linear_coefs, strict=True)
    return {"": _simple(form.constant)} | {x.name: _simple(a) for x, a in pairs}


def _simple(number: object) -> fmpq:
    x = rational(number, "model")
    near = x.limit_denominator(10**6) if isinstance(number, float) else x
    return to_flint(near if abs(near - x) <= abs(x) * Fraction(1, 10**15) else x)
