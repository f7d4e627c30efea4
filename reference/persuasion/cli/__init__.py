"""The `persuade` command."""

import signal
from collections.abc import Sequence

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status. Only a violation gives 1."""
    if argv is None and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        # Before the command and after it there is nothing to clean up, and no call for a traceback.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    from persuasion.cli.dispatch import dispatch

    return dispatch(argv)
