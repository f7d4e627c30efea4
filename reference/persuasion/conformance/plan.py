"""Which cases a check runs, in which order."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, cycle, islice
from typing import TypeAlias

from persuasion._solver.intended_actions import TOLERANCE
from persuasion.conformance.cases.arguments import Arguments, Unsuitable, arguments_of
from persuasion.conformance.cases.case import OFFLINE, PLAYING, Case, Op, Size
from persuasion.conformance.cases.edits import FOR_CLIMBING, STRUCTURES, unchanged
from persuasion.conformance.cases.ladders import scales
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.ops.operation import sizes
from persuasion.conformance.options import Brief
from persuasion.conformance.random_cases import RandomCases
from persuasion.conformance.short_cuts import short_cuts

Plan: TypeAlias = dict[str, list[Iterable[Case]]]
Made: TypeAlias = tuple[Plan, Iterable[Sequence[Iterable[Case]]], dict[Case, Arguments]]

CLIMBS = "climbs"
_QUICK = {"boundaries": 40, "random": 2, "structures": 4, "sequences": 10, "guarantees": 200}
"""How far into each family `--quick` goes, if not to its end."""
_CHEAP = (Op.EVALUATE, Op.PROFILE, Op.PARAMETERS, Op.CONSTRUCT_SEARCH_LINE, Op.ESTIMATE_PROFILE)
"""The ops that neither search nor optimise, which `--quick` can afford to climb."""


def families(op: Op, brief: Brief) -> tuple[str, ...]:
    """The names of the op's families of cases, in the order in which they run."""
    return (*plan(op, brief), *[CLIMBS] * any(climbs(op, brief)))


def plan(op: Op, brief: Brief) -> Plan:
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
        chosen: Plan = {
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
    bases = (1 if brief.quick else operation.bases) * brief.effort
    only_last = brief.quick or op in PLAYING
    ladders = (climbing.ladder(x, only_last) for x in operation.ladders for _ in range(bases))
    few = "3x3 4x2" if len(operation.calls) <= 1 else "3x3"
    falling = sorted(set(sizes(few if op in PLAYING else operation.sizes)), reverse=True)
    fixed = RandomCases(op, replace(brief, seed=0), branch=7)  # Known to catch each stale member.
    orders = range(bases + (len(operation.calls) <= 1) if op in PLAYING else 2 * bases + 2)
    promises = range(brief.effort if brief.guarantees and op in PLAYING else 0)
    usual: Plan = {
        "vectors": [(replace(case, preset=brief.preset) for case in vectors)],
        "guarantees": [short_cuts(op, brief.seed + k) for k in promises],
        "boundaries": [operation.boundaries(scales(max(brief.tolerance, TOLERANCE)))],
        "ladders": [(x for rungs in ladders for x in rungs.values())],
        "random": [plain.default()],
        "structures": [generic.generic(falling, [*STRUCTURES] * brief.effort), plain.one_state(5)],
        "sequences": [(ordered if x % 2 else fixed).sequence(x) for x in orders],
        "actions": [random.with_actions()] if actions else [],
    }
    listed = {family: sources for family, sources in usual.items() if any(sources)}
    if brief.quick:
        return {family: [_few(op, family, chain(*listed[family]))] for family in listed}
    return listed


def climbs(op: Op, brief: Brief) -> Iterator[Sequence[Iterable[Case]]]:
    """For each direction: ever larger cases, and then a small one.

    With more than two actions only the states rise, and not far: the patterns multiply fast.
    """
    actions = None if brief.actions == 2 else brief.actions
    if brief.is_chosen or (brief.quick and op not in _CHEAP) or (actions and op not in OFFLINE):
        return
    operation, random = OPERATIONS[op], RandomCases(op, brief, actions, branch=2)
    edits = list(islice(cycle([unchanged] if actions else FOR_CLIMBING), operation.per_rung))
    edits = edits[-1:] if brief.quick else edits
    few, small = edits[1::2] or edits, [(3, min(2, random.most_signals))]
    turns = not actions and len(operation.calls) <= 1  # The others would take too many queries.

    def rung(random: RandomCases, size: Size) -> Iterator[Case]:
        """The largest are slow to make and to judge, so they get only the edits of a last index."""
        yield from random.generic([size], edits if size[0] * size[1] <= 100 else few)
        if turns and size == (17, 2) and op is not Op.LEARN_HYPERPLANE:
            yield from random.one_state(17, start=16)

    for rungs in map(sizes, operation.climbs[: 1 if actions else None]):
        listed = [(n, min(m, random.most_signals)) for n, m in rungs[:3]] if actions else rungs
        own = RandomCases(op, brief, actions, branch=2)  # Whether or not another ended early.
        yield chain(*(rung(own, size) for size in listed)), random.generic(small, [unchanged])
    if turns and not brief.quick:
        yield random.one_state(9), random.generic(small, [unchanged])


def made(op: Op, brief: Brief) -> Made:
    """All of an op's cases, with what has been worked out for each, for a worker to send back."""
    ready: dict[Case, Arguments] = {}

    def listed(cases: Iterable[Case]) -> Iterable[Case]:
        return [ready.setdefault(case, arguments_of(case)).case for case in cases]

    usual = {family: [*map(listed, sources)] for family, sources in plan(op, brief).items()}
    larger = [[*map(listed, climb)] for climb in climbs(op, brief)]
    _ = [arguments.optimum for arguments in ready.values()]  # The slowest part of the judging.
    return usual, larger, ready


def _few(op: Op, family: str, cases: Iterable[Case]) -> Iterator[Case]:
    """For `--quick`. The more ops an op calls, the fewer cases it gets, and none is repeated."""
    step, most = min(1 + 2 * len(OPERATIONS[op].calls), 5), _QUICK.get(family, 90)
    if family in ("vectors", "sequences", "guarantees"):  # Each has a point of its own.
        step, most = 1, most // step**2 + 2
    return (case for case in islice(cases, 0, most, step) if case.repeats == 1)


def _only_two_actions() -> Iterator[Case]:
    yield from ()
    raise Unsuitable("the paper's learner has exactly two actions")
