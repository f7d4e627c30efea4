"""The `repair` command."""

from argparse import Namespace

from persuasion.cli import streams, terminal
from persuasion.errors import InputError
from persuasion.files.encoding import pretty
from persuasion.files.instances import written_scheme
from persuasion.formats.outputs import FloatSchemeOutput, RepairOutput, row_names
from persuasion.model.domain import Table
from persuasion.model.receiver import scheme_value
from persuasion.numerics.rationals import excerpt, rational
from persuasion.numerics.text import approximate, with_decimal
from persuasion.programs import float_scheme, repair
from persuasion.results import describe_game, describe_scheme


def run_repair(args: Namespace) -> int:
    instance, data = terminal.instance_and_scheme(args)
    rows = written_scheme(data)
    if not isinstance(rows, list | dict):
        raise InputError(f"scheme: expected a list, got {excerpt(rows)}")
    exact, states = repair(instance, rows, args.tolerance), row_names(instance.states)
    scheme: Table = exact
    if args.floats:
        safe = float_scheme(instance, exact)
        scheme, value = tuple(tuple(map(rational, row)) for row in safe.scheme), safe.value
        output = FloatSchemeOutput.write(safe, scheme=scheme, states=states)
        cost = f"\nLeaving room for floats costs {approximate(safe.loss, 3)}."
    else:
        value, cost = scheme_value(instance, exact), ""
        output = RepairOutput.write(None, value=value, scheme=scheme, states=states)
    if args.json:
        streams.emit(pretty(output))
    else:
        headline = f"V = {with_decimal(value)}, after repair{cost}"
        advice = "Take the scheme from --json: rounding it can undo the repair."
        table = describe_scheme(instance, scheme)
        streams.emit(f"{headline}\n\n{table}\n{advice}\n\n{describe_game(instance)}")
    return 0
