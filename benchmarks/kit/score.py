"""How the default check fares on the port's bugs: `python -m benchmarks.kit.score HALF [BUG ...]`.

To save time a bug first gets only the op of its witness, and all twelve if that passes. An op's
cases do not depend on the other ops. `witnesses`, in place of a half, proves each bug wrong.
"""

import argparse
import json
import shlex
import tempfile
from dataclasses import replace

from benchmarks.kit.bugs import BUGS, build, halves
from persuasion.conformance import Case, Options, check_command


def is_proved(port, bug):
    *earlier, last = map(Case.from_json, bug["witness"])
    replay = Options(replay=json.dumps(replace(last, after=tuple(earlier)).to_json()))
    return not check_command([port, bug["name"]], replay) and bool(check_command([port], replay))


def scored(port, bug, options):
    """Whether the check fails the bug, whether each replay then does, and what it says."""
    command, own = [port, bug["name"]], replace(options, ops=[bug["witness"][-1]["op"]])
    failures = check_command(command, own).failures or check_command(command, options).failures
    replays = (Options(replay=shlex.split(failure.replay)[-1]) for failure in failures)
    return {
        "name": bug["name"],
        "kind": bug["kind"],
        "caught": bool(failures),
        "replays_fail": [not check_command(command, replay) for replay in replays],
        "findings": [[x.case.op, x.fault.rule, x.note, *x.hints] for x in failures],
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("half", choices=["witnesses", *halves()])
    parser.add_argument("names", nargs="*", metavar="BUG")
    parser.add_argument("--port", help="the compiled port, to save compiling it")
    parser.add_argument("--quick", action="store_true", help="score the quick check")
    args = parser.parse_args()
    options = Options(quick=True) if args.quick else Options()
    chosen = [x for x in halves().get(args.half, BUGS) if x["name"] in (args.names or [x["name"]])]
    with tempfile.TemporaryDirectory() as folder:
        port = args.port or build(folder)
        for bug in chosen:
            if args.half == "witnesses":
                print(bug["name"], "proved" if is_proved(port, bug) else "NOT PROVED", flush=True)
            else:
                print(json.dumps(scored(port, bug, options)), flush=True)
