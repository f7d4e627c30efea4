"""Cells, and the largest valid γ_min."""

from fractions import Fraction as F
from itertools import product

import pytest
from hypothesis import given

from benchmarks.instances import random_instance
from persuasion import InputError, load_example, strategies
from persuasion._solver.arrangement import require_few_cells
from persuasion.programs import cells, gamma_is_valid, largest_gamma
from tests import formulas, oracle
from tests.support import examples, game


def depths(instance):
    """The depth of every sign pattern with an interior, by brute force on 120-digit normals."""
    n, found = instance.n, {}
    planes = [
        (a, formulas.root(oracle.dot(a, a)).limit_denominator(10**120))
        for a in oracle.normals(instance)
    ]
    for y in product((0, 1), repeat=instance.m):
        rows = [
            ([(2 * s - 1) * x for x in a] + [norm], 0, False)
            for s, (a, norm) in zip(y, planes, strict=True)
        ]
        if depth := oracle.linear_program([0] * n + [1], [*rows, ([1] * n + [0], 1, True)]):
            found[y] = depth
    return found


@examples(0.5)
@given(strategies.instances(max_states=3, max_signals=3, strict=True, distinct=True))
def test_cells_and_gamma_match_brute_force(instance):
    expected, found = depths(instance), cells(instance)
    assert sorted(cell.actions for cell in found) == sorted(expected)
    assert all(formulas.close(cell.depth, expected[cell.actions], 27) for cell in found)
    gamma = min(expected.values())
    assert gamma * (1 - F(1, 10**22)) < largest_gamma(instance) <= gamma * (1 + F(1, 10**80))
    assert gamma_is_valid(instance, gamma * (1 - F(1, 10**50)))
    assert not gamma_is_valid(instance, gamma * (1 + F(1, 10**50)))


def test_a_rational_gamma_is_valid_at_exactly_its_value():
    assert largest_gamma(game([3, -4])) == F(3, 5)
    assert gamma_is_valid(game([5, -12]), F(5, 13))
    assert not gamma_is_valid(game([5, -12]), F(5, 13) + F(1, 10**200))


def test_signals_with_no_hyperplane_of_their_own_make_no_cells():
    padded = game([3, -4], [[0.5, 0.5, 0], [0.5, 0.5, 0]])
    assert [cell.actions for cell in cells(padded)] == [(0, 0, 0), (1, 1, 0)]
    assert largest_gamma(padded) == F(3, 5)
    (only,) = cells(game([0, 0]))
    assert (only.centre, only.depth) == ((F(1, 2), F(1, 2)), 1)


def test_the_marketplace_has_five_cells():
    assert len(cells(load_example("marketplace"))) == 5


def test_too_many_cells_are_refused():
    assert require_few_cells(2, 100) is require_few_cells(14, 13) is None
    for size in ((2, 101), (14, 14)):
        with pytest.raises(
            InputError, match=f"^{size[0]} states and {size[1]} distinct .* 8,192 possible cells$"
        ):
            cells(random_instance(*size, 0, "floats"))
