"""Which cases a check runs, in which order."""

from collections.abc import Iterator
from dataclasses import replace

from persuasion.conformance.cases.arguments import Unsuitable
from persuasion.conformance.cases.case import OFFLINE, Op
from persuasion.conformance.cases.catalogue import catalogue
from persuasion.conformance.cases.hard_optima import hard_optima
from persuasion.conformance.cases.learning_boundaries import learning_boundaries
from persuasion.conformance.cases.offline_boundaries import offline_boundaries
from persuasion.conformance.cases.probe import Probe
from persuasion.conformance.cases.random_cases import RandomCases
from persuasion.conformance.options import Brief


def plan(op: Op, brief: Brief) -> list[Iterator[Probe]]:
    """The op's cases, from each source. A source that has none raises `InputError` to say why."""
    actions = brief.actions if op in OFFLINE else None
    random = RandomCases(op, brief.seed, brief.tolerance, brief.preset, brief.effort, actions)
    if brief.replay is not None:
        return [iter([Probe(brief.replay)])]
    if op not in OFFLINE and (brief.actions or 2) > 2:
        return [_only_two_actions()]
    if brief.size is not None or brief.instances:
        sized = [] if brief.size is None else [random.of_size(*brief.size)]
        return [*map(random.on, brief.instances), *sized]
    if actions is not None and actions > 2:
        return [random.with_actions(actions)]
    boundaries = offline_boundaries if op in OFFLINE else learning_boundaries
    return [
        _vectors(op, brief),
        boundaries(op, brief.tolerance),
        *([hard_optima()] if op is Op.SOLVE else []),
        replace(random, actions=None).default(),
        *([random.with_actions(actions)] if actions else []),
    ]


def _only_two_actions() -> Iterator[Probe]:
    yield from ()
    raise Unsuitable("the paper's learner has exactly two actions")


def _vectors(op: Op, brief: Brief) -> Iterator[Probe]:
    for entry in catalogue():
        if entry.case.op is op and not (entry.exact_only and brief.tolerance):
            yield Probe(replace(entry.case, preset=brief.preset))
