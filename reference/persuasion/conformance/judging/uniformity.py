"""Whether a program's search lines are uniform, which no single line can show."""

from collections.abc import Iterator
from fractions import Fraction

from persuasion.algorithms.parameters import x_min
from persuasion.conformance.cases.arguments import Setting
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.talking.messages import Message, Observe, Program, Request
from persuasion.files.encoding import exact
from persuasion.numerics.randomness import Randomness
from persuasion.numerics.reals import ball, log, round_up
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import Vector

_FALSE_ALARM = Fraction(1, 10**9)


def uniformity_faults(
    program: Program, setting: Setting, request: Request, observe: Observe, tolerance: Fraction
) -> Iterator[Fault]:
    """Ask for many lines, and hold one coordinate of x_0 against its Beta law.

    The Dvoretzky-Kiefer-Wolfowitz inequality bounds the gap between the two distributions.
    """
    known, count = setting.known, setting.case.repeats
    randomness, j, floor = Randomness(setting.case.seed, [4]), len(known.theta_0), x_min(known.n)
    if count == 1 or j == 1:
        return
    levels = []
    for _ in range(count):
        draws = [Fraction(2 * randomness.bits(40) + 1, 2**41) for _ in setting.draws]
        reply = Message(program.ask({**request, "draws": exact(draws)}, observe), tolerance)
        end = reply.posterior("mu_minus", known.n)
        part = Vector(end[theta] for theta in known.theta_0)
        share = (part[0] / (part.total() or 1) - floor) / (1 - j * floor)
        levels.append(1 - (1 - share) ** (j - 1))
    gap = max(abs(x - Fraction(2 * i + 1, 2 * count)) for i, x in enumerate(sorted(levels)))
    most = round_up(lambda: (log(2 / _FALSE_ALARM) / ball(2 * count)).sqrt())
    if gap > most:
        expected = f"a Kolmogorov distance <= {approximate(most, 2)}, over {count} lines"
        yield Fault("Algorithm B1, line 3: x_0 is not uniform", expected, approximate(gap, 2))
