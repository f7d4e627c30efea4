"""The kit's cases do what they are built for, by the oracle."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import chain, islice, pairwise

import pytest

from benchmarks import local_searches
from persuasion import learn, solve
from persuasion.conformance import Case, Op, Options
from persuasion.conformance.cases import ladders
from persuasion.conformance.cases.arguments import SMALL, Arguments
from persuasion.conformance.cases.case import OFFLINE
from persuasion.conformance.cases.edits import STRUCTURES
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.ops.solve import hard_optima
from persuasion.conformance.options import Brief
from persuasion.conformance.plan import climbs, plan
from persuasion.conformance.random_cases import RandomCases
from tests import oracle

TOLERANCE = F(1, 10**7)
ANSWERS = {
    Op.EVALUATE: lambda case: [oracle.scheme_value(case.instance, case.scheme)],
    Op.PROFILE: lambda case: oracle.profile(case.instance, case.posterior),
}


def planned(op, **options):
    return list(chain(*chain(*plan(op, Brief.read(Options(**options))).values())))


@pytest.mark.parametrize("op", [Op.EVALUATE, Op.PROFILE])
def test_near_the_foot_of_each_ladder_the_small_quantity_moves_the_answer(op):
    """If it were 0, some answer would be off by more than the tolerance."""
    random = RandomCases(op, Brief.read(Options(seed=7)))
    for ladder in (x for x in OPERATIONS[op].ladders if x.vanishes):
        made = {}

        def recorded(base, e, ladder=ladder, made=made):
            made["base"] = base
            return ladder.transform(base, e)

        rungs = random.ladder(replace(ladder, transform=recorded))
        twin = ANSWERS[op](ladder.transform(made["base"], F(0)))
        moves = (abs(a - b) for case in list(rungs.values())[-2:] for a, b in zip(ANSWERS[op](case), twin, strict=True))  # fmt: skip
        size = max(abs(u) for row in rungs[min(rungs)].instance.sender_utility for u in row)
        slack = TOLERANCE * (
            min(100 * size, 1) if op is Op.EVALUATE else 1
        )  # As the protocol says.
        assert any(move > slack for move in moves), ladder.quantity


def test_long_numbers_stay_a_valid_instance_with_all_their_digits():
    rungs = RandomCases(Op.SOLVE, Brief.read(Options())).ladder(ladders.DIGITS)
    x = rungs[F(5, 10**17)].instance
    assert all(10**15 < q.denominator <= 10**17 for q in (*x.prior, *x.private_scheme[0]))


@pytest.mark.parametrize("op", [Op.EVALUATE, Op.PARAMETERS, Op.ESTIMATE_PROFILE])
def test_a_sequence_repeats_a_request_and_then_changes_each_member_alone(op):
    def members(case):
        request = OPERATIONS[op].request(Arguments(case))
        return request.pop("instance" if op is Op.EVALUATE else "known") | request

    random, alone = RandomCases(op, Brief.read(Options())), set()
    for made in range(2):
        first, *rest, last = map(members, random.sequence(made))
        assert last == first
        changes = [{key for key in a if a[key] != b[key]} for a, b in pairwise([first, *rest])]
        assert changes[0] == set()
        alone = alone.union(*(x for x in changes if len(x) == 1))
    assert alone == set(first) - {"op"}


@pytest.mark.parametrize("op", Op)
def test_each_climb_starts_past_the_usual_cases(op):
    for rising, small in climbs(op, Brief.read(Options())):
        first, is_large = next(rising), OPERATIONS[op].is_large
        assert (is_large(first) or first.instance.n == 9, is_large(next(small))) == (True, False)


def test_under_actions_four_of_them_tie_after_a_private_signal():
    def tied(case):
        x = case.instance
        for p in oracle.signals(x):
            joint = [a * b for a, b in zip(case.posterior, p, strict=True)]
            payoffs = [oracle.dot(joint, u) for u in x.receiver_utility]
            yield payoffs.count(max(payoffs)) * (any(joint) and x.m > 1)

    assert sum(4 in tied(case) for case in planned(Op.PROFILE, actions=4)) >= 10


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
    for case in (
        x
        for source in chain(*plan(op, Brief.read(Options(seed=3))).values())
        for x in islice(source, 20)
    ):
        assert (case.instance.k, min(case.instance.prior) > 0) == (2, True)
        assert Case.from_json(case.to_json()).to_json() == case.to_json()


@pytest.mark.parametrize("actions", [2, 4])
def test_with_actions_the_cases_have_that_many_and_some_have_zeros(actions):
    instances = [case.instance for case in planned(Op.EVALUATE, actions=actions)]
    assert {x.k for x in instances} == {actions}
    assert sum(0 in x.prior for x in instances) >= 20


@pytest.mark.parametrize("op", OFFLINE)
def test_with_more_actions_only_the_states_climb(op):
    ((rising, _),) = climbs(op, Brief.read(Options(actions=12)))
    shapes = {(case.instance.n > 10, case.instance.m, case.instance.k) for case in rising}
    assert shapes == {(True, 1, 12)}


def test_a_posterior_that_is_to_be_induced_has_no_zero():
    random = RandomCases(Op.ESTIMATE_PROFILE, Brief.read(Options()))
    assert all(min(case.posterior) > 0 for case in random.generic([(4, 2)] * 8, STRUCTURES))
