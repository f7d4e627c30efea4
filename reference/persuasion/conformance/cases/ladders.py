"""Transformations of a generic case that make one quantity small, at any scale e.

A program that takes the quantity for 0 below some threshold is right on a ladder's upper rungs,
and wrong on its lower ones. The case's seed picks the state and the private signal to change.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import product
from math import ceil

from persuasion.conformance.cases.case import OFFLINE, Case
from persuasion.conformance.cases.edits import edited, put, tuned, with_stakes
from persuasion.conformance.cases.games import Dice
from persuasion.conformance.cases.ties import beliefs, inducing
from persuasion.numerics import Vector

_SCALES = (Fraction(1, 5), *(Fraction(5, 10**k) for k in (*range(2, 11), 13, 17, 26)))
DEEP, DEEPEST = Fraction(1, 200), Fraction(1, 200_000)
"""Floors that reach 5e-10 and 5e-13 by default: below the usual absolute tolerances."""


def scales(tolerance: Fraction, floor: Fraction | int = 5) -> list[Fraction]:
    """From 1/5 down to `floor` times the tolerance."""
    return [e for e in _SCALES if e >= floor * tolerance]


@dataclass(frozen=True)
class Ladder:
    quantity: str
    transform: Callable[[Case, Fraction], Case]
    floor: Fraction | int = 5
    """Below this many tolerances, a sound float program could not be held to the rung."""
    vanishes: bool = True
    """Whether e may be 0. A case is then kept only if that would move its answer."""
    on_tie: bool = False
    """Whether the generic case leaves the receiver exactly indifferent."""


def _picked(case: Case) -> tuple[int, int]:
    return case.seed % case.instance.n, case.seed // 7 % case.instance.m


def _with_share(shares: Sequence[Fraction], i: int, e: Fraction) -> list[Fraction]:
    return put(Vector(put(shares, i, Fraction(0))).normalised() * (1 - e), i, e)


def _long_numbers(case: Case, e: Fraction) -> Case:
    """Every entry uses all its decimal places, as a printed float does."""
    x, dice, places = case.instance, Dice(case.seed), e.denominator * 5

    def blurred(row: Iterable[Fraction]) -> list[Fraction]:
        return [Fraction(q * places // 1 + dice.between(0, places // 1000), places) for q in row]

    def shares(row: Sequence[Fraction]) -> list[Fraction]:
        others = blurred(q * Fraction(9, 10) for q in row[1:])
        return [Fraction(1) - sum(others), *others]

    sender, receiver = (list(map(blurred, u)) for u in (x.sender_utility, x.receiver_utility))
    return edited(case, shares(x.prior), sender, receiver, list(map(shares, x.private_scheme)))


def near_tie(case: Case, e: Fraction) -> Case:
    """The posterior, or the first signal's, or else the prior, misses a hyperplane by e."""
    x, a = case.instance, case.instance.directions[_picked(case)[1]]
    belief = beliefs(case)[0][0] if case.posterior or case.scheme else x.mu_0
    sides = [belief * Vector(int(sign * q > 0) for q in a) for sign in (1, -1)]
    if any(side.is_zero() for side in sides):
        return case
    up, down = (side.normalised() for side in sides)
    share = (e * abs(a).max() * (-1) ** (case.seed // 3) - a.dot(down)) / a.dot(up - down)
    mu = down + (up - down) * min(max(share, Fraction(1, 1000)), Fraction(999, 1000))
    mu += belief * Vector(int(q == 0) for q in a)  # No state is lost.
    if case.scheme:
        return edited(case, scheme=inducing(x, mu))
    return edited(case, posterior=mu) if case.posterior else edited(case, prior=mu)


def _receiver_scaled(case: Case, e: Fraction, offset: int = 0) -> Case:
    receiver = [[offset + q * e for q in u] for u in case.instance.receiver_utility]
    return edited(case, receiver=receiver)


def _sender_scaled(case: Case, e: Fraction, offset: int = 0) -> Case:
    return edited(case, sender=[[offset + q * e for q in u] for u in case.instance.sender_utility])


def _large_utilities(case: Case, e: Fraction) -> Case:
    """Factors and offsets. Offline, what they leave of the receiver's stakes must be resolved."""
    size = 1 << ceil(1 / e).bit_length()
    case = replace(case, seed=case.seed + size.bit_length())  # So that each rung is another trial.
    if case.op in OFFLINE:  # An optimum moves with the stakes, so it needs more of their digits.
        stake = Fraction(1, 30) if case.posterior or case.scheme else Fraction(4, 3)
        case = near_tie(_receiver_scaled(case, stake), Fraction(1, 200))
    case = _sender_scaled(case, Fraction(size), -2 * size * (case.seed // 2 % 2))
    return _receiver_scaled(case, Fraction(size if case.seed % 3 == 0 else 1), size)


def _sender_nearly_indifferent(case: Case, e: Fraction) -> Case:
    """At the receiver's tie, the sender expects ±e from a1."""
    x = case.instance
    joints = (belief * p for (belief, _), p in product(beliefs(case), x.likelihoods))
    tied = next(joint for joint in joints if not joint.is_zero() and not joint.dot(x.d))
    shift = (e * (-1) ** case.seed - tied.dot(x.u[1] - x.u[0])) / tied.total()
    return edited(case, sender=[x.u[0], x.u[1] + Vector.ones(x.n) * shift])


def _small_likelihood(case: Case, e: Fraction) -> Case:
    (theta, r), table = _picked(case), case.instance.private_scheme
    return edited(case, private=put(table, theta, tuple(_with_share(table[theta], r, e))))


def _rare_state(case: Case, e: Fraction) -> Case:
    return edited(case, prior=_with_share(case.instance.prior, _picked(case)[0], e))


def _nearly_uniform(case: Case, e: Fraction) -> Case:
    return edited(case, prior=[1 + e * theta for theta in range(case.instance.n)])


def _light_signal(case: Case, e: Fraction) -> Case:
    """Its largest likelihood is e."""
    x, r = case.instance, _picked(case)[1]
    private = [_with_share(row, r, e * row[r] / x.likelihoods[r].max()) for row in x.private_scheme]
    return tuned(edited(case, private=private), p_min=e)


def _small_stake(case: Case, e: Fraction) -> Case:
    """Offline, a private signal reveals the state, so that the stake decides."""
    x, (theta, r) = case.instance, _picked(case)
    private = [put(row, r, row[r] * (i == theta)) for i, row in enumerate(x.private_scheme)]
    d = put(x.d, theta, e if x.d[theta] > 0 else -e)  # Beside a 0, so that floats lose no digit.
    return edited(case, receiver=[d, [0] * x.n], private=private if case.op in OFFLINE else ())


def _weighty_likelihood(case: Case, e: Fraction) -> Case:
    """The stake in that state is as large as the likelihood is small, so it still decides."""
    d, theta = case.instance.d, _picked(case)[0]
    return with_stakes(_small_likelihood(case, e), put(d, theta, d[theta] / (e or 1)))


def _nearly_proportional(case: Case, e: Fraction) -> Case:
    """A private signal on whose hyperplane the belief lies is split in two, one on each side."""
    x, r = case.instance, _picked(case)[1]
    private = [
        [*put(row, r, row[r] * (1 + t) / 2), row[r] * (1 - t) / 2]
        for row, t in zip(x.private_scheme, x.d / abs(x.d) * e, strict=True)
    ]
    return edited(near_tie(case, Fraction(0)), private=private)


def _nearly_parallel(case: Case, e: Fraction) -> Case:
    """One rare state dominates every normal, however the likelihoods differ."""
    d, theta, mu = case.instance.d, _picked(case)[0], case.posterior
    case = edited(_rare_state(case, e), posterior=_with_share(mu, theta, e) if mu else ())
    return with_stakes(case, put(d * e, theta, d[theta]))


def _close_rival(case: Case, e: Fraction) -> Case:
    """One state gets a twin, which costs the receiver a little more or less."""
    x, theta = case.instance, _picked(case)[0]
    sender, factor = [(*u, u[theta]) for u in x.sender_utility], 1 + e * (-1) ** (case.seed // 3)
    receiver = [(*u, u[theta] * factor) for u in x.receiver_utility]
    private = (*x.private_scheme, x.private_scheme[theta])
    return edited(case, (*x.prior, x.prior[theta]), sender, receiver, private)


def _rare_signal(case: Case, e: Fraction) -> Case:
    """It has the chance e, or all of a state's, and reveals that state."""
    sent = (min(e, p) / p * (i == _picked(case)[0]) for i, p in enumerate(case.instance.prior))
    return edited(case, scheme=[(1 - p, p) for p in sent])


DIGITS = Ladder("the last decimal place of the entries", _long_numbers, 0, vanishes=False)
NEAR_TIE = Ladder("the receiver's distance from a tie", near_tie)
RECEIVER = Ladder("the receiver's utility", _receiver_scaled, DEEPEST)
SENDER = Ladder("the sender's utility", _sender_scaled, DEEP, on_tie=True)
PREFERENCE = Ladder("the sender's preference at a tie", _sender_nearly_indifferent, on_tie=True)
LIKELIHOOD = Ladder("one likelihood", _small_likelihood)
WEIGHTY = Ladder("one likelihood, in a state of large stake,", _weighty_likelihood, DEEP)
RARE_STATE = Ladder("the prior of a state", _rare_state)
UNIFORM = Ladder("the prior's distance from the uniform one", _nearly_uniform, floor=500)
LIGHT = Ladder("a private signal's mass", _light_signal)
STAKE = Ladder("the receiver's stake in one state", _small_stake, DEEP)
PROPORTIONAL = Ladder("the difference of two private signals", _nearly_proportional)
PARALLEL = Ladder("the angle between two normals", _nearly_parallel, floor=500)
RIVAL = Ladder("the best scheme's lead", _close_rival, floor=50)
FLAT = Ladder("the share of the value that is at stake", partial(_sender_scaled, offset=1), 500)
LARGE = Ladder("1 over the largest utility", _large_utilities, vanishes=False)
RARE_SIGNAL = Ladder("the chance of one of the sender's signals", _rare_signal)
ACCURACY = Ladder("epsilon_h", lambda case, e: tuned(case, epsilon_h=e), floor=50)

FOR_RESPONSES = (
    *(DIGITS, NEAR_TIE, replace(RECEIVER, floor=DEEP), PREFERENCE, SENDER, LIKELIHOOD, WEIGHTY),
    *(LIGHT, STAKE, PROPORTIONAL, PARALLEL, LARGE),
)
FOR_PLAIN_OPTIMA = (
    *(replace(x, floor=5) for x in (RECEIVER, STAKE)),  # HiGHS drops a coefficient below 1e-9.
    *(LIKELIHOOD, RARE_STATE, LIGHT, SENDER, WEIGHTY),
)
FOR_OPTIMA = (
    *(DIGITS, RIVAL, LARGE, UNIFORM),
    *(replace(x, floor=50) for x in (LIKELIHOOD, RARE_STATE, LIGHT, STAKE, NEAR_TIE)),
    *(replace(x, floor=500) for x in (RECEIVER, PROPORTIONAL, PARALLEL, FLAT)),
    replace(SENDER, floor=500, on_tie=False),
)
"""On a generic instance, the tolerances of a sound float LP can decide any lower rung."""
FOR_PARAMETERS = (
    *(DIGITS, RECEIVER, PARALLEL, LARGE),
    *(replace(x, floor=DEEPEST) for x in (RARE_STATE, STAKE, LIGHT)),
)
