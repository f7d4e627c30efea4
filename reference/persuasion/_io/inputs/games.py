"""The fields of a game or an instance, matched by name and checked for shape.

No table is read as numbers until its shape has passed, so that a wrong one is refused at once.
"""

from collections.abc import Sequence
from itertools import compress

from persuasion import limits
from persuasion._io.inputs import fields, tables
from persuasion._io.inputs.broken_ties import warn_of_near_ties
from persuasion._io.inputs.distributions import Rescaler
from persuasion._io.inputs.tables import ByAction, Grid, Table
from persuasion.errors import InputError, TransposedWarning, warn
from persuasion.numerics.labels import Axis
from persuasion.numerics.unpacking import Items, labels_of, unpack_vector
from persuasion.numerics.vector import Vector

_SAMPLED_STATES = 8


class Unnamed(tuple[str, ...]):
    """The names that we made up. The same words from a user are names like any others."""


class Layout:
    """Names that are not given come from the first field that has them, and so does their order."""

    def __init__(
        self,
        *,
        prior: object,
        sender_utility: object,
        receiver_utility: object,
        private_scheme: object = None,
        states: object = None,
        actions: object = None,
        private_signals: object = None,
    ) -> None:
        self._rescaler = Rescaler(limits.DIGITS)
        self._doubts: list[str] = []
        self._unsettled: set[str] = set()
        chances = tables.filled(unpack_vector(prior, "prior", limits.STATES))
        self._states = _axis("state", states, "states")
        self._actions = _axis("action", actions, "actions")
        signals = _axis("signal", private_signals, "private_signals")
        self._states.learn(chances.labels, "prior")
        chances, n = chances.along(self._states), len(chances.values)
        self._states.fix_size(n, "states")
        self.prior = self._rescaler.read(chances)
        self._sender = self._utility_rows(sender_utility, "sender_utility")
        self._receiver = self._utility_rows(receiver_utility, "receiver_utility")
        if len(self._sender) != len(self._receiver):
            raise InputError(
                f"sender_utility has {len(self._sender)} rows and receiver_utility has "
                f"{len(self._receiver)}, but each needs one row for each action"
            )
        self._scheme, field = [Items("", [1])] * n, "private_scheme"
        if private_scheme is not None:
            self._scheme = tables.scheme_rows(private_scheme, field, self._states, signals)
        if (m := len(self._scheme[0].values)) > limits.SIGNALS:
            raise InputError(f"{field}: is past the limit of {limits.SIGNALS} signals")
        self.states = states if isinstance(states, Unnamed) else _named(self._states, "states", n)
        self.actions = _named(self._actions, "actions", len(self._sender))
        self.private_signals = _named(signals, "private_signals", m)

    def fewest_signals(self) -> int:
        """How many private signals must remain once null and proportional ones are merged.

        Signals that are not proportional on a few states are not proportional, so a few are read,
        of those that can occur. Rescaling a row would not change the count.
        """
        rows = list(compress(self._scheme, self.prior))
        step = len(rows) // _SAMPLED_STATES | 1  # Odd, in case the rows alternate.
        sample = [row.numbers(limits.DIGITS) for row in rows[::step]]
        columns = (Vector([max(x, 0) for x in column]) for column in zip(*sample, strict=True))
        return max(1, len({repr(x.normalised()) for x in columns if not x.is_zero()}))

    def read_tables(self) -> tuple[Table, Table, Table]:
        """The two utilities and the private scheme. This gives the warnings, if all is well."""
        sender = self._utility(self._sender, "sender_utility")
        receiver = self._utility(self._receiver, "receiver_utility")
        scheme = tables.scheme_numbers(self._scheme, self._rescaler)
        self._rescaler.warn()
        if self._doubts:
            warn(TransposedWarning("; ".join(self._doubts)))
        warn_of_near_ties(self._receiver, receiver)
        return sender, receiver, scheme

    def _utility_rows(self, value: object, field: str) -> list[Items]:
        """One row of n entries for each of at least two actions."""
        grid = Grid(value, field, (self._actions, self._states))
        (outer, inner), turned = grid.levels, grid.written != grid.axes
        if grid.settled or isinstance(value, ByAction):
            pass
        elif outer.bears_names_of(self._states) and not (inner.names or self._actions.names):
            doubt = grid.doubt("its rows are named like the states") if turned else grid.doubt()
            self._doubts.append(f"{doubt}; give `actions` to settle which is meant")
        elif grid.unmatched or (turned and not (outer.names and inner.names)):
            self._doubts.append(grid.doubt())
        else:
            self._unsettled.add(field)
        rows = grid.rows()
        height, width, n = len(rows), len(rows[0].values), self._states.size
        if width == n and height > limits.ACTIONS:
            raise InputError(f"{grid.field}: is past the limit of {limits.ACTIONS} actions")
        if width == n and height >= 2:
            return rows
        if height == n and width >= 2:
            wanted, cause = width, "it looks transposed"
        elif height < 2:
            wanted, cause = 2, "the receiver has at least two actions"
        else:
            wanted, cause = height, f"the prior has {n} states"
        raise InputError(
            f"{grid.field}: expected {wanted} rows of {n}, [action][state], "
            f"got {height} of {width}: {cause}"
        )

    def _utility(self, rows: Sequence[Items], field: str) -> Table:
        table = ByAction(row.numbers(limits.DIGITS) for row in rows)
        may_be_turned = field in self._unsettled and len(table) == self._states.size
        if may_be_turned and all(row == table[0] for row in table) and len(set(table[0])) > 1:
            self._doubts.append(
                f"{field}: this payoff ignores the action, and would not if it were "
                "transposed; utilities are read as [action][state], one row for each action"
            )
        return table


def _axis(noun: str, names: object, field: str) -> Axis:
    axis = Axis(noun, fields.names(names, field), sparse=noun == "signal")
    axis.rows = labels_of(names, "index", field) or axis.rows
    return axis


def _named(axis: Axis, field: str, count: int) -> tuple[str, ...]:
    """The names, checked in case they came from keys; or the default ones."""
    axis.fix_size(count, field)
    prefix = "a" if axis.noun == "action" else f"{axis.noun} "
    return fields.names(axis.names or None, field) or Unnamed(f"{prefix}{i}" for i in range(count))
