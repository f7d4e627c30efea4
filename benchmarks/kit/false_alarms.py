"""The sound worked examples over many seeds: `python -m benchmarks.kit.false_alarms`.

Only the random cases depend on the seed, so the others are run once.
"""

import argparse
from itertools import chain

from persuasion.conformance import Op, Options
from persuasion.conformance.exchange import try_case
from persuasion.conformance.options import Brief
from persuasion.conformance.plan import plan
from persuasion.conformance.talking.callables import Callables
from tests.worked import function


def false_alarms(functions, seeds):
    """For each seed, the number of cases, and those that failed."""
    program = Callables(functions, as_fractions=False)
    for seed in seeds:
        brief, cases, failed = Brief.read(Options(seed=seed)), 0, []
        for op in functions:
            *fixed, random = plan(Op(op), brief)
            for probe in chain(*fixed, random) if seed == 0 else random:
                outcome = try_case(program, probe.arguments, brief.tolerance)
                cases += 1
                failed += [(probe.case.to_json(), outcome.fault)] * outcome.failed
        yield seed, cases, failed


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=50)
    worked = {op: function(op) for op in Op}
    for seed, cases, failed in false_alarms(worked, range(parser.parse_args().seeds)):
        print(f"seed {seed}: {len(failed)} of {cases} cases failed", *failed, flush=True)
