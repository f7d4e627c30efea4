"""The functions of docs/recipes.md, against hand formulas and a search that makes no plans."""

from contextlib import chdir
from dataclasses import replace
from fractions import Fraction as F
from itertools import combinations, product
from math import prod
from random import Random
from types import SimpleNamespace

import pytest

from persuasion import Instance, solve
from tests.project.test_docs import blocks

pytestmark = pytest.mark.filterwarnings("ignore::persuasion.TransposedWarning")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    names = {}
    with chdir(tmp_path_factory.mktemp("recipes")):
        for block in blocks("python"):
            if block.id == "recipes.md":
                exec(*block.values, names)
    return SimpleNamespace(**names)


def envelope(points, prior):
    """With two states, the best split of the prior is between two beliefs."""
    pairs = product(points.items(), repeat=2)
    return max(
        u + (v - u) * (prior - x) / (y - x) for (x, u), (y, v) in pairs if x <= prior <= y != x
    )


def expected(one, mu, r, utility):
    return (
        mu * one.private_scheme[0][r] * utility[0]
        + (1 - mu) * one.private_scheme[1][r] * utility[1]
    )


def best_actions(one, mu, r):
    payoffs = [expected(one, mu, r, u) for u in one.receiver_utility]
    return [a for a, x in enumerate(payoffs) if x == max(payoffs)]


def optimum(receivers, value):
    """`value` is convex between the beliefs at which someone is indifferent."""
    beliefs = {F(0), F(1)}
    for one in receivers:
        for r, (u, v) in product(range(one.m), combinations(one.receiver_utility, 2)):
            start, end = (expected(one, mu, r, u) - expected(one, mu, r, v) for mu in (0, 1))
            if start * end < 0:
                beliefs.add(start / (start - end))
    return envelope({mu: value(mu) for mu in beliefs}, receivers[0].prior[0])


def drawn(random, prior, k, m):
    """Small whole numbers, so that ties and signals that cannot occur are common."""
    rows = [[F(x, 4), 1 - F(x, 4)] if m == 2 else [1] for x in random.choices(range(5), k=2)]
    sender, receiver = (
        {f"a{a}": random.choices(range(-1, 3), k=2) for a in range(k)} for _ in range(2)
    )
    return Instance(
        prior=[prior, 1 - prior],
        sender_utility=sender,
        receiver_utility=receiver,
        private_scheme=rows,
    )


def test_the_curves_are_those_worked_by_hand(page):
    """A good review sells from the belief 1 − q on, and any review from q on."""
    for line, q in zip(page.axes.lines, [F(1, 2), F(7, 10), F(9, 10)], strict=True):
        corners = {0: 0, 1 - q: 2 * q * (1 - q)} | {q: 1, 1: 1}
        assert list(line.get_ydata()) == [float(envelope(corners, p)) for p in page.priors]
    assert [solve(page.market(F(1, 10), q)).value for q in (F(7, 10), F(9, 10))] == [
        F(1, 7),
        F(9, 50),
    ]


@pytest.mark.parametrize("seed", range(25))
def test_hidden_types_each_answer_for_themselves(page, seed):
    random = Random(seed)
    prior, shares = F(random.randint(1, 7), 8), [F(1, 2), F(1, 3), F(1, 6)]
    types = [drawn(random, prior, k, 2) for k in (2, 3, 2)]
    types = [replace(one, private_scheme=types[0].private_scheme) for one in types]

    def value(mu):
        return sum(
            q * max(expected(one, mu, r, one.sender_utility[a]) for a in best_actions(one, mu, r))
            for (q, one), r in product(zip(shares, types, strict=True), range(2))
        )

    assert solve(page.hidden_types([*zip(shares, types, strict=True)])).value == optimum(
        types, value
    )


@pytest.mark.parametrize("seed", range(25))
def test_each_receiver_acts_on_its_own_signal(page, seed):
    random = Random(seed)
    prior, sizes = F(random.randint(1, 7), 8), random.choice([[(2, 2), (2, 2)], [(3, 1), (2, 2)]])
    members = [drawn(random, prior, k, m) for k, m in sizes]
    table = {key: random.randint(0, 3) for key in product(range(3), range(2), range(2))}

    def value(mu):
        rules = [product(*(best_actions(x, mu, r) for r in range(x.m))) for x in members]
        return max(
            sum(
                (mu, 1 - mu)[i] * p * q * table[a, b, i]
                for i in range(2)
                for p, a in zip(members[0].private_scheme[i], first, strict=True)
                for q, b in zip(members[1].private_scheme[i], second, strict=True)
            )
            for first, second in product(*rules)
        )

    together = page.audience(members, lambda actions, i: table[*actions, i])
    assert solve(together).value == optimum(members, value)


def test_partners_who_read_both_reviews_are_another_problem(page):
    """The best belief is then 3/4, where only two bad reviews, of chance 3/16, stop the sale."""
    wary = page.partner(1, 3)
    both = [list(map(prod, product(row, row))) for row in wary.private_scheme]
    pooled = Instance(
        prior=wary.prior,
        sender_utility={"veto": [0, 0], "agree": [1, 1]},
        receiver_utility=wary.receiver_utility,
        private_scheme=both,
    )
    assert solve(pooled).value == F(1, 5) / F(3, 4) * F(13, 16) == F(13, 60)
