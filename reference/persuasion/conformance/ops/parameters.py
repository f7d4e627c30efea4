"""`parameters`: ρ, the accuracies and η_sep, from the horizon."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from persuasion._io.files.instances import load_example
from persuasion._io.formats.protocol import ParametersReply
from persuasion.algorithms.parameters import PAPER
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Case, Op
from persuasion.conformance.cases.games import Dice, dense_game, game
from persuasion.conformance.cases.ladders import FOR_PARAMETERS
from persuasion.conformance.cases.landmarks import TWO_SIGNALS
from persuasion.conformance.judging.faults import ROUNDED, Fault, shown
from persuasion.conformance.judging.world import RecordingWorld
from persuasion.conformance.ops.operation import Entry, Operation, Reply
from persuasion.lemmas.auditing.recomputing.constants import clip, expected_parameters
from persuasion.model import Instance
from persuasion.simulation import generators

_UNDERFLOW = Fraction(1, 10**280)
"""Below this, a double may be lost on the way, so any value down to 0 is as good as another."""
_FORMULAS = {
    "rho": "(A2) and (A3)",
    "z_min": "(A4)",
    "p_min": "(A4)",
    "epsilon_m": "(A4)",
    "epsilon_h": "(A4)",
    "eta_sep": "Lemma 2's closed form at delta/5, with Appendix E's clip",
}


class Parameters(Operation):
    degenerate, sizes, chosen = 20, "2x6 3x6 2x8 3x8 6x1 6x2 7x2 8x1 8x3 10x2", 5
    climbs, per_rung = ("11x2 13x2 17x2 21x3 24x2 25x2 30x2", "17x1 30x1", "2x9 2x17 2x33"), 3
    ladders = FOR_PARAMETERS

    def members(self, a: Arguments) -> dict[str, object]:
        return {"horizon": a.horizon}

    def vectors(self) -> Iterator[Entry]:
        def at(T: int, instance: Instance) -> Case:
            return Case(self.op, instance, horizon=T)

        school, market = load_example("school-70"), load_example("marketplace")
        wide = game([1, 2, -1, -4, -1], [[1, 2], [2, 1], [1, 3], [4, 1], [1, 1]])
        catches = "using the closed form of eta_sep at n = 2, or not clipping"
        yield Entry("two-states", catches, at(10**30, school))
        yield Entry("one-signal", "dividing by m(m - 1) at m = 1", at(10**30, game([1, 2, -1])))
        yield Entry("short-horizon", "not clipping rho at 1", at(1000, market))
        catches = "a wrong constant in (A2) to (A4) or in eta_sep"
        yield Entry("closed-form", catches, at(10**40, market))
        yield Entry("five-states", "a wrong factorial or exponent in C_{a,b}", at(10**40, wide))
        yield Entry("past-floats", "overflow and underflow", at(10**400, wide), True)

    def boundaries(self, small: Sequence[Fraction]) -> Iterator[Case]:
        simplest = game([1, -1])  # Here the e in L_T weighs most, and ρ* passes 1 near T = 51,000.
        for T in (1, 2, 50_000, 53_000, 10**5, 2**31, 2**63, 2**64 + 1):
            yield Case(Op.PARAMETERS, simplest, horizon=T)
        three = game([1, -2, -1], [[1, 2], [2, 1], [1, 4]])
        yield Case(Op.PARAMETERS, three, horizon=1)  # The proof's κ is not lost beside √2.
        for e in (*small[1:], Fraction(5, 10**13)):
            for instance in (
                replace(TWO_SIGNALS, gamma_min=e),  # At n = 2, γ_min falls below the clip.
                replace(three, gamma_min=e / 10),
            ):
                yield from (Case(Op.PARAMETERS, instance, horizon=T) for T in (1000, 10**30))
        for a in range(1, 8):  # Each split of eight states between Θ_0 and Θ_1.
            instance = game([1] * a + [-2] * (8 - a), [[theta + 1, 4] for theta in range(8)])
            yield Case(Op.PARAMETERS, instance, horizon=10**20)
        for n, m in ((12, 9), (16, 7)):  # The climbs' horizons are too short to bring ρ below 1.
            yield Case(Op.PARAMETERS, dense_game(Dice(0), n, m), horizon=10**22)

    def completed(self, case: Case, dice: Dice, tolerance: Fraction) -> Case:
        """η_sep shrinks like T^(-n/4 - 1/2), unless m is 1, and should not underflow."""
        n, m, _ = case.size
        most = 60 if n <= 8 or m == 1 or tolerance == 0 else 240 // n
        return replace(case, horizon=generators.horizon(dice.between, 0, most))

    def is_fair(self, a: Arguments, tolerance: Fraction) -> bool:
        return a.parameters.eta_sep > _UNDERFLOW or a.case.instance.n <= 5

    def judge(self, world: RecordingWorld, record: Reply) -> Iterator[Fault]:
        a, tolerance = world.arguments, world.tolerance
        reply = ParametersReply.read(record, "the reply")
        p = expected_parameters(a.world, a.horizon, PAPER)
        clips = {"rho": Fraction(1), "eta_sep": clip(a.truth, p.z_min)}
        for name, source in _FORMULAS.items():
            expected, given = getattr(p, name), getattr(reply, name)
            is_lost = tolerance > 0 and given >= 0 and max(given, expected) <= _UNDERFLOW
            if abs(given - expected) > max(tolerance, ROUNDED) * expected and not is_lost:
                unclipped = expected == clips.get(name) and given > expected
                hint = f"not clipping {name}, or clipping it at another value" * unclipped
                yield Fault(f"{name}, from {source}", shown(expected), shown(given), hint=hint)
