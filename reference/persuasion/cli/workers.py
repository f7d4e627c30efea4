"""The processes that share a sweep."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from threading import Thread

from persuasion.errors import PersuasionError
from persuasion.numerics.rationals import integer

WINDOWS_WORKERS = 61
"""The most that `ProcessPoolExecutor` accepts there."""


def worker_count(asked: str | None, runs: int, platform: str = sys.platform) -> int:
    """As many as were asked for, or one for each core; no more than can be used."""
    wanted = integer(asked, "workers", 1, 1024) if asked else min(_cores(), 1024)
    return min(wanted, runs, WINDOWS_WORKERS if platform == "win32" else wanted)


@contextmanager
def pool(workers: int) -> Iterator[Executor | None]:
    if workers == 1:
        yield None
        return
    context, others = multiprocessing.get_context("spawn"), multiprocessing.active_children()
    with ProcessPoolExecutor(workers, context, initializer=_follow_parent) as executor:
        try:
            yield executor
        except BaseException as error:
            for worker in multiprocessing.active_children():
                if worker not in others:
                    worker.kill()
            if isinstance(error, BrokenExecutor):
                raise PersuasionError(
                    "a worker process was killed, perhaps for lack of memory; try fewer --workers"
                ) from None
            raise


def _cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    Thread(target=wait, daemon=True).start()
