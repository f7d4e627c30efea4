"""The flags of `persuade check`."""

from argparse import ArgumentParser


def add_check_flags(check: ArgumentParser) -> None:
    check.add_argument(
        "--command",
        required=True,
        metavar="CMD",
        help="the program and its arguments; no shell is used",
    )
    check.add_argument("--seed", default="0", metavar="S", help="of the random cases (default: 0)")
    check.add_argument(
        "--tolerance",
        default="1e-7",
        metavar="X",
        help="default: 1e-7; 0 is exact, and adds ill-conditioned cases",
    )
    check.add_argument(
        "--preset",
        default="small",
        help="for the learning ops: small (default; fits float64) or paper",
    )
    check.add_argument("--ops", metavar="OP1,OP2,...", help="check only these")
    check.add_argument(
        "--require", metavar="OP1,OP2,...", help="fail if the program does not support these"
    )
    check.add_argument(
        "--quick", action="store_true", help="only a few seconds' worth of the best cases"
    )
    check.add_argument("--junit", metavar="FILE", help="also write the report as JUnit XML")
    check.add_argument("--effort", default="1", metavar="K", help="K times as many random cases")
    check.add_argument(
        "--timeout",
        type=float,
        default=10.0,
        metavar="SECONDS",
        help="for each reply (default: 10)",
    )
    check.add_argument(
        "--replay",
        metavar="CASE",
        help="run one case from a report; - reads it from standard input",
    )
    check.add_argument(
        "--size", metavar="NxM", help="only random cases of N states and M private signals"
    )
    check.add_argument(
        "--instance",
        action="append",
        default=[],
        metavar="FILE",
        help="only cases on your own instance; may be repeated",
    )
    check.add_argument(
        "--actions", metavar="K", help="cases with K actions, and with zeros in the prior"
    )
    check.add_argument(
        "--faithful",
        action="store_true",
        help="given the request's draws, the program must make the paper's very queries",
    )
    check.add_argument(
        "--guarantees", action="store_true", help="judge by the lemmas, not by the paper's quotas"
    )
    check.add_argument(
        "--timings", action="store_true", help="show its time for each op and size, beside ours"
    )
    check.add_argument("--details", action="store_true", help="show each warning in full")
