"""Python processes that do jobs for this one, and that can be stopped at any moment.

`ProcessPoolExecutor` has no safe way to abandon a job that has begun: killing its workers can leave
it waiting for ever. It also forks, or runs the user's script again.
"""

import ctypes
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from queue import SimpleQueue
from subprocess import DEVNULL, PIPE, Popen
from threading import Thread
from typing import ParamSpec, TypeAlias, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
_Errand: TypeAlias = Callable[["Popen[bytes]"], None]

_CHILD = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_PR_SET_PDEATHSIG = 1


class _Pool(Executor):
    def __init__(self) -> None:
        self.errands: SimpleQueue[_Errand | None] = SimpleQueue()

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        self.errands.put(partial(_ask, partial(fn, *args, **kwargs), future))
        return future

    def feed(self, worker: "Popen[bytes]") -> None:
        with suppress(OSError), worker:
            while errand := self.errands.get():
                errand(worker)


@contextmanager
def worker_pool(size: int) -> Iterator[Executor]:
    """An executor whose workers are killed as the block ends, whatever they are doing.

    The job of a worker that dies raises `BrokenExecutor`.
    """
    pool, command = _Pool(), [sys.executable, "-c", _CHILD, *map(str, sys.path)]
    workers = []
    try:
        for _ in range(size):
            # Ctrl-C reaches the workers too. Only this process has anything to say about it.
            workers.append(Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL))
            Thread(target=pool.feed, args=workers[-1:], daemon=True).start()
        yield pool
    finally:
        for worker in workers:
            worker.kill()
            pool.errands.put(None)
        for worker in workers:
            worker.wait()


def _ask(job: Callable[[], T], future: Future[T], worker: "Popen[bytes]") -> None:
    assert worker.stdin is not None
    assert worker.stdout is not None
    if not future.set_running_or_notify_cancel():
        return
    try:
        worker.stdin.write(pickle.dumps(job))
        worker.stdin.flush()
        result, failure = pickle.load(worker.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        failure = BrokenExecutor("a worker process died")
    except Exception as error:
        failure = error
    if failure is None:
        future.set_result(result)
    else:
        future.set_exception(failure)


def serve() -> None:
    """The worker's part: pickled jobs on standard input, and their outcomes on standard output."""
    jobs: SimpleQueue[Callable[[], object]] = SimpleQueue()
    if sys.platform == "linux":  # Die with the parent. `listen` cannot run while GLPK does.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(1)  # The parent has gone, and nobody waits for the job in hand.

    Thread(target=listen, daemon=True).start()
    with open(os.dup(1), "wb") as outcomes:
        os.dup2(2, 1)  # What a job prints must not pass for an outcome.
        while True:
            try:
                outcome = pickle.dumps((jobs.get()(), None))
            except Exception as error:
                error.add_note(f"In the worker:\n{traceback.format_exc()}")
                outcome = pickle.dumps((None, error))
            outcomes.write(outcome)
            outcomes.flush()
