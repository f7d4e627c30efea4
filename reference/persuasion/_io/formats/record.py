"""Writing and reading any format, by following the annotations of its record.

msgspec describes the types and makes the schemas. The values are walked here because its own
decoder would put its words in place of our error messages, and its encoder writes counts bare.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Self

import numpy as np
from msgspec import UNSET, Struct, inspect

from persuasion import limits
from persuasion._io.formats.spellings import Json
from persuasion._io.inputs import fields
from persuasion.errors import InputError
from persuasion.numerics.rationals import excerpt


class Record(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A JSON object. Its members are written in the order in which they are declared.

    A member is a spelling, `str`, `bool`, another record, or a `Sequence`, a `tuple`, a `Mapping`
    or an optional of those. One with a default may be absent, and `omit_defaults` leaves it out
    of the output when it is None.
    """

    def to_json(self) -> dict[str, Json]:
        return self.write(self)

    @classmethod
    def write(cls, source: object, /, **given: object) -> dict[str, Json]:
        """The JSON of any object that has the members as attributes, but for those `given`."""
        form = _form(cls)
        members: dict[str, Json] = {form.tag_field: form.tag} if form.tag_field else {}
        for member in form.fields:
            value = given[member.name] if member.name in given else getattr(source, member.name)
            omitted = value is UNSET or (value is None and cls.__struct_config__.omit_defaults)
            if not omitted:
                members[member.encode_name] = _write(member.type, value)
        return members

    @classmethod
    def read(cls, value: object, what: str, prefix: str = "") -> Self:
        """From decoded JSON. An `InputError` calls the whole `what`, and a member by its key."""
        form, found = _form(cls), as_object(value, what)
        if form.forbid_unknown_fields:
            keys = [member.encode_name for member in form.fields]
            fields.refuse_unknown([key for key in found if key != form.tag_field], keys)
        members: dict[str, object] = {}
        for member in form.fields:
            if (key := member.encode_name) in found:
                members[member.name] = _read(member.type, found[key], prefix + key)
            elif member.required:
                raise InputError(f"{prefix}{key}: this key is missing")
        return cls(**members)


@cache
def _form(record: type[Record]) -> inspect.StructType:
    form = inspect.type_info(record)
    assert isinstance(form, inspect.StructType)
    return form


def _write(kind: inspect.Type, value: object) -> Json:
    match kind, value:
        case _, None:
            return None
        case inspect.Metadata(extra={"spelling": spelling}), _:
            written: Json = spelling.write(value)
            return written
        case inspect.UnionType(types=(present, inspect.NoneType())), _:
            return _write(present, value)
        case inspect.StrType(), str():
            return str(value)
        case inspect.BoolType(), bool():
            return value
        case inspect.StructType(cls=record), _ if issubclass(record, Record):
            return record.write(value)
        case inspect.DictType(value_type=entry), Mapping():
            return {str(key): _write(entry, x) for key, x in value.items()}
        case inspect.VarTupleType(item_type=entry), Iterable():
            return tuple(_write(entry, x) for x in value)
        case inspect.ListType(item_type=entry), Iterable():
            return [_write(entry, x) for x in value]
    raise TypeError(f"cannot write {excerpt(value)} as {kind}")


def _read(kind: inspect.Type, value: object, field: str) -> object:
    match kind:
        case inspect.Metadata(extra={"spelling": spelling}):
            return spelling.read(value, field)
        case inspect.UnionType(types=(present, inspect.NoneType())):
            return None if value is None else _read(present, value, field)
        case inspect.StrType():
            return fields.text(value, field)
        case inspect.BoolType():
            if not isinstance(value, bool | np.bool_):
                raise InputError(f"{field}: expected true or false, got {excerpt(value)}")
            return bool(value)
        case inspect.StructType(cls=record) if issubclass(record, Record):
            return record.read(value, field, f"{field}.")
        case inspect.DictType(value_type=entry):
            return {k: _read(entry, x, f"{field}.{k}") for k, x in as_object(value, field).items()}
        case inspect.CollectionType(item_type=entry):
            listed = enumerate(_entries(kind, value, field))
            return tuple(_read(entry, x, f"{field}[{i}]") for i, x in listed)
    raise TypeError(f"cannot read {field} as {kind}")


def as_object(value: object, field: str) -> Mapping[str, object]:
    if not isinstance(value, Mapping):
        raise InputError(f"{field}: expected a JSON object, got {excerpt(value)}")
    return value


def _entries(kind: inspect.CollectionType, value: object, field: str) -> Sequence[object]:
    least, most = kind.min_length or 0, kind.max_length or limits.FILE_BYTES
    value = value.tolist() if isinstance(value, np.ndarray) and not value.size else value
    if isinstance(value, list | tuple) and least <= len(value) <= most:
        return value
    entries = fields.items(value, field, most)
    if len(entries) < least:
        raise InputError(f"{field}: expected at least {least} entries, got {len(entries)}")
    return entries
