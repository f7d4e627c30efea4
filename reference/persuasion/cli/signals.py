"""Being told to stop, by Ctrl-C, SIGTERM or SIGHUP, at any moment.

Each raises `KeyboardInterrupt`, which cleans up and keeps finished work on its way out. But it can
be lost, in a finaliser or in a library's `except`, and can wreck a clean-up. So it waits for a
good moment, and a timer raises it again until the command has ended.
"""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from types import FrameType

from persuasion.errors import PersuasionError

PATIENCE = 5
"""The seconds that a clean-up may take before it is interrupted after all."""

_SIGNALS = [x for x in signal.Signals if x.name in ("SIGINT", "SIGTERM", "SIGHUP")]


@contextmanager
def stoppable() -> Iterator[None]:
    """A signal that was ignored, as under `nohup`, stays ignored."""
    if threading.current_thread() is not threading.main_thread():
        yield  # Only the main thread may handle signals.
        return
    before = {x: signal.getsignal(x) for x in _SIGNALS if signal.getsignal(x) != signal.SIG_IGN}
    hook, patient_until, over = sys.unraisablehook, 0.0, False

    def stop(_: int, frame: FrameType | None) -> None:
        nonlocal patient_until
        if over:
            return
        if not patient_until:
            patient_until, sys.unraisablehook = monotonic() + PATIENCE, lambda _: None
            if sys.platform != "win32":
                before[signal.SIGALRM] = signal.signal(signal.SIGALRM, stop)
                signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
        if monotonic() > patient_until or not (_cleaning_up() or _loading(frame)):
            patient_until = monotonic() + PATIENCE
            raise KeyboardInterrupt

    try:
        for number in list(before):
            signal.signal(number, stop)
        yield
    except Exception as error:
        if patient_until and not isinstance(error, PersuasionError):
            raise KeyboardInterrupt from None  # A library turned it into an error of its own.
        raise
    finally:
        over = True
        if patient_until and sys.platform != "win32":
            signal.setitimer(signal.ITIMER_REAL, 0)
        for number, handler in before.items():
            signal.signal(number, handler)
        sys.unraisablehook = hook


def _cleaning_up() -> bool:
    """Whether the code that is running deals with an interruption, or with an error since."""
    error = sys.exception()
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _loading(frame: FrameType | None) -> bool:
    """Whether a compiled module is setting itself up. If that fails, it may print, or abort."""
    while frame is not None and not frame.f_code.co_qualname.startswith("ExtensionFileLoader."):
        frame = frame.f_back
    return frame is not None and sys.platform != "win32"  # There, no timer would try again.
