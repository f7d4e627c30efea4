"""Which cases a check runs, in which order."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import cycle, islice

from persuasion._solver.intended_actions import TOLERANCE
from persuasion.conformance.cases.arguments import Unsuitable
from persuasion.conformance.cases.case import OFFLINE, PLAYING, Case, Op
from persuasion.conformance.cases.edits import FOR_CLIMBING, STRUCTURES, unchanged
from persuasion.conformance.cases.ladders import scales
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.ops.operation import sizes
from persuasion.conformance.options import Brief
from persuasion.conformance.random_cases import RandomCases


def plan(op: Op, brief: Brief) -> list[Iterable[Case]]:
    """The op's cases, from each source. A source that has none raises `InputError` to say why."""
    operation, actions = OPERATIONS[op], brief.actions if op in OFFLINE else None
    binary, random = RandomCases(op, brief), RandomCases(op, brief, actions, branch=1)
    if brief.replay is not None:
        return [[brief.replay]]
    if op not in OFFLINE and (brief.actions or 2) > 2:
        return [_only_two_actions()]
    if brief.size is not None or brief.instances:
        sized = [] if brief.size is None else [random.of_size(*brief.size)]
        return [*map(random.on, brief.instances), *sized]
    if actions is not None and actions > 2:
        return [random.with_actions(), *map(random.sequence, range(8 * brief.effort))]
    # Playing rounds is slow, so those ops get only a ladder's last rung, and less of the rest.
    vectors = (x.case for x in operation.vectors() if not (x.exact_only and brief.tolerance))
    bases = operation.bases * brief.effort
    ladders = (list(binary.ladder(x).values()) for x in operation.ladders for _ in range(bases))
    falling = sorted(set(sizes("3x3 4x2" if op in PLAYING else operation.sizes)), reverse=True)
    return [
        (replace(case, preset=brief.preset) for case in vectors),
        operation.boundaries(scales(max(brief.tolerance, TOLERANCE))),
        (case for rungs in ladders for case in (rungs[-1:] if op in PLAYING else rungs)),
        binary.default(),
        binary.generic(falling, [*STRUCTURES] * brief.effort),
        binary.generic([max(sizes(operation.sizes))] * (op in PLAYING), FOR_CLIMBING),
        *map(binary.sequence, range(bases if op in PLAYING else 2 * bases + 2)),
        *([random.with_actions()] if actions else []),
    ]


def climbs(op: Op, brief: Brief) -> Iterator[tuple[Iterator[Case], Iterator[Case]]]:
    """For each direction: ever larger cases, and then a small one.

    With more than two actions only the states rise, and not far: the patterns multiply fast.
    """
    actions = None if brief.actions == 2 else brief.actions
    if brief.replay or brief.size or brief.instances or (actions and op not in OFFLINE):
        return
    operation, random = OPERATIONS[op], RandomCases(op, brief, actions, branch=2)
    edits = list(islice(cycle([unchanged] if actions else FOR_CLIMBING), operation.per_rung))
    small = [(3, min(2, random.most_signals))]
    for rungs in map(sizes, operation.climbs[: 1 if actions else None]):
        listed = [(n, min(m, random.most_signals)) for n, m in rungs[:3]] if actions else rungs
        yield random.generic(listed, edits), random.generic(small, [unchanged])


def _only_two_actions() -> Iterator[Case]:
    yield from ()
    raise Unsuitable("the paper's learner has exactly two actions")
