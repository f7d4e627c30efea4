"""Doing the runs of a sweep or of a race, and keeping those that finish."""

from collections.abc import Callable, Iterable, Sized
from concurrent.futures import Executor, Future
from queue import SimpleQueue
from typing import Generic, Protocol, Self, TypeVar

from persuasion._io.formats.spellings import Json


class Runs(Protocol):
    """The result so far: a `RegretCurve` or a `Comparison`."""

    @property
    def runs(self) -> Sized: ...
    def to_json(self) -> dict[str, Json]: ...
    def to_csv(self) -> str: ...


Done = TypeVar("Done")
Summary = TypeVar("Summary", bound=Runs)


class Interrupted(KeyboardInterrupt, Generic[Summary]):
    """Ctrl-C, with the runs that had finished."""

    def __init__(self, so_far: Summary, attribute: str) -> None:
        finished = len(so_far.runs)
        super().__init__(f"{finished} runs had finished; they are in this error's `{attribute}`")
        self.so_far = so_far

    def __reduce__(self) -> tuple[type[Self], tuple[Summary], dict[str, object]]:
        return type(self), (self.so_far,), vars(self)


def run_jobs(
    jobs: Iterable[tuple[Callable[[], Done], Executor | None]],
    empty: Summary,
    add: Callable[[Done], Summary],
    on_run: Callable[[Summary], None] | None,
    interrupted: Callable[[Summary], Interrupted[Summary]],
) -> Summary:
    """Do each job in its executor, or here if it has none. Any error cancels those not begun.

    `add` takes what the jobs return, in any order, and gives the result so far. Ctrl-C may come
    halfway through it, so only what it last gave is trusted.
    """
    so_far = empty
    futures: list[Future[Done]] = []
    ready: SimpleQueue[Future[Done]] = SimpleQueue()

    def record(done: Done) -> None:
        nonlocal so_far
        so_far = add(done)
        if on_run is not None:
            on_run(so_far)

    try:
        for job, executor in jobs:
            if executor is None:
                record(job())
            else:
                futures.append(executor.submit(job))
                futures[-1].add_done_callback(ready.put)
        for _ in futures:
            record(ready.get().result())
        return so_far
    except KeyboardInterrupt:
        raise interrupted(so_far) from None
    finally:
        for future in futures:
            future.cancel()
