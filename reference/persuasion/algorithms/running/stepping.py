"""Algorithm 1, a subroutine at a time.

Its lines have no pauses between them. So each step runs it again from the top: the calls that it
has already made return what they did before, and the run stops at the first call past the step.
"""

from collections.abc import Callable, Iterator

from persuasion.algorithms.algorithm_1 import learn_to_persuade
from persuasion.algorithms.algorithm_f1 import SignalingMethod
from persuasion.algorithms.parameters import PAPER, Overrides
from persuasion.algorithms.running.findings import Findings
from persuasion.algorithms.running.hook import SCOPE
from persuasion.algorithms.running.subroutines import AS_IN_THE_PAPER, Subroutines
from persuasion.algorithms.running.supervisor import Supervisor
from persuasion.algorithms.world import HorizonReached, World
from persuasion.model.arguments import checked
from persuasion.numerics.randomness import Randomness, Uniform

_STEPS = (2, 3, 4, 6, 7)
"""How many calls Algorithm 1 has made after its lines 4, 6, 7, 9 and 10."""


@checked
def steps(
    world: World,
    randomness: Randomness | Uniform,
    overrides: Overrides = PAPER,
    method: SignalingMethod = "generation",
    subroutines: Subroutines = AS_IN_THE_PAPER,
) -> Iterator[Findings]:
    """`learn_to_persuade`, pausing after each subroutine to show what it has found."""
    replaying = _Replaying(world, subroutines)
    for calls in _STEPS:
        replaying.made, replaying.allowed = 0, calls
        found = learn_to_persuade(replaying, randomness, overrides, method)
        if found.scheme is not None or found.failure is not None:
            yield found
        if len(replaying.results) < calls or found.scheme is not None:
            return
        yield found


class _Replaying(Supervisor):
    def __init__(self, world: World, subroutines: Subroutines) -> None:
        super().__init__(world, subroutines)
        self.results: list[object] = []
        self.made = self.allowed = 0

    def call(self, name: str, arguments: tuple[object, ...], paper: Callable[[], object]) -> object:
        if SCOPE.get().running != (name,):  # A subroutine made this call, and not Algorithm 1.
            return super().call(name, arguments, paper)
        if self.made == self.allowed:
            raise HorizonReached("this step is over")
        if self.made == len(self.results):
            self.results.append(super().call(name, arguments, paper))
        self.made += 1
        return self.results[self.made - 1]
