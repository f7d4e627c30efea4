"""The flags of `persuade compare`, beyond those that it shares with `regret`."""

from argparse import ArgumentParser


def add_compare_flags(compare: ArgumentParser) -> None:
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
