"""Running a command, and turning what goes wrong into a message and an exit status."""

import io
import os
import signal
import sys
import warnings
from argparse import Namespace

from persuasion.cli import check_command, commands, sweeping
from persuasion.errors import InputError, RescaledWarning
from persuasion.results import printable

_COMMANDS = {
    "solve": commands.solve,
    "evaluate": commands.evaluate,
    "learn": commands.learn,
    "audit": commands.audit,
    "regret": sweeping.regret,
    "plot": commands.plot,
    "check": check_command.check,
    "examples": commands.examples,
    "export": commands.export,
    "serve": commands.serve,
}


def run(command: str, args: Namespace) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Being told to stop takes the same path as Ctrl-C, which cleans up and keeps finished work.
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", RescaledWarning)
            warnings.showwarning = _show_warning
            status = _COMMANDS[command](args)
        sys.stdout.flush()
    except InputError as error:
        print(f"persuade: error: {printable(str(error))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("persuade: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    return status


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"persuade: warning: {printable(str(message))}", file=sys.stderr)
