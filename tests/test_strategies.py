"""The strategies are valid by construction, reach the hard places, and shrink well."""

import random
import subprocess
import sys
import zlib
from collections import Counter
from fractions import Fraction as F
from itertools import combinations, permutations, product
from operator import lt

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from persuasion import InputError, Instance, lemmas, random_instance, strategies
from persuasion.simulation import features, generators, knowledge
from tests import oracle
from tests.support import examples, game

SMALL = F(1, 10**4)
THOUSANDTH = F(1, 1000)


def some(strategy, condition=lambda _: True):
    """As `find`, without the cost of shrinking."""
    return find(strategy, condition, settings=settings(phases=[Phase.generate], max_examples=2000))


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
    assert not lemmas.assumption_2(some(strategies.instances(), lambda x: x.d_min == 0))
    assert some(strategies.instances(strict=True), lambda x: not lemmas.assumption_3(x))


def persuasion_helps(x):
    """V*, by brute force, is above silence and revealing."""
    baselines = oracle.value(x, x.prior), oracle.scheme_value(x, oracle.identity(x.n))
    return oracle.concavify(x) > max(baselines)


def thin_cell(x):
    """Some cell has an interior, and all of its corners are close to one of the hyperplanes."""
    normals, vertices = [a for a in oracle.normals(x) if any(a)], oracle.vertices(x)
    heights = [[oracle.dot(a, v) for a in normals] for v in vertices]
    limits = [THOUSANDTH**2 * oracle.dot(a, a) for a in normals]
    for signs in product((1, -1), repeat=len(normals)):
        corners = [h for h in heights if all(s * y >= 0 for s, y in zip(signs, h, strict=True))]
        depths = [max(y * y for y in column) for column in zip(*corners, strict=True)]
        if corners and min(depths) > 0 and any(map(lt, depths, limits)):
            return True
    return False


def light_signal(x):
    return any(0 < sum(p) < THOUSANDTH for p in oracle.signals(x))


def unbalanced_signal(x):
    a0 = [one >= other for one, other in zip(*x.receiver_utility, strict=True)]
    shares = [oracle.dot(p, a0) / sum(p) for p in oracle.signals(x) if any(p)]
    return any(0 < min(share, 1 - share) < THOUSANDTH for share in shares)


def near_parallel(x):
    pairs = combinations([a for a in oracle.normals(x) if min(a) < 0 < max(a)], 2)
    cosines = (oracle.dot(a, b) ** 2 / (oracle.dot(a, a) * oracle.dot(b, b)) for a, b in pairs)
    return any(0 < 1 - squared < THOUSANDTH**2 for squared in cosines)


JUDGES = {f.__name__: f for f in (persuasion_helps, thin_cell, light_signal, unbalanced_signal, near_parallel)}  # fmt: skip
COMBINATIONS = [names for size in range(1, 6) for names in combinations(JUDGES, size)]


def lacks(x, names):
    return [name for name in names if not JUDGES[name](x)]


def test_the_judges_find_nothing_in_a_plain_instance():
    plain = game([1, -1], [["2/3", "1/3"], ["1/3", "2/3"]], prior=["1/10", "9/10"])
    assert lacks(plain, JUDGES) == list(JUDGES)


@pytest.mark.parametrize("names", COMBINATIONS, ids="+".join)
def test_every_combination_of_features_is_built_at_every_small_size(names):
    """The choices are a seeded stream's, which costs a fraction of what Hypothesis would."""
    fewest = 1 if set(names) <= {"persuasion_helps", "thin_cell"} else 2
    for n, m, learnable in product((2, 3), range(fewest, 4), (False, True)):
        exponent = (1, 25)[(n + m + learnable) % 2]
        shape = generators.Shape((n, n), (m, m), *[learnable] * 3, exponent, zeros=not learnable)
        x = features.instance_having(random.Random(f"{names}{shape}").randint, shape, set(names))
        assert (x.n, x.m, lacks(x, names)) == (n, m, [])
        assert not learnable or (knowledge(x).m == m and not knowledge(x).action_is_constant)


@examples(0.5)
@given(st.sampled_from(COMBINATIONS), st.data())
def test_both_strategies_pass_the_features_on(names, data):
    strategy = data.draw(st.sampled_from([strategies.instances, strategies.learnable_instances]))
    assert lacks(data.draw(strategy(max_states=3, max_signals=3, having=names)), names) == []


@examples(0.2)
@given(strategies.instances(min_states=1, max_states=2, distinct=True, min_actions=3, max_actions=4, having=["persuasion_helps", "light_signal"]))  # fmt: skip
def test_two_of_the_features_allow_more_actions(x):
    assert x.k > 2
    assert lacks(x, ["persuasion_helps", "light_signal"]) == []


def is_clear(x, mu, margin):
    return all(oracle.dot(a, mu) ** 2 >= margin**2 * oracle.dot(a, a) for a in oracle.normals(x))


@given(strategies.instances(min_states=1, max_actions=3), st.booleans(), st.data())
def test_a_posterior_keeps_its_margin(x, interior, data):
    margin = F(1, 10 ** data.draw(st.integers(3, 12)))
    mu = data.draw(strategies.posteriors(x, interior=interior, margin=margin))
    assert is_clear(x, mu, margin)
    assert min(mu) > 0 or not interior


def test_posteriors_with_a_margin_come_close_to_both_sides_of_a_hyperplane():
    """The hyperplane is at 1/2, so the margin is at 1/2 ± 0.01/√2."""
    beliefs = strategies.posteriors(game([1, -1]), margin=0.01)
    assert some(beliefs, lambda mu: 0.507 < mu[0] < 0.509)
    assert some(beliefs, lambda mu: 0.491 < mu[0] < 0.493)


def widest_margin(x):
    """By HiGHS, with one program for each way to choose the sides."""
    normals = np.array([a for a in oracle.normals(x) if any(a)], dtype=float)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    signs = np.array(list(product((1, -1), repeat=len(normals))))
    rows = (np.column_stack([s[:, None] * normals, s**2]) for s in signs)
    programs = (linprog([0] * x.n + [-1], a, 0 * signs[0], [[1] * x.n + [0]], [1]) for a in rows)
    return max(-lp.fun for lp in programs if lp.success)


@pytest.mark.parametrize("seed", range(4))
def test_a_margin_is_refused_only_if_no_belief_has_it(seed):
    x = random_instance(4, 3, seed)
    widest = F(widest_margin(x))
    mu = some(strategies.posteriors(x, margin=widest - F(1, 10**6)))
    assert is_clear(x, mu, widest - F(1, 10**6))
    with pytest.raises(InputError, match="margin: no belief"):
        strategies.posteriors(x, margin=widest + F(1, 10**6))


def test_a_margin_that_only_a_corner_has_is_met_exactly():
    x = game([3, -4])  # The unit normal is (3/5, −4/5).
    assert some(strategies.posteriors(x, margin="4/5")).raw == (0, 1)
    with pytest.raises(InputError, match="margin: no interior belief"):
        strategies.posteriors(x, margin="4/5", interior=True)


def test_instance_is_a_registered_type():
    assert some(st.from_type(Instance), lambda x: x.n == 3 and x.m == 2).k == 2


def test_a_lower_bound_alone_raises_the_upper_one():
    for strategy in (strategies.instances, strategies.learnable_instances):
        x = some(strategy(min_states=5, min_signals=6))
        assert (x.n, x.m) == (5, 6)
    assert some(strategies.horizons(min_exponent=200)) == 10**200


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"min_states": 3, "max_states": 2}, "max_states: expected a whole number from 3"),
        ({"min_actions": 1}, "min_actions: expected a whole number from 2"),
        ({"max_signals": 10**9}, "max_signals: expected a whole number from 1 to 1000"),
        ({"exponent": -1}, "exponent: expected a whole number of at least 0"),
        ({"having": "thin_cell"}, "having: expected a list"),
        ({"having": ["thin_cells"]}, "did you mean 'thin_cell'"),
        ({"having": ["thin_cell"], "min_states": 1, "max_states": 1}, "thin_cell needs max_states"),
        ({"having": ["light_signal"], "max_signals": 1}, "light_signal needs max_signals"),
        ({"having": ["near_parallel"], "min_actions": 3}, "only for two actions"),
    ],
)
def test_impossible_options_are_refused_at_once(options, cause):
    with pytest.raises(InputError, match=cause):
        strategies.instances(**options)


@pytest.mark.parametrize(("n", "m"), [(2, 1), (2, 100), (3, 3), (6, 2)])
def test_a_random_instance_meets_the_assumptions(n, m):
    """With 2 states and 100 signals, the weights as they are drawn have proportional signals."""
    x = random_instance(n, m, seed=2)
    assert (x.n, len({tuple(q / p[0] for q in p) for p in oracle.signals(x)})) == (n, m)
    assert all(0 <= u <= 1 for row in x.sender_utility for u in row)
    assert all(min(a) < 0 < max(a) and all(a) for a in oracle.normals(x))
    assert x == random_instance(n, m, 2) != random_instance(n, m, 3)


def test_a_seed_gives_the_random_instance_that_the_benchmarks_of_release_0_2_drew():
    x = random_instance(5, 4, 7)
    table = [x.prior, *x.sender_utility, *x.receiver_utility, *x.private_scheme]
    assert zlib.crc32(" ".join(str(q) for row in table for q in row).encode()) == 136048644


def test_only_the_strategies_need_hypothesis():
    code = "import sys; sys.modules['hypothesis'] = None; from persuasion import *; import persuasion.conformance; print('ok'); import persuasion.strategies"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8")
    assert result.stdout == "ok\n"
    assert "`strategies` extra" in result.stderr
