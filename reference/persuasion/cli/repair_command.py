"""The `repair` command."""

from argparse import Namespace
from dataclasses import dataclass
from fractions import Fraction

from persuasion.cli import terminal
from persuasion.errors import InputError
from persuasion.files.instances import written_scheme
from persuasion.formats.outputs import FloatSchemeOutput, RepairOutput, row_names
from persuasion.formats.spellings import Json
from persuasion.model.domain import Table
from persuasion.model.instance import Instance
from persuasion.model.receiver import scheme_value
from persuasion.numerics.rationals import excerpt, rational
from persuasion.numerics.text import approximate, with_decimal
from persuasion.programs import float_scheme, repair
from persuasion.results import Result, describe_game, describe_scheme


@dataclass(frozen=True, repr=False)
class _Repaired(Result):
    instance: Instance
    scheme: Table
    value: Fraction
    loss: Fraction | None = None
    """For a scheme in floats: how much less it is worth than the exact one."""

    def to_json(self) -> dict[str, Json]:
        output = RepairOutput if self.loss is None else FloatSchemeOutput
        return output.write(self, states=row_names(self.instance.states))

    def __str__(self) -> str:
        headline = f"V = {with_decimal(self.value)}, after repair"
        if self.loss is not None:
            headline += f"\nLeaving room for floats costs {approximate(self.loss, 3)}."
        advice = "Take the scheme from --json: rounding it can undo the repair."
        table = describe_scheme(self.instance, self.scheme)
        return f"{headline}\n\n{table}\n{advice}\n\n{describe_game(self.instance)}"


def repair_scheme(args: Namespace) -> int:
    instance, data = terminal.instance_and_scheme(args)
    rows = written_scheme(data)
    if not isinstance(rows, list | dict):
        raise InputError(f"scheme: expected a list, got {excerpt(rows)}")
    exact = repair(instance, rows, args.tolerance)
    if args.floats:
        safe = float_scheme(instance, exact)
        decimals = tuple(tuple(map(rational, row)) for row in safe.scheme)
        terminal.show(_Repaired(instance, decimals, safe.value, safe.loss), args)
    else:
        terminal.show(_Repaired(instance, exact, scheme_value(instance, exact)), args)
    return 0
