"""The bugs that can be planted in the C++ port.

Each line of bugs.jsonl has a bug's name, its half, its kind, and its witness: cases that, sent in
order to a fresh process, end in a wrong answer with the bug and in a right one without it.

The check was tuned on the half "tuning". The half "held-out" was written without sight of the
check's cases. Once the check is changed to catch one of those, that bug belongs to "tuning".
"""

import json
import subprocess
from pathlib import Path

HERE = Path(__file__).parent
BUGS = [json.loads(line) for line in (HERE / "bugs.jsonl").read_text("utf-8").splitlines()]


def halves():
    """The bugs of each half, by its name."""
    return {half: [bug for bug in BUGS if bug["half"] == half] for half in ("tuning", "held-out")}


def build(folder):
    """Compile the port, and return its path."""
    port = str(Path(folder, "port"))
    subprocess.run(["g++", "-O2", "-std=c++17", "-o", port, HERE / "port" / "main.cpp"], check=True)
    return port
