"""The Pyomo models in the hands of a second solver, HiGHS."""

import pickle
import re
from dataclasses import replace
from fractions import Fraction as F
from itertools import product

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given

from persuasion import (
    AssumptionError,
    InputError,
    NearTieWarning,
    RepairError,
    algorithms,
    load_example,
    random_instance,
    solve,
)
from persuasion._solver.from_pyomo import solve_linear_model
from persuasion.model import normal
from persuasion.programs import models
from persuasion.programs.models import milp_model, pattern_model, program_3, scheme_from_model
from persuasion.simulation import knowledge
from persuasion.strategies import instances
from tests import oracle
from tests.support import examples, game

MARKET, COURT = load_example("marketplace"), load_example("prosecutor")
V_MARKET = oracle.concavify(MARKET)
FORMS = [program_3, milp_model, pattern_model]


def solved(model):
    pyo.SolverFactory("appsi_highs").solve(model, options={"mip_rel_gap": 0})
    return model


def chance(model, s):
    return sum(model.mu_0[theta] * model.phi[theta, s] for theta in model.Theta)


def test_program_3_has_the_papers_parts():
    model = program_3(MARKET)
    assert list(model.mu_0.values()) == list(MARKET.prior)
    assert list(model.simplex) == [0, 1, 2]
    pairs = list(product(range(3), repeat=2))
    assert list(model.phi) == list(model.y) == list(model.incentive) == pairs
    assert all(x.is_binary() for x in model.y.values())
    for r, direction in enumerate(oracle.normals(MARKET)):
        n_r = [model.n[r, theta] for theta in model.Theta]
        assert len({a / b for a, b in zip(n_r, direction, strict=True)}) == 1
        assert np.allclose(np.array(n_r, float), np.array(list(normal(MARKET, r)), float))
    with pytest.raises(AssumptionError, match="milp_model"):
        program_3(load_example("adviser"))


@examples(0.2)
@given(instances(max_states=2, max_signals=2))
def test_each_y_of_program_3_is_the_same_lp_as_in_the_other_forms(instance):
    values = []
    for y in product(product((0, 1), repeat=instance.m), repeat=instance.n):
        plain, general = program_3(instance), milp_model(instance)
        for model in (plain, general):
            model.fixed = pyo.ConstraintList()
            for (s, r), x in model.y.items():
                model.fixed.add(x == y[s][r])
        found = [
            solve_linear_model(x, instance.n) for x in (plain, general, pattern_model(instance, y))
        ]
        (value,) = {x and x.value for x in found}
        values += [value] * (value is not None)
    assert max(values) == oracle.concavify(instance) == solve(instance).value


@pytest.mark.parametrize("build", FORMS)
@pytest.mark.parametrize(("n", "m", "seed"), [(2, 3, 0), (3, 3, 1), (4, 2, 2), (3, 4, 3)])
def test_the_round_trip_gives_an_exactly_optimal_scheme(build, n, m, seed):
    instance = random_instance(n, m, seed)
    model = solved(build(instance, as_floats=seed > 0))
    scheme = scheme_from_model(instance, model)
    assert oracle.scheme_value(instance, scheme) == oracle.concavify(instance)
    assert all(sum(row) == 1 and min(row) >= 0 for row in scheme)
    assert all(abs(scheme[theta][s] - x.value) < 1e-4 for (theta, s), x in model.phi.items())


@pytest.mark.parametrize("build", FORMS[1:])
def test_so_it_does_with_three_actions(build):
    adviser = load_example("adviser")
    scheme = scheme_from_model(adviser, solved(build(adviser, as_floats=True)))
    assert oracle.scheme_value(adviser, scheme) == F(39, 100)


@pytest.mark.parametrize("build", FORMS)
def test_a_null_signal_and_an_impossible_state_do_no_harm(build):
    odd = game([-1, 1, 5], [[1, 0], [1, 0], [1, 0]], prior=[0.3, 0.7, 0])
    scheme = scheme_from_model(odd, solved(build(odd, as_floats=True)))
    assert oracle.scheme_value(odd, scheme) == F(3, 5)


@pytest.mark.parametrize("build", FORMS)
@pytest.mark.parametrize("unit", [F(1, 10**400), F(1, 10**6), 10**15])
def test_the_receivers_units_do_not_matter(build, unit):
    scaled = game([-unit, unit], prior=[0.3, 0.7])
    assert pyo.value(solved(build(scaled, as_floats=True)).value) == pytest.approx(0.6)


@pytest.mark.parametrize("build", FORMS)
@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_an_exact_model_is_written_in_plain_numbers(build, kind, tmp_path):
    path, highs = str(tmp_path / f"model.{kind}"), highspy.Highs()
    build(MARKET).clone().write(path, io_options={"symbolic_solver_labels": True})
    highs.silent()
    assert highs.readModel(path) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(float(V_MARKET), rel=1e-4)


@pytest.mark.parametrize("kind", ["lp", "nl"])
def test_so_are_the_fractions_that_a_user_adds(kind, tmp_path):
    problem = algorithms.signaling_problem(knowledge(COURT), [], [1, 1], [0, 0], 0.01)
    for model in (program_3(COURT, as_floats=True), models.signaling_model(problem, [(), ()])):
        model.mine = pyo.Constraint(expr=F(-1, 8) * model.phi[0, 0] <= F(3, 16))
        power = 2 if kind == "nl" else 1  # An NL file spells a nonlinear term in its own way.
        model.more = pyo.Constraint(expr=model.phi[0, 0] ** power * F(5, 32) <= 1)
        model.write(str(tmp_path / f"model.{kind}"))
        text = (tmp_path / f"model.{kind}").read_text("utf-8")
        assert not re.search(r"\d/\d", text)
        assert all(number in text for number in ("-0.125", "0.1875", "0.15625"))


def test_a_users_constraint_holds_exactly():
    """The judge convicts after signal 1, which may be sent a third of the time."""
    model = program_3(COURT, as_floats=True)
    model.y[0, 0].fix(0)
    model.mine = pyo.Constraint(expr=chance(model, 1) <= 1 / 3)
    scheme = scheme_from_model(COURT, solved(model))
    assert sum(p * row[1] for p, row in zip(COURT.prior, scheme, strict=True)) == F(1, 3)
    assert oracle.scheme_value(COURT, scheme) == F(1, 3)
    assert model.y[0, 0].fixed


def test_so_do_a_users_variables_objective_and_changes():
    model = pattern_model(COURT, [(0,), (1,)], as_floats=True)
    model.phi[0, 1].fix(0.7)
    model.t = pyo.Var(bounds=(-5, None))
    model.mine = pyo.Constraint(expr=model.t == -model.phi[1, 1])
    model.value.deactivate()
    model.cost = pyo.Objective(expr=model.t + 3)
    assert scheme_from_model(COURT, solved(model)) == ((F(3, 10), F(7, 10)), (F(7, 10), F(3, 10)))
    model.incentive[2].set_value(model.phi[1, 1] <= 0.25)
    assert scheme_from_model(COURT, solved(model))[1] == (F(3, 4), F(1, 4))


def test_the_duals_are_the_prices():
    model = pattern_model(COURT, as_floats=True)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    duals = [solved(model).dual[row] for row in model.simplex.values()]
    assert duals == pytest.approx([0.3 * 2, 0])  # Each guilty defendant brings an innocent along.


def pretend(y, phi):
    model = program_3(COURT, as_floats=True)
    model.y.set_values({(s, 0): x for s, x in enumerate(y)})
    model.phi.set_values({(theta, s): phi[theta][s] for theta, s in model.phi})
    model.w.set_values({(theta, s, 0): phi[theta][s] * y[s] for theta, s in model.phi})
    return model


def test_an_answer_that_only_tolerances_allow_is_not_passed_on_in_silence():
    hairline, model = load_example("hairline"), program_3(COURT)
    model.mine = pyo.Constraint(expr=model.phi[0, 0] + model.phi[0, 1] <= 1 - F(1, 10**12))
    with pytest.raises(RepairError, match="only within its tolerances"):
        scheme_from_model(COURT, solved(model))
    scheme = scheme_from_model(hairline, solved(program_3(hairline, as_floats=True)))
    assert oracle.scheme_value(hairline, scheme) == oracle.concavify(hairline)
    with pytest.warns(NearTieWarning, match=r"by 0\.4$"):
        scheme = scheme_from_model(COURT, pretend([0, 1], [[0, 1], [0, 1]]))
    assert oracle.scheme_value(COURT, scheme) == F(3, 5)


def test_what_cannot_be_read_back_is_refused():
    curved = pretend([0, 1], [[0, 1], [1, 0]])
    curved.mine = pyo.Constraint(expr=curved.phi[0, 0] ** 2 <= 1)
    other = replace(COURT, prior=[0.4, 0.6])
    for instance, model, cause in [
        (COURT, pyo.ConcreteModel(), "expected one from program_3"),
        (COURT, None, "expected one from program_3"),
        (COURT, program_3(COURT), "solve it first"),
        (other, curved, "another instance"),
        (COURT, curved, "only linear"),
    ]:
        with pytest.raises(InputError, match=cause):
            scheme_from_model(instance, model)


def test_the_released_models_can_still_be_pickled():
    problem = algorithms.signaling_problem(knowledge(COURT), [], [1, 1], [0, 0], 0.01)
    assert len(pickle.loads(pickle.dumps(models.signaling_model(problem, [(), ()]))).cap) == 1
    model = pickle.loads(pickle.dumps(solved(milp_model(COURT))))
    assert oracle.scheme_value(COURT, scheme_from_model(COURT, model)) == F(3, 5)


def test_a_fixed_variable_may_be_a_coefficient():
    model = program_3(COURT, as_floats=True)
    model.y[0, 0].fix(0)
    model.y[1, 0].fix(1)
    model.k = pyo.Var()
    model.k.fix(0.5)
    model.mine = pyo.Constraint(expr=model.k * model.y[1, 0] * model.phi[1, 1] <= 0.1)
    assert scheme_from_model(COURT, solved(model)) == ((0, 1), (F(4, 5), F(1, 5)))
