"""A run's queries and answers as JSON lines, so that a port can find where it first differs."""

import json
from collections.abc import Callable
from itertools import count
from typing import BinaryIO

from persuasion.files.encoding import Json, exact
from persuasion.simulation.run import Stage
from persuasion.simulation.simulated_world import Exchange

FORMAT_VERSION = 1


def trace_writer(stream: BinaryIO) -> Callable[[Stage, Exchange], None]:
    """A `trace` for `learn` that writes one line for each query."""
    numbers = count(1)

    def write(stage: Stage, exchange: Exchange) -> None:
        query = exchange.query
        line: dict[str, Json] = {
            "version": FORMAT_VERSION,
            "query": exact(next(numbers)),
            "phase": stage,
            "posterior": exact(query.posterior),
            "epsilon": exact(query.epsilon),
            "delta": exact(query.delta),
            "scheme": exact(query.scheme),
            "samples": exact(query.samples),
            "rounds": exact(exchange.answer.rounds),
            "counts": exact(exchange.answer.counts),
        }
        stream.write(json.dumps(line).encode() + b"\n")

    return write
