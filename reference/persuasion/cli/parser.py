"""The commands and their flags."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter

import persuasion

_OVERVIEW = """An instance is a JSON file with the prior, both players' utilities and the
receiver's private scheme. `persuade COMMAND --help` explains a command's flags.

examples:
  persuade learn --example marketplace --horizon 1e40
  persuade examples marketplace > mine.json
  persuade solve mine.json --json
  persuade check --command './my-solver'

The exit status is 0 for success, 1 if a check found a violation, 2 for bad
input or output that could not be written, and 130 after Ctrl-C."""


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
                "file", nargs="?", metavar="FILE", help="an instance file, or - for standard input"
            )
            _flag(parser, "--example NAME", "use this bundled instance in place of FILE")
        if prints:
            _flag(parser, "--json", "print the result as JSON")
        return parser

    solve = command(
        "solve",
        "find the optimal scheme, exactly, given the receiver's private scheme",
        "--example marketplace",
        "mine.json --method milp --time-limit 10",
    )
    _flag(
        solve,
        "--method METHOD",
        "how to search: generation adds signals as they are needed; corners splits the prior among "
        "the beliefs at which the receiver's ties meet; patterns solves one large linear program; "
        "milp solves the paper's program (3); auto takes one of the first two",
        default="auto",
    )
    solve.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="stop after this long, with the best scheme so far, which may not be optimal "
        "(default: 60 for milp; the other methods give up after 30 on a very large instance)",
    )
    _flag(solve, "--certificate OUT", "also write a proof of optimality, which `verify` checks")

    verify = command(
        "verify",
        "check a certificate, the proof of optimality that `solve` can write",
        "certificate.json",
        reads=False,
    )
    verify.add_argument(
        "certificate", metavar="CERTIFICATE", help="a file, or - for standard input"
    )
    _flag(verify, "--time-limit SECONDS", "give up after this long (default: 20, plus 40 per MB)")

    evaluate = command(
        "evaluate",
        "compute the exact value of a scheme to the sender",
        "mine.json scheme.json",
        "--example prosecutor scheme.json",
    )
    _scheme_argument(evaluate)

    repair = command(
        "repair",
        "make a floating-point solver's scheme exact, to win back what rounding lost",
        "mine.json scheme.json",
        "mine.json scheme.json --floats --json > safe.json",
    )
    _scheme_argument(repair)
    _flag(
        repair,
        "--tolerance X",
        "take two actions as tied if the receiver's payoffs are this close, relative to their size",
        default="1e-7",
    )
    _flag(repair, "--floats", "give up a little value so that rounding is harmless")

    learn = command(
        "learn",
        "run the paper's learner, Algorithm 1, against a simulated receiver",
        "--example marketplace --horizon 1e40",
        "mine.json --horizon 10^15 --set rho=0.5 --trace queries.jsonl",
    )
    _run_flags(learn, "the number of rounds", required=True)
    _flag(learn, "--trace OUT", "write a line of JSON for each call of Estimate-Profile")
    _flag(
        learn,
        "--simulator NAME",
        "aggregated draws the totals of many rounds at once; literal plays each round",
        default="aggregated",
    )
    _flag(
        learn,
        "--method METHOD",
        "how to solve Compute-Signaling: enumeration is Algorithm F1 as printed; patterns and "
        "generation reach the same optimum faster",
        default="generation",
    )

    audit = command(
        "audit",
        "run the learner, and compare each lemma's bound with what happened",
        "--example marketplace --horizon 1e40",
    )
    _run_flags(audit, "the number of rounds", required=True)

    regret = command(
        "regret",
        "measure how the learner's regret grows with the number of rounds",
        "--example marketplace --horizons 1e30,1e60,1e90 --seeds 3 --plot regret.png",
    )
    _sweep_flags(regret)
    _set_flag(regret)

    compare = command(
        "compare",
        "compare the regret of several learners, which may include your own",
        "--example marketplace --horizons 1e3,1e4,1e5,1e6 --seeds 3 --plot race.png",
        "mine.json --horizons 1e4,1e6 --learners adaptive,classical --command './my-learner'",
    )
    _sweep_flags(compare)
    _flag(
        compare,
        "--learners NAME,...",
        "paper is Algorithm 1; adaptive is ours, with no proved bound; silent says nothing; "
        "revealing tells the state; classical ignores the private signal (default: all that apply)",
    )
    _flag(compare, "--command CMD", "your own learner's command line, which is run without a shell")
    _flag(compare, "--m M", "tell learners of at most M private signals (default: the true number)")
    _flag(compare, "--timeout SECONDS", "how long to wait for each reply of CMD", default="60")

    plot = command(
        "plot",
        "draw the optimal scheme of an instance, and the learner's search",
        "--example marketplace --output geometry.png",
        "mine.json --horizon 1e30 --kind staircase --output line.svg",
    )
    plot.add_argument("--output", required=True, metavar="OUT", help="a .png, .svg or .pdf file")
    _flag(
        plot,
        "--kind KIND",
        "scheme draws the chance of each signal in each state; value, the worth of each belief "
        "(2 states); simplex, the cells (3 states); line, the search line (3 states); staircase, "
        "the receiver's behaviour along that line; all, those that suit the instance",
        default="all",
    )
    _flag(plot, "--font NAME", "a font's family or file, for letters that the default font lacks")
    _run_flags(plot, "draw the learner's own search, in a run of this many rounds", required=False)

    check = command(
        "check",
        "test your own implementation against this one",
        "--command 'python my_solver.py'",
        "--command ./learner --tolerance 0 --preset paper --json",
        reads=False,
    )
    _check_flags(check)

    examples = command(
        "examples",
        "list the bundled instances, or print one",
        "",
        "marketplace > mine.json",
        reads=False,
    )
    examples.add_argument("name", nargs="?", metavar="NAME", help="the instance to print")

    export = command(
        "export",
        "write sample requests with their right answers, and our JSON Schemas",
        "specs",
        reads=False,
        prints=False,
    )
    export.add_argument("folder", metavar="FOLDER", help="where to write them")

    command(
        "serve",
        "read requests like those that `check` sends, and print the exact answers",
        "< requests.jsonl",
        reads=False,
        prints=False,
    )
    return top, dict(commands.choices)


def _flag(parser: ArgumentParser, usage: str, text: str, default: str | None = None) -> None:
    """Add a flag that takes a value, like "--seed S", or a switch, like "--json"."""
    name, _, value = usage.partition(" ")
    text += "" if default is None else f" (default: {default})"
    if value:
        parser.add_argument(name, metavar=value, default=default, help=text)
    else:
        parser.add_argument(name, action="store_true", help=text)


def _scheme_argument(parser: ArgumentParser) -> None:
    text = 'a JSON file whose key "scheme" has a row for each state, or - for standard input'
    parser.add_argument("scheme", metavar="SCHEME_FILE", help=text)


def _run_flags(parser: ArgumentParser, horizon: str, required: bool) -> None:
    text = f"{horizon}, such as 1_000_000, 1e40 or 10^40"
    parser.add_argument("--horizon", required=required, metavar="T", help=text)
    _flag(parser, "--seed S", "the seed of the random draws", default="0")
    _set_flag(parser)


def _sweep_flags(parser: ArgumentParser) -> None:
    text = "the numbers of rounds to try, such as 1e30,1e60"
    parser.add_argument("--horizons", required=True, metavar="T1,T2,...", help=text)
    text = "how many seeds to run, from 0 up; or which, as in 3,7,42, or as in '7,' for one"
    _flag(parser, "--seeds SEEDS", text, default="1")
    _flag(parser, "--workers W", "how many processes to use (default: one for each core)")
    _flag(parser, "--output OUT", "save the results in a .json or .csv file, as the runs finish")
    _flag(parser, "--csv", "print one CSV row for each run")
    _flag(parser, "--plot OUT", "draw the regret against the horizon, in a .png, .svg or .pdf file")


def _set_flag(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="replace the paper's value of delta, rho, z_min, p_min, epsilon_m, epsilon_h or "
        "eta_sep; may be repeated",
    )


def _check_flags(check: ArgumentParser) -> None:
    text = "your program's command line, which is run without a shell"
    check.add_argument("--command", required=True, metavar="CMD", help=text)
    _flag(check, "--ops OP1,OP2,...", "test only these operations, such as solve,evaluate")
    _flag(check, "--require OP1,OP2,...", "fail if your program does not support these operations")
    _flag(check, "--quick", "run only the few seconds' worth of cases that catch the most bugs")
    _flag(check, "--effort FACTOR", "multiply the number of random cases by this", default="1")
    _flag(check, "--seed S", "the seed of the random cases", default="0")
    _flag(check, "--size NxM", "use only random cases with N states and M private signals")
    text = "use only cases made from this instance; may be repeated"
    check.add_argument("--instance", action="append", default=[], metavar="FILE", help=text)
    _flag(check, "--actions A", "give the ops that do not learn A actions, and zero priors")
    _flag(check, "--replay CASE", "run one case from a report; - reads it from standard input")
    _flag(
        check,
        "--tolerance X",
        "how far an answer may be off; 0 demands exact answers, and adds cases too hard for floats",
        default="1e-7",
    )
    _flag(
        check,
        "--preset NAME",
        "the learner's parameters: small gives ones that fit float64; paper gives the paper's own",
        default="small",
    )
    _flag(
        check,
        "--faithful",
        "give your learner our random draws, and require exactly the queries that the paper makes",
    )
    _flag(
        check,
        "--guarantees",
        "judge your learner by what the lemmas promise, so that it may take fewer samples",
    )
    text = "how long to wait for each reply (default: 10)"
    check.add_argument("--timeout", type=float, default=10.0, metavar="SECONDS", help=text)
    _flag(check, "--timings", "show your program's time for each operation and size, beside ours")
    _flag(check, "--details", "show each warning in full")
    _flag(check, "--junit FILE", "also write the report as JUnit XML, for continuous integration")
