"""The strategies are valid by construction, reach the hard places, and shrink well."""

import random
import subprocess
import sys
import zlib
from collections import Counter
from fractions import Fraction as F
from itertools import combinations, permutations
from operator import lt

import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

from persuasion import InputError, lemmas, strategies
from persuasion.simulation import generators, knowledge
from tests import oracle

SMALL = F(1, 10**4)


def hard_places(x, mu, scheme):
    normals, signals = oracle.normals(x), oracle.signals(x)
    cutting = [a for a in normals if min(a) < 0 < max(a)]
    sines = [
        1 - oracle.dot(a, b) ** 2 / (oracle.dot(a, a) * oracle.dot(b, b))
        for a, b in combinations(cutting, 2)
    ]
    shares = [sum(p[i] for i in x.theta_0) / sum(p) for p in signals]
    joints = [[p * q for p, q in zip(x.prior, c, strict=True)] for c in zip(*scheme, strict=True)]
    tied = [
        (j, p)
        for j in joints
        for a, p in zip(normals, signals, strict=True)
        if oracle.dot(j, p) and not oracle.dot(a, j)
    ]
    wants = [b - a for a, b in zip(*x.sender_utility, strict=True)]
    gains = [sum(w * q * y for w, q, y in zip(wants, j, p, strict=True)) for j, p in tied]
    through = (sum(not oracle.dot(a, v) for a in cutting) for v in oracle.vertices(x) if min(v) > 0)
    return {
        "a tie that the sender wants for a1": any(g > 0 for g in gains),
        "a tie that the sender wants for a0": any(g < 0 for g in gains),
        "a posterior on a hyperplane": any(not oracle.dot(a, mu) for a in cutting),
        "a posterior on a face": min(mu) == 0,
        "a light signal": any(sum(p) < SMALL for p in signals),
        "an unbalanced signal": any(0 < min(s, 1 - s) < SMALL for s in shares),
        "nearly parallel hyperplanes": any(0 < s < SMALL**2 for s in sines),
        "concurrent hyperplanes": any(k >= x.n for k in through),
        "a skewed prior": min(x.prior) < SMALL,
        "a large kappa": x.kappa > 1 / SMALL,
        "a state-dependent sender": min(wants) < 0 < max(wants),
    }


def test_each_hard_place_is_reached_often():
    reached, runs = Counter(), []

    @settings(max_examples=300, derandomize=True)
    @given(strategies.learnable_instances(max_states=3), st.data())
    def sample(x, data):
        runs.append(x)
        reached.update(
            hard_places(x, data.draw(strategies.posteriors(x)), data.draw(strategies.schemes(x)))
        )

    sample()
    assert {place: count for place, count in reached.items() if count < len(runs) / 100} == {}
    assert len(reached) == 11


@given(strategies.learnable_instances(min_states=3, max_states=5, min_signals=2, max_signals=5))
def test_learnable_instances_meet_their_sizes_and_assumptions(x):
    assert 3 <= x.n <= 5
    assert 2 <= x.m == knowledge(x).m <= 5
    assert lemmas.assumption_2(x)
    assert lemmas.assumption_3(x)
    assert not knowledge(x).action_is_constant


@given(strategies.instances(min_states=1), st.data())
def test_posteriors_schemes_and_horizons_are_valid(x, data):
    assert min(data.draw(strategies.posteriors(x, interior=True))) > 0
    scheme = data.draw(strategies.schemes(x, max_signals=3))
    assert all(sum(row) == 1 and min(row) >= 0 and len(row) <= 3 for row in scheme)
    assert 10**3 <= data.draw(strategies.horizons(min_exponent=3, max_exponent=5)) <= 10**5


def test_more_actions_and_zeros_bring_their_own_hard_places():
    reached = Counter()
    shape = generators.Shape((2, 3), (1, 2), False, False, False, 1, (3, 5), True)
    for seed in range(100):
        choose = random.Random(seed).randint
        x = generators.instance(choose, shape)
        mu, rows = generators.posterior(choose, x), x.receiver_utility
        beliefs = ([a * p for a, p in zip(mu, r, strict=True)] for r in oracle.signals(x))
        payoffs = [[oracle.dot(belief, row) for row in rows] for belief in beliefs if any(belief)]
        assert 3 <= x.k <= 5
        reached["a zero"] += min(x.prior) == 0
        reached["a duplicate"] += len(set(rows)) < x.k
        reached["dominance"] += any(all(map(lt, a, b)) for a, b in permutations(rows, 2))
        reached["a triple tie"] += any(p.count(max(p)) > 2 for p in payoffs)
    assert min(reached.values()) >= 5


def test_by_default_a_seed_gives_the_instance_that_it_gave_in_the_first_release():
    shape = generators.Shape((2, 4), (1, 4), False, False, False, 25)
    made = [generators.instance(random.Random(seed).randint, shape) for seed in range(50)]
    tables = [[x.prior, *x.sender_utility, *x.receiver_utility, *x.private_scheme] for x in made]
    text = " ".join(str(q) for table in tables for row in table for q in row)
    assert zlib.crc32(text.encode()) == 1815460240


def test_an_instance_shrinks_to_small_fractions():
    x = find(strategies.instances(), lambda x: x.n == 3 and x.m == 2)
    assert max(q.denominator for row in (x.prior, *x.private_scheme) for q in row) <= 3


def test_without_the_assumptions_they_get_broken():
    assert not lemmas.assumption_2(find(strategies.instances(), lambda x: x.d_min == 0))
    assert find(strategies.instances(strict=True), lambda x: not lemmas.assumption_3(x)).m == 2


def test_impossible_options_are_refused():
    with pytest.raises(InputError, match="least size"):
        strategies.instances(min_states=3, max_states=2)
    with pytest.raises(InputError, match="numbers of actions"):
        strategies.instances(min_actions=1)


def test_only_the_strategies_need_hypothesis():
    code = "import sys; sys.modules['hypothesis'] = None; from persuasion import *; import persuasion.conformance; print('ok'); import persuasion.strategies"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout == "ok\n"
    assert "`strategies` extra" in result.stderr
