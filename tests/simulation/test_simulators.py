"""Both simulators against the exact law of Algorithm 2's loop, and the world's accounts."""

from collections import Counter, defaultdict
from fractions import Fraction as F
from unittest.mock import Mock, call

import pytest
from flint import fmpq
from scipy.stats import chi2_contingency

from persuasion import InputError, algorithms, load_example, model
from persuasion.numerics import Randomness, Vector
from persuasion.simulation import SimulatedWorld, simulators
from persuasion.simulation.simulators import SAMPLERS
from tests import oracle
from tests.support import FALSE_ALARM, fits, game

SCHOOL, MARKET = load_example("school-70"), load_example("marketplace")


def exact_law(instance, s1, N, left):
    """The chance of each (rounds, counts), by following every path of the loop."""
    joint = [p * x for p, x in zip(instance.prior, s1, strict=True)]
    p = oracle.profile(instance, joint)
    moves = [
        ((i, a), float(q * (1 - p[i] if a else p[i]))) for i, q in enumerate(joint) for a in (0, 1)
    ]
    moves.append((None, float(1 - sum(joint))))
    running, law = {((0, 0),) * instance.n: 1.0}, defaultdict(float)
    for t in range(1, left + 1):
        following = defaultdict(float)
        for counts, chance in running.items():
            for move, q in moves:
                new = tuple(
                    tuple(c + (move == (i, a)) for a, c in enumerate(row))
                    for i, row in enumerate(counts)
                )
                if min(map(sum, new)) >= N or t == left:
                    law[t, new] += chance * q
                else:
                    following[new] += chance * q
        running = following
    return law


CALLS = [
    (SCHOOL, ["1", "1/4"], 1, 14),  # Almost always finishes.
    (SCHOOL, ["1", "1/3"], 2, 8),  # Often cut short.
    (SCHOOL, ["1", "0"], 1, 5),  # Can never finish.
    (MARKET, ["1/2", "1", "1"], 1, 6),
]


@pytest.mark.parametrize("name", SAMPLERS)
@pytest.mark.parametrize(("instance", "s1", "N", "left"), CALLS)
def test_each_simulator_has_the_exact_law(name, instance, s1, N, left):
    randomness, s1 = Randomness(5), Vector(s1)
    batches = [SAMPLERS[name](instance, s1, N, left, randomness) for _ in range(1500)]
    law = exact_law(instance, s1, N, left)
    assert fits(Counter((b.rounds, b.counts) for b in batches), law)
    rounds = defaultdict(float)
    for (t, _), chance in law.items():
        rounds[t] += chance
    assert fits(Counter(b.rounds for b in batches), rounds)


@pytest.mark.parametrize("left", [10**6, 105])
def test_the_simulators_agree_at_a_larger_quota(left):
    s1, randomness = Vector(["2/5", "2/3", "1"]), Randomness(6)
    runs = [
        [sampler(MARKET, s1, 20, left, randomness) for _ in range(500)]
        for sampler in SAMPLERS.values()
    ]
    for statistic in (lambda b: b.rounds, lambda b: b.counts[0][0], lambda b: sum(b.counts[2])):
        pooled = sorted(statistic(b) for batches in runs for b in batches)
        cuts = {pooled[k] for k in (100, 300, 500, 700)}
        bins = [
            Counter(sum(statistic(b) >= cut for cut in cuts) for b in batches) for batches in runs
        ]
        keys = sorted(bins[0] | bins[1])
        assert chi2_contingency([[counts[k] for k in keys] for counts in bins]).pvalue > FALSE_ALARM


@pytest.mark.parametrize("name", SAMPLERS)
def test_regret_counts_every_round_and_both_signals(name):
    log = []
    world = SimulatedWorld(MARKET, 5000, Randomness(0), name, log.append)
    algorithms.estimate_profile(world, [0.1, 0.1, 0.8], 1, 0.5)
    algorithms.estimate_profile(world, [0.9, 0.05, 0.05], 1, 0.5)
    explored = sum(e.answer.rounds for e in log)
    world.commit(model.no_information(MARKET))
    plays = [(e.answer.rounds, e.query.scheme) for e in log] + [(5000 - explored, [[1]] * 3)]
    expected = sum(t * (F(3317, 9600) - oracle.scheme_value(MARKET, scheme)) for t, scheme in plays)
    assert 0 <= world.regret - expected < F(3, 10**30)
    assert (world.rounds, world.queries) == (5000, 2)


def test_the_literal_simulator_refuses_a_horizon_that_it_cannot_reach():
    with pytest.raises(InputError, match="literal simulator's limit"):
        SimulatedWorld(MARKET, "1e40", Randomness(0), "literal")


def test_the_wait_jumps_from_one_short_state_to_the_next(monkeypatch):
    """Scripted draws: the rarer state meets its quota at round 10, and round 20 cuts the other."""
    failures, others = Mock(side_effect=[7, 30]), Mock(side_effect=[[1, 0, 6], [0, 2, 7]])
    within = Mock(return_value=1)
    monkeypatch.setattr(simulators, "negative_binomial", failures)
    monkeypatch.setattr(simulators, "multinomial", others)
    monkeypatch.setattr(simulators, "hypergeometric", within)
    common, rare, s2 = fmpq(1, 4), fmpq(1, 8), fmpq(5, 8)
    assert simulators._wait(Vector(["1/4", "1/8"]), 3, 20, None) == (20, [2, 5])
    assert failures.call_args_list == [call(3, rare, None), call(2, common, None)]
    assert others.call_args_list == [call(7, [common, 0, s2], None), call(9, [0, rare, s2], None)]
    assert within.call_args_list == [call(1, 31, 10, None)]


@pytest.mark.parametrize("name", SAMPLERS)
def test_queries_stop_at_round_T(name):
    world = SimulatedWorld(game([1, -1]), 200, Randomness(0), name)
    algorithms.estimate_profile(world, [0.5, 0.5], 1, 1)
    with pytest.raises(algorithms.HorizonReached):
        algorithms.estimate_profile(world, [0.5, 0.5], "1/100", 1)
    assert (world.rounds, world.queries, world.known.m) == (200, 2, 1)
