"""One module for each op: its request, its cases, its judge and its hints.

To add an op, name it in `Op`, declare its messages in `formats.protocol`, and write its module
here. Our own answers are apart, in `talking.serving`: they are judged like any other program's.
"""

from collections.abc import Mapping
from pkgutil import resolve_name

from persuasion.conformance.cases.case import Op
from persuasion.conformance.ops.operation import Operation

OPERATIONS: Mapping[Op, Operation] = {
    op: resolve_name(f"{__name__}.{op}:{op.title().replace('_', '')}")(op) for op in Op
}
"""The op `find_crossings` is the class `FindCrossings` of find_crossings.py, and so on."""
