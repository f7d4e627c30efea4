"""Instance files, scheme files and the bundled examples."""

from collections.abc import Callable
from importlib.resources import files
from typing import TypeAlias

from msgspec.structs import asdict

from persuasion._io.files.decoding import PathLike, read_file
from persuasion._io.files.hand_typed import decode_typed
from persuasion._io.formats.inputs import InstanceFile, SchemeFile
from persuasion._io.formats.record import as_object
from persuasion._io.inputs import fields
from persuasion._io.inputs.games import Layout
from persuasion.errors import InputError, LabelWarning, warn
from persuasion.model import read
from persuasion.model.arguments import checked
from persuasion.model.domain import CheckedScheme
from persuasion.model.instance import Instance, instance_from_layout
from persuasion.numerics.labels import Axis, are_positions
from persuasion.numerics.unpacking import unpack

Admit: TypeAlias = Callable[[int, int, int], None]
"""Raises `InputError` if an instance is too large for its purpose, before the tables are read.

It is told the states of positive prior, the actions, and a lower bound on the distinct signals.
"""


def load_instance(path: PathLike) -> Instance:
    """Read an instance file, as docs/instances.md describes it.

    Args:
        path: The file to read.

    Raises:
        InputError: The file cannot be read, or is not valid. The message names the cause.

    Example:
        >>> from importlib.resources import files
        >>> load_instance(files("persuasion") / "examples" / "prosecutor.json").states
        ('guilty', 'innocent')
    """
    return parse_instance(read_file(path))


def parse_instance(data: bytes | str) -> Instance:
    """Read the contents of an instance file.

    Args:
        data: The text, or its bytes in any Unicode encoding.

    Raises:
        InputError: It is not a valid instance. The message names the cause.
    """
    return read_instance(data, None)


def read_instance(data: bytes | str, admit: Admit | None) -> Instance:
    return instance_from_record(InstanceFile.read(decode_typed(data), "the instance"), admit)


def instance_from_record(record: InstanceFile, admit: Admit | None = None) -> Instance:
    members = asdict(record)
    description, gamma_min = members.pop("description"), members.pop("gamma_min")
    layout = Layout(**members)
    if admit is not None:
        admit(sum(p > 0 for p in layout.prior), len(layout.actions), layout.fewest_signals())
    return instance_from_layout(layout, "" if description is None else description, gamma_min)


@checked
def load_scheme(path: PathLike, instance: Instance) -> CheckedScheme:
    """Read a scheme file: any JSON object with the key `scheme`.

    Args:
        path: The file to read.
        instance: The instance whose states the rows must match: by name, if the file has `states`.

    Returns:
        The scheme, as `[state][signal]`.

    Raises:
        InputError: The file cannot be read, or is not valid. The message names the cause.
    """
    return parse_scheme(read_file(path), instance)


def parse_scheme(data: bytes | str, instance: Instance) -> CheckedScheme:
    if (rows := written_scheme(data, instance)) is None:
        raise InputError("scheme: is null, as it is for a run that did not commit")
    return read.scheme(instance, rows)


def written_scheme(data: bytes | str, instance: Instance) -> object:
    """A scheme file's table, keyed by the file's `states`, or by those of its `instance`."""
    file = SchemeFile.read(found := decode_typed(data), "the scheme file")
    if file.scheme is None:
        return None
    own = as_object(found, "the scheme file").get("instance")
    given = own.get("states") if file.states is None and isinstance(own, dict) else file.states
    axis, rows = Axis("state", fields.names(given, "states")), unpack(file.scheme, "scheme")
    if not axis.names or (rows.labels and not are_positions(rows.labels.names)):
        return file.scheme
    if all(x == f"state {i}" and x not in instance.states for i, x in enumerate(axis.names)):
        warn(LabelWarning("scheme: no state is named 'state 0', so the rows are read in order"))
        return file.scheme
    axis.fix_size(len(rows.values), "states")
    return dict(zip(axis.names, rows.along(axis).values, strict=True))


def example_names() -> tuple[str, ...]:
    """List the bundled instances.

    Returns:
        Their names, in alphabetical order.
    """
    names = (entry.name for entry in (files("persuasion") / "examples").iterdir())
    return tuple(sorted(name.removesuffix(".json") for name in names if name.endswith(".json")))


def example_text(name: str) -> str:
    fields.refuse_unknown([name], example_names(), "example")
    return (files("persuasion") / "examples" / f"{name}.json").read_text("utf-8")


def load_example(name: str) -> Instance:
    """Read one of the bundled instances.

    Args:
        name: One of `example_names()`.

    Raises:
        InputError: No example has that name.
    """
    return parse_instance(example_text(name))
