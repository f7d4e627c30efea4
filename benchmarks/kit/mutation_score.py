"""The share of wrong mutants that the default check fails.

    python -m benchmarks.kit.mutation_score

It needs a POSIX system. Each mutant's verdicts are appended to `--log`, from which a run resumes.
"""

import argparse
import json
import resource
import signal
import warnings
from collections import Counter
from contextlib import contextmanager
from functools import cache, partial
from itertools import chain
from pathlib import Path

from benchmarks.kit import differential
from benchmarks.kit.mutants import mutants
from benchmarks.measuring import table
from persuasion.conformance import Op, Options
from persuasion.conformance.exchange import try_case
from persuasion.conformance.options import Brief
from persuasion.conformance.plan import plan
from persuasion.conformance.talking.callables import Callables

_ESTIMATING = ["find_crossings", "estimate_likelihood", "learn_hyperplane"]
USERS = {
    "TIE": ["profile", "evaluate"],
    "takes_a1": ["profile", "evaluate"],
    "profile": ["profile", "evaluate"],
    "simplex_point": ["construct_search_line"],
    "tangent_basis": ["learn_hyperplane"],
    "estimate_profile": ["estimate_profile", *_ESTIMATING],
    "cached_profile": _ESTIMATING,
}
"""The ops in which a change to each function shows first. Others are ops themselves."""
BRIEF = Brief.read(Options())


class Hang(BaseException):
    pass


@contextmanager
def limited(seconds):
    def ring(*_):
        raise Hang

    signal.signal(signal.SIGPROF, ring)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


@cache
def default_cases(op):
    return [probe.arguments for probe in chain(*plan(Op(op), BRIEF))]


def is_failed(functions, ops, faithful):
    """Whether the default check fails these ops. It stops at the first failure, to save time."""
    program = Callables({op: functions[op] for op in ops}, as_fractions=False)
    try:
        for arguments in chain.from_iterable(map(default_cases, ops)):
            # Queries are capped, so only an endless loop takes these ops over 2 s.
            with limited(2 if arguments.case.op in _ESTIMATING else 10):
                if try_case(program, arguments, BRIEF.tolerance, faithful).failed:
                    return True
    except Hang:
        return True
    return False


def examine(mutant):
    functions, ops = mutant.load(), USERS.get(mutant.function, [mutant.function])
    verdicts = set()
    for op in ops:
        try:
            share = 1 if op == ops[0] else 0.3
            verdicts.add(differential.verdict(op, functions[op], share, partial(limited, 1.5)))
        except Hang:
            verdicts.add("wrong")
        if verdicts & {"crashes", "wrong"}:
            break
    verdict = next(x for x in ("crashes", "wrong", "unfaithful", "same") if x in verdicts)
    caught = verdict != "same" and is_failed(functions, ops, faithful=verdict == "unfaithful")
    return {"verdict": verdict, "caught": caught}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--log", type=Path, default=Path("kit-mutants.jsonl"))
    log = parser.parse_args().log
    log.touch()
    warnings.simplefilter("ignore")
    resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
    known = {row["mutant"]: row for row in map(json.loads, log.read_text().splitlines())}
    totals, caught = Counter(), Counter()
    for mutant in chain(mutants("solver"), mutants("learner")):
        name = f"{mutant.example} {mutant.function} {mutant.change}"
        if name not in known:
            known[name] = {"mutant": name} | examine(mutant)
            with log.open("a") as stream:
                print(json.dumps(known[name]), file=stream)
        row = known[name]
        totals[row["verdict"], mutant.example] += 1
        caught[row["verdict"], mutant.example] += row["caught"]
        if row["verdict"] != "same" and not row["caught"]:
            print(f"passed, though {row['verdict']}: {name}", flush=True)
    rows = ((*key, totals[key], caught[key]) for key in sorted(totals))
    table(["differential run", "example", "mutants", "failed by the check"], rows)


if __name__ == "__main__":
    main()
