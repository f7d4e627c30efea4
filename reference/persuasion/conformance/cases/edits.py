"""Changing a case: its tables one at a time, its structure, and what must decide its answer."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TypeAlias, TypeVar

from persuasion.conformance.cases.arguments import SMALL
from persuasion.conformance.cases.case import OFFLINE, PLAYING, UNPRESET, Case
from persuasion.conformance.cases.games import Dice, Weights, rows, utility
from persuasion.model import Instance, Posterior
from persuasion.numerics import Vector
from persuasion.numerics.rationals import rational

Edit: TypeAlias = Callable[[Case, Dice], Case]
_T = TypeVar("_T")


def edited(
    case: Case,
    prior: Weights = (),
    sender: Sequence[Weights] = (),
    receiver: Sequence[Weights] = (),
    private: Sequence[Weights] = (),
    scheme: Sequence[Weights] = (),
    posterior: Weights = (),
) -> Case:
    """The case with the tables that are given. Distributions are given as weights."""
    x = case.instance
    if prior or sender or receiver or private:
        x = Instance(
            prior=Vector(prior).normalised() if prior else x.prior,
            sender_utility=utility(sender or x.sender_utility),
            receiver_utility=utility(receiver or x.receiver_utility),
            private_scheme=rows(private) or x.private_scheme,
        )
    mu = Posterior(Vector(posterior).normalised()) if posterior else case.posterior
    return replace(case, instance=x, scheme=rows(scheme) or case.scheme, posterior=mu)


def put(entries: Sequence[_T], i: int, entry: _T) -> list[_T]:
    return [entry if j == i % len(entries) else x for j, x in enumerate(entries)]


def with_stakes(case: Case, d: list[Fraction]) -> Case:
    """With d_θ as the receiver's advantage from a0."""
    base = case.instance.receiver_payoffs[1]
    return edited(case, receiver=[base + Vector(d), base])


def tuned(case: Case, **values: Fraction) -> Case:
    """With these parameters, if its op takes any."""
    given = case.parameters if case.op in UNPRESET else replace(case.parameters, **values)
    return replace(case, parameters=given)


def one_at_a_time(case: Case, other: Case, start: int) -> Iterator[Case]:
    """From one case towards another. Each step changes a number, or a table from state `start` on.

    The sender's utility is the first table, while the receiver may still be at a tie.
    """

    def mixed(ours: Sequence[_T] | None, theirs: Sequence[_T] | None) -> list[_T]:
        return [*(ours or ())[:start], *(theirs or ())[start:]]

    if case.op not in OFFLINE:  # First m changes, and then a likelihood but not its normal.
        yield from (_leaking(case, Fraction(eighths, 8)) for eighths in (1, 6))
        yield case
    for name, value in (SMALL.given() | case.parameters.given()).items():
        # Twice ε_h leaves the normals their digits. The others are too loose if they are stale.
        factor = 2 if name == "epsilon_h" else Fraction(1, 3)
        yield (case := tuned(case, **{name: rational(value) * factor}))
    x, y = case.instance, other.instance
    for a, row in enumerate(map(mixed, x.sender_utility, y.sender_utility)):
        yield (case := edited(case, sender=put(case.instance.sender_utility, a, tuple(row))))
    if case.op in OFFLINE:
        for a, row in enumerate(map(mixed, x.receiver_utility, y.receiver_utility)):
            receiver = put(case.instance.receiver_utility, a, tuple(row))
            yield (case := edited(case, receiver=receiver))
    else:  # Θ_0 and Θ_1 stay, so that neither is left empty.
        yield (case := with_stakes(case, mixed(x.d, x.d * abs(y.d))))
    yield (case := edited(case, prior=mixed(x.prior, y.mu_0 + Vector.ones(y.n) / 8)))
    yield (case := edited(case, private=mixed(x.private_scheme, y.private_scheme)))
    yield (case := edited(case, posterior=mixed(case.posterior, other.posterior)))
    yield (case := edited(case, scheme=mixed(case.scheme, [s[::-1] for s in case.scheme or ()])))
    heavier = [put(row, 0, row[0] + 1) for row in case.scheme or ()]
    yield (case := edited(case, scheme=mixed(case.scheme, heavier)))
    if case.scheme:  # A narrower scheme, which leaves part of a buffer unwritten.
        yield (case := edited(case, scheme=[(a + b, *rest) for a, b, *rest in case.scheme]))
    yield (case := replace(case, horizon=other.horizon))
    yield (case := replace(case, position=other.position))
    yield (case := replace(case, seed=other.seed))
    if case.op in PLAYING:  # Lemma E2 has so much room that only a far coarser ε_h breaks it.
        case = replace(case, seed=case.seed + 1)
        yield from (tuned(case, epsilon_h=Fraction(1, x)) for x in (1, 10**5))
        yield replace(case, horizon=10**6)


def _leaking(case: Case, share: Fraction) -> Case:
    """A share of the first private signal goes to two new ones, which reveal Θ_0 or Θ_1."""
    by_state = zip(case.instance.private_scheme, case.instance.d, strict=True)
    private = [
        [p * (1 - share), *rest, p * share * (d > 0), p * share * (d < 0)]
        for (p, *rest), d in by_state
    ]
    return edited(case, private=private)


def unchanged(case: Case, _: Dice) -> Case:
    return case


def _sparse(case: Case, dice: Dice) -> Case:
    """Each state sends about half of the private signals."""
    kept = (
        put([p * dice.between(0, 1) for p in row], dice.between(1, len(row)), max(row))
        for row in case.instance.private_scheme
    )
    return edited(case, private=list(kept))


def _narrow(case: Case, dice: Dice, among: int = 0) -> Case:
    """The last private signal is heavy, comes in only two opposed states, and is found first."""
    x = case.instance
    good, bad, *_ = dice.shuffled(range(x.n)[-among:])
    weights = [Fraction(theta in (good, bad), dice.between(1, 3)) for theta in range(x.n)]
    private = [put(row, -1, w) for row, w in zip(x.private_scheme, weights, strict=True)]
    case = with_stakes(case, put(put(x.d, good, -abs(x.d[good])), bad, abs(x.d[bad])))
    found = None if case.op in UNPRESET else tuple(reversed(range(x.m)))
    return replace(edited(case, private=private if x.m > 1 else ()), signals=found)


def _twins(case: Case, dice: Dice) -> Case:
    """Two states that only the sender tells apart; and one of the sender's signals, sent twice."""
    x, theta = case.instance, dice.between(1, case.instance.n - 1)
    case = edited(case, scheme=[(row[0], *row) for row in case.scheme or ()])
    receiver = [put(row, theta, row[theta - 1]) for row in x.receiver_utility]
    private = put(x.private_scheme, theta, x.private_scheme[theta - 1])
    return edited(case, receiver=receiver, private=private) if x.n > 2 else case


def _lopsided(case: Case, dice: Dice) -> Case:
    """One state is alone in Θ_0, or in Θ_1, and weighs against all the others."""
    n, m, _ = case.size
    d, alone = abs(case.instance.d) * (-1) ** (n + m), dice.between(0, n - 1)
    return with_stakes(case, put(d, alone, -d[alone] * (len(d) - 1)))


def _last_heavy(case: Case, dice: Dice) -> Case:
    """The last state and the last private signal weigh about half as much as all the others."""
    x, half = case.instance, Fraction(1, 2)
    private = [put(row, -1, Fraction(dice.between(1, 8), 8)) for row in x.private_scheme]
    mu = put(case.posterior or (), -1, half)
    return edited(case, prior=put(x.prior, -1, half), private=private, posterior=mu)


STRUCTURES: Sequence[Edit] = (_sparse, _narrow, _twins, _lopsided)
"""What dense random instances never have, and fast code takes short cuts on."""
FOR_CLIMBING: Sequence[Edit] = (unchanged, partial(_narrow, among=2), _lopsided, _last_heavy)
"""Two of them make the answer depend on the last index."""
