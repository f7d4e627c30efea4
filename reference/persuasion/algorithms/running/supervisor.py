"""One run of Algorithm 1, seen from outside: its calls, and the two ways that it can end early."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import isqrt

from persuasion.algorithms.running.hook import Scope, within
from persuasion.algorithms.running.subroutines import Subroutines, read_result, replaced_in
from persuasion.algorithms.world import Counts, ExplorationFailed, HorizonReached, Query, World
from persuasion.errors import InputError
from persuasion.model.domain import Scheme
from persuasion.model.schemes import no_information
from persuasion.numerics.text import approximate


class _Blamed(InputError):
    """An error that already says whose fault it is."""


@dataclass(frozen=True)
class Call:
    """One call of a subroutine. The result is None if the run ended first."""

    name: str
    arguments: tuple[object, ...]
    result: object
    rounds: int


class Supervisor:
    """The `World` that the subroutines of one run are given. It also makes their calls.

    If any is replaced, it records the calls for the audit. `clock` gives the rounds played so far.
    """

    def __init__(
        self, world: World, subroutines: Subroutines, clock: Callable[[], int] = lambda: 0
    ) -> None:
        self.known, self.horizon = world.known, world.horizon
        self.calls: list[Call] = []
        self.failure: str | None = None
        self._world, self._clock, self._has_ended = world, clock, False
        self._replacements = {x: getattr(subroutines, x) for x in replaced_in(subroutines)}
        self._least = self._most = 0  # The rounds that can lie behind the answers so far.

    def observe(self, query: Query) -> Counts:
        """The world's answer. One that is short of the quota ends the run (erratum 1)."""
        try:
            counts = self._world.observe(query)
        except HorizonReached:
            self._has_ended = True
            raise
        self._least += sum(map(sum, counts))
        self._most += self._most_rounds(query, counts)
        if (fewest := min(map(sum, counts))) >= query.samples:
            return counts
        if any(map(any, counts)) and not self._least <= self.horizon <= self._most:
            raise _Blamed(
                f"world: its answer has {fewest} samples in a state, and the query asked for "
                f"{query.samples}. Only round T = {approximate(self.horizon)} may cut a query "
                f"short, but its answers so far take from {approximate(self._least, 3)} to "
                f"{approximate(self._most, 3)} rounds"
            )
        self._has_ended = True
        raise HorizonReached("the horizon came in the middle of a query")

    def commit(self, scheme: Scheme) -> None:
        self._world.commit(scheme)

    def call(self, name: str, arguments: tuple[object, ...], paper: Callable[[], object]) -> object:
        """Call a subroutine: its replacement if there is one, and otherwise the paper's."""
        if not self._replacements:
            return paper()
        start, result = self._clock(), None
        try:
            result = self._replaced(name, arguments) if name in self._replacements else paper()
            return result
        finally:
            self.calls.append(Call(name, arguments, result, self._clock() - start))

    def _replaced(self, name: str, arguments: tuple[object, ...]) -> object:
        culprit = f"the replacement for {name}"
        try:
            result = self._replacements[name](*arguments)
        except Exception as error:
            at_the_end = isinstance(error, HorizonReached) and self._has_ended
            gave_up = isinstance(error, ExplorationFailed) and name != "assign_parameters"
            if at_the_end or gave_up or isinstance(error, _Blamed):
                raise
            raise _Blamed(f"{culprit} raised {error!r}") from error
        if self._has_ended:
            raise HorizonReached(f"{culprit} went on after round T")
        try:
            return read_result(name, self.known, result)
        except InputError as error:
            raise _Blamed(f"{culprit} returned the wrong thing: {error}") from None

    def _most_rounds(self, query: Query, counts: Counts) -> int:
        """By Lemma C1 for the state in which s1 is rarest, with log(1/δ) = 50."""
        chances = (self.known.mu_0 * query.s1).raw
        chance, seen = min(zip(chances, map(sum, counts), strict=True))
        return int((seen + 102 + 10 * isqrt(seen + 26)) / chance) if chance else self.horizon


@contextmanager
def supervised(world: World, subroutines: Subroutines) -> Iterator[Supervisor]:
    """Run a block with these subroutines, until it ends, round T comes, or it has to give up."""
    supervisor = world if isinstance(world, Supervisor) else Supervisor(world, subroutines)
    try:
        with within(Scope(supervisor.call)):
            yield supervisor
    except HorizonReached:  # erratum 1
        pass
    except ExplorationFailed as failure:  # erratum 16
        supervisor.commit(no_information(supervisor.known))
        supervisor.failure = str(failure)
    except _Blamed as error:
        raise InputError(str(error)) from error.__cause__
