"""Which cases a check runs, in which order."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from persuasion.conformance.cases.arguments import Unsuitable
from persuasion.conformance.cases.case import OFFLINE, Op
from persuasion.conformance.cases.offline_boundaries import offline_boundaries, scales
from persuasion.conformance.cases.probe import Probe
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.options import Brief
from persuasion.conformance.random_cases import RandomCases


def plan(op: Op, brief: Brief) -> list[Iterator[Probe]]:
    """The op's cases, from each source. A source that has none raises `InputError` to say why."""
    operation, actions = OPERATIONS[op], brief.actions if op in OFFLINE else None
    random = RandomCases(op, brief.seed, brief.tolerance, brief.preset, brief.effort, actions)
    if brief.replay is not None:
        return [iter([Probe(brief.replay)])]
    if op not in OFFLINE and (brief.actions or 2) > 2:
        return [_only_two_actions()]
    if brief.size is not None or brief.instances:
        sized = [] if brief.size is None else [random.of_size(*brief.size)]
        return [map(Probe, cases) for cases in (*map(random.on, brief.instances), *sized)]
    if actions is not None and actions > 2:
        return [map(Probe, random.with_actions(actions))]
    vectors = (x.case for x in operation.vectors() if not (x.exact_only and brief.tolerance))
    small = scales(max(brief.tolerance, Fraction(1, 10**7)))
    return [
        (Probe(replace(case, preset=brief.preset)) for case in vectors),
        *([offline_boundaries(op, brief.tolerance)] if op in OFFLINE else []),
        map(Probe, operation.boundaries(small)),
        map(Probe, replace(random, actions=None).default()),
        *([map(Probe, random.with_actions(actions))] if actions else []),
    ]


def _only_two_actions() -> Iterator[Probe]:
    yield from ()
    raise Unsuitable("the paper's learner has exactly two actions")
