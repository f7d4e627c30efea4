"""The fields of a game or an instance, matched by name and checked for shape.

No table is read as numbers until its shape has passed, so that a wrong one is refused at once.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import compress

from persuasion import limits
from persuasion.errors import InputError, TransposedWarning, warn
from persuasion.inputs import fields, tables
from persuasion.inputs.distributions import Rescaler
from persuasion.inputs.tables import ByAction, Grid, Names, Table
from persuasion.numerics.unpacking import Items, same_names, unpack_vector
from persuasion.numerics.vector import Vector

_SAMPLED_STATES = 8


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
        self._n = len(chances.values)
        self._states = fields.names(states, "states") or tables.given_names(chances.labels)
        self._actions = fields.names(actions, "actions")
        self._signals = fields.names(private_signals, "private_signals")
        if tables.given_names(chances.labels):
            chances.order(self._states, "state")  # A stray key says more than a wrong count does.
        _require_count(self._states, "states", self._n)

        # First every field is turned the right way round and gives its names.
        sender = self._open_utility(sender_utility, "sender_utility")
        receiver = self._open_utility(receiver_utility, "receiver_utility")
        scheme = None if private_scheme is None else self._open_scheme(private_scheme)

        # Then each is put in the order of those names.
        self.prior = self._rescaler.read(chances.in_order(self._states, "state"))
        self._sender, self._receiver = self._utility_rows(sender), self._utility_rows(receiver)
        if len(self._sender) != len(self._receiver):
            raise InputError(
                f"sender_utility has {len(self._sender)} rows and receiver_utility has "
                f"{len(self._receiver)}, but each needs one row for each action"
            )
        self.scheme_rows: Sequence[Items] = ()
        """The private scheme as it was written, by state; empty if there is none."""
        if scheme is not None:
            self.scheme_rows = tables.scheme_rows(scheme, self._n, self._states, self._signals)
        m = 1 if scheme is None else scheme.shape[1]
        if m > limits.SIGNALS:
            raise InputError(f"private_scheme: is past the limit of {limits.SIGNALS} signals")
        self.states = _named(self._states, "states", self._n, "state ")
        self.actions = _named(self._actions, "actions", len(self._sender), "a")
        self.private_signals = _named(self._signals, "private_signals", m, "signal ")

    def fewest_signals(self) -> int:
        """How many private signals must remain once null and proportional ones are merged.

        Signals that are not proportional on a few states are not proportional, so a few are read,
        of those that can occur. Rescaling a row would not change the count.
        """
        rows = list(compress(self.scheme_rows, self.prior))
        step = len(rows) // _SAMPLED_STATES | 1  # Odd, in case the rows alternate.
        sample = [row.numbers(limits.DIGITS) for row in rows[::step]]
        columns = (Vector([max(x, 0) for x in column]) for column in zip(*sample, strict=True))
        return max(1, len({repr(x.normalised()) for x in columns if not x.is_zero()}))

    def read_tables(self) -> tuple[Table, Table, Table]:
        """The two utilities and the private scheme. This gives the warnings, if all is well."""
        sender = self._utility(self._sender, "sender_utility")
        receiver = self._utility(self._receiver, "receiver_utility")
        silent = ((Fraction(1),),) * self._n
        scheme = tables.scheme_numbers(self.scheme_rows, self._rescaler) or silent
        self._rescaler.warn()
        if self._doubts:
            warn(TransposedWarning("; ".join(self._doubts)))
        return sender, receiver, scheme

    def _open_utility(self, value: object, field: str) -> Grid:
        grid = Grid.of(value, field)
        by_row = tables.states_by_row(grid, self._n, self._states, self._actions)
        rows_like_states = same_names(grid.row_names, self._states)
        if by_row is None and rows_like_states and not (grid.column_names or self._actions):
            by_row = True
            self._doubts.append(
                f"{field}: its rows are named like the states, so it is read as [state][action], "
                "not [action][state]; give `actions` to settle which is meant"
            )
        elif by_row is None and not isinstance(value, ByAction):
            self._unsettled.add(field)
        grid = grid.transposed() if by_row else grid
        self._actions = self._actions or grid.row_names
        self._states = self._states or grid.column_names
        return grid

    def _open_scheme(self, value: object) -> Grid:
        grid = Grid.of(value, "private_scheme")
        grid = tables.oriented_scheme(grid, self._n, self._states, self._signals)
        self._states = self._states or grid.row_names
        self._signals = self._signals or grid.column_names
        return grid

    def _utility_rows(self, grid: Grid) -> list[Items]:
        """One row of n entries for each of at least two actions."""
        rows = grid.in_order(self._actions, "action", self._states, "state")
        (height, width), n = grid.shape, self._n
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
        if field in self._unsettled and len(table) == self._n:
            ignores_action = all(row == table[0] for row in table)
            if ignores_action and min(table[0]) != max(table[0]):
                self._doubts.append(
                    f"{field}: this payoff ignores the action, and would not if it were "
                    "transposed; utilities are read as [action][state], one row for each action"
                )
        return table


def _require_count(names: Names, field: str, count: int) -> None:
    if names is not None and len(names) != count:
        raise InputError(f"{field}: expected {count} names, got {len(names)}")


def _named(names: Names, field: str, count: int, prefix: str) -> tuple[str, ...]:
    """The names, checked in case they came from keys; or the default ones."""
    _require_count(names, field, count)
    return fields.names(names, field) or tuple(f"{prefix}{i}" for i in range(count))
