"""The kernel: what a scheme is worth, and whether a certificate proves that it is optimal.

    python kernel.py CERTIFICATE [SECONDS]

To believe a certified answer, this file is all that one must read. It is ours, and no part of the
paper. It needs only the standard library, searches for nothing, and never rounds.

The argument. A signal s of a scheme φ splits off the part x(θ) = μ0(θ)·φ(s|θ) of the prior, and
earns the sender some amount V(x). Suppose that V(x) ≤ prices·x for every x ≥ 0. The parts add up to
the prior, so no scheme earns more than prices·μ0; and a scheme that earns that much is optimal.

`check` is that argument, and `check_prices` proves its supposition. specs/certificate.md has the
format, and the same proof in prose.
"""

import json
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from operator import add, mul, sub
from threading import TIMEOUT_MAX, Thread
from typing import Generic, Protocol, Self, SupportsInt, TypeAlias, TypeVar

MOST_BYTES = 2**28
MOST_DIGITS = 400_000
MOST_PAYOFFS = 10**7
"""For states × actions × groups of private signals."""


class Rational(Protocol):
    """An exact number: `Fraction`, or FLINT's `fmpq`, on which the same lines run faster."""

    @property
    def numerator(self) -> SupportsInt: ...
    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __lt__(self, other: Self, /) -> bool: ...


Q = TypeVar("Q", bound=Rational)
Table: TypeAlias = Sequence[Sequence[Q]]
Node: TypeAlias = int | Sequence[tuple[int, int, Q]]
"""A branch on a group of private signals; or a leaf, which lists (group, rival, multiplier)."""


class Malformed(Exception):
    """This is not a certificate, or it is past a limit."""


class Unproved(Exception):
    """This is a certificate, but it does not prove its value."""


@dataclass(frozen=True)
class Instance(Generic[Q]):
    """The utilities are `[action][state]`, and the private scheme is `[state][private signal]`."""

    prior: Sequence[Q]
    sender_utility: Table[Q]
    receiver_utility: Table[Q]
    private_scheme: Table[Q]


@dataclass(frozen=True)
class Certificate(Generic[Q]):
    """The claim that the scheme, `[state][signal]`, earns the value, and that none earns more."""

    instance: Instance[Q]
    value: Q
    scheme: Table[Q]
    prices: Sequence[Q]
    groups: Sequence[Sequence[int]]
    tree: Iterable[Node[Q]]


# Exact vectors.


def total(terms: Sequence[Q]) -> Q:
    """Σ terms. Adding a long list by halves keeps most of the denominators short."""
    half = len(terms) // 2
    result: Q = reduce(add, terms) if half < 16 else total(terms[:half]) + total(terms[half:])
    return result


def plus(xs: list[Q], ys: list[Q]) -> list[Q]:
    return list(map(add, xs, ys))


def minus(xs: Sequence[Q], ys: Sequence[Q]) -> list[Q]:
    return list(map(sub, xs, ys))


def times(factor: Q, xs: Sequence[Q]) -> list[Q]:
    return [factor * x for x in xs]


def has_negative(xs: Iterable[Q]) -> bool:
    return any(int(x.numerator) < 0 for x in xs)


def dot(xs: Sequence[Q], ys: Sequence[Q]) -> Q:
    return total([x * y for x, y in zip(xs, ys, strict=True)])


# What a scheme is worth.


def scheme_value(instance: Instance[Q], scheme: Table[Q]) -> Q:
    """The sender's expected utility. The receiver's ties go the sender's way."""
    earnings = []
    for signal in zip(*scheme, strict=True):
        states = [theta for theta, chance in enumerate(signal) if chance]  # The rest add nothing.
        part = [instance.prior[theta] * signal[theta] for theta in states]
        receiver = [[u[theta] for theta in states] for u in instance.receiver_utility]
        sender = [[u[theta] for theta in states] for u in instance.sender_utility]
        for likelihood in zip(*(instance.private_scheme[theta] for theta in states), strict=True):
            belief = list(map(mul, part, likelihood))  # Bayes' rule, before it is scaled to 1.
            payoffs = [dot(belief, u) for u in receiver]
            best = max(payoffs)
            earnings.append(max(dot(belief, sender[a]) for a, x in enumerate(payoffs) if x == best))
    return total(earnings)


# That no scheme is worth more.


def check(certificate: Certificate[Q]) -> None:
    """Return only if the value is V*, and the scheme attains it."""
    instance, value, prices = certificate.instance, certificate.value, certificate.prices
    check_shapes(certificate)
    by_signal = [list(column) for column in zip(*instance.private_scheme, strict=True)]
    groups = [[by_signal[r] for r in group] for group in certificate.groups]
    likelihoods = [reduce(plus, group) for group in groups]
    payoffs = [[list(map(mul, p, u)) for u in instance.sender_utility] for p in likelihoods]

    @cache
    def advantage(g: int, action: int, rival: int) -> list[Q]:
        own, other = instance.receiver_utility[action], instance.receiver_utility[rival]
        return list(map(mul, likelihoods[g], minus(own, other)))

    failure = check_prices(prices, payoffs, advantage, certificate.tree)
    if not all(map(are_multiples, groups, likelihoods)):
        raise Unproved("the private signals of a group are not proportional")
    if scheme_value(instance, certificate.scheme) != value:
        raise Unproved("the scheme does not attain the value")
    if dot(prices, instance.prior) != value:
        raise Unproved("the prices do not add up to the value at the prior")
    if failure is not None:
        raise Unproved(failure)


def are_multiples(group: Table[Q], whole: Sequence[Q]) -> bool:
    """Whether a group's likelihoods are multiples of their sum. If all but one are, all are.

    Its signals then lead to one belief, and so to one action: V cannot tell them from one signal.
    """
    peak = next((theta for theta, chance in enumerate(whole) if chance), 0)
    return all(times(whole[peak], p) == times(p[peak], whole) for p in group[1:])


def check_prices(
    prices: Sequence[Q],
    payoffs: Sequence[Table[Q]],
    advantage: Callable[[int, int, int], Sequence[Q]],
    tree: Iterable[Node[Q]],
) -> str | None:
    """None if the tree shows that V(x) ≤ prices·x for every x ≥ 0; or else where it fails to.

    After a signal of group g the receiver takes some action a. The sender then earns
    payoffs[g][a]·x, and advantage(g, a, b)·x ≥ 0 for every rival action b.

    A case is a *path*: the actions after some of the groups. At the root it is empty, and a branch
    splits it by every action after one more group. So each x falls under a leaf. There,

        V(x) ≤ credit·x ≤ (credit + Σ multiplier·advantage)·x,

    where the credit is the payoff of the path's actions, and for any other group the best payoff
    in each state. So it is enough that room = prices − credit − Σ multiplier·advantage is ≥ 0.
    """
    best = [list(map(max, zip(*table, strict=True))) for table in payoffs]
    room = reduce(minus, best, list(prices))
    cases: list[tuple[Mapping[int, int], list[Q]]] = [({}, room)]
    failure = None

    @cache
    def change(g: int, action: int) -> list[Q]:
        """In the credit, when the action after group g is fixed."""
        return minus(payoffs[g][action], best[g])

    for node in tree:  # Each branch comes before its children, and they in the order of actions.
        require(bool(cases), "the proof has a node that is left over, as a repeated leaf would be")
        path, room = cases.pop()
        if isinstance(node, int):
            require(0 <= node < len(payoffs), "the proof names a group that does not exist")
            require(node not in path, "the proof branches twice on one group")
            for action in reversed(range(len(payoffs[node]))):
                cases.append(({**path, node: action}, minus(room, change(node, action))))
            continue
        for g, rival, multiplier in node:
            require(g in path, "a multiplier names a group that is not on its leaf's path")
            require(0 <= rival < len(payoffs[g]), "the proof names an action that does not exist")
            require(not has_negative([multiplier]), "a multiplier is negative")
            room = minus(room, times(multiplier, advantage(g, path[g], rival)))
        if has_negative(room):
            failure = f"the multipliers do not bound V under the actions {tuple(path.items())}"
    if cases:
        raise Malformed(f"the proof does not cover the actions {tuple(cases[-1][0].items())}")
    return failure


def check_shapes(certificate: Certificate[Q]) -> None:
    """What the argument takes for granted: tables that fit, and chances that sum to 1."""
    instance, groups = certificate.instance, certificate.groups
    n, k = len(instance.prior), len(instance.sender_utility)
    require(n >= 1 and k >= 2, "an instance has at least one state and two actions")
    require(n * k * len(groups) <= MOST_PAYOFFS, f"it is past the limit of {MOST_PAYOFFS} payoffs")
    require(len(certificate.prices) == n, "prices: expected one for each state")
    for utility in (instance.sender_utility, instance.receiver_utility):
        require(list(map(len, utility)) == [n] * k, "each utility must be [action][state]")
    for name, table, height in [
        ("prior", [instance.prior], 1),
        ("private_scheme", instance.private_scheme, n),
        ("scheme", certificate.scheme, n),
    ]:
        require(len(table) == height, f"{name}: expected one row for each state")
        require(all(len(row) == len(table[0]) > 0 for row in table), f"{name}: a row does not fit")
        require(not any(map(has_negative, table)), f"{name}: has a negative entry")
        require(all(total(row) == 1 for row in table), f"{name}: does not sum to 1")
    listed, m = sorted(r for group in groups for r in group), len(instance.private_scheme[0])
    require(all(groups) and listed == list(range(m)), "groups: each signal must be in exactly one")


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise Malformed(otherwise)


# Reading a certificate. Nothing below takes part in the argument.

_RATIO = re.compile(rf"-?[0-9]{{1,{MOST_DIGITS}}}(/[1-9][0-9]{{0,{MOST_DIGITS - 1}}})?")
_TABLES = ["prior", "sender_utility", "receiver_utility", "private_scheme"]
_LABELS = ["states", "actions", "private_signals", "description", "gamma_min"]


def read(document: object, rational: Callable[[str], Q]) -> Certificate[Q]:
    """From decoded JSON. `rational` makes a number from the text `p/q` or `p`."""

    def number(x: object) -> Q:
        text = str(x) if type(x) is int else x
        if not (isinstance(text, str) and _RATIO.fullmatch(text)):
            raise Malformed(f'expected "p/q" of at most {MOST_DIGITS} digits each, got {x!r:.40}')
        return rational(text)

    def row(x: object) -> list[Q]:
        return list(map(number, listed(x)))

    def node(x: object) -> Node[Q]:
        if isinstance(x, dict) and "branch" in x:
            return index(members(x, ["branch"])["branch"])
        terms = [listed(term) for term in listed(members(x, ["leaf"])["leaf"])]
        require(all(len(term) == 3 for term in terms), "a leaf lists [group, rival, multiplier]")
        return [(index(g), index(rival), number(multiplier)) for g, rival, multiplier in terms]

    top = members(document, ["version", "instance", "value", "scheme", "prices", "proof"])
    require(index(top["version"]) == 1, "version: this kernel reads version 1 only")
    given = members(top["instance"], _TABLES, _LABELS)
    proof = members(top["proof"], ["groups", "tree"])
    prior = row(given["prior"])
    sender, receiver, private = (list(map(row, listed(given[key]))) for key in _TABLES[1:])
    for key, count in zip(_LABELS, [len(prior), len(sender), *map(len, private[:1])], strict=False):
        if key in given:
            names = listed(given[key])
            distinct = {name for name in names if isinstance(name, str)}
            require(len(distinct) == len(names) == count, f"{key}: expected a name for each")
    require(isinstance(given.get("description", ""), str), "description: expected text")
    number(given.get("gamma_min", 1))
    return Certificate(
        Instance(prior, sender, receiver, private),
        number(top["value"]),
        list(map(row, listed(top["scheme"]))),
        row(top["prices"]),
        [list(map(index, listed(group))) for group in listed(proof["groups"])],
        list(map(node, listed(proof["tree"]))),
    )


def members(x: object, keys: Sequence[str], optional: Sequence[str] = ()) -> Mapping[str, object]:
    if not isinstance(x, dict):
        raise Malformed(f"expected an object with the keys {list(keys)}, got {x!r:.40}")
    for key in [*keys, *x]:
        require(key in x, f"the key {key!r:.40} is missing")
        require(key in keys or key in optional, f"the key {key!r:.40} is not expected")
    return x


def listed(x: object) -> Sequence[object]:
    if not isinstance(x, list):
        raise Malformed(f"expected a list, got {x!r:.40}")
    return x


def index(x: object) -> int:
    if type(x) is not int:
        raise Malformed(f"expected a whole number, got {x!r:.40}")
    return x


def decode(data: bytes) -> object:
    """JSON in which no key is repeated, and whose bare numbers any language reads alike."""

    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        require(len(dict(pairs)) == len(pairs), "a key is repeated")
        return dict(pairs)

    def short(digits: str) -> int:
        require(len(digits.lstrip("-")) <= 15, "a number of over 15 digits must be in quotes")
        return int(digits)

    require(len(data) <= MOST_BYTES, f"the file is past the limit of {MOST_BYTES} bytes")
    try:
        return json.loads(data, object_pairs_hook=unique, parse_int=short)
    except ValueError as error:
        raise Malformed(f"not JSON: {error}") from None


def verify(data: bytes, rational: Callable[[str], Q], seconds: float | None = None) -> Q:
    """The value that a file proves. It is refused if that takes out of proportion to its size."""
    limit = 20 + len(data) // 25_000 if seconds is None else seconds
    outcome: Future[Q] = Future()

    def work() -> None:
        try:
            certificate = read(decode(data), rational)
            check(certificate)
            outcome.set_result(certificate.value)
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=work, daemon=True).start()
    try:
        return outcome.result(min(limit, TIMEOUT_MAX))
    except RecursionError:
        raise Malformed("the nesting is too deep") from None
    except TimeoutError:
        raise Malformed(f"checking is past the limit of {limit:g} s; allow more seconds") from None


def main(arguments: Sequence[str]) -> int:
    """The exit status: 0 if the value is proved, 1 if it is not, and 2 for no certificate."""
    sys.set_int_max_str_digits(0)
    try:
        is_usage = len(arguments) == 1 or (len(arguments) == 2 and arguments[1].isdecimal())
        require(is_usage, "usage: python kernel.py CERTIFICATE [SECONDS]")
        with open(0 if arguments[0] == "-" else arguments[0], "rb") as file:
            data = file.read(MOST_BYTES + 1)
        print(f"Proved: V* = {verify(data, Fraction, *map(float, arguments[1:]))}")
    except Unproved as error:
        print(f"NOT PROVED: {error}")
        return 1
    except (Malformed, OSError, MemoryError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
