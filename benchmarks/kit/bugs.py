"""The bugs that can be planted in the C++ port, and their split into two halves.

Each line of bugs.jsonl has a bug's name, its kind, and its witness: cases that, sent in order to
a fresh process, end in a wrong answer with the bug and in a right one without it.
"""

import json
import random
import subprocess
from itertools import groupby
from pathlib import Path

HERE = Path(__file__).parent
BUGS = [json.loads(line) for line in (HERE / "bugs.jsonl").read_text("utf-8").splitlines()]
SEED = 0


def halves():
    """Each kind is shuffled, and the bugs are dealt out in turn."""
    dice, dealt = random.Random(SEED), []
    for _, bugs in groupby(BUGS, lambda bug: bug["kind"]):
        dealt += sorted(bugs, key=lambda _: dice.random())
    return {"tuning": dealt[::2], "held-out": dealt[1::2]}


def build(folder):
    """Compile the port, and return its path."""
    port = str(Path(folder, "port"))
    subprocess.run(["g++", "-O2", "-std=c++17", "-o", port, HERE / "port" / "main.cpp"], check=True)
    return port
