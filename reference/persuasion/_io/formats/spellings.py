"""How exact numbers are spelt in JSON. They are written as strings, and never become floats."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Annotated, Generic, Literal, TypeAlias, TypeVar

from msgspec import Meta

from persuasion._io.inputs import fields
from persuasion.errors import InputError
from persuasion.numerics.rationals import excerpt, integer, rational
from persuasion.numerics.text import approximate, decimal_text, ratio_text

Json: TypeAlias = str | int | float | bool | Sequence["Json"] | Mapping[str, "Json"] | None
T = TypeVar("T")

FORMAT_VERSION = 1
SHAPES: dict[str, object] = {}
"""The shape of each spelling that a record uses, by its name."""


def exact(value: object) -> Json:
    """Any nesting of lists and objects, with its numbers as `"p/q"` and the rest as it is."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Fraction | int):
        return ratio_text(value)
    if isinstance(value, Mapping):
        return {key: exact(entry) for key, entry in value.items()}
    if isinstance(value, Iterable):
        return [exact(entry) for entry in value]
    raise TypeError(f"cannot write {excerpt(value)} exactly")


@dataclass(frozen=True)
class Spelling(Generic[T]):
    """One kind of value that JSON has no type for."""

    name: str
    """Its name among a schema's `$defs`."""
    shape: object
    """The type of what stands in the JSON, for the schema. None if another defines the name."""
    read: Callable[[object, str], T]
    """From a JSON value and the name of its field, which an `InputError` then quotes."""
    write: Callable[[T], Json]

    def mark(self) -> Meta:
        """The annotation for a member that is spelt this way."""
        SHAPES[self.name] = self.shape
        return Meta(extra={"spelling": self}, extra_json_schema={"$ref": self.name})


def one_of(name: str, options: Sequence[str]) -> Meta:
    """The annotation for a member that is one of a few words."""

    def read(value: object, field: str) -> str:
        word = fields.text(value, field)
        fields.refuse_unknown([word], options, name)
        return word

    shape = Annotated[str, Meta(extra_json_schema={"enum": list(options)})]
    return Spelling(name, shape, read, str).mark()


def constant(flag: bool) -> Meta:
    """The annotation for a member that is always true, or always false."""
    word = str(flag).lower()

    def read(value: object, field: str) -> bool:
        if value is not flag:
            raise InputError(f"{field}: expected {word}, got {excerpt(value)}")
        return flag

    shape = Annotated[bool, Meta(extra_json_schema={"const": flag})]
    return Spelling(word, shape, read, bool).mark()


def whole(value: object, field: str) -> int:
    return integer(value, field, least=0)


def _version(value: object, field: str) -> int:
    if whole(value, field) != FORMAT_VERSION:
        raise InputError(f"{field}: this release reads format version {FORMAT_VERSION} only")
    return FORMAT_VERSION


def _read_float(value: object, field: str) -> float:
    try:
        return float(rational(value, field))
    except OverflowError:
        raise InputError(f"{field}: is too large for a float") from None


def _write_float(value: float) -> str:
    return repr(value).replace("e+", "e")


_SIGN, _SPACE = "[+−–-]?", "[ \u00a0\u2009\u202f]?"
_RATIO = f"[0-9]+{_SPACE}[/⁄]{_SPACE}0*[1-9][0-9]*"
_DECIMAL = rf"([0-9]+\.?[0-9]*|\.[0-9]+)([eE]{_SIGN}[0-9]+)?({_SPACE}%)?"
AS_WRITTEN = Annotated[str, Meta(pattern=r"^-?[0-9]+(/[1-9][0-9]*|(\.[0-9]+)?(e-?[0-9]+)?)$")]
AS_TYPED = Annotated[str, Meta(pattern=rf"^\s*{_SIGN}({_RATIO}|{_DECIMAL})\s*$")] | float
_DIGITS = Annotated[str, Meta(pattern="^[0-9]+$")]

Ratio: TypeAlias = Annotated[Fraction, Spelling("exact", AS_WRITTEN, rational, ratio_text).mark()]
"""A number of ours, as `"p/q"` or `"p"`."""
Expansion: TypeAlias = Annotated[
    Fraction, Spelling("exact", AS_WRITTEN, rational, decimal_text).mark()
]
"""A number of ours, as a decimal where it has one that ends."""
Spelt: TypeAlias = Annotated[Fraction, Spelling("number", AS_TYPED, rational, ratio_text).mark()]
"""A number that others may write too, in any spelling. We write `"p/q"`."""
Count: TypeAlias = Annotated[int, Spelling("count", _DIGITS, whole, ratio_text).mark()]
Version: TypeAlias = Annotated[int, Spelling("version", Literal[1], _version, int).mark()]
Size: TypeAlias = Annotated[int, Spelling("size", int, whole, int).mark()]
SpeltWhole: TypeAlias = Annotated[int, Spelling("number", AS_TYPED, whole, exact).mark()]
SpeltHorizon: TypeAlias = Annotated[
    int, Spelling("horizon", str | float, lambda value, _: fields.horizon(value), exact).mark()
]
Rounded: TypeAlias = Annotated[
    Fraction, Spelling("exact", AS_WRITTEN, rational, partial(approximate, digits=24)).mark()
]
Float: TypeAlias = Annotated[float, Spelling("float", AS_WRITTEN, _read_float, _write_float).mark()]

Ratios: TypeAlias = Annotated[Sequence[Ratio], Meta(min_length=1)]
RatioTable: TypeAlias = Annotated[Sequence[Ratios], Meta(min_length=1)]
Expansions: TypeAlias = Annotated[Sequence[Expansion], Meta(min_length=1)]
SpeltRow: TypeAlias = Annotated[Sequence[Spelt], Meta(min_length=1)]
SpeltTable: TypeAlias = Annotated[Sequence[SpeltRow], Meta(min_length=1)]
ActionCounts: TypeAlias = Sequence[Annotated[Sequence[Count], Meta(min_length=2, max_length=2)]]
"""`[state][action]`."""
