"""Making sure that a failure's replay fails: alone, after earlier requests, or now and then."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from persuasion.conformance.cases.case import PLAYING, Case

_REPEATS = 6
"""How often a failure must come back before it is taken to be certain."""


@dataclass(frozen=True)
class Retries:
    breaks: Callable[[Case], bool]
    """Whether a case breaks the rule in question."""
    restart: Callable[[], None]
    attempts: int
    """The most tries for one purpose. It is low where each costs a crash or a hang."""

    def afresh(self, case: Case) -> bool:
        self.restart()
        return self.breaks(case)

    def always(self, case: Case) -> bool:
        """Whether it fails in a fresh process, and again and again after that."""
        again = self.afresh if case.after or case.times > 1 else self.breaks
        return self.afresh(case) and all(again(case) for _ in range(min(_REPEATS, self.attempts)))

    def explained(self, case: Case, earlier: Sequence[Case]) -> tuple[Case, str]:
        """For a case that does not always fail alone: a replay that does fail, and why."""
        lengths = sorted({min(4**k, len(earlier)) for k in range(10)} - {0})
        recent = (replace(case, after=tuple(earlier[-length:])) for length in lengths)
        if (found := next(filter(self.afresh, recent), None)) is not None:
            alike = sum(x.op is case.op for x in found.after)  # Perhaps only their number matters.
            counted = [replace(case, times=alike + more) for more in (0, 1)]
            is_counted = alike > 4 and list(map(self.afresh, counted)) == [False, True]
            if self.always(found := counted[1] if is_counted else self._shortened(found)):
                return found, "it depends on earlier requests, so the replay sends them first"
        often = replace(case, times=50 if case.op in PLAYING else 3000)
        if self.afresh(often):
            return often, f"it is intermittent, so the replay asks up to {often.times} times"
        return found or case, "it is intermittent, and did not come back; the replay may pass"

    def _shortened(self, case: Case) -> Case:
        """Leave out halves of the history, then quarters, and so on."""
        length, start = (len(case.after) + 1) // 2, 0
        for _ in range(self.attempts):
            if start >= len(case.after):
                length, start = (length + 1) // 2 * (length > 1), 0
            if not length or len(case.after) == 1:
                break
            shorter = replace(case, after=case.after[:start] + case.after[start + length :])
            if shorter.after and self.afresh(shorter):
                case = shorter
            else:
                start += length
        return case
