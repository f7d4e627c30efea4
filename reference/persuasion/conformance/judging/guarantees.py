"""The world of `--guarantees`, in which quotas are free and only a lemma's promise counts.

A promise may fail with chance δ, which no number of trials could measure at δ = 10^-100. So at
that δ the world chooses some counts itself, to mislead. It keeps the product L of their true
chances at 10^9·δ or more. No course of events is then more than 1/L times as likely here as in an
honest world, so a program that keeps its promise errs here with chance at most δ/L ≤ 10^-9.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from flint import arb

from persuasion._io.formats.spellings import Json
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.judging.quotas import TOO_FEW
from persuasion.conformance.judging.world import Overstepped, Played, RecordingWorld
from persuasion.model import Posterior, pattern
from persuasion.model.receiver import pattern_profile
from persuasion.numerics.reals import log, precision

FALSE_ALARM = Fraction(1, 10**9)
"""The most chance that one case has of failing a program that keeps its promise."""
TINY_DELTA = Fraction(1, 10**100)
_MOST_VISITS = 1000


class FreeWorld(RecordingWorld):
    """All the queries of one posterior are recorded as one, as a pilot is part of its call."""

    def __init__(self, arguments: Arguments, tolerance: Fraction, budget: int) -> None:
        super().__init__(arguments, tolerance, budget)
        self._visits: Counter[Posterior] = Counter()
        self._log_L = arb(0)

    def observe(self, record: Mapping[str, object]) -> dict[str, Json]:
        answer, query = super().observe(record), self.played[-1]
        self._visits[query.posterior] += 1
        if self._visits[query.posterior] > _MOST_VISITS:
            raise Overstepped("too many queries of one posterior", f"over {_MOST_VISITS}")
        del self.played[len(self._visits) :]
        return answer | self._misleading(query)

    def _misleading(self, query: Played) -> dict[str, Json]:
        """Counts just over ε_m from p, or unanimous where p is nearly 0 or 1, if L allows.

        They hide the first private signal's action. The seed sets at which posterior they begin.
        """
        a, mu = self.arguments, query.posterior
        if a.parameters.delta > TINY_DELTA or len(self._visits) <= a.case.seed % 4 * 3:
            return {}
        profile = pattern_profile(a.truth, pattern(a.truth, mu))
        miss = a.parameters.epsilon_m * Fraction(11, 10)
        shift = (-miss if a.truth.directions[0].dot(mu) >= 0 else miss) / a.known.n
        counts: list[Json] = []
        with precision(2 * self.rounds.bit_length() + 64):
            log_L = self._log_L
            for p, honest in zip(profile, query.counts, strict=True):
                target = round(p) if min(p, 1 - p) <= miss else p + shift
                a0 = round(target * (seen := sum(honest)))
                log_L += _log_chance(a0, seen - a0, p) if 0 < p < 1 else 0
                counts.append([str(a0), str(seen - a0)])
            if not log_L >= log(a.parameters.delta / FALSE_ALARM):
                return {}
        self._log_L = log_L
        return {"counts": counts}

    def broken_promises(self, faults: Iterable[Fault]) -> Iterator[Fault]:
        """Quotas and the floor on posteriors are only the paper's means, so their faults go."""
        power = float(self._log_L / log(10))
        for fault in faults:
            if not fault.rule.endswith((TOO_FEW, "least coordinate")):
                why = f"{fault.observed}, after counts of chance 1e{power:.0f}, far above delta"
                rule = f"{fault.rule}, on unlucky counts"
                yield replace(fault, rule=rule, observed=why, hint="") if self._log_L < 0 else fault


def _log_chance(successes: int, failures: int, p: Fraction) -> arb:
    """Of so many successes and failures, in independent trials of chance p."""
    ways = arb(successes + failures + 1).lgamma() - arb(successes + 1).lgamma()
    return ways - arb(failures + 1).lgamma() + successes * log(p) + failures * log(1 - p)
