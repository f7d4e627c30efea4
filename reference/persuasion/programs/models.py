"""The paper's programs as Pyomo models. docs/pyomo.md shows them at work.

`program_3` and Algorithm F1's `linear_program` are as the paper prints them. This file has our
wider forms of program (3): `milp_model` takes any number of actions, and `pattern_model` needs no
binaries. `solve` runs them for its methods `milp` and `patterns`, and by default never imports
Pyomo. tests/programs/test_pyomo_models.py holds all the forms equal.

Each model has the variables `phi[θ, s]` and the objective `value`. Its numbers are fractions, or
floats with `as_floats=True`.
"""

from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import product

import pyomo.environ as pyo
from pyomo.core.expr.numvalue import NumericValue

from persuasion import limits
from persuasion._solver.from_solved import scheme_from_model
from persuasion._solver.lp.deadline import NO_DEADLINE, Deadline
from persuasion.algorithms.algorithm_f1 import linear_program
from persuasion.errors import InputError
from persuasion.model import Action, Instance, Pattern
from persuasion.model.arguments import checked
from persuasion.model.estimate import SignalingProblem
from persuasion.model.receiver import pattern_payoff
from persuasion.numerics.rationals import Whole, count, integer
from persuasion.numerics.reals import unit_length
from persuasion.numerics.vector import Vector
from persuasion.programs.exact_model import Model, entries
from persuasion.programs.program_3 import program_3

__all__ = [
    "all_patterns",
    "linear_program",
    "milp_model",
    "pattern_model",
    "program_3",
    "scheme_from_model",
    "signaling_model",
]


class _Builder:
    """What the models share: the scheme `phi[θ, s]`, whose rows are distributions."""

    def __init__(
        self, model: Model, n: int, signals: int, as_floats: bool, deadline: Deadline
    ) -> None:
        self.model, self.as_floats, self.deadline = model, as_floats, deadline
        model.phi = self.phi = pyo.Var(range(n), range(signals), domain=pyo.NonNegativeReals)
        model.simplex = simplex = pyo.ConstraintList()
        for theta in range(n):
            simplex.add(pyo.quicksum(self.phi[theta, s] for s in range(signals)) == 1)

    def sum(self, weights: Vector, variable: pyo.Var, *index: int) -> NumericValue:
        """Σ_θ weights(θ)·variable[θ, *index]."""
        self.deadline.check()
        numbers = entries(weights, self.as_floats).values()
        return pyo.quicksum(variable[theta, *index] * w for theta, w in enumerate(numbers))

    def maximise(self, terms: Iterable[NumericValue]) -> pyo.ConcreteModel:
        self.model.value = pyo.Objective(expr=pyo.quicksum(terms), sense=pyo.maximize)
        return self.model


@checked
def milp_model(instance: Instance, *, as_floats: bool = False) -> pyo.ConcreteModel:
    """Program (3) as a mixed-integer linear program, with n signals.

    It has the binaries `y[s, r]`, whose number is limited, and `w[θ, s, r]`, which stands for
    φ_θ(s)·y_{s,r} (erratum 6).

    With k > 2 actions, which the paper does not have, y_{s,r} becomes k − 1 binaries of which at
    most one is 1. Action a ≥ 1 then has the index r·(k − 1) + a − 1 in place of r.
    """
    return build_milp_model(instance, as_floats)


@checked
def pattern_model(
    instance: Instance, patterns: Sequence[Pattern] | None = None, *, as_floats: bool = False
) -> pyo.ConcreteModel:
    """Program (3) with y fixed, which makes it a linear program.

    `patterns` has, for each of the sender's signals, the action after each private signal. The
    default is `all_patterns`, which gives the optimum of program (3).
    """
    y = all_patterns(instance.n, instance.m, instance.k) if patterns is None else patterns
    return build_pattern_model(instance, y, as_floats)


def build_milp_model(
    instance: Instance, as_floats: bool = False, deadline: Deadline = NO_DEADLINE
) -> pyo.ConcreteModel:
    n, m, others = instance.n, instance.m, instance.k - 1
    if n * m * others > limits.MILP_BINARIES:
        raise InputError(f"the MILP is past the limit of {limits.MILP_BINARIES} binary variables")
    mu_0, u = instance.mu_0, instance.sender_payoffs
    model = Model("program (3)", exact=partial(milp_model, instance))
    b = _Builder(model, n, n, as_floats, deadline)  # (3b)
    model.y = y = pyo.Var(range(n), range(m * others), domain=pyo.Binary)  # (3c)
    model.w = w = pyo.Var(range(n), range(n), range(m * others), domain=pyo.NonNegativeReals)
    model.linearised = linearised = pyo.ConstraintList()
    model.incentive = incentive = pyo.ConstraintList()
    objective = [b.sum(mu_0 * u[Action.A0], b.phi, s) for s in range(n)]  # (3a)
    for s, r in product(range(n), range(m)):
        index = {a: r * others + a - 1 for a in range(1, instance.k)}
        for theta, j in product(range(n), index.values()):
            deadline.check()
            linearised.add(w[theta, s, j] <= b.phi[theta, s])
            linearised.add(w[theta, s, j] <= y[s, j])
            linearised.add(w[theta, s, j] >= b.phi[theta, s] + y[s, j] - 1)
        if others > 1:
            linearised.add(pyo.quicksum(y[s, j] for j in index.values()) <= 1)
        for advantage in _advantages(instance, r, Action.A0):  # (3d), if y = 0
            elsewhere = pyo.quicksum(b.sum(advantage, w, s, j) for j in index.values())
            incentive.add(b.sum(advantage, b.phi, s) - elsewhere >= 0)
        for a, j in index.items():
            for advantage in _advantages(instance, r, a):  # (3d), if y = a
                incentive.add(b.sum(-advantage, w, s, j) <= 0)
            gain = mu_0 * instance.likelihoods[r] * (u[a] - u[Action.A0])
            objective.append(b.sum(gain, w, s, j))  # (3a)
    return b.maximise(objective)


def build_pattern_model(
    instance: Instance,
    y: Sequence[Pattern],
    as_floats: bool = False,
    deadline: Deadline = NO_DEADLINE,
) -> pyo.ConcreteModel:
    model = Model("program (3), reduced", exact=partial(pattern_model, instance, tuple(y)))
    b = _Builder(model, instance.n, len(y), as_floats, deadline)
    model.incentive = incentive = pyo.ConstraintList()
    advantages = cache(partial(_advantages, instance))
    for s, r in product(range(len(y)), range(instance.m)):
        for advantage in advantages(r, y[s][r]):
            incentive.add(b.sum(advantage, b.phi, s) >= 0)
    payoffs = (instance.mu_0 * pattern_payoff(instance, actions) for actions in y)
    return b.maximise(b.sum(payoff, b.phi, s) for s, payoff in enumerate(payoffs))


def _advantages(instance: Instance, r: int, action: int) -> list[Vector]:
    """The weights of φ(s|·) in (3d): μ0·φ^R(r|·)·(u^R(action) − u^R(b)), for each action b.

    Those that are zero are left out. The rest get length 1, so that the units do not matter.
    """
    belief, u_R = instance.mu_0 * instance.likelihoods[r], instance.receiver_payoffs
    weights = (belief * (u_R[action] - rival) for rival in u_R)
    return [unit_length(weight) for weight in weights if not weight.is_zero()]


def signaling_model(
    problem: SignalingProblem, y: Sequence[Pattern], *, as_floats: bool = False
) -> pyo.ConcreteModel:
    """`linear_program`, with its `simplex`, `margin` and `cap` as lists that take `add`."""
    model = linear_program(problem, y, as_floats=as_floats)
    for name in ("simplex", "margin", "cap"):
        indexed, listed = getattr(model, name), pyo.ConstraintList()
        model.del_component(name)
        model.add_component(name, listed)
        for row in indexed.values():
            listed.add(row.expr)
    return model


def all_patterns(n: Whole, m: Whole, k: Whole = 2) -> list[Pattern]:
    """The k^m ways to take one of k actions after each private signal, in lexicographic order.

    They are refused if a program with n variables for each would be past the limit.
    """
    n, m, k = count(n, "n"), integer(m, "m", 0, limits.SIGNALS), integer(k, "k", 2, limits.ACTIONS)
    if n * k**m > limits.PATTERN_VARIABLES:
        raise InputError(
            f"listing every pattern is past the limit of {limits.PATTERN_VARIABLES:,} variables"
        )
    return list(product(map(Action, range(k)), repeat=m))
