"""Time, peak memory, and Markdown tables."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter


@dataclass(frozen=True)
class Measurement:
    result: object
    seconds: float
    megabytes: float
    """The whole process's peak resident memory during the call. Only Linux reports it."""


def measure(function, *arguments):
    megabytes = float("nan")
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    start = perf_counter()
    result = function(*arguments)
    seconds = perf_counter() - start
    with suppress(OSError):
        megabytes = (
            int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
        )
    return Measurement(result, seconds, megabytes)


def table(header, rows):
    for row in (header, ["---"] * len(header)):
        print("| " + " | ".join(row) + " |")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
