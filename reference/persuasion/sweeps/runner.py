"""Doing the runs of a sweep or of a race, and keeping those that finish."""

from collections.abc import Callable, Iterable, Sized
from concurrent.futures import Executor, Future
from queue import SimpleQueue
from typing import Generic, Protocol, Self, TypeVar

from persuasion.formats.spellings import Json


class Runs(Protocol):
    """The result so far: a `RegretCurve` or a `Comparison`."""

    @property
    def runs(self) -> Sized: ...
    def to_json(self) -> dict[str, Json]: ...
    def to_csv(self) -> str: ...


Done = TypeVar("Done", contravariant=True)
Summary = TypeVar("Summary", bound=Runs, covariant=True)


class Tally(Protocol[Done, Summary]):
    """Gathers what the jobs return, in any order."""

    def add(self, done: Done, /) -> None: ...
    def summary(self) -> Summary: ...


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
    new_tally: Callable[[], Tally[Done, Summary]],
    on_run: Callable[[Summary], None] | None,
    interrupted: Callable[[Summary], Interrupted[Summary]],
) -> Summary:
    """Do each job in its executor, or here if it has none. Any error cancels those not begun."""
    tally = new_tally()
    finished: list[Done] = []
    futures: list[Future[Done]] = []
    ready: SimpleQueue[Future[Done]] = SimpleQueue()

    def record(done: Done) -> None:
        finished.append(done)
        tally.add(done)
        if on_run is not None:
            on_run(tally.summary())

    try:
        for job, executor in jobs:
            if executor is None:
                record(job())
            else:
                futures.append(executor.submit(job))
                futures[-1].add_done_callback(ready.put)
        for _ in futures:
            record(ready.get().result())
        return tally.summary()
    except KeyboardInterrupt:
        tally = new_tally()  # Ctrl-C may have come halfway through `add`.
        for done in finished:
            tally.add(done)
        raise interrupted(tally.summary()) from None
    finally:
        for future in futures:
            future.cancel()
