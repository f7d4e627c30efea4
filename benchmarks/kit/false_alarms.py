"""The default check of a sound program, over many seeds.

python -m benchmarks.kit.false_alarms 50 python docs/examples/float_solver.py
"""

import argparse

from persuasion.conformance import Options, check_command

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=int)
    parser.add_argument("command", nargs="+")
    args = parser.parse_args()
    for seed in range(args.seeds):
        report = check_command(args.command, Options(seed=seed))
        cases, failures = sum(report.checked.values()), report.failures
        print(f"seed {seed}: {cases} cases, {len(failures)} failures", *failures, flush=True)
