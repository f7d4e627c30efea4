"""Doing a list of jobs, here or in an executor."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from queue import SimpleQueue
from typing import TypeVar

T = TypeVar("T")


def as_finished(
    jobs: Iterable[Callable[[], T]], executor: Executor | None
) -> Generator[T, None, None]:
    """The jobs' results, as they finish. Closing the generator cancels those not yet begun."""
    if executor is None:
        yield from (job() for job in jobs)
        return
    # `as_completed` would go through all the pending futures after each job.
    done: SimpleQueue[Future[T]] = SimpleQueue()
    futures: list[Future[T]] = []
    try:
        for job in jobs:
            futures.append(executor.submit(job))
            futures[-1].add_done_callback(done.put)
        yield from (done.get().result() for _ in futures)
    finally:
        for future in futures:
            future.cancel()
