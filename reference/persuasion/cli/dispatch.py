"""From the words typed to an exit status, with errors and warnings as plain lines.

Nothing heavy is imported until a command runs, so that the help is instant.
"""

import io
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stdout
from pkgutil import resolve_name

from persuasion import errors
from persuasion.cli import streams
from persuasion.cli.parser import build_parsers
from persuasion.cli.signals import stoppable

_MODULES = {
    "repair": "repair_command",
    "regret": "sweep_commands",
    "compare": "sweep_commands",
    "check": "check_command",
}
"""The command `x` is the function `run_x`, of `commands` unless another module is given here.
They are named, so that a command loads only its own."""


def dispatch(argv: Sequence[str] | None) -> int:
    words = sys.argv[1:] if argv is None else argv
    streams.prepare()
    try:
        with stoppable():
            args = _parse_words(words)
            return _run(words[0], args)
    except KeyboardInterrupt:
        if argv is None:
            streams.drop(sys.stdout)  # Its reader may have stalled, and we must not wait.
        streams.tell("interrupted")
        return 130
    except BrokenPipeError:
        return 141
    except (errors.PersuasionError, OSError, MemoryError) as error:
        _tell("error", str(error) or "out of memory")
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


def _run(command: str, args: Namespace) -> int:
    with warnings.catch_warnings():
        for name in errors.__all__:
            if issubclass(kind := getattr(errors, name), Warning):
                warnings.simplefilter("always", kind)
        # `plot_instance` says this once, and says what to do. Matplotlib says it for each letter.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        warnings.showwarning = lambda message, *_, **__: _tell("warning", str(message))
        module = _MODULES.get(command, "commands")
        status: int = resolve_name(f"persuasion.cli.{module}:run_{command}")(args)
        return status


def _tell(kind: str, message: str) -> None:
    from persuasion._io.results import printable

    streams.tell(f"{kind}: {printable(message)}")
