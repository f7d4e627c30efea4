"""Cases for `solve`, `evaluate` and `profile` in which one quantity is small, yet decides.

Each family is a ladder: the same few instances, with the quantity at each scale e. A program that
treats the quantity as 0 below some threshold is right on the upper rungs and wrong on the lower.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

from persuasion.conformance.cases.case import OFFLINE, Case, Op
from persuasion.conformance.cases.games import Weights, game, rows, utility
from persuasion.conformance.cases.probe import Probe, Threshold
from persuasion.files.instances import load_example
from persuasion.model.instance import Instance
from persuasion.model.schemes import no_information
from persuasion.numerics.vector import Vector

_SCALES = (Fraction(1, 5), *(Fraction(5, 10**k) for k in (2, 3, 4, 5, 6, 7, 8, 10, 13, 17, 26)))
_REVEALING = [[1, 0], [0, 1]]
_NOISY = [[3, 1], [1, 3]]
_WANTS_A0 = [-1, -1]


def scales(tolerance: Fraction, floor: int = 5) -> list[Fraction]:
    """From 1/5 down to `floor` times the tolerance."""
    return [e for e in _SCALES if e >= floor * tolerance]


@dataclass(frozen=True)
class Ladder:
    threshold: Threshold
    build: Callable[[Fraction], Sequence[Instance]]
    """The instances at one scale. `evaluate` and `profile` are asked about their priors."""
    ops: tuple[Op, ...] = OFFLINE
    floor: int = 5
    """Below this many tolerances, a sound float program could not tell the rung from e = 0."""


def _near_ties(e: Fraction) -> list[Instance]:
    sides = ([1 + e, 1 - e], [1 - e, 1 + e])
    return [
        *(game([1, -1], gain=gain, prior=prior) for prior in sides for gain in (None, _WANTS_A0)),
        game([1 + 2 * e, -3], _NOISY),
    ]


def _small_likelihoods(e: Fraction) -> list[Instance]:
    return [
        game([1, -1], [[1 - e, e], [0, 1]], gain=[1, 0]),
        game([1, -1], [[1, 0], [e, 1 - e]], gain=[0, -1]),
    ]


def _light_signals(e: Fraction) -> list[Instance]:
    """The light signal leads to the other action than the heavy one does, or to the same."""
    return [
        game([1, -1], [[1 - e, e], [1, 0]], prior=[2, 3]),
        game([1, -1], [[0, 1], [e, 1 - e]], gain=_WANTS_A0, prior=[3, 2]),
        game([1, -1], [[1, 0], [1 - e, e]], prior=[2, 3]),
        game([1, -1], [[e, 1 - e], [0, 1]], gain=_WANTS_A0, prior=[3, 2]),
    ]


def _rare_states(e: Fraction) -> list[Instance]:
    return [
        game([1, -2], prior=[1 - e, e]),
        game([2, -1], gain=_WANTS_A0, prior=[e, 1 - e]),
        game([1, -1], _REVEALING, prior=[1 - e, e]),
        game([1, -1], _REVEALING, prior=[e, 1 - e]),
    ]


def _small_stakes(e: Fraction) -> list[Instance]:
    return [
        game([e, -1], _REVEALING),
        game([1, -e], _REVEALING, gain=_WANTS_A0),
        game([e, -1, 1], prior=[6, 1, 3]),
    ]


def _small_receivers(e: Fraction) -> list[Instance]:
    return [game([e, -e], prior=[3, 1]), game([e, -e], gain=_WANTS_A0, prior=[1, 3])]


def _small_gains(e: Fraction) -> list[Instance]:
    """The receiver is exactly indifferent at the prior, so the sender's preference decides."""
    gains: list[Weights] = [[e, e], [-e, -e], [1 + e, -1], [1 - e, -1]]
    return [game([1, -1], gain=gain) for gain in gains]


def _nearly_proportional(e: Fraction) -> list[Instance]:
    private = [[1 + e, 1 - e], [1 - e, 1 + e]]
    return [game([1, -1], private), game([1, -1], private, gain=_WANTS_A0)]


def _nearly_parallel(e: Fraction) -> list[Instance]:
    """The likelihoods differ widely, but one state dominates both normals."""
    return [
        game([1, -e], [[1, 1], [0, 1]]),
        game([1, -e], [[1, 1], [1, 0]]),
        game([1, -e], _NOISY, prior=[e, 1]),
        game([1, -e], _NOISY, gain=_WANTS_A0, prior=[e, 1]),
    ]


def _close_rivals(e: Fraction) -> list[Instance]:
    """Only one of two bad states can be pooled with the good one, and one is a little cheaper."""
    return [game([*costs, -1], prior=[2, 2, 1]) for costs in ([1 - e, 1], [1, 1 - e])]


def _flat_objectives(e: Fraction) -> list[Instance]:
    market = load_example("marketplace")
    return [replace(market, sender_utility=utility(Vector.ones(3) + u * e for u in market.u))]


def _large_utilities(e: Fraction) -> list[Instance]:
    """Powers of two, which cost floats no accuracy."""
    size, base = 1 << ceil(1 / e).bit_length(), game([1, -1], prior=[3, 1])
    return [
        game([size, -size], prior=[3, 1]),
        game([1, -1], gain=[size, size], prior=[3, 1]),
        replace(base, sender_utility=utility([[-2 * size] * 2, [-size] * 2])),
        replace(base, receiver_utility=utility([[size + 1, size], [size, size + 1]])),
    ]


# A mistake that fails one ladder often fails later ones, so the report names only the first.
LADDERS = (
    Ladder(
        Threshold(
            "the receiver's distance from a tie",
            "a tolerance on the incentive to take an action, or on a signal's chance",
        ),
        _near_ties,
    ),
    Ladder(
        Threshold("one likelihood", "rounding or dropping small likelihoods"), _small_likelihoods
    ),
    Ladder(Threshold("the prior of a state", "dropping what is unlikely"), _rare_states),
    Ladder(Threshold("a private signal's mass", "ignoring light private signals"), _light_signals),
    Ladder(
        Threshold("the receiver's stake in one state", "taking a weak preference for none"),
        _small_stakes,
    ),
    Ladder(
        Threshold("the receiver's utility", "a tolerance that does not scale with the utilities"),
        _small_receivers,
    ),
    Ladder(Threshold("the sender's gain", "a tolerance on the sender's preference"), _small_gains),
    Ladder(
        Threshold("the difference of two likelihoods", "merging signals that are only close"),
        _nearly_proportional,
    ),
    Ladder(
        Threshold("the angle between two normals", "merging normals that are only close"),
        _nearly_parallel,
        floor=500,
    ),
    Ladder(
        Threshold("the best scheme's lead", "stopping within a gap of the optimum"),
        _close_rivals,
        ops=(Op.SOLVE,),
        floor=50,
    ),
    Ladder(
        Threshold("the share of the value that is at stake", "stopping within a relative gap"),
        _flat_objectives,
        ops=(Op.SOLVE,),
        floor=500,
    ),
    Ladder(
        Threshold("1 over the largest utility", "a bound or a relative tolerance on the utilities"),
        _large_utilities,
    ),
)
_RARE_SIGNAL = Threshold("the chance of one of the sender's signals", "skipping rare signals")


def offline_boundaries(op: Op, tolerance: Fraction) -> Iterator[Probe]:
    for ladder in LADDERS:
        for e in scales(tolerance, ladder.floor) if op in ladder.ops else ():
            yield from (Probe(at_prior(op, x), ladder.threshold, e) for x in ladder.build(e))
    for e in scales(tolerance) if op is Op.EVALUATE else ():
        scheme = rows([[1, 0], [1 - 2 * e, 2 * e]])
        yield Probe(Case(op, game([2, -1]), scheme), _RARE_SIGNAL, e)


def at_prior(op: Op, instance: Instance) -> Case:
    return Case(
        op,
        instance,
        scheme=no_information(instance) if op is Op.EVALUATE else None,
        posterior=instance.mu_0 if op is Op.PROFILE else None,
    )
