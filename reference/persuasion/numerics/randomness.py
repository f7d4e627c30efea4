"""Seeded random bits, and the uniform draws made of them."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from flint import arb
from numpy.random import PCG64, SeedSequence

from persuasion.numerics import rationals
from persuasion.numerics.rationals import Whole, integer, to_fraction
from persuasion.numerics.reals import ball, log, precision, unit
from persuasion.numerics.unpacking import unpack
from persuasion.numerics.vector import Vector

Uniform: TypeAlias = Callable[[], Fraction]
"""Gives the next draw from the open interval (0, 1)."""

_WORDS = 32


class Randomness:
    """A stream of fair bits from NumPy's PCG64, whose output is fixed by a seed of at least 0.

    `branch` says which of the seed's independent streams this is. `spawn` sets it.
    """

    def __init__(self, seed: Whole = 0, branch: Sequence[Whole] = ()) -> None:
        self._seed = integer(seed, "seed", least=0)
        self._branch = tuple(integer(x, "branch", least=0) for x in unpack(branch, "branch").values)
        self._generator = PCG64(SeedSequence(self._seed, spawn_key=self._branch))
        self._children = 0
        self._pool = self._pooled = 0

    def spawn(self) -> "Randomness":
        """The next independent stream. It does not depend on the bits drawn from this one."""
        self._children += 1
        return Randomness(self._seed, (*self._branch, self._children))

    def bits(self, count: Whole) -> int:
        """A uniform integer below 2^count."""
        if type(count) is not int or count < 0:  # Every sampler's inner loop comes here.
            count = rationals.count(count, "count")
        while self._pooled < count:
            words = self._generator.random_raw(_WORDS).astype(">u8").tobytes()
            self._pool = self._pool << 64 * _WORDS | int.from_bytes(words)
            self._pooled += 64 * _WORDS
        self._pooled -= count
        draw = self._pool >> self._pooled
        self._pool ^= draw << self._pooled
        return draw

    def below(self, bound: Whole) -> int:
        """A uniform integer in [0, bound)."""
        if type(bound) is not int or bound < 1:
            bound = rationals.count(bound, "bound", 1)
        count = (bound - 1).bit_length()
        while (draw := self.bits(count)) >= bound:
            pass
        return draw

    def uniforms(self, bits: Whole) -> Uniform:
        """Uniform draws from (0, 1), to `bits` binary places. More refine the same draws."""
        bits = rationals.count(bits, "bits")
        return lambda: Fraction(2 * self.spawn().bits(bits) + 1, 2 ** (bits + 1))


def simplex_point(size: int, uniform: Uniform) -> Vector:
    """A uniform point of the simplex: the gaps between size − 1 sorted draws."""
    cuts = sorted(_draw(uniform) for _ in range(size - 1))
    return Vector(b - a for a, b in pairwise([Fraction(0), *cuts, Fraction(1)]))


def tangent_basis(n: int, uniform: Uniform, bits: int) -> tuple[Vector, ...]:
    """A uniformly random orthonormal basis of {x : Σx = 0}, to `bits` binary places.

    Gram-Schmidt on Gaussian vectors. Each result sums to exactly 0.
    """
    ones = Vector.ones(n)
    basis: list[Vector] = []
    while len(basis) < n - 1:
        x = Vector(_gaussian(uniform, bits) for _ in range(n))
        for q in (ones, *basis):
            x -= q * (x.dot(q) / q.norm_squared())
        if not x.is_zero():
            head = unit(x, 2**bits)[:-1]
            basis.append(Vector([*head, -head.total()]))
    return tuple(basis)


def _draw(uniform: Uniform) -> Fraction:
    """The next draw, exactly, also from a source of floats."""
    draw = uniform()
    return draw if type(draw) is Fraction else rationals.rational(draw, "uniform")


def _gaussian(uniform: Uniform, bits: int) -> Fraction:
    """A standard normal draw, by the Box-Muller transform."""
    radius, angle = _draw(uniform), _draw(uniform)
    with precision(2 * bits + 64):
        draw: arb = (-2 * log(radius)).sqrt() * ball(2 * angle).cos_pi()
    return Fraction(round(to_fraction(draw.mid().fmpq()) * (1 << bits)), 1 << bits)
