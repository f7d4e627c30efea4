"""One run of Algorithm 1, seen from outside: its calls, and the two ways that it can end early."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import isqrt

from persuasion.algorithms.running.hook import SCOPE, Scope, within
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

    If any is replaced, it records for the audit each call that is given this world.
    """

    def __init__(self, world: World, subroutines: Subroutines) -> None:
        self.known, self.horizon = world.known, world.horizon
        self.replacements = {x: getattr(subroutines, x) for x in replaced_in(subroutines)}
        self.calls: list[Call] = []
        self.failure: str | None = None
        self.outermost = ""
        """The subroutine that Algorithm 1 itself called last."""
        self._world = world
        self._raised: Exception | None = None  # By the world, so that no replacement is blamed.
        self._least = self._most = 0  # The rounds that can lie behind the answers so far.

    def observe(self, query: Query) -> Counts:
        """The world's answer. One that is short of the quota ends the run (erratum 1)."""
        try:
            return self._full(query, self._world.observe(query))
        except Exception as error:
            self._raised = error
            raise

    def _full(self, query: Query, counts: Counts) -> Counts:
        seen = [int(sum(state)) for state in counts]
        # Lemma C1 for the state in which s1 is rarest, with log(1/δ) = 50.
        chance, N = min(zip((self.known.mu_0 * query.s1).raw, seen, strict=True))
        self._most += int((N + 102 + 10 * isqrt(N + 26)) / chance) if chance else self.horizon
        self._least += sum(seen)
        if min(map(sum, counts)) >= query.samples:
            return counts
        may_have_ended = self._least <= self.horizon <= max(self._most, self._clock())
        if any(seen) and not may_have_ended:
            raise _Blamed(
                f"world: its answer has {min(seen)} samples in a state, and the query asked for "
                f"{query.samples}. Only round T = {approximate(self.horizon)} may cut a query "
                f"short, but its answers so far take from {approximate(self._least, 3)} to "
                f"{approximate(self._most, 3)} rounds"
            )
        raise HorizonReached("the horizon came in the middle of a query")

    def _clock(self) -> int:
        """The rounds played so far, if the world tells, as `SimulatedWorld` does."""
        return rounds if isinstance(rounds := getattr(self._world, "rounds", 0), int) else 0

    def commit(self, scheme: Scheme) -> None:
        self._world.commit(scheme)

    def call(self, name: str, arguments: tuple[object, ...], paper: Callable[[], object]) -> object:
        """Call a subroutine: its replacement if there is one, and otherwise the paper's."""
        self.outermost = SCOPE.get().running[0]
        if not self.replacements:
            return paper()
        start, result = self._clock(), None
        try:
            result = self._replaced(name, arguments) if name in self.replacements else paper()
            return result
        finally:
            if arguments[0] is self:
                self.calls.append(Call(name, arguments, result, self._clock() - start))

    def _replaced(self, name: str, arguments: tuple[object, ...]) -> object:
        culprit = f"the replacement for {name}"
        try:
            result = self.replacements[name](*arguments)
        except Exception as error:
            gave_up = isinstance(error, ExplorationFailed) and name != "assign_parameters"
            if error is self._raised or gave_up or isinstance(error, _Blamed):
                raise
            raise _Blamed(f"{culprit} raised {error!r}") from error
        if isinstance(self._raised, HorizonReached):
            raise HorizonReached(f"{culprit} went on after round T")
        try:
            return read_result(name, self.known, result)
        except InputError as error:
            raise _Blamed(f"{culprit} returned the wrong thing: {error}") from None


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
    except InputError as error:  # The paper's code may have been handed what it cannot use.
        if names := ", ".join(supervisor.replacements):
            raise type(error)(f"with a replacement for {names}: {error}") from error
        raise
