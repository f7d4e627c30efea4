"""Running a command, with its warnings as plain lines and a request to stop as Ctrl-C."""

import signal
import threading
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pkgutil import resolve_name

from persuasion.cli import streams
from persuasion.errors import RescaledWarning, TransposedWarning
from persuasion.results import printable

_COMMANDS = {
    "solve": "commands:run_solve",
    "evaluate": "commands:run_evaluate",
    "repair": "repair_command:repair_scheme",
    "learn": "commands:run_learn",
    "audit": "commands:run_audit",
    "regret": "sweep_commands:run_regret",
    "compare": "sweep_commands:run_compare",
    "plot": "commands:run_plot",
    "check": "check_command:check",
    "examples": "commands:run_examples",
    "export": "commands:run_export",
    "serve": "commands:run_serve",
}
"""Each command's module and function. They are named, so that a command loads only its own."""


def run(command: str, args: Namespace) -> int:
    with _stopping_cleanly(), warnings.catch_warnings():
        warnings.simplefilter("always", RescaledWarning)
        warnings.simplefilter("always", TransposedWarning)
        # `plot_instance` says this once, and says what to do. Matplotlib says it for each letter.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        warnings.showwarning = _show_warning
        status: int = resolve_name(f"persuasion.cli.{_COMMANDS[command]}")(args)
        return status


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Being told to stop takes the same path as Ctrl-C, which cleans up and keeps finished work."""
    if threading.current_thread() is not threading.main_thread():
        yield  # Only the main thread may handle signals.
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    streams.tell(f"warning: {printable(str(message))}")
