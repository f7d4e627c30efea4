"""The `persuade` command."""

import io
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stdout

from persuasion.cli import streams
from persuasion.cli.parser import build_parsers
from persuasion.errors import PersuasionError

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status. Only a violation gives 1."""
    words = list(sys.argv[1:] if argv is None else argv)
    streams.prepare()
    try:
        args = _parse_words(words)
        from persuasion.cli.dispatch import run  # Only now, so that the help is instant.

        return run(words[0], args)
    except KeyboardInterrupt:
        streams.tell("interrupted")
        return 130
    except BrokenPipeError:
        return 141
    except (PersuasionError, OSError, MemoryError) as error:
        from persuasion.results import printable

        streams.tell(f"error: {printable(str(error)) or 'out of memory'}")
        return 2
    finally:
        streams.settle()


def _parse_words(words: Sequence[str]) -> Namespace:
    """The command's arguments. For the help, the version or a mistake, print it and exit."""
    top, parsers = build_parsers()
    printed = io.StringIO()  # argparse would not report a failure to print.
    try:
        with redirect_stdout(printed):
            if not words or words[0] not in parsers:
                top.parse_args(words[:1] or ["--help"])
            return parsers[words[0]].parse_intermixed_args(words[1:])
    finally:
        if printed.tell():
            streams.emit(printed.getvalue(), end="")
