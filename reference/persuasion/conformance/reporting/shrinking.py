"""Making a failing case smaller, for as long as it breaks the same rule."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import ceil

from persuasion.conformance.cases.case import Case
from persuasion.conformance.cases.games import utility
from persuasion.conformance.judging.faults import Fault
from persuasion.errors import InputError
from persuasion.model.domain import Posterior, Table
from persuasion.model.instance import Instance
from persuasion.numerics.vector import Vector


def size(case: Case) -> tuple[int, int]:
    """First the dimensions, then the length of the numbers."""
    x = case.instance
    rows = [
        x.prior,
        *x.sender_utility,
        *x.receiver_utility,
        *x.private_scheme,
        *(case.scheme or ()),
    ]
    numbers = [number for row in (*rows, case.posterior or ()) for number in row]
    return len(numbers), sum(q.numerator.bit_length() + q.denominator.bit_length() for q in numbers)


def shrink(
    case: Case, fault: Fault, attempt: Callable[[Case], Fault | None], attempts: int
) -> tuple[Case, Fault]:
    tried: set[Case] = set()
    while len(tried) < attempts:
        current = size(case)
        options = (c for c in _simpler(case) if c not in tried and size(c) < current)
        if (candidate := next(options, None)) is None:
            break
        tried.add(candidate)
        with suppress(InputError):  # The smaller case does not suit the op.
            found = attempt(candidate)
            if found is not None and found.fatal:
                break
            if found is not None and found.rule == fault.rule:
                case, fault = candidate, found
    return case, fault


def _simpler(case: Case) -> Iterator[Case]:
    x = case.instance
    for theta in range(x.n if x.n > 2 else 0):
        if x.prior[theta] != 1 and (case.posterior is None or case.posterior[theta] != 1):
            yield _without_state(case, theta)
    for r in range(x.m - 1):
        yield _with(case, private_scheme=_merged(x.private_scheme, r))
    for s in range(len(case.scheme[0]) - 1 if case.scheme else 0):
        yield replace(case, scheme=_merged(case.scheme or (), s))
    for a in range(x.k if x.k > 2 else 0):
        sender, receiver = (_without(table, a) for table in (x.sender_utility, x.receiver_utility))
        yield _with(case, sender_utility=sender, receiver_utility=receiver)
    if x.k == 2:
        nothing, signs = (Fraction(0),) * x.n, tuple(Fraction((d > 0) - (d < 0)) for d in x.d)
        yield _with(case, sender_utility=(nothing, (Fraction(1),) * x.n))
        yield _with(case, receiver_utility=(tuple(x.d), nothing))
        yield _with(case, receiver_utility=(signs, nothing))
    yield _with(case, prior=(tuple(Vector.ones(x.n).normalised()),))
    for grid in (2, 4, 10):
        yield _with(case, prior=(_coarse(x.prior, grid),))
        yield _with(case, private_scheme=tuple(_coarse(row, grid) for row in x.private_scheme))
        if case.scheme:
            yield replace(case, scheme=tuple(_coarse(row, grid) for row in case.scheme))


def _with(case: Case, **changes: Table) -> Case:
    """The case with some tables replaced. The prior is given as a table of one row."""
    x = case.instance
    instance = Instance(
        prior=changes.get("prior", [x.prior])[0],
        sender_utility=utility(changes.get("sender_utility", x.sender_utility)),
        receiver_utility=utility(changes.get("receiver_utility", x.receiver_utility)),
        private_scheme=changes.get("private_scheme", x.private_scheme),
    )
    return replace(case, instance=instance)


def _without_state(case: Case, theta: int) -> Case:
    x = case.instance

    def drop(row: Sequence[Fraction]) -> tuple[Fraction, ...]:
        return (*row[:theta], *row[theta + 1 :])

    smaller = _with(
        case,
        prior=(tuple(Vector(drop(x.prior)).normalised()),),
        sender_utility=tuple(map(drop, x.sender_utility)),
        receiver_utility=tuple(map(drop, x.receiver_utility)),
        private_scheme=_without(x.private_scheme, theta),
    )
    scheme = case.scheme and _without(case.scheme, theta)
    posterior = case.posterior and Posterior(Vector(drop(case.posterior)).normalised())
    return replace(smaller, scheme=scheme, posterior=posterior)


def _without(rows: Sequence[tuple[Fraction, ...]], i: int) -> Table:
    return (*rows[:i], *rows[i + 1 :])


def _merged(rows: Table, j: int) -> Table:
    return tuple((*row[:j], row[j] + row[j + 1], *row[j + 2 :]) for row in rows)


def _coarse(row: Sequence[Fraction], grid: int) -> tuple[Fraction, ...]:
    """A distribution with small numbers and the same support."""
    return tuple(Vector(ceil(x * grid) for x in row).normalised())
