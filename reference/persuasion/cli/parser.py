"""The commands and their flags."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter

import persuasion
from persuasion.cli.check_flags import add_check_flags

_OVERVIEW = """examples:
  persuade learn --example marketplace --horizon 1e40
  persuade examples marketplace > mine.json
  persuade solve mine.json --json
  persuade check --command './my-solver'

exit status: 0 done, 1 a check found a violation, 2 bad input or a failed write, 130 interrupted"""


def build_parsers() -> tuple[ArgumentParser, dict[str, ArgumentParser]]:
    """The top-level parser, and one for each command."""
    top = ArgumentParser(
        prog="persuade",
        description="Exact Bayesian persuasion of a privately informed receiver.",
        epilog=_OVERVIEW,
        formatter_class=RawDescriptionHelpFormatter,
    )
    top.add_argument(
        "--version",
        action="version",
        version=persuasion.__version__,
        help="show the version and exit",
    )
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(
        name: str, summary: str, *examples: str, reads: bool = True, prints: bool = True
    ) -> ArgumentParser:
        parser = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog="examples:" + "".join(f"\n  persuade {name} {line}" for line in examples),
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if reads:
            parser.add_argument(
                "file", nargs="?", metavar="FILE", help="an instance, or - for standard input"
            )
            parser.add_argument(
                "--example", metavar="NAME", help="a bundled instance, in place of FILE"
            )
        if prints:
            parser.add_argument("--json", action="store_true", help="print one JSON object")
        return parser

    solve = command(
        "solve",
        "find the optimal scheme, exactly",
        "--example marketplace",
        "mine.json --method milp --time-limit 10",
    )
    solve.add_argument(
        "--method",
        default="auto",
        help="auto (default), generation, corners, patterns, or milp for program (3)",
    )
    solve.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="then stop, uncertified (default: 60 for milp, else none)",
    )

    solve.add_argument("--certificate", metavar="OUT", help="also write the proof, for `verify`")

    verify = command(
        "verify",
        "check that a certificate proves its value, with no solver",
        "certificate.json",
        reads=False,
    )
    verify.add_argument("certificate", metavar="CERTIFICATE", help="a file, or -")
    verify.add_argument(
        "--time-limit", metavar="SECONDS", help="then refuse (default: 20, and 40 for each MB)"
    )

    evaluate = command(
        "evaluate",
        "give the exact value of a scheme",
        "mine.json scheme.json",
        "--example prosecutor scheme.json",
    )
    _scheme_argument(evaluate)

    repair = command(
        "repair",
        "turn a float solver's scheme into an exact one, whose near-ties go the sender's way",
        "mine.json scheme.json",
        "mine.json scheme.json --floats --json > safe.json",
    )
    _scheme_argument(repair)
    repair.add_argument(
        "--tolerance", default="1e-7", metavar="X", help="how near a near-tie is (default: 1e-7)"
    )
    repair.add_argument(
        "--floats", action="store_true", help="give a scheme that is safe in floats, and its loss"
    )

    learn = command(
        "learn",
        "run Algorithm 1 against a simulated receiver",
        "--example marketplace --horizon 1e40",
        "mine.json --horizon 10^15 --set rho=0.5 --trace queries.jsonl",
    )
    _run_flags(learn, horizon_required=True)
    learn.add_argument("--trace", metavar="OUT", help="write each query and answer as JSON lines")
    learn.add_argument(
        "--simulator",
        default="aggregated",
        help="aggregated (default), or literal for round by round",
    )
    learn.add_argument(
        "--method",
        default="generation",
        help="for Compute-Signaling: generation (default), patterns or enumeration",
    )

    audit = command(
        "audit",
        "run the learner, and set each lemma's bound beside what was observed",
        "--example marketplace --horizon 1e40",
    )
    _run_flags(audit, horizon_required=True)

    regret = command(
        "regret",
        "measure the regret over horizons and seeds",
        "--example marketplace --horizons 1e30,1e60,1e90 --seeds 3 --plot regret.png",
    )
    _sweep_flags(regret)
    _set_flag(regret)

    compare = command(
        "compare",
        "race learners, or your own, against the exact receiver",
        "--example marketplace --horizons 1e3,1e4,1e5,1e6 --seeds 3 --plot race.png",
        "mine.json --horizons 1e4,1e6 --learners adaptive,classical --command './my-learner'",
    )
    _sweep_flags(compare)
    compare.add_argument(
        "--learners",
        metavar="NAME,...",
        help="paper, adaptive (ours: measured, not proved), silent, revealing or classical "
        "(default: all that can play the instance)",
    )
    compare.add_argument(
        "--command",
        metavar="CMD",
        help="a program to race too, with its arguments; no shell is used",
    )
    compare.add_argument(
        "--m",
        metavar="M",
        help="the bound on the private signals that learners are told (default: their number)",
    )
    compare.add_argument(
        "--timeout",
        default="60",
        metavar="SECONDS",
        help="for each of the program's replies (default: 60)",
    )

    plot = command(
        "plot",
        "draw the geometry of an instance",
        "--example marketplace --output geometry.png",
        "mine.json --horizon 1e30 --kind staircase --output line.svg",
    )
    plot.add_argument("--output", required=True, metavar="OUT", help="a .png, .svg or .pdf file")
    plot.add_argument(
        "--kind",
        default="all",
        help="all (default), value (2 states), simplex or line (3 states), or staircase",
    )
    plot.add_argument(
        "--font", metavar="NAME", help="a font's family or file, for names in other scripts"
    )
    _run_flags(plot, horizon_required=False)

    check = command(
        "check",
        "judge another implementation",
        "--command 'python my_solver.py'",
        "--command ./learner --tolerance 0 --preset paper --json",
        reads=False,
    )
    add_check_flags(check)

    examples = command(
        "examples",
        "list the bundled instances, or print one",
        "",
        "marketplace > mine.json",
        reads=False,
    )
    examples.add_argument("name", nargs="?", metavar="NAME")

    export = command(
        "export", "write the test vectors and the JSON Schemas", "specs", reads=False, prints=False
    )
    export.add_argument("folder", metavar="FOLDER")

    command(
        "serve",
        "answer the conformance protocol on standard input, exactly",
        "< requests.jsonl",
        reads=False,
        prints=False,
    )
    return top, dict(commands.choices)


def _scheme_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "scheme", metavar="SCHEME_FILE", help='a JSON object with the key "scheme", or -'
    )


def _run_flags(parser: ArgumentParser, horizon_required: bool) -> None:
    parser.add_argument(
        "--horizon",
        required=horizon_required,
        metavar="T",
        help="the rounds to run, like 1_000_000, 1e40 or 10^40",
    )
    parser.add_argument("--seed", default="0", metavar="S", help="default: 0")
    _set_flag(parser)


def _sweep_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--horizons", required=True, metavar="T1,T2,...", help="each written like 1e40"
    )
    parser.add_argument(
        "--seeds",
        default="1",
        metavar="K",
        help="the seeds 0 to K - 1 (default: 1), or a list: '3,7,42', or '7,' for one",
    )
    parser.add_argument("--workers", metavar="W", help="processes (default: one for each core)")
    parser.add_argument(
        "--output", metavar="OUT", help="a .json or .csv file, kept current as runs finish"
    )
    parser.add_argument("--csv", action="store_true", help="print one CSV row for each run")
    parser.add_argument("--plot", metavar="OUT", help="a .png, .svg or .pdf file")


def _set_flag(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="depart from the paper: delta, rho, z_min, p_min, epsilon_m, epsilon_h or eta_sep",
    )
