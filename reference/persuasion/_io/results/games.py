"""An instance's tables with their names, so that the reader sees how they were understood."""

from collections.abc import Sequence
from fractions import Fraction

from persuasion._io.results.tables import GAP, columns, ends, fits, plural, short_name
from persuasion.model.instance import Instance
from persuasion.numerics.text import approximate, decimal_text, readable

_MOST_STATES = 12
_MOST_ROWS = 8


def describe_game(instance: Instance) -> str:
    """The prior, both utilities and the private scheme, with one column for each state."""
    tables = (_echo(instance, most) for most in range(_MOST_STATES, 3, -1))
    table = next(filter(fits, tables), None) or _echo(instance, 3)
    sizes = [plural(instance.n, "state"), plural(instance.k, "action")]
    sizes.append(plural(instance.m, "private signal") if instance.m > 1 else "no private signal")
    return f"The instance, as read ({', '.join(sizes)}):\n{table}"


def _echo(instance: Instance, most_states: int) -> str:
    shown = ends(range(instance.n), most_states)

    def cells(row: Sequence[Fraction]) -> list[str]:
        numbers = (row[theta] for theta in shown if theta is not None)
        as_decimals = all(10**6 % x.denominator == 0 for x in numbers)
        return [GAP if theta is None else _entry(row[theta], as_decimals) for theta in shown]

    def block(title: str, names: Sequence[str], table: Sequence[Sequence[Fraction]]) -> None:
        for place, i in enumerate(ends(range(len(names)), _MOST_ROWS)):
            if i is None:
                rows.append(["", GAP])
            else:
                rows.append(["" if place else title, short_name(names[i], 24), *cells(table[i])])

    header = [GAP if theta is None else short_name(instance.states[theta], 24) for theta in shown]
    rows = [["state", "", *header], ["prior", "", *cells(instance.prior)]]
    block("sender's utility of", instance.actions, instance.sender_utility)
    block("receiver's utility of", instance.actions, instance.receiver_utility)
    if instance.m > 1:
        block("chance of seeing", instance.private_signals, instance.likelihoods)
    return columns(rows)


def _entry(x: Fraction, as_decimal: bool) -> str:
    text = decimal_text(x) if as_decimal else readable(x)
    return text if len(text) <= 12 else approximate(x)
