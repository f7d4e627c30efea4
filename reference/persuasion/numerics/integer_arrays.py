"""Tables of rationals as NumPy arrays of Python's integers, which are exact at any size.

A sum of fractions pays for a gcd at each step, and a sum of integers does not. So large tables
are kept as integers, with one denominator for each column. One for the whole table would be
thousands of digits long when there are thousands of columns.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import TypeAlias

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[np.object_]
Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Scaled: TypeAlias = tuple[fmpz_mat, fmpz]
"""A matrix of numerators, and their one denominator."""

_FEW = 32
"""So many terms may share one denominator."""


def integer_columns(columns: Sequence[Sequence[Fraction]]) -> tuple[Integers, Integers]:
    """The table `[row][column]` of numerators, and each column's denominator."""
    numerators, denominators = [], []
    for column in columns:
        ratios = [x.as_integer_ratio() for x in column]
        denominator = lcm(*[bottom for _, bottom in ratios])
        numerators.append([top * (denominator // bottom) for top, bottom in ratios])
        denominators.append(denominator)
    return np.array(numerators, dtype=object).T.copy(), np.array(denominators, dtype=object)


def over_one_denominator(values: Sequence[fmpq]) -> tuple[list[fmpz], fmpz]:
    """The numerators over the least common denominator, and that denominator."""
    numerators, denominator = fmpq_mat(len(values), 1, values).numer_denom()
    return numerators.entries(), denominator


def sum_by_halves(terms: list[int], sum_of_few: Callable[[list[int]], Scaled]) -> Scaled:
    """The sum of many matrices, from a function that sums a few of them, given their indices.

    Halving keeps most of the partial sums short. Adding in order would take quadratic time.
    """
    if len(terms) <= _FEW:
        return sum_of_few(terms)
    half = len(terms) // 2
    left, a = sum_by_halves(terms[:half], sum_of_few)
    right, b = sum_by_halves(terms[half:], sum_of_few)
    shared = a.gcd(b)
    return left * (b // shared) + right * (a // shared), a * (b // shared)


def weighted_sum(table: Integers, weights: Mapping[int, fmpq]) -> tuple[list[fmpz], fmpz]:
    """Σ_j weights[j]·table[:, j], as numerators over the weights' least common denominator."""

    def sum_of_few(columns: list[int]) -> Scaled:
        part = fmpz_mat(len(table), len(columns), table[:, columns].ravel().tolist())
        tops, bottom = fmpq_mat(len(columns), 1, [weights[j] for j in columns]).numer_denom()
        return part * tops, bottom

    numerators, denominator = sum_by_halves(list(weights), sum_of_few)
    return numerators.entries(), denominator


def to_floats(table: Integers, denominators: Integers) -> tuple[Floats, fmpq]:
    """The quotients, in units of a power of two that brings the largest of them near 1.

    That unit is returned too. With it, no entry overflows, however large the rationals are.
    """
    largest = np.abs(table).reshape(-1, len(denominators)).max(axis=0, initial=0)
    sizes = zip(largest.tolist(), denominators.tolist(), strict=True)
    bits = max((top.bit_length() - bottom.bit_length() for top, bottom in sizes if top), default=0)
    scaled = table / (denominators << bits) if bits >= 0 else (table << -bits) / denominators
    return scaled.astype(np.float64), fmpq(2) ** bits


def from_float(x: float) -> fmpq:
    """The float's own binary value."""
    return fmpq(*float(x).as_integer_ratio())
