"""CPU time, peak memory, and Markdown tables."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import process_time


@dataclass(frozen=True)
class Measurement:
    result: object
    seconds: float
    megabytes: float
    """The whole process's peak resident memory during the call. Only Linux reports it."""


def cpu_seconds():
    """Of this process and the children that have ended. Other work on the machine is left out."""
    times = os.times()
    return process_time() + times.children_user + times.children_system


def measure(function, *arguments):
    megabytes = float("nan")
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5", encoding="utf-8")  # Resets the peak.
    start = cpu_seconds()
    result = function(*arguments)
    seconds = cpu_seconds() - start
    with suppress(OSError):
        megabytes = (
            int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text("utf-8"))[1])
            / 1024
        )
    return Measurement(result, seconds, megabytes)


def markdown(header, rows):
    """The lines of a Markdown table, each as soon as its row is there."""
    yield f"| {' | '.join(map(str, header))} |"
    yield "|---" * len(header) + "|"
    yield from (f"| {' | '.join(map(str, row))} |" for row in rows)


def table(header, rows):
    for line in markdown(header, rows):
        print(line, flush=True)
    print()
