"""The paper's programs as Pyomo models, with `Fraction` coefficients.

These are the programs as the paper writes them. They run only for the methods `milp`, `patterns`
and `enumeration`. By default, `solve` and `learn` never import Pyomo: they run the reduced form
in `master`. Two tests hold the forms equal: `test_the_fast_methods_equal_the_pyomo_model` for
program (3), and `test_generation_equals_the_pyomo_model` for Compute-Signaling.

Pass `as_floats=True` for a model that Pyomo's writers can hand to another solver.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product

import pyomo.environ as pyo
from pyomo.common.numeric_types import RegisterNumericType
from pyomo.core.expr.numvalue import NumericValue

from persuasion import limits
from persuasion.errors import InputError
from persuasion.model.domain import Action, Pattern
from persuasion.model.estimate import SignalingProblem
from persuasion.model.instance import Instance
from persuasion.model.receiver import pattern_payoff
from persuasion.numerics.vector import Vector

__all__ = ["all_patterns", "milp_model", "pattern_model", "signaling_model"]

RegisterNumericType(Fraction)


class _Builder:
    """What the models share: the scheme `phi[θ, s]`, whose rows are distributions."""

    def __init__(self, name: str, n: int, signals: int, as_floats: bool) -> None:
        self.as_floats, self.states = as_floats, range(n)
        self.model = pyo.ConcreteModel(name=name)
        self.phi = self.variable("phi", pyo.NonNegativeReals, n, signals)
        simplex = self.constraints("simplex")
        for theta in self.states:
            simplex.add(pyo.quicksum(self.phi[theta, s] for s in range(signals)) == 1)

    def variable(self, name: str, domain: pyo.Set, *shape: int) -> pyo.Var:
        variable = pyo.Var(*map(range, shape), domain=domain)
        self.model.add_component(name, variable)
        return variable

    def constraints(self, name: str) -> pyo.ConstraintList:
        constraints = pyo.ConstraintList()
        self.model.add_component(name, constraints)
        return constraints

    def number(self, x: Fraction) -> Fraction | float:
        return float(x) if self.as_floats else x

    def sum(self, weights: Vector, variable: pyo.Var, *index: int) -> NumericValue:
        """Σ_θ weights(θ)·variable[θ, *index]."""
        return pyo.quicksum(
            variable[theta, *index] * self.number(w) for theta, w in enumerate(weights)
        )

    def maximise(self, terms: Iterable[NumericValue]) -> pyo.ConcreteModel:
        self.model.add_component(
            "value", pyo.Objective(expr=pyo.quicksum(terms), sense=pyo.maximize)
        )
        return self.model


def milp_model(instance: Instance, *, as_floats: bool = False) -> pyo.ConcreteModel:
    """Program (3), with n signals. `w[θ, s, r]` stands for φ_θ(s)·y_{s,r} (erratum 6)."""
    n, m, mu_0 = instance.n, instance.m, instance.mu_0
    if n * m > limits.MILP_BINARIES:
        raise InputError(f"the MILP is past the limit of {limits.MILP_BINARIES} binary variables")
    b = _Builder("program (3)", n, n, as_floats)  # (3b)
    y = b.variable("y", pyo.Binary, n, m)  # (3c)
    w = b.variable("w", pyo.NonNegativeReals, n, n, m)
    linearised, incentive = b.constraints("linearised"), b.constraints("incentive")
    objective = [b.sum(mu_0 * instance.u[Action.A0], b.phi, s) for s in range(n)]  # (3a)
    for s, r in product(range(n), range(m)):
        for theta in range(n):
            linearised.add(w[theta, s, r] <= b.phi[theta, s])
            linearised.add(w[theta, s, r] <= y[s, r])
            linearised.add(w[theta, s, r] >= b.phi[theta, s] + y[s, r] - 1)
        if not (n_r := mu_0 * instance.directions[r]).is_zero():
            incentive.add(b.sum(n_r, b.phi, s) - b.sum(n_r, w, s, r) >= 0)  # (3d), if y = 0
            incentive.add(b.sum(n_r, w, s, r) <= 0)  # (3d), if y = 1
        objective.append(b.sum(mu_0 * instance.gains[r], w, s, r))  # (3a)
    return b.maximise(objective)


def pattern_model(
    instance: Instance, patterns: Sequence[Pattern] | None = None, *, as_floats: bool = False
) -> pyo.ConcreteModel:
    """Program (3) with y fixed: signal s follows `patterns[s]`. By default, every pattern once."""
    y = all_patterns(instance.n, instance.m) if patterns is None else patterns
    b, mu_0 = _Builder("program (3), reduced", instance.n, len(y), as_floats), instance.mu_0
    incentive = b.constraints("incentive")
    for s, r in product(range(len(y)), range(instance.m)):
        if not (n_r := mu_0 * instance.directions[r]).is_zero():
            incentive.add(b.sum(n_r * (-1) ** y[s][r], b.phi, s) >= 0)
    return b.maximise(b.sum(mu_0 * pattern_payoff(instance, y[s]), b.phi, s) for s in range(len(y)))


def signaling_model(
    problem: SignalingProblem, y: Sequence[Pattern], *, as_floats: bool = False
) -> pyo.ConcreteModel:
    """The LP of Algorithm F1 for one y. The last signal is s^b."""
    mu_0, s_b = problem.game.mu_0, len(y) - 1
    b = _Builder("Compute-Signaling", problem.game.n, len(y), as_floats)
    margin, cap = b.constraints("margin"), b.constraints("cap")
    for s, (r, signal) in product(range(s_b), enumerate(problem.signals)):
        side = b.sum(mu_0 * signal.normal * (-1) ** y[s][r], b.phi, s)
        margin.add(side - b.sum(mu_0 * problem.margin, b.phi, s) >= 0)
    cap.add(b.sum(mu_0, b.phi, s_b) - b.number(problem.cap) <= 0)
    return b.maximise(b.sum(mu_0 * problem.payoff(y[s]), b.phi, s) for s in range(len(y)))


def all_patterns(n: int, m: int) -> list[Pattern]:
    """All 2^m patterns, if a program with n variables for each is within the limit."""
    if n * 2**m > limits.PATTERN_VARIABLES:
        raise InputError(
            f"listing every pattern is past the limit of {limits.PATTERN_VARIABLES:,} variables"
        )
    return list(product(Action, repeat=m))
