"""Instance files, scheme files and the bundled examples."""

from collections.abc import Mapping
from dataclasses import fields as dataclass_fields
from importlib.resources import files

from persuasion import limits
from persuasion.errors import InputError
from persuasion.files.decoding import PathLike, as_object, decode, member, read_file
from persuasion.files.encoding import Json, exact
from persuasion.model import fields
from persuasion.model.domain import Scheme, Table
from persuasion.model.instance import Game, Instance
from persuasion.numerics.rationals import rational

KEYS = tuple(field.name for field in dataclass_fields(Instance))


def load_instance(path: PathLike) -> Instance:
    """Read an instance file."""
    return parse_instance(read_file(path))


def parse_instance(data: bytes | str) -> Instance:
    """Read the contents of an instance file."""
    return instance_from_json(decode(data))


def instance_from_json(value: object) -> Instance:
    record = as_object(value, "the instance")
    fields.refuse_unknown(record, KEYS)
    given = {key: entry for key, entry in record.items() if entry is not None}
    return Instance(
        prior=fields.numbers(member(record, "prior"), "prior", limits.STATES, limits.DIGITS),
        sender_utility=_table(record, "sender_utility"),
        receiver_utility=_table(record, "receiver_utility"),
        private_scheme=_table(given, "private_scheme") if "private_scheme" in given else None,
        states=_names(given, "states"),
        actions=_names(given, "actions"),
        private_signals=_names(given, "private_signals"),
        description=fields.text(given.get("description", ""), "description"),
        gamma_min=(
            rational(given["gamma_min"], "gamma_min", limits.DIGITS)
            if "gamma_min" in given
            else None
        ),
    )


def game_to_json(game: Game) -> dict[str, Json]:
    return {
        "prior": exact(game.prior),
        "sender_utility": exact(game.sender_utility),
        "receiver_utility": exact(game.receiver_utility),
    }


def instance_to_json(instance: Instance) -> dict[str, Json]:
    """The numbers of an instance, without its names."""
    record = game_to_json(instance) | {"private_scheme": exact(instance.private_scheme)}
    return record | ({"gamma_min": exact(instance.gamma_min)} if instance.gamma_min else {})


def load_scheme(path: PathLike, instance: Instance) -> Scheme:
    """Read a scheme file: any JSON object with the key `scheme`."""
    return parse_scheme(read_file(path), instance)


def parse_scheme(data: bytes | str, instance: Instance) -> Scheme:
    rows = member(as_object(decode(data), "the scheme file"), "scheme")
    if rows is None:
        raise InputError("scheme: is null, as it is for a run that did not commit")
    return fields.scheme(rows, "scheme", instance.n)


def example_names() -> tuple[str, ...]:
    names = (entry.name for entry in (files("persuasion") / "examples").iterdir())
    return tuple(sorted(name.removesuffix(".json") for name in names if name.endswith(".json")))


def example_text(name: str) -> str:
    fields.refuse_unknown([name], example_names(), "example")
    return (files("persuasion") / "examples" / f"{name}.json").read_text("utf-8")


def load_example(name: str) -> Instance:
    """One of the bundled instances; `example_names()` lists them."""
    return parse_instance(example_text(name))


def _table(record: Mapping[str, object], key: str) -> Table:
    return fields.table(member(record, key), key, limits.DIGITS)


def _names(record: Mapping[str, object], key: str) -> list[str] | None:
    return fields.texts(record[key], key) if key in record else None
