"""The kit's cases do what they are built for, by the oracle."""

from fractions import Fraction as F
from itertools import chain

import pytest

from benchmarks import local_searches
from persuasion import learn, solve
from persuasion.conformance import Case, Op, Options
from persuasion.conformance.cases.arguments import SMALL
from persuasion.conformance.cases.offline_boundaries import LADDERS, scales
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.ops.solve import hard_optima
from persuasion.conformance.options import Brief
from persuasion.conformance.plan import plan
from tests import oracle

TOLERANCE = F(1, 10**7)
ANSWERS = {
    Op.SOLVE: lambda x: [oracle.concavify(x)],
    Op.EVALUATE: lambda x: [oracle.value(x, x.prior)],
    Op.PROFILE: lambda x: oracle.profile(x, x.prior),
}


def planned(op, **options):
    return [probe.case for probe in chain(*plan(op, Brief.read(Options(**options))))]


@pytest.mark.parametrize("ladder", LADDERS[:-1], ids=lambda ladder: ladder.build.__name__)
def test_on_each_ladders_last_rung_the_small_quantity_moves_the_answer(ladder):
    """If it were 0, some answer would be off by more than the tolerance."""
    e = scales(TOLERANCE, ladder.floor)[-1]
    assert e <= 10 * ladder.floor * TOLERANCE
    for op in ladder.ops:
        moves = (
            abs(a - b)
            for x, twin in zip(ladder.build(e), ladder.build(F(0)), strict=True)
            for a, b in zip(ANSWERS[op](x), ANSWERS[op](twin), strict=True)
        )
        assert any(move > TOLERANCE for move in moves), op


def test_the_hard_optima_beat_each_local_search_several_times_and_one_needs_six_signals():
    instances = hard_optima()
    optima = [solve(instance) for instance in instances]
    assert max(len(optimum.scheme[0]) for optimum in optima) >= 6
    programs = [local_searches.Restricted(x.prior, x.sender_utility, x.receiver_utility, x.private_scheme) for x in instances]  # fmt: skip
    for search in local_searches.SEARCHES[:4]:
        misses = (search(lp)[0] < x.value - 1e-5 for lp, x in zip(programs, optima, strict=True))
        assert sum(misses) >= 2, search


def test_the_default_cases_have_exact_ties_that_go_each_way_at_large_sizes():
    taken = set()
    for case in planned(Op.PROFILE):
        x, mu = case.instance, case.posterior
        for a, p in zip(oracle.normals(x), oracle.signals(x), strict=True):
            if max(x.n, x.m) >= 8 and oracle.dot(mu, p) and not oracle.dot(a, mu):
                taken.add(oracle.action(x, mu, p))
    assert taken == {0, 1}


def test_round_T_comes_in_each_phase_of_a_run():
    cut = [case for case in OPERATIONS[Op.LEARN].boundaries([]) if (case.horizon or 1) > 1]
    given = [type(SMALL)(**SMALL.given() | case.parameters.given()) for case in cut]
    runs = [learn(c.instance, c.horizon, overrides=x) for c, x in zip(cut, given, strict=True)]
    assert [(run.stopped_in, run.phases[-1].queries) for run in runs][2:] == [
        ("Estimate r0, r1", 1),
        ("Estimate r0, r1", 2),
    ]
    assert [run.stopped_in for run in runs][:2] == ["Find-Crossings", "Learn-Signals"]


@pytest.mark.filterwarnings("ignore::persuasion.TransposedWarning")
@pytest.mark.parametrize("op", [Op.SOLVE, Op.LEARN_HYPERPLANE, Op.COMPUTE_SIGNALING])
def test_default_cases_are_binary_have_no_zero_prior_and_survive_a_replay(op):
    for case in planned(op, seed=3)[::3]:
        assert (case.instance.k, min(case.instance.prior) > 0) == (2, True)
        assert Case.from_json(case.to_json()).to_json() == case.to_json()


@pytest.mark.parametrize("actions", [2, 4])
def test_with_actions_the_cases_have_that_many_and_some_have_zeros(actions):
    instances = [case.instance for case in planned(Op.EVALUATE, actions=actions)]
    assert {x.k for x in instances} == {actions}
    assert sum(0 in x.prior for x in instances) >= 20
