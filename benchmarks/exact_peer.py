"""The exact peer: the LP over given patterns, by QSopt_ex's `esolver` (Debian's `qsopt-ex`)."""

import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

SECONDS = 60


def program_text(instance, patterns):
    """In the LP file format. x{j}_{θ} is the mass of state θ that goes to pattern j."""
    states, private = range(instance.n), instance.private_scheme
    sender, receiver = instance.sender_utility, instance.receiver_utility

    def terms(j, coefficients):
        signed = ((f"{'-' if c < 0 else '+'} {abs(c)}", t) for t, c in enumerate(coefficients) if c)
        return "\n".join(f" {c} x{j}_{t}" for c, t in signed)

    lines = ["Maximize", "value:"]
    for j, y in enumerate(patterns):
        lines.append(
            terms(
                j,
                (sum(p * sender[a][t] for p, a in zip(private[t], y, strict=True)) for t in states),
            )
        )
    lines.append("Subject To")
    for t in states:
        lines.append(
            "\n+ ".join(f"x{j}_{t}" for j in range(len(patterns))) + f" = {instance.prior[t]}"
        )
    for j, y in enumerate(patterns):
        for r, a in enumerate(y):
            for rival in receiver:
                if row := terms(j, (private[t][r] * (receiver[a][t] - rival[t]) for t in states)):
                    lines.append(f"{row} >= 0")
    return "\n".join([*lines, "End\n"])


def exact_value(text):
    """The optimum as text, which `esolver` cuts short if it is long; or None if it gave none."""
    with TemporaryDirectory() as folder:
        program, answer = Path(folder, "program.lp"), Path(folder, "answer.txt")
        program.write_text(text, encoding="utf-8")
        command = ["esolver", "-L", "-O", answer, program]
        try:
            subprocess.run(command, capture_output=True, timeout=SECONDS, cwd=folder)
        except subprocess.TimeoutExpired:
            return None
        found = answer.exists() and re.search(r"Value = ([-0-9/]+)", answer.read_text("utf-8"))
        return found[1] if found else None
