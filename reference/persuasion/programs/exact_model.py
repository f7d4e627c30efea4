"""What a Pyomo model needs in order to hold fractions."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path

import pyomo.environ as pyo
from pyomo.common.numeric_types import RegisterNumericType

RegisterNumericType(Fraction)

_RATIO = re.compile(rb"(?:(?<=[\s+-])|(?<=\nn))\d+/\d+(?=\s)")
"""A fraction, as Pyomo prints it in an LP or NL file."""


class Model(pyo.ConcreteModel):
    """`exact` builds a model of program (3) again in fractions, from the instance that it holds."""

    def __init__(self, name: str, exact: "partial[pyo.ConcreteModel] | None" = None) -> None:
        super().__init__(name=name)
        self.exact = exact

    def write(self, *args: object, **kwargs: object) -> tuple[str, int]:
        """Pyomo would write `3/10`, which CBC silently reads as something else. This writes 0.3."""
        filename, symbols = super().write(*args, **kwargs)
        text = Path(filename).read_bytes()
        Path(filename).write_bytes(
            _RATIO.sub(lambda x: b"%r" % float(Fraction(x[0].decode())), text)
        )
        return filename, symbols


def entries(
    table: Sequence[Fraction | Sequence[Fraction]], as_floats: bool
) -> dict[object, Fraction | float]:
    """A vector or a table by its indices, as a `Param` takes it."""
    exact: dict[object, Fraction] = {}
    for i, row in enumerate(table):
        exact |= {i: row} if isinstance(row, Fraction) else {(i, j): x for j, x in enumerate(row)}
    return {index: float(x) if as_floats else x for index, x in exact.items()}
