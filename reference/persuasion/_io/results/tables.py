"""Tables for a terminal or a spreadsheet, and lists that are cut to fit."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import TypeVar
from unicodedata import combining, east_asian_width

T = TypeVar("T")

LINE_WIDTH = 120
"""A table that would be wider is summarised."""
GAP = "..."


def printable(text: str) -> str:
    """Someone's text with control characters escaped, so that it cannot drive a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def short_name(name: str, most: int = 30) -> str:
    """A printable name. A long one loses its middle, as names tend to differ at an end."""
    text, kept = printable(name), (most - len(GAP)) // 2
    return text if len(text) <= most else text[:kept] + GAP + text[-kept:]


def columns(rows: Sequence[Sequence[str]]) -> str:
    """A table with aligned columns. A row may stop short."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip_longest(*cells, fillvalue="")]
    return "\n".join("  ".join(map(_padded, row, widths)).rstrip() for row in cells)


def as_csv(header: Sequence[str], rows: Iterable[Mapping[str, object]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, header, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def fits(table: str) -> bool:
    return max(map(_width, table.splitlines())) <= LINE_WIDTH


def ends(entries: Sequence[T], most: int) -> list[T | None]:
    """The entries; or if there are more than `most`, some from each end with None between."""
    if len(entries) <= most:
        return list(entries)
    last = (most - 1) // 2
    return [*entries[: most - 1 - last], None, *entries[len(entries) - last :]]


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)


def _padded(text: str, width: int) -> str:
    return text + " " * (width - _width(text))


def _width(text: str) -> int:
    """In a terminal's cells: a Chinese character takes two, and a combining accent none."""
    if text.isascii():
        return len(text)
    return sum(1 + (east_asian_width(c) in "WF") for c in text if not combining(c))
