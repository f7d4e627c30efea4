"""Which cases a check runs, in which order."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, cycle, islice

from persuasion._solver.intended_actions import TOLERANCE
from persuasion.conformance.cases.arguments import Unsuitable
from persuasion.conformance.cases.case import OFFLINE, PLAYING, Case, Op, Size
from persuasion.conformance.cases.edits import FOR_CLIMBING, STRUCTURES, unchanged
from persuasion.conformance.cases.ladders import scales
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.ops.operation import sizes
from persuasion.conformance.options import Brief
from persuasion.conformance.random_cases import RandomCases
from persuasion.conformance.short_cuts import short_cuts

CLIMBS = "climbs"
_QUICK = {
    "vectors": 99,
    "guarantees": 8,
    "boundaries": 12,
    "ladders": 6,
    "random": 8,
    "structures": 4,
}
"""How many cases of each family `--quick` takes."""


def families(op: Op, brief: Brief) -> tuple[str, ...]:
    """The names of the op's families of cases, in the order in which they run."""
    return (*plan(op, brief), *[CLIMBS] * any(climbs(op, brief)))


def plan(op: Op, brief: Brief) -> dict[str, list[Iterable[Case]]]:
    """The sources of each family's cases. A source that has none raises `InputError` to say why.

    Each family has its own dice, so it gets the same cases when it runs alone.
    """
    operation, actions = OPERATIONS[op], brief.actions if op in OFFLINE else None
    random = RandomCases(op, brief, actions, branch=1)
    if brief.replay is not None:
        return {"replay": [[brief.replay]]}
    if op not in OFFLINE and (brief.actions or 2) > 2:
        return {"actions": [_only_two_actions()]}
    if brief.size is not None or brief.instances:
        sized = RandomCases(op, brief, actions, branch=4).of_size
        chosen: dict[str, list[Iterable[Case]]] = {
            "instances": [*map(random.on, brief.instances)],
            "size": [] if brief.size is None else [sized(*brief.size)],
        }
        return {family: sources for family, sources in chosen.items() if sources}
    if actions is not None and actions > 2:
        sequence = RandomCases(op, brief, actions, branch=4).sequence
        sequences = [*map(sequence, range(8 * brief.effort))]
        return {"actions": [random.with_actions()], "sequences": [*sequences]}
    # Playing rounds is slow, so those ops get only a ladder's last rung, and less of the rest.
    plain, climbing, generic, ordered = (RandomCases(op, brief, branch=x) for x in (0, 4, 5, 6))
    vectors = (x.case for x in operation.vectors() if not (x.exact_only and brief.tolerance))
    bases = operation.bases * brief.effort
    ladders = (climbing.ladder(x, op in PLAYING) for x in operation.ladders for _ in range(bases))
    few = "3x3 4x2" if len(operation.calls) <= 1 else "3x3"
    falling = sorted(set(sizes(few if op in PLAYING else operation.sizes)), reverse=True)
    fixed = RandomCases(op, replace(brief, seed=0), branch=7)  # Known to catch each stale member.
    orders = range(bases + (len(operation.calls) <= 1) if op in PLAYING else 2 * bases + 2)
    seeds = range(brief.seed * brief.effort, (brief.seed + 1) * brief.effort)
    usual: dict[str, list[Iterable[Case]]] = {
        "vectors": [(replace(case, preset=brief.preset) for case in vectors)],
        "guarantees": [
            short_cuts(op, seed) for seed in seeds if brief.guarantees and op in PLAYING
        ],
        "boundaries": [operation.boundaries(scales(max(brief.tolerance, TOLERANCE)))],
        "ladders": [(x for rungs in ladders for x in rungs.values())],
        "random": [plain.default()],
        "structures": [generic.generic(falling, [*STRUCTURES] * brief.effort), plain.one_state(5)],
        "sequences": [(ordered if x % 2 else fixed).sequence(x) for x in orders],
        "actions": [random.with_actions()] if actions else [],
    }
    listed = {family: sources for family, sources in usual.items() if any(sources)}
    if brief.quick:
        return {x: [islice(chain(*listed[x]), _QUICK[x])] for x in listed if x in _QUICK}
    return listed


def climbs(op: Op, brief: Brief) -> Iterator[tuple[Iterator[Case], Iterator[Case]]]:
    """For each direction: ever larger cases, and then a small one.

    With more than two actions only the states rise, and not far: the patterns multiply fast.
    """
    actions = None if brief.actions == 2 else brief.actions
    if brief.is_chosen or brief.quick or (actions and op not in OFFLINE):
        return
    operation, random = OPERATIONS[op], RandomCases(op, brief, actions, branch=2)
    edits = list(islice(cycle([unchanged] if actions else FOR_CLIMBING), operation.per_rung))
    small = [(3, min(2, random.most_signals))]
    turns = not actions and len(operation.calls) <= 1  # The others would take too many queries.

    def rung(size: Size) -> Iterator[Case]:
        """The largest are slow to make and to judge, so they get only the edits of a last index."""
        yield from random.generic([size], edits if size[0] * size[1] <= 100 else edits[1::2])
        if turns and size == (17, 2) and op is not Op.LEARN_HYPERPLANE:
            yield from random.one_state(17, start=16)

    for rungs in map(sizes, operation.climbs[: 1 if actions else None]):
        listed = [(n, min(m, random.most_signals)) for n, m in rungs[:3]] if actions else rungs
        yield chain.from_iterable(map(rung, listed)), random.generic(small, [unchanged])
    if turns:
        yield random.one_state(9), random.generic(small, [unchanged])


def _only_two_actions() -> Iterator[Case]:
    yield from ()
    raise Unsuitable("the paper's learner has exactly two actions")
