"""The `repair` command."""

from argparse import Namespace

from persuasion._io.files.encoding import pretty
from persuasion._io.files.hand_typed import decode_typed
from persuasion._io.files.instances import written_scheme
from persuasion._io.formats.outputs import FloatSchemeOutput, RepairOutput, row_names
from persuasion._io.formats.record import as_object
from persuasion._io.results import describe_game, describe_scheme
from persuasion._solver.integer_payoffs import Valuer
from persuasion.cli import streams, terminal
from persuasion.errors import InputError
from persuasion.model.domain import Table
from persuasion.model.instance import Instance
from persuasion.model.schemes import to_sparse_joints
from persuasion.numerics.rationals import excerpt, rational
from persuasion.numerics.text import approximate, with_decimal
from persuasion.programs import RepairReport, float_scheme, repair_report


def run_repair(args: Namespace) -> int:
    instance, data = terminal.instance_and_scheme(args)
    rows = _keyed(written_scheme(data, instance), data)
    if not isinstance(rows, list | dict):
        raise InputError(f"scheme: expected a list, got {excerpt(rows)}")
    done = repair_report(instance, rows, args.tolerance)
    scheme: Table = done.scheme
    value, signals, cost = done.value, done.signals, ""
    if args.floats:
        safe = float_scheme(instance, done.scheme)
        scheme, value = tuple(tuple(map(rational, row)) for row in safe.scheme), safe.value
        signals = _names_by_actions(instance, done, scheme)
        cost = f"\nLeaving room for floats costs {approximate(safe.loss, 3)}."
    if args.json:
        form, source = (FloatSchemeOutput, safe) if args.floats else (RepairOutput, done)
        labels = {"states": row_names(instance.states), "signals": signals}
        streams.emit(pretty(form.write(source, scheme=scheme, moved=done.moved, **labels)))
    else:
        headline = f"V = {with_decimal(value)}, after repair{cost}"
        moved = f"The most that the repair moved a probability is {approximate(done.moved, 3)}."
        advice = "Take the scheme from --json: rounding it can undo the repair."
        table = describe_scheme(instance, scheme, signals)
        streams.emit(f"{headline}\n\n{table}\n{moved}\n{advice}\n\n{describe_game(instance)}")
    return 0


def _keyed(rows: object, data: bytes) -> object:
    """A file that `repair` wrote names its columns in `signals`. Other files may not."""
    listed = as_object(decode_typed(data), "the scheme file").get("signals")
    names = [x for x in listed if isinstance(x, str)] if isinstance(listed, list) else []

    def keyed(row: object) -> object:
        if isinstance(row, list) and len(row) == len(names) == len(set(names)):
            return dict(zip(names, row, strict=True))
        return row

    if isinstance(rows, dict):
        return {state: keyed(row) for state, row in rows.items()}
    return list(map(keyed, rows)) if isinstance(rows, list) else rows


def _names_by_actions(instance: Instance, done: RepairReport, scheme: Table) -> tuple[str, ...]:
    """Each signal gets the name of the repaired signal that leads to the same actions."""
    pattern = Valuer(instance).pattern
    named = zip(to_sparse_joints(instance, done.scheme), done.signals, strict=True)
    names = {pattern(joint): name for joint, name in named if joint}
    joints = enumerate(to_sparse_joints(instance, scheme), 1)
    return tuple(names.pop(pattern(joint), f"room{s}") for s, joint in joints)
