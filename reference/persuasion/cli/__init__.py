"""The `persuade` command."""

import sys
from collections.abc import Sequence

from persuasion.cli.parser import build_parsers

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    top, parsers = build_parsers()
    if not words or words[0] not in parsers:
        top.parse_args(words[:1] or ["--help"])  # Prints the help, version or error, and exits.
    args = parsers[words[0]].parse_intermixed_args(words[1:])
    from persuasion.cli.dispatch import run  # Only now, so that the help is instant.

    return run(words[0], args)
