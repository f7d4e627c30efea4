"""The Pyomo models that users can get, and how they reach the exact step."""

from fractions import Fraction as F

import pyomo.environ as pyo
import pytest

from persuasion import algorithms, load_example
from persuasion._solver import from_pyomo
from persuasion.programs import models
from persuasion.simulation import knowledge
from tests import oracle

MARKET, COURT = load_example("marketplace"), load_example("prosecutor")


def test_the_milp_is_program_3():
    """With y fixed to any value, it has the optimum of the bilinear program with that y."""
    instance = load_example("school-70")
    for y in [(0, 0, 1, 1), (0, 0, 1, 0), (1, 0, 0, 0), (1, 1, 1, 1), (0, 1, 0, 0)]:
        model = models.milp_model(instance)
        assert all(x.is_binary() for x in model.y.values())
        for x, action in zip(model.y.values(), y, strict=True):
            model.simplex.add(x == action)
        objective, rows = [], [([1, 0, 1, 0], 1, True), ([0, 1, 0, 1], 1, True)]
        for s in (0, 1):
            objective += [
                mass * oracle.dot(row, y[2 * s : 2 * s + 2])
                for mass, row in zip(instance.prior, instance.private_scheme, strict=True)
            ]
            for r, normal in enumerate(oracle.normals(instance)):
                constraint = [
                    (2 * y[2 * s + r] - 1) * a * mass
                    for a, mass in zip(normal, instance.prior, strict=True)
                ]
                rows.append(([0, 0] * s + constraint + [0, 0] * (1 - s), 0, False))
        optimum = from_pyomo.solve_linear_model(model, 2)
        assert (optimum and optimum.value) == oracle.linear_program(objective, rows)


def test_with_three_actions_each_y_of_the_milp_is_the_reduced_model_of_its_patterns():
    instance, outcomes = load_example("adviser"), set()
    for y in [((0, 0), (1, 2)), ((0, 1), (2, 2)), ((0, 0), (2, 1)), ((1, 1), (2, 2))]:
        model = models.milp_model(instance)
        for (s, j), x in model.y.items():
            model.simplex.add(x == int(y[s][j // 2] == j % 2 + 1))
        milp, reduced = (
            from_pyomo.solve_linear_model(x, 2) for x in (model, models.pattern_model(instance, y))
        )
        assert (milp and milp.value) == (reduced and reduced.value)
        outcomes.add(milp and milp.value)
    assert {None, F(39, 100)} < outcomes


@pytest.mark.parametrize("build", [models.milp_model, models.pattern_model])
def test_a_model_can_be_written_for_another_solver(build, tmp_path):
    assert isinstance(build(MARKET), pyo.ConcreteModel)
    model = build(MARKET, as_floats=True)
    model.write(str(tmp_path / "model.lp"), io_options={"symbolic_solver_labels": True})
    text = (tmp_path / "model.lp").read_text("utf-8")
    assert "/" not in text.partition("\n")[2]
    assert all(name in text for name in ("phi(", "simplex(", "incentive(", "value:"))
    with pytest.raises(TypeError, match="exact coefficient into"):
        from_pyomo.solve_linear_model(model, 3)


def test_the_models_have_their_names_domains_and_sense():
    problem = algorithms.signaling_problem(knowledge(COURT), [], [1, 1], [0, 0], 0.01)
    built = (
        models.milp_model(COURT),
        models.pattern_model(COURT),
        models.signaling_model(problem, [(), ()]),
    )
    assert [model.local_name for model in built] == [
        "program (3)",
        "program (3), reduced",
        "Compute-Signaling",
    ]
    assert {model.value.sense for model in built} == {pyo.maximize}
    assert {x.bounds for x in (*built[0].phi.values(), *built[0].w.values())} == {(0, None)}
    assert len(built[0].linearised) == 3 * 4


def test_the_reduced_model_takes_any_patterns_and_any_added_constraint():
    assert from_pyomo.solve_linear_model(models.pattern_model(COURT, [(1,)]), 2) is None
    model = models.pattern_model(COURT, [(0,), (1,)])
    model.simplex.add(model.phi[0, 0] + 1 >= F(3, 2))  # Half of the guilty must go free.
    assert from_pyomo.solve_linear_model(model, 2).value == F(3, 10)


def test_the_models_reach_their_limits(monkeypatch):
    assert len(models.all_patterns(4, 12)) == 2**12
    monkeypatch.setattr("persuasion.limits.MILP_BINARIES", 9)
    assert len(models.milp_model(MARKET).y) == 9
