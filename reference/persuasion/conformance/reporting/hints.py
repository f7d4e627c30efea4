"""What to look for. A hint is a guess that fresh cases have then borne out."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice

from persuasion.conformance.cases.arguments import Unsuitable
from persuasion.conformance.cases.case import Case, Op, Size
from persuasion.conformance.cases.edits import FOR_CLIMBING, put
from persuasion.conformance.cases.ladders import Ladder
from persuasion.conformance.exchange import Outcome
from persuasion.conformance.judging.mistakes import Mistake
from persuasion.conformance.judging.quotas import TOO_FEW
from persuasion.conformance.random_cases import RandomCases
from persuasion.numerics.text import approximate

_FRESH = 6
"""How many fresh cases test a guess."""
_DENSE = [*FOR_CLIMBING[::3]] * (_FRESH // 2)


@dataclass(frozen=True)
class Hints:
    """For one broken rule of one op."""

    failed: Sequence[Outcome]
    fresh: RandomCases
    ask: Callable[[Case], Outcome]
    others: Mapping[Op, bool]
    """Whether each op before this one passed."""

    def confirmed(self) -> tuple[str, ...]:
        """The first explanation that holds."""
        if hint := next(chain(self._callees(), self._mistakes(), self._guesses()), None):
            return (hint,)
        if self._most_fail((2, 2)) and self._most_fail((3, 2)):
            return ()  # It needs nothing large and nothing small.
        return tuple(islice(chain(self._sizes(), self._scales()), 1))

    def _breaking(self, cases: Iterable[Case]) -> list[Outcome]:
        return [x for x in map(self.ask, cases) if x.rule == self.failed[0].rule]

    def _most_fail(self, size: Size) -> bool:
        return len(self._breaking(self.fresh.generic([size], _DENSE))) > _FRESH // 2

    def _all_pass(self, cases: Iterable[Case]) -> bool:
        return {self.ask(case).failed for case in cases} == {False}

    def _callees(self) -> Iterator[str]:
        called = [op for op in self.fresh.operation.calls if op in self.others]
        for op in called:
            if not self.others[op]:
                yield f"the failure in {op}, which this op calls; mend that first"
        if called and self.failed[0].rule.endswith(TOO_FEW) and self._most_fail((2, 2)):
            yield f"the arguments that this op passes on: {', '.join(called)} passed"

    def _mistakes(self) -> Iterator[str]:
        """One that gives the program's wrong answers, and then foretells those to fresh cases."""

        def explains(mistake: Mistake, outcome: Outcome) -> bool:
            return mistake.explains(outcome.case, outcome.reply, self.fresh.brief.tolerance)

        for mistake in self.fresh.operation.mistakes:
            if all(explains(mistake, x) for x in self.failed[: 2 * _FRESH]):
                foretold = []  # Of the wrong answers. A warning may be only rounding.
                for x in map(self.ask, self.fresh.default()):
                    if x.failed or not (x.fault or explains(mistake, x)):
                        foretold.append(explains(mistake, x))
                    if len(foretold) == _FRESH:
                        break
                if foretold and all(foretold):
                    yield f"{mistake.name}, which would give these very answers"

    def _sizes(self) -> Iterator[str]:
        """Bisect each dimension, with the others small, for where the failures begin."""
        reached = min((x.case.size for x in self.failed), key=sum)
        for axis, word in enumerate(("states", "private signals", "signals in the scheme")):
            along = [tuple(put((3, 2, 3), axis, length)) for length in range(reached[axis] + 1)]
            if reached[axis] > 3 and self._most_fail(along[-1]):
                least = bisect_left(along, True, lo=3, hi=reached[axis], key=self._most_fail)
                if least > 3 and self._all_pass(self.fresh.generic([along[least - 1]], _DENSE * 2)):
                    passed = f"fresh cases with {least - 1} {word} passed"
                    yield f"the size: {passed}, and most with {least} failed"

    def _guesses(self) -> Iterator[str]:
        """The judge's own, if it makes the same one with other draws and counts."""
        guesses = {x.fault.hint for x in self.failed if x.fault}
        cases = (replace(x.case, seed=x.case.seed + k) for x in self.failed[:2] for k in (1, 2, 3))
        with suppress(Unsuitable):
            if len(guesses) == 1 and all(guesses):
                again = {x.fault.hint for x in self._breaking(cases) if x.fault}
                yield from guesses if again == guesses else ()

    def _scales(self) -> Iterator[str]:
        """Every ladder on which fresh cases pass at the top, and several fail further down.

        That shows what exposes the bug. Which of them is its cause, if any is, we cannot tell.
        """
        if exposing := "; ".join(chain(*map(self._turn, self.fresh.operation.ladders))):
            yield (
                "a threshold, a cap on steps, or lost digits, in any step that small numbers "
                f"reach: fresh cases are {exposing}"
            )

    def _turn(self, ladder: Ladder) -> Iterator[str]:
        drawn, right = [self.fresh.ladder(ladder) for _ in range(_FRESH + 2)], None
        if sum(bool(self._breaking(list(x.values())[-2:])) for x in drawn) >= _FRESH // 2:
            for e in sorted({e for rungs in drawn for e in rungs}, reverse=True):
                if not self._all_pass(rungs[e] for rungs in drawn if e in rungs):
                    if right is not None:
                        passed = f"right when {ladder.quantity} is about {approximate(right)}"
                        yield f"{passed}, and wrong at {approximate(e)}"
                    return
                right = e
