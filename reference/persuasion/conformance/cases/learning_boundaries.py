"""Cases for the learning ops, on either side of each threshold, branch and `min` of the paper."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count, islice

from persuasion.algorithms.parameters import Overrides
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.building import Weights, game
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.hard_optima import hard_optima
from persuasion.conformance.cases.offline_boundaries import scales
from persuasion.conformance.cases.probe import Probe
from persuasion.model.domain import Posterior
from persuasion.model.instance import Instance
from persuasion.numerics.randomness import tangent_basis
from persuasion.numerics.reals import root_above, truncate
from persuasion.numerics.vector import Vector, vector_sum

_P_MIN = Fraction(1, 20)
"""The small preset's."""
_WIDE = Overrides(z_min="1/2", eta_sep=1, epsilon_h="1/100")
"""The longest pairs that Appendix E allows, and few steps of bisection."""
_WIDE_PAIRS = Overrides(eta_sep=1)
_FINE = Overrides(epsilon_m="1/2000")
"""ε_m is below p_min/48, where the preset's is above."""
_TWO_SIGNALS = game([3, -2], [[7, 3], [2, 8]], prior=[3, 2])
_TWO_SIDED = game([2, -3], [[60, 39, 1, 0], [0, 30, 20, 50]], gain=[1, -1], prior=[3, 2])
"""Its first signal always leads to a0 and its last to a1, so r^0 and r^1 both matter."""
_EIGHT_SIGNALS = game([3, -2], [[9, 8, 7, 1, 2, 3, 4, 0], [0, 1, 2, 5, 7, 4, 3, 6]], prior=[5, 2])
"""Six cross the line. More would take a plain Algorithm F1 too long."""


def learning_boundaries(op: Op, tolerance: Fraction) -> Iterator[Probe]:
    """They use the small preset, whatever the options say, as they are built for its numbers."""
    small = scales(max(tolerance, Fraction(1, 10**7)))
    return map(Probe, _BOUNDARIES[op](small))


def _parameters(small: Sequence[Fraction]) -> Iterator[Case]:
    simplest = game([1, -1])  # Here the e in L_T weighs most, and ρ* passes 1 near T = 51,000.
    for T in (1, 2, 50_000, 53_000, 10**5, 2**31, 2**63, 2**64 + 1):
        yield Case(Op.PARAMETERS, simplest, horizon=T)
    three = game([1, -2, -1], [[1, 2], [2, 1], [1, 4]])
    yield Case(Op.PARAMETERS, three, horizon=1)  # The proof's κ is not lost beside √2.
    for e in small[1:]:
        for instance in (
            replace(_TWO_SIGNALS, gamma_min=e),  # At n = 2, γ_min falls below the clip.
            replace(three, gamma_min=e / 10),
            game([1, -1, 1], prior=[1, e, 1]),
            game([e, -1]),
            game([1 / e, -2 / e]),
        ):
            yield from (Case(Op.PARAMETERS, instance, horizon=T) for T in (1000, 10**30))
    for a in range(1, 8):  # Each split of eight states between Θ_0 and Θ_1.
        instance = game([1] * a + [-2] * (8 - a), [[theta + 1, 4] for theta in range(8)])
        yield Case(Op.PARAMETERS, instance, horizon=10**20)


def _search_lines(small: Sequence[Fraction]) -> Iterator[Case]:
    op = Op.CONSTRUCT_SEARCH_LINE
    yield Case(op, game([-1, 1, -1, 1]), repeats=300)
    for z_min in (Fraction(1, 2), *small[:4]):
        yield Case(op, game([-1, 2, -3]), parameters=Overrides(z_min=z_min))
    for e in small[:4]:
        for instance in (game([e, -1, 1]), game([1, 1, -e]), game([e, -e, 2 * e])):
            yield Case(op, instance)


def _profiles(small: Sequence[Fraction]) -> Iterator[Case]:
    op, inside = Op.ESTIMATE_PROFILE, Posterior(["2/5", "3/5"])
    for epsilon in (Fraction(1), *small[:5]):  # N passes 2^32.
        for delta in ("1e-9", "1e-30"):
            given = Overrides(epsilon_m=epsilon, delta=delta)
            yield Case(op, _TWO_SIGNALS, posterior=inside, parameters=given)
    for e in small:
        yield Case(op, _TWO_SIGNALS, posterior=Posterior([1 - e, e]))
        yield Case(op, _TWO_SIGNALS, posterior=Posterior([e, 1 - e]))
    for e in small[:4]:
        yield Case(op, game([1, -1], [[7, 3], [2, 8]], prior=[e, 1]), posterior=inside)
        nearly_sure = game([1, -1], [[1 - e, e], [e, 1 - e]])
        yield Case(op, nearly_sure, posterior=inside, parameters=Overrides(epsilon_m=e / 2))


def _beside_a_heavy_signal(mass: Fraction, *spreads: Weights) -> Instance:
    """Light signals of this mass, each shared among the states in its own way, and the rest."""
    light = [Vector(spread).normalised() * mass for spread in spreads]
    n = len(light[0])
    rest = Vector.ones(n) - vector_sum(light, n)
    return game([(-1) ** theta for theta in range(n)], list(zip(*light, rest, strict=True)))


_SPREADS = ([3, 2], [3, 2] * 2, [2, 3] * 4, [12, 1, 0], [0, 1, 1, 12], [1, 12, 1])
"""Evenly, which only the ℓ1 norm sees whole; or nearly all in one state."""


def _close_crossings(eta_sep: Fraction) -> Instance:
    """Two hyperplanes 1.05·η_sep apart, which Lemma 2 just allows."""
    e = eta_sep * Fraction(37, 100)
    return game([1, -1], [[Fraction(1, 2) + e, Fraction(1, 2) - e], [1 - 2 * e, 1 + 2 * e]])


def _crossing_at(first: Fraction) -> Instance:
    """Its first signal's hyperplane is at μ = (first, 1 − first)."""
    return game([1, -1], [[1 - first, first], [first, 1 - first]])


def _crossings(small: Sequence[Fraction]) -> Iterator[Case]:
    op = Op.FIND_CROSSINGS
    for spread in _SPREADS:  # Mass p_min must be found, and less than p_min/6 must not be.
        for mass in (_P_MIN, _P_MIN * Fraction(4, 25)):
            yield Case(op, _beside_a_heavy_signal(mass, spread), parameters=_WIDE_PAIRS)
    for p_min in (Fraction(1, 2), Fraction(1, 500)):
        yield Case(op, _beside_a_heavy_signal(p_min, [2, 3]), parameters=Overrides(p_min=p_min))
    # Together they make a jump, but none does alone.
    yield Case(
        op, _beside_a_heavy_signal(_P_MIN * Fraction(4, 25), *([k, 20] for k in range(1, 6)))
    )
    yield Case(op, game([1, -1], [[1, 0], [0, 1]]))  # No hyperplane meets the line.
    for eta_sep in (Fraction(1, 10**k) for k in (3, 5, 7)):
        loose = Overrides(z_min="1/2", eta_sep=eta_sep, epsilon_h=1)
        yield Case(op, _close_crossings(eta_sep), parameters=loose)
    for offset in (Fraction(1, 1000), Fraction(1, 10**7), -Fraction(1, 1000)):
        yield Case(op, _crossing_at(Fraction(1, 80) + offset))  # The ends are at t_min = 1/80.
    for instance in (game([2, -1]), game([2, -1, -1, 1])):
        # After some halvings, the interval is just longer than η, or just shorter.
        line = Arguments(Case(op, instance)).line
        length = root_above((line.mu_plus - line.mu_minus).norm_squared())
        for excess in (sign * e for e in small[1:5:3] for sign in (1, -1)):
            eta_sep = truncate(4 * length / 2**16 * (1 + excess), 9)
            yield Case(op, instance, parameters=Overrides(eta_sep=eta_sep))


def _likelihoods(small: Sequence[Fraction]) -> Iterator[Case]:
    op = Op.ESTIMATE_LIKELIHOOD
    for e in small[:4]:  # One entry is small, yet above ε_m.
        instance = game([1, -1, 1], [[1, 2], [1, 3], [e, 1 - e]])
        for r in (0, 1):
            given = Overrides(epsilon_m=e / 3, z_min="1/2", eta_sep=1)
            yield Case(op, instance, parameters=given, signals=(r,))
    yield Case(op, _beside_a_heavy_signal(_P_MIN / 6, [2, 3]), signals=(0,), parameters=_FINE)
    yield Case(op, _TWO_SIGNALS, parameters=Overrides(epsilon_m=1, delta="1e-30"))


def _hyperplanes(small: Sequence[Fraction]) -> Iterator[Case]:
    op, three = Op.LEARN_HYPERPLANE, game([2, -1, 1], [[1, 2], [3, 1], [0, 1]])
    positions = [Fraction(k, 100) for k in (1, 30, 50, 99)]
    for instance in (_TWO_SIGNALS, three):
        for seed, position in enumerate(positions):
            yield Case(op, instance, seed=seed, parameters=_WIDE, position=position)
        # The pair is long beside ε_h, so that an error in the offset ĥ shows in the normal.
        for seed, epsilon_h in enumerate(("1", "1e-6", "1e-6")):
            given = replace(_WIDE, epsilon_h=epsilon_h)
            yield Case(op, instance, seed=seed, parameters=given, position=positions[seed])
    for spread in (_SPREADS[0], *_SPREADS[3:5]):  # The lightest signal that Lemma 4 lets through.
        light = _beside_a_heavy_signal(_P_MIN / 6, spread)
        yield Case(op, light, signals=(0,), parameters=Overrides(epsilon_h="1/100"))
    close = _close_crossings(Fraction(1, 1000))
    for r in (0, 1):
        yield Case(op, close, parameters=replace(_WIDE, eta_sep="1/1000"), signals=(r,))
    yield Case(op, _crossing_at(Fraction(1, 79)))  # Near a face of the simplex.
    for e in small[:3]:  # One entry of the normal is small, yet above ε_h.
        instance = game([1, -1, 1], [[1, 1], [1, 2], [e, 1 - e]])
        yield Case(op, instance, parameters=replace(_WIDE, epsilon_h=e / 10), signals=(0,))
    yield from _pivots()


def _pivots() -> Iterator[Case]:
    """Hyperplanes nearly parallel to the first vector of the basis that the draws give.

    Along it, all, some or none of the offset lines cross, so each branch of the pivot test is
    taken. A program with its own randomness meets those branches by the number of cases.
    """
    seeds = count()
    for n, tilts in ((3, range(0, 30, 2)), (4, range(0, 12, 2))):
        for tilt in tilts:
            candidates = (_tilted(n, Fraction(tilt, 100), seed) for seed in seeds)
            yield from islice((case for case in candidates if case is not None), 1)


def _tilted(n: int, tilt: Fraction, seed: int) -> Case | None:
    """The normal is tilt·q_1 ± q_d. None if that leaves the receiver nearly indifferent."""
    position = Fraction(1 + 2 * seed % 98, 100)
    case = Case(Op.LEARN_HYPERPLANE, game([1] + [-1] * (n - 1)), seed=seed, position=position)
    q = tangent_basis(n, iter(Arguments(case).draws).__next__, 20)
    d = [round(x, 3) for x in q[0] * tilt + q[-1] * (-1) ** seed]
    if min(map(abs, d)) < Fraction(1, 8):
        return None
    return replace(case, instance=game(d), parameters=replace(_WIDE, epsilon_h="1/10"))


def _signals(_: Sequence[Fraction]) -> Iterator[Case]:
    op, coarse = Op.LEARN_SIGNALS, Overrides(epsilon_h="1/100")
    yield Case(op, _TWO_SIGNALS, signals=())
    yield Case(op, _TWO_SIGNALS, signals=(1,), parameters=_FINE)
    yield Case(op, _TWO_SIGNALS, signals=(0, 1), parameters=Overrides(epsilon_m="1/5"))
    yield Case(op, _beside_a_heavy_signal(_P_MIN / 6, [2, 3]), signals=(0, 1), parameters=coarse)
    yield Case(op, _close_crossings(Fraction(1, 10**5)), parameters=coarse)


def _commitments(small: Sequence[Fraction]) -> Iterator[Case]:
    op = Op.COMPUTE_SIGNALING
    yield Case(op, _TWO_SIDED, signals=())
    yield Case(op, _TWO_SIDED, inexact=True)
    yield Case(op, _EIGHT_SIGNALS, inexact=True)
    for epsilon_h in ("1/10", "1/100", "1/1000", "1e-5"):  # At first, the cap on s^b is above 1.
        for gain in ([1, 1], [-1, -1], [1, -1], [-1, 1]):
            instance = game([3, -2], [[7, 3], [2, 8]], gain, prior=[3, 2])
            yield Case(op, instance, parameters=Overrides(epsilon_h=epsilon_h))
    for e in small[1:6]:
        light = game([1, -1], [[1 - 3 * e, 3 * e], [1 - e, e]], prior=[2, 3])
        yield Case(op, light, parameters=Overrides(p_min=e))
        yield Case(op, game([1, -1], gain=[e, e], prior=[3, 1]))
    for e in small[1:4]:
        rare = game([1, -2], prior=[1 - e, e])
        yield Case(op, rare, parameters=Overrides(epsilon_h=max(e / 100, Fraction(1, 10**5))))
        yield Case(op, _close_crossings(e), parameters=Overrides(epsilon_h=e / 50))
    for excess in (-3, -1, 1, 3):  # The prior is just inside the margin, or just clear of it.
        gap = Fraction(excess, 1000)
        instance = game([1, -1], prior=[1 + gap, 1 - gap])
        yield Case(op, instance, parameters=Overrides(epsilon_h="1/1000"))
    # s^b is credited with a1 after one signal and a0 after another.
    mixed = game([1, 1, -1], [[6, 1, 1], [1, 6, 1], [2, 3, 3]], gain=[1, -1, 0])
    yield from (Case(op, mixed, inexact=inexact) for inexact in (False, True))
    for instance in (probe.case.instance for probe in hard_optima()):
        if instance.m <= 4 and instance.n <= 6:
            yield Case(op, instance, parameters=Overrides(epsilon_h="1e-5", eta_sep="1e-9"))


def _whole_runs(_: Sequence[Fraction]) -> Iterator[Case]:
    op, coarse = Op.LEARN, Overrides(epsilon_h="1/1000")
    yield Case(op, game([1, -1], [[1, 0], [0, 1]]))  # No signal is found.
    yield Case(op, _TWO_SIDED, parameters=_FINE)
    yield Case(op, _TWO_SIDED, parameters=Overrides(epsilon_m="1/5", z_min="1/2", delta="1e-12"))
    yield Case(op, _beside_a_heavy_signal(_P_MIN, [3, 2, 3, 2]), parameters=coarse)
    yield Case(op, game([3, -2], [[1, 499], [4, 496]]), parameters=coarse)  # One stays unseen.
    yield Case(op, _EIGHT_SIGNALS, parameters=coarse)
    yield Case(op, game([2, -1, 1], prior=[3, 2, 2]), parameters=replace(_WIDE, epsilon_h="1e-6"))
    # Round T comes in Find-Crossings, in Learn-Signals, on line 8, and on line 9.
    for T in (3 * 10**8, 2 * 10**10, 7 * 10**10, 12 * 10**10):
        yield Case(op, _TWO_SIGNALS, horizon=T, parameters=replace(_FINE, epsilon_h="1/100"))
    # One round shows where the line is, so many lines are cheap.
    yield Case(op, game([1, 1, -1, -1, -1]), horizon=1, repeats=300)


_BOUNDARIES: dict[Op, Callable[[Sequence[Fraction]], Iterator[Case]]] = {
    Op.PARAMETERS: _parameters,
    Op.CONSTRUCT_SEARCH_LINE: _search_lines,
    Op.ESTIMATE_PROFILE: _profiles,
    Op.FIND_CROSSINGS: _crossings,
    Op.ESTIMATE_LIKELIHOOD: _likelihoods,
    Op.LEARN_HYPERPLANE: _hyperplanes,
    Op.LEARN_SIGNALS: _signals,
    Op.COMPUTE_SIGNALING: _commitments,
    Op.LEARN: _whole_runs,
}
