"""The files that people write: instances and schemes.

What a table means depends on the other members, which give its names and its size. So these
records settle the keys, and hand each value on, as it was typed, to `Instance` or `evaluate`.
"""

from typing import Annotated, Self, TypeAlias

from msgspec import Meta

from persuasion import limits
from persuasion._io.formats.record import Record
from persuasion._io.formats.spellings import Spelling, Spelt, exact
from persuasion.model.instance import Instance

_SOME, _TWO = Meta(min_length=1), Meta(min_length=2)
_ROW: TypeAlias = Annotated[list[Spelt], _SOME] | Annotated[dict[str, Spelt], _SOME]


def _as_typed(name: str, shape: object) -> Meta:
    return Spelling(name, shape, lambda value, _: value, exact).mark()


_Row: TypeAlias = Annotated[object, _as_typed("row", _ROW)]
_UTILITY = Annotated[list[_Row], _TWO] | Annotated[dict[str, _Row], _SOME]
_SCHEME = Annotated[list[_Row], _SOME] | Annotated[dict[str, _Row], _SOME]
_NAME: TypeAlias = Annotated[str, Meta(min_length=1, max_length=limits.NAME_LENGTH)] | int
_Utility: TypeAlias = Annotated[object, _as_typed("utility", _UTILITY)]
_Names: TypeAlias = Annotated[object, _as_typed("names", Annotated[list[_NAME], _SOME] | None)]


class InstanceFile(Record, frozen=True, omit_defaults=True):
    """An instance. Utilities are [action][state], and the private scheme is [state][signal]."""

    prior: _Row
    sender_utility: _Utility
    receiver_utility: _Utility
    private_scheme: Annotated[object, _as_typed("private_scheme", _SCHEME | None)] = None
    states: _Names = None
    actions: _Names = None
    private_signals: _Names = None
    description: Annotated[object, _as_typed("description", str | None)] = None
    gamma_min: Annotated[object, _as_typed("gamma_min", Spelt | None)] = None

    @classmethod
    def unnamed(cls, instance: Instance) -> Self:
        """The numbers of an instance, without its names."""
        return cls(
            prior=instance.prior,
            sender_utility=instance.sender_utility,
            receiver_utility=instance.receiver_utility,
            private_scheme=instance.private_scheme,
            gamma_min=instance.gamma_min,
        )


class SchemeFile(Record, frozen=True, forbid_unknown_fields=False):
    """Any object with a scheme, as [state][signal], and perhaps the names of its rows."""

    scheme: Annotated[object, _as_typed("scheme", _SCHEME)]
    states: _Names = None
