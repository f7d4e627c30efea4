"""What has an entry for each state: an instance's tables, a scheme, or the prices."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from persuasion._io.results.tables import GAP, LINE_WIDTH, columns, ends, fits, plural, short_name
from persuasion.model import Instance, Scheme, pattern
from persuasion.numerics.text import approximate, decimal_text, readable
from persuasion.numerics.vector import Vector

_MOST_COLUMNS = 12
_MOST_SIGNALS = 40
_MOST_RUNS = 6
_MOST_VALUES = 24
_RESPONSE_WIDTH = 60
_MOST_STATES = 12
_MOST_ROWS = 8


@dataclass(frozen=True)
class _Stretch:
    """A run of neighbouring states that share a value."""

    names: tuple[str, ...]
    value: Fraction

    def __str__(self) -> str:
        first, last = short_name(self.names[0], 24), short_name(self.names[-1], 24)
        return first if len(self.names) == 1 else f"{first} to {last} ({len(self.names):,})"


@dataclass(frozen=True)
class _Signal:
    """One of the sender's signals that is ever sent."""

    name: str
    chances: Vector
    """φ(s|θ), for each state."""
    joint: Vector


def named_values(names: Iterable[str], values: Iterable[Fraction]) -> str:
    """Each state's value after its name. With many, it is one indented row for each run."""
    pairs = list(zip(names, values, strict=True))
    line = ", ".join(f"{short_name(name)} {readable(x)}" for name, x in pairs[:LINE_WIDTH])
    if len(line) <= LINE_WIDTH - 20:
        return line
    stretches = _stretches(pairs)
    shown = ends(stretches, _MOST_VALUES if len(stretches) <= _MOST_VALUES else _MOST_VALUES // 2)
    rows = [["", GAP] if run is None else ["", str(run), readable(run.value)] for run in shown]
    least, most = approximate(min(x for _, x in pairs)), approximate(max(x for _, x in pairs))
    return f"{len(pairs):,} in all, from {least} to {most}\n{columns(rows)}"


def describe_scheme(instance: Instance, scheme: Scheme, names: Sequence[str] = ()) -> str:
    """For each signal that is ever sent: φ(s|θ), its probability, and what the receiver does."""
    names = list(map(short_name, names)) or [f"s{s + 1}" for s in range(len(scheme[0]))]
    chances = zip(names, map(Vector, zip(*scheme, strict=True)), strict=True)
    signals = [_Signal(name, column, instance.mu_0 * column) for name, column in chances]
    sent = [signal for signal in signals if not signal.joint.is_zero()]
    shown = ends(sent, _MOST_SIGNALS)
    table = _by_state(instance, shown) if instance.n <= _MOST_COLUMNS else ""
    if not table or (instance.n > 3 and not fits(table)):
        table = _by_runs(instance, shown)
    if len(shown) < len(sent):
        table += f"\nThere are {len(sent):,} signals in all."
    return table


def _by_state(instance: Instance, signals: Sequence[_Signal | None]) -> str:
    states = (f"if {short_name(name)}" for name in instance.states)
    rows = [["signal", *states, "overall", response_heading(instance)]]
    for signal in signals:
        if signal is None:
            rows.append([GAP])
        else:
            numbers = map(readable, [*signal.chances, signal.joint.total()])
            rows.append([signal.name, *numbers, response(instance, signal.joint)])
    return columns(rows)


def _by_runs(instance: Instance, signals: Sequence[_Signal | None]) -> str:
    rows = [["signal", "sent in the states", "with chance", "overall", response_heading(instance)]]
    possible = [theta for theta, chance in enumerate(instance.prior) if chance]
    for signal in signals:
        if signal is None:
            rows.append([GAP])
            continue
        pairs = ((instance.states[theta], signal.chances[theta]) for theta in possible)
        runs = [run for run in _stretches(pairs) if run.value]
        cells = [[str(run), _chance(run.value)] for run in runs[:_MOST_RUNS]]
        if len(runs) > _MOST_RUNS:
            rest = sum(len(run.names) for run in runs[_MOST_RUNS - 1 :])
            cells[-1] = [f"and {plural(rest, 'more state')}", ""]
        overall = _chance(signal.joint.total())
        rows.append([signal.name, *cells[0], overall, response(instance, signal.joint)])
        rows += [["", *cell] for cell in cells[1:]]
    impossible = instance.n - len(possible)
    note = f"\nLeft out: {plural(impossible, 'state')} of prior 0." if impossible else ""
    return columns(rows) + note


def _stretches(pairs: Iterable[tuple[str, Fraction]]) -> list[_Stretch]:
    groups = groupby(pairs, key=lambda pair: pair[1])
    return [_Stretch(tuple(name for name, _ in group), value) for value, group in groups]


def _chance(x: Fraction) -> str:
    """Short, but never 1 for what is not."""
    text = readable(x) if len(readable(x)) <= 12 else approximate(x)
    return f"1 - {approximate(1 - x, 2)}" if text == "1" and x != 1 else text


def response_heading(instance: Instance) -> str:
    return f"leads to {short_name(instance.actions[1])} after" if instance.k == 2 else "leads to"


def response(instance: Instance, joint: Vector) -> str:
    """What the receiver does after each private signal that can come with this signal."""
    after: dict[int, list[str]] = {}
    for r, action in enumerate(pattern(instance, joint)):
        if instance.likelihoods[r].dot(joint):
            after.setdefault(int(action), []).append(short_name(instance.private_signals[r]))
    if instance.k == 2:
        if len(after) == 1:
            return "any private signal" if 1 in after else "none"
        listed = ", ".join(after[1])
        is_short = len(after[1]) <= 6 and len(listed) <= _RESPONSE_WIDTH
        return listed if is_short else plural(len(after[1]), "private signal")
    actions = [(short_name(instance.actions[a]), after[a]) for a in sorted(after)]
    if len(actions) == 1:
        return actions[0][0]
    wordings = (
        "; ".join(f"{name} after {', '.join(seen)}" for name, seen in actions),
        "; ".join(f"{name} after {plural(len(seen), 'signal')}" for name, seen in actions),
        " or ".join(name for name, _ in actions),
    )
    return next((x for x in wordings if len(x) <= _RESPONSE_WIDTH), plural(len(after), "action"))


def describe_game(instance: Instance) -> str:
    """The instance's tables with their names, so that the reader sees how they were understood."""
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
