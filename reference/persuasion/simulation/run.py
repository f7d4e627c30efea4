"""The record of one run of the learner, and how it is shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from persuasion import limits
from persuasion._io.formats.outputs import LearnOutput, row_names
from persuasion._io.formats.spellings import Json
from persuasion._io.results import Result, columns, describe_game, describe_scheme
from persuasion._io.results.tables import GAP, ends, plural, short_name
from persuasion.algorithms import Findings, Parameters, Subroutines
from persuasion.errors import InputError
from persuasion.model import CheckedScheme, Instance, normal
from persuasion.model.estimate import LearnedSignal
from persuasion.model.receiver import flipped
from persuasion.numerics.reals import root_above
from persuasion.numerics.text import approximate, decimal_exponent, decimals, readable, with_decimal
from persuasion.numerics.vector import Vector
from persuasion.simulation.truth import Truth

_ADVICE = (
    "At this T, try `persuade compare`: its adaptive learner is ours, measured and not proved."
)


class Stage(StrEnum):
    """A part of Algorithm 1 in which rounds are played."""

    FIND_CROSSINGS = "Find-Crossings"
    LEARN_SIGNALS = "Learn-Signals"
    ENDS = "Estimate r0, r1"
    COMMITMENT = "Commitment"
    FALLBACK = "No information"


@dataclass(frozen=True)
class Phase:
    """What one stage of a run cost."""

    name: Stage
    rounds: int
    queries: int
    regret: Fraction


@dataclass(frozen=True, repr=False)
class Run(Result):
    """What `learn` returns."""

    horizon: int
    seed: int
    committed: bool
    exploration_rounds: int
    queries: int
    regret: Fraction
    """T·V* − Σ_t V(φ_t) for this run, rounded up by less than 10^-30 for each query."""
    exploration_regret: Fraction
    optimal_value: Fraction
    scheme: CheckedScheme | None
    scheme_value: Fraction | None
    """The scheme's true value, against the exact receiver."""
    signals: tuple[LearnedSignal, ...]
    parameters: Parameters
    departures: tuple[str, ...]
    """The parameters overridden, and the subroutines replaced. With any, it is not the paper's."""
    phases: tuple[Phase, ...]
    stopped_in: Stage | None
    """Where round T came, if it came during exploration."""
    horizon_needed: int | None
    """If so, an estimate of the least T at which exploration finishes with this seed."""
    failure: str | None
    findings: Findings
    instance: Instance

    @property
    def states(self) -> tuple[str, ...]:
        """The names of the scheme's rows."""
        return self.instance.states

    def to_json(self) -> dict[str, Json]:
        """What `persuade learn --json` prints."""
        return LearnOutput.write(self, states=row_names(self.states))

    def committed_scheme(self) -> CheckedScheme:
        """The scheme, for a caller who needs one.

        Returns:
            φ̂, the scheme that the run committed to.

        Raises:
            InputError: The run did not commit. The message says why.
        """
        if self.scheme is None:
            raise InputError(self.headline().replace("\n", " "))
        return self.scheme

    def __str__(self) -> str:
        truth = Truth(self.instance)
        parts = [
            self.headline(),
            _ADVICE if self.stopped_in else "",
            departure_note(self),
            _adaptations(truth),
        ]
        parts.append(self._signals(truth.instance))
        values = f"V*     = {with_decimal(self.optimal_value)}"
        if self.scheme is not None and self.scheme_value is not None:
            parts.append(describe_scheme(self.instance, self.scheme))
            gap = self.optimal_value - self.scheme_value
            values += f"\nV(phi) = V* - {approximate(gap, 3)}, {with_decimal(self.scheme_value)}"
            if not self.departures:
                rho = "rho" if truth.scale == 1 else f"{readable(truth.scale)} * rho"
                allowed = approximate(truth.scale * self.parameters.rho, 3)
                values += f"; the paper allows {rho} = {allowed}"
        rows = [(p.name.value, p.rounds, p.queries, p.regret) for p in self.phases]
        rows.append(("Total", self.horizon, self.queries, self.regret))
        table = [[name, approximate(t, 4), str(q), approximate(r, 4)] for name, t, q, r in rows]
        parts += [values, columns([["phase", "rounds", "queries", "regret"], *table])]
        parts.append(describe_game(self.instance))
        return "\n\n".join(part for part in parts if part)

    def headline(self) -> str:
        """How the run ended, in a line or two."""
        start = f"T = {approximate(self.horizon)}, seed {self.seed}: "
        explored = approximate(self.exploration_rounds, 4)
        if self.failure is not None:
            return f"{start}gave up after {explored} rounds, as {self.failure}."
        if self.committed and self.findings.line is None:
            return f"{start}committed at once, as the receiver always takes the same action."
        if self.committed:
            return f"{start}explored for {explored} rounds, then committed."
        ended = f"{start}not committed, as round T came during {self.stopped_in}."
        if replacements(self.departures):  # The forecast is only for the paper's subroutines.
            return ended
        needed = f"above the limit of 1e{limits.HORIZON_EXPONENT}"
        if self.horizon_needed is not None:
            needed = f"about {approximate(self.horizon_needed)}"
        return f"{ended}\nFor exploration to finish, T must be {needed}."

    def _signals(self, truth: Instance) -> str:
        """Each learned signal beside the true one that flips between its pair."""
        if self.findings.signals is None:
            return ""
        found: set[int] = set()
        places = 30 - decimal_exponent(self.parameters.epsilon_h)
        rows = [["private signal", "", "learned", "true", "error"]]
        for (u, v), signal in zip(self.findings.crossings or (), self.signals, strict=False):
            between = flipped(truth, u, v)
            found.update(between)
            name = short_name(" + ".join(truth.private_signals[r] for r in between)) or "(none)"
            p = n = None
            if len(between) == 1:
                p, n = truth.likelihoods[between[0]], normal(truth, between[0], places)
            rows.append([name, "likelihood", *_beside(signal.likelihood, p, Vector.l1)])
            rows.append(["", "normal", *_beside(signal.normal, n, _length)])
        missed = (r for r in range(truth.m) if r not in found)
        rows += [
            [
                short_name(truth.private_signals[r]),
                "likelihood",
                "not detected",
                decimals(truth.likelihoods[r]),
                "",
            ]
            for r in missed
        ]
        return columns(rows)


def _adaptations(truth: Truth) -> str:
    """How the instance was brought into the paper's model, if it lay outside."""
    notes = []
    given = truth.given
    if left_out := [given.states[theta] for theta in range(given.n) if not given.prior[theta]]:
        names = ", ".join(GAP if x is None else short_name(x, 20) for x in ends(left_out, 4))
        notes.append(f"Learned without {plural(len(left_out), 'state')} of prior 0: {names}.")
    if truth.offset != 0 or truth.scale != 1:
        notes.append(
            "The sender's utility was rescaled to [0, 1] for learning. "
            "Values and regret are in the original units."
        )
    return "\n".join(notes)


def _beside(learned: Vector, true: Vector | None, size: Callable[[Vector], Fraction]) -> list[str]:
    if true is None:
        return [decimals(learned), "", ""]
    return [decimals(learned), decimals(true), approximate(size(learned - true), 2)]


def _length(v: Vector) -> Fraction:
    return root_above(v.norm_squared())


def departure_note(run: Run) -> str:
    """The label on a run that is not the paper's algorithm; empty if it is."""
    p, replaced = run.parameters, replacements(run.departures)
    given = (f"{x} = {approximate(getattr(p, x))}" for x in run.departures if x not in replaced)
    return departure_lines(list(given), replaced)


def replacements(departures: Sequence[str]) -> list[str]:
    """Those of a run's departures that are subroutines, and not parameters."""
    return [name for name in departures if hasattr(Subroutines, name)]


def departure_lines(constants: Sequence[str], replaced: Sequence[str]) -> str:
    kinds = {"constants": ", ".join(constants), "subroutines": ", ".join(replaced)}
    return "\n".join(f"DEPARTURE from the paper's {kind}: {x}" for kind, x in kinds.items() if x)
