"""Program (3): the best scheme of a sender who knows the receiver's private scheme."""

from functools import partial

import pyomo.environ as pyo

from persuasion.model.arguments import checked
from persuasion.model.instance import Instance
from persuasion.numerics.reals import unit_length
from persuasion.programs.exact_model import Model, entries


@checked
def program_3(instance: Instance, *, as_floats: bool = False) -> pyo.ConcreteModel:
    """Program (3), for two actions. Its numbers are fractions, or floats with `as_floats`."""
    instance.require_two_actions("program (3), unlike `milp_model`,")
    m = Model("program (3)", exact=partial(program_3, instance))

    m.Theta = pyo.Set(initialize=range(instance.n))
    m.S = pyo.Set(initialize=range(instance.n))  # Some optimal scheme has only |Θ| signals.
    m.S_R = pyo.Set(initialize=range(instance.m))
    m.A = pyo.Set(initialize=range(2))

    normals = [unit_length(direction) for direction in instance.directions]
    m.mu_0 = pyo.Param(m.Theta, initialize=entries(instance.prior, as_floats))
    m.phi_R = pyo.Param(m.Theta, m.S_R, initialize=entries(instance.private_scheme, as_floats))
    m.u = pyo.Param(m.A, m.Theta, initialize=entries(instance.sender_utility, as_floats))
    m.n = pyo.Param(m.S_R, m.Theta, initialize=entries(normals, as_floats))

    m.phi = pyo.Var(m.Theta, m.S, domain=pyo.NonNegativeReals)
    m.y = pyo.Var(m.S, m.S_R, domain=pyo.Binary)  # (3c)
    linearise(m)  # It adds w = φ·y. Then φ·u(a_y) = (φ − w)·u(a0) + w·u(a1), and φ·(−1)^y = φ − 2w.

    @m.Objective(sense=pyo.maximize)
    def value(m: Model) -> object:  # (3a)
        return sum(
            m.mu_0[th] * m.phi_R[th, r] * ((m.phi[th, s] - w) * m.u[0, th] + w * m.u[1, th])
            for (th, s, r), w in m.w.items()
        )

    @m.Constraint(m.Theta)
    def simplex(m: Model, th: int) -> object:  # (3b)
        return sum(m.phi[th, s] for s in m.S) == 1

    @m.Constraint(m.S, m.S_R)
    def incentive(m: Model, s: int, r: int) -> object:  # (3d)
        terms = (m.mu_0[th] * m.n[r, th] * (m.phi[th, s] - 2 * m.w[th, s, r]) for th in m.Theta)
        return sum(terms) >= 0

    return m


def linearise(m: Model) -> None:
    """Add w[θ, s, r] = φ_θ(s)·y_{s,r}, by linear constraints. This is ours (erratum 6).

    Nothing is approximated, as 0 ≤ φ ≤ 1 and y is 0 or 1. If y = 0, then 0 ≤ w ≤ y makes w = 0.
    If y = 1, the other two constraints make w = φ.
    """
    index = m.Theta * m.S * m.S_R
    m.w = pyo.Var(index, domain=pyo.NonNegativeReals)
    m.w_below_y = pyo.Constraint(index, rule=lambda m, th, s, r: m.w[th, s, r] <= m.y[s, r])
    m.w_below_phi = pyo.Constraint(index, rule=lambda m, th, s, r: m.w[th, s, r] <= m.phi[th, s])
    m.w_above = pyo.Constraint(
        index, rule=lambda m, th, s, r: m.w[th, s, r] >= m.phi[th, s] + m.y[s, r] - 1
    )
