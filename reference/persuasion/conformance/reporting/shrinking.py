"""Making a failing case smaller, for as long as it breaks the same rule."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from math import ceil
from typing import TypeVar

from persuasion.conformance.cases.case import Case
from persuasion.conformance.cases.edits import edited
from persuasion.conformance.cases.games import Weights
from persuasion.conformance.judging.faults import Fault
from persuasion.errors import InputError
from persuasion.model.domain import Table

_T = TypeVar("_T")


def complexity(case: Case) -> tuple[int, int]:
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
        current = complexity(case)
        options = (c for c in _simpler(case) if c not in tried and complexity(c) < current)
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
    """Halves go first, so that a large case comes down in few steps."""
    x, scheme = case.instance, case.scheme or ()
    for gone in _runs(x.n, x.n - 2):
        if any(_without(x.prior, gone)) and any(_without(case.posterior or x.prior, gone)):
            sender, receiver = (
                [_without(u, gone) for u in table]
                for table in (x.sender_utility, x.receiver_utility)
            )
            private, rest = _without(x.private_scheme, gone), _without(scheme, gone)
            mu = _without(case.posterior or (), gone)
            yield edited(case, _without(x.prior, gone), sender, receiver, private, rest, mu)
    for gone in _runs(x.m - 1, x.m):
        yield edited(case, private=_merged(x.private_scheme, gone))
    for gone in _runs(case.size[2] - 1, case.size[2]):
        yield edited(case, scheme=_merged(scheme, gone))
    for gone in _runs(x.k, x.k - 2):
        yield edited(case, (), _without(x.sender_utility, gone), _without(x.receiver_utility, gone))
    if x.k == 2:
        yield edited(case, sender=[[0] * x.n, [1] * x.n])
        yield edited(case, receiver=[x.d, [0] * x.n])
        yield edited(case, receiver=[[(d > 0) - (d < 0) for d in x.d], [0] * x.n])
    yield edited(case, prior=[1] * x.n)
    for grid in (2, 4, 10):  # Small numbers, with the same support.
        yield edited(case, prior=[ceil(p * grid) for p in x.prior])
        yield edited(case, private=[[ceil(p * grid) for p in row] for row in x.private_scheme])
        yield edited(case, scheme=[[ceil(p * grid) for p in row] for row in scheme])


def _runs(count: int, longest: int) -> Iterator[range]:
    """Runs of the indices below `count`, of lengths that are falling powers of two."""
    for length in (1 << k for k in reversed(range(max(0, min(count, longest)).bit_length()))):
        yield from (range(i, i + length) for i in range(0, count - length + 1, length))


def _without(entries: Sequence[_T], gone: range) -> list[_T]:
    return [x for i, x in enumerate(entries) if i not in gone]


def _merged(table: Table, gone: range) -> list[Weights]:
    """Those columns, added to the next."""
    i, j = gone.start, gone.stop + 1
    return [(*row[:i], sum(row[i:j]), *row[j:]) for row in table]
