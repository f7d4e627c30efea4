"""A run's queries and answers as JSON lines, so that a port can find where it first differs."""

import json
from collections.abc import Callable
from itertools import count
from typing import BinaryIO

from persuasion._io.formats.outputs import TraceLine
from persuasion._io.formats.spellings import FORMAT_VERSION
from persuasion.simulation.run import Stage
from persuasion.simulation.simulated_world import Exchange


def trace_writer(stream: BinaryIO) -> Callable[[Stage, Exchange], None]:
    """A `trace` for `learn` that writes a JSON line for each query. The caller owns the stream."""
    numbers = count(1)

    def write(stage: Stage, exchange: Exchange) -> None:
        line = TraceLine.write(
            exchange.query,
            version=FORMAT_VERSION,
            query=next(numbers),
            phase=stage,
            rounds=exchange.answer.rounds,
            counts=exchange.answer.counts,
            asked_by=exchange.asked_by or None,
        )
        stream.write(json.dumps(line).encode() + b"\n")

    return write
